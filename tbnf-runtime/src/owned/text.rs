//! The tokens of owned nodes.

use alloc::string::String;
use core::ops::Range;

use tbnf_tables::TerminalId;

use crate::enumerated::{Terminals, terminal_id};
use crate::tree::Token;

/// A [`Token`] that owns its text. `T` is the grammar's `Terminal`. Two are equal if their texts are.
///
/// # Example
///
/// ```
/// tbnf::tbnf! { #[tbnf(owned)] mod sum { Sum -> <int> op=('+' | '-') <int> +> sum; } }
///
/// let sum: sum::owned::node::Sum = sum::parse("1 - 2")?.ast().into();
/// assert_eq!((sum.op.terminal, &sum.op), (Some(sum::Terminal::Minus), &"-".into()));
/// # Ok::<(), tbnf::ParseError>(())
/// ```
#[derive(Clone, Debug)]
pub struct OwnedToken<T> {
    /// The text.
    pub text: String,
    /// As [`Token::terminal`] gives it. A token that is made from a string has none.
    pub terminal: Option<T>,
    /// Its byte range in the source.
    pub span: Range<usize>,
}

impl<T> PartialEq for OwnedToken<T> {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl<T> Eq for OwnedToken<T> {}

impl<T> From<&str> for OwnedToken<T> {
    fn from(text: &str) -> Self {
        OwnedToken { text: text.into(), terminal: None, span: 0..0 }
    }
}

impl<T: Terminals> From<Token<'_>> for OwnedToken<T> {
    #[inline]
    fn from(token: Token<'_>) -> Self {
        OwnedToken { text: token.text().into(), terminal: token.terminal(), span: token.span() }
    }
}

impl<'s, T: Terminals> From<&'s OwnedToken<T>> for Token<'s> {
    fn from(OwnedToken { text, terminal, span }: &'s OwnedToken<T>) -> Self {
        Token::of_text(text, span.start, terminal.map_or(TerminalId::END, terminal_id))
    }
}
