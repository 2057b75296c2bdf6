//! Hooks that report each move.

use tbnf_tables::{PlanId, Reduction, Tables, TerminalId};

use super::hooks::Hooks;
use crate::read::{Interrupted, TokenActions};
use crate::span::{RawToken, Span};

/// One move of the parser, as [`trace`](crate::trace) reports it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Move {
    /// A token was shifted. It may have no text.
    Shift(RawToken),
    /// A reduction with this plan was made.
    Reduce(PlanId),
}

pub(crate) struct Tracing<'a>(pub(crate) &'a mut dyn FnMut(Move));

impl TokenActions for Tracing<'_> {}

impl Hooks for Tracing<'_> {
    fn builds_tree(&self) -> bool {
        false
    }

    fn observes(&self, _: &Tables, _: Reduction) -> bool {
        true
    }

    fn shifted(&mut self, token: RawToken) {
        if token.terminal != TerminalId::END {
            self.0(Move::Shift(token));
        }
    }

    fn reducing(&mut self, _: &Tables, plan: PlanId, _: usize, _: Span) -> Result<(), Interrupted> {
        self.0(Move::Reduce(plan));
        Ok(())
    }
}
