//! Changes that recovery has made to the input ahead of the parse.
//!
//! They are part of the input, so that every reading under lookahead sees them too.

use tbnf_tables::TerminalId;

use crate::span::RawToken;

/// It applies before the first token that begins at the offset `at` or later. If a token goes across
/// that offset, it is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Amendment {
    pub(crate) at: u32,
    pub(crate) change: Change,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Insert(TerminalId),
    /// The text up to this offset is not read.
    SkipTo(u32),
    /// The text up to the end of this token is read as that token.
    ReadAs(RawToken),
}
