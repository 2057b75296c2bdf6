//! Chooses among the derivations of one symbol from the same text.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::compare::{Comparer, Difference, Measure};
use super::forest::{Forest, Progress, Tally, Tie, Verdict};
use super::graph::{EdgeId, Graph, Stack, Symbol};
use crate::word::Origin;

/// Its memory is reused from one search to the next.
#[derive(Debug, Default)]
pub(super) struct Judge {
    /// By edge.
    pub(super) verdicts: Vec<Verdict>,
    pending: Vec<EdgeId>,
    comparer: Comparer,
}

/// Two things to compare.
#[derive(Clone, Copy)]
pub(super) enum Contest<'a> {
    /// The derivations that two rivals themselves hold.
    Rivals([EdgeId; 2]),
    /// Two rows of edges, from left to right.
    Rows([&'a [EdgeId]; 2]),
}

impl Judge {
    pub(super) fn forest<'a>(&'a self, stack: Stack<'a>, graph: &'a Graph) -> Forest<'a> {
        Forest { stack, graph, verdicts: &self.verdicts }
    }

    /// Finds the winner of each of `edges`, and first those of their children. No phase may be under
    /// way, since that could add rivals.
    pub(super) fn settle(&mut self, stack: Stack<'_>, graph: &mut Graph, edges: &[EdgeId]) {
        self.verdicts.resize(graph.edges.len(), Verdict::NEW);
        self.pending.extend_from_slice(edges);
        while let Some(&edge) = self.pending.last() {
            let Judge { verdicts, pending, .. } = self;
            match verdicts[edge.index()].progress {
                Progress::New => {
                    verdicts[edge.index()].progress = Progress::Open;
                    for rival in graph.rivals(edge) {
                        let children = graph.children(graph.edges[rival.index()].derivation);
                        pending.extend(
                            children
                                .filter(|child| verdicts[child.index()].progress == Progress::New),
                        );
                    }
                }
                Progress::Open => {
                    self.verdicts[edge.index()] = self.verdict(stack, graph, edge);
                    self.pending.pop();
                }
                Progress::Done | Progress::Cyclic => drop(pending.pop()),
            }
        }
    }

    #[inline(always)]
    fn verdict(&mut self, stack: Stack<'_>, graph: &mut Graph, edge: EdgeId) -> Verdict {
        // The first derivation has only older edges as children, so choosing it never makes a cycle.
        let (mut best, mut next) = (alone(self.forest(stack, graph), edge), edge);
        while let Some(other) = graph.next_rival(next) {
            let rival;
            (rival, next) = (alone(self.forest(stack, graph), other), other);
            if rival.progress == Progress::Cyclic {
                continue;
            } else if best.progress == Progress::Cyclic && rival.tally.score >= best.tally.score {
                best = rival;
                continue;
            }
            let contest = Contest::Rivals([best.winner, other]);
            match self.prefer(stack, graph, contest, [best.tally, rival.tally]) {
                Ordering::Less => {}
                Ordering::Greater => best = rival,
                Ordering::Equal => {
                    let forks = &stack.tables.forks;
                    let measure =
                        if forks.order.is_some() { Measure::Ranks } else { Measure::Forks };
                    let loses = self.compare(stack, graph, contest, measure).order().is_gt();
                    let tie = if loses { [other, best.winner] } else { [best.winner, other] };
                    best = alone(self.forest(stack, graph), tie[0]);
                    // Once the budget has run out, any two are equal.
                    if !forks.settles_ties && graph.budget >= 0 {
                        best.tie.get_or_insert(Tie::Between(tie));
                    }
                }
            }
        }
        best
    }

    /// Compares by `%prefer`, and then by the first token that is read in another way. The lesser wins.
    pub(super) fn prefer(
        &mut self,
        stack: Stack<'_>,
        graph: &mut Graph,
        contest: Contest<'_>,
        [ours, theirs]: [Tally; 2],
    ) -> Ordering {
        theirs.score.cmp(&ours.score).then_with(|| match (ours.digest, theirs.digest) {
            (0, 0) => ours.words.cmp(&theirs.words),
            _ if (ours.digest, ours.words) == (theirs.digest, theirs.words) => Ordering::Equal,
            _ => self.compare(stack, graph, contest, Measure::Origins).order(),
        })
    }

    pub(super) fn compare(
        &mut self,
        stack: Stack<'_>,
        graph: &mut Graph,
        contest: Contest<'_>,
        measure: Measure,
    ) -> Difference {
        let (forest, mut budget) =
            (Forest { stack, graph, verdicts: &self.verdicts }, graph.budget);
        for (side, tour) in self.comparer.tours.iter_mut().enumerate() {
            match contest {
                Contest::Rivals(rivals) => {
                    tour.begin(None);
                    tour.open(forest, forest.own(rivals[side]));
                }
                Contest::Rows(rows) => tour.begin(rows[side].iter().rev().copied()),
            }
        }
        let difference = self.comparer.run(forest, measure, &mut budget);
        self.comparer.remember(&mut self.verdicts, difference.order());
        graph.budget = budget;
        difference
    }
}

/// The verdict on the derivation that `edge` itself holds.
#[inline(always)]
pub(super) fn alone(forest: Forest<'_>, edge: EdgeId) -> Verdict {
    let (derivation, tables) = (forest.own(edge), forest.stack.tables);
    let mut verdict = Verdict { progress: Progress::Done, winner: edge, ..Verdict::NEW };
    match derivation.symbol {
        Symbol::Frame(depth) => verdict.span = forest.stack.frames[depth as usize].span,
        Symbol::Word(id) => {
            let word = forest.graph.words[id.index()];
            (verdict.span, verdict.tally.words) = (word.token.span, 1);
            if word.origin != Origin::Lexer {
                verdict.tally.digest = hash(word.token.span.start, word.origin);
            }
        }
        Symbol::Rule(id) => {
            let plan = &tables.plans[tables.reductions[id.index()].plan.index()];
            verdict.tally.score = plan.is_preferred.into();
        }
        Symbol::Packed(_) => return forest.verdicts[edge.index()],
        Symbol::Input => {}
    }
    for child in forest.graph.children(derivation).map(|child| &forest.verdicts[child.index()]) {
        verdict.tally = verdict.tally.plus(child.tally);
        verdict.span = verdict.span.union(child.span);
        verdict.size = verdict.size.saturating_add(child.size);
        verdict.tie = verdict.tie.or(child.tie);
        if child.progress != Progress::Done {
            verdict.progress = Progress::Cyclic;
        }
    }
    verdict
}

/// Two rounds of multiplying, so that sums of hashes do not follow sums of offsets.
fn hash(offset: u32, origin: Origin) -> u32 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (u64::from(offset) << 8 | (origin as u64 + 1)).wrapping_mul(ODD);
    ((mixed ^ mixed >> 32).wrapping_mul(ODD) >> 32) as u32
}
