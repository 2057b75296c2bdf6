//! The tree without its generated types.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;

use once_cell::race::OnceBox;
use tbnf_tables::{Shape, Tables, Tag};

use crate::arena::{Arena, Link, NO_NODE, RawNode, Way};
use crate::error::{LineIndex, Origin, Place};
use crate::span::{RawToken, Span};
use crate::symbols::Symbols;

/// A flat arena of nodes, with its grammar's tables and its source.
#[derive(Clone)]
pub struct RawTree<'g, 's> {
    pub(crate) tables: &'g Tables,
    pub(crate) source: Cow<'s, str>,
    /// Reshaping and recovery leave nodes here that the root does not reach.
    pub(crate) nodes: Arena,
    pub(crate) root: Link,
    pub(crate) symbols: Symbols,
    pub(crate) comments: Vec<Span>,
    pub(crate) tokens: Vec<RawToken>,
    /// Where recovery inserted tokens, in order.
    pub(crate) insertions: Vec<u32>,
    /// Each node's parent. Computed on first use, since many programs never need it.
    pub(crate) parents: OnceBox<Vec<Link>>,
    /// Computed on first use too.
    pub(crate) lines: OnceBox<LineIndex>,
    /// In a stream: a place before the source, and the text from there to the source.
    pub(crate) origin: (Origin, &'s str),
}

/// A node of a [`RawTree`], possibly a hidden leaf that only holds a token.
#[derive(Clone, Copy)]
pub struct RawRef<'g, 't> {
    pub(crate) tree: &'t RawTree<'g, 't>,
    pub(crate) link: Link,
}

impl<'g> RawTree<'g, '_> {
    /// The top node.
    pub fn root(&self) -> RawRef<'g, '_> {
        RawRef { tree: self, link: self.root }
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        let lines = self.lines.get_or_init(|| Box::new(LineIndex::new(&self.source)));
        self.origin.0.after(self.origin.1).place(lines.place(span, &self.source), &self.source)
    }

    fn parents(&self) -> &[Link] {
        self.parents.get_or_init(|| {
            let mut parents = alloc::vec![NO_NODE; self.nodes.len()];
            let mut pending = alloc::vec![self.root()];
            while let Some(parent) = pending.pop() {
                for child in core::iter::successors(parent.first(), |child| child.next()) {
                    parents[child.link as usize] = parent.link;
                    pending.push(child);
                }
            }
            Box::new(parents)
        })
    }
}

impl<'g, 't> RawRef<'g, 't> {
    #[inline(always)]
    pub(crate) fn data(self) -> &'t RawNode {
        &self.tree.nodes[self.link]
    }

    #[inline(always)]
    pub(crate) fn shape(self) -> &'t Shape {
        &self.tree.tables.shapes[self.data().shape.index()]
    }

    #[inline(always)]
    fn follow(self, link: Link) -> Option<Self> {
        (link != NO_NODE).then_some(RawRef { link, ..self })
    }

    #[inline(always)]
    pub(crate) fn first(self) -> Option<Self> {
        self.follow(self.tree.nodes.follow(self.link, Way::FirstChild))
    }

    #[inline(always)]
    pub(crate) fn next(self) -> Option<Self> {
        self.follow(self.tree.nodes.follow(self.link, Way::NextSibling))
    }

    /// This node or the first later sibling that is not hidden.
    #[inline(always)]
    fn visible(mut self) -> Option<Self> {
        while self.data().shape.token().is_some() {
            self = self.next()?;
        }
        Some(self)
    }

    #[inline(always)]
    pub(crate) fn first_child(self) -> Option<Self> {
        self.first()?.visible()
    }

    #[inline(always)]
    pub(crate) fn next_sibling(self) -> Option<Self> {
        self.next()?.visible()
    }

    /// What it holds, if it is a hidden leaf.
    #[inline(always)]
    pub fn token(self) -> Option<RawToken> {
        Some(RawToken { terminal: self.data().shape.token()?, span: self.data().span })
    }

    pub(crate) fn parent(self) -> Option<Self> {
        self.follow(self.tree.parents()[self.link as usize])
    }

    /// Its label.
    pub fn name(self) -> &'g str {
        self.tree.tables.str(self.shape().name)
    }

    /// The node's span. A node that matched nothing gets an empty span inside its nearest ancestor
    /// that matched something.
    #[inline]
    pub(crate) fn span(self) -> Span {
        let span = self.data().span;
        if span.start <= span.end { span } else { self.place_of_nothing() }
    }

    #[cold]
    fn place_of_nothing(self) -> Span {
        let ancestors = core::iter::successors(self.parent(), |node| node.parent());
        let around = ancestors.map(|node| node.data().span).find(|span| span.start <= span.end);
        let after = self.data().span.end;
        let at = around.map_or(after, |around| after.clamp(around.start, around.end));
        Span { start: at, end: at }
    }

    /// The span of its attached text.
    #[inline(always)]
    pub fn attached(self) -> Option<Span> {
        match self.first().map(Self::data) {
            Some(first) if first.tag == Tag::ATTACHED => Some(first.span),
            _ => self.shape().attaches_itself.then(|| self.data().span),
        }
    }

    #[inline(always)]
    pub(crate) fn value(self) -> &'t str {
        self.attached().map_or("", |span| &self.tree.source[span.range()])
    }
}
