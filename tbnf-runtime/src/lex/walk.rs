//! Finds the longest match by walking the automaton's tables, in linear time over the whole input.
//!
//! A match can read far past the end of its token, and the next one then reads that text again. So
//! a walk over text that was read before memoises its result at every 64th byte, and stops where an
//! earlier walk was in the same state (Thomas Reps, "Maximal-munch tokenization in linear time").

use alloc::vec::Vec;

use hashbrown::HashMap;
use tbnf_tables::{Match, SelfLoop, WalkStateId, WalkTables};

pub(super) const STRIDE: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Walker {
    /// No walk has read past here.
    pub(super) read_until: usize,
    /// For a state at an offset, the longest match from there on.
    known: HashMap<(WalkStateId, usize), Option<Match>>,
    /// The keys that the current walk has passed.
    passed: Vec<(WalkStateId, usize)>,
}

impl Walker {
    pub(super) fn begin(&mut self) {
        self.read_until = 0;
        self.known.clear();
    }

    /// The longest match of a token that is in `state` at the offset `at`.
    #[inline(always)]
    pub(super) fn longest(
        &mut self,
        tables: &WalkTables,
        source: &[u8],
        mut state: WalkStateId,
        mut at: usize,
    ) -> Option<Match> {
        if at + STRIDE < self.read_until {
            return self.longest_where(tables, source, state, at, &|_| true);
        }
        let mut longest = None;
        loop {
            let record = tables.states[usize::from(state.0)];
            if let Some(index) = record.self_loop {
                at = pass(&tables.self_loops[usize::from(index)], source, at);
            }
            if let Some(pattern) = record.pattern {
                longest = Some(Match { pattern, end: at });
            }
            let byte = source.get(at).filter(|_| !record.is_last);
            let Some(next) = tables.next_state(state, byte) else { break };
            (state, at) = (next, at + 1);
        }
        self.read_until = at;
        longest
    }

    /// The same among the matches for which `can_end` holds. That must be the same function for every
    /// walk of one automaton.
    #[inline(never)]
    pub(super) fn longest_where(
        &mut self,
        tables: &WalkTables,
        source: &[u8],
        mut state: WalkStateId,
        mut at: usize,
        can_end: &dyn Fn(usize) -> bool,
    ) -> Option<Match> {
        let (mut longest, is_read_again) = (None, at + STRIDE < self.read_until);
        loop {
            if is_read_again && at.is_multiple_of(STRIDE) {
                if let Some(&known) = self.known.get(&(state, at)) {
                    longest = known.or(longest);
                    break;
                }
                self.passed.push((state, at));
            }
            if let Some(pattern) =
                tables.states[usize::from(state.0)].pattern.filter(|_| can_end(at))
            {
                longest = Some(Match { pattern, end: at });
            }
            let Some(next) = tables.next_state(state, source.get(at)) else { break };
            (state, at) = (next, at + 1);
        }
        self.read_until = self.read_until.max(at);
        let with_result = |key: (_, usize)| (key, longest.filter(|longest| longest.end >= key.1));
        if is_read_again {
            self.known.extend(self.passed.drain(..).map(with_result));
        }
        longest
    }
}

/// Skips the bytes of a self-loop from `at` on, and stops at a character boundary.
#[inline(always)]
fn pass(self_loop: &SelfLoop, source: &[u8], mut at: usize) -> usize {
    while let Some(&bytes) = source.get(at..).and_then(<[u8]>::first_chunk) {
        let count = self_loop.count(bytes);
        if count < bytes.len() {
            return at + count;
        }
        // Add a constant instead of `count`, so that the next load need not wait for it.
        at += bytes.len();
    }
    while source.get(at).is_some_and(|byte| byte & 0xc0 == 0x80) {
        at += 1;
    }
    at
}
