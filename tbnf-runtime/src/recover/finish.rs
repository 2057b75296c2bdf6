//! Finishes the rules that are open, each in the shortest way.

use alloc::vec::Vec;

use tbnf_tables::{Guide, TerminalId};

use crate::drive::{self, Driver, Halt};
use crate::rules::Rules;
use crate::stacks::{Effort, StackNode};
use crate::word::{Origin, Word};

/// If so many tokens do not make the stack lower, the finishers go round in a circle.
const MOST_PER_RULE: usize = 32;
/// How often a way out of such a circle is looked for in vain.
const MOST_FAILURES: usize = 8;

/// The next terminal that finishes something on `tops`, and the stacks that it leads to.
pub(super) fn step(
    rules: &mut Rules<'_, '_>,
    tops: &[StackNode],
) -> Option<(TerminalId, Vec<StackNode>)> {
    let tables = rules.tables;
    let all = tables.input_terminals().filter(|&id| tables.guide.is(id, Guide::FINISHER));
    step_among(rules, tops, all)
}

fn step_among(
    rules: &mut Rules<'_, '_>,
    tops: &[StackNode],
    candidates: impl Iterator<Item = TerminalId>,
) -> Option<(TerminalId, Vec<StackNode>)> {
    let (guide, mut best) = (&rules.tables.guide, None);
    for terminal in candidates {
        let state = rules.stacks.shifting_state(tops, terminal);
        if state.and_then(|state| guide.finisher(state)) == Some(terminal) {
            let after = rules.after(tops, Word::empty(terminal, 0, Origin::Recovery));
            let height = rules.stacks.height(*after.first()?);
            if best.as_ref().is_none_or(|&(lowest, _)| height < lowest) {
                best = Some((height, (terminal, after)));
            }
        }
    }
    best.map(|(_, step)| step)
}

/// At the end of the input, finishes everything, and pops a frame where that fails. Returns the
/// terminals that it has inserted, or `None` if the input cannot end.
pub(super) fn everything(driver: &mut Driver<'_>) -> Result<Option<Vec<TerminalId>>, Halt> {
    let (mut all, mut finisher) = (Vec::new(), Finisher::default());
    while !driver.expects(driver.top(), TerminalId::END) {
        let (top, terminals) = (driver.top(), finisher.as_far_as_possible(driver));
        drive::insert(driver, &terminals)?;
        all.extend(terminals);
        // At a fork the parser may also take another reading, which finishes nothing.
        if driver.top() >= top && !driver.expects(driver.top(), TerminalId::END) {
            let Some(lower) = top.checked_sub(1) else { return Ok(None) };
            driver.pop_to(lower);
        }
    }
    let place = driver.tokens.place().closed();
    driver.tokens.go_to(place);
    Ok(Some(all))
}

/// The terminals that would finish everything.
#[cfg(feature = "std")]
pub(super) fn completion(driver: &mut Driver<'_>) -> Vec<TerminalId> {
    Finisher::default().as_far_as_possible(driver)
}

/// A deep stack repeats itself, so what has helped so far is tried first.
#[derive(Default)]
struct Finisher {
    used: Vec<TerminalId>,
    /// The terminals that have led out of a circle.
    ways_out: Vec<TerminalId>,
    failures: usize,
}

/// Terminals that make the stack lower or let the input end, and the stacks that they lead to.
type Descent = (Vec<TerminalId>, Vec<StackNode>);

impl Finisher {
    /// The terminals that let the input end, or else those that make the stack lowest.
    fn as_far_as_possible(&mut self, driver: &mut Driver<'_>) -> Vec<TerminalId> {
        let (top, mut all) = (driver.top(), Vec::new());
        let rules = &mut driver.rules(Effort::Guess);
        let mut tops = alloc::vec![rules.stacks.on_frame(top)];
        while !can_end(rules, &tops)
            && let Some((terminals, lower)) = self.next(rules, &tops, all.len() > MOST_PER_RULE)
        {
            for &terminal in &terminals {
                self.used.extend(Some(terminal).filter(|terminal| !self.used.contains(terminal)));
            }
            all.extend(terminals);
            rules.recycle(core::mem::replace(&mut tops, lower));
        }
        all
    }

    fn next(
        &mut self,
        rules: &mut Rules<'_, '_>,
        tops: &[StackNode],
        is_deep: bool,
    ) -> Option<Descent> {
        for usual in [Some(&self.used[..]), None].into_iter().skip(usize::from(!is_deep)) {
            let mut firsts = [None].into_iter().chain(self.ways_out.iter().copied().map(Some));
            if let Some(found) = firsts.find_map(|first| descend(rules, tops, first, usual)) {
                return Some(found);
            }
        }
        let (tables, goes_on) = (rules.tables, self.failures < MOST_FAILURES);
        let mut all = tables.input_terminals().filter(|&id| goes_on && id != TerminalId::END);
        let found = all.find_map(|first| descend(rules, tops, Some(first), None));
        match &found {
            Some((terminals, _)) => self.ways_out.push(terminals[0]),
            None => self.failures += 1,
        }
        found
    }
}

fn can_end(rules: &mut Rules<'_, '_>, tops: &[StackNode]) -> bool {
    rules.stacks.shifting_state(tops, TerminalId::END).is_some()
}

/// Takes `first`, if there is one, and then finishers: the `usual` ones, or else any.
fn descend(
    rules: &mut Rules<'_, '_>,
    tops: &[StackNode],
    mut first: Option<TerminalId>,
    usual: Option<&[TerminalId]>,
) -> Option<Descent> {
    let (height, mut tops) = (rules.stacks.height(tops[0]), tops.to_vec());
    let (mut terminals, mut seen) = (Vec::new(), Vec::new());
    while terminals.len() < MOST_PER_RULE {
        let (terminal, after) = match (first.take(), usual) {
            (Some(id), _) => (id, rules.after(&tops, Word::empty(id, 0, Origin::Recovery))),
            (None, Some(usual)) => step_among(rules, &tops, usual.iter().copied())?,
            (None, None) => step(rules, &tops)?,
        };
        let top = *after.first()?;
        terminals.push(terminal);
        tops = after;
        if rules.stacks.height(top) < height || can_end(rules, &tops) {
            return Some((terminals, tops));
        }
        let fingerprint = rules.stacks.fingerprint(top);
        if seen.contains(&fingerprint) {
            break;
        }
        seen.push(fingerprint);
    }
    None
}
