//! The callbacks through which the driver runs actions and traces.

use tbnf_tables::{PlanId, Reduction, Tables};

use crate::read::{Interrupted, TokenActions};
use crate::span::{RawToken, Span};

/// The default methods do nothing, so they are optimised out of a loop that uses them.
pub(crate) trait Hooks: TokenActions {
    #[inline(always)]
    fn builds_tree(&self) -> bool {
        true
    }

    /// Whether parse actions run, and so may change what [`TokenActions::classify`] answers.
    #[inline(always)]
    fn acts(&self) -> bool {
        false
    }

    /// Whether [`Hooks::reducing`] does anything for this reduction. If so, the driver first checks
    /// that the lookahead is valid, since the hook cannot be undone.
    #[inline(always)]
    fn observes(&self, _: &Tables, _: Reduction) -> bool {
        false
    }

    /// A frame was pushed: a token, or the placeholder that is pushed to reduce an empty rule.
    #[inline(always)]
    fn shifted(&mut self, _: RawToken) {}

    /// The frames from `base` up are about to become one symbol that covers `span`.
    #[inline(always)]
    fn reducing(
        &mut self,
        _: &Tables,
        _: PlanId,
        _base: usize,
        _span: Span,
    ) -> Result<(), Interrupted> {
        Ok(())
    }

    /// Recovery is about to insert a token at this offset.
    fn inserting(&mut self, _at: u32) {}

    /// Where the text of the last parse action ends.
    fn acted_until(&self) -> u32 {
        0
    }

    /// Recovery dropped the frames above `top`.
    fn popped(&mut self, _top: usize) {}

    /// The parse is sure to end in an error, and no more parse actions are to run on the way there.
    fn stop_acting(&mut self) {}
}

pub(crate) struct NoHooks;

impl TokenActions for NoHooks {}

impl Hooks for NoHooks {}
