//! Where a reading of the input is, and what comes next there.

use tbnf_tables::{Insertion, TerminalId};

use super::layout::{Kind, Layout};
use crate::lex::{Choice, Flaw, Modes, Position};
use crate::span::{RawToken, Span, text_start};

/// All that the rest of the tokens depend on. Readings at equal places read the same from there on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(super) position: Position,
    /// Where the last token ends.
    pub(crate) end: u32,
    pub(super) layout: Layout,
    /// A bit for each rule of `%insert … after` that may yet apply before the next token.
    pub(super) after_rules: u32,
    /// How many of recovery's amendments lie behind it.
    pub(super) amended: u32,
}

impl Place {
    /// The first place in `text`. An external lexer's positions count tokens.
    pub(crate) fn first(text: &str, is_external: bool) -> Self {
        let end = text_start(text) as u32;
        let position = Position { at: if is_external { 0 } else { end }, ..Position::default() };
        Place { position, end, ..Place::default() }
    }

    /// The same place in a text that begins so much later.
    pub(crate) fn shifted(self, by: u32) -> Self {
        let position = Position { at: self.position.at - by, ..self.position };
        Place { position, end: self.end - by, ..self }
    }

    /// A place at `position` that has the open blocks of this one.
    pub(crate) fn resumed(self, position: Position, begins_line: bool) -> Self {
        Place {
            position,
            end: position.at,
            layout: self.layout.resumed(begins_line),
            ..Place::default()
        }
    }

    pub(crate) fn position(self) -> Position {
        self.position
    }

    /// How much of the input lies behind it. Only the order of such numbers has a meaning.
    pub(crate) fn progress(self) -> u32 {
        self.position.at
    }

    /// The rules are tried in order, each once.
    #[inline(always)]
    pub(super) fn pass_after_rule(&mut self, index: u8) {
        self.after_rules &= u32::MAX << index << 1;
    }

    /// The place at a choice, once that is made.
    pub(crate) fn choosing(self, choice: Choice, soft: Option<TerminalId>) -> Self {
        Place { position: choice.answered(soft), ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Next {
    Token(Upcoming),
    Choice(Choice),
    /// Something that the parser never sees leads to this place.
    Pass(Place),
}

/// The next token, before the parser has said what it does with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Upcoming {
    pub(crate) token: RawToken,
    pub(super) kind: Kind,
    /// The place just before it, and the place after it if it is taken as it is.
    pub(crate) before: Place,
    pub(crate) after: Place,
    /// The lexer's modes where it begins.
    pub(super) modes: Modes,
    /// The next token of the text. That is `token`, unless that has no text.
    pub(crate) written: RawToken,
    /// The token is illegal, or stands in for text that is.
    pub(crate) flaw: Option<Flaw>,
}

impl Upcoming {
    /// A token of `terminal` at the offset `at`, only to ask whether it could stand at `place`.
    pub(crate) fn imagined(place: Place, terminal: TerminalId, at: u32) -> Self {
        let (token, modes) = (RawToken { terminal, span: Span::empty(at) }, place.position.modes);
        Upcoming {
            token,
            kind: Kind::Written,
            before: place,
            after: place,
            modes,
            written: token,
            flaw: None,
        }
    }

    /// Whether a soft pattern has matched it.
    pub(crate) fn is_chosen(&self) -> bool {
        self.before.position.soft == Some(self.token.terminal)
    }

    /// Whether it is the next token of the text, and not one that comes before that.
    pub(crate) fn is_written(&self) -> bool {
        self.kind == Kind::Written
    }

    /// Whether `%insert … after` has made it.
    pub(crate) fn is_inserted(&self) -> bool {
        matches!(self.kind, Kind::Inserted(_))
    }

    /// The bits of [`Insertion`] that hold of it.
    pub(crate) fn line(&self, text: &str) -> u8 {
        line(text, self.before.end, self.token.span.start)
    }
}

/// The same for a token at `start`, if the one before ends at `end`.
pub(crate) fn line(text: &str, end: u32, start: u32) -> u8 {
    let adjacent = if end == start { Insertion::ADJACENT } else { 0 };
    // The token before may itself be a line break.
    let gap =
        text.as_bytes().get(end.saturating_sub(1) as usize..start as usize).unwrap_or_default();
    let is_break = |(at, &byte): (usize, &u8)| {
        matches!(byte, b'\n' | b'\r')
            || byte == 0xe2 && matches!(gap[at..], [_, 0x80, 0xa8 | 0xa9, ..])
    };
    adjacent
        | if gap.iter().enumerate().any(is_break) {
            Insertion::NEW_LINE
        } else {
            Insertion::SAME_LINE
        }
}
