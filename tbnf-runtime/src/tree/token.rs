//! Pieces of the source.

use core::fmt;
use core::ops::Range;

use tbnf_tables::TerminalId;

use super::raw::RawTree;
use crate::enumerated::Terminals;
use crate::span::{RawToken, Span};

/// A piece of the source: a terminal, or the text of a rule that has no node or value.
///
/// # Example
///
/// A labelled terminal is a field of this type:
///
/// ```
/// tbnf::tbnf! { mod config { Setting -> key=<identifier> '=' <integer> +> setting; } }
///
/// let tree = config::parse("width = 80")?;
/// let key: tbnf::Token<'_> = tree.ast().key();
/// assert_eq!((key.text(), key.span()), ("width", 0..5));
/// assert!(!key.is_inserted());
/// # Ok::<(), tbnf::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'s> {
    text: &'s str,
    start: u32,
    inserted: bool,
    /// [`TerminalId::END`] if it is not one token.
    terminal: TerminalId,
}

impl<'s> Token<'s> {
    #[inline]
    pub(crate) fn new(source: &'s str, span: Span) -> Self {
        let range = span.range();
        Token {
            start: range.start as u32,
            text: &source[range],
            inserted: false,
            terminal: TerminalId::END,
        }
    }

    #[inline]
    pub(super) fn in_tree(tree: &'s RawTree<'_, 's>, token: RawToken) -> Self {
        Token::among_insertions(&tree.source, token, &tree.insertions)
    }

    /// `insertions` are the offsets at which recovery has inserted tokens, in order.
    #[inline]
    pub(crate) fn among_insertions(
        source: &'s str,
        RawToken { terminal, span }: RawToken,
        insertions: &[u32],
    ) -> Self {
        let inserted = span.start == span.end && insertions.binary_search(&span.start).is_ok();
        Token { inserted, terminal, ..Token::new(source, span) }
    }

    /// A token that is not read from a source.
    pub(crate) fn of_text(text: &'s str, start: usize, terminal: TerminalId) -> Self {
        Token { text, start: start.try_into().unwrap_or(u32::MAX), inserted: false, terminal }
    }

    /// The text.
    pub fn text(self) -> &'s str {
        self.text
    }

    /// Its byte range in the source.
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.text.len()
    }

    /// Its terminal, as the grammar's `Terminal`. It has none if it is a comment, or the text of a
    /// rule that is more than one terminal.
    ///
    /// ```
    /// tbnf::tbnf! { mod sum { Sum -> <int> op=('+' | '-') <int> +> sum; } }
    ///
    /// let tree = sum::parse("1 - 2")?;
    /// assert!(matches!(tree.ast().op().terminal(), Some(sum::Terminal::Minus)));
    /// # Ok::<(), tbnf::ParseError>(())
    /// ```
    pub fn terminal<T: Terminals>(self) -> Option<T> {
        T::ALL.get(self.terminal.index().checked_sub(TerminalId::RESERVED)?).copied()
    }

    /// Whether it was missing from the input, and recovery inserted it. It then has no text.
    pub fn is_inserted(self) -> bool {
        self.inserted
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text)
    }
}
