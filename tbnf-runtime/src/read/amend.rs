//! Reads the input with its [amendments](super::amendments).

use super::amendments::{Amendment, Change};
use super::layout::Kind;
use super::place::{Next, Place, Upcoming};
use super::source::Source;
use crate::lex::{Found, Lexed, Position};
use crate::span::{RawToken, Span};

impl Source<'_> {
    /// Adds `amendments`, which are in order and lie ahead of every place that is still in use.
    /// Returns what [`Source::retract`] needs.
    pub(crate) fn amend(&mut self, amendments: &[Amendment]) -> core::ops::Range<usize> {
        let mut all = core::mem::take(&mut self.amendments);
        let index =
            amendments.first().map_or(0, |first| all.partition_point(|known| known.at <= first.at));
        all.splice(index..index, amendments.iter().copied());
        self.amendments = all;
        index..index + amendments.len()
    }

    pub(crate) fn retract(&mut self, added: core::ops::Range<usize>) {
        self.amendments.drain(added);
    }

    /// Whether an amendment is due between `place` and the offset `until`.
    #[inline(always)]
    pub(super) fn is_amended(&self, place: Place, until: u32) -> bool {
        self.amendments.get(place.amended as usize).is_some_and(|next| next.at <= until)
    }

    /// What the next amendment makes of `place`, if it is due.
    #[cold]
    pub(super) fn amended(&mut self, place: Place) -> Option<Next> {
        let Amendment { at, change } = self.amendments[place.amended as usize];
        let (position, past) = (place.position, Place { amended: place.amended + 1, ..place });
        if position.at > at {
            return Some(Next::Pass(past));
        } else if position.at < at {
            let start = match self.lexed(position, false)? {
                Lexed::Token(found) => found.token.span.start,
                Lexed::Choice(choice) => choice.at,
            };
            (start >= at).then_some(())?;
        }
        Some(match change {
            Change::SkipTo(end) => Next::Pass(past.skipped_to(end)),
            Change::ReadAs(token) => {
                let (modes, end) = (position.modes, token.span.end);
                let after = Position::new(end, self.modes_after(modes, token.terminal));
                self.before_token(place, Found { token, modes, after, flaw: None })
            }
            Change::Insert(terminal) => {
                let token = RawToken { terminal, span: Span::empty(place.end) };
                let imagined = Upcoming::imagined(place, terminal, at);
                let after = self.inserted(past, terminal, at);
                Next::Token(Upcoming { token, kind: Kind::Amended, after, ..imagined })
            }
        })
    }
}

impl Place {
    /// The place at which the text up to the offset `end` is passed unread.
    pub(crate) fn skipped_to(self, end: u32) -> Self {
        Place { position: Position::new(end, self.position.modes), ..self }
    }
}
