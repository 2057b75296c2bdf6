//! Which terminals can come next.

use tbnf_tables::{Insertion, StateId, Tables, TerminalId};

use super::context::{Expectation, Rules, Words};
use crate::read::{Place, Upcoming};
use crate::span::RawToken;
use crate::stacks::StackNode;

impl Expectation {
    /// Whether `terminal` is expected, and is the shortest way on in the rule that it belongs to.
    pub(crate) fn finishes(&self, tables: &Tables, terminal: TerminalId) -> bool {
        let index = self.terminals.iter().position(|&expected| expected == terminal);
        index.and_then(|index| tables.guide.finisher(self.shifting_states[index])) == Some(terminal)
    }

    /// What could stand in place of `found` after `place`, given the state that would shift each token.
    pub(crate) fn of(
        tables: &Tables,
        text: &str,
        place: Place,
        found: RawToken,
        shifting_state: &mut dyn FnMut(&Upcoming) -> Option<StateId>,
    ) -> Self {
        let imagined = |terminal| Upcoming::imagined(place, terminal, found.span.start);
        let line = imagined(found.terminal).line(text);
        // "No space" is no help if there is none, or if the token could not come after it anyway.
        let is_no_help = |insertion: &&Insertion| {
            insertion.stands_for & line != 0
                || insertion.is_eager && insertion.before[found.terminal.index()] == 0
        };
        let hidden =
            tables.insertions.iter().filter(is_no_help).map(|insertion| insertion.terminal);
        let visible = tables
            .input_terminals()
            .filter(|&terminal| hidden.clone().all(|other| other != terminal));
        let expected =
            visible.filter_map(|terminal| Some((terminal, shifting_state(&imagined(terminal))?)));
        let (terminals, shifting_states) = expected.unzip();
        Expectation { terminals, shifting_states }
    }
}

/// A state that would shift `upcoming`, perhaps after insertions, if any of `tops` can take it.
pub(crate) fn shifting_state(
    rules: &mut Rules<'_, '_>,
    tops: &[StackNode],
    upcoming: &Upcoming,
) -> Option<StateId> {
    let words = Words { as_name: None, ..Words::imagined(rules.tables, upcoming.token) };
    rules.stacks.shifting_state(tops, upcoming.token.terminal).or_else(|| {
        tops.iter().find(|&&top| rules.inserts(top, upcoming, words))?;
        rules.stacks.shifting_state(&rules.memory.reached, upcoming.token.terminal)
    })
}
