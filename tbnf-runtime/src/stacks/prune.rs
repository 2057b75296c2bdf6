//! Drops a reading as soon as it is sure to lose.
//!
//! Two stacks with the same states have the same future, wherever their symbols began. If one of them
//! wins in every future, the other can go. Otherwise `Goal -> Block*; Block -> Line+` would keep a
//! stack for each line at which the last block could have begun.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use tbnf_tables::{Order, StateId};

use super::compare::{Difference, Measure};
use super::forest::Tally;
use super::graph::{EdgeId, Graph, Stack};
use super::judge::{Contest, Judge};
use super::node::StackNode;

/// Keeping an edge is never wrong. So a node with more edges is left alone, and so is an edge whose
/// stacks and their likes have more symbols.
const MOST_EDGES: usize = 32;
const MOST_LINKS: usize = 100;

/// The top of a stack: its lowest edge, and the index of the link for the rest.
#[derive(Clone, Copy, Debug)]
struct Link {
    edge: EdgeId,
    above: Option<usize>,
}

/// Lists that are reused.
#[derive(Debug, Default)]
pub(super) struct PruneMemory {
    edges: Vec<EdgeId>,
    links: Vec<Link>,
    rows: [Vec<EdgeId>; 2],
}

pub(super) struct Pruner<'a> {
    pub(super) stack: Stack<'a>,
    pub(super) graph: &'a mut Graph,
    pub(super) judge: &'a mut Judge,
    pub(super) memory: &'a mut PruneMemory,
}

impl Pruner<'_> {
    /// Takes away the edges of `node`, whose phase has just ended, on which all stacks lose.
    pub(super) fn prune(&mut self, node: StackNode) {
        let mut edges = core::mem::take(&mut self.memory.edges);
        edges.clear();
        edges.extend(self.graph.edges_from(node).take(MOST_EDGES + 1));
        let count = edges.len();
        for index in (0..count).rev().filter(|_| count <= MOST_EDGES) {
            let (graph, links, edge) = (&*self.graph, &mut self.memory.links, edges[index]);
            let others = edges.iter().copied().filter(|&other| other != edge);
            links.clear();
            links.extend(
                others
                    .clone()
                    .filter(|&other| is_like(graph, other, edge))
                    .map(|edge| Link { edge, above: None }),
            );
            // One edge must lead to an older node, so that there is a way down.
            if others.clone().any(|other| graph.below(other).0 < node.0)
                && self.loses(Link { edge, above: None }, 0)
            {
                edges.remove(index);
            }
        }
        if edges.len() < count {
            self.graph.set_edges(node, &mut edges);
        }
        self.memory.edges = edges;
    }

    /// Whether each stack that ends in `link` loses to one that ends in one of the links from
    /// `first_rival` on. Those have the same states.
    fn loses(&mut self, link: Link, first_rival: usize) -> bool {
        let (own, node) = (self.memory.links.len(), self.graph.below(link.edge));
        if own == first_rival || own > MOST_LINKS {
            return false;
        }
        self.memory.links.push(link);
        for rival in first_rival..own {
            if self.graph.below(self.memory.links[rival].edge) == node && self.beats(rival, own) {
                return true;
            }
        }
        let first = self.graph.edges_from(node).next();
        let mut next = first;
        while let Some(edge) = next {
            let first_longer = self.memory.links.len();
            self.lengthen(first_rival..own, edge, node);
            if !self.loses(Link { edge, above: Some(own) }, first_longer) {
                return false;
            }
            next = self.graph.edges[edge.index()].next_from.some();
        }
        first.is_some()
    }

    /// Adds a link for each edge like `edge` below one of `rivals` that has not come to `node`.
    fn lengthen(&mut self, rivals: Range<usize>, edge: EdgeId, node: StackNode) {
        let (graph, links) = (&*self.graph, &mut self.memory.links);
        for rival in rivals {
            let below = graph.below(links[rival].edge);
            let edges = graph.edges_from(below).take(if below == node { 0 } else { MOST_EDGES });
            let alike = edges.filter(|&other| is_like(graph, other, edge));
            links.extend(alike.map(|edge| Link { edge, above: Some(rival) }));
        }
    }

    /// Whether the link at `rival` wins against that at `own` in every future. They stand on one node.
    fn beats(&mut self, rival: usize, own: usize) -> bool {
        let Pruner { stack, graph, judge, memory: PruneMemory { links, rows, .. } } = self;
        for (row, lowest) in rows.iter_mut().zip([rival, own]) {
            row.clear();
            row.extend(
                core::iter::successors(Some(lowest), |&at| links[at].above)
                    .map(|at| links[at].edge),
            );
            judge.settle(*stack, graph, row);
        }
        let tallies = rows.each_ref().map(|row| {
            row.iter()
                .fold(Tally::default(), |sum, edge| sum.plus(judge.verdicts[edge.index()].tally))
        });
        let contest = Contest::Rows([&rows[0], &rows[1]]);
        match (judge.prefer(*stack, graph, contest, tallies), &stack.tables.forks.order) {
            (Ordering::Equal, Some(order)) => self.ranks_lower(order),
            (Ordering::Equal, None) if stack.tables.forks.settles_ties => {
                judge.compare(*stack, graph, contest, Measure::Forks).order().is_lt()
            }
            (order, _) => order.is_lt(),
        }
    }

    /// Whether the first row wins under `%ordered`. The future builds the same around both, so the
    /// lowest symbols that differ decide.
    fn ranks_lower(&mut self, order: &Order) -> bool {
        let [ours, theirs] = &self.memory.rows;
        for index in 0..ours.len() {
            let contest = Contest::Rows([&ours[index..=index], &theirs[index..=index]]);
            match self.judge.compare(self.stack, self.graph, contest, Measure::Ranks) {
                Difference::Inside(order) => return order.is_lt(),
                Difference::AtEnd(Ordering::Equal) => {}
                // One is a list that the other begins with. The longer wins, unless the shorter may yet
                // go on with an element that is not complete.
                Difference::AtEnd(length) => {
                    let state = |at: usize| {
                        ours.get(at).map(|edge| self.graph.edges[edge.index()].target.0)
                    };
                    let key = |pair: &[StateId; 2]| pair.map(|state| Some(state.0));
                    let states = [state(index), state(index + 1)];
                    return length.is_gt()
                        && order.list_ends.binary_search_by_key(&states, key).is_ok();
                }
            }
        }
        false
    }
}

fn is_like(graph: &Graph, first: EdgeId, second: EdgeId) -> bool {
    graph.state(graph.below(first)) == graph.state(graph.below(second))
}
