//! Writes the module `owned`: the typed AST as plain structs and enums.

mod enums;
mod structs;
mod types;

use proc_macro2::TokenStream;
use quote::quote;
use tbnf_grammar::interface::Interface;
use types::OwnedTypes;

use super::names::{Idents, code, docs, ident};

pub(super) fn module(interface: &Interface, idents: Idents<'_>, prints: bool) -> TokenStream {
    let types = &OwnedTypes::new(interface, idents, prints);
    let (structs, struct_impls): (Vec<_>, Vec<_>) =
        types.structs.iter().map(structs::items).unzip();
    let (enums, enum_impls): (Vec<_>, Vec<_>) =
        types.enums.iter().map(|owned| enums::items(types, owned)).unzip();
    let (any, enums) = (&enums[0], &enums[1..]);
    let aliases = types.aliases.iter().map(|(choice, target)| {
        let docs = docs(
            &format!("The nodes that {} can yield.", code(&choice.named.written)),
            &choice.named,
        );
        let name = ident(&choice.named.name);
        quote!(#docs pub type #name = super::#target;)
    });
    let of_structs = types.structs.iter().map(|owned| &owned.name);
    let visited = of_structs.chain(types.enums.iter().map(|owned| &owned.name));
    let methods = visited.map(|types::Name { path, visit, .. }| {
        let summary = format!(" Called for each {}.", code(&path.to_string().replace(' ', "")));
        quote!(#[doc = #summary] fn #visit(&mut self, node: &mut #path) { node.walk_mut(self) })
    });
    let kinds: Vec<_> = types.structs.iter().map(|owned| &owned.name.own).collect();
    let extras = match prints {
        true => quote! {
            type Extras = __tbnf::Attached;
            fn extras(top: __tbnf::RawRef<'_, '_>) -> Self::Extras { __tbnf::Attached::new(top) }
        },
        false => quote! {
            type Extras = ();
            fn extras(_: __tbnf::RawRef<'_, '_>) {}
        },
    };
    let printed = types
        .structs
        .iter()
        .map(|owned| &owned.name)
        .chain(types.enums.iter().map(|owned| &owned.name));
    let printed = printed.filter(|_| prints).map(|name| &name.path);
    quote! {
        /// The typed AST as plain structs and enums that own their text. Convert a view with `into()`.
        #[allow(clippy::large_enum_variant, clippy::enum_variant_names)]
        pub mod owned {
            use super::__tbnf;

            /// A labelled terminal.
            pub type Token = __tbnf::OwnedToken<super::Terminal>;

            #any

            /// A struct for each kind of node.
            pub mod node {
                use super::__tbnf;
                #(#structs)*
            }

            /// For each rule, the nodes that it can yield.
            pub mod ast { #(#enums)* #(#aliases)* }

            /// A walk that can change the nodes. By default each method calls `walk_mut` on its
            /// node, which visits what is directly in it. It recurses on the depth of the tree.
            pub trait VisitorMut { #(#methods)* }

            impl __tbnf::OwnedKinds for super::Kind {
                #extras

                fn convert_any(node: super::Node<'_>, conversion: &mut __tbnf::Conversion<Self>) -> __tbnf::Box<dyn ::core::any::Any> {
                    match node.kind() {
                        #(Self::#kinds => conversion.variant(node, __tbnf::Box::<node::#kinds>::new),)*
                    }
                }
            }

            #(#struct_impls)*
            #(#enum_impls)*

            #(impl #printed {
                /// A text that parses to an equal node, laid out within `width` columns.
                ///
                /// # Errors
                /// There is no such text.
                pub fn to_source(&self, width: usize) -> ::core::result::Result<__tbnf::String, __tbnf::PrintError> {
                    super::syntax::PRINTER.to_source::<super::Grammar>(self, width)
                }
            })*
        }
    }
}
