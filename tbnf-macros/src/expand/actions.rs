//! Writes the traits that the user implements, and the code that calls them.

use std::collections::HashSet;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};
use tbnf_grammar::interface::{
    CallArgument, Element, Interface, Method, MethodCall, Multiplicity, Parameter, ParameterType,
    ValueTypeId,
};
use tbnf_grammar::{Compiled, unique};
use tbnf_tables::TerminalId;

use super::fields;
use super::names::{code, docs, ident};

/// Whether the grammar needs an `Actions` trait.
pub(super) fn has_trait(compiled: &Compiled) -> bool {
    let interface = compiled.interface();
    has_values(interface)
        || !interface.token_actions.is_empty()
        || compiled.tables.lexicon.has_lookup
}

fn has_values(interface: &Interface) -> bool {
    !interface.methods.is_empty() || !interface.value_types.is_empty()
}

fn type_names(interface: &Interface) -> Vec<Ident> {
    interface.value_types.iter().map(|named| ident(&named.name)).collect()
}

fn type_name(interface: &Interface, id: ValueTypeId) -> Ident {
    ident(&interface.value_types[id.index()].name)
}

pub(super) fn parse_actions(compiled: &Compiled) -> Option<TokenStream> {
    let interface = Some(compiled.interface()).filter(|_| has_trait(compiled))?;
    let (types, type_docs) = (
        type_names(interface),
        interface.value_types.iter().map(|named| docs("The value type of these rules:", named)),
    );
    let methods = interface.methods.iter().map(|method| signature(interface, method));
    let token_actions = interface.token_actions.iter().map(|action| {
        let (name, docs) = (ident(&action.name), docs("Called when the lexer has read one of these:", action));
        quote!(#docs fn #name(&mut self, token: &mut __tbnf::Scan<'_, Terminal>) -> Result<(), Self::Error>;)
    });
    let classify = compiled.tables.lexicon.has_lookup.then(|| {
        quote! {
            /// Returns the terminal that a `lookup()` token should be read as, or `None` to leave
            /// it to the grammar. It is called again after each action, so an action can affect the
            /// very next token.
            fn classify(&mut self, _token: __tbnf::Token<'_>) -> Option<Terminal> {
                None
            }
        }
    });
    Some(quote! {
        /// The grammar's token and parse actions, for `parse_with` and `evaluate`.
        pub trait Actions {
            /// The error type of the actions.
            type Error;
            #(#type_docs type #types;)*
            #(#methods)*
            #(#token_actions)*
            #classify
        }
    })
}

fn signature(interface: &Interface, method: &Method) -> TokenStream {
    let carried = |id: Option<ValueTypeId>| {
        id.map(|id| type_name(interface, id)).map(|name| quote!(Self::#name))
    };
    let mut taken = HashSet::new();
    let parameters = method.parameters.iter().map(|Parameter { name, kind }| {
        let name = unique(name, |name| taken.contains(name));
        let parameter_type = match *kind {
            ParameterType::Position(value_type, multiplicity) => {
                let one = carried(value_type).unwrap_or(quote!(__tbnf::Token<'_>));
                match multiplicity {
                    Multiplicity::One => one,
                    Multiplicity::Optional => quote!(Option<#one>),
                    Multiplicity::Many => quote!(__tbnf::Vec<#one>),
                }
            }
            ParameterType::Terminal => quote!(Terminal),
            ParameterType::Text => quote!(&'static str),
            ParameterType::Constant => quote!(u64),
        };
        let parameter = ident(&name);
        taken.insert(name);
        quote!(#parameter: #parameter_type)
    });
    let (name, docs) = (
        ident(&method.named.name),
        docs("Called when the parser has read one of these:", &method.named),
    );
    let result = carried(method.result).unwrap_or(quote!(()));
    // Clippy allows seven parameters, and `self` is one of them.
    let allow = (method.parameters.len() > 6).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    quote!(#docs #allow fn #name(&mut self, #(#parameters),*) -> Result<#result, Self::Error>;)
}

/// An enum that can hold a value of any `%value` type.
pub(super) fn value_enum(compiled: &Compiled) -> Option<TokenStream> {
    let types = type_names(compiled.interface());
    has_trait(compiled)
        .then(|| quote!(#[derive(Debug)] pub enum Carried<#(#types),*> { #(#types(#types),)* }))
}

/// A closure that takes a value of one type out of the enum.
fn unwrap(interface: &Interface, name: &Ident, top: &TokenStream) -> TokenStream {
    let otherwise = (interface.value_types.len() > 1).then(|| quote!(_ => None,));
    quote!(|value| match value { #top::syntax::Carried::#name(value) => Some(value), #otherwise })
}

/// Writes the `CallActions` impl. `output` is the start rule's value type, and `top` the path of
/// the grammar's module.
pub(super) fn call_actions(
    compiled: &Compiled,
    output: Option<&Ident>,
    top: &TokenStream,
) -> TokenStream {
    let interface = compiled.interface();
    let (types, acts, numbers) =
        (type_names(interface), has_values(interface), || (0..).map(Literal::u16_unsuffixed));
    let (call_numbers, calls) =
        (numbers(), interface.calls.iter().map(|call| call_expression(interface, call, top)));
    let (token_numbers, token_actions) =
        (numbers(), interface.token_actions.iter().map(|action| ident(&action.name)));
    let tables = &compiled.tables;
    let is_flat = tables.reductions.iter().all(|reduction| {
        reduction.len <= 1
            || tables.plans[reduction.plan.index()].value != tbnf_tables::Value::Unchanged
    });
    let inline = match super::reductions::has_constant_actions(tables) {
        true => quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
        false => quote!(#[inline]),
    };
    let classify = if compiled.tables.lexicon.has_lookup {
        quote!(#top::Actions::classify(_actions, _token))
    } else {
        quote!(None)
    };
    let (output_type, output) = match output.map(|name| (name, unwrap(interface, name, top))) {
        Some((name, unwrap)) => (quote!(A::#name), quote!(_value.and_then(#unwrap))),
        None => (quote!(()), quote!(Some(()))),
    };
    quote! {
        #[doc(hidden)]
        impl<A: #top::Actions> __tbnf::CallActions<A> for Grammar {
            type Value = #top::syntax::Carried<#(A::#types),*>;
            type Output = #output_type;
            type Error = A::Error;
            const ACTS: bool = #acts;
            const IS_FLAT: bool = #is_flat;

            #inline
            fn reduce(_actions: &mut A, call: __tbnf::tables::ActionId, _arguments: &mut __tbnf::Arguments<'_, Self::Value>) -> Result<Option<Self::Value>, A::Error> {
                match call.0 { #(#call_numbers => #calls,)* _ => Ok(None) }
            }

            fn scan(_actions: &mut A, action: __tbnf::tables::ActionId, _token: &mut __tbnf::Scan<'_, #top::Terminal>) -> Result<(), A::Error> {
                match action.0 { #(#token_numbers => #top::Actions::#token_actions(_actions, _token),)* _ => Ok(()) }
            }

            fn classify(_actions: &mut A, _token: __tbnf::Token<'_>) -> Option<#top::Terminal> {
                #classify
            }

            fn output(_value: Option<Self::Value>) -> Option<Self::Output> {
                #output
            }
        }
    }
}

fn call_expression(interface: &Interface, call: &MethodCall, top: &TokenStream) -> TokenStream {
    let method = &interface.methods[call.method.index()];
    let arguments = call.arguments.iter().zip(&method.parameters).map(|pair| match pair {
        (
            CallArgument::Position(position),
            Parameter { kind: ParameterType::Position(value_type, multiplicity), .. },
        ) => {
            let all = match value_type.map(|id| unwrap(interface, &type_name(interface, id), top)) {
                Some(unwrap) => quote!(_arguments.values(#position).filter_map(#unwrap)),
                None => quote!(_arguments.tokens(#position)),
            };
            match multiplicity {
                Multiplicity::One => quote!(__tbnf::required(#all.next())),
                Multiplicity::Optional => quote!(#all.next()),
                Multiplicity::Many => quote!(#all.collect()),
            }
        }
        (CallArgument::Terminal(terminal), _) => {
            let name = ident(&interface.terminals[terminal.index() - TerminalId::RESERVED].name);
            quote!(#top::Terminal::#name)
        }
        (CallArgument::Text(text), _) => quote!(#text),
        (CallArgument::Constant(value), _) => {
            Literal::u64_unsuffixed(*value as u64).into_token_stream()
        }
        (CallArgument::Position(_), _) => {
            unreachable!("a position is passed to a position's parameter")
        }
    });
    // Each argument's borrow of `_arguments` must end before the next begins.
    let names: Vec<_> =
        (1..=call.arguments.len()).map(|number| quote::format_ident!("argument{number}")).collect();
    let wrap = method.result.map(|id| type_name(interface, id)).map_or(
        quote!(|()| None),
        |name| quote!(|value| Some(#top::syntax::Carried::#name(value))),
    );
    let name = ident(&method.named.name);
    quote!({
        #(let #names = #arguments;)*
        #top::Actions::#name(_actions, #(#names),*).map(#wrap)
    })
}

pub(super) fn node_actions(interface: &Interface) -> Option<TokenStream> {
    let actions = Some(&interface.node_actions).filter(|actions| !actions.is_empty())?;
    let names: Vec<_> = actions.iter().map(|action| ident(&action.named.name)).collect();
    let docs = actions.iter().map(|action| {
        docs(&format!("The node action {}.", code(&action.named.written)), &action.named)
    });
    let node_types = actions.iter().map(|action| match action.kinds[..] {
        [only] => fields::element_type(interface, Element::View(only), &quote!(self)),
        _ => quote!(Ast<'t>),
    });
    let numbers = (0..).map(Literal::u16_unsuffixed);
    Some(quote! {
        /// The grammar's node actions, for `Tree::emit_with`. Each is called on entering its node,
        /// between two children and on leaving; `out.moment()` says which.
        pub trait NodeActions {
            /// The error type of the actions.
            type Error;
            #(#docs fn #names<'t>(&mut self, node: #node_types, out: &mut __tbnf::Emitter<'_>) -> Result<(), Self::Error>;)*
        }

        #[doc(hidden)]
        impl<A: NodeActions> __tbnf::CallNodeActions<A> for Kind {
            type Error = A::Error;

            fn act(actions: &mut A, action: __tbnf::tables::ActionId, node: Node<'_>, out: &mut __tbnf::Emitter<'_>) -> Result<(), A::Error> {
                match action.0 {
                    #(#numbers => NodeActions::#names(actions, __tbnf::required(node.cast()), out),)*
                    _ => Ok(()),
                }
            }
        }
    })
}
