//! The input of a parser.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use tbnf_tables::TerminalId;

use crate::enumerated::{Enumerated, terminal_id};
use crate::read::{External, ExternalLexer};

/// What a [`Parser`](crate::Parser) reads: text, or text with the tokens that your own lexer found in it.
///
/// `&str` and `&String` convert to it. `T` is the grammar's `Terminal`.
///
/// # Example
///
/// With `%external`, the tokens come from your own lexer:
///
/// ```
/// use sum::Terminal::{Number, Plus};
/// use tbnf::Input;
///
/// tbnf::tbnf! { mod sum { %external; Sum -> lhs=<number> '+' rhs=<number> +> sum; } }
///
/// let input = Input::tokens("one plus two", [(Number, 0..3), (Plus, 4..8), (Number, 9..12)]);
/// let tree = sum::Parser::new().parse(input)?;
/// assert_eq!(tree.ast().rhs().text(), "two");
/// # Ok::<(), tbnf::ParseError>(())
/// ```
pub struct Input<'s, 'i, T> {
    pub(crate) source: &'s str,
    pub(crate) external: Option<External<'i>>,
    terminal: PhantomData<T>,
}

impl<'s, 'i, T: Enumerated> Input<'s, 'i, T> {
    /// An input of `source` and its tokens, each a terminal and a byte range. `None` in place of a
    /// terminal marks illegal text. A token may be empty, but must not begin before the previous
    /// one ends.
    pub fn tokens<U: Into<Option<T>>>(
        source: &'s str,
        tokens: impl IntoIterator<Item = (U, Range<usize>), IntoIter: 'i>,
    ) -> Self {
        let id = |terminal: U| terminal.into().map_or(TerminalId::ILLEGAL, terminal_id);
        let tokens = tokens.into_iter().map(move |(terminal, span)| (id(terminal), span));
        Input { source, external: Some(Box::new(Plain(tokens))), terminal: PhantomData }
    }

    /// The same for a lexer with errors of its own, whose text becomes the message.
    ///
    /// ```
    /// tbnf::tbnf! { mod sum { %external; Sum -> <number>/'+'+; } }
    ///
    /// let plus = sum::Terminal::from_literal("+").unwrap();
    /// let tokens = [(Ok(sum::Terminal::Number), 0..1), (Ok(plus), 1..2), (Err("no digits after `0x`"), 2..4)];
    /// let error = sum::Parser::new().parse(tbnf::Input::try_tokens("1+0x", tokens)).unwrap_err();
    /// assert_eq!(error.to_string(), "1:3: no digits after `0x`");
    /// ```
    pub fn try_tokens<E: fmt::Display>(
        source: &'s str,
        tokens: impl IntoIterator<Item = (Result<T, E>, Range<usize>), IntoIter: 'i>,
    ) -> Self {
        let lexer = Fallible { tokens: tokens.into_iter(), message: None };
        Input { source, external: Some(Box::new(lexer)), terminal: PhantomData }
    }
}

impl<'s, T> From<&'s str> for Input<'s, '_, T> {
    fn from(source: &'s str) -> Self {
        Input { source, external: None, terminal: PhantomData }
    }
}

impl<'s, T> From<&'s String> for Input<'s, '_, T> {
    fn from(source: &'s String) -> Self {
        source.as_str().into()
    }
}

impl<T> fmt::Debug for Input<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("source", &self.source).finish_non_exhaustive()
    }
}

struct Plain<I>(I);

impl<I: Iterator<Item = (TerminalId, Range<usize>)>> ExternalLexer for Plain<I> {
    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }
}

struct Fallible<I> {
    tokens: I,
    message: Option<String>,
}

impl<T: Enumerated, E: fmt::Display, I: Iterator<Item = (Result<T, E>, Range<usize>)>> ExternalLexer
    for Fallible<I>
{
    fn next(&mut self) -> Option<(TerminalId, Range<usize>)> {
        let (token, span) = self.tokens.next()?;
        let terminal =
            token.map(terminal_id).map_err(|error| self.message = Some(error.to_string()));
        Some((terminal.unwrap_or(TerminalId::ILLEGAL), span))
    }

    fn take_message(&mut self) -> Option<String> {
        self.message.take()
    }
}
