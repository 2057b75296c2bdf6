//! One interface to probes and to the graph.

use alloc::vec::Vec;

use tbnf_tables::{Action, StateId, Tables, TerminalId};

use super::collect::collect;
use super::forest::Tie;
use super::graph::{Graph, Stack};
use super::judge::Judge;
use super::node::StackNode;
use super::picture::Ambiguity;
use super::probe::{Fingerprint, Probe, Prober, Tried};
use super::prune::{PruneMemory, Pruner};
use super::script::Script;
use super::spines::Spines;
use crate::stack::Frame;
use crate::word::Word;

/// A guess follows only so many branches for one token, and only so many stacks after it.
const MOST_BRANCHES: usize = 32;
const MOST_STACKS: usize = 8;

/// What a simulation does at a fork with several actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// It stops, and sets [`Stacks::has_forked`]. Its answers are then worthless.
    Straight,
    /// It follows a few branches. That is enough for recovery, which is a guess in any case.
    Guess,
    /// It follows all, as long as its budget of steps lasts and it fits into so many bytes.
    Exact { budget: i64, bytes: usize },
}

/// The memory of simulations, which is reused from one to the next.
#[derive(Debug, Default)]
pub(crate) struct Simulation {
    pub(crate) prober: Prober,
    graph: Graph,
    judge: Judge,
    pruning: PruneMemory,
    /// Those of the ties in what a collection has packed.
    pictures: Vec<Ambiguity>,
    /// The probes that words have led to since the last shift.
    fed: Vec<Probe>,
}

/// Simulated stacks that stand on the real one.
pub(crate) struct Stacks<'a> {
    tables: &'a Tables,
    frames: &'a mut [Frame],
    spines: &'a Spines,
    memory: &'a mut Simulation,
    effort: Effort,
    pub(crate) has_forked: bool,
}

impl<'a> Stacks<'a> {
    #[inline]
    pub(crate) fn new(
        tables: &'a Tables,
        frames: &'a mut [Frame],
        spines: &'a Spines,
        memory: &'a mut Simulation,
        effort: Effort,
    ) -> Self {
        match effort {
            Effort::Exact { budget, bytes } => {
                memory.graph.begin(budget, bytes);
                memory.judge.verdicts.clear();
                memory.pictures.clear();
            }
            _ => memory.prober.clear(),
        }
        Stacks { tables, frames, spines, memory, effort, has_forked: false }
    }

    #[inline(always)]
    fn graph(&mut self) -> Option<(&mut Graph, Stack<'_>)> {
        let (is_exact, (stack, memory)) =
            (matches!(self.effort, Effort::Exact { .. }), self.parts());
        is_exact.then_some((&mut memory.graph, stack))
    }

    #[inline(always)]
    fn parts(&mut self) -> (Stack<'_>, &mut Simulation) {
        (Stack { tables: self.tables, frames: self.frames, spines: self.spines }, self.memory)
    }

    pub(crate) fn frames(&self) -> &[Frame] {
        self.frames
    }

    /// The real stack up to the frame at `depth`.
    #[inline]
    pub(crate) fn on_frame(&mut self, depth: usize) -> StackNode {
        match self.graph() {
            Some((graph, stack)) => graph.frame_node(stack, depth as u32),
            None => Probe::at(depth).node(),
        }
    }

    #[inline(always)]
    pub(crate) fn state(&self, top: StackNode) -> StateId {
        match self.effort {
            Effort::Exact { .. } => self.memory.graph.state(top),
            _ => self.memory.prober.state(self.frames, self.memory.prober.probe(top)),
        }
    }

    /// The symbols on one stack of `top`.
    pub(crate) fn height(&self, top: StackNode) -> usize {
        match self.effort {
            Effort::Exact { .. } => self.memory.graph.height(top),
            _ => self.memory.prober.height(self.memory.prober.probe(top)),
        }
    }

