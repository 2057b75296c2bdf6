//! Settles a terminal that several actions want, exactly as bison does.

use std::cmp::Ordering;

use tbnf_tables::TerminalId;

use super::{Lookaheads, StateId, States};
use crate::bnf::{Bnf, ProductionId};
use crate::check::{Grammar, LevelId};
use crate::notation::syntax::Associativity;
use crate::support::{Bits, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Shift,
    Reduce(ProductionId),
    /// A non-associative operator meets one of its own level.
    Reject,
}

/// All that a contest's result takes from the shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shift {
    level: Option<LevelId>,
    preferred: bool,
}

/// A terminal for which a state has more than one action.
#[derive(Clone, Debug)]
pub(crate) struct Contest {
    pub(crate) terminal: TerminalId,
    pub(crate) shift: Option<Shift>,
    pub(crate) reductions: Vec<ProductionId>,
    pub(crate) action: Action,
    /// What is left after precedence, if that is still more than one action.
    pub(crate) open: Option<(bool, Vec<ProductionId>)>,
}

/// A contest that only the default settles: the shift, else the earlier rule.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    pub(crate) state: StateId,
    pub(crate) terminal: TerminalId,
    pub(crate) shift: bool,
    pub(crate) reductions: Vec<ProductionId>,
}

/// What precedence leaves of a contest.
pub(super) struct Verdict {
    shift: bool,
    reductions: Vec<ProductionId>,
    rejected_by: Option<ProductionId>,
}

impl Verdict {
    fn action(&self) -> Option<Action> {
        match (self.rejected_by, self.shift) {
            (Some(_), _) => Some(Action::Reject),
            (None, true) => Some(Action::Shift),
            (None, false) => self.reductions.first().map(|&first| Action::Reduce(first)),
        }
    }

    /// Contests with the same outcome can be merged with no new action and no new conflict. There
    /// is none if nothing wants the terminal.
    pub(super) fn outcome(&self) -> Option<(Action, [Option<ProductionId>; 2])> {
        Some((
            self.action()?,
            [self.rejected_by, self.rejected_by.and(self.reductions.first().copied())],
        ))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) bnf: &'a Bnf,
}

impl Judge<'_> {
    /// Reductions meet the shift in the order of the grammar, until one beats it.
    pub(super) fn verdict(
        self,
        mut shift: Option<Shift>,
        reductions: impl Iterator<Item = ProductionId>,
    ) -> Verdict {
        let (mut left, mut rejected_by) = (Vec::new(), None);
        for id in reductions {
            let production = self.bnf.production(id);
            let ranks = shift.and_then(|shift| match (production.level, shift.level) {
                _ if production.preferred != shift.preferred => {
                    Some((production.preferred.cmp(&shift.preferred), Associativity::None))
                }
                (Some(rule), Some(terminal)) => {
                    Some((rule.cmp(&terminal), self.grammar.levels[terminal.index()]))
                }
                _ => None,
            });
            match ranks {
                None => left.push(id),
                Some((Ordering::Less, _) | (Ordering::Equal, Associativity::Right)) => {}
                Some((Ordering::Equal, Associativity::None)) => {
                    (shift, rejected_by) = (None, Some(id))
                }
                Some(_) => {
                    shift = None;
                    left.push(id);
                }
            }
        }
        if left.iter().any(|&id| self.bnf.production(id).preferred) {
            left.retain(|&id| self.bnf.production(id).preferred);
        }
        Verdict { shift: shift.is_some(), reductions: left, rejected_by }
    }

    pub(super) fn contests(self, states: &States, lookaheads: &Lookaheads) -> Vec<Vec<Contest>> {
        states.ids().map(|id| self.contests_of(states, lookaheads, id)).collect()
    }

    fn contests_of(self, states: &States, lookaheads: &Lookaheads, id: StateId) -> Vec<Contest> {
        let (bnf, state) = (self.bnf, &states[id]);
        let core = &state.core;
        if core.reductions.len() + core.shifts.min(1) < 2 {
            return Vec::new();
        }
        let sets: Vec<_> = core
            .reductions
            .iter()
            .map(|&reduction| lookaheads.of_item(bnf, states, id, bnf.last_item(reduction)))
            .collect();
        let (mut wanted, mut contested) = (Bits::new(bnf.terminals), Bits::new(bnf.terminals));
        core.symbols[..core.shifts].iter().for_each(|terminal| wanted.set(terminal.index()));
        for set in &sets {
            let mut again = Bits::of(set);
            again.keep_only(&wanted);
            contested.absorb(&again);
            wanted.absorb(set);
        }
        let contest = |index: usize| {
            let terminal = TerminalId(index as u16);
            let shift = state.target(terminal.into()).map(|target| Shift {
                level: self.grammar.terminals[index].level,
                preferred: states[target]
                    .core
                    .kernel
                    .iter()
                    .any(|&item| bnf.production(bnf.production_of(item)).preferred),
            });
            let reductions: Vec<_> = core
                .reductions
                .iter()
                .zip(&sets)
                .filter(|(_, set)| set.has(index))
                .map(|(&id, _)| id)
                .collect();
            let verdict = self.verdict(shift, reductions.iter().copied());
            let action = verdict.action().unwrap_or(Action::Reject);
            let open = (usize::from(verdict.shift) + verdict.reductions.len() > 1)
                .then_some((verdict.shift, verdict.reductions));
            Contest { terminal, shift, reductions, action, open }
        };
        contested.ones().map(contest).collect()
    }
}

pub(super) fn conflicts(contests: &[Vec<Contest>], reachable: &[bool]) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    for (state, contests) in contests.iter().enumerate().filter(|(state, _)| reachable[*state]) {
        for contest in contests {
            let conflict = |(shift, reductions)| Conflict {
                state: StateId::at(state),
                terminal: contest.terminal,
                shift,
                reductions,
            };
            conflicts.extend(contest.open.clone().map(conflict));
        }
    }
    conflicts
}
