//! Finds where a prefix or an item ends.
//!
//! A hasty parse runs until a token is rejected, and ends there if it can. If it cannot, it must be done
//! again. A careful parse searches ahead from each place at which it could end.

use tbnf_tables::TerminalId;

use super::driver::{Driver, Halt};
use super::parse_loop::{Pace, Pause};
use crate::read::{Boundary, Goal, Place, Upcoming};
use crate::span::{RawToken, Span};

impl Driver<'_> {
    /// Whether the driver must see each token, so that the parse loop does not pass the boundary.
    #[inline(always)]
    pub(super) fn goes_by_token(&mut self) -> bool {
        self.machine.is_careful || self.tokens.source.ends().boundary.is_some()
    }

    /// Whether a parse that has failed, or has been `halted`, may have passed the end of a prefix.
    pub(crate) fn may_have_overshot(&mut self, halted: Option<Halt>) -> bool {
        self.tokens.source.ends().goal != Goal::Whole
            && !self.machine.is_careful
            && halted != Some(Halt::Interrupted)
    }

    /// The parse loop has stopped. If that can only mean that it rejects a token, ends the input there.
    #[inline]
    pub(super) fn ends_plainly(&mut self) -> Result<bool, Halt> {
        let (tables, cursor) = (self.tables, self.machine.cursor);
        let may_end = match self.tokens.source.ends().goal {
            Goal::Whole => return Ok(false),
            Goal::Prefix => !tables.adds_tokens(),
            Goal::Item => cursor.top > 0,
        };
        let end = RawToken { terminal: TerminalId::END, span: Span::empty(cursor.end) };
        Ok(may_end
            && !tables.lexicon.has_lookup
            && tables.forks.runs.is_empty()
            && tables.insertions.is_empty()
            && self.tokens.fed().is_some_and(|next| {
                !tables.terminals[next.terminal.index()].soft && !tables.is_layout(next.terminal)
            })
            && self.end_with(end)?)
    }

    #[inline(always)]
    fn end_with(&mut self, end: RawToken) -> Result<bool, Halt> {
        Ok(match self.parse_loop.run(self.machine, &mut self.tokens, Pace::Token(end)) {
            Pause::Interrupted => return Err(Halt::Interrupted),
            pause => pause == Pause::Accepted,
        })
    }

    /// Notes the place before the parser's choices in the gap, which the next item makes anew.
    #[inline(always)]
    pub(super) fn note_gap(&mut self) {
        let count = self.tokens.count();
        if self.tokens.source.ends().is_seeking()
            && self.machine.after_token.is_none_or(|(_, known)| known != count)
        {
            self.machine.after_token = Some((self.tokens.place(), count));
        }
    }

    /// The boundary before `upcoming`, if one is sought and the input can end there.
    pub(super) fn boundary_before(
        &mut self,
        upcoming: &Upcoming,
    ) -> Result<Option<Boundary>, Halt> {
        if !self.tokens.source.ends().is_seeking() {
            return Ok(None);
        }
        let (place, next) = (self.tokens.place(), Some(upcoming.token));
        Ok(self.ask(self.top(), |rules, top| rules.boundary(&[top], place, next))?)
    }

    pub(super) fn end_at(&mut self, boundary: Boundary) {
        self.tokens.source.ends().boundary = Some(boundary);
        self.forget_flaws();
        self.drop_script();
    }

    /// The text has run out. Ends the item if no token could make it longer, and says whether it did.
    pub(crate) fn end_if_complete(&mut self) -> bool {
        self.note_gap();
        let place = self.tokens.place();
        self.ask(self.top(), |rules, top| rules.end_if_complete(&[top], place))
    }

    /// Whether a token has been taken since [`Driver::restart`].
    pub(crate) fn has_taken_token(&self) -> bool {
        self.tokens.count() > self.machine.first_token
    }

    pub(crate) fn calls_actions(&mut self) -> bool {
        self.parse_loop.hooks().scans()
    }

    /// Leaves only the bottom frame, to ask what an item can begin with.
    pub(crate) fn clear_stack(&mut self, entry: usize) {
        self.machine.begin(self.tables, entry, 0);
    }

    /// The place after the last token of an item that is accepted.
    #[inline]
    pub(crate) fn place_after_item(&mut self) -> Place {
        match self.machine.after_token {
            Some((place, count)) if count == self.tokens.count() => place,
            _ => self.tokens.place(),
        }
    }
}