    /// Whether the row of `top` alone leaves it open that `terminal` can come next.
    #[inline(always)]
    pub(crate) fn has_action(&self, top: StackNode, terminal: TerminalId) -> bool {
        self.tables.action(self.state(top), terminal) != Action::Ask
    }

    /// Whether the row of `top` alone tells that `terminal` can come next.
    #[inline(always)]
    pub(crate) fn shifts(&self, top: StackNode, terminal: TerminalId) -> bool {
        self.tables.encoding.is_shift(self.tables.moves.action(self.state(top), terminal))
    }

    /// Whether `terminal` can come next on a stack of `top`.
    #[inline]
    pub(crate) fn can_take(&mut self, top: StackNode, terminal: TerminalId) -> bool {
        match self.tables.action(self.state(top), terminal) {
            Action::Shift(_) | Action::Accept => true,
            Action::Ask => false,
            Action::Reduce(_) | Action::Fork(_) => self.shifting_state(&[top], terminal).is_some(),
        }
    }

    /// A state that would shift `terminal`, if any of `tops` can take it.
    pub(crate) fn shifting_state(
        &mut self,
        tops: &[StackNode],
        terminal: TerminalId,
    ) -> Option<StateId> {
        if let Some((graph, stack)) = self.graph() {
            return graph.shifting_state(stack, tops, terminal);
        }
        let fed = self.memory.fed.len();
        let state = tops.iter().find_map(|&top| self.probe(top, terminal));
        self.memory.fed.truncate(fed);
        state
    }

    /// Makes the reductions that `word` causes on `tops`, and notes where it can be shifted.
    #[inline]
    pub(crate) fn feed(&mut self, tops: &[StackNode], word: Word) {
        match self.graph() {
            Some((graph, stack)) => {
                graph.reduce(stack, tops, word);
                self.prune();
            }
            None => tops.iter().for_each(|&top| _ = self.probe(top, word.terminal)),
        }
    }

    /// Makes the shifts that have been noted, and adds the stacks that they lead to to `tops`.
    #[inline]
    pub(crate) fn shift(&mut self, tops: &mut Vec<StackNode>) {
        if let Some((graph, stack)) = self.graph() {
            graph.shift(stack, tops);
            return self.prune();
        }
        let (Simulation { prober, fed, .. }, first) = (&mut *self.memory, tops.len());
        for probe in fed.drain(..) {
            let is_same = |&known: &StackNode| {
                prober.fingerprint(prober.probe(known)) == prober.fingerprint(probe)
            };
            if tops.len() - first < MOST_STACKS && !tops[first..].iter().any(is_same) {
                tops.push(probe.node());
            }
        }
    }

    /// Drops the losers among the stacks of the last phase.
    #[inline(always)]
    fn prune(&mut self) {
        let (stack, Simulation { graph, judge, pruning: memory, .. }) = self.parts();
        // An unambiguous grammar has no two stacks alike, and should not pay for looking.
        while let Some(node) =
            graph.joined.pop().filter(|_| graph.has_rivals || stack.tables.forks.settles_ties)
        {
            Pruner { stack, graph, judge, memory }.prune(node);
        }
    }

    /// Notes each probe that `terminal` can lead to, and returns a state that shifts it. After the
    /// end of the input, the probe is that of `top` itself.
    fn probe(&mut self, top: StackNode, terminal: TerminalId) -> Option<StateId> {
        let (tables, Simulation { prober, fed, .. }) = (self.tables, &mut *self.memory);
        let (first, mut found, mut branches) = (prober.probe(top), None, Vec::new());
        let mut tried = prober.feed(tables, self.frames, first, terminal);
        for _ in 0..MOST_BRANCHES {
            match tried {
                Tried::Shifted(after, state) => {
                    fed.push(after);
                    found = Some(state);
                }
                Tried::Accepted => {
                    fed.push(first);
                    found = Some(prober.state(self.frames, first));
                }
                Tried::Rejected => {}
                Tried::Forked(..) if self.effort == Effort::Straight => self.has_forked = true,
                Tried::Forked(probe, fork) => {
                    branches.extend(tables.forks.choices(fork).rev().map(|choice| (probe, choice)));
                }
            }
            let Some((probe, choice)) = branches.pop() else { break };
            let action = tables.encoding.action(tables.forks.entries[choice as usize]);
            tried = prober.feed_action(tables, self.frames, probe, terminal, action);
        }
        found
    }

