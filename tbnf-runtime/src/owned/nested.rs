//! A box and a list whose `Drop` does not recurse on the depth of a tree.
//!
//! It is these that implement `Drop`, and not the nodes, since a type with `Drop` cannot be taken apart
//! by a pattern.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut, Range};

use super::cloning::Hollow;
use super::parts::Part;

/// An owned node or an enum of them. `tbnf!` implements it.
pub trait Nested: Part + Hollow {
    /// The bytes of source that it covers.
    #[doc(hidden)]
    fn source_range(&self) -> Range<usize>;

    /// Hands its [`Boxed`] and [`List`] fields to `work`.
    #[doc(hidden)]
    fn dismantle(&mut self, work: &mut Dismantling);
}

/// How deep a drop recurses before it leaves the rest for later.
const DEEPEST: usize = 32;

/// A drop in progress.
#[derive(Default)]
pub struct Dismantling {
    depth: usize,
    later: Vec<Box<dyn Nested>>,
}

impl Dismantling {
    #[inline]
    fn all(first: impl FnOnce(&mut Self)) {
        let mut work = Dismantling::default();
        first(&mut work);
        while let Some(mut next) = work.later.pop() {
            next.dismantle(&mut work);
        }
    }

    #[inline]
    fn descend(&mut self, nested: &mut impl Nested) {
        self.depth += 1;
        nested.dismantle(self);
        self.depth -= 1;
    }

    /// Empties a box.
    #[inline]
    pub fn boxed<T: Nested>(&mut self, boxed: &mut Boxed<T>) {
        match boxed.0.take() {
            Some(mut inner) if self.depth < DEEPEST => self.descend(&mut *inner),
            Some(inner) => self.later.push(inner),
            None => {}
        }
    }

    /// Empties a list.
    #[inline]
    pub fn list<T: Nested>(&mut self, list: &mut List<T>) {
        match core::mem::take(&mut list.0) {
            mut elements if self.depth < DEEPEST => {
                elements.iter_mut().for_each(|element| self.descend(element))
            }
            elements => {
                self.later.extend(elements.into_iter().map(|element| Box::new(element) as _))
            }
        }
    }
}

/// A `Box` for a field of an owned node that can hold its own kind again. Dropping, cloning,
/// comparing and printing it take little stack at any depth.
///
/// # Example
///
/// ```
/// use nest::owned::{ast::Item, node};
///
/// tbnf::tbnf! { #[tbnf(owned)] mod nest { Item -> '-' inner=Item +> minus | x +> x; } }
///
/// let Item::Minus(node::Minus { inner, .. }) = nest::parse("-x")?.ast().into() else { panic!() };
/// assert_eq!(inner.into_inner(), Item::X(node::X { span: 0..0 }));
/// # Ok::<(), tbnf::ParseError>(())
/// ```
pub struct Boxed<T: Nested>(Option<Box<T>>);

const IS_FULL: &str = "a box is empty only while it is dropped or cloned";

impl<T: Nested> Boxed<T> {
    /// Boxes a node. `into()` does the same.
    #[inline]
    pub fn new(inner: T) -> Self {
        Boxed(Some(Box::new(inner)))
    }

    pub(super) fn empty() -> Self {
        Boxed(None)
    }

    /// Takes the node out.
    pub fn into_inner(mut self) -> T {
        *self.0.take().expect(IS_FULL)
    }
}

impl<T: Nested> From<T> for Boxed<T> {
    fn from(inner: T) -> Self {
        Boxed::new(inner)
    }
}

impl<T: Nested> Deref for Boxed<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_ref().expect(IS_FULL)
    }
}

impl<T: Nested> DerefMut for Boxed<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect(IS_FULL)
    }
}

impl<T: Nested> Drop for Boxed<T> {
    #[inline]
    fn drop(&mut self) {
        if self.0.is_some() {
            Dismantling::all(|work| work.boxed(self));
        }
    }
}

/// The same for a `Vec`, to which it dereferences. Make one with `into()` or `collect()`.
///
/// # Example
///
/// ```
/// tbnf::tbnf! { #[tbnf(owned)] mod nest { Group -> '(' Group* ')' +> group; } }
///
/// let mut outer: nest::owned::node::Group = nest::parse("(() (()))")?.ast().into();
/// outer.group.reverse();
/// assert_eq!(outer, nest::parse("((()) ())")?.ast().into());
/// # Ok::<(), tbnf::ParseError>(())
/// ```
pub struct List<T: Nested>(Vec<T>);

impl<T: Nested> Default for List<T> {
    fn default() -> Self {
        List(Vec::new())
    }
}

impl<T: Nested> From<Vec<T>> for List<T> {
    fn from(elements: Vec<T>) -> Self {
        List(elements)
    }
}

impl<T: Nested> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        List(elements.into_iter().collect())
    }
}

impl<T: Nested> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = alloc::vec::IntoIter<T>;

    fn into_iter(mut self) -> Self::IntoIter {
        core::mem::take(&mut self.0).into_iter()
    }
}

impl<'a, T: Nested> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = core::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a, T: Nested> IntoIterator for &'a mut List<T> {
    type Item = &'a mut T;
    type IntoIter = core::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}

impl<T: Nested> Deref for List<T> {
    type Target = Vec<T>;

    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T: Nested> DerefMut for List<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T: Nested> Drop for List<T> {
    #[inline]
    fn drop(&mut self) {
        if !self.0.is_empty() {
            Dismantling::all(|work| work.list(self));
        }
    }
}
