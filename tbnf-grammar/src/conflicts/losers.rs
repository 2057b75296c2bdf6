//! Finds the alternatives that precedence, or the default at a conflict, rules out on every input.

use std::collections::HashSet;

use crate::automaton::{Action, Automaton};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::resolve::{AlternativeId, Grammar};
use crate::support::Row;

pub(super) fn report(grammar: &Grammar, automaton: &Automaton, report: &mut Report) {
    let Automaton { bnf, states, decisions, reachable, .. } = automaton;
    if decisions.iter().all(Vec::is_empty) {
        return;
    }
    let mut is_reduced = vec![false; bnf.productions.len()];
    for state in states.ids().filter(|state| reachable[state.index()]) {
        let decisions = &decisions[state.index()];
        for &id in &states[state].core.reductions {
            is_reduced[id.index()] = is_reduced[id.index()]
                || decisions.is_empty()
                || automaton.terminals_won(state, id).ones().next().is_some()
                || decisions
                    .iter()
                    .any(|decision| decision.actions().contains(&Action::Reduce(id)));
        }
    }
    // One copy of a rule with parameters is enough to make its alternative useful.
    let place = |id: AlternativeId| grammar[id].written.body.as_written();
    let reduced = bnf.productions.iter().zip(is_reduced).filter(|(production, is_reduced)| {
        *is_reduced && production.lhs == bnf.rule_symbol(production.origin.rule)
    });
    let places: HashSet<_> = reduced.map(|(production, _)| place(production.origin)).collect();
    let (cause, help) = match automaton.conflicts.is_empty() {
        true => ("precedence", "change the precedence lines or a `%prec`"),
        false => ("precedence or `%expect`", "settle its conflicts with `%lookahead`"),
    };
    let reached = grammar.reached_rules();
    let is_lost = |id: &&AlternativeId| reached[id.rule.index()] && !places.contains(&place(**id));
    for &id in grammar.order.iter().filter(is_lost) {
        let message =
            format!("no input is read as this alternative: {cause} always chooses another");
        let help = format!("{help}, or remove it; `tbnf check --states` lists each choice");
        report
            .add(Diagnostic::warning(Code::UnreachableAlternative, place(id), message).help(help));
    }
}
