//! A token together with the way in which the parser reads it.

use tbnf_tables::TerminalId;

use crate::span::{RawToken, Span};

/// How a token came to be read as its terminal. Between two readings that are equally preferred,
/// the first token in which they differ decides, and the earlier variant wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// A soft pattern.
    Soft,
    /// As the lexer or the layout made it.
    Lexer,
    /// A soft keyword, read as a name.
    Name,
    /// `%insert` put it before a token that needs it.
    Inserted,
    /// Recovery put it before the input.
    Recovery,
}

/// One way to read a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub(crate) token: RawToken,
    /// The token's terminal after reclassification.
    pub(crate) terminal: TerminalId,
    pub(crate) origin: Origin,
}

impl Word {
    /// A word that nothing reclassifies.
    pub(crate) fn of(token: RawToken, origin: Origin) -> Self {
        Word { token, terminal: token.terminal, origin }
    }

    /// An empty token at the offset `at`.
    pub(crate) fn empty(terminal: TerminalId, at: u32, origin: Origin) -> Self {
        Word::of(RawToken { terminal, span: Span::empty(at) }, origin)
    }

    /// Whether it is a token of the input.
    pub(crate) fn is_read(self) -> bool {
        self.origin < Origin::Inserted
    }
}
