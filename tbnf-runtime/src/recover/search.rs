//! The search for a repair: sequences of insertions and deletions, cheapest first.

use alloc::vec::Vec;

use hashbrown::HashSet;

use super::{CONFIRMING_TOKENS, Edit};
use crate::drive::Halt;
use crate::drive::careful::Careful;
use crate::drive::probe::{Probe, Tried};
use crate::tables::TerminalId;

/// A repair after which this many tokens parse is as good as any.
const HORIZON: usize = 250;

/// More edits than this in one place are no plausible slip.
const MOST_COST: usize = 5;

/// A repair that soon leads to another error may lose to one this much dearer that does not: a
/// replaced token, say, costs two edits, where one often seems to do.
const EXTRA_COST: usize = 1;

/// The state of the parse after some edits.
#[derive(Clone, Copy)]
struct Attempt {
    probe: Probe,
    /// The next token of the input.
    index: usize,
    /// The last edit and the attempt that it was made on.
    last: Option<(Edit, usize)>,
}

struct Success {
    attempt: usize,
    cost: usize,
    /// The index of the next token that does not fit.
    reach: usize,
}

impl Careful<'_> {
    pub(super) fn find_repair(&mut self, budget: u64) -> Result<Option<Vec<Edit>>, Halt> {
        self.prober.clear();
        let deadline = self.prober.steps + budget;
        let choices = self.edits_by_preference()?;
        let mut attempts =
            alloc::vec![Attempt { probe: Probe::at(self.cursor.top), index: 0, last: None }];
        let mut seen = HashSet::new();
        let mut best: Option<Success> = None;
        let (mut cost, mut level) = (1, 0..1);
        'search: while cost <= MOST_COST
            && best.as_ref().is_none_or(|best| cost <= best.cost + EXTRA_COST)
        {
            for from in level.clone() {
                for &edit in &choices {
                    if self.prober.steps > deadline {
                        break 'search;
                    }
                    let Some((probe, index)) = self.edited(attempts[from], edit)? else { continue };
                    if !seen.insert((self.prober.identity(probe), index)) {
                        continue;
                    }
                    let attempt = attempts.len();
                    attempts.push(Attempt { probe, index, last: Some((edit, from)) });
                    let Some((reach, probe)) =
                        self.try_input(probe, index, HORIZON.max(index + CONFIRMING_TOKENS))?
                    else {
                        return Ok(Some(edits(&attempts, attempt)));
                    };
                    if reach < index + CONFIRMING_TOKENS {
                        if reach > index && seen.insert((self.prober.identity(probe), reach)) {
                            let last = Some((Edit::Keep(reach - index), attempt));
                            attempts.push(Attempt { probe, index: reach, last });
                        }
                    } else if best.as_ref().is_none_or(|best| {
                        reach > best.reach + (cost - best.cost) * CONFIRMING_TOKENS
                    }) {
                        best = Some(Success { attempt, cost, reach });
                    }
                }
            }
            (cost, level) = (cost + 1, level.end..attempts.len());
        }
        Ok(best.map(|best| edits(&attempts, best.attempt)))
    }

    /// Among equally good repairs the first wins: separators and closers, which are easily
    /// forgotten; then a deletion; then names and numbers; then operators and keywords.
    fn edits_by_preference(&mut self) -> Result<Vec<Edit>, Halt> {
        let tables = self.tables;
        let found = self.peek(0)?.span.range();
        let before = &self.source[..self.cursor.end as usize];
        let doubled = self.source[found.clone()].len() > 1 && before.ends_with(&self.source[found]);
        let own = tables.input_terminals().filter(|&terminal| terminal != TerminalId::END);
        let mut edits: Vec<_> = own.map(Edit::Insert).chain([Edit::Delete]).collect();
        edits.sort_by_cached_key(|edit| match edit {
            Edit::Insert(terminal) => match tables.str(tables.terminals[terminal.index()].spelling)
            {
                ";" => 1,
                "," | ")" | "]" | "}" => 2,
                "" => 4,
                _ => 5,
            },
            _ if doubled => 0,
            _ => 3,
        });
        Ok(edits)
    }

    fn edited(&mut self, attempt: Attempt, edit: Edit) -> Result<Option<(Probe, usize)>, Halt> {
        Ok(match (edit, attempt.last) {
            // Deleting and then inserting comes to the same as the other way round.
            (Edit::Insert(_), Some((Edit::Delete, _))) => None,
            (Edit::Insert(terminal), _) => match self.try_terminal(attempt.probe, terminal) {
                Tried::Shifted(probe, _) => Some((probe, attempt.index)),
                _ => None,
            },
            _ if self.peek(attempt.index)?.terminal == TerminalId::END => None,
            _ => Some((attempt.probe, attempt.index + 1)),
        })
    }
}

fn edits(attempts: &[Attempt], last: usize) -> Vec<Edit> {
    let backwards = core::iter::successors(attempts[last].last, |&(_, from)| attempts[from].last);
    let mut edits: Vec<_> = backwards.map(|(edit, _)| edit).collect();
    edits.reverse();
    edits
}
