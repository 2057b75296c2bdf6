//! Where the input goes on if the parser does not simply take the next token.

use tbnf_tables::{Insertion, ModeChange, TerminalId};

use super::layout::Kind;
use super::place::{Place, Upcoming};
use super::source::Source;
use crate::lex::{Flaw, Position};
use crate::span::RawToken;
use crate::stack::Frame;

impl Source<'_> {
    /// The place after `upcoming`, if that is taken as `terminal`.
    pub(crate) fn taken_as(&mut self, upcoming: &Upcoming, terminal: TerminalId) -> Place {
        let Upcoming { token, kind, before, written, .. } = *upcoming;
        let mut after = Place { position: upcoming.after.position, ..before };
        after.position.modes = match kind {
            Kind::Written => self.modes_after(upcoming.modes, terminal),
            Kind::Layout => before.position.modes,
            Kind::Inserted(_) => self.modes_after(before.position.modes, terminal),
            Kind::Amended => {
                let past = Place { amended: before.amended + 1, ..before };
                return self.inserted(past, terminal, written.span.start);
            }
        };
        self.gaps().take(&mut after, RawToken { terminal, ..token }, kind, written);
        after
    }

    /// `upcoming` once `%insert` has put `terminal` before it. Its text is not read again.
    pub(crate) fn after_insertion(
        &mut self,
        mut upcoming: Upcoming,
        terminal: TerminalId,
    ) -> Upcoming {
        if !self.tables.adds_tokens() && !self.tables.lexicon.changes_mode(terminal) {
            return upcoming;
        }
        let (before, modes) = (upcoming.before, self.modes_after(upcoming.modes, terminal));
        upcoming.before = self.inserted(before, terminal, upcoming.written.span.start);
        (upcoming.before.position.soft, upcoming.before.after_rules) =
            (before.position.soft, before.after_rules);
        if upcoming.before != before || modes != upcoming.modes {
            upcoming.modes = modes;
            upcoming.after = self.taken_as(&upcoming, upcoming.token.terminal);
        }
        upcoming
    }

    /// `place` after a `terminal` that is not in the text, before a token at the offset `next`.
    pub(crate) fn inserted(&mut self, mut place: Place, terminal: TerminalId, next: u32) -> Place {
        place.position =
            Position::new(place.position.at, self.modes_after(place.position.modes, terminal));
        place.after_rules = self.gaps().after_rules(terminal);
        if let Some(mut lines) = self.gaps().lines() {
            lines.insert(&mut place.layout, terminal, next);
        }
        place
    }

    /// The place after a token of the layout that the parser does without.
    pub(crate) fn dropped(&mut self, upcoming: &Upcoming) -> Place {
        if upcoming.is_inserted() || upcoming.kind == Kind::Amended {
            return self.deleted(upcoming);
        }
        let mut place = Place { position: upcoming.after.position, ..upcoming.before };
        if let Some(mut lines) = self.gaps().lines() {
            lines.drop(&mut place.layout, upcoming.token);
        }
        place
    }

    /// The place after illegal text, or after a token that recovery deletes.
    pub(crate) fn deleted(&mut self, upcoming: &Upcoming) -> Place {
        let mut place = Place { position: upcoming.after.position, ..upcoming.before };
        if upcoming.kind == Kind::Amended {
            return Place { amended: upcoming.after.amended, ..upcoming.before };
        } else if let Kind::Inserted(index) = upcoming.kind {
            place.position = upcoming.before.position;
            place.pass_after_rule(index);
            return place;
        } else if upcoming.is_written() {
            // The next token is first on its line if this one was.
            if upcoming.line(self.text) & Insertion::NEW_LINE == 0 {
                place.end = upcoming.after.end;
            }
            if !matches!(upcoming.flaw, Some(Flaw::OpenMode(_))) {
                place.position.modes = upcoming.modes;
            }
        }
        if let Some(mut lines) = self.gaps().lines() {
            lines.delete(&mut place.layout, upcoming.token, upcoming.written);
        }
        place
    }

    /// `place` once recovery has popped `frames`: without the modes, brackets and blocks that they
    /// have left open.
    pub(crate) fn unwound(&mut self, mut place: Place, frames: &[Frame]) -> Place {
        let terminals = frames.iter().rev().map(|frame| frame.terminal());
        let (lexicon, stacks) = (&self.tables.lexicon, &self.memory.lexer.modes);
        let (mut modes, mut closers) = (place.position.modes, 0);
        let is_push = |change| matches!(change, ModeChange::Push(_));
        for terminal in terminals.clone().filter(|_| !lexicon.mode_rules.is_empty()) {
            let mut rules = lexicon.mode_rules.iter().filter(|rule| rule.terminal == terminal);
            let outer = stacks.pop(modes);
            if closers > 0 && rules.clone().any(|rule| is_push(rule.change)) {
                closers -= 1;
            } else if modes != outer
                && lexicon.mode_change(stacks.top(outer), terminal).is_some_and(is_push)
            {
                modes = outer;
            } else if rules.any(|rule| rule.change == ModeChange::Pop) {
                closers += 1;
            }
        }
        place.position = Position::new(place.position.at, modes);
        place.after_rules = if frames.is_empty() { place.after_rules } else { 0 };
        if let Some(mut lines) = self.gaps().lines() {
            lines.unwind(&mut place.layout, terminals);
        }
        place
    }

    /// The place at which `frames` began, given the `place` after them and the `end` of the token before
    /// them. It is worked out from the tokens among them, so only a parse from there can confirm it.
    pub(crate) fn before(&mut self, place: Place, frames: &[Frame], end: u32) -> Option<Place> {
        let (at, terminals) = (frames[0].span.start, frames.iter().map(|frame| frame.terminal()));
        let position = Position::new(at, self.unwound(place, frames).position.modes);
        let layout = match self.gaps().lines() {
            Some(lines) => lines.before(place.layout, terminals)?,
            None => place.layout,
        };
        let amended = self.amendments.partition_point(|known| known.at < at) as u32;
        Some(Place { position, end, layout, after_rules: 0, amended })
    }
}

impl Place {
    /// The same place, with no token to come before the next one of the text.
    pub(crate) fn closed(mut self) -> Self {
        self.layout.close();
        self.after_rules = 0;
        self
    }
}
