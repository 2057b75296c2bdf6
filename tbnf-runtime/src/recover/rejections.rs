//! Recovers from a token that the parser rejects.

use alloc::vec::Vec;
use core::cmp::Reverse;

use tbnf_tables::{Guide, TerminalId};

use super::judge::{Edit, Reach, Repair, Terms};
use super::recovery::{LARGEST_CROWD, Recovery};
use super::repair::{self, Means};
use super::trial::{CONFIRMING_TOKENS, lane_on};
use super::{clues, finish, lines, skip};
use crate::drive::{self, Driver, Halt, Rejection};
use crate::read::{Amendment, Change, Upcoming};
use crate::span::{RawToken, Span};
use crate::stacks::Effort;

/// A repair with more edits than this is unlikely to be what the user meant.
const MOST_EDITS: usize = 5;
/// How many lines may be skipped for one error.
const MOST_LINES: usize = 40;
/// How many errors in a row may leave the parse where it was in the text.
const MOST_STALLS: u32 = 4;

/// Reports the error, and changes the stack or the input so that parsing can continue. Returns false if
/// nothing helps.
///
/// Recovery cannot loop, whatever a repair does. It goes back only to text after the floor, and then
/// raises the floor past the error. Otherwise the parse never goes back in the text, and at one offset
/// the fewest open blocks so far can only fall. If neither has moved after [`MOST_STALLS`] errors, tokens
/// are deleted up to and including one of the text, or at the end of the input the parse is closed or
/// given up. So the errors are linear in the input.
pub(super) fn handle(recovery: &mut Recovery<'_>, rejection: Rejection) -> Result<bool, Halt> {
    let Rejection { token, expectation, action_failed } = rejection;
    let is_repeated = recovery.arrive(token.span.start);
    let is_new = action_failed || recovery.is_settled() && !recovery.is_quiet(token.span.start);
    if is_new {
        let clues = clues::gather(&mut recovery.driver, token, &expectation);
        recovery.errors.push(recovery.scene().unexpected(token, &expectation, clues));
    }
    if action_failed {
        return Err(Halt::Interrupted);
    }
    let next = recovery.driver.peek()?;
    if recovery.merge_conflicts(next.written.span.start, is_new) {
        return Ok(true);
    }
    // At the end of the input everything can be finished, so a cause needs evidence. The same holds
    // if no repair is to be tried.
    let any = Repair {
        edits: Vec::new(),
        cost: usize::MAX / 2,
        resume: 0,
        reach: Reach::COMPLETE,
        is_settled: true,
    };
    if !recovery.goes_on() {
        recovery.blame(token, Some(&any), is_new);
        return Ok(false);
    } else if has_stalled(recovery) {
        return Ok(delete_text(recovery)? && fall_back(recovery, false)?);
    } else if next.token.terminal == TerminalId::END {
        return Ok(recovery.blame(token, Some(&any), is_new) || fall_back(recovery, is_new)?);
    } else if recovery.crowd >= LARGEST_CROWD {
        skip_crowd(recovery, &next)?;
        let goes_on = fall_back(recovery, false)?;
        // Tokens that were skipped are no sign that the crowd is over.
        recovery.last_error = Some((recovery.position(), token.span.start));
        return Ok(goes_on);
    }
    // A repair that worked in simulation can fail once actions run. Do not try it again at the same token.
    if is_repeated {
        return fall_back(recovery, false);
    }
    let found = find_repair(recovery, &next)?;
    if recovery.blame(token, found.as_ref().map(|found| &found.0), is_new) {
        return Ok(true);
    }
    let Some((repair, later)) = found else { return fall_back(recovery, false) };
    recovery.driver.tokens.source.amend(&later);
    apply(recovery, &repair, token, is_new)?;
    Ok(true)
}

fn has_stalled(recovery: &mut Recovery<'_>) -> bool {
    let (place, source) = (recovery.driver.tokens.place(), &recovery.driver.tokens.source);
    let progress = Some((place.progress(), Reverse(source.depth(place))));
    recovery.stalls = if progress > recovery.furthest { 0 } else { recovery.stalls + 1 };
    recovery.furthest = recovery.furthest.max(progress);
    recovery.stalls >= MOST_STALLS
}

