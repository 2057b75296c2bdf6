//! Finds the unit reductions that the tables can leave out.
//!
//! In a grammar with a rule for each level of precedence, most reductions only rename the top
//! symbol: a name becomes an operand, a product, a sum. Where such a reduction leads depends only on
//! the state below, so the entry from there can lead to one row that stands for the whole *ladder* of
//! states. For each terminal, that row has the action of the state at which the renaming would stop
//! (Anderson, Eve and Horning, "Efficient LR(1) parsers").

use tbnf_tables::PlanId;

use crate::automaton::{Automaton, StateId};
use crate::bnf::{ProductionId, SymbolId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Skipping {
    Nothing,
    /// Those that are a state's only action.
    Certain,
    All,
}

/// States with the symbols by which one state below leads to them, the first entered first.
pub(super) type Ladder = Vec<(SymbolId, StateId)>;

#[derive(Clone, Copy)]
pub(super) struct Units<'a> {
    pub(super) automaton: &'a Automaton,
    /// By production, its plan, and whether its reduction may be left out.
    pub(super) plans: &'a [(PlanId, bool)],
}

impl Units<'_> {
    /// The left side of a production, if it is a unit reduction that changes nothing else.
    pub(super) fn renames_to(self, id: ProductionId) -> Option<SymbolId> {
        let production = self.automaton.bnf.production(id);
        (production.slots.len() == 1 && self.plans[id.index()].1).then_some(production.lhs)
    }

    /// The states that renaming can lead to from `target`, which stands on `from`.
    pub(super) fn ladder(self, from: StateId, target: StateId) -> Ladder {
        let states = &self.automaton.states;
        let (mut ladder, mut next) = (vec![(SymbolId(u32::MAX), target)], 0);
        while let Some(&(_, state)) = ladder.get(next) {
            for &reduction in &states[state].core.reductions {
                if let Some(symbol) = self.renames_to(reduction)
                    && !ladder.iter().any(|rung| rung.0 == symbol)
                {
                    ladder.extend(states[from].target(symbol).map(|state| (symbol, state)));
                }
            }
            next += 1;
        }
        // One row has room for only one goto on each symbol.
        let mut gotos = Vec::new();
        for &(_, state) in &ladder {
            let core = &states[state].core;
            let own = &core.symbols[core.shifts..];
            if !gotos.is_empty() && own.iter().any(|symbol| gotos.contains(symbol)) {
                return vec![ladder[0]];
            }
            gotos.extend(own);
        }
        ladder
    }
}
