//! Tries tokens on the parser's stack without changing it.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::Frame;
use crate::tables::{Tables, TerminalId, Value};

/// An imagined stack: the real frames up to `depth`, and imagined states over them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    depth: usize,
    /// The top imagined state, as an index into [`Prober::cells`].
    cell: Option<u32>,
}

impl Probe {
    /// The real stack up to frame `depth`.
    pub(crate) fn at(depth: usize) -> Self {
        Probe { depth, cell: None }
    }
}

/// An imagined state. Probes share cells, so copying a probe costs nothing.
#[derive(Clone, Copy, Debug)]
struct Cell {
    state: u32,
    below: Option<u32>,
    /// How many imagined states there are up to this one, and a hash of them.
    height: u32,
    digest: u64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Tried {
    /// The stack afterwards, and the state from which the token was shifted.
    Shifted(Probe, u32),
    Accepted,
    Rejected,
}

/// Reductions that reach further down the stack than this are remembered, about once per stride.
/// Otherwise each error after a long right-recursive list would walk the whole list again.
const STRIDE: usize = 32;

/// Watches reductions that get no lower in the real stack. Resolved conflicts can make them go on
/// for ever, either round in a circle or piling up states.
#[derive(Default)]
struct Idle {
    steps: u64,
    /// The stack at the last step that was a power of two (Brent's way to find a cycle).
    landmark: Option<(usize, (usize, u64))>,
}

impl Idle {
    /// A pile of more than `states` states has one twice, and so will grow again in the same way.
    fn is_endless(&mut self, height: usize, identity: (usize, u64), states: u32) -> bool {
        if self
            .landmark
            .is_some_and(|(then, seen)| seen == identity || height > then + states as usize)
        {
            return true;
        }
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.landmark = Some((height, identity));
        }
        false
    }
}

/// A real depth that reductions have reached, the goto entry there, and the lookahead.
type Landing = (usize, u32, Option<TerminalId>);

#[derive(Debug, Default)]
pub(crate) struct Prober {
    cells: Vec<Cell>,
    /// From a landing, the lowest one that its reductions reach.
    shortcuts: BTreeMap<Landing, Landing>,
    passed: Vec<Landing>,
    /// Table look-ups made so far: the unit in which recovery's budget is counted.
    pub(crate) steps: u64,
    /// Set when a lookahead causes a reduction that calls a parse action.
    pub(super) called: bool,
}

impl Prober {
    /// Ends the life of every probe.
    pub(crate) fn clear(&mut self) {
        self.cells.clear();
    }

    /// Notes that the real frames from `depth` up have changed.
    pub(crate) fn forget_from(&mut self, depth: usize) {
        while self.shortcuts.last_key_value().is_some_and(|(from, _)| from.0 >= depth) {
            self.shortcuts.pop_last();
        }
    }

    fn top_cell(&self, probe: Probe) -> Option<&Cell> {
        probe.cell.map(|cell| &self.cells[cell as usize])
    }

    pub(crate) fn height(&self, probe: Probe) -> usize {
        probe.depth + self.top_cell(probe).map_or(0, |cell| cell.height as usize)
    }

    /// Equal for equal probes, and almost never for others.
    pub(crate) fn identity(&self, probe: Probe) -> (usize, u64) {
        (probe.depth, self.top_cell(probe).map_or(0, |cell| cell.digest))
    }

    fn state(&self, frames: &[Frame], probe: Probe) -> u32 {
        self.top_cell(probe).map_or(frames[probe.depth].state, |cell| cell.state)
    }

    fn push(&mut self, probe: Probe, state: u32) -> Probe {
        let (height, digest) =
            self.top_cell(probe).map_or((0, 1), |cell| (cell.height, cell.digest));
        let digest =
            (digest.rotate_left(23) ^ u64::from(state)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.cells.push(Cell { state, below: probe.cell, height: height + 1, digest });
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

    /// Whether `terminal` can come next on the real stack up to `top`.
    pub(crate) fn can_take(
        &mut self,
        tables: &Tables,
        frames: &[Frame],
        top: usize,
        terminal: TerminalId,
    ) -> bool {
        if tables.moves.action(frames[top].state, terminal) < tables.first_reduce {
            return true;
        }
        self.clear();
        !matches!(self.feed(tables, frames, Probe::at(top), terminal), Tried::Rejected)
    }

    /// Does to a probe what the driver would do to the stack.
    pub(crate) fn feed(
        &mut self,
        tables: &Tables,
        frames: &[Frame],
        probe: Probe,
        terminal: TerminalId,
    ) -> Tried {
        let entry = tables.moves.action(self.state(frames, probe), terminal);
        let (probe, entry) = self.reduce(tables, frames, (probe, entry), Some(terminal));
        if entry < tables.first_reduce {
            Tried::Shifted(
                self.reduce(tables, frames, (probe, entry), None).0,
                self.state(frames, probe),
            )
        } else if entry == tables.accept() {
            Tried::Accepted
        } else {
            Tried::Rejected
        }
    }

    /// With a lookahead, `entry` is an action: makes reductions up to the first other action, and
    /// gives that. Without, `entry` shifts: pushes its token and makes the reductions fused with it.
    fn reduce(
        &mut self,
        tables: &Tables,
        frames: &[Frame],
        (mut probe, mut entry): (Probe, u32),
        lookahead: Option<TerminalId>,
    ) -> (Probe, u32) {
        let first_depth = probe.depth;
        let (mut lowest, mut idle) = ((first_depth, 0, lookahead), Idle::default());
        let mut is_action = lookahead.is_some();
        loop {
            self.steps += 1;
            if !is_action && entry < tables.first_fused {
                probe = self.push(probe, entry);
                let Some(terminal) = lookahead else { break };
                (entry, is_action) = (tables.moves.action(entry, terminal), true);
                if tables.careful
                    && idle.is_endless(self.height(probe), self.identity(probe), tables.first_fused)
                {
                    entry = tables.accept() + 1;
                    break;
                }
                continue;
            }
            let number = entry.wrapping_sub(if is_action {
                tables.first_reduce
            } else {
                tables.first_fused
            });
            let Some(reduction) = tables.reductions.get(number as usize) else { break };
            self.called |= lookahead.is_some()
                && matches!(tables.plans[reduction.plan.index()].value, Value::Call(_));
            // A fused reduction's last symbol was never pushed.
            probe = self.pop(probe, usize::from(reduction.len) - usize::from(!is_action));
            (entry, is_action) =
                (tables.moves.goto(self.state(frames, probe), reduction.symbol), false);
            if probe.depth < lowest.0 {
                let crossed = probe.depth / STRIDE != lowest.0 / STRIDE;
                (lowest, idle) = ((probe.depth, entry, lookahead), Idle::default());
                if crossed && first_depth - probe.depth > STRIDE {
                    self.passed.push(lowest);
                    lowest = self.shortcuts.get(&lowest).copied().unwrap_or(lowest);
                    (probe, entry) = (Probe::at(lowest.0), lowest.1);
                }
            }
        }
        while let Some(landing) = self.passed.pop() {
            self.shortcuts.insert(landing, lowest);
        }
        (probe, entry)
    }
}
