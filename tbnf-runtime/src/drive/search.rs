//! Looks ahead from a fork until one reading is left, and writes the script of that reading.

use tbnf_tables::TerminalId;

use super::driver::{Driver, Halt};
use crate::read::Interrupted;
use crate::rules::{
    self, Death, Ending, Expectation, Lane, Rules, STEPS_PER_TOKEN, Until, read_ahead,
};
use crate::span::RawToken;
use crate::stacks::{Ambiguity, Effort, StackNode};
use crate::word::{Origin, Word};

/// The work limit, in edges made and followed, before any token has added to it.
const FIRST_STEPS: i64 = 10_000_000;

/// How many tokens after a repair tell which reading the user meant.
const REPAIR_HORIZON: usize = 20;

/// How a search ended. In each case the script leads as far as the search got.
pub(super) enum Found {
    Reading,
    Ambiguous(Ambiguity),
    /// No reading can take the token after the script.
    DeadEnd,
}

/// Searches from the next token, or from the tokens that recovery puts `before` it.
pub(super) fn search(driver: &mut Driver<'_>, before: &[RawToken]) -> Result<Found, Halt> {
    let (place, first, depth) = (driver.tokens.place(), driver.tokens.count(), driver.top());
    let budget = FIRST_STEPS + STEPS_PER_TOKEN * (first - driver.machine.first_token) as i64
        - driver.machine.lookahead_work;
    driver.drop_script();
    let bytes = driver.machine.lookahead_memory();
    let (mut rules, script) = driver.rules_and_script(Effort::Exact { budget, bytes });
    let mut tops = rules.list();
    tops.push(rules.stacks.on_frame(depth));
    for &token in before {
        tops = rules.after(&tops, Word::of(token, Origin::Recovery));
    }
    let (mut found, mut dead_end, mut earning) = (Found::Reading, None, 0);
    if !tops.is_empty() {
        let ending;
        (ending, earning) =
            read_ahead(&mut rules, Lane { place, tops, count: 0 }, Until::OneReading)?;
        match ending {
            _ if rules.stacks.budget() < 0 => {}
            Ending::Reached(top) => {
                found = rules
                    .stacks
                    .write(script, top, first, usize::MAX)
                    .map_or(found, Found::Ambiguous);
            }
            Ending::Paused(_) => {}
            Ending::Died(death) => {
                let (Death { lane, upcoming }, words) = (&death, rules.stacks.words_fed());
                let (tables, text, token) = (rules.tables, rules.source.text, upcoming.token);
                let expectation =
                    Expectation::of(tables, text, lane.place, token, &mut |upcoming| {
                        rules::shifting_state(&mut rules, &lane.tops, upcoming)
                    });
                let top = best_repair(&mut rules, &death, &expectation.terminals)?;
                rules.stacks.write(script, top.unwrap_or(lane.tops[0]), first, words);
                (found, dead_end) = (Found::DeadEnd, Some((script.until, expectation)));
                script.until += 1;
            }
        }
    }
    // Every search costs something, so that no fault in a script can make them go on for ever.
    let (left, is_full) = (rules.stacks.budget() - 1, rules.stacks.is_full());
    driver.machine.lookahead_work += budget + STEPS_PER_TOKEN * earning - left;
    driver.machine.dead_end = dead_end;
    if left >= 0 {
        return Ok(found);
    }
    let span = driver.peek()?.token.span;
    Err(if is_full { Halt::LookaheadTooLarge(span) } else { Halt::TooMuchLookahead(span) })
}

/// Recovery works on one stack, so it should get the reading in which one edit helps most. Returns a
/// stack that this reading leads to after the edit.
#[cold]
fn best_repair(
    rules: &mut Rules<'_, '_>,
    Death { lane, upcoming }: &Death,
    expected: &[TerminalId],
) -> Result<Option<StackNode>, Interrupted> {
    let (mut best, mut furthest) = (None, 0);
    if lane.count == 0 || !rules.source.reads_past_flaws {
        return Ok(None);
    }
    let insertable = expected.iter().copied().filter(|&terminal| terminal != TerminalId::END);
    let insertions = insertable.flat_map(|terminal| [(Some(terminal), 0), (Some(terminal), 1)]);
    let can_delete = upcoming.token.terminal != TerminalId::END;
    for (inserted, deleted) in [(None, 1)].into_iter().chain(insertions) {
        let (mut place, mut tops) = (lane.place, lane.tops.clone());
        if deleted > 0 {
            place = rules.source.deleted(upcoming);
        }
        if let Some(terminal) = inserted {
            tops = rules.after(&tops, Word::empty(terminal, place.end, Origin::Recovery));
            place = rules.source.inserted(place, terminal, upcoming.written.span.start);
        }
        if tops.is_empty() || deleted > 0 && !can_delete {
            continue;
        }
        match read_ahead(rules, Lane { place, tops, count: deleted }, Until::Count(REPAIR_HORIZON))?
            .0
        {
            Ending::Reached(top) => return Ok(Some(top)),
            Ending::Died(Death { lane, .. }) if lane.count > furthest.max(deleted) => {
                (best, furthest) = (Some(lane.tops[0]), lane.count);
            }
            Ending::Died(_) | Ending::Paused(_) => {}
        }
    }
    Ok(best)
}
