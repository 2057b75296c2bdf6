//! The names that syntax errors give to rules, in place of the tokens that can begin them.

use tbnf_tables::{Phrase, TerminalId};

use super::moves::Encoder;
use super::pools::{Pool, Strings};
use super::rows::Rows;
use crate::automaton::{Automaton, StateId};
use crate::bnf::{Role, SymbolId};
use crate::resolve::Grammar;
use crate::support::{Row, sort_by_key};

/// A rule without `%name` is worth naming if it stands for this many tokens.
const FEWEST_FIRST: usize = 4;
/// Such rules may add this many numbers to the tables.
const MOST_NUMBERS: usize = 12_000;

pub(super) fn phrases(
    grammar: &Grammar,
    automaton: &Automaton,
    rows: &Rows,
    encoder: &Encoder,
    strings: &mut Strings,
    numbers: &mut Pool<u32>,
) -> Vec<Phrase> {
    let bnf = &automaton.bnf;
    let mut awaiting = vec![Vec::new(); bnf.symbols()];
    for (row, number) in rows.all.iter().zip(0..) {
        for symbol in row.states.iter().flat_map(|&state| awaited(automaton, state)) {
            awaiting[symbol.index()].push(encoder.state(number).0);
        }
    }
    let mut phrases = Vec::new();
    for (id, rule) in grammar.rule_ids().zip(&grammar.rules) {
        let (symbol, is_chosen) = (bnf.rule_symbol(id), rule.display_name.is_some());
        let mut states = std::mem::take(&mut awaiting[symbol.index()]);
        if is_chosen {
            let has_goto = |&state: &StateId| automaton.states[state].target(symbol).is_some();
            let able = rows.all.iter().zip(0..).filter(|(row, _)| row.states.iter().any(has_goto));
            states = able.map(|(_, row)| encoder.state(row).0).collect();
        } else if states.is_empty() || rule.synthetic || numbers.elements.len() > MOST_NUMBERS {
            continue;
        }
        states.dedup();
        let first = automaton
            .analysis
            .first(symbol)
            .ones()
            .filter(|&terminal| terminal >= TerminalId::RESERVED);
        let first: Vec<_> = first.map(|terminal| terminal as u32).collect();
        if is_chosen || first.len() >= FEWEST_FIRST {
            let name = rule.display_name.clone().unwrap_or_else(|| in_words(rule.plain_name()));
            let name = strings.add(&name);
            phrases.push(Phrase {
                name,
                first: numbers.add(first),
                states: numbers.add(states),
                is_chosen,
            });
        }
    }
    // The phrase with the most first terminals comes first, so that an error says "a statement"
    // rather than "an expression" where an expression can begin a statement.
    sort_by_key(&mut phrases, |phrase| {
        (!phrase.is_chosen, std::cmp::Reverse(phrase.first.1 - phrase.first.0))
    });
    phrases
}

/// "a type name" for `TypeName` or `type_name`.
fn in_words(name: &str) -> String {
    let (mut words, mut before) = (String::new(), ' ');
    for c in name.trim_matches('_').chars() {
        words.extend((c.is_uppercase() && before.is_lowercase()).then_some(' '));
        words.extend(if c == '_' { ' ' } else { c }.to_lowercase());
        before = c;
    }
    let is_plural =
        words.ends_with('s') && !["ss", "us", "is", "as"].iter().any(|end| words.ends_with(end));
    match words.starts_with(['a', 'e', 'i', 'o'])
        || words.starts_with("un") && !words.starts_with("uni")
    {
        _ if is_plural => words,
        true => format!("an {words}"),
        false => format!("a {words}"),
    }
}

/// The symbols that the rules of a state have next, as the user wrote them.
fn awaited(Automaton { bnf, states, .. }: &Automaton, state: StateId) -> Vec<SymbolId> {
    let next = states[state].core.kernel.iter().filter_map(|&item| bnf.next_symbol(item));
    let (mut found, mut index) =
        (Vec::from_iter(next.filter(|&symbol| !bnf.is_terminal(symbol))), 0);
    // The name of the start rule says less than that of its first part.
    let is_start = state.index() < bnf.starts.len();
    let written = found.len();
    while let Some(&symbol) = found.get(index) {
        if bnf.role(symbol) != Some(Role::Rule) || is_start && index < written {
            for first in bnf.first_items(symbol).filter_map(|item| bnf.next_symbol(item)) {
                found.extend(
                    Some(first).filter(|first| !bnf.is_terminal(*first) && !found.contains(first)),
                );
            }
        }
        index += 1;
    }
    if is_start && found.len() > written { found.split_off(written) } else { found }
}
