//! Writes a logos lexer for each mode, and the `Syntax` impl through which the runtime reaches them
//! and the tables.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use tbnf_grammar::LexerRule;

pub(super) fn items(modes: &[Option<Vec<LexerRule>>]) -> TokenStream {
    let name = |mode: usize| format_ident!("Mode{mode}");
    let lexers =
        modes.iter().zip(0..).filter_map(|(rules, mode)| Some(lexer(rules.as_ref()?, &name(mode))));
    let scan = |mode: usize| match (&modes[mode], name(mode)) {
        (Some(_), name) => quote!(__tbnf::scan(_source, _at, |token: #name| token as u16)),
        (None, _) => quote!(TABLES.lexicon.walk_tables.longest(_mode, _source, _at)),
    };
    let body = match modes.len() {
        // With `%external` there is no lexer, so text that is passed without tokens matches
        // nothing.
        0 => quote!(None),
        1 => scan(0),
        count => {
            let (main, numbers, others) =
                (scan(0), (1..).map(Literal::u16_unsuffixed), (1..count).map(scan));
            quote!(match _mode.0 { #(#numbers => #others,)* _ => #main })
        }
    };
    // The runtime walks the other modes by itself.
    let reads_on = (0..modes.len()).filter(|&mode| modes[mode].is_some()).map(|mode| {
        let (number, name) = (Literal::usize_unsuffixed(mode), name(mode));
        quote!(_mode.0 == #number && __tbnf::reads_on::<#name>(_text))
    });
    let reads_on =
        reads_on.reduce(|first, second| quote!(#first || #second)).unwrap_or(quote!(false));
    quote! {
        #(#lexers)*

        #[derive(Clone, Copy, Debug)]
        pub struct Syntax;

        impl __tbnf::Syntax for Syntax {
            #[inline(always)]
            fn tables(&self) -> &Tables {
                TABLES
            }

            #[inline(always)]
            fn scan(&self, _mode: ModeId, _source: &[u8], _at: usize) -> Option<Match> {
                #body
            }

            fn reads_on(&self, _mode: ModeId, _text: &[u8]) -> bool {
                #reads_on
            }
        }
    }
}

/// Writes one logos enum. Each pattern gets a distinct priority and `allow_greedy`, so that logos
/// reports no errors of its own.
fn lexer(rules: &[LexerRule], name: &proc_macro2::Ident) -> TokenStream {
    let priorities = (1..=rules.len()).rev().map(Literal::usize_unsuffixed);
    let variants = rules.iter().zip(priorities).map(|(LexerRule { regex, pattern }, priority)| {
        let (variant, number) =
            (format_ident!("Pattern{}", pattern.0), Literal::u16_unsuffixed(pattern.0));
        quote!(#[regex(#regex, priority = #priority, allow_greedy = true)] #variant = #number)
    });
    quote! {
        #[derive(__tbnf::logos::Logos)]
        #[logos(crate = __tbnf::logos, utf8 = false)]
        enum #name { #(#variants,)* }
    }
}
