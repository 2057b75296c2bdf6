//! Drops what a long search has no more use for.
//!
//! Most edges belong to readings that have died, or lie inside symbols that are complete. Of a complete
//! symbol only the steps of its best derivation are needed, and those are few. So each edge of a live
//! stack becomes a *pack* of bytes, with gaps for the parts that are kept as edges of their own.

use alloc::vec;
use alloc::vec::Vec;

use super::forest::{Forest, Progress, Tie, Verdict};
use super::graph::{CellId, Derivation, Edge, EdgeId, Graph, NO_BRANCH, PackId, Stack, Symbol};
use super::judge::Judge;
use super::node::StackNode;
use super::picture::Ambiguity;
use super::steps::Writer;
use super::tour::{Sight, Tour};

/// A part of several derivations is copied into each, unless it has more edges than this.
const LARGEST_COPY: u8 = 64;
/// What a pack and a picture take besides their bytes, roughly.
const BYTES_PER_PACK: usize = 32;
const BYTES_PER_PICTURE: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Dropped,
    /// Its steps go into the pack of what it is a part of.
    Copied,
    /// It stays an edge, but is on no stack.
    Kept,
    Live,
}

/// Keeps the stacks of `tops`, which get new handles. `pictures` has those of ties.
pub(super) fn collect(
    stack: Stack<'_>,
    graph: &mut Graph,
    judge: &mut Judge,
    pictures: &mut Vec<Ambiguity>,
    tops: &mut [&mut StackNode],
) {
    let (is_live, live_edges) = live(graph, tops);
    judge.settle(stack, graph, &live_edges);
    let fates = fates(judge.forest(stack, graph), live_edges);
    let is_kept = |fate: &Fate| matches!(fate, Fate::Kept | Fate::Live);
    let (edge_ids, node_ids) =
        (renumber(fates.iter().map(is_kept)), renumber(is_live.iter().copied()));
    let new_edge =
        |edge: EdgeId| EdgeId(edge_ids.get(edge.index()).copied().unwrap_or(EdgeId::NONE.0));
    let mut packer = Packer {
        new_edge: &new_edge,
        writer: Writer::default(),
        tour: Tour::default(),
        children: Vec::new(),
    };
    let (mut edges, mut verdicts, mut cells, mut packs) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (&fate, id) in fates.iter().zip((0..).map(EdgeId)).filter(|(fate, _)| is_kept(fate)) {
        let (forest, old) = (judge.forest(stack, graph), graph.edges[id.index()]);
        verdicts.push(packer.verdict(forest, pictures, id));
        let mut symbol = old.derivation.symbol;
        packer.children.clear();
        if !matches!(symbol, Symbol::Frame(_)) {
            packs.push(match symbol {
                Symbol::Packed(pack) => {
                    packer.children.extend(graph.children(old.derivation).map(new_edge));
                    core::mem::take(&mut graph.packs[pack.index()])
                }
                _ => packer.pack(forest, id).into(),
            });
            symbol = Symbol::Packed(PackId(packs.len() as u32 - 1));
        }
        let children = packer.children.iter().rfold(CellId::NONE, |next, &child| {
            cells.push((child, next));
            CellId(cells.len() as u32 - 1)
        });
        let mut edge =
            Edge::new(StackNode(0), old.target, Derivation { symbol, children, branch: NO_BRANCH });
        if fate == Fate::Live {
            (edge.below, edge.next_from) =
                (StackNode(node_ids[old.below.index()]), new_edge(old.next_from));
        }
        edges.push(edge);
    }
    tops.iter_mut().for_each(|top| top.0 = node_ids[top.index()]);
    let mut is_live = is_live.into_iter();
    graph.nodes.retain_mut(|node| {
        node.first_edge = new_edge(node.first_edge);
        is_live.next() == Some(true)
    });
    replace(&mut graph.edges, edges);
    replace(&mut graph.cells, cells);
    replace(&mut judge.verdicts, verdicts);
    graph.packs = packs;
    let pack_bytes: usize = graph.packs.iter().map(|pack| pack.len() + BYTES_PER_PACK).sum();
    graph.resume(pack_bytes + pictures.len() * BYTES_PER_PICTURE);
}

