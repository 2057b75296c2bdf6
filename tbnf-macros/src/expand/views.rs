//! Writes the typed AST: a view for each kind of node, an enum for each rule, and `Ast`.
//!
//! rustc checks every item again after each edit of the user's crate, and a grammar can have
//! hundreds of kinds. So all views are aliases of one generic struct, whose traits are written once.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tbnf_grammar::interface::{Element, Field, Interface, KindSet, Multiplicity, NodeKind};
use tbnf_tables::KindId;

use super::names::{code, docs, ident};

pub(super) fn items(interface: &Interface) -> TokenStream {
    let views = (0..).zip(&interface.kinds).map(|(id, kind)| view(interface, KindId(id), kind));
    // Rules that yield the same kinds share the first one's type.
    let mut firsts = BTreeMap::new();
    let choices: Vec<_> = interface
        .choices
        .iter()
        .map(|choice| rule_type(interface, choice, firsts.entry(&choice.kinds).or_insert(choice)))
        .collect();
    let widenings = firsts
        .values()
        .flat_map(|narrow| firsts.values().filter_map(|wide| widening(narrow, wide)));
    let all: Vec<_> = interface.kinds.iter().map(|kind| ident(&kind.named.name)).collect();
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

/// `top` is the path of the grammar's module.
pub(super) fn element_type(
    interface: &Interface,
    element: Element,
    top: &TokenStream,
) -> TokenStream {
    match element {
        Element::Token => quote!(__tbnf::Token<'t>),
        Element::View(kind) => {
            let name = ident(&interface.kinds[kind.index()].named.name);
            quote!(#top::node::#name<'t>)
        }
        Element::KindSet(choice) => {
            let name = ident(&interface.choices[choice.index()].named.name);
            quote!(#top::ast::#name<'t>)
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

fn view(interface: &Interface, KindId(id): KindId, kind: &NodeKind) -> TokenStream {
    let name = ident(&kind.named.name);
    let docs = docs(&format!("The node {}.", code(&kind.named.written)), &kind.named);
    let accessors = kind.fields.iter().map(|field| accessor(interface, field));
    let methods = (!kind.fields.is_empty()).then(|| quote!(impl<'t> #name<'t> { #(#accessors)* }));
    quote! {
        #docs
        pub type #name<'t> = super::view::Of<'t, super::view::kind::#name, #id>;

        #methods
    }
}

fn accessor(interface: &Interface, field: &Field) -> TokenStream {
    let (name, tag) = (ident(&field.name), field.tag.0);
    let (element, all) = (
        element_type(interface, field.element, &quote!(super)),
        quote!(__tbnf::field(self.0, #tag)),
    );
    let (summary, result, body) = match field.count.into() {
        Multiplicity::One => {
            (format!(" Its `{}`.", field.name), element, quote!(__tbnf::required(#all.next())))
        }
        Multiplicity::Optional => (
            format!(" Its `{}`, if it has one.", field.name),
            quote!(::core::option::Option<#element>),
            quote!(#all.next()),
        ),
        Multiplicity::Many => (
            format!(" Each `{}`, in the order of the tree.", field.name),
            quote!(__tbnf::Fields<'t, #element>),
            all,
        ),
    };
    quote! {
        #[doc = #summary]
        #[inline]
        pub fn #name(self) -> #result {
            #body
        }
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

fn rule_type(interface: &Interface, choice: &KindSet, first: &KindSet) -> TokenStream {
    let name = ident(&choice.named.name);
    let docs =
        docs(&format!("The nodes that {} can yield.", code(&choice.named.written)), &choice.named);
    let kinds: Vec<_> =
        choice.kinds.iter().map(|kind| ident(&interface.kinds[kind.index()].named.name)).collect();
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
            quote! {
                #item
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
