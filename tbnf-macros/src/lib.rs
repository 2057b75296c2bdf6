//! The macro behind `tbnf::tbnf!`. Depend on `tbnf`, not on this crate.
//!
//! `input` parses the macro's input, and `grammar` gets the grammar's text from it. `tbnf-grammar`
//! compiles that text. Then `report` passes the diagnostics to rustc, and `expand` writes the
//! module.

mod expand;
mod grammar;
mod input;
mod report;
#[cfg(test)]
mod snapshots;
mod token_form;

use proc_macro2::TokenStream;
use quote::quote;

use crate::grammar::Grammar;
use crate::input::Input;

/// Takes the path of the `tbnf` crate, a semicolon, and the user's input.
#[proc_macro]
pub fn tbnf(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match syn::parse::<Input>(input) {
        Ok(input) => module(&input).into(),
        Err(error) => error.into_compile_error().into(),
    }
}

fn module(input: &Input) -> TokenStream {
    // rustc does not report missing items of a module that contains a `compile_error!`. So after an
    // error no stubs are needed: code that uses the module causes no further errors.
    let body = Grammar::load(input).map_or_else(syn::Error::into_compile_error, |grammar| {
        let options = tbnf_grammar::Options {
            token_form: grammar.is_token_form(),
            lenient: input.lenient,
            lookahead: input.lookahead,
            print: input.print,
            unparses: input.print && input.owned,
            ..Default::default()
        };
        let compilation = tbnf_grammar::compile(&grammar.sources, options);
        let messages =
            compilation.diagnostics.iter().map(|diagnostic| report::message(diagnostic, &grammar));
        let items = compilation.compiled.as_ref().map(|compiled| {
            expand::items(
                compiled,
                &input.runtime,
                input.owned,
                expand::Idents(&|span| grammar.name_span(span)),
            )
        });
        let files = grammar.files();
        // Including a file makes Cargo build again when it changes.
        quote! {
            #(const _: &[u8] = ::core::include_bytes!(#files);)*
            #(#messages)*
            #items
        }
    });
    let Input { attributes, visibility, name, .. } = input;
    let has_docs = attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
    let docs = (!has_docs).then(|| quote!(#[doc = " A parser that `tbnf!` generated."]));
    quote!(#docs #(#attributes)* #visibility mod #name { #body })
}
