//! Proposes inputs that continue from a conflict.
//!
//! Two parsers take one action each and then read the same symbols, nonterminals included, making
//! whatever reductions they can. If their stacks become equal, that input may have two trees.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet, VecDeque};

use super::context::entry_symbol;
use crate::automaton::{Action, Automaton, Conflict, StateId};
use crate::bnf::{ProductionId, Role, SymbolId};
use crate::sentences::Sentence;
use crate::support::Row;

/// The most states on a stack, and the most symbols in a suffix.
const LONGEST: usize = 500;
/// Completing an input is cheap, so it has a budget of its own, and runs even when the search has
/// used up the shared one.
const FINISHING_STEPS: usize = 2000;

#[derive(Clone, Copy, Debug)]
enum Move {
    Read(SymbolId),
    Reduce(ProductionId),
}

type Stack = Vec<StateId>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    stacks: [Stack; 2],
    /// The conflict's terminal has been read.
    past_conflict: bool,
}

struct Visit {
    pair: Pair,
    cost: usize,
    /// The previous visit, and what both have read since.
    from: Option<usize>,
    read: Option<SymbolId>,
}

pub(super) struct Suffixes<'a> {
    pub(super) automaton: &'a Automaton,
    pub(super) conflict: &'a Conflict,
    /// Its top is the conflict's state.
    pub(super) stack: &'a [StateId],
}