/// Keeps the capacity, which will be needed again.
fn replace<T>(old: &mut Vec<T>, new: Vec<T>) {
    old.clear();
    old.extend(new);
}

/// The nodes on the stacks of `tops`, by node, and their edges.
fn live(graph: &Graph, tops: &[&mut StackNode]) -> (Vec<bool>, Vec<EdgeId>) {
    let (mut is_live, mut edges) = (vec![false; graph.nodes.len()], Vec::new());
    let mut pending: Vec<_> = tops.iter().map(|top| **top).collect();
    while let Some(node) = pending.pop() {
        if !core::mem::replace(&mut is_live[node.index()], true) {
            for edge in graph.edges_from(node) {
                edges.push(edge);
                pending.push(graph.edges[edge.index()].below);
            }
        }
    }
    (is_live, edges)
}

fn fates(forest: Forest<'_>, mut pending: Vec<EdgeId>) -> Vec<Fate> {
    let mut fates = vec![Fate::Dropped; forest.graph.edges.len()];
    pending.iter().for_each(|edge| fates[edge.index()] = Fate::Live);
    while let Some(edge) = pending.pop() {
        for child in forest.graph.children(forest.best(edge)) {
            match &mut fates[child.index()] {
                fate @ Fate::Dropped => {
                    let is_final =
                        matches!(forest.own(child).symbol, Symbol::Frame(_) | Symbol::Packed(_));
                    *fate = if is_final { Fate::Kept } else { Fate::Copied };
                    pending.push(child);
                }
                fate @ Fate::Copied if forest.verdicts[child.index()].size > LARGEST_COPY => {
                    *fate = Fate::Kept
                }
                _ => {}
            }
        }
    }
    fates
}

/// The new number of each thing that stays. They keep their order, so older ones have lower numbers.
fn renumber(stays: impl Iterator<Item = bool>) -> Vec<u32> {
    let mut numbers = 0..;
    stays.map(|stays| stays.then(|| numbers.next()).flatten().unwrap_or(EdgeId::NONE.0)).collect()
}

struct Packer<'a> {
    /// [`EdgeId::NONE`] for one that goes.
    new_edge: &'a dyn Fn(EdgeId) -> EdgeId,
    writer: Writer,
    tour: Tour,
    /// What fills the gaps of the last pack.
    children: Vec<EdgeId>,
}

impl Packer<'_> {
    fn pack(&mut self, forest: Forest<'_>, edge: EdgeId) -> &[u8] {
        self.writer.begin(true);
        self.tour.open(forest, forest.best(edge));
        while let Some(sight) = self.tour.next(forest) {
            match sight {
                Sight::Step(step) => self.writer.push(forest.stack.tables, step),
                Sight::Edge(part) => match (self.new_edge)(part) {
                    EdgeId::NONE => self.tour.open(forest, forest.best(part)),
                    kept => {
                        self.writer.leave_gap();
                        self.children.push(kept);
                    }
                },
            }
        }
        self.writer.finish()
    }

    fn verdict(&self, forest: Forest<'_>, pictures: &mut Vec<Ambiguity>, edge: EdgeId) -> Verdict {
        let old = forest.verdicts[edge.index()];
        let tie = old.tie.map(|tie| match tie {
            Tie::Between(rivals) => {
                pictures.push(Ambiguity::new(forest, rivals));
                Tie::Drawn(pictures.len() as u32 - 1)
            }
            drawn => drawn,
        });
        let compared = old.compared.map(|(older, order)| ((self.new_edge)(older), order));
        Verdict {
            progress: Progress::Done,
            winner: (self.new_edge)(edge),
            size: u8::MAX,
            tie,
            compared,
            ..old
        }
    }
}
