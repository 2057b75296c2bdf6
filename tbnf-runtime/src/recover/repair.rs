//! Finds the best repair at one place.
//!
//! Two kinds are made up: the short ones of the [`search`](super::search), and those that
//! [`finish`] some of the open rules and go on at the error or on a later line.

use alloc::vec::Vec;

use tbnf_tables::TerminalId;

use super::finish;
use super::judge::{Edit, Judge, Reach, Repair, Terms};
use super::search::Search;
use super::trial::CONFIRMING_TOKENS;
use crate::read::Interrupted;
use crate::rules::{Lane, Rules};
use crate::stacks::StackNode;

/// The most tokens that are inserted to finish rules, before the end of the input.
const MOST_FINISHERS: usize = 24;

/// How many more edits a repair may have and still beat one that leads to another error. For example,
/// replacing a token takes two edits, but a single edit often appears to work at first.
const EXTRA_EDITS: usize = 1;

/// One mistake seldom spoils more than one line, so each further one counts as so many edits.
const LINE_COST: usize = 3;

/// The repairs that are worth trying.
#[derive(Clone, Copy)]
pub(super) struct Means<'a> {
    /// For the search.
    pub(super) most_edits: usize,
    pub(super) deletes: bool,
    /// Whether the text may go on at the place itself.
    pub(super) stays: bool,
    /// The later offsets at which it may, in order.
    pub(super) resumptions: &'a [u32],
}

pub(super) fn find(
    rules: &mut Rules<'_, '_>,
    lane: &Lane,
    means: Means<'_>,
    terms: Terms,
) -> Result<Option<Repair>, Interrupted> {
    let judge = &mut Judge::new(rules, lane.place, terms);
    let mut search = Search::new(rules, lane, means.deletes)?;
    if means.stays {
        resume(rules, judge, lane, &[(Vec::new(), lane.tops.clone())], None)?;
    }
    if means.most_edits > 0 {
        search.deepen(rules, judge)?;
    }
    if judge.is_decided(1) || !judge.has_budget(rules) {
        return Ok(judge.best.take());
    }
    let stages = stages(rules, lane);
    if means.stays {
        resume(rules, judge, lane, &stages[1..], None)?;
    }
    for &offset in means.resumptions {
        let is_past = |best: &Repair| best.is_settled && best.reach.at < offset;
        if !judge.has_budget(rules) || judge.best.as_ref().is_some_and(is_past) {
            break;
        }
        resume(rules, judge, lane, &stages, Some(offset))?;
    }
    while search.cost < means.most_edits
        && judge.best.as_ref().is_none_or(|best| search.cost < best.cost + EXTRA_EDITS)
    {
        search.deepen(rules, judge)?;
    }
    Ok(judge.best.take())
}

/// The terminals that finish rules, one more in each stage, with the stacks that they lead to.
type Stage = (Vec<TerminalId>, Vec<StackNode>);

fn stages(rules: &mut Rules<'_, '_>, lane: &Lane) -> Vec<Stage> {
    let mut stages = alloc::vec![(Vec::new(), lane.tops.clone())];
    while let Some((terminals, tops)) = stages.last().filter(|_| stages.len() <= MOST_FINISHERS)
        && let Some((terminal, after)) = finish::step(rules, tops)
    {
        stages.push(([&terminals[..], &[terminal]].concat(), after));
    }
    stages
}

/// Offers each of `stages`, with the text from `offset` on or else from the place of `lane`.
fn resume(
    rules: &mut Rules<'_, '_>,
    judge: &mut Judge,
    lane: &Lane,
    stages: &[Stage],
    offset: Option<u32>,
) -> Result<(), Interrupted> {
    let start = rules.source.offset(lane.place);
    let lost = offset.map_or(0, |end| loss(&rules.source.text[start as usize..end as usize]));
    if judge.is_decided(lost) || !judge.has_budget(rules) {
        return Ok(());
    }
    let mut place = offset.map_or(lane.place, |end| lane.place.skipped_to(end));
    let Some(next) = rules.next_token(place)? else { return Ok(()) };
    for (terminals, stacks) in stages {
        // Among repairs of equal length, those of the search are the likelier.
        let typed = terminals.iter().filter(|&&id| !rules.tables.is_layout(id)).count();
        let cost = lost + if terminals.len() > 1 { typed + 1 } else { terminals.len() };
        if judge.is_decided(cost) || !judge.has_budget(rules) {
            break;
        }
        if let Some(&last) = terminals.last() {
            place = rules.source.inserted(place, last, next.written.span.start);
        }
        let mut tops = rules.list();
        tops.extend_from_slice(stacks);
        let (reach, indent) = try_past_indent(rules, judge, Lane { place, tops, count: 0 })?;
        let cost = cost + usize::from(indent.is_some());
        judge.offer(rules, (cost, offset.unwrap_or(start), reach), || {
            let inserted = terminals.iter().copied().map(Edit::Insert);
            offset
                .map(Edit::SkipTo)
                .into_iter()
                .chain(inserted)
                .chain(indent.map(Edit::Keep))
                .collect()
        });
    }
    Ok(())
}

/// How far `lane` gets. A broken line may have been the head of the block after it, so this passes an
/// `<indent>` that comes at once, and then returns its offset too.
fn try_past_indent(
    rules: &mut Rules<'_, '_>,
    judge: &mut Judge,
    lane: Lane,
) -> Result<(Reach, Option<u32>), Interrupted> {
    let (reach, dead) = judge.try_out(rules, lane)?;
    if let (Some(lane), Some(layout)) = (dead, &rules.tables.indentation)
        && lane.count < CONFIRMING_TOKENS
        && let Some(next) = rules.next_token(lane.place)?
        && next.token.terminal == layout.indent
    {
        let place = rules.source.deleted(&next);
        return Ok((judge.try_out(rules, Lane { place, ..lane })?.0, Some(reach.at)));
    }
    Ok((reach, None))
}

/// The cost of skipping `text`. It counts words and signs, since that may not consist of tokens.
fn loss(text: &str) -> usize {
    let further_lines = text.trim_ascii().matches('\n').count();
    let pieces =
        text.as_bytes().chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    pieces.filter(|piece| !piece[0].is_ascii_whitespace()).count().max(1)
        + LINE_COST * further_lines
}
