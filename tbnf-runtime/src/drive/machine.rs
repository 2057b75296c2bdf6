//! The state of a parse.

use alloc::vec::Vec;

use tbnf_tables::{StateId, Tables};

use crate::build::Builder;
use crate::read::{Names, Place};
use crate::rules::{Expectation, RuleMemory};
use crate::stack::Frame;
use crate::stacks::{Script, Simulation, Spines};

/// Room for the stack of most inputs, so that a small one allocates once.
const FIRST_FRAMES: usize = 24;

/// docs/limits.md states it for users.
const LOOKAHEAD_MEMORY: usize = 512 << 20;
/// With more, the ids of the graph would not fit into 32 bits.
const MOST_LOOKAHEAD_MEMORY: u64 = 64 << 30;

/// The top of the stack.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    /// The index of the top frame.
    pub(crate) top: usize,
    pub(super) state: StateId,
    /// Where the last token shifted ends.
    pub(crate) end: u32,
}

/// The parser's stack, and what it has built. Its allocations are reused for the next input.
#[derive(Debug, Default)]
pub(crate) struct Machine {
    /// Frames above the cursor's top are unused.
    pub(super) frames: Vec<Frame>,
    pub(crate) cursor: Cursor,
    pub(crate) builder: Builder,
    pub(crate) names: Names,
    pub(super) simulation: Simulation,
    pub(super) spines: Spines,
    pub(super) rules: RuleMemory,
    pub(super) script: Script,
    /// The index of the token at which all readings of a search died, and what they expected.
    pub(super) dead_end: Option<(u64, Expectation)>,
    /// The index of the first token of this parse.
    pub(super) first_token: u64,
    /// The steps that lookahead has taken in this parse.
    pub(super) lookahead_work: i64,
    /// The parse of a prefix goes past a place where it can end only if a later one is sure to come.
    pub(crate) is_careful: bool,
    /// The place just after a token, and the number of tokens up to there.
    pub(super) after_token: Option<(Place, u64)>,
    pub(crate) max_depth: Option<usize>,
    pub(crate) max_lookahead_memory: Option<usize>,
}

impl Machine {
    /// The text before the offset `end` is no part of the input.
    #[inline]
    pub(crate) fn begin(&mut self, tables: &Tables, entry: usize, end: u32) {
        let state = tables.starts[entry];
        self.cursor = Cursor { top: 0, state, end };
        self.builder.begin(tables);
        self.names.symbols.begin(tables.lexicon.ignore_case);
        self.names.actions_classify = false;
        self.simulation.prober.begin();
        self.script.clear();
        self.rules.at_flaws.clear();
        self.spines.clear();
        (self.dead_end, self.lookahead_work, self.is_careful, self.after_token) =
            (None, 0, false, None);
        self.frames
            .truncate(FIRST_FRAMES.min(self.max_depth.unwrap_or(usize::MAX).saturating_add(1)));
        if self.frames.is_empty() {
            self.grow();
        }
        self.frames[0] = Frame::default();
        self.frames[0].state = state;
    }

    /// The bytes that one search may take.
    pub(crate) fn lookahead_memory(&self) -> usize {
        self.max_lookahead_memory
            .unwrap_or(LOOKAHEAD_MEMORY)
            .min(MOST_LOOKAHEAD_MEMORY.try_into().unwrap_or(usize::MAX))
    }

    /// Makes room for more frames, unless the limit is reached.
    pub(super) fn grow(&mut self) -> bool {
        let (len, limit) = (self.frames.len(), self.max_depth.unwrap_or(usize::MAX));
        let more = FIRST_FRAMES.max(len / 4);
        self.frames.resize((len + more).min(limit.saturating_add(1)), Frame::default());
        self.frames.len() > len
    }

    /// The frames that are in use.
    pub(crate) fn stack(&self) -> &[Frame] {
        &self.frames[..=self.cursor.top]
    }

    /// Drops the frames above `top`, for recovery.
    pub(super) fn pop_to(&mut self, top: usize) {
        if top < self.cursor.top {
            self.builder.abandon_rule();
            (self.cursor.top, self.cursor.state) = (top, self.frames[top].state);
        }
    }
}
