//! A short text for each class, for where a tree keeps none.

use std::collections::VecDeque;

use tbnf_tables::TerminalId;

use crate::lexer::{Dfa, DfaState, Lexer};
use crate::resolve::{Grammar, TerminalKind};
use crate::support::SortedMap;

/// Each class's text, and whether the class has no other that matters.
pub(super) fn samples(grammar: &Grammar, lexer: &Lexer) -> SortedMap<TerminalId, (String, bool)> {
    let mut found = SortedMap::default();
    for mode in &lexer.modes {
        add(grammar, &mode.dfa, &|state| Some(mode.meaning_at(state)?.terminal), &mut found);
    }
    for side in lexer.sides.iter().filter(|side| side.context.until.is_none()) {
        let terminal_at = |state| side.dfa.winner_at(state).map(|_| side.meaning.terminal);
        add(grammar, &side.dfa, &terminal_at, &mut found);
    }
    // A class can have no text but that of a soft literal.
    for &(literal, host) in lexer.soft_hosts.iter() {
        found.get_or_insert(host, || (grammar.terminals[literal.index()].text.clone(), true));
    }
    found
}

fn add(
    grammar: &Grammar,
    dfa: &Dfa,
    terminal_at: &dyn Fn(DfaState) -> Option<TerminalId>,
    found: &mut SortedMap<TerminalId, (String, bool)>,
) {
    // Few keywords begin with the last letters.
    let bytes = Vec::from_iter(
        (b'a'..=b'z').rev().chain(b'1'..=b'9').chain(b'\n'..=u8::MAX).chain(0..b'\n'),
    );
    let (mut texts, mut visits) =
        (vec![Vec::new(); dfa.states().len()], vec![0; dfa.states().len()]);
    let (mut pending, mut order) = (VecDeque::from([DfaState::START]), Vec::new());
    // A state is visited a second time if a second text leads to it.
    while let Some(state) = pending.pop_front() {
        let mut is_tried = [false; 256];
        for &byte in
            bytes.iter().filter(|&&byte| !std::mem::replace(&mut is_tried[usize::from(byte)], true))
        {
            let next = dfa.step(state, byte);
            if next != DfaState::DEAD && visits[next.index()] < 2 {
                visits[next.index()] += 1;
                pending.push_back(next);
                if visits[next.index()] == 1 {
                    texts[next.index()] = [&texts[state.index()][..], &[byte]].concat();
                    order.push(next);
                }
            }
        }
    }
    let is_class = |id: &TerminalId| {
        grammar.terminals[id.index()].kind == TerminalKind::Class && !grammar.is_layout(*id)
    };
    for state in order {
        let Some(terminal) = terminal_at(state).filter(is_class) else { continue };
        let text = String::from_utf8_lossy(&texts[state.index()]).into_owned();
        let (first, is_only) = found.get_or_insert(terminal, || (text.clone(), true));
        *is_only &= text.trim().is_empty() || *first == text && visits[state.index()] == 1;
    }
}
