//! The nodes of a tree, 16 bytes each.
//!
//! Most links lead to a node made just before or after, so a node stores them as 16-bit distances.
//! The few that reach further are kept in a separate hash map.

use alloc::vec::Vec;

use hashbrown::HashMap;
use tbnf_tables::{ShapeId, Tag};

use crate::span::Span;

/// An index into the arena. Slot 0 holds no node, so 0 means "none", and code that tags a chain
/// may write there instead of testing for an empty one.
pub(crate) type Link = u32;
pub(crate) const NO_NODE: Link = 0;

/// A linked list of sibling nodes. The last one never has a next sibling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Chain {
    pub(crate) head: Link,
    pub(crate) tail: Link,
}

impl Chain {
    #[inline(always)]
    pub(crate) fn single(node: Link) -> Self {
        Chain { head: node, tail: node }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Way {
    FirstChild,
    NextSibling,
}

/// Marks a link whose target is in `Arena::far`. A distance of 0 means no link.
const FAR: i16 = i16::MIN;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RawNode {
    pub(crate) span: Span,
    pub(crate) shape: ShapeId,
    pub(crate) tag: Tag,
    distances: [i16; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    nodes: Vec<RawNode>,
    far: HashMap<(Link, Way), Link>,
    /// 0 if it is not known.
    pub(crate) source_len: usize,
}

impl Arena {
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.nodes.clear();
        self.nodes.push(RawNode::default());
        self.far.clear();
    }

    #[inline]
    pub(crate) fn with_capacity(nodes: usize) -> Self {
        Arena { nodes: Vec::with_capacity(nodes), ..Arena::default() }
    }

    /// The text of the tree begins so much later.
    pub(crate) fn shift(&mut self, by: u32) {
        self.nodes.iter_mut().for_each(|node| node.span = node.span.shifted(by));
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.nodes.truncate(len);
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn get(&self, node: Link) -> Option<&RawNode> {
        self.nodes.get(node as usize)
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, shape: ShapeId, span: Span, first_child: Link) -> Link {
        let node = self.nodes.len() as Link;
        let distances = [self.distance(node, Way::FirstChild, first_child), 0];
        if self.nodes.len() == self.nodes.capacity() {
            self.grow(span.end);
        }
        self.nodes.push(RawNode { span, shape, tag: Tag::NONE, distances });
        node
    }

    /// Grows towards the size that the whole input will need, extrapolated from the `read` bytes
    /// parsed so far. Doubling would copy more, and allocate up to twice the memory.
    #[cold]
    fn grow(&mut self, read: u32) {
        let len = self.nodes.len();
        let projected = len as u64 * self.source_len as u64 / u64::from(read.max(1));
        let more =
            usize::try_from(projected + projected / 16).unwrap_or(usize::MAX).saturating_sub(len);
        // An early estimate can be far too high, but few inputs need less than a node in 16 bytes.
        let most = len.saturating_mul(15).max((self.source_len / 16).min(1 << 20));
        self.nodes.reserve_exact(more.clamp(len / 4, most).max(16));
    }

    /// Frees the unused capacity, if there is a lot of it.
    #[inline]
    pub(crate) fn trim(&mut self) {
        if self.nodes.capacity() - self.nodes.len() > 1024.max(self.nodes.len() / 8) {
            self.nodes.shrink_to_fit();
        }
    }

    #[inline(always)]
    pub(crate) fn follow(&self, node: Link, way: Way) -> Link {
        match self[node].distances[way as usize] {
            0 => NO_NODE,
            FAR => self.follow_far(node, way),
            distance => node.wrapping_add_signed(distance.into()),
        }
    }

    #[cold]
    fn follow_far(&self, node: Link, way: Way) -> Link {
        self.far[&(node, way)]
    }

    #[inline(always)]
    pub(crate) fn link(&mut self, node: Link, way: Way, target: Link) {
        let distance = self.distance(node, way, target);
        self[node].distances[way as usize] = distance;
    }

    #[inline(always)]
    fn distance(&mut self, node: Link, way: Way, target: Link) -> i16 {
        match i64::from(target) - i64::from(node) {
            _ if target == NO_NODE => 0,
            near @ -0x7fff..=0x7fff => near as i16,
            _ => self.note_far(node, way, target),
        }
    }

    #[cold]
    fn note_far(&mut self, node: Link, way: Way, target: Link) -> i16 {
        self.far.insert((node, way), target);
        FAR
    }
}

impl core::ops::Index<Link> for Arena {
    type Output = RawNode;

    #[inline(always)]
    fn index(&self, node: Link) -> &RawNode {
        &self.nodes[node as usize]
    }
}

impl core::ops::IndexMut<Link> for Arena {
    #[inline(always)]
    fn index_mut(&mut self, node: Link) -> &mut RawNode {
        &mut self.nodes[node as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_work_on_both_sides_of_the_sixteen_bit_limit() {
        let mut arena = Arena::default();
        arena.begin();
        (0..70_000).for_each(|_| _ = arena.push(ShapeId::TOKEN, Span::default(), NO_NODE));
        for target in [35_000 - 32_768, 35_000 - 32_767, 35_000 + 32_767, 35_000 + 32_768, NO_NODE]
        {
            arena.link(35_000, Way::NextSibling, target);
            assert_eq!(arena.follow(35_000, Way::NextSibling), target);
            assert_eq!(arena.follow(35_000, Way::FirstChild), NO_NODE);
        }
    }
}
