//! Two parses that take different actions at a conflict.

use std::ops::Range;

use crate::automaton::{Action, Conflict};
use crate::bnf::{Bnf, Role};
use crate::resolve::AlternativeId;
use crate::sentences::{Move, Parse, Sentence};

/// What an example shows. A later one is the worse news.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    /// Each action is needed, for an input of its own.
    TwoInputs,
    /// One input has both trees, but `%prefer` would rule one out.
    Preferred,
    /// One input has both trees, and too many others to tell which is preferred.
    ManyTrees,
    /// One input has both trees, and no tree is preferred to them.
    Tie,
}

#[derive(Clone)]
pub(crate) struct Reading {
    pub(crate) sentence: Sentence,
    pub(crate) parse: Parse,
    /// The index of its move at the conflict.
    pub(crate) point: usize,
}

#[derive(Clone)]
pub(crate) struct Example<'a> {
    pub(crate) conflict: &'a Conflict,
    /// In the order of the conflict's actions.
    pub(crate) readings: [Reading; 2],
    pub(crate) verdict: Verdict,
}

/// A node of a written alternative.
pub(crate) struct Owner {
    pub(crate) alternative: AlternativeId,
    pub(crate) tokens: Range<usize>,
}

impl<'a> Example<'a> {
    pub(super) fn new(
        conflict: &'a Conflict,
        mut readings: [Reading; 2],
        verdict: Verdict,
    ) -> Self {
        let actions = conflict.actions();
        let rank = |reading: &Reading| actions.iter().position(|&own| own == reading.step().action);
        if rank(&readings[0]) > rank(&readings[1]) {
            readings.reverse();
        }
        Example { conflict, readings, verdict }
    }
}

impl Reading {
    pub(crate) fn step(&self) -> Move {
        self.parse.moves[self.point]
    }

    /// The alternative that ends or continues at the conflict. Alternatives share a list's helper
    /// rule, so only the tree can tell whose it is.
    pub(crate) fn owner(&self, bnf: &Bnf) -> Option<Owner> {
        self.owner_of(bnf, self.point)
    }

    /// The alternative that takes the conflict's terminal.
    pub(super) fn taker(&self, bnf: &Bnf) -> Option<Owner> {
        let later = &self.parse.moves[self.point..];
        self.owner_of(bnf, self.point + later.iter().position(|step| step.action == Action::Shift)?)
    }

    /// The lowest such node that is or holds the symbol which the move with this index makes.
    fn owner_of(&self, bnf: &Bnf, wanted: usize) -> Option<Owner> {
        // For each symbol on the stack, its first token and whether it holds that symbol.
        let mut stack = Vec::<(usize, bool)>::new();
        for (index, step) in self.parse.moves.iter().enumerate() {
            let Action::Reduce(id) = step.action else {
                stack.push((step.read, index == wanted));
                continue;
            };
            let production = bnf.production(id);
            let parts = stack.split_off(stack.len() - production.slots.len());
            let start = parts.first().map_or(step.read, |part| part.0);
            let holds = index == wanted || parts.iter().any(|part| part.1);
            if holds && bnf.role(production.lhs) == Some(Role::Rule) {
                return Some(Owner { alternative: production.origin, tokens: start..step.read });
            }
            stack.push((start, holds));
        }
        None
    }
}
