//! What recovery does where it finds no repair.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use hashbrown::HashSet;

use super::CONFIRMING_TOKENS;
use crate::drive::Halt;
use crate::drive::careful::Careful;
use crate::drive::probe::{Probe, Tried};
use crate::lex::{RawToken, Span};
use crate::tables::TerminalId;

/// How many frames may be given up for the sake of one token, or for an `<error>` rule. Bounds
/// keep the work per token constant.
const RESUME_DEPTH: usize = 16;
const ERROR_RULE_DEPTH: usize = 256;

/// The table look-ups allowed for closing one open construct at the end of the input.
const CLOSING_BUDGET: u64 = 20_000;

impl Careful<'_> {
    pub(super) fn fall_back(&mut self) -> Result<bool, Halt> {
        let mut token = self.peek(0)?;
        if token.terminal != TerminalId::END
            && self.recovery.last_fallback == Some(token.span.start)
        {
            self.discard()?;
            token = self.peek(0)?;
        }
        let going = if token.terminal == TerminalId::END {
            self.close_everything()?
        } else {
            if !self.use_error_rule()? {
                self.skip_to_resumption()?;
            }
            true
        };
        self.recovery.last_fallback = Some(self.peek(0)?.span.start);
        self.recovery.settle(CONFIRMING_TOKENS);
        Ok(going)
    }

    fn depths(&self, most: usize) -> impl Iterator<Item = usize> + use<> {
        (self.cursor.top.saturating_sub(most)..=self.cursor.top).rev()
    }

    fn can_take_at(&mut self, depth: usize, terminal: TerminalId) -> bool {
        self.prober.can_take(self.tables, &self.machine.frames, depth, terminal)
    }

    /// As yacc does: `<error>` stands for the innermost construct that has a rule with it, up to
    /// the first token that can follow.
    fn use_error_rule(&mut self) -> Result<bool, Halt> {
        let mut depths = self.depths(ERROR_RULE_DEPTH);
        let Some(depth) = depths.find(|&depth| self.can_take_at(depth, TerminalId::ERROR)) else {
            return Ok(false);
        };
        let mut span = Span::NOTHING;
        for frame in &self.machine.frames[depth + 1..=self.cursor.top] {
            span = frame.span.union(span);
        }
        self.pop_to(depth);
        while self.peek(0)?.terminal != TerminalId::END {
            self.prober.clear();
            if let Tried::Shifted(probe, _) = self.try_terminal(Probe::at(depth), TerminalId::ERROR)
                && self.try_input(probe, 0, 1)?.is_none()
            {
                break;
            }
            span = span.union(self.discard()?.span);
        }
        span.end = span.end.max(self.cursor.end);
        span.start = span.start.min(span.end);
        self.force(RawToken { terminal: TerminalId::ERROR, span })?;
        Ok(true)
    }

    /// Drops tokens until a few in a row fit the stack, or a lower part of it.
    fn skip_to_resumption(&mut self) -> Result<(), Halt> {
        while self.peek(0)?.terminal != TerminalId::END {
            for depth in self.depths(RESUME_DEPTH) {
                self.prober.clear();
                if self.try_input(Probe::at(depth), 0, CONFIRMING_TOKENS)?.is_none() {
                    self.pop_to(depth);
                    return Ok(());
                }
            }
            self.discard()?;
        }
        Ok(())
    }

    /// Finishes each open construct in turn, and gives up one that it cannot finish.
    fn close_everything(&mut self) -> Result<bool, Halt> {
        while !self.can_take_at(self.cursor.top, TerminalId::END) {
            match self.closing_tokens() {
                Some(terminals) => {
                    terminals.into_iter().try_for_each(|terminal| self.insert(terminal))?
                }
                None if self.cursor.top == 0 => return Ok(false),
                None => self.pop_to(self.cursor.top - 1),
            }
        }
        Ok(true)
    }

    /// The fewest tokens that make the stack lower, or let the input end.
    fn closing_tokens(&mut self) -> Option<Vec<TerminalId>> {
        self.prober.clear();
        let deadline = self.prober.steps + CLOSING_BUDGET;
        let mut queue = VecDeque::from([(Probe::at(self.cursor.top), Vec::new())]);
        let mut seen = HashSet::new();
        while let Some((probe, tokens)) = queue.pop_front().filter(|_| self.prober.steps < deadline)
        {
            for terminal in self.tables.input_terminals() {
                match self.try_terminal(probe, terminal) {
                    Tried::Accepted => return Some(tokens),
                    Tried::Shifted(next, _) if seen.insert(self.prober.identity(next)) => {
                        let longer = [&tokens[..], &[terminal]].concat();
                        if self.prober.height(next) < self.cursor.top {
                            return Some(longer);
                        }
                        queue.push_back((next, longer));
                    }
                    _ => {}
                }
            }
        }
        None
    }
}
