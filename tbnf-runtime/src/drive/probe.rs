//! Tries tokens on the parser's stack without changing it.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::Frame;
use crate::tables::{Tables, TerminalId};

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

/// No grammar within the compiler's limits makes this many reductions in a row without reaching
/// down the stack, unless its resolved conflicts make it reduce for ever.
const ENDLESS: u32 = 100_000;

/// A real depth, the one imagined state over it, and the lookahead.
type Landing = (usize, u32, TerminalId);

#[derive(Debug, Default)]
pub(crate) struct Prober {
    cells: Vec<Cell>,
    /// From a landing, the lowest one that its reductions reach.
    shortcuts: BTreeMap<Landing, Landing>,
    passed: Vec<Landing>,
    /// Table look-ups made so far: the unit in which recovery's budget is counted.
    pub(crate) steps: u64,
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
        mut probe: Probe,
        terminal: TerminalId,
    ) -> Tried {
        let first_depth = probe.depth;
        let mut lowest = (first_depth, 0, terminal);
        let mut idle = 0;
        let tried = loop {
            self.steps += 1;
            let state = self.state(frames, probe);
            let entry = tables.moves.action(state, terminal);
            if entry < tables.first_reduce {
                break Tried::Shifted(self.enter(tables, frames, probe, entry), state);
            }
            let Some(reduction) = tables.reductions.get((entry - tables.first_reduce) as usize)
            else {
                break if entry == tables.accept() { Tried::Accepted } else { Tried::Rejected };
            };
            probe = self.pop(probe, usize::from(reduction.len));
            let next = tables.moves.goto(self.state(frames, probe), reduction.symbol);
            probe = self.enter(tables, frames, probe, next);
            if probe.depth == lowest.0 {
                idle += 1;
                if idle > ENDLESS {
                    break Tried::Rejected;
                }
                continue;
            }
            let crossed = probe.depth / STRIDE != lowest.0 / STRIDE;
            (lowest, idle) = ((probe.depth, self.state(frames, probe), terminal), 0);
            if crossed && first_depth - probe.depth > STRIDE {
                self.passed.push(lowest);
                if let Some(&known) = self.shortcuts.get(&lowest) {
                    (lowest, probe) = (known, self.push(Probe::at(known.0), known.1));
                }
            }
        };
        while let Some(landing) = self.passed.pop() {
            self.shortcuts.insert(landing, lowest);
        }
        tried
    }

    /// Pushes the symbol whose entry this is, and makes the reductions fused with it.
    fn enter(
        &mut self,
        tables: &Tables,
        frames: &[Frame],
        mut probe: Probe,
        mut entry: u32,
    ) -> Probe {
        while entry >= tables.first_fused {
            self.steps += 1;
            let reduction = tables.reductions[(entry - tables.first_fused) as usize];
            probe = self.pop(probe, usize::from(reduction.len) - 1);
            entry = tables.moves.goto(self.state(frames, probe), reduction.symbol);
        }
        self.push(probe, entry)
    }
}
