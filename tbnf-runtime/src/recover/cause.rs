//! Goes back from an error to its cause.
//!
//! Each frame of the parser's stack is a point from which the text can be parsed anew. From the lowest
//! one, a [`survey`] finds suspects. Each is judged by the best repair there.

use alloc::vec::Vec;

use tbnf_tables::TerminalId;

use super::judge::{Edit, Repair, Terms};
use super::lines;
use super::repair::{self, Means};
use super::survey::{self, Suspect};
use super::trial::{advance, lane_on};
use crate::drive::Driver;
use crate::read::{Amendment, Change, Place};
use crate::rules::Rules;
use crate::span::{RawToken, Span};
use crate::stacks::Effort;

/// How many bytes recovery goes back at most. docs/limits.md states it for users.
const REACH: u32 = 1 << 20;
/// How many frames are tried as the point to go back to.
const MOST_ANCHORS: usize = 3;
/// The lines of a token that are tried as the first after its closer.
const MOST_LINES: usize = 300;
/// Prose can parse for a few tokens, but not for so many.
pub(super) const TOKENS_OF_CODE: usize = 20;

/// A point from which to parse anew: a place, and the frames up to `depth`.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) depth: usize,
    pub(super) place: Place,
}

/// A suspect, and how to repair it.
pub(super) struct Cause {
    pub(super) suspect: Suspect,
    pub(super) anchor: Anchor,
    pub(super) repair: Repair,
    pub(super) amendments: Vec<Amendment>,
}

impl Cause {
    /// Whether it explains the error better than `other` does, which gets as far.
    fn wins_tie(&self, other: &Repair) -> bool {
        match self.suspect {
            Suspect::Gap { is_evident, .. } => is_evident && self.repair.cost <= other.cost + 2,
            Suspect::Stray { .. } => self.repair.cost <= other.cost,
            Suspect::Runaway { .. } => true,
        }
    }
}

/// The rules for reading text again, which the user's code has seen already.
fn rules<'r, 'a>(driver: &'r mut Driver<'a>) -> Rules<'r, 'a> {
    Rules { calls_user: false, ..driver.rules(Effort::Guess) }
}

/// The depths of the frames that begin with a token of the text at `floor` or later, lowest first.
fn depths(driver: &Driver<'_>, floor: u32) -> Vec<usize> {
    let (frames, text) = (driver.machine.stack(), driver.tokens.source.text);
    let above = (1..frames.len()).rev().take_while(|&depth| frames[depth].span.start >= floor);
    let begins_with_text = |&depth: &usize| {
        let frame = frames[depth];
        !driver.tables.is_layout(frame.terminal())
            && text[frame.span.range()].starts_with(|c| !lines::is_break(c))
    };
    let mut depths: Vec<_> = above.filter(begins_with_text).collect();
    depths.reverse();
    depths
}

fn anchor_before(driver: &mut Driver<'_>, depth: usize) -> Option<Anchor> {
    let (place, (below, frames)) = (driver.tokens.place(), driver.machine.stack().split_at(depth));
    let place = driver.tokens.source.before(place, frames, below[depth - 1].span.end)?;
    Some(Anchor { depth: depth - 1, place })
}

/// The nearest anchors from which the offset `at` can be read again, and none before `floor`.
pub(super) fn anchors(driver: &mut Driver<'_>, floor: u32, at: u32) -> Vec<Anchor> {
    let mut depths = depths(driver, floor);
    depths.retain(|&depth| driver.machine.stack()[depth].span.start < at);
    let nearest = depths.iter().rev().take(MOST_ANCHORS);
    nearest.filter_map(|&depth| anchor_before(driver, depth)).collect()
}

/// Whether the text parses from `anchor` on, up to the offset `at` or further.
pub(super) fn leads_to(driver: &mut Driver<'_>, anchor: Anchor, at: u32) -> bool {
    let rules = &mut rules(driver);
    let (lane, before) =
        (lane_on(rules, anchor.depth, anchor.place), rules.memory.trail.replace(Vec::new()));
    let arrives = matches!(advance(rules, lane, at), Ok(Some(_)));
    let trail = core::mem::replace(&mut rules.memory.trail, before).unwrap_or_default();
    arrives || trail.last().is_some_and(|last| last.span.end >= at)
}

/// The cause of the `error`, if one at `floor` or later explains it better than the `rival`, which is a
/// repair at the error itself. Also returns the work that it has taken.
pub(super) fn find(
    driver: &mut Driver<'_>,
    error: RawToken,
    floor: u32,
    rival: Option<&Repair>,
    terms: Terms,
) -> (Option<Cause>, u64) {
    let floor = floor.max(error.span.start.saturating_sub(REACH));
    let (mut best, mut work) = (None::<Cause>, 0);
    let Some((lowest, suspects)) = suspects(driver, error, floor, &mut work) else {
        return (None, work);
    };
    for suspect in suspects {
        let to_beat = best.as_ref().map(|best| &best.repair).or(rival);
        let needs_more =
            best.is_some() || matches!(suspect, Suspect::Gap { is_evident: false, .. });
        if work > terms.all_steps || needs_more && to_beat.is_some_and(|it| it.reach.is_complete())
        {
            continue;
        }
        let terms = Terms { all_steps: terms.all_steps - work, ..terms };
        let mut anchors = anchors(driver, floor, suspect.start()).into_iter().chain([lowest]);
        let tried = anchors
            .find_map(|anchor| try_suspect(driver, anchor, suspect, error, terms, &mut work));
        let wins = |cause: &Cause| {
            to_beat.is_none_or(|other| {
                cause.repair.reach.at > other.reach.at
                    || best.is_none() && cause.repair.reach.at == other.reach.at && cause.wins_tie(other)
                    // Text that is still open at the end gets there without being parsed.
                    || best.is_none() && is_never_closed(suspect, error)
            })
        };
        if let Some(cause) = tried.flatten().filter(wins) {
            best = Some(cause);
        }
    }
    (best, work)
}

