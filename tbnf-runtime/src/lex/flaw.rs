//! Lexical errors: why a stretch of text is not a token.

use core::cmp::Reverse;

use tbnf_tables::{Delimited, ModeId, Tables, TerminalId, Text};

/// What an unclosed or malformed token was meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TokenKind {
    /// [`TerminalId::ILLEGAL`] for a comment.
    pub(crate) class: TerminalId,
    /// Its name in messages, if that differs from the name of its class.
    pub(crate) noun: Option<Text>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    IllegalCharacter,
    /// A token that is still open at the end of its line, or of the input.
    Unclosed {
        kind: TokenKind,
        opener_len: u32,
    },
    /// The same for a block comment or a token with `until`, which any text can be a part of.
    NoCloser {
        class: TerminalId,
        opener_len: u32,
    },
    /// A token that has its closer, but does not match the pattern of its class.
    Malformed(TokenKind),
    /// The line ends in a mode that cannot read a line break. This terminal would have left the mode.
    OpenMode(TerminalId),
    /// An external lexer returned a span that is out of order, out of bounds or inside a character.
    BadSpan,
    /// An external lexer has found an error, and has its own message for it.
    Reported,
    /// A line is indented less than the one before, but to no level that is open.
    Dedent,
    /// How a line's indentation compares with an open level depends on the width of a tab.
    Tabs,
}

impl Flaw {
    /// Explains why nothing matches at the front of `rest`, and returns how many bytes the error
    /// covers.
    pub(super) fn diagnose(tables: &Tables, mode: ModeId, rest: &str) -> (Flaw, usize) {
        let opener = |pattern: &&Delimited| tables.str(pattern.opener);
        let of_mode = tables.lexicon.delimited.iter().filter(|pattern| pattern.mode == mode);
        let opened = of_mode
            .filter(|pattern| rest.starts_with(opener(pattern)))
            .min_by_key(|pattern| Reverse(opener(pattern).len()));
        let Some(pattern) = opened else {
            return (Flaw::IllegalCharacter, rest.ceil_char_boundary(1));
        };
        let (opener, closer) = (tables.str(pattern.opener), tables.str(pattern.closer));
        let kind = TokenKind { class: pattern.terminal, noun: pattern.noun };
        let unclosed = Flaw::Unclosed { kind, opener_len: opener.len() as u32 };
        let mut escaped = false;
        for (at, byte) in rest.bytes().enumerate().skip(opener.len()) {
            if matches!(byte, b'\n' | b'\r') && !pattern.multiline {
                return (unclosed, at);
            }
            if rest.as_bytes()[at..].starts_with(closer.as_bytes()) && !escaped {
                return (Flaw::Malformed(kind), at + closer.len());
            }
            escaped = pattern.has_escapes && byte == b'\\' && !escaped;
        }
        (unclosed, rest.len())
    }

    /// If the lexer has read the front of an opener as a token, as `""` of `"""`, and then failed at
    /// the offset `at`: the error of the whole opener, and where that begins.
    pub(crate) fn of_longer_opener(tables: &Tables, text: &str, at: u32) -> Option<(Flaw, u32)> {
        let long = tables.lexicon.delimited.iter().filter(|pattern| pattern.multiline);
        let found = long.flat_map(|pattern| {
            let (opener, class) = (tables.str(pattern.opener), pattern.terminal);
            let start = (at + 1).checked_sub(opener.len() as u32).filter(|&start| start < at)?;
            let flaw = Flaw::NoCloser { class, opener_len: opener.len() as u32 };
            let is_run = opener.as_bytes().last_chunk().is_some_and(|[a, b]| a == b);
            (is_run && text.get(start as usize..)?.starts_with(opener)).then_some((flaw, start))
        });
        found.min_by_key(|&(_, start)| start)
    }

    /// The terminal that the text was meant to be, which recovery uses in its place.
    pub(crate) fn stand_in(self) -> Option<TerminalId> {
        match self {
            Flaw::Unclosed { kind: TokenKind { class, .. }, .. }
            | Flaw::Malformed(TokenKind { class, .. })
            | Flaw::NoCloser { class, .. } => {
                Some(class).filter(|&class| class != TerminalId::ILLEGAL)
            }
            Flaw::OpenMode(closer) => Some(closer),
            _ => None,
        }
    }
}