impl Suffixes<'_> {
    /// A shortest input in which the parser takes `action` at the conflict.
    pub(super) fn shortest(&self, action: Action) -> Option<Sentence> {
        self.sentence(&self.finish_through_terminal(&self.first_stack(action)?)?)
    }

    fn first_stack(&self, action: Action) -> Option<Stack> {
        let Action::Reduce(id) = action else { return Some(self.stack.to_vec()) };
        self.after(self.stack, Some(Move::Reduce(id)))
    }

    fn sentence(&self, suffix: &[SymbolId]) -> Option<Sentence> {
        let before = self.stack.iter().filter_map(|&state| entry_symbol(self.automaton, state));
        let symbols: Vec<_> = before.chain(suffix.iter().copied()).collect();
        Sentence::shortest(self.automaton, self.stack[0], &symbols)
    }

    fn after(&self, stack: &[StateId], step: Option<Move>) -> Option<Stack> {
        let (kept, symbol) = match step {
            None => return Some(stack.to_vec()),
            Some(Move::Read(symbol)) => (stack, symbol),
            Some(Move::Reduce(id)) => {
                let production = self.automaton.bnf.production(id);
                (&stack[..stack.len().checked_sub(production.slots.len())?], production.lhs)
            }
        };
        Some([kept, &[self.automaton.states[*kept.last()?].target(symbol)?]].concat())
    }

    fn reductions(&self, stack: &[StateId], past_conflict: bool) -> impl Iterator<Item = Move> {
        let top = stack[stack.len() - 1];
        let fits = move |id: &&ProductionId| {
            past_conflict || self.automaton.lookahead(top, **id).has(self.conflict.terminal.index())
        };
        self.automaton.states[top].core.reductions.iter().filter(fits).map(|&id| Move::Reduce(id))
    }

    /// A guess at how far apart two stacks still are.
    fn distance(&self, stacks: &[Stack; 2]) -> usize {
        let common = stacks[0].iter().zip(&stacks[1]).take_while(|(a, b)| a == b).count();
        let unread = |stack: &Stack| {
            let kernel = &self.automaton.states[stack[stack.len() - 1]].core.kernel;
            kernel.iter().map(|&item| self.automaton.bnf.split(item).1.len()).min().unwrap_or(0)
        };
        stacks.iter().map(|stack| stack.len() - common + unread(stack)).sum()
    }

    /// Each pair of moves that can come next, with its cost.
    fn choices(&self, pair: &Pair, second_shifts: bool) -> Vec<([Option<Move>; 2], usize)> {
        let mut choices: Vec<_> = self
            .reductions(&pair.stacks[0], pair.past_conflict)
            .map(|step| ([Some(step), None], 0))
            .collect();
        if pair.past_conflict || !second_shifts {
            choices.extend(
                self.reductions(&pair.stacks[1], pair.past_conflict)
                    .map(|step| ([None, Some(step)], 0)),
            );
        }
        let tops =
            pair.stacks.each_ref().map(|stack| &self.automaton.states[stack[stack.len() - 1]]);
        let terminal = [self.conflict.terminal.into()];
        for &symbol in if pair.past_conflict { &tops[0].core.symbols[..] } else { &terminal } {
            if tops.iter().all(|top| top.target(symbol).is_some()) {
                // Prefer a symbol that a kernel item expects next to one that only begins such a
                // symbol.
                let awaited = tops
                    .iter()
                    .flat_map(|top| &top.core.kernel)
                    .any(|&item| self.automaton.bnf.next_symbol(item) == Some(symbol));
                choices.push(([Some(Move::Read(symbol)); 2], if awaited { 2 } else { 5 }));
            }
        }
        choices
    }

    /// Offers inputs after which the stacks of the two `actions` are equal, until one `is_enough`.
    pub(super) fn unify(
        &self,
        actions: [Action; 2],
        budget: &mut usize,
        is_enough: &mut dyn FnMut(&Sentence) -> bool,
    ) -> Option<()> {
        let stacks = [self.first_stack(actions[0])?, self.first_stack(actions[1])?];
        let pair = Pair { stacks, past_conflict: false };
        let mut seen = HashSet::from([pair.clone()]);
        let mut visits = vec![Visit { pair, cost: 0, from: None, read: None }];
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        while let Some(Reverse((_, from))) = queue.pop() {
            let (pair, cost) = (visits[from].pair.clone(), visits[from].cost);
            if pair.stacks[0] == pair.stacks[1] {
                let path = std::iter::successors(Some(from), |&visit| visits[visit].from);
                let mut read: Vec<_> = path.filter_map(|visit| visits[visit].read).collect();
                read.reverse();
                let rest = match pair.past_conflict {
                    true => self.finish(&pair.stacks[0]),
                    false => self.finish_through_terminal(&pair.stacks[0]),
                };
                let sentence = rest.and_then(|rest| self.sentence(&[read, rest].concat()));
                if sentence.is_some_and(|sentence| is_enough(&sentence)) {
                    break;
                }
                continue;
            }
            for (moves, price) in self.choices(&pair, actions[1] == Action::Shift) {
                *budget = budget.checked_sub(1)?;
                let [Some(first), Some(second)] =
                    [0, 1].map(|side| self.after(&pair.stacks[side], moves[side]))
                else {
                    continue;
                };
                let next = Pair {
                    stacks: [first, second],
                    past_conflict: pair.past_conflict || price > 0,
                };
                if next.stacks.iter().all(|stack| stack.len() < LONGEST)
                    && (next.stacks[0] == next.stacks[1] || seen.insert(next.clone()))
                {
                    queue.push(Reverse((cost + price + self.distance(&next.stacks), visits.len())));
                    let read =
                        if let Some(Move::Read(read)) = moves[0] { Some(read) } else { None };
                    visits.push(Visit { pair: next, cost: cost + price, from: Some(from), read });
                }
            }
        }
        Some(())
    }

    /// The symbols of a shortest input that continues with the conflict's terminal.
    fn finish_through_terminal(&self, stack: &Stack) -> Option<Vec<SymbolId>> {
        let terminal = self.conflict.terminal.into();
        let (mut queue, mut seen) = (VecDeque::from([stack.clone()]), HashSet::new());
        while let Some(stack) =
            queue.pop_front().filter(|stack| seen.len() < FINISHING_STEPS && stack.len() < LONGEST)
        {
            if let Some(shifted) = self.after(&stack, Some(Move::Read(terminal))) {
                return Some([vec![terminal], self.finish(&shifted)?].concat());
            }
            for step in self.reductions(&stack, false) {
                queue.extend(
                    self.after(&stack, Some(step)).filter(|next| seen.insert(next.clone())),
                );
            }
        }
        None
    }

    /// The symbols of a shortest input from `stack` to the end. This is Dijkstra's algorithm: a node
    /// is a stack depth and a top state, and an edge completes one kernel item of that state.
    fn finish(&self, stack: &Stack) -> Option<Vec<SymbolId>> {
        let Automaton { bnf, analysis, states, .. } = self.automaton;
        let mut paths = vec![Vec::new()];
        let mut queue =
            BinaryHeap::from([Reverse((0, 0, Some((stack.len() - 1, stack[stack.len() - 1]))))]);
        let mut seen = HashSet::new();
        while let Some(Reverse((length, path, place))) =
            queue.pop().filter(|_| seen.len() < FINISHING_STEPS)
        {
            let Some((below, top)) = place else { return Some(paths.swap_remove(path)) };
            if paths[path].len() > LONGEST || !seen.insert((below, top)) {
                continue;
            }
            for &item in &states[top].core.kernel {
                let (id, (read, unread)) = (bnf.production_of(item), bnf.split(item));
                let symbols = unread.iter().map(|slot| slot.symbol);
                let longer = paths[path].iter().copied().chain(symbols).collect();
                let lhs = bnf.production(id).lhs;
                let place = match bnf.role(lhs) {
                    Some(Role::Start) => None,
                    _ => Some((
                        below + 1 - read.len(),
                        states[stack[below - read.len()]].target(lhs)?,
                    )),
                };
                queue.push(Reverse((
                    length
                        + unread
                            .iter()
                            .map(|slot| u64::from(analysis.shortest(slot.symbol)))
                            .sum::<u64>(),
                    paths.len(),
                    place,
                )));
                paths.push(longer);
            }
        }
        None
    }
}
