//! The two ends that an input can have besides that of its text: where a prefix ends, and where the
//! text of a stream ends so far.

use tbnf_tables::TerminalId;

use super::place::{Next, Place, Upcoming};
use crate::lex::{Position, Unfinished};
use crate::span::{RawToken, Span};

/// In a stream, a token action sees the rest of its line, but no more bytes than this.
const ACTION_SIGHT: usize = 4096;

/// How much of the input a parse is to take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Goal {
    #[default]
    Whole,
    /// The longest front of the text that is a sentence. Lines and blocks close at its end.
    Prefix,
    /// The longest front of the tokens that is a sentence, and is not empty.
    Item,
}

/// Where a prefix or an item ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boundary {
    pub(crate) place: Place,
    /// The offset of the end of the input that the parser gets there.
    pub(crate) at: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ends {
    pub(crate) goal: Goal,
    /// Once it is known.
    pub(crate) boundary: Option<Boundary>,
    /// If more text may come: the offset from which the lexer may have looked at the end.
    pub(crate) horizon: Option<usize>,
    /// A position after which the next token needs more text.
    pub(crate) unfinished: Option<(Position, Unfinished)>,
    /// The parse has asked for that token, and gets no other until there is more text.
    pub(crate) is_starved: bool,
    /// The parse may go back to this offset, so the results of token actions stay.
    pub(super) keeps_from: Option<u32>,
}

impl Ends {
    /// Whether the boundary is yet to be found.
    #[inline(always)]
    pub(crate) fn is_seeking(&self) -> bool {
        self.goal != Goal::Whole && self.boundary.is_none()
    }
}

impl Boundary {
    pub(super) fn token(self) -> RawToken {
        RawToken { terminal: TerminalId::END, span: Span::empty(self.at) }
    }

    /// The end of the input, with nothing before it.
    pub(super) fn next(self) -> Next {
        Next::Token(Upcoming::imagined(self.place, TerminalId::END, self.at))
    }
}

/// What an action in a stream sees of the `rest` of the text, or `None` if more text could add to it.
pub(crate) fn sight(rest: &str) -> Option<&str> {
    let near = &rest[..rest.floor_char_boundary(ACTION_SIGHT)];
    near.find('\n').map(|at| &near[..=at]).or((rest.len() >= ACTION_SIGHT).then_some(near))
}
