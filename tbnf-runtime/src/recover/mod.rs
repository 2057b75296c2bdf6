//! Gets the parser going again after a syntax error.
//!
//! First comes a [`search`] for a cheap repair, after Diekmann and Tratt's CPCT+ ("Don't Panic!
//! Better, Fewer, Syntax Errors for LR Parsers"). If that fails, input is [`skip`]ped.

mod search;
mod skip;

use alloc::vec::Vec;

use crate::drive::Halt;
use crate::drive::careful::Careful;
use crate::drive::probe::{Probe, Tried};
use crate::lex::RawToken;
use crate::tables::TerminalId;

/// A repair counts once this many tokens parse after it.
const CONFIRMING_TOKENS: usize = 3;

// The search's budget, in table look-ups. Each token earns a little, so that recovery's total
// work is linear in the input however many errors it has.
const FIRST_BUDGET: u64 = 2_000_000;
const EARNED_PER_TOKEN: u64 = 100;
const MOST_PER_ERROR: u64 = 300_000;
const LEAST_PER_ERROR: u64 = 500;

#[derive(Debug, Default)]
pub(crate) struct Recovery {
    tokens_taken: u64,
    steps_spent: u64,
    /// Until this many more tokens are shifted, an error is an echo of the last one.
    settling: usize,
    /// Where the token of the last error stood, and the one that the last fallback stopped at.
    last_error: Option<u32>,
    last_fallback: Option<u32>,
    pub(crate) insertions: Vec<u32>,
}

impl Recovery {
    pub(crate) fn note_progress(&mut self) {
        self.tokens_taken += 1;
        self.settling = self.settling.saturating_sub(1);
    }

    pub(crate) fn settle(&mut self, tokens: usize) {
        self.settling = self.settling.max(tokens);
    }

    pub(crate) fn is_settling(&self) -> bool {
        self.settling > 0
    }

    fn budget(&self) -> u64 {
        let earned = FIRST_BUDGET + self.tokens_taken * EARNED_PER_TOKEN;
        earned.saturating_sub(self.steps_spent).clamp(LEAST_PER_ERROR, MOST_PER_ERROR)
    }
}

/// One step of a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Edit {
    Insert(TerminalId),
    Delete,
    /// This many tokens are right as they are.
    Keep(usize),
}

impl Careful<'_> {
    /// Changes the stack or the input so that parsing can go on. False if nothing helps.
    pub(crate) fn recover(&mut self) -> Result<bool, Halt> {
        // An action can make a repair fail that looked right. The same one must not come again.
        let at = Some(self.peek(0)?.span.start);
        if core::mem::replace(&mut self.recovery.last_error, at) == at {
            return self.fall_back();
        }
        let before = self.prober.steps;
        let repair = self.find_repair(self.recovery.budget())?;
        self.recovery.steps_spent += self.prober.steps - before;
        match repair {
            Some(edits) => self.apply(&edits).map(|()| true),
            None => self.fall_back(),
        }
    }

    /// Makes the edits at the point of the error. Those further on are found again when the parser
    /// gets there, since an action on the way may reclassify a token.
    fn apply(&mut self, edits: &[Edit]) -> Result<(), Halt> {
        let (mut inserted, mut deleted, mut kept) = (Vec::new(), Vec::new(), 0);
        for &edit in edits {
            match edit {
                Edit::Keep(count) => kept += count,
                _ if kept > 0 => {}
                Edit::Insert(terminal) => {
                    self.insert(terminal)?;
                    inserted.push(terminal);
                }
                Edit::Delete => deleted.push(self.discard()?),
            }
        }
        let repair = self.scene().repair(&inserted, &deleted);
        if let Some(error) = self.current_error() {
            error.set_repair(repair);
        }
        self.recovery.settle(if kept > 0 { kept + 1 } else { 0 });
        Ok(())
    }

    fn insert(&mut self, terminal: TerminalId) -> Result<(), Halt> {
        self.note_insertion();
        self.force(RawToken::inserted(terminal, &self.cursor))
    }

    fn discard(&mut self) -> Result<RawToken, Halt> {
        let token = self.peek(0)?;
        self.tokens.advance();
        self.recovery.tokens_taken += 1;
        Ok(token)
    }

    fn try_terminal(&mut self, probe: Probe, terminal: TerminalId) -> Tried {
        self.prober.feed(self.tables, &self.machine.frames, probe, terminal)
    }

    /// Tries the input from token `index` up to `limit` on a probe. Gives the index and the stack
    /// at the first token that does not fit, or `None` if there is no such token.
    fn try_input(
        &mut self,
        mut probe: Probe,
        index: usize,
        limit: usize,
    ) -> Result<Option<(usize, Probe)>, Halt> {
        for index in index..limit {
            let token = self.peek(index)?;
            let terminal = self.classify(token);
            let mut tried = self.try_terminal(probe, terminal);
            let info = self.tables.terminals[terminal.index()];
            if let (Tried::Rejected, true, Some(host)) = (tried, info.soft, info.host) {
                let terminal = self.classify(RawToken { terminal: host, ..token });
                tried = self.try_terminal(probe, terminal);
            }
            match tried {
                Tried::Shifted(next, _) => probe = next,
                Tried::Accepted => break,
                Tried::Rejected => return Ok(Some((index, probe))),
            }
        }
        Ok(None)
    }
}
