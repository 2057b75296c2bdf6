//! Writes one owned enum.

use proc_macro2::TokenStream;
use quote::quote;

use super::types::{Enum, Name, OwnedTypes};
use crate::expand::names::{code, docs};

/// The enum, and its impls for the module `owned`.
pub(super) fn items(
    types: &OwnedTypes<'_>,
    Enum { name: Name { own, path, .. }, named, kinds }: &Enum<'_>,
) -> (TokenStream, TokenStream) {
    let structs = || kinds.iter().map(|kind| &types.structs[kind.index()]);
    let variants: Vec<_> = structs().map(|owned| &owned.name.own).collect();
    let (visits, spans) =
        (structs().map(|owned| &owned.name.visit), structs().map(|owned| &owned.span));
    let (docs, module) = match named {
        Some(named) => (
            docs(&format!("The nodes that {} can yield.", code(&named.written)), named),
            quote!(super::node),
        ),
        None => (quote!(#[doc = " A node of any kind."]), quote!(node)),
    };
    let summaries = variants.iter().map(|variant| format!(" The node `{variant}`."));
    let definition = quote! {
        #docs
        #[derive(::core::clone::Clone, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq)]
        pub enum #own { #(#[doc = #summaries] #variants(#module::#variants),)* }
    };
    let is_wider = |other: &&Enum<'_>| {
        (other.kinds.len() > kinds.len() || other.named.is_none() && named.is_some())
            && kinds.iter().all(|kind| other.kinds.binary_search(kind).is_ok())
    };
    let widenings = types.enums.iter().filter(is_wider).map(
        |Enum { name: Name { path: wide, .. }, .. }| {
            quote! {
                impl ::core::convert::From<#path> for #wide {
                    fn from(narrow: #path) -> Self {
                        match narrow { #(#path::#variants(inner) => Self::#variants(inner),)* }
                    }
                }
            }
        },
    );
    let otherwise = (kinds.len() < types.structs.len())
        .then(|| quote!(_ => __tbnf::required(::core::option::Option::None),));
    let (own_text, numbers, texts) =
        (own.to_string(), 0_u32.., Vec::from_iter(variants.iter().map(ToString::to_string)));
    let impls = quote! {
        impl #path {
            /// The bytes of source that it covers.
            #[must_use]
            pub fn span(&self) -> ::core::ops::Range<usize> {
                match self { #(Self::#variants(inner) => inner.#spans.clone(),)* }
            }

            /// Calls the visitor for the node in it.
            pub fn walk_mut<V: VisitorMut + ?Sized>(&mut self, visitor: &mut V) {
                match self { #(Self::#variants(inner) => VisitorMut::#visits(visitor, inner),)* }
            }
        }

        impl __tbnf::Nested for #path {
            fn source_range(&self) -> ::core::ops::Range<usize> {
                self.span()
            }

            fn dismantle(&mut self, work: &mut __tbnf::Dismantling) {
                match self { #(Self::#variants(inner) => __tbnf::Nested::dismantle(inner, work),)* }
            }
        }

        impl __tbnf::Part for #path {
            fn outline(&self) -> __tbnf::Outline<'_> {
                __tbnf::Outline::Variant(match self { #(Self::#variants(_) => #texts,)* })
            }

            fn part(&self, index: usize) -> ::core::option::Option<&dyn __tbnf::Part> {
                let inner: &dyn __tbnf::Part = match self { #(Self::#variants(inner) => inner,)* };
                (index == 0).then_some(inner)
            }
        }

        impl __tbnf::Hollow for #path {
            fn hollow(&self) -> Self {
                match self { #(Self::#variants(inner) => Self::#variants(__tbnf::Hollow::hollow(inner)),)* }
            }

            fn fill<'a>(&'a mut self, original: &'a Self, work: &mut __tbnf::Cloning<'a>) {
                match (self, original) {
                    #((Self::#variants(copy), Self::#variants(original)) => __tbnf::Hollow::fill(copy, original, work),)*
                    #[allow(unreachable_patterns)]
                    _ => {}
                }
            }
        }

        impl __tbnf::FromNode<super::Kind> for #path {
            fn convert(node: super::Node<'_>, conversion: &mut __tbnf::Conversion<super::Kind>) -> Self {
                match node.kind() {
                    #(super::Kind::#variants => conversion.variant(node, Self::#variants),)*
                    #otherwise
                }
            }
        }

        impl ::core::convert::From<super::#path<'_>> for #path {
            fn from(view: super::#path<'_>) -> Self {
                __tbnf::Conversion::whole(*view)
            }
        }

        #(impl ::core::convert::From<node::#variants> for #path {
            fn from(inner: node::#variants) -> Self {
                Self::#variants(inner)
            }
        })*

        #(#widenings)*

        __tbnf::with_serde! {
            impl __tbnf::serde::Serialize for #path {
                fn serialize<S: __tbnf::serde::Serializer>(&self, serializer: S) -> ::core::result::Result<S::Ok, S::Error> {
                    match self {
                        #(Self::#variants(inner) => serializer.serialize_newtype_variant(#own_text, #numbers, #texts, inner),)*
                    }
                }
            }
        }
    };
    (definition, impls)
}
