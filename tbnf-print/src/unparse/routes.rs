//! The ways from a rule that yields one node down to the rule that makes it: through unit rules, which
//! cost nothing, and through brackets.

use alloc::boxed::Box;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hashbrown::HashMap;
use once_cell::race::OnceBox;
use tbnf_runtime::tables::{Makes, PrintedSymbol, Tag};

use super::automaton::{Automaton, Field, Step, Take};
use super::rules::{Cost, ProductionId, Rules, SymbolId};

#[derive(Clone, Default)]
pub(super) struct Route {
    pub(super) cost: Cost,
    pub(super) before: Vec<Step>,
    pub(super) after: Vec<Step>,
}

/// By the rule at their end, and by whether they have brackets.
type Routes = HashMap<(SymbolId, bool), Route>;

/// What is known of a grammar. Each part is worked out when a tree first needs it.
pub(super) struct Atlas<'g> {
    pub(super) rules: Rules<'g>,
    /// By production.
    automata: Vec<OnceBox<Automaton>>,
    /// By symbol: the routes of one production each, and all of them.
    hops: Vec<OnceBox<Vec<(SymbolId, Route)>>>,
    routes: Vec<OnceBox<Routes>>,
}

pub(super) fn has_token(steps: &[Step]) -> bool {
    steps.iter().any(|step| matches!(step, Step::Token(..)))
}

fn empty<T>(count: usize) -> Vec<OnceBox<T>> {
    (0..count).map(|_| OnceBox::new()).collect()
}

impl<'g> Atlas<'g> {
    pub(super) fn new(rules: Rules<'g>) -> Self {
        let (productions, symbols) =
            (rules.printing.productions.len(), rules.printing.symbols.len());
        Atlas { rules, automata: empty(productions), hops: empty(symbols), routes: empty(symbols) }
    }

    /// That of a production that makes a node.
    pub(super) fn automaton(&self, id: ProductionId) -> &Automaton {
        self.automata[id as usize]
            .get_or_init(|| Box::new(Automaton::new(&self.rules, id, Field::Own)))
    }

    /// The cheapest route, or the cheapest that has brackets.
    pub(super) fn route(
        &self,
        from: SymbolId,
        to: SymbolId,
        needs_brackets: bool,
    ) -> Option<&Route> {
        let routes = self.routes[from as usize].get_or_init(|| Box::new(self.explore(from)));
        let bare = routes.get(&(to, false)).filter(|_| !needs_brackets);
        bare.into_iter().chain(routes.get(&(to, true))).min_by_key(|route| route.cost)
    }

    fn hops(&self, from: SymbolId) -> &[(SymbolId, Route)] {
        self.hops[from as usize].get_or_init(|| {
            let (rules, mut hops) = (&self.rules, Vec::new());
            let passes = |id: &&ProductionId| {
                rules.sort(from) == PrintedSymbol::OneNode
                    && matches!(
                        rules.production(**id).makes,
                        Makes::NoNode | Makes::NodeUnlessSingle(_)
                    )
            };
            for &id in rules.productions[from as usize].iter().filter(passes) {
                let states = Automaton::new(rules, id, Field::Nodes(Tag::NONE)).states;
                for first in &states[0].edges {
                    if let Some((Take::Node(_, to), next)) = first.take
                        && let Some(last) =
                            states[next].edges.iter().find(|edge| edge.take.is_none())
                    {
                        hops.push((
                            to,
                            Route {
                                cost: first.cost + last.cost,
                                before: first.steps.clone(),
                                after: last.steps.clone(),
                            },
                        ));
                    }
                }
            }
            Box::new(hops)
        })
    }

    fn explore(&self, from: SymbolId) -> Routes {
        let (mut routes, mut found) = (Routes::new(), alloc::vec![(from, false, Route::default())]);
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        while let Some(Reverse((_, index))) = queue.pop() {
            let (symbol, has_brackets, outer) = core::mem::take(&mut found[index]);
            if routes.contains_key(&(symbol, has_brackets)) {
                continue;
            }
            for (to, Route { cost, before, after }) in self.hops(symbol) {
                let has_brackets = has_brackets || has_token(before) && has_token(after);
                if !routes.contains_key(&(*to, has_brackets)) {
                    let (before, after) =
                        ([&outer.before[..], before].concat(), [&after[..], &outer.after].concat());
                    queue.push(Reverse((outer.cost + cost, found.len())));
                    found.push((
                        *to,
                        has_brackets,
                        Route { cost: outer.cost + cost, before, after },
                    ));
                }
            }
            routes.insert((symbol, has_brackets), outer);
        }
        routes
    }
}