/// The best repair before the token that is `next`, and the later lines that it drops too.
fn find_repair(
    recovery: &mut Recovery<'_>,
    next: &Upcoming,
) -> Result<Option<(Repair, Vec<Amendment>)>, Halt> {
    let Span { start, end } = next.token.span;
    let terms = Terms { forgiven: end.max(start + 1), ..recovery.terms(start) };
    let (driver, spent) = (&mut recovery.driver, &mut recovery.budget.spent);
    let (text, place) = (driver.tokens.source.text, driver.tokens.place());
    // An `<error>` rule says where to resume.
    let skips = !driver.tokens.source.is_external() && skip::error_rule(driver).is_none();
    let lines = skips.then(|| lines::from(text, start.max(place.progress())).take(MOST_LINES));
    let resumptions: Vec<_> = lines.into_iter().flatten().map(|line| line.end).collect();
    let means =
        Means { most_edits: MOST_EDITS, deletes: true, stays: true, resumptions: &resumptions };
    let mut search = |driver: &mut Driver<'_>| {
        let depth = driver.top();
        let rules = &mut driver.rules(Effort::Guess);
        let lane = lane_on(rules, depth, place);
        let found = repair::find(rules, &lane, means, terms);
        *spent += rules.work();
        found
    };
    let plain = search(driver)?;
    let mut found = plain.map(|repair| (repair, Vec::new()));
    if skips && !found.as_ref().is_some_and(|found| found.0.reach.is_complete()) {
        // If the line has lost an opener, its closer goes too.
        let (closing, read) = lines::closing(driver.tables, text, driver.machine.cursor.end);
        let skip = |line: &Span| Amendment { at: line.start, change: Change::SkipTo(line.end) };
        let later: Vec<_> = closing.iter().filter(|line| line.start > start).map(skip).collect();
        if let Some(first) = later.first() {
            let added = driver.tokens.source.amend(&later);
            let other = search(driver);
            driver.tokens.source.retract(added);
            let to_beat = found.as_ref().map_or(0, |found| found.0.reach.at).max(first.at);
            if let Some(other) = other?.filter(|other| other.reach.at > to_beat) {
                found = Some((other, later));
            }
        }
        recovery.budget.spent += u64::from(read) / 16;
    }
    Ok(found)
}

/// Makes the edits at the point of the error. Those further on are found again when the parser gets
/// there, since an action on the way may reclassify a token.
fn apply(
    recovery: &mut Recovery<'_>,
    repair: &Repair,
    error: RawToken,
    is_own: bool,
) -> Result<(), Halt> {
    let (driver, mut deleted) = (&mut recovery.driver, Vec::new());
    for &edit in repair.here() {
        match edit {
            Edit::Delete => {
                let token = driver.discard()?;
                // A broken string among the deleted tokens is a part of this mistake.
                if is_own && driver.has_flaw_at(token.span.start) {
                    driver.forget_flaws_before(token.span.end);
                }
                deleted.push(token);
            }
            Edit::SkipTo(end) => {
                let text = &driver.tokens.source.text[error.span.start as usize..end as usize];
                let start = end - text.trim_ascii_start().len() as u32;
                deleted.push(RawToken::illegal(Span { start, end }));
                driver.skip_to(end);
            }
            Edit::Insert(_) | Edit::Keep(_) | Edit::GoOn => {}
        }
    }
    let inserted: Vec<_> = repair.inserted().collect();
    drive::insert(driver, &inserted)?;
    recovery.settle_after(repair);
    show(recovery, &inserted, &deleted, is_own);
    Ok(())
}

fn show(recovery: &mut Recovery<'_>, inserted: &[TerminalId], deleted: &[RawToken], is_own: bool) {
    // A repair that makes up more than one token, and what ends it, is only a means to go on.
    let tables = recovery.driver.tables;
    let is_made_up =
        |&&id: &&TerminalId| !tables.guide.is(id, Guide::ENDER) && !tables.is_layout(id);
    let is_likely = inserted.iter().filter(is_made_up).count() <= 1;
    if is_own && is_likely && (1..=MOST_EDITS).contains(&(inserted.len() + deleted.len())) {
        let text = recovery.scene().repair(inserted, deleted);
        if let Some(error) = recovery.errors.last_mut() {
            error.set_repair(text);
        }
    }
}

fn fall_back(recovery: &mut Recovery<'_>, is_own: bool) -> Result<bool, Halt> {
    if recovery.driver.peek()?.token.terminal == TerminalId::END {
        let Some(inserted) = finish::everything(&mut recovery.driver)? else { return Ok(false) };
        show(recovery, &inserted, &[], is_own);
    } else {
        skip::resume(&mut recovery.driver)?;
    }
    let place = recovery.driver.tokens.place();
    recovery.floor = recovery.floor.max(recovery.driver.tokens.source.offset(place));
    recovery.settle(CONFIRMING_TOKENS);
    Ok(true)
}

/// Drops twice as many tokens for each further error of a crowd, but none of the next line.
fn skip_crowd(recovery: &mut Recovery<'_>, next: &Upcoming) -> Result<(), Halt> {
    let (driver, mut end) = (&mut recovery.driver, next.token.span.start);
    for _ in 0..1_u32 << (recovery.crowd - LARGEST_CROWD).min(24) {
        let Upcoming { token, .. } = driver.peek()?;
        let passed = driver.tokens.source.text.get(end as usize..token.span.end as usize);
        if token.span.is_empty() || passed.is_none_or(|text| text.contains(lines::is_break)) {
            break;
        }
        end = driver.discard()?.span.end;
    }
    Ok(())
}

/// Deletes tokens until the parse has moved on in the text. Returns false if the input ends first, and
/// has done so before.
fn delete_text(Recovery { driver, stalls, .. }: &mut Recovery<'_>) -> Result<bool, Halt> {
    let before = driver.tokens.place().progress();
    while driver.tokens.place().progress() == before {
        if driver.peek()?.token.terminal == TerminalId::END {
            return Ok(*stalls == MOST_STALLS);
        }
        driver.discard()?;
    }
    Ok(true)
}
