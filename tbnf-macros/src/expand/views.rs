//! Writes the typed AST: a view for each kind of node, an enum for each rule, and `Ast`.
//!
//! rustc checks every item again after each edit of the user's crate, and a grammar can have
//! hundreds of kinds. So all views are aliases of one generic struct, whose traits are written once.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tbnf_grammar::interface::{Interface, KindSet, NodeKind};
use tbnf_tables::KindId;

use super::fields::accessors;
use super::names::{Idents, code, docs, ident};

pub(super) fn items(interface: &Interface, idents: Idents<'_>) -> TokenStream {
    let views =
        (0..).zip(&interface.kinds).map(|(id, kind)| view(interface, idents, KindId(id), kind));
    // Rules that yield the same kinds share the first one's type.
    let mut firsts = BTreeMap::new();
    let choices: Vec<_> = interface
        .choices
        .iter()
        .map(|choice| {
            rule_type(interface, idents, choice, firsts.entry(&choice.kinds).or_insert(choice))
        })
        .collect();
    let widenings = firsts
        .values()
        .flat_map(|narrow| firsts.values().filter_map(|wide| widening(narrow, wide)));
    let all: Vec<_> = interface.kinds.iter().map(|kind| idents.item(&kind.named)).collect();
    let ast = choice_enum(&ident("Ast"), &all, true, &quote!(self));
    let generic_view = generic_view();
    quote! {
        /// A node of any kind, untyped.
        pub type Node<'t> = __tbnf::Node<'t, Kind>;

        /// A node of any kind, typed.
        #ast

        impl<'t> From<Node<'t>> for Ast<'t> {
            fn from(node: Node<'t>) -> Self {
                __tbnf::required(node.cast())
            }
        }

        impl<'t, K, const ID: u16> From<view::Of<'t, K, ID>> for Ast<'t> {
            #[inline]
            fn from(view: view::Of<'t, K, ID>) -> Self {
                view.0.into()
            }
        }

        mod view {
            use super::__tbnf;

            #generic_view

            /// Marker types, so that rustc's messages show the name of a view's kind.
            pub mod kind { #(pub enum #all {})* }
        }

        /// A view for each kind of node. Each dereferences to the untyped node.
        pub mod node {
            use super::__tbnf;
            #(#views)*
        }

        /// For each rule, the nodes that it can yield.
        pub mod ast {
            use super::__tbnf;
            #(#choices)*
            #(#widenings)*
        }
    }
}

/// The trait impls that views and enums share. `name` is the type, and `generics` its parameters
/// other than `'t`. `untyped` is an expression that borrows the node of `self`, and `typed` one
/// that casts `node` to the type.
fn conversions(
    name: &TokenStream,
    generics: &TokenStream,
    untyped: &TokenStream,
    typed: &TokenStream,
    top: &TokenStream,
) -> TokenStream {
    quote! {
        impl<'t, #generics> ::core::ops::Deref for #name {
            type Target = #top::Node<'t>;

            #[inline]
            fn deref(&self) -> &#top::Node<'t> {
                #untyped
            }
        }

        impl<'t, #generics> ::core::convert::From<#name> for #top::Node<'t> {
            #[inline]
            fn from(view: #name) -> Self {
                *view
            }
        }

        impl<'t, #generics> __tbnf::View<'t> for #name {
            type Kind = #top::Kind;

            #[inline]
            fn cast(node: #top::Node<'t>) -> ::core::option::Option<Self> {
                #typed
            }
        }

        // A derive would ask for `K: Clone`. The attribute tells clippy that this is the same.
        #[automatically_derived]
        impl<'t, #generics> ::core::clone::Clone for #name {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<'t, #generics> ::core::marker::Copy for #name {}

        impl<'t, #generics> ::core::cmp::PartialEq for #name {
            fn eq(&self, other: &Self) -> bool {
                **self == **other
            }
        }

        impl<'t, #generics> ::core::cmp::Eq for #name {}
    }
}

