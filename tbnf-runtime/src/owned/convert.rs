//! Converts nodes to owned ones, in little stack at any depth.
//!
//! The generated code simply recurses. Where it gets too deep, the rest of that subtree is cut into
//! layers, which are converted from the bottom up. Each then finds the one below it ready.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use hashbrown::HashMap;

use crate::tree::{Moment, Node, NodeId, RawRef, View, field, required};

/// The levels of one layer. An unoptimised conversion has large stack frames.
const LAYER: usize = if cfg!(debug_assertions) { 12 } else { 48 };

/// An owned node, or an enum of them.
pub trait FromNode<K: OwnedKinds>: Sized + 'static {
    /// Converts a node of a kind that this type can hold.
    fn convert(node: Node<'_, K>, conversion: &mut Conversion<K>) -> Self;
}

/// The `Kind` of a grammar with owned nodes.
pub trait OwnedKinds: Sized {
    /// What the nodes get besides their fields: their comments, or nothing.
    type Extras;

    /// Works that out for a node and all below it.
    fn extras(top: RawRef<'_, '_>) -> Self::Extras;

    /// Converts a node to the struct of its kind.
    fn convert_any(node: Node<'_, Self>, conversion: &mut Conversion<Self>) -> Box<dyn Any>;
}

/// A conversion in progress.
pub struct Conversion<K: OwnedKinds> {
    /// See [`OwnedKinds::Extras`].
    pub extras: K::Extras,
    depth: usize,
    ready: HashMap<NodeId, Box<dyn Any>>,
}

/// Stands for any view, so that a field can be read untyped.
struct Untyped<'t, K>(Node<'t, K>);

impl<K> Clone for Untyped<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Untyped<'_, K> {}

impl<'t, K> View<'t> for Untyped<'t, K> {
    type Kind = K;

    #[inline]
    fn cast(node: Node<'t, K>) -> Option<Self> {
        Some(Untyped(node))
    }
}

impl<K: OwnedKinds> Conversion<K> {
    /// Converts `node` and all below it.
    pub fn whole<T: FromNode<K>>(node: Node<'_, K>) -> T {
        T::convert(
            node,
            &mut Conversion { extras: K::extras(node.raw), depth: 0, ready: HashMap::new() },
        )
    }

    /// Makes the struct of `node` with `make`, unless it is ready or too deep.
    #[inline]
    pub fn node<T: 'static>(&mut self, node: Node<'_, K>, make: impl FnOnce(&mut Self) -> T) -> T {
        if self.depth == LAYER {
            return *required(self.deep(node).downcast().ok());
        }
        self.depth += 1;
        let made = make(self);
        self.depth -= 1;
        made
    }

    #[cold]
    fn deep(&mut self, top: Node<'_, K>) -> Box<dyn Any> {
        if !self.ready.contains_key(&top.id()) {
            let mut level = 0;
            self.depth = 0;
            for (moment, node) in top.walk() {
                level += usize::from(moment == Moment::Enter);
                level -= usize::from(moment == Moment::Leave);
                if moment == Moment::Leave && level % LAYER == 0 {
                    let made = K::convert_any(node, self);
                    self.ready.insert(node.id(), made);
                }
            }
            self.depth = LAYER;
        }
        required(self.ready.remove(&top.id()))
    }

    /// Converts the struct for one variant of an enum, in a stack frame of its own.
    #[inline]
    pub fn variant<T: FromNode<K>, E>(
        &mut self,
        node: Node<'_, K>,
        wrap: impl FnOnce(T) -> E,
    ) -> E {
        wrap(T::convert(node, self))
    }

    /// Converts the first child of a field.
    #[inline]
    pub fn first<T: FromNode<K>>(&mut self, node: Node<'_, K>, tag: u16) -> Option<T> {
        field(node, tag).next().map(|Untyped(child)| T::convert(child, self))
    }

    /// Converts all children of a field.
    #[inline]
    pub fn all<T: FromNode<K>>(&mut self, node: Node<'_, K>, tag: u16) -> Vec<T> {
        let children = field(node, tag);
        let mut all = Vec::with_capacity(children.len());
        children.for_each(|Untyped(child)| all.push(T::convert(child, self)));
        all
    }

    /// Converts the children of a node that has no fields.
    pub fn children<T: FromNode<K>>(&mut self, node: Node<'_, K>) -> Vec<T> {
        node.children().map(|child| T::convert(child, self)).collect()
    }
}
