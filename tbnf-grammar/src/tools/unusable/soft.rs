//! Finds a soft class that other patterns beat on every text, wherever it can stand.

use std::collections::HashSet;

use tbnf_tables::{Lexeme, Pattern, TerminalId};

use crate::automaton::{Action, Automaton};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::lexer::{DfaState, Side};
use crate::resolve::TerminalKind;
use crate::stages::Checked;
use crate::support::SortedSet;

/// The search gives up after so many combinations of the patterns' states.
const MOST_STATES: usize = 20_000;

pub(super) fn check(checked: &Checked, report: &mut Report) {
    let (grammar, sides) = (&checked.shaped.grammar, &checked.lexer.sides);
    for (id, class) in grammar.own_terminals() {
        if class.soft.is_none() || class.kind != TerminalKind::Class || !class.used {
            continue;
        }
        let in_each_mode = sides.iter().filter(|side| side.meaning.terminal == id);
        let winners: Option<Vec<_>> = in_each_mode.map(|side| winners(checked, side)).collect();
        let winners: SortedSet<_> = winners.into_iter().flatten().flatten().collect();
        if winners.is_empty() {
            continue;
        }
        let message = format!(
            "`{}` can never be read: wherever it can stand, a token of higher priority matches too",
            class.written()
        );
        let mut warning = Diagnostic::warning(Code::HiddenPattern, class.span, message).help(
            "on equal length a literal wins, then the class declared first: declare this one \
             earlier, or remove it",
        );
        for winner in winners.iter().take(4).map(|id| &grammar.terminals[id.index()]) {
            warning = warning.label(winner.span, format!("`{}` wins", winner.written()));
        }
        report.add(warning);
    }
}

/// The terminals that are read in place of `side`. Returns `None` unless one is on all of its texts.
fn winners(checked: &Checked, side: &Side) -> Option<SortedSet<TerminalId>> {
    let (lexer, own) = (&checked.lexer, side.meaning.terminal);
    if side.is_unicode || side.context.until.is_some() || side.comment_opener > 0 {
        return None;
    }
    let wins_tie = |rival: &Pattern| {
        let kind = checked.shaped.grammar.terminals[rival.terminal.index()].kind;
        !matches!(rival.lexeme, Lexeme::Skip | Lexeme::Comment)
            && rival.terminal != TerminalId::ILLEGAL
            && (kind == TerminalKind::Literal || rival.terminal < own)
    };
    let is_rival = |rival: &&Side| {
        let context = &rival.context;
        rival.mode == side.mode
            && wins_tie(&rival.meaning)
            && (!context.is_anchored && context.follower.is_none() && context.until.is_none())
            && (!rival.is_soft || stands_wherever(&checked.automaton, rival.meaning.terminal, own))
    };
    let (mode, rivals) =
        (&lexer.modes[side.mode.index()], Vec::from_iter(lexer.sides.iter().filter(is_rival)));
    let automata = [&side.dfa, &mode.dfa].into_iter().chain(rivals.iter().map(|rival| &rival.dfa));
    let automata = Vec::from_iter(automata);
    let start = vec![DfaState::START; automata.len()];
    let (mut pending, mut seen) = (vec![start.clone()], HashSet::from([start]));
    let mut winners = SortedSet::default();
    while let Some(states) = pending.pop() {
        if side.dfa.winner_at(states[0]).is_some() {
            let mut matching = rivals.iter().zip(&states[2..]);
            let other = matching.find(|(rival, state)| rival.dfa.winner_at(**state).is_some());
            let winner = mode.meaning_at(states[1]).filter(wins_tie);
            winners.insert(winner.or(other.map(|(rival, _)| rival.meaning))?.terminal);
        }
        for byte in (0..=u8::MAX).filter(|&byte| side.dfa.step(states[0], byte) != DfaState::DEAD) {
            let next = automata.iter().zip(&states).map(|(dfa, &state)| dfa.step(state, byte));
            let next = Vec::from_iter(next);
            pending.extend(seen.insert(next.clone()).then_some(next));
        }
        if seen.len() > MOST_STATES {
            return None;
        }
    }
    Some(winners)
}

/// Whether `rival` is sure to stand on every stack on which `terminal` does.
fn stands_wherever(automaton: &Automaton, rival: TerminalId, terminal: TerminalId) -> bool {
    automaton.states.ids().filter(|state| automaton.reachable[state.index()]).all(|state| {
        let [ours, theirs] = [terminal, rival].map(|id| automaton.actions(state, id));
        theirs.contains(&Action::Shift) || ours.iter().all(|action| theirs.contains(action))
    })
}
