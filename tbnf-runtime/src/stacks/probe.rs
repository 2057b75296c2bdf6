//! Simulates the parser on its stack of states, to try terminals without changing the stack.
//! A *probe* is a stack of states that is laid over the real one.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use tbnf_tables::{Action, ForkId, StateId, Tables, Target, TerminalId, Value};

use super::node::StackNode;
use crate::stack::Frame;

/// Reductions that reach further down the stack than this are cached, about once per stride.
/// Otherwise each error after a long right-recursive list would walk the whole list again.
const STRIDE: usize = 32;

/// Marks a [`StackNode`] that is the depth of a real frame, and not the index of a cell.
const ON_FRAME: u32 = 1 << 31;

/// Whether `terminal` can come next, or `None` if a few reductions are not enough to tell. They
/// nearly always are. This fast path allocates nothing, and is compiled for each grammar.
#[inline(always)]
pub(crate) fn can_take_soon(
    tables: &Tables,
    stack: &[Frame],
    terminal: TerminalId,
) -> Option<bool> {
    // The simulated stack is `stack[..real]`, then `imagined[..height]`, then the top symbol.
    let (mut real, mut imagined, mut height) = (stack.len() - 1, [StateId(0); 4], 0);
    let mut target = Target::State(stack[real].state);
    for _ in 0..STRIDE {
        let (id, top) = match target {
            Target::Reduction(id) => (id, StateId(0)),
            Target::State(state) => match tables.action(state, terminal) {
                Action::Reduce(id) => (id, state),
                action => return Some(matches!(action, Action::Shift(_) | Action::Accept)),
            },
        };
        let reduction = tables.reductions[id.index()];
        match usize::from(reduction.len).checked_sub(1) {
            Some(popped) => {
                (real, height) =
                    (real - popped.saturating_sub(height), height.saturating_sub(popped));
            }
            None => (*imagined.get_mut(height)?, height) = (top, height + 1),
        }
        let below = if height > 0 { imagined[height - 1] } else { stack[real - 1].state };
        target = tables.goto(below, reduction.symbol);
    }
    None
}

/// A simulated stack: the real frames up to `depth`, with simulated states on top.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    depth: usize,
    /// The top simulated state, as an index into the cells of the [`Prober`].
    cell: Option<u32>,
}

impl Probe {
    /// The real stack up to frame `depth`.
    pub(super) fn at(depth: usize) -> Self {
        Probe { depth, cell: None }
    }

    #[inline(always)]
    pub(super) fn node(self) -> StackNode {
        StackNode(self.cell.unwrap_or(self.depth as u32 | ON_FRAME))
    }
}

/// Equal for equal probes, and almost never for others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint {
    depth: usize,
    digest: u64,
}

/// A simulated state. Probes share cells, so copying a probe costs nothing.
#[derive(Clone, Copy, Debug)]
struct Cell {
    state: StateId,
    below: Option<u32>,
    /// The real frame that the simulated states stand on.
    depth: u32,
    /// How many simulated states there are up to this one, and a hash of them.
    height: u32,
    digest: u64,
}

/// The simulated states of all probes.
#[derive(Debug, Default)]
pub(crate) struct Prober {
    cells: Vec<Cell>,
    /// Table look-ups made so far: the unit in which recovery's budget is counted.
    pub(super) steps: u64,
    /// A lookahead has caused a reduction that calls a parse action.
    pub(super) called_action: bool,
    /// Caches where each long chain of reductions ends. An entry is valid only while the frame at
    /// its key's depth is marked as cached.
    ends: BTreeMap<Descent, Descent>,
}

impl Prober {
    /// Prepares for another parse.
    pub(crate) fn begin(&mut self) {
        self.ends.clear();
    }

    /// Ends all probes.
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.cells.clear();
        (self.steps, self.called_action) = (0, false);
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Ends the probes that were made since there were `len` cells.
    pub(super) fn truncate(&mut self, len: usize) {
        self.cells.truncate(len);
    }

    #[inline(always)]
    pub(super) fn probe(&self, node: StackNode) -> Probe {
        match node.0 & ON_FRAME {
            0 => Probe { depth: self.cells[node.index()].depth as usize, cell: Some(node.0) },
            _ => Probe::at((node.0 & !ON_FRAME) as usize),
        }
    }

