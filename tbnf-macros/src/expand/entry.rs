//! Writes the functions and types of each entry point.

use proc_macro2::TokenStream;
use quote::quote;
use tbnf_grammar::Compiled;

use super::names::{code, ident};
use super::{actions, fields};

pub(super) fn items(compiled: &Compiled, has_owned: bool) -> TokenStream {
    let entries = &compiled.interface().entry_points;
    let default = entry(compiled, 0, has_owned, &quote!(self));
    if entries.len() == 1 {
        return default;
    }
    let modules = entries.iter().enumerate().map(|(index, named)| {
        let name = ident(&named.named.name);
        let summary = format!(" Parses the input as {}.", code(&named.named.written));
        let body = if index == 0 {
            let with_actions = actions::has_trait(compiled).then(|| quote!(evaluate, parse_with,));
            let format = compiled.printing.as_ref().map(|_| quote!(format,));
            quote! {
                pub use super::super::{Grammar, Parser, Tree, #with_actions #format parse, parse_recovering};
            }
        } else {
            let items = entry(compiled, index, has_owned, &quote!(super::super));
            quote!(use super::super::__tbnf; #items)
        };
        quote!(#[doc = #summary] pub mod #name { #body })
    });
    quote! {
        #default

        /// A module for each rule of `%start`.
        pub mod start { #(#modules)* }
    }
}

/// Writes the items of one entry point. `top` is the path of the grammar's module.
fn entry(compiled: &Compiled, index: usize, has_owned: bool, top: &TokenStream) -> TokenStream {
    let interface = compiled.interface();
    let root = fields::element_type(interface, interface.entry_points[index].root, top);
    let (input, argument) = if compiled.lexer_modes.is_empty() {
        let token = quote!((impl Into<Option<#top::Terminal>>, ::core::ops::Range<usize>));
        (
            quote!(text: &'s str, tokens: impl IntoIterator<Item = #token>),
            quote!(__tbnf::Input::tokens(text, tokens)),
        )
    } else {
        (quote!(text: &'s str), quote!(text))
    };
    let with_actions = actions::has_trait(compiled).then(|| {
        let output = interface.entry_points[index].output.map(|output| ident(&interface.value_types[output.index()].name));
        let output_type = output.as_ref().map_or(quote!(()), |output| quote!(A::#output));
        let calls = actions::call_actions(compiled, output.as_ref(), top);
        quote! {
            /// Builds the tree of `text`, and calls the token and parse actions.
            ///
            /// # Errors
            /// The first syntax error, or the error of an action.
            pub fn parse_with<'s, A: #top::Actions>(actions: &mut A, #input) -> Result<Tree<'s>, __tbnf::Error<A::Error>> {
                Parser::new().parse_with(actions, #argument)
            }

            /// Calls the token and parse actions, builds no tree, and returns the start rule's
            /// value.
            ///
            /// # Errors
            /// The first syntax error, or the error of an action.
            pub fn evaluate<'s, A: #top::Actions>(actions: &mut A, #input) -> Result<#output_type, __tbnf::Error<A::Error>> {
                Parser::new().evaluate(actions, #argument)
            }

            #calls
        }
    });
    let format = compiled.printing.as_ref().map(|_| {
        quote! {
            /// The same tokens and comments as `text` has, laid out afresh within `width` columns.
            ///
            /// # Errors
            /// The first syntax error, or a place where a new layout would change what the text means.
            pub fn format(text: &str, width: usize) -> Result<__tbnf::String, __tbnf::PrintError> {
                #top::syntax::PRINTER.format::<Grammar>(text, width)
            }
        }
    });
    let keeps_comments = (has_owned && format.is_some()).then(|| {
        quote!(
            const KEEPS_COMMENTS: bool = true;
        )
    });
    quote! {
        /// A marker type that identifies this grammar and entry point in generic code.
        #[derive(Clone, Copy, Debug)]
        pub enum Grammar {}

        impl __tbnf::Grammar for Grammar {
            type Kind = #top::Kind;
            type Terminal = #top::Terminal;
            type Root<'t> = #root;
            type Syntax = #top::syntax::Syntax;
            const SYNTAX: &'static Self::Syntax = &#top::syntax::Syntax;
            const ENTRY: usize = #index;
            #keeps_comments
        }

        /// The tree of one input.
        pub type Tree<'s> = __tbnf::Tree<'s, Grammar>;

        /// A parser with options, which can be reused for many inputs.
        pub type Parser = __tbnf::Parser<Grammar>;

        /// Builds the tree of `text`, and calls no action.
        ///
        /// # Errors
        /// The first syntax error.
        #[inline]
        pub fn parse<'s>(#input) -> Result<Tree<'s>, __tbnf::ParseError> {
            Parser::new().parse(#argument)
        }

        /// Finds every syntax error in `text`, and builds a tree in spite of them. Calls no action.
        #[inline]
        #[must_use]
        pub fn parse_recovering<'s>(#input) -> __tbnf::Recovered<Tree<'s>> {
            Parser::new().parse_recovering(#argument)
        }

        #with_actions
        #format
    }
}
