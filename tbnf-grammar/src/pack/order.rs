//! Ranks the choices of each production, for `%ordered`.

use tbnf_tables::Order;

use super::ints::ints;
use super::moves::Encoder;
use super::rows::Rows;
use crate::automaton::{Automaton, StateId};
use crate::bnf::{Bnf, Production, ProductionId, Role, SymbolId};
use crate::support::{Graph, Row, sort_by_key};

/// The rows must skip no reduction, and each production must be its own plan.
pub(super) fn order(automaton: &Automaton, rows: &Rows, encoder: &Encoder) -> Order {
    let bnf = &automaton.bnf;
    let corners = bnf.productions.iter().filter(|production| !continues_list(bnf, production));
    let corners: Vec<_> = corners
        .filter_map(|production| Some((production.lhs.0, production.slots.first()?.symbol.0)))
        .collect();
    let graph = Graph::new(bnf.symbols(), &corners);
    let starts: Vec<_> = bnf.productions.iter().map(|production| production.first_item.0).collect();
    Order {
        starts: ints(&starts),
        ranks: ints(&ranks(bnf)),
        recursion: recursion(bnf, &graph, &corners).into(),
        list_ends: list_ends(automaton, &graph, rows, encoder).into(),
    }
}

/// Whether it is `List -> List Element`.
fn continues_list(bnf: &Bnf, production: &Production) -> bool {
    bnf.role(production.lhs) == Some(Role::List)
        && production.slots.first().is_some_and(|first| first.symbol == production.lhs)
}

/// By item. Lowering writes the productions of a symbol in the order of their choices.
fn ranks(bnf: &Bnf) -> Vec<u32> {
    let mut ranks = vec![0; bnf.item_count()];
    // Productions that have made the same choices before `slot`, and whether one alone needs a rank.
    let mut pending: Vec<(&[ProductionId], usize, bool)> = Vec::new();
    for nonterminal in &bnf.nonterminals {
        let all = &nonterminal.productions[..];
        let (first, later) =
            all.split_at(all.partition_point(|&id| !continues_list(bnf, bnf.production(id))));
        // As it is written, a list chooses to go on only after the elements before.
        pending.extend([(first, 0, false), (later, 1, true)]);
    }
    while let Some((alike, slot, is_choice)) = pending.pop() {
        let groups: Vec<_> =
            alike.chunk_by(|_, &next| bnf.production(next).shared > slot).collect();
        for (&group, rank) in groups.iter().zip(1..) {
            for &id in group.iter().filter(|_| is_choice || groups.len() > 1) {
                ranks[bnf.production(id).first_item.index() + slot] = rank;
            }
            pending.extend((group.len() > 1).then_some((group, slot + 1, false)));
        }
    }
    // Ending a list ranks after each way to go on with it.
    for production in &bnf.productions {
        let slots = production.slots.iter().zip(production.first_item.index() + 1..);
        for (slot, after) in slots.skip(continues_list(bnf, production).into()) {
            if bnf.role(slot.symbol) == Some(Role::List) {
                ranks[after] += bnf.nonterminal(slot.symbol).productions.len() as u32;
            }
        }
    }
    ranks
}

/// `corners` lead from each symbol to those that its productions begin with.
fn recursion(bnf: &Bnf, graph: &Graph, corners: &[(u32, u32)]) -> Vec<u8> {
    let (components, mut is_recursive) = (graph.components(), vec![false; bnf.symbols()]);
    let is_on_cycle = |from: u32, to: u32| components[from as usize] == components[to as usize];
    corners.iter().for_each(|&(from, to)| is_recursive[from as usize] |= is_on_cycle(from, to));
    let kind = |production: &Production| match production.slots.first() {
        _ if !is_recursive[production.lhs.index()] || continues_list(bnf, production) => 0,
        Some(first) if is_on_cycle(production.lhs.0, first.symbol.0) => Order::RECURSIVE,
        _ => Order::INNERMOST,
    };
    bnf.productions.iter().map(kind).collect()
}

/// Leaves out the symbols that cannot match the same text as more of the list, which are nearly all.
fn list_ends(
    Automaton { bnf, states, analysis, .. }: &Automaton,
    corners: &Graph,
    rows: &Rows,
    encoder: &Encoder,
) -> Vec<[tbnf_tables::StateId; 2]> {
    let mut packed = vec![None; states.all.len()];
    for (row, number) in rows.all.iter().zip(0..) {
        packed[row.states[0].index()] = Some(encoder.state(number));
    }
    let mut after_lists: Vec<(SymbolId, StateId)> = Vec::new();
    for state in states.ids() {
        let last = bnf.split(states[state].core.kernel[0]).0.last();
        let list = last.filter(|slot| bnf.role(slot.symbol) == Some(Role::List));
        after_lists.extend(list.map(|slot| (slot.symbol, state)));
    }
    sort_by_key(&mut after_lists, |&(list, _)| list);
    let mut ends = Vec::new();
    for group in after_lists.chunk_by(|a, b| a.0 == b.0) {
        let list = group[0].0;
        let productions = bnf.nonterminal(list).productions.iter().map(|&id| bnf.production(id));
        let later = productions.filter(|production| continues_list(bnf, production));
        let goes_on =
            corners.reachable(later.filter_map(|later| Some(later.slots.get(1)?.symbol.index())));
        for &(_, state) in group {
            for (symbol, target) in states[state].transitions() {
                if !goes_on[symbol.index()]
                    && let (Some(state), Some(target)) =
                        (packed[state.index()], packed[target.index()])
                    && (analysis.shortest(symbol) == 0
                        || analysis
                            .own_follow(list)
                            .ones()
                            .any(|terminal| analysis.first(symbol).has(terminal)))
                {
                    ends.push([state, target]);
                }
            }
        }
    }
    sort_by_key(&mut ends, |pair| pair.map(|state| state.0));
    ends
}
