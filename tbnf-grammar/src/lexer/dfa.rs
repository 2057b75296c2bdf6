//! The lexical automaton as data. The checks ask it questions, and the command runs it.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, MatchKind};
use tbnf_tables::PatternId;

use super::Rule;
use crate::limits;

/// Finds the longest match among some rules; the earliest rule wins a tie.
#[derive(Debug)]
pub(crate) struct Dfa {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
    results: Vec<Option<PatternId>>,
}

/// Who wins where, over all inputs.
pub(super) struct Survey {
    pub(super) states: usize,
    /// For each rule, the rules that win the texts that it matches.
    pub(super) winners: Vec<BTreeSet<usize>>,
}

impl Dfa {
    /// Gives `None` if the automaton would be too large.
    pub(crate) fn new(rules: &[Rule]) -> Option<Self> {
        let limit = Some(limits::LEXER_BYTES);
        let config = dense::Config::new()
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .accelerate(false);
        let dfa = dense::Builder::new()
            .configure(config.dfa_size_limit(limit).determinize_size_limit(limit))
            .thompson(thompson::Config::new().nfa_size_limit(limit))
            .build_many(&rules.iter().map(|rule| &rule.regex).collect::<Vec<_>>())
            .ok()?;
        let start = dfa.universal_start_state(Anchored::Yes)?;
        Some(Dfa { dfa, start, results: rules.iter().map(|rule| rule.pattern).collect() })
    }

    /// The rules that match the text that led to `state`.
    fn matches(&self, state: StateID) -> impl Iterator<Item = usize> {
        // regex-automata reports a match one step late.
        let state = self.dfa.next_eoi_state(state);
        let count = if self.dfa.is_match_state(state) { self.dfa.match_len(state) } else { 0 };
        (0..count).map(move |index| self.dfa.match_pattern(state, index).as_usize())
    }

    fn after(&self, text: &[u8]) -> StateID {
        text.iter().fold(self.start, |state, &byte| self.dfa.next_state(state, byte))
    }

    /// The rule that wins exactly this text.
    pub(super) fn winner(&self, text: &[u8]) -> Option<usize> {
        self.matches(self.after(text)).min()
    }

    fn successors(&self, state: StateID) -> impl Iterator<Item = StateID> {
        let bytes = self.dfa.byte_classes().representatives(..).filter_map(|unit| unit.as_u8());
        bytes
            .map(move |byte| self.dfa.next_state(state, byte))
            .filter(|&next| !self.dfa.is_dead_state(next))
    }

    fn is_live(&self, state: StateID) -> bool {
        !self.dfa.is_dead_state(state)
            && (self.matches(state).next().is_some() || self.successors(state).next().is_some())
    }

    /// Whether some match begins with this text, or is this text.
    pub(super) fn can_begin_with(&self, text: &[u8]) -> bool {
        self.is_live(self.after(text))
    }

    /// Whether some match begins with this text and is longer.
    pub(super) fn can_go_on_after(&self, text: &[u8]) -> bool {
        self.successors(self.after(text)).any(|state| self.is_live(state))
    }

    /// Whether, after this text, no printable character can fail before there is a match.
    pub(super) fn takes_any_text_after(&self, text: &[u8]) -> bool {
        let start = self.after(text);
        let (mut seen, mut pending) = (HashSet::from([start]), vec![start]);
        while let Some(state) = pending.pop() {
            for next in (b' '..=b'~')
                .map(|byte| self.dfa.next_state(state, byte))
                .filter(|&next| seen.insert(next))
            {
                if !self.is_live(next) {
                    return false;
                }
                pending.extend(self.matches(next).next().is_none().then_some(next));
            }
        }
        true
    }

    pub(super) fn survey(&self) -> Survey {
        let mut winners = vec![BTreeSet::new(); self.results.len()];
        let (mut seen, mut pending) = (HashSet::from([self.start]), vec![self.start]);
        while let Some(state) = pending.pop() {
            let winner = self.matches(state).min();
            self.matches(state).for_each(|rule| winners[rule].extend(winner));
            pending.extend(self.successors(state).filter(|&next| seen.insert(next)));
        }
        Survey { states: seen.len(), winners }
    }

    /// As [`tbnf_tables::Syntax::scan`].
    pub(crate) fn scan(&self, input: &[u8]) -> (Option<PatternId>, Range<usize>) {
        let mut start = 0;
        loop {
            let (mut state, mut longest) = (self.start, None);
            for (offset, &byte) in input[start..].iter().enumerate() {
                state = self.dfa.next_state(state, byte);
                if self.dfa.is_dead_state(state) {
                    break;
                }
                longest =
                    self.matches(state).min().map(|rule| (rule, start + offset + 1)).or(longest);
            }
            match longest.map(|(rule, end)| (self.results[rule], end)) {
                None => return (None, start..start),
                Some((None, end)) => start = end,
                Some((pattern, end)) => return (pattern, start..end),
            }
        }
    }
}
