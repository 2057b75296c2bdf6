//! Writes the owned struct of one kind of node.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use tbnf_grammar::interface::Multiplicity::{Many, One, Optional};
use tbnf_tables::KindId;

use super::types::{Name, Stored, Struct};
use crate::expand::names::{code, docs};

/// The struct, for the module `node`, and its impls, for the module `owned`.
pub(super) fn items(owned: &Struct<'_>) -> (TokenStream, TokenStream) {
    let Struct { name: Name { own, path, .. }, named, fields, value, span, .. } = owned;
    let comments = owned.comments.as_slice();
    let (docs, value) =
        (docs(&format!("The node {}.", code(&named.written)), named), value.as_slice());
    let names: Vec<_> = fields.iter().map(|field| &field.name).collect();
    let (types, conversions) = (fields.iter().map(field_type), fields.iter().map(conversion));
    let summaries = fields.iter().map(|field| &field.summary);
    let definition = quote! {
        #docs
        #[derive(::core::clone::Clone, ::core::fmt::Debug)]
        pub struct #own {
            #(#[doc = #summaries] pub #names: #types,)*
            #(
                /// The attached text.
                pub #value: __tbnf::String,
            )*
            /// The bytes of source that it covers. Comparisons ignore them.
            pub #span: ::core::ops::Range<usize>,
            #(
                /// The comments that `to_source` writes with it. Comparisons ignore them.
                pub #comments: __tbnf::Comments,
            )*
        }
    };
    let (visits, dismantlings) = (fields.iter().map(visit), fields.iter().map(dismantling));
    let serialized = fields.iter().map(|Stored { name, count, .. }| {
        let (text, slice) = (name.unraw().to_string(), (*count == Many).then(|| quote!([..])));
        quote!(__tbnf::serde::ser::SerializeStruct::serialize_field(&mut record, #text, &self.#name #slice)?;)
    });
    let (own_text, span_text, count) =
        (own.to_string(), span.to_string(), fields.len() + value.len() + 1);
    let value_text = value.iter().map(ToString::to_string);
    let compared: Vec<_> = value.iter().chain(names.iter().copied()).collect();
    let is_equal = if compared.is_empty() {
        quote!(true)
    } else {
        quote!(#(self.#compared == _other.#compared)&&*)
    };
    let (deep_traits, kind_methods) = (deep_traits(owned), fields.iter().map(kind_method));
    let impls = quote! {
        impl #path {
            /// Calls the visitor for each node that is directly in this one.
            pub fn walk_mut<V: VisitorMut + ?Sized>(&mut self, _visitor: &mut V) { #(#visits)* }

            #(#kind_methods)*
        }

        impl ::core::cmp::PartialEq for #path {
            fn eq(&self, _other: &Self) -> bool {
                #is_equal
            }
        }

        impl ::core::cmp::Eq for #path {}

        impl __tbnf::Nested for #path {
            fn source_range(&self) -> ::core::ops::Range<usize> {
                self.#span.clone()
            }

            #[inline]
            fn dismantle(&mut self, _work: &mut __tbnf::Dismantling) { #(#dismantlings)* }
        }

        #deep_traits

        impl __tbnf::FromNode<super::Kind> for #path {
            #[inline]
            fn convert(node: super::Node<'_>, conversion: &mut __tbnf::Conversion<super::Kind>) -> Self {
                conversion.node(node, |_conversion| Self {
                    #(#names: #conversions,)*
                    #(#value: node.value().into(),)*
                    #span: node.span(),
                    #(#comments: _conversion.extras.take(node.id()),)*
                })
            }
        }

        impl ::core::convert::From<super::#path<'_>> for #path {
            fn from(view: super::#path<'_>) -> Self {
                __tbnf::Conversion::whole(*view)
            }
        }

        __tbnf::with_serde! {
            impl __tbnf::serde::Serialize for #path {
                fn serialize<S: __tbnf::serde::Serializer>(&self, serializer: S) -> ::core::result::Result<S::Ok, S::Error> {
                    let mut record = serializer.serialize_struct(#own_text, #count)?;
                    #(#serialized)*
                    #(__tbnf::serde::ser::SerializeStruct::serialize_field(&mut record, #value_text, &*self.#value)?;)*
                    __tbnf::serialize_span(&mut record, #span_text, &self.#span)?;
                    __tbnf::serde::ser::SerializeStruct::end(record)
                }
            }
        }
    };
    (definition, impls)
}

