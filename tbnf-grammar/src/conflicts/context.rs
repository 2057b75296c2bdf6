//! Finds a shortest stack on which both actions of a conflict are really possible.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet, VecDeque};

use crate::automaton::lanes::{Lane, Lanes};
use crate::automaton::{Automaton, Conflict, StateId, survives};
use crate::bnf::{ItemId, Role, SymbolId};
use crate::resolve::AlternativeId;
use crate::support::{Graph, Row};

/// The most states on an example's stack. No one would read a longer example.
const LONGEST: usize = 100;

/// For each reduction, the kernel items of which one must still inherit the conflict's terminal as
/// lookahead from an earlier state. It is `None` once the terminal is certain to follow.
type Needs = Vec<Option<Vec<u32>>>;

pub(super) struct Contexts<'a> {
    automaton: &'a Automaton,
    lanes: Lanes<'a>,
    predecessors: Graph,
    /// For each state, the length of the shortest input that reaches it, and the previous state on
    /// that path.
    shortest: Vec<(u64, Option<StateId>)>,
}

/// The symbol by which a state is entered.
pub(super) fn entry_symbol(automaton: &Automaton, state: StateId) -> Option<SymbolId> {
    automaton.bnf.split(automaton.states[state].core.kernel[0]).0.last().map(|slot| slot.symbol)
}

/// The cost of a symbol in an example. Fewer tokens are better, and fewer symbols break a tie.
fn length(automaton: &Automaton, symbol: SymbolId) -> u64 {
    u64::from(automaton.analysis.shortest(symbol)) * 16 + 1
}

impl<'a> Contexts<'a> {
    pub(super) fn new(automaton: &'a Automaton) -> Self {
        let Automaton { bnf, analysis, states, decisions, .. } = automaton;
        let mut shortest = vec![(u64::MAX / 2, None); states.all.len()];
        shortest[..bnf.starts.len()].fill((0, None));
        let mut queue: BinaryHeap<_> =
            (0..bnf.starts.len()).map(|start| Reverse((0, StateId::at(start)))).collect();
        while let Some(Reverse((distance, state))) = queue.pop() {
            if distance > shortest[state.index()].0 {
                continue;
            }
            for (symbol, target) in states[state].transitions() {
                let further = distance + length(automaton, symbol);
                if further < shortest[target.index()].0
                    && survives(&decisions[state.index()], symbol)
                {
                    shortest[target.index()] = (further, Some(state));
                    queue.push(Reverse((further, target)));
                }
            }
        }
        Contexts {
            automaton,
            lanes: Lanes::new(bnf, analysis, states, usize::MAX),
            predecessors: states.predecessors(),
            shortest,
        }
    }

    fn distance(&self, state: StateId) -> u64 {
        self.shortest[state.index()].0
    }

    /// The one that the shortest input reaches.
    pub(super) fn nearest<'c>(&self, conflicts: &[&'c Conflict]) -> &'c Conflict {
        conflicts.iter().min_by_key(|own| self.distance(own.state)).unwrap_or(&conflicts[0])
    }

    /// A written alternative that an item of a state is a part of. Alternatives share helper rules,
    /// so a helper's is one that uses it on a way to this state.
    pub(super) fn owner(&self, state: StateId, item: ItemId) -> AlternativeId {
        let Automaton { bnf, states, .. } = self.automaton;
        let (mut pending, mut seen) = (VecDeque::from([(state, item)]), HashSet::new());
        while let Some((state, item)) = pending.pop_front() {
            let production = bnf.production(bnf.production_of(item));
            if matches!(bnf.role(production.lhs), Some(Role::Rule | Role::Start)) {
                return production.origin;
            } else if !seen.insert((state, item)) {
                continue;
            } else if item == production.first_item {
                let target = states[state].target(production.lhs);
                let users = target.iter().flat_map(|&target| &states[target].core.kernel);
                pending.extend(users.map(|user| (state, user.retreated())));
            } else {
                let before = self.predecessors.successors(state.index());
                pending.extend(before.iter().map(|&before| (StateId(before), item.retreated())));
            }
        }
        bnf.production(bnf.production_of(item)).origin
    }

    /// Searches backwards from the conflict with A*, until its terminal is certain to follow each
    /// of the reductions. Returns the stack of states.
    pub(super) fn find(&mut self, conflict: &Conflict, budget: &mut usize) -> Option<Vec<StateId>> {
        let automaton = self.automaton;
        let need =
            |lane: Lane| (!lane.always.has(conflict.terminal.index())).then_some(lane.kernel);
        let reductions = conflict.reductions.iter().take(if conflict.shift { 1 } else { 2 });
        let needs: Needs = reductions
            .map(|&id| {
                need(self.lanes.of_items(conflict.state, [automaton.bnf.last_item(id)].into_iter()))
            })
            .collect();
        // A visit is a state, its needs, the length from there to the conflict, and the index of
        // the next visit on the way to the conflict.
        let mut visits = vec![(conflict.state, needs, 0, None)];
        let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, 0))]), HashSet::new());
        while let Some(Reverse((_, visit))) = queue.pop() {
            let (state, needs, behind, _) = visits[visit].clone();
            if needs.iter().all(Option::is_none) {
                let mut stack: Vec<_> =
                    std::iter::successors(Some(state), |state| self.shortest[state.index()].1)
                        .collect();
                stack.reverse();
                stack.extend(
                    std::iter::successors(visits[visit].3, |&later: &usize| visits[later].3)
                        .map(|later| visits[later].0),
                );
                return Some(stack).filter(|stack| stack.len() <= LONGEST);
            }
            let Some(symbol) =
                entry_symbol(automaton, state).filter(|_| seen.insert((state, needs.clone())))
            else {
                continue;
            };
            for before in self.predecessors.successors(state.index()).iter().map(|&id| StateId(id))
            {
                *budget = budget.checked_sub(1)?;
                let needs: Needs = needs
                    .iter()
                    .map(|kernel| need(self.lanes.back(state, kernel.as_ref()?, before)))
                    .collect();
                if automaton.reachable[before.index()]
                    && survives(&automaton.decisions[before.index()], symbol)
                    && !needs.contains(&Some(Vec::new()))
                {
                    let behind = behind + length(automaton, symbol);
                    queue.push(Reverse((behind + self.distance(before), visits.len())));
                    visits.push((before, needs, behind, Some(visit)));
                }
            }
        }
        None
    }
}
