//! The handle of a simulated stack.

/// A simulated state, which stands for the stacks that end in it. It is valid for the
/// [`Stacks`](super::Stacks) that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StackNode(pub(super) u32);

impl StackNode {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}
