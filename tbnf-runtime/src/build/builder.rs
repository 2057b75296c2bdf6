//! The builder's state, and the basic operations on chains.

use alloc::vec::Vec;

use tbnf_tables::{ShapeId, Tables, Tag};

use crate::arena::{Arena, Chain, Link, NO_NODE, RawNode, Way};
use crate::span::Span;

#[derive(Debug, Default)]
pub(crate) struct Builder {
    pub(crate) nodes: Arena,
    pub(super) registers: Vec<Chain>,
    pub(super) operands: Vec<Chain>,
    pub(super) attached: Span,
    /// For each node that has been reshaped, its last child at that time. The search for the last
    /// child starts there instead of at the first.
    pub(super) late_children: Vec<Link>,
    /// For each node, the span that [`Step::Measure`](tbnf_tables::Step::Measure) has recorded.
    pub(super) extents: Vec<Span>,
}

impl Builder {
    pub(crate) fn begin(&mut self, tables: &Tables) {
        self.nodes.begin();
        self.late_children.clear();
        self.extents.clear();
        self.registers.resize(usize::from(tables.registers), Chain::default());
        self.abandon_rule();
    }

    /// Discards what the tails of a rule have collected, when the rule will not be finished.
    pub(crate) fn abandon_rule(&mut self) {
        self.registers.fill(Chain::default());
        self.attached = Span::NOTHING;
    }

    #[inline(always)]
    pub(super) fn at(&mut self, node: Link) -> &mut RawNode {
        &mut self.nodes[node]
    }

    #[inline(always)]
    pub(super) fn node(&mut self, shape: ShapeId, span: Span, first: Link) -> Chain {
        Chain::single(self.nodes.push(shape, span, first))
    }

    pub(super) fn attached_leaf(&mut self, text: Span) -> Chain {
        let leaf = self.node(ShapeId::TOKEN, text, NO_NODE);
        self.at(leaf.head).tag = Tag::ATTACHED;
        leaf
    }

    pub(super) fn untagged(&mut self, chain: Chain) -> Chain {
        self.at(chain.head).tag = Tag::NONE;
        chain
    }

    #[inline(always)]
    pub(super) fn join(&mut self, first: Chain, second: Chain) -> Chain {
        if first.head == NO_NODE {
            return second;
        } else if second.head == NO_NODE {
            return first;
        }
        self.nodes.link(first.tail, Way::NextSibling, second.head);
        Chain { head: first.head, tail: second.tail }
    }
}
