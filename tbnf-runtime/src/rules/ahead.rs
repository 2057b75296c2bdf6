//! The loop that reads ahead of the real parse, for lookahead and for recovery.
//!
//! Readings that are at the same place in the input share a *lane*. Where they disagree on a token,
//! the lane splits. The lane that is furthest behind moves first, so that lanes can meet again.

use alloc::vec::Vec;

use tbnf_tables::TerminalId;

use super::context::{Expectation, Rules, Words};
use super::expectation::shifting_state;
use super::token::Route;
use crate::lex::Flaw;
use crate::read::{Boundary, Interrupted, Next, Place, Upcoming};
use crate::span::{RawToken, Span};
use crate::stacks::{StackNode, Stacks};
use crate::word::{Origin, Word};

/// What each token adds to the work limit of lookahead. docs/limits.md states it for users.
pub(crate) const STEPS_PER_TOKEN: i64 = 250;

pub(crate) struct Lane {
    pub(crate) place: Place,
    pub(crate) tops: Vec<StackNode>,
    /// The tokens that it has taken.
    pub(crate) count: usize,
}

/// How far to read, unless the input ends first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Until {
    /// Until one reading is left, but over one token at least.
    OneReading,
    /// Until a lane has this count.
    Count(usize),
    /// Until all lanes have come to the `offset`. A lexical error is like a token that they reject,
    /// unless it begins before `forgiven` or is an illegal character under `passes_characters`.
    Offset { offset: u32, forgiven: u32, passes_characters: bool },
}

pub(crate) enum Ending {
    /// This stack has got there. If the budget has run out, it is any stack.
    Reached(StackNode),
    /// This lane has come to the offset, or only the user's code can tell what comes next. Under
    /// [`Until::OneReading`]: the boundary of the prefix is found, and the search must begin again.
    Paused(Lane),
    Died(Death),
}

/// The readings that got furthest, and the token that they reject.
pub(crate) struct Death {
    pub(crate) lane: Lane,
    pub(crate) upcoming: Upcoming,
}

impl Death {
    fn start(&self) -> u32 {
        self.upcoming.token.span.start
    }
}

struct Walk<'w, 'r, 'a> {
    rules: &'w mut Rules<'r, 'a>,
    /// The lanes other than the one that is moving.
    waiting: Vec<Lane>,
    /// The stacks that can take the end of the input. They do so together, which shows an ambiguity.
    finished: Vec<StackNode>,
    death: Option<Death>,
    /// The lanes that have come to the furthest lexical error, and its offset. When recovering they
    /// could read past it, but may do so only if no other lane gets further without an error.
    stalled: (Vec<Lane>, u32),
    /// Lanes may read past the lexical errors before this offset.
    forgiven: u32,
    /// The furthest place at which a prefix can end. A reading that is left must be able to end too.
    boundary: Option<Boundary>,
}

