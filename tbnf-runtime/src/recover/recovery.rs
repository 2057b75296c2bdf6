//! What recovery remembers from one error to the next, and what it does alike for all kinds of error.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::budget::Budget;
use super::cause::{self, Cause};
use super::judge::{Edit, Repair, SETTLING_TOKENS, Terms};
use super::survey::Suspect;
use super::{lines, markers};
use crate::drive::Driver;
use crate::error::{ParseError, Scene};
use crate::read::{Amendment, Change};
use crate::span::{RawToken, Span};

/// After so many errors in a row on one line, each soon after the last, no more are reported.
pub(super) const LARGEST_CROWD: u32 = 32;

pub(super) struct Recovery<'a> {
    pub(super) driver: Driver<'a>,
    pub(super) errors: Vec<ParseError>,
    max_errors: usize,
    pub(super) budget: Budget,
    /// An error before the token with this index, or before this offset, follows from the last one.
    settled_at: u64,
    quiet_until: u32,
    /// The same for illegal characters, which no repair takes into account.
    excused_until: u32,
    /// The text before this offset has had its errors, and is not read again.
    pub(super) floor: u32,
    /// The index of the token at the last error, and its offset.
    pub(super) last_error: Option<(u64, u32)>,
    /// How many errors before this one were crowded on its line.
    pub(super) crowd: u32,
    /// How far the input was read at an error, and with how few blocks open.
    pub(super) furthest: Option<(u32, Reverse<u32>)>,
    /// The errors since that was last passed.
    pub(super) stalls: u32,
    has_conflicts: bool,
}

impl<'a> Recovery<'a> {
    pub(super) fn new(driver: Driver<'a>, max_errors: usize) -> Self {
        Recovery {
            driver,
            errors: Vec::new(),
            max_errors,
            budget: Budget::default(),
            settled_at: 0,
            quiet_until: 0,
            excused_until: 0,
            floor: 0,
            last_error: None,
            crowd: 0,
            furthest: None,
            stalls: 0,
            has_conflicts: false,
        }
    }

    pub(super) fn goes_on(&self) -> bool {
        self.errors.len() < self.max_errors
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        let Driver { tables, machine, tokens, .. } = &self.driver;
        Scene { tables, source: tokens.source.text, frames: machine.stack() }
    }

    /// The index of the next token.
    pub(super) fn position(&self) -> u64 {
        self.driver.tokens.count()
    }

    /// Notes an error at the offset `at`. Returns whether the last one was at the same token.
    pub(super) fn arrive(&mut self, at: u32) -> bool {
        let (position, text) = (self.position(), self.driver.tokens.source.text);
        let last = self.last_error.replace((position, at));
        let is_crowded = last.is_some_and(|(index, offset)| {
            position - index < SETTLING_TOKENS as u64
                && text
                    .get(offset as usize..at as usize)
                    .is_none_or(|it| !it.contains(lines::is_break))
        });
        self.crowd = if is_crowded { self.crowd + 1 } else { 0 };
        last.is_some_and(|(index, _)| index == position)
    }

    /// Whether an error at the offset `at` is part of a mistake that has been reported.
    pub(super) fn is_quiet(&self, at: u32) -> bool {
        at < self.quiet_until || self.is_excused(at)
    }

    /// The same for an illegal character.
    pub(super) fn is_excused(&self, at: u32) -> bool {
        at < self.excused_until || self.crowd >= LARGEST_CROWD
    }

    pub(super) fn is_settled(&self) -> bool {
        self.position() >= self.settled_at
    }

    /// The parser may reject the next `tokens` tokens without a message.
    pub(super) fn settle(&mut self, tokens: usize) {
        self.settled_at = self.settled_at.max(self.position() + tokens as u64);
    }

    /// Keeps quiet about the errors that `repair` is known to leave.
    pub(super) fn settle_after(&mut self, repair: &Repair) {
        let kept = repair.edits.iter().filter_map(|edit| match *edit {
            Edit::Keep(at) => Some(at),
            _ => None,
        });
        let next = Some(repair.reach.at).filter(|_| !repair.is_settled && repair.cost > 1);
        if let Some(last) = kept.chain(next).max() {
            self.quiet_until = self.quiet_until.max(last.saturating_add(1));
        }
        self.floor = self.floor.max(repair.resume);
    }

