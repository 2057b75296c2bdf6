//! The choices that the driver makes by looking further ahead.

use core::ops::Range;

use crate::entries::{ForkId, StateId, TableEntry};
use crate::ids::{Array, PlanId, Run, Text};
use crate::moves::Ints;

/// A *fork* is a table entry that stands for a list of actions. A conflict under `%lookahead` has
/// several. A soft keyword has a fork wherever a name would do something else, even if the keyword
/// has only one action there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Forks {
    /// By [`ForkId`], a range of `entries`.
    pub runs: Array<Run>,
    /// The actions of each fork: the shift first, then reductions in the order of the grammar.
    pub entries: Array<TableEntry>,
    /// By reduction, the name of its rule, to show an ambiguity. It is empty for a helper rule.
    pub rule_names: Array<Text>,
    /// An ambiguity is no error. Unless there is an `order`, the earlier action wins.
    pub settles_ties: bool,
    /// For a grammar with `%ordered` and conflicts.
    pub order: Option<Order>,
}

impl Forks {
    /// The indices of a fork's actions in `entries`.
    #[inline(always)]
    pub fn choices(&self, fork: ForkId) -> Range<u32> {
        let Run(start, end) = self.runs[fork.0 as usize];
        start..end
    }
}

/// How `%ordered` compares two derivations.
///
/// Read from the top down and from left to right, a derivation is a row of choices: of an alternative,
/// of an option, of whether a list goes on. Each has a *rank*, and the first lower one wins. Under
/// `%ordered` each production has a plan of its own, by which it is found here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    /// By plan, where its ranks begin.
    pub starts: Ints,
    /// For the choices before each symbol of a production and after the last, a rank, or 0 for none.
    pub ranks: Ints,
    /// By plan, one of the constants below, or 0 if its rule is not left-recursive.
    pub recursion: Array<u8>,
    /// A state after a list and one after that, in which the list cannot go on. They are sorted.
    pub list_ends: Array<[StateId; 2]>,
}

impl Order {
    /// Its rule is left-recursive, and it is a production that ends the recursion.
    pub const INNERMOST: u8 = 1;
    /// Its first symbol can lead to its own rule again.
    pub const RECURSIVE: u8 = 2;

    /// The rank of the choices before the symbol at `slot`, if there are any.
    #[inline(always)]
    pub fn rank(&self, plan: PlanId, slot: usize) -> Option<u32> {
        Some(self.ranks.at(self.starts.at(plan.index()) as usize + slot)).filter(|&rank| rank != 0)
    }
}
