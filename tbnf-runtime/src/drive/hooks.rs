//! The points at which the driver lets others take part.

use super::Frame;
use crate::engine::Move;
use crate::lex::{RawToken, Span};
use crate::tables::{PlanId, Tables, TerminalId};

/// A reason to stop that no recovery can mend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// A user's action failed; the hooks hold its error.
    Action,
    TooDeep(Span),
}

/// The defaults do nothing, and vanish from a driver that is compiled with them.
pub(crate) trait Hooks {
    #[inline(always)]
    fn builds_tree(&self) -> bool {
        true
    }

    /// Whether parse actions run, and so may change what [`Hooks::classify`] answers.
    #[inline(always)]
    fn acts(&self) -> bool {
        false
    }

    /// Runs the token's action, which may change the token. False drops it.
    #[inline(always)]
    fn scanned(&mut self, _: &Tables, _source: &str, _: &mut RawToken) -> Result<bool, Halt> {
        Ok(true)
    }

    /// The user's terminal for the text of a `lookup()` token.
    #[inline(always)]
    fn classify(&mut self, _: Span) -> Option<TerminalId> {
        None
    }

    /// A frame was pushed: a token's, or the empty one that an empty rule reduces.
    #[inline(always)]
    fn shifted(&mut self, _: Span) {}

    /// `slots`, which begin at frame `base`, are about to become one symbol that ends at `end`.
    #[inline(always)]
    fn reducing(
        &mut self,
        _: &Tables,
        _: PlanId,
        _base: usize,
        _slots: &[Frame],
        _end: u32,
    ) -> Result<(), Halt> {
        Ok(())
    }

    /// Recovery is about to insert a token at this offset.
    fn inserting(&mut self, _at: u32) {}

    /// Recovery dropped the frames above `top`.
    fn popped(&mut self, _top: usize) {}

    #[inline(always)]
    fn should_pause(&mut self) -> bool {
        false
    }
}

pub(crate) struct NoHooks;

impl Hooks for NoHooks {}

/// Repeats what the user's token actions did in an earlier run, without calling them again.
pub(crate) struct Replay<'a>(pub(crate) core::slice::Iter<'a, (RawToken, bool)>);

impl Hooks for Replay<'_> {
    fn builds_tree(&self) -> bool {
        false
    }

    fn scanned(&mut self, tables: &Tables, _: &str, token: &mut RawToken) -> Result<bool, Halt> {
        if tables.terminals[token.terminal.index()].action.is_some()
            && let Some(&(changed, kept)) = self.0.next()
        {
            *token = changed;
            return Ok(kept);
        }
        Ok(true)
    }
}

pub(crate) struct Tracing<'a>(pub(crate) &'a mut dyn FnMut(Move));

impl Hooks for Tracing<'_> {
    fn builds_tree(&self) -> bool {
        false
    }

    fn shifted(&mut self, span: Span) {
        if !span.is_empty() {
            self.0(Move::Shift(span.range()));
        }
    }

    fn reducing(
        &mut self,
        _: &Tables,
        plan: PlanId,
        _: usize,
        _: &[Frame],
        _: u32,
    ) -> Result<(), Halt> {
        self.0(Move::Reduce(plan));
        Ok(())
    }
}
