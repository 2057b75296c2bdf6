//! Judges repairs by how far the parse gets after them.

use alloc::vec::Vec;

use hashbrown::HashMap;
use tbnf_tables::{Guide, TerminalId};

use super::lines;
use super::trial::CONFIRMING_TOKENS;
use crate::read::{Interrupted, Place};
use crate::rules::{Ending, Lane, Rules, Until, read_ahead};
use crate::stacks::Fingerprint;

/// A repair after which this many bytes parse is as good as any. Far is better, since a bracket too
/// many or too few shows only where the outermost one closes.
const HORIZON: u32 = 256 * 1024;
/// The user's lexer and token actions should not run far ahead of the parse.
const NEAR_HORIZON: u32 = 1024;

/// Trials are compared after so many bytes, and then after four times as many, and so on. Most have
/// come to the same stack by then, and only the first of those goes on.
const FIRST_LEG: u32 = 48;

/// After so many tokens the parse has settled, whatever they are.
pub(super) const SETTLING_TOKENS: usize = 6;

/// One step of a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(TerminalId),
    Delete,
    /// Pass the text up to this offset unread.
    SkipTo(u32),
    /// Keep the tokens before the one at this offset, which needs another edit.
    Keep(u32),
    /// The same for so many tokens that the next edit is for another mistake.
    GoOn,
}

impl Edit {
    pub(super) fn keeps(&self) -> bool {
        matches!(self, Edit::Keep(_) | Edit::GoOn)
    }
}

/// Where the parse meets its next error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Reach {
    pub(super) at: u32,
    /// The tokens that parse up to there.
    pub(super) count: usize,
}

impl Reach {
    pub(super) const COMPLETE: Reach = Reach { at: u32::MAX, count: usize::MAX / 2 };

    pub(super) fn is_complete(self) -> bool {
        self.at == u32::MAX
    }
}

#[derive(Clone, Debug)]
pub(super) struct Repair {
    pub(super) edits: Vec<Edit>,
    /// How many tokens it inserts and drops.
    pub(super) cost: usize,
    /// Where the text goes on after it.
    pub(super) resume: u32,
    pub(super) reach: Reach,
    /// The next error is far enough away to be another mistake.
    pub(super) is_settled: bool,
}

impl Repair {
    /// The edits at its own place.
    pub(super) fn here(&self) -> &[Edit] {
        self.edits.split(Edit::keeps).next().unwrap_or_default()
    }

    /// The terminals that they insert.
    pub(super) fn inserted(&self) -> impl Iterator<Item = TerminalId> {
        self.here().iter().filter_map(|edit| match *edit {
            Edit::Insert(terminal) => Some(terminal),
            _ => None,
        })
    }
}

/// What a repair must achieve, and what it may take to find one.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// The parse must get past this offset.
    pub(super) error: u32,
    /// It must take so many tokens.
    pub(super) least_tokens: usize,
    /// Lexical errors before this offset are known.
    pub(super) forgiven: u32,
    /// So are all illegal characters, which are mistakes of their own.
    pub(super) passes_characters: bool,
    /// The table look-ups for making repairs up, and for all the work with that of their trials.
    pub(super) search_steps: u64,
    pub(super) all_steps: u64,
}

pub(super) struct Judge {
    pub(super) terms: Terms,
    pub(super) best: Option<Repair>,
    origin: u32,
    horizon: u32,
    /// The work before it began, and that of the trials past their first leg.
    first_work: u64,
    far_work: u64,
    /// For a stack at the end of a leg, how far it gets from there.
    known: HashMap<(Fingerprint, Place), Reach>,
}

impl Judge {
    /// A judge of repairs at `place`.
    pub(super) fn new(rules: &Rules<'_, '_>, place: Place, terms: Terms) -> Self {
        let calls_user = rules.source.is_external() || rules.tables.lexicon.has_token_actions;
        let (origin, known) = (rules.source.offset(place), HashMap::new());
        let far = rules.source.memory.repair_horizon.unwrap_or(HORIZON);
        let horizon =
            origin.max(terms.error).saturating_add(if calls_user { NEAR_HORIZON } else { far });
        Judge { terms, best: None, origin, horizon, first_work: rules.work(), far_work: 0, known }
    }

    pub(super) fn has_budget(&self, rules: &Rules<'_, '_>) -> bool {
        let work = rules.work() - self.first_work;
        work < self.terms.all_steps && work - self.far_work < self.terms.search_steps
    }

    /// Whether no repair of this cost can beat the best.
    pub(super) fn is_decided(&self, cost: usize) -> bool {
        self.best.as_ref().is_some_and(|best| best.reach.is_complete() && best.cost <= cost)
    }

