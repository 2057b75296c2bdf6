//! Chooses the action where a state has several for one terminal, exactly as Bison does.

use std::cmp::Ordering;

use tbnf_tables::TerminalId;

use super::lookahead::Lookaheads;
use super::states::{StateId, States};
use crate::bnf::{Bnf, ProductionId, SymbolId};
use crate::notation::syntax::Associativity;
use crate::resolve::{Grammar, LevelId};
use crate::support::{Bits, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Shift,
    Reduce(ProductionId),
    /// A non-associative operator meets one of its own level.
    Reject,
}

/// The shift's precedence and preference. Nothing else about a shift affects a decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shift {
    level: Option<LevelId>,
    preferred: bool,
}

/// A terminal for which a state has more than one action.
#[derive(Clone, Debug)]
pub(crate) struct Decision {
    pub(crate) terminal: TerminalId,
    pub(crate) shift: Option<Shift>,
    pub(crate) reductions: Vec<ProductionId>,
    pub(crate) action: Action,
    /// The actions that precedence leaves, if there are still several. That is a conflict.
    pub(crate) open: Option<Rivals>,
}

/// The actions that are in conflict.
#[derive(Clone, Debug)]
pub(crate) struct Rivals {
    pub(crate) shift: bool,
    pub(crate) reductions: Vec<ProductionId>,
    /// The parser tries them all, because `%lookahead` covers one of the reductions.
    pub(crate) is_fork: bool,
}

impl Rivals {
    pub(crate) fn actions(&self) -> Vec<Action> {
        let reductions = self.reductions.iter().map(|&id| Action::Reduce(id));
        self.shift.then_some(Action::Shift).into_iter().chain(reductions).collect()
    }
}

impl Decision {
    /// The actions that the parser tries.
    pub(crate) fn actions(&self) -> Vec<Action> {
        match &self.open {
            Some(rivals) if rivals.is_fork => rivals.actions(),
            _ => vec![self.action],
        }
    }

    /// Whether it is a fork from which precedence has taken nothing.
    pub(super) fn tries_all(&self) -> bool {
        self.open.as_ref().is_some_and(|rivals| {
            rivals.is_fork
                && rivals.shift == self.shift.is_some()
                && rivals.reductions == self.reductions
        })
    }

    pub(crate) fn is_fork(&self) -> bool {
        self.open.as_ref().is_some_and(|rivals| rivals.is_fork)
    }
}

/// A decision that precedence does not settle. The shift wins by default, or else the earlier rule.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    pub(crate) state: StateId,
    pub(crate) terminal: TerminalId,
    pub(crate) is_fork: bool,
    pub(crate) shift: bool,
    pub(crate) reductions: Vec<ProductionId>,
}

impl Conflict {
    /// In the order in which a message numbers its readings: the reductions, and then the shift.
    pub(crate) fn actions(&self) -> Vec<Action> {
        let reductions = self.reductions.iter().map(|&id| Action::Reduce(id));
        reductions.chain(self.shift.then_some(Action::Shift)).collect()
    }
}

/// The actions of a decision that are left after precedence is applied.
pub(super) struct Remaining {
    shift: bool,
    reductions: Vec<ProductionId>,
    rejected_by: Option<ProductionId>,
}

impl Remaining {
    fn action(&self) -> Option<Action> {
        match (self.rejected_by, self.shift) {
            (Some(_), _) => Some(Action::Reject),
            (None, true) => Some(Action::Shift),
            (None, false) => self.reductions.first().map(|&first| Action::Reduce(first)),
        }
    }

    /// A key for comparing decisions: two with the same outcome can be merged without changing an
    /// action or adding a conflict. Returns `None` if the terminal has no action at all.
    pub(super) fn outcome(&self) -> Option<(Action, [Option<ProductionId>; 2])> {
        Some((
            self.action()?,
            [self.rejected_by, self.rejected_by.and(self.reductions.first().copied())],
        ))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Precedence<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) bnf: &'a Bnf,
}

impl Precedence<'_> {
    /// Applies precedence. Each reduction is compared with the shift, in the order of the grammar,
    /// until one of them eliminates it.
    pub(super) fn remaining(
        self,
        mut shift: Option<Shift>,
        reductions: impl Iterator<Item = ProductionId>,
    ) -> Remaining {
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
        Remaining { shift: shift.is_some(), reductions: left, rejected_by }
    }

    pub(super) fn decisions(self, states: &States, lookaheads: &Lookaheads) -> Vec<Vec<Decision>> {
        states.ids().map(|id| self.decisions_of(states, lookaheads, id)).collect()
    }

    fn decisions_of(self, states: &States, lookaheads: &Lookaheads, id: StateId) -> Vec<Decision> {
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
        let (mut with_action, mut with_several) =
            (Bits::new(bnf.terminals), Bits::new(bnf.terminals));
        core.symbols[..core.shifts].iter().for_each(|terminal| with_action.set(terminal.index()));
        for set in &sets {
            let mut again = Bits::of(set);
            again.keep_only(&with_action);
            with_several.absorb(&again);
            with_action.absorb(set);
        }
        let decision = |index: usize| {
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
            let remaining = self.remaining(shift, reductions.iter().copied());
            let action = remaining.action().unwrap_or(Action::Reject);
            let looks_ahead = |&id: &ProductionId| {
                bnf.nonterminal(bnf.production(id).lhs).looks_ahead
                    || bnf
                        .origins(id)
                        .any(|origin| self.grammar.rules[origin.rule.index()].looks_ahead)
            };
            let is_fork = action != Action::Reject && remaining.reductions.iter().any(looks_ahead);
            let open =
                (usize::from(remaining.shift) + remaining.reductions.len() > 1).then_some(Rivals {
                    shift: remaining.shift,
                    reductions: remaining.reductions,
                    is_fork,
                });
            Decision { terminal, shift, reductions, action, open }
        };
        with_several.ones().map(decision).collect()
    }
}

pub(super) fn conflicts(decisions: &[Vec<Decision>], reachable: &[bool]) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    for (state, decisions) in decisions.iter().enumerate().filter(|(state, _)| reachable[*state]) {
        for decision in decisions {
            let conflict = |Rivals { shift, reductions, is_fork }| Conflict {
                is_fork,
                state: StateId::at(state),
                terminal: decision.terminal,
                shift,
                reductions,
            };
            conflicts.extend(decision.open.clone().map(conflict));
        }
    }
    conflicts
}

/// Whether a state with these decisions keeps its transition on `symbol`.
pub(crate) fn survives(decisions: &[Decision], symbol: SymbolId) -> bool {
    let found = decisions.binary_search_by_key(&symbol, |decision| decision.terminal.into());
    !found.is_ok_and(|index| decisions[index].action != Action::Shift)
}