/// Reads on from `lane`, which must have a stack. Also returns how many tokens have added to the
/// budget.
pub(crate) fn read_ahead(
    rules: &mut Rules<'_, '_>,
    mut lane: Lane,
    until: Until,
) -> Result<(Ending, i64), Interrupted> {
    let (waiting, finished, stalled) = Default::default();
    let mut walk =
        Walk { rules, waiting, finished, death: None, stalled, forgiven: 0, boundary: None };
    let is_seeking = until == Until::OneReading && walk.rules.source.ends().is_seeking();
    let (first_count, mut read_until, mut earning) = (lane.count, lane.place.end, 0);
    loop {
        if until == Until::OneReading && walk.rules.stacks.needs_collecting() {
            walk.collect(&mut lane);
        }
        let is_alone = walk.waiting.is_empty() && walk.finished.is_empty();
        let has_arrived = match until {
            Until::Count(count) => lane.count >= count || !walk.finished.is_empty(),
            Until::Offset { offset, .. } => {
                walk.rules.source.offset(lane.place) >= offset || !walk.finished.is_empty()
            }
            Until::OneReading => {
                walk.is_decided(&lane, first_count)
                    && (walk.boundary.is_none() || walk.can_end(&lane, None)?)
            }
        };
        let next = if has_arrived || walk.rules.stacks.budget() < 0 {
            None
        } else {
            match walk.rules.next(lane.place) {
                Err(Interrupted)
                    if is_seeking
                        && is_alone
                        && walk.rules.end_if_complete(&lane.tops, lane.place) =>
                {
                    return Ok((Ending::Paused(lane), earning));
                }
                next => next?,
            }
        };
        if is_seeking
            && let Some(Next::Token(Upcoming { token, .. })) = next
            && walk.can_end(&lane, Some(token))?
            && walk.is_decided(&lane, first_count)
        {
            return Ok((Ending::Reached(lane.tops[0]), earning));
        }
        match next {
            Some(Next::Pass(place)) => lane.place = place,
            Some(Next::Choice(choice)) => {
                let (place, count) = (lane.place, lane.count);
                if let [top] = lane.tops[..] {
                    lane.place = walk.rules.choose(top, place, choice);
                } else {
                    for top in lane.tops.drain(..) {
                        let place = walk.rules.choose(top, place, choice);
                        walk.park(place, &[top], count);
                    }
                }
            }
            Some(Next::Token(upcoming))
                if upcoming.flaw.is_some()
                    && until == Until::OneReading
                    && walk.rules.source.reads_past_flaws
                    && upcoming.token.span.start >= walk.forgiven =>
            {
                let tops = core::mem::take(&mut lane.tops);
                walk.stall(Lane { tops, ..lane }, upcoming.token.span.start);
            }
            Some(Next::Token(upcoming))
                if let Until::Offset { forgiven, passes_characters, .. } = until =>
            {
                let is_fatal = upcoming.flaw.is_some_and(|flaw| {
                    upcoming.token.span.start >= forgiven
                        && !(passes_characters && flaw == Flaw::IllegalCharacter)
                });
                walk.try_token(&mut lane, &upcoming, is_fatal)?;
            }
            None if matches!(until, Until::Offset { .. }) && walk.finished.is_empty() => {
                return Ok((Ending::Paused(lane), earning));
            }
            // A lexical error that ends the parse is no fault of what is being tried.
            Some(Next::Token(upcoming))
                if until == Until::OneReading
                    || upcoming.flaw.is_none()
                    || walk.rules.source.reads_past_flaws =>
            {
                if until == Until::OneReading && (is_alone || upcoming.token.span.end > read_until)
                {
                    (read_until, earning) = (read_until.max(upcoming.token.span.end), earning + 1);
                    walk.rules.stacks.add_to_budget(STEPS_PER_TOKEN);
                }
                walk.move_over(&mut lane, &upcoming)?;
            }
            _ => {
                let top =
                    walk.finished.first().copied().filter(|_| has_arrived).unwrap_or(lane.tops[0]);
                walk.rules.recycle(lane.tops);
                return Ok((Ending::Reached(top), earning));
            }
        }
        if lane.tops.is_empty() || !walk.waiting.is_empty() {
            match walk.hindmost(lane) {
                Some(next) => lane = next,
                None => return Ok((walk.end(until), earning)),
            }
        }
    }
}