    /// How far `lane` gets. If that is not past the first leg, also the lane there.
    pub(super) fn try_out(
        &mut self,
        rules: &mut Rules<'_, '_>,
        mut lane: Lane,
    ) -> Result<(Reach, Option<Lane>), Interrupted> {
        let Terms { forgiven, passes_characters, .. } = self.terms;
        let (mut leg, mut passed, mut far) = (FIRST_LEG, Vec::new(), None);
        let (reach, dead) = loop {
            while self.origin.saturating_add(leg) <= rules.source.offset(lane.place) {
                leg = leg.saturating_mul(4);
            }
            let offset = self.origin.saturating_add(leg).min(self.horizon);
            let until = Until::Offset { offset, forgiven, passes_characters };
            lane = match read_ahead(rules, lane, until)?.0 {
                Ending::Reached(_) => break (Reach::COMPLETE, None),
                Ending::Died(death) => {
                    let at = death.upcoming.token.span.start;
                    break (Reach { at, count: death.lane.count }, Some(death.lane));
                }
                Ending::Paused(lane) => lane,
            };
            let (at, count) = (rules.source.offset(lane.place), lane.count);
            let is_spent = rules.work() - self.first_work > self.terms.all_steps;
            if at < offset || is_spent && at <= self.terms.error {
                break (Reach { at, count }, None);
            } else if at >= self.horizon || is_spent && count >= SETTLING_TOKENS {
                break (Reach::COMPLETE, None);
            } else if count >= CONFIRMING_TOKENS {
                far.get_or_insert((rules.stacks.mark(), rules.work()));
            }
            if let [top] = lane.tops[..] {
                let key = (rules.stacks.fingerprint(top), lane.place);
                match self.known.get(&key) {
                    Some(rest) if rest.is_complete() => break (Reach::COMPLETE, None),
                    Some(rest) => break (Reach { count: count + rest.count, ..*rest }, None),
                    None => passed.push((key, count)),
                }
            }
        };
        let rest = |(key, count)| (key, Reach { count: reach.count - count, ..reach });
        self.known.extend(passed.into_iter().map(rest));
        let Some((mark, work)) = far else { return Ok((reach, dead)) };
        rules.stacks.release(mark);
        self.far_work += rules.work() - work;
        Ok((reach, None))
    }

    /// Keeps a repair if it is the best so far.
    pub(super) fn offer(
        &mut self,
        rules: &Rules<'_, '_>,
        (cost, resume, reach): (usize, u32, Reach),
        edits: impl FnOnce() -> Vec<Edit>,
    ) {
        if reach.count < self.terms.least_tokens || reach.at < self.terms.error {
            return;
        }
        let is_settled = reach.count >= SETTLING_TOKENS || ends_something(rules, resume, reach.at);
        let wins = self.best.as_ref().is_none_or(|best| {
            if best.is_settled && drops_code(rules, resume, best.resume, best.reach) {
                false
            } else if is_settled && drops_code(rules, best.resume, resume, reach) {
                true
            } else if reach.at == best.reach.at {
                cost < best.cost
            } else if resume >= best.reach.at {
                // It would hide the next error, which must then be part of the same mistake.
                !best.is_settled && is_settled
            } else {
                reach.count > best.reach.count + 2 * cost.saturating_sub(best.cost).min(3)
            }
        });
        if wins {
            self.best = Some(Repair { edits: edits(), cost, resume, reach, is_settled });
        }
    }
}

/// Whether a repair that resumes at `late` drops more than a line of what another parses, from `early`
/// to its `reach`. It may well get further, but only by hiding another mistake.
fn drops_code(rules: &Rules<'_, '_>, late: u32, early: u32, reach: Reach) -> bool {
    let dropped = rules.source.text.get(early as usize..late.min(reach.at) as usize);
    dropped.is_some_and(|text| text.trim_ascii().contains(lines::is_break))
}

/// Whether a line, an item or a bracket seems to end in a short stretch of text.
fn ends_something(rules: &Rules<'_, '_>, start: u32, end: u32) -> bool {
    let (tables, text) = (rules.tables, rules.source.text.get(start as usize..end as usize));
    let text = text.unwrap_or_default().trim_start();
    let text = &text[..text.floor_char_boundary(200)];
    text.contains(lines::is_break)
        || tables.input_terminals().filter(|&id| tables.guide.is(id, Guide::ENDER)).any(|id| {
            let spelling = tables.str(tables.terminals[id.index()].spelling);
            spelling.starts_with(|c: char| c.is_ascii_punctuation()) && text.contains(spelling)
        })
}
