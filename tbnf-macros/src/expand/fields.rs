//! Writes the accessors of fields, and the module `terminal` with the enums of their tokens.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tbnf_grammar::interface::{Element, Field, Interface, Multiplicity, Source};

use super::names::{Idents, code, docs, ident};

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
        Element::Any => quote!(#top::Ast<'t>),
    }
}

/// The doc of a field: what it is in each alternative.
pub(super) fn summary(field: &Field) -> String {
    let (article, condition) = match field.count.into() {
        Multiplicity::One => ("The", ""),
        Multiplicity::Optional => ("The", ", if there is one"),
        Multiplicity::Many => ("Each", ", in the order of the tree"),
    };
    let sentence = |Source { symbols, landmark, rule, .. }: &Source| {
        let what = match symbols.len() {
            ..=3 => Vec::from_iter(symbols.iter().map(|symbol| code(symbol))).join(" or "),
            _ => code(&field.name),
        };
        let place = landmark.iter().map(|(side, symbol)| format!(" {side} {}", code(symbol)));
        format!(" {article} {what}{} in {}{condition}.", place.collect::<String>(), code(rule))
    };
    match &field.sources[..] {
        [] => format!(" {article} `{}` operand{condition}.", field.name),
        sources => Vec::from_iter(sources.iter().map(sentence)).join("\n\n"),
    }
}

/// The methods of a view or an enum of views, in the module `node` or `ast`.
pub(super) fn accessors(
    interface: &Interface,
    idents: Idents<'_>,
    owner: &Ident,
    fields: &[Field],
) -> Option<TokenStream> {
    let accessor = |field: &Field| {
        let (name, tag, summary) = (idents.field(field), field.tag.0, summary(field));
        let element = element_type(interface, field.element, &quote!(super));
        let all = quote!(__tbnf::field(*self, #tag));
        let (result, body) = match field.count.into() {
            Multiplicity::One => (element, quote!(__tbnf::required(#all.next()))),
            Multiplicity::Optional => {
                (quote!(::core::option::Option<#element>), quote!(#all.next()))
            }
            Multiplicity::Many => (quote!(__tbnf::Fields<'t, #element>), all),
        };
        let of_token = quote!(__tbnf::Token::terminal::<super::Terminal>);
        let kind = KindMethod::of(interface, field, fields).map(|method| {
            method.write(&quote!(self), &quote!(self.#name()), &of_token, &quote!(+ use<'t>))
        });
        quote! {
            #[doc = #summary]
            #[inline]
            pub fn #name(self) -> #result {
                #body
            }

            #kind
        }
    };
    let methods = fields.iter().map(accessor);
    (!fields.is_empty()).then(|| quote!(impl<'t> #owner<'t> { #(#methods)* }))
}

/// The method `op_kind` for a field `op` that holds one of several terminals.
#[derive(Clone)]
pub(super) struct KindMethod {
    pub(super) name: Ident,
    pub(super) enumeration: Ident,
    pub(super) summary: String,
    pub(super) count: Multiplicity,
}

impl KindMethod {
    /// `fields` are all that its node has.
    pub(super) fn of(interface: &Interface, field: &Field, fields: &[Field]) -> Option<Self> {
        let enumeration = ident(&interface.terminal_sets[field.terminals?.index()].named.name);
        let mut name = format!("{}_kind", field.name);
        // A field's own name never ends in `_`.
        name += if fields.iter().any(|other| other.name == name) { "_" } else { "" };
        let summary = format!(" Which terminal `{}` is.", field.name);
        Some(KindMethod { name: ident(&name), enumeration, summary, count: field.count.into() })
    }

    /// Writes it one module below the grammar's. `tokens` is the field: a token, an option or an
    /// iterator. `terminal` is a function from one of them to its `Option<Terminal>`.
    pub(super) fn write(
        &self,
        receiver: &TokenStream,
        tokens: &TokenStream,
        terminal: &TokenStream,
        captures: &TokenStream,
    ) -> TokenStream {
        let KindMethod { name, enumeration, summary, count } = self;
        let path = quote!(super::terminal::#enumeration);
        let (result, body) = match count {
            Multiplicity::One => (quote!(#path), quote!(#path::of(#terminal(#tokens)))),
            Multiplicity::Optional => (
                quote!(::core::option::Option<#path>),
                quote!(#tokens.map(#terminal).map(#path::of)),
            ),
            Multiplicity::Many => (
                quote!(impl ::core::iter::DoubleEndedIterator<Item = #path> + ::core::iter::ExactSizeIterator #captures),
                quote!(#tokens.map(#terminal).map(#path::of)),
            ),
        };
        quote!(#[doc = #summary] pub fn #name(#receiver) -> #result { #body })
    }
}

pub(super) fn terminal_module(interface: &Interface, has_owned: bool) -> Option<TokenStream> {
    let sets = &interface.terminal_sets;
    let items = sets.iter().map(|set| {
        let name = ident(&set.named.name);
        let docs = docs(&format!("The terminals of {}.", code(&set.named.written)), &set.named);
        let first = sets.iter().find(|other| other.terminals == set.terminals).unwrap_or(set);
        if first.named.name != set.named.name {
            let first = ident(&first.named.name);
            return quote!(#docs pub type #name = #first;);
        }
        let members = || set.terminals.iter().map(|&id| interface.terminal(id));
        let variants = Vec::from_iter(members().map(|named| ident(&named.name)));
        let summaries = members().map(|named| format!(" {}", code(&named.written)));
        let stranger = format!("the token is none of the terminals of `{}`", set.named.name);
        let to_token = has_owned.then(|| quote! {
            /// A class has no text of its own, so its token gets none.
            impl ::core::convert::From<#name> for super::owned::Token {
                fn from(terminal: #name) -> Self {
                    super::__tbnf::token_of_terminal::<super::Grammar>(terminal.into())
                }
            }
        });
        quote! {
            #docs
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
            pub enum #name { #(#[doc = #summaries] #variants,)* }

            impl #name {
                #[track_caller]
                pub(super) fn of(terminal: ::core::option::Option<super::Terminal>) -> Self {
                    match terminal {
                        #(::core::option::Option::Some(super::Terminal::#variants) => Self::#variants,)*
                        _ => ::core::panic!(#stranger),
                    }
                }
            }

            impl ::core::convert::From<#name> for super::Terminal {
                fn from(terminal: #name) -> Self {
                    match terminal { #(#name::#variants => Self::#variants,)* }
                }
            }

            #to_token
        }
    });
    (!sets.is_empty()).then(|| {
        quote! {
            /// An enum for each field that holds one of several terminals.
            pub mod terminal { #(#items)* }
        }
    })
}
