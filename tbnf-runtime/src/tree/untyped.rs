//! What the other crates of tbnf read of a tree.

use tbnf_tables::{KindId, Tables, Tag};

use super::node::{Node, NodeId};
use super::raw::{RawRef, RawTree};
use crate::span::Span;

impl<'g> RawTree<'g, '_> {
    /// The text that was parsed.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The tables that it was parsed with.
    pub fn tables(&self) -> &'g Tables {
        self.tables
    }

    /// The node or the hidden leaf with this id.
    #[inline]
    pub fn at(&self, id: NodeId) -> RawRef<'g, '_> {
        RawRef { tree: self, link: id.0 }
    }

    /// Brings the nodes below `next` into the processor's cache, for a walk from the top. They lie before
    /// it in memory, and reading them in that order is far quicker. `read` counts the nodes done so far.
    #[inline]
    pub fn read_ahead(&self, read: &mut u32, next: NodeId) {
        if (1..1 << 14).contains(&next.0.saturating_sub(*read)) {
            let lines = (core::mem::replace(read, next.0)..next.0).step_by(4);
            core::hint::black_box(lines.fold(0, |all, link| all | self.nodes[link].span.end));
        }
    }

    /// The line and the column of a byte. An offset past the end counts as the end.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let at = self.source.floor_char_boundary(offset);
        let place = self.place(Span::new(at, at));
        (place.line, place.column)
    }
}

impl<'g, 't> RawRef<'g, 't> {
    /// The tree that it is in.
    pub fn tree(self) -> &'t RawTree<'g, 't> {
        self.tree
    }

    /// Where the comments directly before it begin, and where those directly after it end.
    pub fn comments_around(self) -> (u32, u32) {
        let span = self.extent();
        let start =
            self.tree.comments_before(span.start).first().map_or(span.start, |own| own.start);
        (start, self.tree.comments_after(span).last().map_or(0, |own| own.end).max(span.end))
    }

    /// Its id in its tree.
    #[inline]
    pub fn id(self) -> NodeId {
        NodeId(self.link)
    }

    /// Its index in the tables' shapes.
    #[inline]
    pub fn shape_id(self) -> tbnf_tables::ShapeId {
        self.data().shape
    }

    /// Its kind, unless it is a hidden leaf.
    #[inline]
    pub fn kind(self) -> KindId {
        self.shape().kind
    }

    /// Its span. If it matched nothing, that is empty and follows the token before it.
    #[inline]
    pub fn extent(self) -> Span {
        let span = self.data().span;
        Span { start: span.start.min(span.end), ..span }
    }

    /// Its children and hidden leaves, each with the tag of its field.
    #[inline]
    pub fn fields(self) -> impl Iterator<Item = (Tag, Self)> {
        let children = core::iter::successors(self.first(), |child| child.next());
        children.scan(Tag::NONE, |current, child| {
            *current = Some(child.data().tag).filter(|&tag| tag != Tag::NONE).unwrap_or(*current);
            Some((*current, child))
        })
    }
}

impl<'t> RawRef<'static, 't> {
    /// The node with its grammar's `Kind`.
    pub fn typed<K>(self) -> Node<'t, K> {
        Node::new(self)
    }
}
