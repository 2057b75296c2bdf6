//! The FIRST set of each symbol, and the shortest input that it matches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tbnf_tables::TerminalId;

use super::productions::{Bnf, ItemId, ProductionId, Slot, SymbolId};
use crate::limits;
use crate::support::{BitMatrix, Bits, Graph, Row};

pub(crate) struct Analysis {
    /// For each symbol, the fewest tokens that it can match.
    shortest: Vec<u32>,
    /// By symbol: for a nonterminal, the production that gives that shortest match.
    pub(crate) shortest_production: Vec<Option<ProductionId>>,
    first: BitMatrix,
    /// For each symbol, the terminals that follow it in its own left-recursive productions.
    own_follow: BitMatrix,
    /// Some nonterminal can derive itself before any token is read, other than by plain left
    /// recursion, which is harmless. Resolved conflicts can then make the parser reduce for ever.
    pub(crate) can_loop: bool,
    /// A production that takes more reductions than the limit to match the empty string.
    pub(crate) too_costly_when_empty: Option<ProductionId>,
}

impl Analysis {
    pub(crate) fn new(bnf: &Bnf) -> Self {
        let Shortest { lengths: shortest, productions: shortest_production, order } =
            shortest(bnf, &|_| true);
        let too_costly_when_empty = too_costly_when_empty(bnf, &shortest, &order);
        let (mut corners, mut hidden, mut sole) = (Vec::new(), Vec::new(), Vec::new());
        for production in &bnf.productions {
            let is_nullable = |slot: &Slot| shortest[slot.symbol.index()] == 0;
            let nullable_end =
                production.slots.iter().rev().take_while(|slot| is_nullable(slot)).count();
            for (index, slot) in production.slots.iter().enumerate() {
                let edge = (production.lhs.0, slot.symbol.0);
                corners.push(edge);
                hidden.extend((index > 0).then_some(edge));
                sole.extend((index + 1 + nullable_end >= production.slots.len()).then_some(edge));
                if !is_nullable(slot) {
                    break;
                }
            }
        }
        let mut first = BitMatrix::new(bnf.symbols(), bnf.terminals);
        (0..bnf.terminals).for_each(|terminal| first.row_mut(terminal).set(terminal));
        let corners = Graph::new(bnf.symbols(), &corners);
        corners.close(&mut first);
        let on_cycle = |graph: &Graph, edges: &[(u32, u32)]| {
            let components = graph.components();
            edges.iter().any(|&(from, to)| components[from as usize] == components[to as usize])
        };
        let can_loop =
            on_cycle(&corners, &hidden) || on_cycle(&Graph::new(bnf.symbols(), &sole), &sole);
        let mut own_follow = BitMatrix::new(bnf.symbols(), bnf.terminals);
        for production in &bnf.productions {
            if let [left, next, ..] = &production.slots[..]
                && left.symbol == production.lhs
            {
                own_follow.row_mut(left.symbol.index()).absorb(first.row(next.symbol.index()));
            }
        }
        Analysis {
            shortest,
            shortest_production,
            first,
            own_follow,
            can_loop,
            too_costly_when_empty,
        }
    }

    /// Terminals that can follow `symbol` wherever it is used, as `+` can follow any expression.
    pub(crate) fn own_follow(&self, symbol: SymbolId) -> &[u64] {
        self.own_follow.row(symbol.index())
    }

    pub(crate) fn shortest(&self, symbol: SymbolId) -> u32 {
        self.shortest[symbol.index()]
    }

    /// A shortest input for `symbols`, unless it has more than `most` tokens.
    pub(crate) fn shortest_input(
        &self,
        bnf: &Bnf,
        symbols: &[SymbolId],
        most: usize,
    ) -> Option<Vec<TerminalId>> {
        let (mut input, mut pending) = (Vec::new(), Vec::from_iter(symbols.iter().rev().copied()));
        while let Some(symbol) = pending.pop() {
            match self.shortest_production[symbol.index()] {
                _ if input.len() + self.shortest(symbol) as usize > most => return None,
                Some(_) if self.shortest(symbol) == 0 => {}
                Some(id) => {
                    pending.extend(bnf.production(id).slots.iter().rev().map(|slot| slot.symbol))
                }
                None => input.push(TerminalId(symbol.0 as u16)),
            }
        }
        Some(input)
    }

    pub(crate) fn first(&self, symbol: SymbolId) -> &[u64] {
        self.first.row(symbol.index())
    }

    /// Whether the symbols after the dot can begin with `terminal`.
    pub(crate) fn goes_on_with(&self, bnf: &Bnf, item: ItemId, terminal: TerminalId) -> bool {
        let mut first = Bits::new(bnf.terminals);
        self.add_first(bnf, item, &mut first);
        first.has(terminal.index())
    }

