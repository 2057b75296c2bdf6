//! The three forms of the macro, and its options.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, LitStr, Path, Token, Visibility, braced, parenthesized};

pub(crate) struct Input {
    /// The items that bring `__tbnf` into scope in the generated module.
    pub(crate) runtime: TokenStream,
    pub(crate) lenient: bool,
    pub(crate) lookahead: bool,
    pub(crate) owned: bool,
    pub(crate) print: bool,
    pub(crate) lexer: Option<LitStr>,
    /// All attributes except `#[tbnf(…)]`.
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) visibility: Visibility,
    pub(crate) name: Ident,
    pub(crate) body: Body,
}

pub(crate) enum Body {
    Tokens(TokenStream),
    Text(LitStr),
    File(LitStr),
}

const OPTIONS: &str = "the options are `lenient`, `lookahead`, `owned`, `print`, `lexer = \"x.lgr\"` and `crate = path`";
const NEEDS_PRINT: &str = "[unsupported] this needs the feature `print` of tbnf\nhelp: in Cargo.toml, add `features = [\"print\"]` to the dependency";
const FORMS: &str = "write `mod name { … }`, `mod name = r#\"…\"#;` or `mod name = file(\"…\");`";

impl Parse for Input {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let own_crate = input.parse::<proc_macro2::TokenTree>()?;
        let mut runtime = quote!(use #own_crate::__private as __tbnf;);
        input.parse::<Token![;]>()?;
        let (options, attributes): (Vec<_>, Vec<_>) = Attribute::parse_outer(input)?
            .into_iter()
            .partition(|attribute| attribute.path().is_ident("tbnf"));
        let [mut lenient, mut lookahead, mut owned, mut print] = [false; 4];
        let mut lexer = None;
        for attribute in options {
            attribute.parse_nested_meta(|option| {
                match &*option.path.get_ident().map(Ident::to_string).unwrap_or_default() {
                    "lenient" => lenient = true,
                    "lookahead" => lookahead = true,
                    "owned" => owned = true,
                    "print" if cfg!(feature = "print") => print = true,
                    "print" => return Err(option.error(NEEDS_PRINT)),
                    "lexer" => lexer = Some(option.value()?.parse()?),
                    "crate" => runtime = from_inside(option.value()?.parse()?),
                    _ => return Err(option.error(OPTIONS)),
                }
                Ok(())
            })?;
        }
        let visibility = input.parse()?;
        input.parse::<Token![mod]>().map_err(|error| syn::Error::new(error.span(), FORMS))?;
        let (name, body) = (input.parse()?, input.parse()?);
        input.parse::<Option<Token![;]>>()?;
        if !input.is_empty() {
            return Err(input.error("one `tbnf!` makes one module"));
        }
        Ok(Input {
            runtime,
            lenient,
            lookahead,
            owned,
            print,
            lexer,
            attributes,
            visibility,
            name,
            body,
        })
    }
}

impl Parse for Body {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let inside;
        if input.peek(syn::token::Brace) {
            braced!(inside in input);
            return inside.parse().map(Body::Tokens);
        }
        let wrong = |error: syn::Error| syn::Error::new(error.span(), FORMS);
        input.parse::<Token![=]>().map_err(wrong)?;
        if input.peek(LitStr) {
            return input.parse().map(Body::Text);
        }
        let function = input.parse::<Ident>().map_err(wrong)?;
        if function != "file" {
            return Err(syn::Error::new(function.span(), FORMS));
        }
        parenthesized!(inside in input);
        inside.parse().map(Body::File)
    }
}

/// Imports `__tbnf` inside the generated module, from a `crate = path` that is relative to the
/// enclosing module.
fn from_inside(path: Path) -> TokenStream {
    let (first, rest) = (path.segments.first(), path.segments.iter().skip(1));
    match first
        .filter(|_| path.leading_colon.is_none())
        .map(|first| first.ident.to_string())
        .as_deref()
    {
        None | Some("crate" | "$crate") => quote!(use #path::__private as __tbnf;),
        Some("self") => quote!(use super #(::#rest)* ::__private as __tbnf;),
        Some("super") => quote!(use super::#path::__private as __tbnf;),
        // The first segment may name a dependency, or an item of the enclosing module.
        Some(_) => quote! {
            mod __surroundings {
                #[allow(unused_imports)]
                use super::super::*;
                pub(super) use #path::__private;
            }
            use self::__surroundings::__private as __tbnf;
        },
    }
}
