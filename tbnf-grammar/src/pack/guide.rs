//! Finds the roles of terminals, and the shortest way out of each state, for recovery.

use tbnf_tables::{Guide, TerminalId};

use super::brackets::brackets;
use super::moves::Encoder;
use super::rows::Rows;
use crate::automaton::{Automaton, StateId};
use crate::bnf::{self, Bnf, Shortest, Slot, SymbolId};
use crate::lexer::Lexer;
use crate::notation::syntax::Associativity;
use crate::resolve::{Grammar, TerminalKind};
use crate::support::sort_by_key;

pub(super) fn guide(
    grammar: &Grammar,
    lexer: &Lexer,
    automaton: &Automaton,
    rows: &Rows,
    encoder: &Encoder,
) -> Guide {
    let (bnf, mut finishers) = (&automaton.bnf, Vec::new());
    let brackets = brackets(grammar, lexer, bnf);
    let mut roles = roles(grammar, bnf, &brackets);
    let shortest = bnf::shortest(bnf, &|symbol| symbol != TerminalId::ERROR.into());
    for (row, number) in rows.all.iter().zip(0..) {
        if let Some(terminal) = finisher(automaton, &shortest, &row.states) {
            roles[terminal.index()] |= Guide::FINISHER;
            finishers.push(Guide::entry(encoder.state(number), terminal));
        }
    }
    sort_by_key(&mut finishers, |&entry| u32::from_be_bytes(entry));
    Guide { roles: roles.into(), brackets: brackets.into(), finishers: finishers.concat().into() }
}

fn roles(grammar: &Grammar, bnf: &Bnf, brackets: &[[TerminalId; 2]]) -> Vec<u8> {
    let mut roles = vec![0; bnf.terminals];
    for [opener, closer] in brackets {
        roles[opener.index()] |= Guide::OPENER;
        roles[closer.index()] |= Guide::CLOSER;
    }
    let is_spelt = |slot: &Slot| {
        let id = TerminalId(slot.symbol.0 as u16);
        bnf.is_terminal(slot.symbol)
            && (grammar.terminals[id.index()].kind == TerminalKind::Literal
                || grammar.indentation.as_ref().is_some_and(|rules| rules.newline == id))
    };
    for production in &bnf.productions {
        if let [_, .., last] = &production.slots[..]
            && is_spelt(last)
        {
            roles[last.symbol.index()] |= Guide::TERMINATOR;
        }
        // One of a list that is written with right recursion counts too.
        if let [first, middle, last] = &production.slots[..]
            && is_spelt(middle)
            && (first.symbol == production.lhs) != (last.symbol == production.lhs)
            && !grammar.terminals[middle.symbol.index()].is_word()
        {
            roles[middle.symbol.index()] |= Guide::SEPARATOR;
        }
    }
    for (id, terminal) in grammar.own_terminals() {
        let is_symbolic = !matches!(&*terminal.text, ":" | "=>" | "->")
            && terminal.text.chars().all(|c| "+-*/%<>=!&|^~?.@:".contains(c));
        let role = &mut roles[id.index()];
        if terminal.kind == TerminalKind::Literal
            && *role & (Guide::OPENER | Guide::CLOSER) == 0
            && (is_symbolic || terminal.level.is_some() && terminal.is_word())
        {
            *role = *role & !Guide::SEPARATOR | Guide::OPERATOR;
        }
        if terminal.level.is_some_and(|level| grammar.levels[level.index()] == Associativity::None)
        {
            *role |= Guide::UNCHAINED;
        }
    }
    roles
}

/// The rule that has read the most symbols is finished first, since that pops the most. This is close
/// to the continuations of Johannes Röhrich, "Methods for the automatic construction of error
/// correcting parsers". `states` are those of one row.
fn finisher(automaton: &Automaton, shortest: &Shortest, states: &[StateId]) -> Option<TerminalId> {
    let (bnf, mut best) = (&automaton.bnf, None);
    for (index, &state) in states.iter().enumerate() {
        for &item in &automaton.states[state].core.kernel {
            let (read, rest) = bnf.split(item);
            let length = rest.iter().map(|slot| u64::from(shortest.lengths[slot.symbol.index()]));
            let (length, lhs) = (length.sum::<u64>(), bnf.production(bnf.production_of(item)).lhs);
            let leads_nowhere =
                length >= u64::from(u32::MAX) || matches!(read, [only] if only.symbol == lhs);
            // A row stands for several states where it passes through unit reductions by itself.
            let outermost = if read.len() == 1 { index } else { 0 };
            let rank = (read.len(), outermost, std::cmp::Reverse(length));
            if !leads_nowhere && best.as_ref().is_none_or(|(known, _)| rank > *known) {
                best = Some((rank, rest));
            }
        }
    }
    let first = |slots: &[Slot]| -> Option<SymbolId> {
        slots.iter().map(|slot| slot.symbol).find(|symbol| shortest.lengths[symbol.index()] > 0)
    };
    let mut symbol = first(best?.1)?;
    while let Some(id) = shortest.productions[symbol.index()] {
        symbol = first(&bnf.production(id).slots)?;
    }
    Some(TerminalId(symbol.0 as u16)).filter(|&terminal| terminal != TerminalId::END)
}
