//! Clones an owned node one level at a time.

use alloc::vec::Vec;
use core::any::Any;

/// An owned node or an enum of them. `tbnf!` implements it.
pub trait Hollow: 'static {
    /// A clone in which each `Boxed` and `List` is still empty.
    fn hollow(&self) -> Self
    where
        Self: Sized;

    /// Hands each of those to `work`, with its counterpart in `original`.
    fn fill<'a>(&'a mut self, original: &'a Self, work: &mut Cloning<'a>)
    where
        Self: Sized;
}

/// A clone in progress: the empty boxes and lists, each with its original.
pub struct Cloning<'a>(pub(super) Vec<(&'a mut dyn Hole, &'a dyn Any)>);

pub(super) trait Hole {
    fn fill_from<'a>(&'a mut self, original: &'a dyn Any, work: &mut Cloning<'a>);
}
