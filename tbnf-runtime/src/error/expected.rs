//! Says what was expected in few words.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use tbnf_tables::{Guide, Phrase, TerminalId};

use super::scene::Scene;
use crate::rules::Expectation;

/// A longer list is shortened.
const LONGEST_LIST: usize = 5;
/// So many are "an operator".
const FEWEST_OPERATORS: usize = 3;

/// The expected tokens as a phrase.
pub(super) struct Summary {
    pub(super) text: String,
    /// It names a class that is written in the text.
    pub(super) has_class: bool,
}

impl Scene<'_> {
    /// Has a rule in place of the tokens that begin it.
    pub(super) fn summary(&self, expectation: &Expectation, found: TerminalId) -> Option<Summary> {
        let (tables, guide) = (self.tables, &self.tables.guide);
        let (mut names, mut rest) = (Vec::new(), expectation.terminals.clone());
        let is_operator = |&id: &TerminalId| guide.is(id, Guide::OPERATOR);
        for phrase in tables.phrases.iter() {
            let first = phrase.first.of(&tables.numbers);
            let operators = first.iter().filter(|&&id| is_operator(&TerminalId(id as u16))).count();
            if (phrase.is_chosen
                || names.len() + rest.len() > LONGEST_LIST && 2 * operators < first.len())
                && self.can_begin(phrase, expectation)
                && self.covers(first, &rest, expectation)
            {
                rest.retain(|terminal| first.binary_search(&u32::from(terminal.0)).is_err());
                names.push(tables.str(phrase.name));
            }
        }
        let has_phrase = !names.is_empty();
        let finishes = |&id: &TerminalId| id == TerminalId::END || expectation.finishes(tables, id);
        let ends =
            |id: &TerminalId| finishes(id) || guide.is(*id, Guide::ENDER) && !is_operator(id);
        if names.len() + rest.len() > LONGEST_LIST
            && rest.iter().filter(|id| is_operator(id)).count() >= FEWEST_OPERATORS
        {
            // Whatever else goes on with the operand, such as the bracket of a call, is an operator too.
            rest.retain(ends);
            names.insert(0, if is_operator(&found) { "another operator" } else { "an operator" });
        }
        let mut seen = Vec::new();
        rest.retain(|&id| !seen.contains(&self.name(id)) && (seen.push(self.name(id)), true).1);
        let mut more = 0;
        if names.len() + rest.len() > LONGEST_LIST {
            rest.sort_by_key(|id| {
                (!finishes(id), !ends(id), tables.terminals[id.index()].is_literal())
            });
            more = names.len() + rest.len() - (LONGEST_LIST - 1);
            rest.truncate((LONGEST_LIST - 1).saturating_sub(names.len()));
            names.truncate(LONGEST_LIST - 1);
        }
        let has_class = has_phrase || rest.iter().any(|&id| self.is_written_class(id));
        names.extend(rest.iter().map(|&terminal| self.name(terminal)));
        let last = if more > 0 { format!("{more} more") } else { names.pop()?.into() };
        let text = if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) };
        Some(Summary { text, has_class })
    }

    pub(super) fn is_written_class(&self, id: TerminalId) -> bool {
        id.index() >= TerminalId::RESERVED
            && !self.tables.terminals[id.index()].is_literal()
            && !self.tables.is_layout(id)
            && self.tables.insertions.iter().all(|insertion| insertion.terminal != id)
    }

    /// Whether all of `first` is expected, and no other phrase stands for most of it.
    fn covers(&self, first: &[u32], rest: &[TerminalId], expectation: &Expectation) -> bool {
        let count = |terminals: &[TerminalId]| {
            terminals.iter().filter(|id| first.binary_search(&id.0.into()).is_ok()).count()
        };
        count(&expectation.terminals) == first.len() && 2 * count(rest) > first.len()
    }

    fn can_begin(&self, phrase: &Phrase, expectation: &Expectation) -> bool {
        let (first, states) =
            (phrase.first.of(&self.tables.numbers), phrase.states.of(&self.tables.numbers));
        expectation.terminals.iter().zip(&expectation.shifting_states).any(|(terminal, state)| {
            states.binary_search(&state.0).is_ok()
                && first.binary_search(&u32::from(terminal.0)).is_ok()
        })
    }
}
