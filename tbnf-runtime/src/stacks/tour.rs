//! Walks through derivations from left to right, without recursion.

use alloc::vec::Vec;

use super::forest::Forest;
use super::graph::{CellId, Derivation, EdgeId, NO_BRANCH, PackId, Symbol};
use super::steps::{Cursor, Step};

/// What a tour has come to. Its user opens an edge or passes it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Sight {
    Step(Step),
    Edge(EdgeId),
}

#[derive(Clone, Copy, Debug)]
enum Pending {
    Sight(Sight),
    /// The rest of a pack, and the children that fill its gaps.
    Pack(PackId, Cursor, CellId),
    /// The rest of a spine: its first index, and the one after its outermost rank.
    Spine(usize, usize),
}

#[derive(Debug, Default)]
pub(super) struct Tour {
    /// The next is last.
    pending: Vec<Pending>,
    /// The lowest height since [`Tour::has_left`] was last called.
    lowest: usize,
}

impl Tour {
    /// Begins a tour of these edges, which are given from right to left.
    #[inline(always)]
    pub(super) fn begin(&mut self, edges: impl IntoIterator<Item = EdgeId>) {
        self.pending.clear();
        edges.into_iter().for_each(|edge| self.push(Sight::Edge(edge)));
    }

    /// Makes the parts of `derivation` come next.
    #[inline(always)]
    pub(super) fn open(&mut self, forest: Forest<'_>, derivation: Derivation) {
        let (tables, order) = (forest.stack.tables, &forest.stack.tables.forks.order);
        match derivation.symbol {
            Symbol::Packed(pack) => {
                return self.pending.push(Pending::Pack(
                    pack,
                    Cursor::default(),
                    derivation.children,
                ));
            }
            Symbol::Word(id) => self.push(Sight::Step(Step::Word(forest.graph.words[id.index()]))),
            Symbol::Frame(depth) if order.is_some() => {
                let spine = forest.stack.spines.of(depth);
                self.pending.push(Pending::Spine(spine.start, spine.end));
            }
            Symbol::Frame(_) | Symbol::Rule(_) | Symbol::Input => {}
        }
        if derivation.branch != NO_BRANCH {
            self.push(Sight::Step(Step::Fork(derivation.branch)));
        }
        let first = self.pending.len();
        let mut children = forest.graph.children(derivation).map(Sight::Edge);
        if let (Some(order), Symbol::Rule(id)) = (order, derivation.symbol) {
            let reduction = tables.reductions[id.index()];
            for slot in 0..=reduction.len.into() {
                let rank = order.rank(reduction.plan, slot).map(Step::Rank).map(Sight::Step);
                rank.into_iter().chain(children.next()).for_each(|sight| self.push(sight));
            }
        }
        children.for_each(|child| self.push(child));
        self.pending[first..].reverse();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, sight: Sight) {
        self.pending.push(Pending::Sight(sight));
    }

    #[inline(always)]
    pub(super) fn next(&mut self, forest: Forest<'_>) -> Option<Sight> {
        loop {
            let top = self.pending.pop()?;
            self.lowest = self.lowest.min(self.pending.len());
            let (pack, mut cursor, mut children) = match top {
                Pending::Sight(sight) => return Some(sight),
                Pending::Pack(pack, cursor, children) => (pack, cursor, children),
                Pending::Spine(start, end) if start == end => continue,
                Pending::Spine(start, end) => {
                    self.pending.push(Pending::Spine(start, end - 1));
                    return Some(Sight::Step(Step::Rank(forest.stack.spines.rank(end - 1))));
                }
            };
            let bytes = &forest.graph.packs[pack.index()];
            if !cursor.is_at_end(bytes) {
                let sight = cursor.read(bytes).map(Sight::Step).unwrap_or_else(|| {
                    let child;
                    (child, children) = forest.graph.cells[children.index()];
                    Sight::Edge(child)
                });
                self.pending.push(Pending::Pack(pack, cursor, children));
                return Some(sight);
            }
        }
    }

    /// How much is pending. What is opened next lies above this height.
    pub(super) fn height(&self) -> usize {
        self.pending.len()
    }

    /// What was opened above the returned height has been left since the last call.
    pub(super) fn has_left(&mut self) -> usize {
        core::mem::replace(&mut self.lowest, usize::MAX)
    }
}