fn generic_view() -> TokenStream {
    let (name, generics) = (quote!(Of<'t, K, ID>), quote!(K, const ID: u16));
    let typed = quote!((node.kind() as u16 == ID).then_some(of(node)));
    let conversions = conversions(&name, &generics, &quote!(&self.0), &typed, &quote!(super));
    quote! {
        /// A node of the kind `K`, which has the number `ID`.
        pub struct Of<'t, #generics>(pub(super) super::Node<'t>, ::core::marker::PhantomData<K>);

        /// Wraps `node` without checking its kind, which the caller already knows.
        #[inline]
        pub(super) fn of<'t, #generics>(node: super::Node<'t>) -> #name {
            Of(node, ::core::marker::PhantomData)
        }

        /// Implemented for each kind that the enum `E` has a variant for.
        pub trait In<E> {}

        #conversions

        impl<'t, #generics> ::core::fmt::Debug for #name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                if f.alternate() {
                    return ::core::fmt::Debug::fmt(&self.0, f);
                }
                ::core::write!(f, "{:?}({:?})", self.0.kind(), self.0)
            }
        }
    }
}

fn view(
    interface: &Interface,
    idents: Idents<'_>,
    KindId(id): KindId,
    kind: &NodeKind,
) -> TokenStream {
    let name = idents.item(&kind.named);
    let docs = docs(&format!("The node {}.", code(&kind.named.written)), &kind.named);
    let methods = accessors(interface, idents, &name, &kind.fields);
    quote! {
        #docs
        pub type #name<'t> = super::view::Of<'t, super::view::kind::#name, #id>;

        #methods
    }
}

fn widening(narrow: &KindSet, wide: &KindSet) -> Option<TokenStream> {
    // A rule that yields one kind is an alias of that kind's view, and each enum already has a
    // `From` impl for its views.
    let fits = (2..wide.kinds.len()).contains(&narrow.kinds.len())
        && narrow.kinds.iter().all(|kind| wide.kinds.binary_search(kind).is_ok());
    let (narrow, wide) = fits.then(|| (ident(&narrow.named.name), ident(&wide.named.name)))?;
    Some(upcast(&narrow, &quote!(#wide)))
}

fn upcast(narrow: &Ident, wide: &TokenStream) -> TokenStream {
    quote! {
        impl<'t> ::core::convert::From<#narrow<'t>> for #wide<'t> {
            #[inline]
            fn from(node: #narrow<'t>) -> Self {
                __tbnf::required((*node).cast())
            }
        }
    }
}

fn rule_type(
    interface: &Interface,
    idents: Idents<'_>,
    choice: &KindSet,
    first: &KindSet,
) -> TokenStream {
    let name = idents.item(&choice.named);
    let docs =
        docs(&format!("The nodes that {} can yield.", code(&choice.named.written)), &choice.named);
    let kinds: Vec<_> =
        choice.kinds.iter().map(|kind| idents.item(&interface.kinds[kind.index()].named)).collect();
    let item = match &kinds[..] {
        [only] => quote!(pub type #name<'t> = super::node::#only<'t>;),
        _ if first.named.name != choice.named.name => {
            let first = ident(&first.named.name);
            quote!(pub type #name<'t> = #first<'t>;)
        }
        _ => {
            let item =
                choice_enum(&name, &kinds, kinds.len() == interface.kinds.len(), &quote!(super));
            let to_any = upcast(&name, &quote!(super::Ast));
            let methods = accessors(interface, idents, &name, &interface.shared_fields(choice));
            quote! {
                #item
                #methods
                #to_any

                #(impl super::view::In<#name<'_>> for super::view::kind::#kinds {})*

                impl<'t, __K: super::view::In<Self>, const __ID: u16> ::core::convert::From<super::view::Of<'t, __K, __ID>> for #name<'t> {
                    #[inline]
                    fn from(view: super::view::Of<'t, __K, __ID>) -> Self {
                        __tbnf::required(view.0.cast())
                    }
                }
            }
        }
    };
    quote!(#docs #item)
}

fn choice_enum(name: &Ident, kinds: &[Ident], has_all: bool, top: &TokenStream) -> TokenStream {
    let otherwise = (!has_all).then(|| quote!(_ => return ::core::option::Option::None,));
    let untyped = quote!(match self { #(Self::#kinds(view) => &view.0,)* });
    let typed = quote! {
        ::core::option::Option::Some(match node.kind() {
            #(#top::Kind::#kinds => Self::#kinds(#top::view::of(node)),)*
            #otherwise
        })
    };
    let conversions = conversions(&quote!(#name<'t>), &quote!(), &untyped, &typed, top);
    let docs = kinds.iter().map(|kind| format!(" The node `{kind}`."));
    quote! {
        pub enum #name<'t> { #(#[doc = #docs] #kinds(#top::node::#kinds<'t>),)* }

        impl ::core::fmt::Debug for #name<'_> {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&**self, f)
            }
        }

        #conversions
    }
}
