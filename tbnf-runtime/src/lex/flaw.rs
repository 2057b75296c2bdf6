//! Why a stretch of text is no token.

use crate::tables::{Lexicon, TerminalId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Flaw {
    #[default]
    IllegalCharacter,
    UnclosedComment {
        opener_len: u32,
    },
    /// A quoted token of this class that its line, or the input, ends in.
    Unclosed(TerminalId),
    /// A quoted token that closes, but that its class does not match.
    Malformed(TerminalId),
    /// An external lexer gave a span that is out of order, out of bounds or inside a character.
    BadSpan,
}

impl Flaw {
    /// Explains why nothing matches at the front of `rest`, and says how many bytes are at fault.
    pub(super) fn diagnose(lexicon: &Lexicon, rest: &str) -> (Flaw, usize) {
        let bytes = rest.as_bytes();
        let Some(quote) = lexicon.quotes.iter().find(|quote| quote.byte == bytes[0]) else {
            return (Flaw::IllegalCharacter, rest.ceil_char_boundary(1));
        };
        let mut escaped = false;
        for (at, &byte) in bytes.iter().enumerate().skip(1) {
            if matches!(byte, b'\n' | b'\r') && !quote.multiline {
                return (Flaw::Unclosed(quote.terminal), at);
            }
            if byte == quote.byte && !escaped {
                return (Flaw::Malformed(quote.terminal), at + 1);
            }
            escaped = byte == b'\\' && !escaped;
        }
        (Flaw::Unclosed(quote.terminal), rest.len())
    }

    /// The terminal that the text was meant to be, with which parsing can go on.
    pub(crate) fn stand_in(self) -> Option<TerminalId> {
        match self {
            Flaw::Unclosed(terminal) | Flaw::Malformed(terminal) => Some(terminal),
            _ => None,
        }
    }
}