    pub(super) fn terms(&self, at: u32) -> Terms {
        self.budget.terms(at, self.crowd)
    }

    /// The lowest offset from which the text may be parsed anew.
    fn lowest_offset(&mut self) -> u32 {
        // Without recovery a cause is only shown, so no action runs again.
        if self.goes_on() { self.floor.max(self.driver.acted_until()) } else { self.floor }
    }

    /// Looks for an earlier cause of the `error` that is better than the `rival`. If there is one, the
    /// last message shows it if that `is_own`, and the parse goes back there.
    pub(super) fn blame(&mut self, error: RawToken, rival: Option<&Repair>, is_own: bool) -> bool {
        let (floor, terms) = (self.lowest_offset(), self.terms(error.span.start));
        let (found, work) = cause::find(&mut self.driver, error, floor, rival, terms);
        self.budget.spent += work;
        self.floor = self.floor.max(error.span.start + 1);
        let Some(cause) = found else { return false };
        if is_own {
            self.show(&cause);
        }
        self.go_back(&cause);
        true
    }

    pub(super) fn go_back(&mut self, cause: &Cause) {
        if self.goes_on() {
            self.driver.go_back(cause.anchor.depth, cause.anchor.place, &cause.amendments);
            self.settle_after(&cause.repair);
            self.excused_until = self.quiet_until.max(self.excused_until).max(self.floor);
        }
    }

    fn show(&mut self, Cause { suspect, repair, .. }: &Cause) {
        let inserted: Vec<_> = repair.inserted().collect();
        let scene = self.scene();
        let (place, text, opener) = match *suspect {
            Suspect::Gap { at, opener, .. } => {
                (Span::empty(at), scene.repair(&inserted, &[]), opener)
            }
            Suspect::Stray { closer, .. } => {
                let stray = RawToken::illegal(Span { end: repair.resume, ..closer });
                (stray.span, scene.repair(&inserted, &[stray]), None)
            }
            Suspect::Runaway { token, opener, .. } => {
                (opener, scene.runaway(token, opener), Some(opener))
            }
        };
        let opener = opener.map(|span| scene.opener(span));
        if let Some(error) = self.errors.last_mut() {
            error.set_cause(place, text, opener);
        }
    }

    /// If the offset `at` is in the marker of a merge conflict, turns the last message into one about
    /// that. Then it reports the later conflicts too, and keeps the first side of each.
    pub(super) fn merge_conflicts(&mut self, at: u32, is_own: bool) -> bool {
        let text = self.driver.tokens.source.text;
        let is_possible = is_own && !self.has_conflicts && !self.driver.tokens.source.is_external();
        let Some(start) = markers::around(text, at).filter(|_| is_possible) else { return false };
        let conflicts = markers::conflicts(text, start);
        let own = self.errors.pop();
        for (index, conflict) in
            conflicts.iter().enumerate().take(self.max_errors - self.errors.len())
        {
            let rejected = own.as_ref().filter(|_| index == 0);
            self.errors.push(ParseError::merge_conflict(
                conflict.marker,
                &text[conflict.marker.range()],
                rejected,
            ));
        }
        self.has_conflicts = true;
        if !self.goes_on() {
            return true;
        }
        // The first signs may have been taken as operators, and their column may have closed blocks.
        let (floor, place) = (self.lowest_offset(), self.driver.tokens.place());
        let mut anchors = cause::anchors(&mut self.driver, floor, start).into_iter();
        let here = cause::Anchor { depth: self.driver.top(), place };
        let anchor = anchors
            .find(|&anchor| cause::leads_to(&mut self.driver, anchor, start))
            .unwrap_or(here);
        let skip = |span: &Span| Amendment {
            at: span.start.max(anchor.place.progress()),
            change: Change::SkipTo(span.end),
        };
        let dropped = conflicts.iter().flat_map(|conflict| &conflict.dropped);
        let skips: Vec<_> =
            dropped.filter(|span| span.end >= anchor.place.progress()).map(skip).collect();
        self.driver.go_back(anchor.depth, anchor.place, &skips);
        // An error that is left in the first side, or just after it, is part of the conflict.
        let end = conflicts[0].dropped.last().map_or(at, |span| span.end);
        self.floor = self.floor.max(at + 1);
        self.excused_until = self.excused_until.max(end);
        true
    }
}