fn is_never_closed(suspect: Suspect, error: RawToken) -> bool {
    matches!(suspect, Suspect::Runaway { token, opener, end }
        if error.terminal == TerminalId::END && end == error.span.start && opener.start < token.span.start)
}

/// The lowest anchor that leads to the `error`, and the suspects on the way.
fn suspects(
    driver: &mut Driver<'_>,
    error: RawToken,
    floor: u32,
    work: &mut u64,
) -> Option<(Anchor, Vec<Suspect>)> {
    let (text, end) = (driver.tokens.source.text, driver.machine.cursor.end);
    let depths = Some(floor)
        .filter(|_| !driver.tokens.source.is_external())
        .map(|floor| depths(driver, floor))?;
    for depth in depths.into_iter().take(MOST_ANCHORS) {
        let start = driver.machine.stack()[depth].span.start;
        text.get(start as usize..error.span.end as usize)?.find(lines::is_break)?;
        let Some(anchor) = anchor_before(driver, depth) else { continue };
        let rules = &mut rules(driver);
        let lane = lane_on(rules, anchor.depth, anchor.place);
        rules.memory.trail = Some(Vec::new());
        let arrived = advance(rules, lane, end);
        let trail = rules.memory.trail.take().unwrap_or_default();
        *work += rules.work();
        if matches!(arrived, Ok(Some(_))) {
            return Some((anchor, survey::suspects(rules.source, &trail, error)));
        }
    }
    None
}

/// The best repair of `suspect`, if there is one. It is `None` if `anchor` does not lead there.
pub(super) fn try_suspect(
    driver: &mut Driver<'_>,
    anchor: Anchor,
    suspect: Suspect,
    error: RawToken,
    terms: Terms,
    work: &mut u64,
) -> Option<Option<Cause>> {
    let (text, mut at) = (driver.tokens.source.text, suspect.start());
    let (mut amendments, mut resumptions) = (Vec::new(), Vec::new());
    let mut terms = Terms {
        error: error.span.end.max(error.span.start + 1),
        passes_characters: false,
        ..terms
    };
    let (most_edits, stays) = match suspect {
        Suspect::Gap { .. } => (2, true),
        Suspect::Stray { closer, .. } => {
            resumptions.extend([closer.end].into_iter().chain(lines::end(text, closer.end)));
            (0, false)
        }
        Suspect::Runaway { token, end, .. } => {
            let first_line = Span { start: at, end: lines::end(text, at)? };
            amendments.push(cut(RawToken { span: first_line, ..token }));
            at = first_line.end;
            let ends = lines::from(text, at).map(|line| line.end).take(MOST_LINES);
            resumptions.extend(ends.take_while(|&line_end| line_end <= end));
            terms.least_tokens = TOKENS_OF_CODE;
            if is_never_closed(suspect, error) || token.span == error.span {
                terms.error = at;
            }
            (0, true)
        }
    };
    let added = driver.tokens.source.amend(&amendments);
    let rules = &mut rules(driver);
    let lane = lane_on(rules, anchor.depth, anchor.place);
    let means = Means { most_edits, deletes: false, stays, resumptions: &resumptions };
    let terms = Terms { forgiven: at + 1, ..terms };
    let found = advance(rules, lane, at)
        .ok()
        .flatten()
        .map(|lane| repair::find(rules, &lane, means, terms));
    *work += rules.work();
    driver.tokens.source.retract(added);
    let Ok(Some(repair)) = found? else { return Some(None) };
    for &edit in &repair.edits {
        match edit {
            Edit::Insert(terminal) => {
                amendments.push(Amendment { at, change: Change::Insert(terminal) })
            }
            Edit::SkipTo(end) => {
                amendments.push(Amendment { at, change: Change::SkipTo(end) });
                at = end;
            }
            Edit::Delete | Edit::Keep(_) | Edit::GoOn => {}
        }
    }
    Some(Some(Cause { suspect, anchor, repair, amendments }))
}

/// Reads the text of `token` as that token, or skips it if that is a comment.
pub(super) fn cut(token: RawToken) -> Amendment {
    let change = match token.terminal == TerminalId::ILLEGAL || token.span.is_empty() {
        true => Change::SkipTo(token.span.end),
        false => Change::ReadAs(token),
    };
    Amendment { at: token.span.start, change }
}