    /// Whether `top` stands for one reading.
    #[inline]
    pub(crate) fn is_one_stack(&mut self, top: StackNode) -> bool {
        self.graph().is_none_or(|(graph, _)| graph.is_one_stack(top))
    }

    /// How many lanes of a guess are worth following.
    pub(crate) fn most_lanes(&self) -> usize {
        if self.effort == Effort::Guess { MOST_STACKS } else { usize::MAX }
    }

    /// What is left of the budget of an exact simulation. Below zero, its answers are incomplete.
    #[inline(always)]
    pub(crate) fn budget(&self) -> i64 {
        if matches!(self.effort, Effort::Exact { .. }) { self.memory.graph.budget } else { 0 }
    }

    #[inline(always)]
    pub(crate) fn add_to_budget(&mut self, steps: i64) {
        self.memory.graph.budget += steps;
    }

    /// Whether an exact simulation has run out of memory, and so of its budget.
    pub(crate) fn is_full(&self) -> bool {
        self.memory.graph.is_full()
    }

    /// Whether an exact simulation has grown enough for [`Stacks::keep_only`] to pay.
    #[inline(always)]
    pub(crate) fn needs_collecting(&self) -> bool {
        self.memory.graph.needs_collecting()
    }

    /// Ends all stacks of an exact simulation but those of `tops`, which get new handles.
    pub(crate) fn keep_only(&mut self, tops: &mut [&mut StackNode]) {
        let (stack, Simulation { graph, judge, pictures, .. }) = self.parts();
        collect(stack, graph, judge, pictures, tops);
    }

    /// Marks the stacks of a guess so far, for [`Stacks::release`].
    pub(crate) fn mark(&self) -> usize {
        self.memory.prober.len()
    }

    /// Ends the stacks of a guess that were made since the `mark`.
    pub(crate) fn release(&mut self, mark: usize) {
        self.memory.prober.truncate(mark);
    }

    /// The table look-ups of a guess so far.
    pub(crate) fn steps(&self) -> u64 {
        self.memory.prober.steps
    }

    /// Whether a guess has made a reduction that calls a parse action.
    pub(crate) fn has_called_action(&self) -> bool {
        self.memory.prober.called_action
    }

    /// For a guess, equal for equal stacks and almost never for others.
    pub(crate) fn fingerprint(&self, top: StackNode) -> Fingerprint {
        self.memory.prober.fingerprint(self.memory.prober.probe(top))
    }

    /// How many words an exact simulation has been fed.
    pub(crate) fn words_fed(&self) -> usize {
        self.memory.graph.words.len()
    }

    /// Writes the decisions that lead to `top` in an exact simulation, as far as its first `words`
    /// go. `first` is the index of the first token. Returns the first ambiguity on the way.
    pub(crate) fn write(
        &mut self,
        script: &mut Script,
        top: StackNode,
        first: u64,
        words: usize,
    ) -> Option<Ambiguity> {
        let (stack, Simulation { graph, judge, pictures, .. }) = self.parts();
        let mut tie = None;
        if graph.has_rivals {
            let path: Vec<_> = graph.path(top).collect();
            judge.settle(stack, graph, &path);
            tie = path.iter().rev().find_map(|edge| judge.verdicts[edge.index()].tie);
        }
        let forest = judge.forest(stack, graph);
        script.write(forest, top, first, words);
        Some(match tie? {
            Tie::Between(rivals) => Ambiguity::new(forest, rivals),
            Tie::Drawn(index) => pictures.swap_remove(index as usize),
        })
    }
}