    /// Adds to `set` the FIRST set of the symbols after the dot. Returns whether they can all be
    /// empty.
    pub(crate) fn add_first(&self, bnf: &Bnf, mut item: ItemId, set: &mut [u64]) -> bool {
        while let Some(symbol) = bnf.next_symbol(item) {
            if bnf.is_terminal(symbol) {
                set.set(symbol.index());
                return false;
            }
            set.absorb(self.first(symbol));
            if self.shortest[symbol.index()] > 0 {
                return false;
            }
            item = item.advanced();
        }
        true
    }
}

fn too_costly_when_empty(
    bnf: &Bnf,
    shortest: &[u32],
    order: &[ProductionId],
) -> Option<ProductionId> {
    let mut reductions = vec![0; bnf.symbols()];
    let mut empty =
        order.iter().copied().take_while(|&id| shortest[bnf.production(id).lhs.index()] == 0);
    empty.find(|&id| {
        let production = bnf.production(id);
        let below = production.slots.iter().map(|slot| reductions[slot.symbol.index()]);
        reductions[production.lhs.index()] = below.fold(1, usize::saturating_add);
        reductions[production.lhs.index()] > limits::EMPTY_REDUCTIONS
    })
}

/// The shortest input of each symbol.
pub(crate) struct Shortest {
    /// By symbol, its number of tokens, or `u32::MAX` if it matches nothing.
    pub(crate) lengths: Vec<u32>,
    /// By symbol, the production that gives it.
    pub(crate) productions: Vec<Option<ProductionId>>,
    /// Those productions, the shortest first, and each after the ones that it uses.
    order: Vec<ProductionId>,
}

/// Knuth's generalisation of Dijkstra's algorithm to grammars, over the terminals that are usable.
pub(crate) fn shortest(bnf: &Bnf, is_usable: &dyn Fn(SymbolId) -> bool) -> Shortest {
    let (mut lengths, mut choices) = (vec![u32::MAX; bnf.symbols()], vec![None; bnf.symbols()]);
    for (terminal, length) in lengths[..bnf.terminals].iter_mut().enumerate() {
        *length = if is_usable(SymbolId::at(terminal)) { 1 } else { u32::MAX };
    }
    let (mut uses, mut waiting, mut ready) = (Vec::new(), Vec::new(), BinaryHeap::new());
    for (id, production) in bnf.productions.iter().enumerate() {
        let before = uses.len();
        uses.extend(
            production
                .slots
                .iter()
                .filter(|slot| lengths[slot.symbol.index()] != 1)
                .map(|slot| (slot.symbol.0, id as u32)),
        );
        let (unknown, known) =
            (uses.len() - before, (production.slots.len() - (uses.len() - before)) as u32);
        waiting.push((unknown, known));
        ready.extend((unknown == 0).then_some(Reverse((known, id))));
    }
    let uses = Graph::new(bnf.symbols(), &uses);
    let mut order = Vec::new();
    while let Some(Reverse((length, id))) = ready.pop() {
        let lhs = bnf.productions[id].lhs.index();
        if choices[lhs].is_some() {
            continue;
        }
        (lengths[lhs], choices[lhs]) = (length, Some(ProductionId::at(id)));
        order.push(ProductionId::at(id));
        for &user in uses.successors(lhs) {
            let (unknown, known) = &mut waiting[user as usize];
            (*unknown, *known) = (*unknown - 1, known.saturating_add(length));
            ready.extend((*unknown == 0).then_some(Reverse((*known, user as usize))));
        }
    }
    Shortest { lengths, productions: choices, order }
}

#[cfg(all(test, feature = "tools"))]
mod tests {
    use crate::resolve::RuleId;
    use crate::support::Row;
    use crate::{Options, Source};

    #[test]
    fn first_sets_and_lengths_look_through_empty_rules() {
        let grammar = Source::new("", "Goal -> A B c | d d d d; A -> | a; B -> b b | A e;");
        let compiled = crate::compile(&grammar.into(), Options::default()).compiled.unwrap();
        let (bnf, analysis) = (&compiled.automaton.bnf, &compiled.automaton.analysis);
        let facts = [0, 1, 2].map(|rule| {
            let symbol = bnf.rule_symbol(RuleId(rule));
            let first =
                analysis.first(symbol).ones().map(|id| &*compiled.grammar.terminals[id].text);
            (first.collect::<String>(), analysis.shortest(symbol))
        });
        assert_eq!(facts, [("dabe".into(), 2), ("a".into(), 0), ("abe".into(), 1)]);
    }
}
