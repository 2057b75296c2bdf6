//! Follows two readings from each fork, to learn what can happen while both are alive.
//!
//! A reading is reduced to its top state, and a reduction may uncover any state that it could in
//! some stack. So every pair that can really occur is found, and some that cannot.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use tbnf_tables::{TerminalId, Value};

use crate::automaton::{Action, Automaton, StateId};
use crate::bnf::ProductionId;
use crate::resolve::{Grammar, TerminalKind};
use crate::support::{Graph, SortedSet};

/// After this many steps, whatever has not been ruled out is taken to be possible.
const STEPS: usize = 300_000;

/// A reading just after a shift.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Reading {
    state: StateId,
    /// A reduction since the fork that can reclassify a name.
    action: Option<ProductionId>,
}

/// Lookahead would read a name that a reduction, which has not really been made, may reclassify.
pub(super) struct Stale {
    pub(super) conflict: ProductionId,
    pub(super) action: ProductionId,
    pub(super) semantic: TerminalId,
}

pub(super) struct Pairs<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    predecessors: Graph,
    known: HashMap<(StateId, TerminalId), Rc<[Reading]>>,
    /// The states that a reduction in a state can lead to, one for each state that it can uncover.
    targets: HashMap<(StateId, ProductionId), Rc<[StateId]>>,
    steps: usize,
}

impl<'a> Pairs<'a> {
    pub(super) fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let predecessors = automaton.states.predecessors();
        let (known, targets) = Default::default();
        Pairs { grammar, automaton, predecessors, known, targets, steps: 0 }
    }

    /// Whether two readings may reach one state, as they must if an input has two trees.
    pub(super) fn can_meet(mut self) -> bool {
        self.search(&mut |_, [first, second]| first.state == second.state).is_some()
            || self.steps > STEPS
    }

    pub(super) fn stale_classification(mut self) -> Option<Stale> {
        let semantic = self
            .grammar
            .own_terminals()
            .filter(|(_, terminal)| terminal.kind == TerminalKind::Semantic);
        let semantic: Vec<_> = semantic.map(|(id, _)| id).collect();
        let mut found = None;
        let conflict = self.search(&mut |pairs, pair| {
            let earlier = pair.iter().find_map(|reading| reading.action);
            // The reduction may also be one that the name itself causes, as its lookahead.
            found = semantic.iter().find_map(|&id| {
                let mut readings =
                    pair.iter().flat_map(|reading| pairs.after(reading.state, id).to_vec());
                Some((readings.find_map(|after| earlier.or(after.action))?, id))
            });
            found.is_some()
        })?;
        found.map(|(action, semantic)| Stale { conflict, action, semantic })
    }

    /// Finds a pair of live readings that `is_wanted`, and returns a reduction of their conflict.
    fn search(
        &mut self,
        is_wanted: &mut dyn FnMut(&mut Self, [Reading; 2]) -> bool,
    ) -> Option<ProductionId> {
        let (automaton, mut seen) = (self.automaton, HashSet::new());
        for conflict in &automaton.forks {
            let (mut pending, mut earlier) = (Vec::new(), Vec::new());
            for action in automaton.actions(conflict.state, conflict.terminal) {
                let readings = self.follow(conflict.state, vec![action], conflict.terminal);
                self.spend(earlier.len() * readings.len())?;
                for &reading in &readings {
                    pending.extend(earlier.iter().map(|&other| [other, reading]));
                }
                earlier.extend(readings);
            }
            while let Some(pair) = pending.pop() {
                if !seen.insert(pair) {
                    continue;
                } else if is_wanted(self, pair) {
                    return Some(conflict.reductions[0]);
                }
                for terminal in (0..self.grammar.terminals.len() as u16).map(TerminalId) {
                    let [firsts, seconds] = pair.map(|reading| self.after(reading.state, terminal));
                    self.spend(1 + firsts.len() * seconds.len())?;
                    let next = |index: usize, after: &Reading| Reading {
                        action: pair[index].action.or(after.action),
                        ..*after
                    };
                    for first in firsts.iter() {
                        pending
                            .extend(seconds.iter().map(|second| [next(0, first), next(1, second)]));
                    }
                }
            }
        }
        None
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps <= STEPS).then_some(())
    }

    /// The readings that `state` can become by shifting `terminal`.
    fn after(&mut self, state: StateId, terminal: TerminalId) -> Rc<[Reading]> {
        if !self.known.contains_key(&(state, terminal)) {
            let readings = self.follow(state, self.automaton.actions(state, terminal), terminal);
            self.known.insert((state, terminal), readings.into());
        }
        self.known[&(state, terminal)].clone()
    }

    /// The same, if it begins with one of these `actions`.
    fn follow(
        &mut self,
        state: StateId,
        actions: Vec<Action>,
        terminal: TerminalId,
    ) -> Vec<Reading> {
        let (Automaton { bnf, states, .. }, mut shifted) = (self.automaton, Vec::new());
        let (mut pending, mut seen) =
            (vec![(Reading { state, action: None }, actions)], HashSet::new());
        while let Some((reading, actions)) = pending.pop().filter(|_| self.steps <= STEPS) {
            for action in actions {
                let Action::Reduce(id) = action else {
                    let target = states[reading.state].target(terminal.into());
                    shifted.extend(target.map(|state| Reading { state, ..reading }));
                    continue;
                };
                let production = bnf.production(id);
                let reclassifies = matches!(production.value, Value::Call(_))
                    || production.slots.iter().any(|slot| slot.reclassify.is_some());
                let action = reading.action.or(reclassifies.then_some(id));
                for &state in self.targets(reading.state, id).iter() {
                    if seen.insert((state, action.is_some())) {
                        pending.push((
                            Reading { state, action },
                            self.automaton.actions(state, terminal),
                        ));
                    }
                }
            }
        }
        shifted
    }

    fn targets(&mut self, state: StateId, id: ProductionId) -> Rc<[StateId]> {
        let Automaton { bnf, states, .. } = self.automaton;
        let targets = self.targets.entry((state, id)).or_insert_with(|| {
            let mut below = SortedSet::from_iter([state.0]);
            for _ in &bnf.production(id).slots {
                let before = |&state: &u32| self.predecessors.successors(state as usize);
                below = below.iter().flat_map(before).copied().collect();
                self.steps += below.len();
            }
            let target = |&below: &u32| states[StateId(below)].target(bnf.production(id).lhs);
            below.iter().filter_map(target).collect()
        });
        self.steps += targets.len();
        targets.clone()
    }
}
