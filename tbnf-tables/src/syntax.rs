//! How a grammar is handed to the driver.

use crate::entries::ReductionId;
use crate::ids::{ModeId, PatternId};
use crate::plans::{Build, Reduction};
use crate::scanner::WalkTables;
use crate::tables::Tables;

/// What the lexical automaton has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    /// The pattern that matched.
    pub pattern: PatternId,
    /// The offset after its last byte.
    pub end: usize,
}

impl WalkTables {
    /// A token that can read more bytes than this past its match is walked.
    pub const LONGEST_MISS: usize = 32;

    /// The longest match at `at`, for a mode whose whole automaton is here.
    pub fn longest(&self, mode: ModeId, source: &[u8], at: usize) -> Option<Match> {
        let (mut state, mut end, mut longest) =
            (self.first_state(mode, *source.get(at)?), at, None);
        while let Some(now) = state {
            end += 1;
            let pattern = self.states[usize::from(now.0)].pattern;
            longest = pattern.map(|pattern| Match { pattern, end }).or(longest);
            state = self.next_state(now, source.get(end));
        }
        longest
    }
}

/// A grammar as the driver needs it: tables and a lexical automaton.
pub trait Syntax {
    /// The grammar's tables.
    fn tables(&self) -> &Tables;

    /// The general lexer: finds the longest match of `mode` at the offset `at`.
    fn scan(&self, mode: ModeId, source: &[u8], at: usize) -> Option<Match>;

    /// Whether the general lexer reads all of `text`, and could read more after it.
    fn reads_on(&self, mode: ModeId, text: &[u8]) -> bool;
}

/// A grammar whose reductions may be compile-time constants, so that the parse loop can be
/// specialised for them.
pub trait Reductions: Syntax {
    /// Calls `make` with a reduction and its build. In an optimised build, generated code overrides
    /// this to pass constants for the common reductions, which the optimiser turns into
    /// straight-line code.
    #[inline(always)]
    fn with_reduction<R>(&self, id: ReductionId, make: impl FnOnce(Reduction, Build) -> R) -> R {
        let tables = self.tables();
        let reduction = tables.reductions[id.index()];
        make(reduction, tables.plans[reduction.plan.index()].build)
    }
}
