//! Finds an alternative that waits for an inserted terminal where none is inserted.
//!
//! Without `after`, `%insert` acts only before a token that cannot stand otherwise. So where every
//! token that may follow the terminal can also stand without it, the input is read in another way.

use tbnf_tables::TerminalId;

use crate::automaton::StateId;
use crate::bnf::{ProductionId, SymbolId};
use crate::conflicts::input_text;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::resolve::{Alternative, Insertion};
use crate::sentences::{Sentence, Weights};
use crate::stages::Checked;
use crate::support::{Count, Random};

pub(super) fn check(checked: &Checked, report: &mut Report) {
    let (grammar, bnf) = (&checked.shaped.grammar, &checked.automaton.bnf);
    let mut weights = None;
    for (id, terminal) in grammar.own_terminals() {
        let rules: Vec<_> = grammar.insertions.iter().filter(|rule| rule.terminal == id).collect();
        if rules.is_empty()
            || rules.iter().any(|rule| rule.after.is_some() || rule.is_built_in)
            || checked.lexer.modes.is_empty()
            || checked.lexer.reads(id)
            || grammar.is_layout(id)
        {
            continue;
        }
        let needs_it = |alternative: &&Alternative| {
            !alternative.count(|leaf| Count::one_if(leaf.terminal() == Some(id))).can_be_none()
        };
        if !can_precede_listed(checked, &rules) {
            let message = format!(
                "`{}` is never inserted: no token that `before` lists can follow it",
                terminal.written()
            );
            let warning = Diagnostic::warning(Code::NoEffect, terminal.span, message);
            report.add(warning.help("list the tokens that come after it in the rules"));
            continue;
        }
        let weights = weights.get_or_insert_with(|| Weights::new(bnf, &|_| true));
        for alternative in grammar.alternatives().filter(needs_it) {
            let productions = (0..bnf.productions.len()).map(ProductionId::at);
            let own = productions.filter(|&own| {
                let production = bnf.production(own);
                production.origin == alternative.id
                    && production.slots.iter().any(|slot| slot.symbol == id.into())
            });
            let inputs: Option<Vec<_>> =
                own.map(|own| passed_over(checked, weights, own, &rules)).collect();
            let Some(input) = inputs.and_then(|inputs| inputs.into_iter().next()) else { continue };
            let name = terminal.written();
            let message = format!("this alternative needs `{name}` where it is not inserted");
            let note = format!(
                "`%insert` acts only before a token that cannot stand otherwise, and each token that \
                 can follow `{name}` at the • can also stand there without it:\n    {input}"
            );
            report.add(
                Diagnostic::warning(
                    Code::UnreachableAlternative,
                    alternative.written.body,
                    message,
                )
                .note(note)
                .help(
                    "write `<same_line>` or `<adjacent>` in the rule, or give the `%insert` an \
                         `after` list: those are taken whether or not they are needed",
                ),
            );
        }
    }
}

/// Whether some state after the terminal has an action for a token before which it can be inserted.
fn can_precede_listed(checked: &Checked, rules: &[&Insertion]) -> bool {
    let (automaton, all) = (&checked.automaton, &checked.shaped.grammar.insertions);
    let listed = rules.iter().flat_map(|rule| &rule.before);
    let listed = Vec::from_iter(listed.copied().chain(all.iter().map(|rule| rule.terminal)));
    let mut after = automaton
        .states
        .all
        .iter()
        .filter_map(|state| state.target(rules[0].terminal.into()))
        .peekable();
    rules.iter().any(|rule| rule.lines != 0)
        || after.peek().is_none()
        || after.any(|state| listed.iter().any(|&next| !automaton.actions(state, next).is_empty()))
}

/// The beginning of a short input with this production, if the terminal is not inserted there.
fn passed_over(
    checked: &Checked,
    weights: &Weights<'_>,
    id: ProductionId,
    rules: &[&Insertion],
) -> Option<String> {
    let (automaton, bnf, terminal) = (&checked.automaton, weights.bnf, rules[0].terminal);
    let roots = Vec::from_iter(bnf.starts.iter().map(|&id| bnf.production(id).slots[0].symbol));
    let (root, route) = weights.route(id, |symbol| roots.contains(&symbol), &mut Random(0))?;
    let (mut before, mut symbol) = (Vec::<SymbolId>::new(), root);
    while let Some(&(id, index)) = route.get(&symbol) {
        let symbols = bnf.production(id).slots.iter().map(|slot| slot.symbol);
        let index = symbols
            .clone()
            .position(|own| index == usize::MAX && own == terminal.into())
            .unwrap_or(index);
        before.extend(symbols.clone().take(index));
        symbol = symbols.clone().nth(index)?;
    }
    let start = StateId::at(roots.iter().position(|&own| own == root)?);
    let prefix = Sentence::shortest(automaton, start, &before)?;
    let longer = |more: &[TerminalId]| Sentence { start, tokens: [&prefix.tokens, more].concat() };
    let mut shown = None;
    for next in (0..bnf.terminals).map(|index| TerminalId(index as u16)) {
        let is_listed = rules.iter().any(|rule| rule.lines != 0 || rule.before.contains(&next));
        let is_inserted =
            checked.shaped.grammar.insertions.iter().any(|rule| rule.terminal == next);
        if (is_listed || is_inserted) && longer(&[terminal, next]).is_accepted(automaton)? {
            let without = longer(&[next]);
            without.is_accepted(automaton)?.then_some(())?;
            shown.get_or_insert(without);
        }
    }
    Some(input_text(&checked.shaped.grammar, &shown?, Some(prefix.tokens.len())))
}