    fn top_cell(&self, probe: Probe) -> Option<&Cell> {
        probe.cell.map(|cell| &self.cells[cell as usize])
    }

    pub(super) fn height(&self, probe: Probe) -> usize {
        probe.depth + self.top_cell(probe).map_or(0, |cell| cell.height as usize)
    }

    pub(super) fn fingerprint(&self, probe: Probe) -> Fingerprint {
        Fingerprint {
            depth: probe.depth,
            digest: self.top_cell(probe).map_or(0, |cell| cell.digest),
        }
    }

    #[inline(always)]
    pub(super) fn state(&self, frames: &[Frame], probe: Probe) -> StateId {
        self.top_cell(probe).map_or(frames[probe.depth].state, |cell| cell.state)
    }

    fn push(&mut self, probe: Probe, state: StateId) -> Probe {
        let (height, digest) =
            self.top_cell(probe).map_or((0, 1), |cell| (cell.height, cell.digest));
        let digest =
            (digest.rotate_left(23) ^ u64::from(state.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.cells.push(Cell {
            state,
            below: probe.cell,
            depth: probe.depth as u32,
            height: height + 1,
            digest,
        });
        Probe { cell: Some(self.cells.len() as u32 - 1), ..probe }
    }

    fn pop(&self, mut probe: Probe, mut count: usize) -> Probe {
        while count > 0
            && let Some(cell) = self.top_cell(probe)
        {
            (probe.cell, count) = (cell.below, count - 1);
        }
        Probe { depth: probe.depth - count, ..probe }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Tried {
    /// The stack afterwards, and the state from which the token was shifted.
    Shifted(Probe, StateId),
    Accepted,
    Rejected,
    /// The reductions led to this stack, and to a fork there.
    Forked(Probe, ForkId),
}

/// Detects endless reductions that never pop further into the real stack. Resolved conflicts can
/// cause them: the stack either repeats in a cycle or grows without limit.
#[derive(Default)]
struct LoopDetector {
    steps: u64,
    /// The stack at the last step that was a power of two (Brent's cycle detection).
    landmark: Option<(usize, Fingerprint)>,
}

impl LoopDetector {
    /// `states` is an upper bound on the number of parser states. A stack that has grown by more
    /// than that has repeated a state, and so will keep growing in the same way.
    fn is_endless(&mut self, height: usize, stack: Fingerprint, states: u32) -> bool {
        if self
            .landmark
            .is_some_and(|(then, seen)| seen == stack || height > then + states as usize)
        {
            return true;
        }
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.landmark = Some((height, stack));
        }
        false
    }
}

/// A point in a chain of reductions at which no simulated state is left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Descent {
    /// The real frame that the reductions have uncovered.
    depth: usize,
    /// The goto from there.
    target: Target,
    lookahead: Option<TerminalId>,
}

impl Prober {
    /// Whether `terminal` can come next on `stack`, with no fork on the way.
    pub(crate) fn can_take(
        &mut self,
        tables: &Tables,
        stack: &mut [Frame],
        terminal: TerminalId,
    ) -> bool {
        self.clear();
        let tried = self.feed_up_to_fork(tables, stack, Probe::at(stack.len() - 1), terminal, None);
        matches!(tried, Tried::Shifted(..) | Tried::Accepted)
    }

    /// Simulates on a probe what the driver would do with `terminal`, up to a fork with several
    /// actions.
    #[inline(always)]
    pub(super) fn feed(
        &mut self,
        tables: &Tables,
        frames: &mut [Frame],
        probe: Probe,
        terminal: TerminalId,
    ) -> Tried {
        let action = tables.action(self.state(frames, probe), terminal);
        self.feed_action(tables, frames, probe, terminal, action)
    }

    /// The same, with `action` as the first one.
    #[inline(always)]
    pub(super) fn feed_action(
        &mut self,
        tables: &Tables,
        frames: &mut [Frame],
        probe: Probe,
        terminal: TerminalId,
        action: Action,
    ) -> Tried {
        let mut tried = self.feed_up_to_fork(tables, frames, probe, terminal, Some(action));
        // In a grammar that can loop, following forks would hide the loop from the detector.
        while let Tried::Forked(probe, fork) = tried
            && let branches = tables.forks.choices(fork)
            && branches.len() == 1
            && !tables.can_loop
        {
            let action = tables.encoding.action(tables.forks.entries[branches.start as usize]);
            tried = self.feed_up_to_fork(tables, frames, probe, terminal, Some(action));
        }
        tried
    }

    #[inline(always)]
    fn feed_up_to_fork(
        &mut self,
        tables: &Tables,
        frames: &mut [Frame],
        probe: Probe,
        terminal: TerminalId,
        first: Option<Action>,
    ) -> Tried {
        let action = first.unwrap_or_else(|| tables.action(self.state(frames, probe), terminal));
        let reduced = match action {
            Action::Reduce(_) => self.reduce(tables, frames, (probe, action), Some(terminal)),
            _ => {
                self.steps += 1;
                (probe, action)
            }
        };
        match reduced {
            (probe, Action::Shift(Target::State(state))) => {
                self.steps += 1;
                Tried::Shifted(self.push(probe, state), self.state(frames, probe))
            }
            (probe, shift @ Action::Shift(_)) => {
                let (after, _) = self.reduce(tables, frames, (probe, shift), None);
                Tried::Shifted(after, self.state(frames, probe))
            }
            (_, Action::Accept) => Tried::Accepted,
            (probe, Action::Fork(fork)) => Tried::Forked(probe, fork),
            _ => Tried::Rejected,
        }
    }

    /// With a lookahead, reduces until the next action is not a reduction, and returns that action.
    /// Without one, `action` must be a shift: pushes its token and makes the reductions fused with
    /// it.
    fn reduce(
        &mut self,
        tables: &Tables,
        frames: &mut [Frame],
        (mut probe, action): (Probe, Action),
        lookahead: Option<TerminalId>,
    ) -> (Probe, Action) {
        // The last symbol of a fused reduction is never pushed.
        let (mut target, mut unpushed) = match action {
            Action::Shift(target) => (target, 1),
            Action::Reduce(id) => (Target::Reduction(id), 0),
            _ => return (probe, action),
        };
        let first_depth = probe.depth;
        let mut lowest = Descent { depth: first_depth, target, lookahead };
        let (mut detector, mut passed) = (LoopDetector::default(), Vec::new());
        let last_action = loop {
            self.steps += 1;
            let reduction = match target {
                Target::Reduction(id) => tables.reductions[id.index()],
                Target::State(state) => {
                    probe = self.push(probe, state);
                    let Some(terminal) = lookahead else { break action };
                    let (height, stack) = (self.height(probe), self.fingerprint(probe));
                    if tables.can_loop
                        && detector.is_endless(height, stack, tables.encoding.first_fused)
                    {
                        break Action::Ask;
                    }
                    match tables.action(state, terminal) {
                        Action::Reduce(id) => (target, unpushed) = (Target::Reduction(id), 0),
                        other => break other,
                    }
                    continue;
                }
            };
            self.called_action |= lookahead.is_some()
                && matches!(tables.plans[reduction.plan.index()].value, Value::Call(_));
            probe = self.pop(probe, usize::from(reduction.len) - unpushed);
            (target, unpushed) = (tables.goto(self.state(frames, probe), reduction.symbol), 1);
            if probe.depth < lowest.depth {
                let crossed = probe.depth / STRIDE != lowest.depth / STRIDE;
                lowest = Descent { depth: probe.depth, target, lookahead };
                detector = LoopDetector::default();
                if crossed && first_depth - probe.depth > STRIDE {
                    passed.push(lowest);
                    lowest = self.cached_end(frames, lowest);
                    (probe, target) = (Probe::at(lowest.depth), lowest.target);
                }
            }
        };
        if !passed.is_empty() {
            self.ends.extend(passed.into_iter().map(|descent| (descent, lowest)));
        }
        (probe, last_action)
    }

    /// The lowest point that the reductions from `descent` are known to reach.
    fn cached_end(&mut self, frames: &mut [Frame], descent: Descent) -> Descent {
        if !frames[descent.depth].set_cached() {
            let at = |depth| Descent { depth, target: Target::State(StateId(0)), lookahead: None };
            let stale = at(descent.depth)..at(descent.depth + 1);
            self.ends.extract_if(stale, |_, _| true).for_each(drop);
        }
        self.ends.get(&descent).copied().unwrap_or(descent)
    }
}
