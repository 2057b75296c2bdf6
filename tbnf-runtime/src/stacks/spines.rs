//! What `%ordered` must know of the symbols that are on the real stack already.
//!
//! With `Sum -> Sum '+' Sum | <int>`, a search may have to compare a `Sum` on the stack with a longer
//! one that begins with it. They differ somewhere among the alternatives on the way from the top to the
//! first token. So for each left-recursive symbol on the stack, that *spine* is kept.

use alloc::vec::Vec;
use core::ops::Range;

use tbnf_tables::{Order, PlanId};

#[derive(Debug, Default)]
pub(crate) struct Spines {
    /// A depth in the stack and a rank, the innermost of each spine first. Those of symbols that have
    /// left the stack may linger, and are never asked for.
    ranks: Vec<(u32, u32)>,
}

impl Spines {
    pub(crate) fn clear(&mut self) {
        self.ranks.clear();
    }

    /// Notes a reduction of a left-recursive rule, to the symbol at `depth`.
    #[inline(never)]
    pub(crate) fn reduced(&mut self, order: &Order, plan: PlanId, depth: usize) {
        let first_gone = depth + usize::from(order.recursion[plan.index()] == Order::RECURSIVE);
        while self.ranks.pop_if(|last| last.0 as usize >= first_gone).is_some() {}
        self.ranks.extend(order.rank(plan, 0).map(|rank| (depth as u32, rank)));
    }

    /// The indices of the spine of the symbol at `depth`.
    pub(super) fn of(&self, depth: u32) -> Range<usize> {
        let first_from = |depth| self.ranks.partition_point(|entry| entry.0 < depth);
        first_from(depth)..first_from(depth + 1)
    }

    pub(super) fn rank(&self, index: usize) -> u32 {
        self.ranks[index].1
    }
}
