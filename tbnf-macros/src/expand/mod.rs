//! Writes the items of a grammar's module. Nothing here can fail.
//!
//! The user's names become types in the modules `node` and `ast`, where they may shadow anything.
//! So generated code refers to everything by its path, and to our crates only through `__tbnf`.

mod actions;
mod entry;
mod fields;
mod lexer;
mod names;
mod owned;
mod reductions;
mod tables;
mod views;
mod visitor;

pub(crate) use names::Idents;
use names::{code, docs, ident};
use proc_macro2::TokenStream;
use quote::quote;
use tbnf_grammar::Compiled;
use tbnf_grammar::interface::Named;

pub(crate) fn items(
    compiled: &Compiled,
    runtime: &TokenStream,
    has_owned: bool,
    idents: Idents<'_>,
) -> TokenStream {
    let interface = compiled.interface();
    let entries = entry::items(compiled, has_owned);
    let kind = enumeration(
        "Kind",
        " The names of the nodes.",
        interface.kinds.iter().map(|kind| &kind.named),
        idents,
    );
    let terminal = enumeration(
        "Terminal",
        " The terminals, for actions and for lexers of your own.",
        interface.terminals.iter(),
        idents,
    );
    let (views, visitor) = (views::items(interface, idents), visitor::items(interface));
    let owned = has_owned.then(|| owned::module(interface, idents, compiled.printing.is_some()));
    let terminal_sets = fields::terminal_module(interface, has_owned);
    let (actions, node_actions) =
        (actions::parse_actions(compiled), actions::node_actions(interface));
    let (tables, lexer, value) = (
        tables::constant(&compiled.tables),
        lexer::items(&compiled.lexer_modes),
        actions::value_enum(compiled),
    );
    let printing = compiled.printing.as_ref().map(tables::printing);
    let naming = compiled.naming.as_ref().map(tables::naming);
    quote! {
        #runtime

        #entries
        #kind
        #terminal

        impl __tbnf::Terminals for Terminal {}

        impl Terminal {
            /// The literal or keyword that is spelt `text`.
            pub fn from_literal(text: &str) -> Option<Self> {
                __tbnf::terminal_of_literal::<Grammar>(text)
            }
        }

        #terminal_sets
        #views
        #visitor
        #owned
        #actions
        #node_actions

        mod syntax {
            use super::__tbnf;
            use super::__tbnf::tables::*;

            #tables
            #naming
            #printing
            #lexer
            #value
        }
    }
}

fn enumeration<'a>(
    name: &str,
    summary: &str,
    variants: impl Iterator<Item = &'a Named>,
    idents: Idents<'_>,
) -> TokenStream {
    let name = ident(name);
    let (variants, docs): (Vec<_>, Vec<_>) =
        variants.map(|named| (idents.item(named), docs(&code(&named.written), named))).unzip();
    quote! {
        #[doc = #summary]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum #name { #(#docs #variants,)* }

        impl __tbnf::Enumerated for #name {
            const ALL: &'static [Self] = &[#(Self::#variants),*];

            fn index(self) -> usize {
                self as usize
            }
        }
    }
}