/// What lets a tree of any depth be cloned, compared and printed.
fn deep_traits(owned: &Struct<'_>) -> TokenStream {
    let Struct { name: Name { own, path, .. }, kind: KindId(kind), fields, value, span, .. } =
        owned;
    let members = || {
        let own = fields.iter().map(|field| (&field.name, field.is_recursive));
        own.chain(value.iter().chain([span]).chain(&owned.comments).map(|name| (name, false)))
    };
    let all: Vec<_> = members().map(|(name, _)| name).collect();
    let [nested, flat] = [true, false]
        .map(|wanted| Vec::from_iter(members().filter(|own| own.1 == wanted).map(|own| own.0)));
    let (own, texts) = (own.to_string(), all.iter().map(|name| name.unraw().to_string()));
    quote! {
        impl __tbnf::Part for #path {
            fn outline(&self) -> __tbnf::Outline<'_> {
                __tbnf::Outline::Node(__tbnf::tables::KindId(#kind), #own, &[#(#texts),*])
            }

            fn part(&self, index: usize) -> ::core::option::Option<&dyn __tbnf::Part> {
                [#(&self.#all as &dyn __tbnf::Part),*].get(index).copied()
            }
        }

        impl __tbnf::Hollow for #path {
            fn hollow(&self) -> Self {
                Self { #(#nested: __tbnf::Hollow::hollow(&self.#nested),)* #(#flat: self.#flat.clone(),)* }
            }

            fn fill<'a>(&'a mut self, _original: &'a Self, _work: &mut __tbnf::Cloning<'a>) {
                #(__tbnf::Hollow::fill(&mut self.#nested, &_original.#nested, _work);)*
            }
        }
    }
}

fn kind_method(Stored { name, count, kind_method, .. }: &Stored) -> Option<TokenStream> {
    let tokens = match count {
        One => quote!(&self.#name),
        Optional => quote!(self.#name.as_ref()),
        Many => quote!(self.#name.iter()),
    };
    let terminal = quote!(__tbnf::terminal_of_token::<super::Grammar>);
    let mut method = kind_method.clone()?;
    method.summary += "\n\n # Panics\n If you have put another token into the field.";
    Some(method.write(&quote!(&self), &tokens, &terminal, &quote!(+ '_)))
}

fn field_type(Stored { element, count, is_recursive, .. }: &Stored) -> TokenStream {
    let element =
        element.as_ref().map_or(quote!(super::Token), |Name { path, .. }| quote!(super::#path));
    let single = if *is_recursive { quote!(__tbnf::Boxed<#element>) } else { element.clone() };
    match count {
        One => single,
        Optional => quote!(::core::option::Option<#single>),
        Many if *is_recursive => quote!(__tbnf::List<#element>),
        Many => quote!(__tbnf::Vec<#element>),
    }
}

fn conversion(Stored { tag, element, count, is_recursive, .. }: &Stored) -> TokenStream {
    let tokens = quote!(__tbnf::field::<_, __tbnf::Token<'_>>(node, #tag).map(Token::from));
    let (first, all) = match (tag, element) {
        (None, _) => (quote!(), quote!(_conversion.children(node))),
        (_, None) => (quote!(#tokens.next()), quote!(#tokens.collect())),
        _ if *is_recursive => (
            quote!(_conversion.first(node, #tag).map(__tbnf::Boxed::new)),
            quote!(_conversion.all(node, #tag)),
        ),
        _ => (quote!(_conversion.first(node, #tag)), quote!(_conversion.all(node, #tag))),
    };
    match count {
        One => quote!(__tbnf::required(#first)),
        Optional => first,
        Many if *is_recursive => quote!(__tbnf::List::from(#all)),
        Many => all,
    }
}

fn visit(Stored { name, element, count, .. }: &Stored) -> Option<TokenStream> {
    let visit = &element.as_ref()?.visit;
    Some(match count {
        One => quote!(VisitorMut::#visit(_visitor, &mut self.#name);),
        _ => quote!(self.#name.iter_mut().for_each(|inner| VisitorMut::#visit(_visitor, inner));),
    })
}

fn dismantling(Stored { name, count, is_recursive, .. }: &Stored) -> Option<TokenStream> {
    is_recursive.then(|| match count {
        One => quote!(_work.boxed(&mut self.#name);),
        Optional => quote!(self.#name.iter_mut().for_each(|inner| _work.boxed(inner));),
        Many => quote!(_work.list(&mut self.#name);),
    })
}
