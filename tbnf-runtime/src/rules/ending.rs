//! Where a prefix or an item can end.

use tbnf_tables::TerminalId;

use super::context::Rules;
use super::insertion;
use super::token::Route;
use crate::read::{Boundary, Goal, Interrupted, Place};
use crate::span::RawToken;
use crate::stacks::StackNode;

impl Rules<'_, '_> {
    /// The boundary at `place`, if one of `tops` can end there. `next` is the token after it, if that
    /// is known.
    pub(crate) fn boundary(
        &mut self,
        tops: &[StackNode],
        place: Place,
        next: Option<RawToken>,
    ) -> Result<Option<Boundary>, Interrupted> {
        let (tables, is_item) = (self.tables, self.source.ends().goal == Goal::Item);
        // Between two items a terminal is inserted only if it would be in a whole parse.
        let inserts = !tables.insertions.is_empty()
            && (!is_item
                || next.is_some_and(|next| {
                    insertion::listed(tables, self.source.text, place.end, next).next().is_some()
                }));
        let at = next.filter(|_| is_item && inserts).map_or(place.end, |next| next.span.start);
        let (boundary, start) = (Boundary { place, at }, self.stacks.frames()[0].state);
        for &top in tops {
            let can_end = match inserts || !is_item && tables.adds_tokens() {
                _ if is_item && self.stacks.state(top) == start => false,
                true => {
                    self.source.ends().boundary = Some(boundary);
                    let can_end = self.reaches_end(top, place);
                    self.source.ends().boundary = None;
                    can_end?
                }
                false => self.stacks.can_take(top, TerminalId::END),
            };
            if can_end {
                return Ok(Some(boundary));
            }
        }
        Ok(None)
    }

    /// Whether `top` takes the tokens that come before the end of the input at `place`, and then that.
    fn reaches_end(&mut self, top: StackNode, place: Place) -> Result<bool, Interrupted> {
        let (mut pending, mut next) = (alloc::vec::Vec::new(), Some((top, place)));
        while let Some((top, place)) = next {
            if let Some(upcoming) = self.next_token(place)? {
                let words = self.words(&upcoming);
                let tops = match self.route(top, &upcoming, words)? {
                    Route::Takes(_) | Route::Inserts
                        if upcoming.token.terminal == TerminalId::END =>
                    {
                        return Ok(true);
                    }
                    Route::Takes(_) => self.after(&[top], words.first),
                    Route::Inserts => self.after(&self.memory.reached.clone(), words.first),
                    Route::Drops(place) => {
                        pending.push((top, place));
                        self.list()
                    }
                    Route::Rejects => self.list(),
                };
                pending.extend(tops.iter().map(|&top| (top, upcoming.after)));
                self.recycle(tops);
            }
            next = pending.pop();
        }
        Ok(false)
    }

    /// If the text of a stream has run out and no token could make the item longer, ends it at `place`.
    pub(crate) fn end_if_complete(&mut self, tops: &[StackNode], place: Place) -> bool {
        if !(self.source.ends().is_starved && self.source.ends().is_seeking()) {
            return false;
        }
        let Ok(Some(boundary)) = self.boundary(tops, place, None) else { return false };
        let mut others = self.tables.input_terminals().filter(|&id| id != TerminalId::END);
        let is_complete = !others.any(|id| tops.iter().any(|&top| self.stacks.can_take(top, id)));
        if is_complete && !self.stacks.has_forked {
            let ends = self.source.ends();
            (ends.boundary, ends.is_starved) = (Some(boundary), false);
        }
        is_complete
    }
}
