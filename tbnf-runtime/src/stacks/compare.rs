//! Finds the first difference between two readings of the same text.
//!
//! They share most of their edges. So of two edges that come next, the newer is opened, in the hope
//! that the other is a part of it and can be passed on both sides.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::forest::{Forest, Verdict};
use super::graph::EdgeId;
use super::steps::Step;
use super::tour::{Sight, Tour};
use crate::word::Origin;

/// Which steps are compared. The lesser wins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Origins,
    Forks,
    Ranks,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Difference {
    Inside(Ordering),
    /// One ends first, and is the lesser. Or both end together.
    AtEnd(Ordering),
}

impl Difference {
    pub(super) fn order(self) -> Ordering {
        let (Difference::Inside(order) | Difference::AtEnd(order)) = self;
        order
    }
}

#[derive(Clone, Copy)]
enum Front {
    Edge(EdgeId),
    /// A value, so many times over.
    Run(u32, u32),
}

#[derive(Debug, Default)]
pub(super) struct Comparer {
    pub(super) tours: [Tour; 2],
    /// The edges that both tours came to together and are still in, and the heights below them.
    pairs: Vec<([EdgeId; 2], [usize; 2])>,
}

impl Comparer {
    /// Compares the two tours, and takes its steps from `budget`. If that runs out, they are equal.
    pub(super) fn run(
        &mut self,
        forest: Forest<'_>,
        measure: Measure,
        budget: &mut i64,
    ) -> Difference {
        let (Comparer { tours, pairs }, mut fronts) = (self, [None; 2]);
        pairs.clear();
        while *budget >= 0 {
            for side in 0..2 {
                fronts[side] =
                    fronts[side].or_else(|| front(&mut tours[side], forest, measure, budget));
                let lowest = tours[side].has_left();
                while pairs.pop_if(|(_, heights)| heights[side] > lowest).is_some() {}
            }
            let (side, edge) = match fronts {
                [Some(Front::Edge(ours)), Some(Front::Edge(theirs))] => {
                    if ours == theirs {
                        fronts = [None; 2];
                        continue;
                    } else if measure != Measure::Origins {
                        if let Some(order) = remembered(forest.verdicts, ours, theirs) {
                            return Difference::Inside(order);
                        }
                        pairs.push(([ours, theirs], tours.each_ref().map(Tour::height)));
                    }
                    if ours > theirs { (0, ours) } else { (1, theirs) }
                }
                [Some(Front::Edge(edge)), _] => (0, edge),
                [_, Some(Front::Edge(edge))] => (1, edge),
                [Some(Front::Run(ours, our_count)), Some(Front::Run(theirs, their_count))] => {
                    if ours != theirs {
                        return Difference::Inside(ours.cmp(&theirs));
                    }
                    let common = our_count.min(their_count);
                    fronts = [our_count, their_count]
                        .map(|count| (count > common).then(|| Front::Run(ours, count - common)));
                    continue;
                }
                [ours, theirs] => {
                    pairs.clear();
                    return Difference::AtEnd(ours.is_some().cmp(&theirs.is_some()));
                }
            };
            tours[side].open(forest, forest.best(edge));
            fronts[side] = None;
        }
        pairs.clear();
        Difference::AtEnd(Ordering::Equal)
    }

    /// Notes the `order` of the last comparison on the edges that it was found in. Two readings that
    /// grow side by side are compared again and again, and then only as far as these.
    pub(super) fn remember(&mut self, verdicts: &mut [Verdict], order: Ordering) {
        for ([ours, theirs], _) in self.pairs.drain(..) {
            let order = if ours > theirs { order } else { order.reverse() };
            verdicts[ours.max(theirs).index()].compared = Some((ours.min(theirs), order));
        }
    }
}

fn remembered(verdicts: &[Verdict], ours: EdgeId, theirs: EdgeId) -> Option<Ordering> {
    let (older, order) = verdicts[ours.max(theirs).index()].compared?;
    (older == ours.min(theirs)).then_some(if ours > theirs { order } else { order.reverse() })
}

fn front(tour: &mut Tour, forest: Forest<'_>, measure: Measure, budget: &mut i64) -> Option<Front> {
    loop {
        *budget -= 1;
        return Some(match (tour.next(forest)?, measure) {
            (Sight::Edge(edge), _) => Front::Edge(edge),
            (Sight::Step(Step::Word(word)), Measure::Origins) => Front::Run(word.origin as u32, 1),
            (Sight::Step(Step::Plain(count)), Measure::Origins) => {
                Front::Run(Origin::Lexer as u32, count)
            }
            (Sight::Step(Step::Fork(branch)), Measure::Forks) => Front::Run(branch, 1),
            (Sight::Step(Step::Rank(rank)), Measure::Ranks) => Front::Run(rank, 1),
            _ => continue,
        });
    }
}
