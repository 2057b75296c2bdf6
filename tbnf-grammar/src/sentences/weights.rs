//! What the generator knows of the productions: their lengths, their odds, and the ways to each.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::bnf::{self, Bnf, ProductionId, Role, Shortest, SymbolId};
use crate::support::{Graph, Random};

/// A production that needs more tokens is never used.
const LONGEST: usize = 100_000;
/// The weight of one written alternative, which its variants share.
const UNIT: usize = 1000;
/// A chain of unit productions is followed this far, and weighs at most as much as so many alternatives.
const CHAIN: usize = 24;

pub(crate) struct Weights<'a> {
    pub(crate) bnf: &'a Bnf,
    pub(crate) shortest: Shortest,
    /// By production. 0 if it cannot be used.
    pub(super) weights: Vec<usize>,
    /// By symbol: it matches inputs of any length.
    pub(crate) can_grow: Vec<bool>,
    /// By symbol, the usable productions that have it, and where.
    users: Vec<Vec<(ProductionId, usize)>>,
}

/// Productions that lead to a target, each with the slot in which the way goes on.
pub(crate) type Route = HashMap<SymbolId, (ProductionId, usize)>;

impl<'a> Weights<'a> {
    pub(crate) fn new(bnf: &'a Bnf, is_usable: &dyn Fn(SymbolId) -> bool) -> Self {
        let (shortest, users) = (bnf::shortest(bnf, is_usable), vec![Vec::new(); bnf.symbols()]);
        let mut all = Weights {
            bnf,
            shortest,
            weights: vec![0; bnf.productions.len()],
            can_grow: Vec::new(),
            users,
        };
        let ids = (0..bnf.productions.len()).map(ProductionId::at);
        let usable: Vec<_> = ids.filter(|&id| all.length(id) <= LONGEST).collect();
        let (mut variants, mut upwards) = (HashMap::<_, usize>::new(), Vec::new());
        for &id in &usable {
            let production = bnf.production(id);
            *variants.entry((production.lhs, production.origin)).or_default() += 1;
            for (index, slot) in production.slots.iter().enumerate() {
                all.users[slot.symbol.index()].push((id, index));
                upwards.push((slot.symbol.0, production.lhs.0));
            }
        }
        let graph = Graph::new(bnf.symbols(), &upwards);
        let components = graph.components();
        let recursive = upwards
            .iter()
            .filter(|&&(inner, outer)| components[inner as usize] == components[outer as usize]);
        all.can_grow = graph.reachable(recursive.map(|&(inner, _)| inner as usize));
        // A unit production weighs as much as all that it leads to. Otherwise most expressions would
        // be those of the loosest level.
        for _ in 0..CHAIN {
            let total = |rule: &bnf::Nonterminal| {
                rule.productions.iter().map(|id| all.weights[id.index()]).sum::<usize>()
            };
            let totals: Vec<_> = bnf.nonterminals.iter().map(total).collect();
            for &id in &usable {
                let production = bnf.production(id);
                let is_list = bnf.role(production.lhs) == Some(Role::List);
                all.weights[id.index()] = match &production.slots[..] {
                    [first, ..] if is_list && first.symbol == production.lhs => 3 * UNIT,
                    [only] if !is_list && !bnf.is_terminal(only.symbol) => {
                        totals[only.symbol.index() - bnf.terminals].clamp(1, CHAIN * UNIT)
                    }
                    _ => UNIT.div_ceil(variants[&(production.lhs, production.origin)]),
                };
            }
        }
        all
    }

    pub(crate) fn can_use(&self, id: ProductionId) -> bool {
        self.weights[id.index()] > 0
    }

    /// The fewest tokens that a production matches.
    pub(crate) fn length(&self, id: ProductionId) -> usize {
        let lengths = self
            .bnf
            .production(id)
            .slots
            .iter()
            .map(|slot| self.shortest.lengths[slot.symbol.index()]);
        lengths.fold(0, u32::saturating_add) as usize
    }

    /// A short random way down to `target` from the nearest symbol that `is_source`, and that symbol.
    pub(crate) fn route(
        &self,
        target: ProductionId,
        is_source: impl Fn(SymbolId) -> bool,
        random: &mut Random,
    ) -> Option<(SymbolId, Route)> {
        let (mut route, mut pending) =
            (Route::new(), BinaryHeap::from([Reverse((0, target, usize::MAX))]));
        while let Some(Reverse((cost, id, index))) = pending.pop() {
            let symbol = self.bnf.production(id).lhs;
            if route.contains_key(&symbol) {
                continue;
            }
            route.insert(symbol, (id, index));
            if is_source(symbol) {
                return Some((symbol, route));
            }
            for &(user, index) in &self.users[symbol.index()] {
                let added = self.length(user) - self.shortest.lengths[symbol.index()] as usize;
                pending.push(Reverse((cost + added + random.below(1 + 4 * added), user, index)));
            }
        }
        None
    }
}