impl Walk<'_, '_, '_> {
    /// Whether `lane` is the only reading, and has taken a token since it had the count `first`.
    #[inline(always)]
    fn is_decided(&mut self, lane: &Lane, first: usize) -> bool {
        matches!(lane.tops[..], [top] if self.waiting.is_empty()
            && self.finished.is_empty()
            && lane.count > first
            && self.is_past_errors(lane)
            && self.rules.stacks.is_one_stack(top))
    }

    /// Whether a prefix can end where `lane` is, and no further one is known.
    #[cold]
    fn can_end(&mut self, lane: &Lane, next: Option<RawToken>) -> Result<bool, Interrupted> {
        let is_further =
            |new: &Boundary| self.boundary.is_none_or(|old| old.place.end <= new.place.end);
        let found = self.rules.boundary(&lane.tops, lane.place, next)?.filter(is_further);
        self.boundary = found.or(self.boundary);
        Ok(found.is_some())
    }

    /// Adds `tops` to the lane that waits at `place`.
    fn park(&mut self, place: Place, tops: &[StackNode], count: usize) {
        self.rules.stacks.add_to_budget(-(self.waiting.len() as i64));
        if let Some(lane) = self.waiting.iter_mut().find(|lane| lane.place == place) {
            lane.tops.extend_from_slice(tops);
        } else if !tops.is_empty() && self.waiting.len() < self.rules.stacks.most_lanes() {
            let mut list = self.rules.list();
            list.extend_from_slice(tops);
            self.waiting.push(Lane { place, tops: list, count });
        }
    }

    /// Frees all but the stacks of `lane` and the other lanes.
    #[cold]
    fn collect(&mut self, lane: &mut Lane) {
        let dead = self.death.iter_mut().map(|death| &mut death.lane);
        let lanes = self.waiting.iter_mut().chain(&mut self.stalled.0).chain(dead).chain([lane]);
        let tops = lanes.flat_map(|lane| &mut lane.tops).chain(&mut self.finished);
        self.rules.stacks.keep_only(&mut tops.collect::<Vec<_>>());
    }

    /// Parks `lane`, and takes out the one that is furthest behind.
    fn hindmost(&mut self, lane: Lane) -> Option<Lane> {
        self.park(lane.place, &lane.tops, lane.count);
        if lane.tops.capacity() > 0 {
            self.rules.recycle(lane.tops);
        }
        if self.waiting.is_empty() && self.finished.is_empty() {
            self.forgive();
        }
        let (index, _) =
            self.waiting.iter().enumerate().min_by_key(|(_, lane)| lane.place.progress())?;
        Some(self.waiting.remove(index))
    }

    /// Until then, it may yet fail before another lane has, whose error is the one to report.
    fn is_past_errors(&self, lane: &Lane) -> bool {
        let stall = self.stalled.0.first().map(|_| self.stalled.1);
        self.death.as_ref().map(Death::start).max(stall).is_none_or(|at| at < lane.place.end)
    }

    #[cold]
    fn stall(&mut self, lane: Lane, at: u32) {
        if at > self.stalled.1 {
            self.stalled = (Vec::new(), at);
        }
        if at == self.stalled.1 {
            self.stalled.0.push(lane);
        }
    }

    /// The real parse will come to the error at the offset `at` by one of the readings of `lanes`, but
    /// should say what all of them expect.
    #[cold]
    fn note_expectation(&mut self, lanes: &[Lane], at: u32) {
        let (rules, found) = (&mut *self.rules, RawToken::illegal(Span::empty(at)));
        let tops: Vec<_> = lanes.iter().flat_map(|lane| lane.tops.iter().copied()).collect();
        let (tables, text) = (rules.tables, rules.source.text);
        let expectation = Expectation::of(tables, text, lanes[0].place, found, &mut |upcoming| {
            shifting_state(rules, &tops, upcoming)
        });
        rules.memory.at_flaws.push_back((at, expectation));
    }

    /// Lets the stalled lanes go on, unless another has got further.
    fn forgive(&mut self) {
        let (lanes, at) = core::mem::take(&mut self.stalled);
        if !lanes.is_empty() && self.death.as_ref().is_none_or(|death| death.start() <= at) {
            (self.forgiven, self.death) = (at + 1, None);
            self.note_expectation(&lanes, at);
            lanes.iter().for_each(|lane| self.park(lane.place, &lane.tops, lane.count));
        }
    }

    /// [`Walk::move_over`] for [`Until::Offset`].
    #[inline(never)]
    fn try_token(
        &mut self,
        lane: &mut Lane,
        upcoming: &Upcoming,
        is_fatal: bool,
    ) -> Result<(), Interrupted> {
        let token = upcoming.token;
        if let Some(trail) = &mut self.rules.memory.trail
            && !token.span.is_empty()
            && trail.last().is_none_or(|last| last.span.end <= token.span.start)
        {
            trail.push(token);
        }
        if !is_fatal {
            return self.move_over(lane, upcoming);
        }
        let tops = core::mem::take(&mut lane.tops);
        self.die(Death { lane: Lane { tops, ..*lane }, upcoming: *upcoming });
        Ok(())
    }

    /// Moves `lane` over a token. Its stacks that go another way are parked.
    #[inline(always)]
    fn move_over(&mut self, lane: &mut Lane, upcoming: &Upcoming) -> Result<(), Interrupted> {
        let words = self.rules.words(upcoming);
        let mut inserting = Vec::new();
        if lane.tops.iter().any(|&top| self.rules.may_detour(top, upcoming)) {
            inserting = self.take_detours(lane, upcoming, words)?;
        }
        let count = lane.tops.len();
        if self.take(&mut lane.tops, &inserting, upcoming, words, lane.count) {
            lane.tops.drain(..count);
        } else if count > 0 {
            let tops = core::mem::take(&mut lane.tops);
            self.die(Death { lane: Lane { tops, ..*lane }, upcoming: *upcoming });
        }
        (lane.place, lane.count) = (upcoming.after, lane.count + 1);
        Ok(())
    }

    /// Takes the stacks that drop the token or insert before it out of `lane`. Returns those that
    /// stay in step with it after their insertions.
    fn take_detours(
        &mut self,
        lane: &mut Lane,
        upcoming: &Upcoming,
        words: Words,
    ) -> Result<Vec<StackNode>, Interrupted> {
        let (mut inserting, mut kept) = (Vec::new(), 0);
        for index in 0..lane.tops.len() {
            let top = lane.tops[index];
            let may_detour = self.rules.may_detour(top, upcoming);
            match if may_detour {
                self.rules.route(top, upcoming, words)?
            } else {
                Route::Takes(None)
            } {
                Route::Takes(_) | Route::Rejects => (lane.tops[kept], kept) = (top, kept + 1),
                Route::Drops(place) => self.park(place, &[top], lane.count),
                Route::Inserts => {
                    let Rules { source, memory, .. } = self.rules;
                    let moved = memory.inserted.iter().fold(*upcoming, |moved, &terminal| {
                        source.after_insertion(moved, terminal)
                    });
                    if (moved.before, moved.after) == (upcoming.before, upcoming.after) {
                        inserting.extend_from_slice(&memory.reached);
                    } else {
                        let (mut tops, count) = (memory.reached.clone(), memory.reached.len());
                        self.take(&mut tops, &[], &moved, words, lane.count);
                        self.park(moved.after, &tops[count..], lane.count + 1);
                    }
                }
            }
        }
        lane.tops.truncate(kept);
        Ok(inserting)
    }

    /// Adds the stacks that the token leads to from `tops` and from `more` to `tops`, unless they are
    /// at another place or at the end. Returns whether any stack took it.
    #[inline(always)]
    fn take(
        &mut self,
        tops: &mut Vec<StackNode>,
        more: &[StackNode],
        upcoming: &Upcoming,
        words: Words,
        count: usize,
    ) -> bool {
        let (stacks, len) = (&mut self.rules.stacks, tops.len());
        if upcoming.token.terminal == TerminalId::END {
            let (all, before) = (tops.iter().chain(more).copied(), self.finished.len());
            self.finished.extend(all.filter(|&top| stacks.can_take(top, TerminalId::END)));
            return self.finished.len() > before;
        }
        let feed = |stacks: &mut Stacks<'_>, tops: &[StackNode], word| {
            stacks.feed(tops, word);
            if !more.is_empty() {
                stacks.feed(more, word);
            }
        };
        feed(stacks, tops, words.first);
        let Some(name) = words.as_name else {
            stacks.shift(tops);
            return tops.len() > len;
        };
        let (place, mut named) =
            (self.rules.source.taken_as(upcoming, name.token.terminal), Vec::new());
        if place != upcoming.after {
            stacks.shift(tops);
        }
        feed(stacks, &tops[..len], name);
        stacks.shift(if place == upcoming.after { tops } else { &mut named });
        self.park(place, &named, count + 1);
        tops.len() > len || !named.is_empty()
    }

    fn die(&mut self, death: Death) {
        match &mut self.death {
            Some(known) if known.start() > death.start() => self.rules.recycle(death.lane.tops),
            Some(known) if known.start() == death.start() => {
                known.lane.tops.extend(death.lane.tops)
            }
            known => *known = Some(death),
        }
    }

    /// No lane is left.
    fn end(self, until: Until) -> Ending {
        let Some(&first) = self.finished.first() else {
            let death = self.death.expect("a lane ends only at the end or by a rejection");
            let Some(boundary) = self.boundary else { return Ending::Died(death) };
            self.rules.source.ends().boundary = Some(boundary);
            return Ending::Paused(death.lane);
        };
        if until != Until::OneReading {
            return Ending::Reached(first);
        }
        let source = &mut self.rules.source;
        let at = source.ends().boundary.map_or(source.text.len() as u32, |boundary| boundary.at);
        let end = Word::empty(TerminalId::END, at, Origin::Lexer);
        Ending::Reached(self.rules.after(&self.finished, end).first().copied().unwrap_or(first))
    }
}
