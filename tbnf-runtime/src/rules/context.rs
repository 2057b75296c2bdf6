//! What the rules work with.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use tbnf_tables::{StateId, Tables, TerminalId};

use crate::read::{Interrupted, Names, Next, Place, Source, TokenActions, Upcoming};
use crate::span::RawToken;
use crate::stacks::{StackNode, Stacks};
use crate::word::{Origin, Word};

/// Reading this many bytes is about as much work as one look-up in the tables.
const BYTES_PER_STEP: u64 = 16;

/// The terminals that can come next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expectation {
    pub(crate) terminals: Vec<TerminalId>,
    /// For each of them, the state that would shift it.
    pub(crate) shifting_states: Vec<StateId>,
}

/// Lists that are reused from one question to the next.
#[derive(Debug, Default)]
pub(crate) struct RuleMemory {
    /// The terminals that the last successful search for insertions has found, in order.
    pub(crate) inserted: Vec<TerminalId>,
    /// The stacks that they lead to.
    pub(super) reached: Vec<StackNode>,
    pub(super) chains: Vec<Chain>,
    /// For a terminal that was inserted in a state, the lowest stack on which that was done.
    pub(super) heights: Vec<(TerminalId, StateId, usize)>,
    pub(super) allowed: Vec<TerminalId>,
    /// If it is there, [`Until::Offset`](super::Until::Offset) adds each token of the text to it.
    pub(crate) trail: Option<Vec<RawToken>>,
    /// What the last search expected at the offsets of the lexical errors that it has read past.
    pub(crate) at_flaws: VecDeque<(u32, Expectation)>,
    spare: Vec<Vec<StackNode>>,
}

/// Some insertions: the last one and the index of the chain before it, and where they lead.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub(super) last: Option<(TerminalId, usize)>,
    pub(super) tops: core::ops::Range<usize>,
}

pub(crate) struct Rules<'r, 'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) stacks: Stacks<'r>,
    pub(crate) source: &'r mut Source<'a>,
    pub(crate) names: &'r mut Names,
    pub(crate) actions: &'r mut dyn TokenActions,
    /// Whether token actions may run, and an external lexer be asked for more.
    pub(crate) calls_user: bool,
    pub(crate) memory: &'r mut RuleMemory,
}

/// The ways to read one token.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Words {
    pub(crate) first: Word,
    /// The same token as a name, if it is a soft keyword.
    pub(crate) as_name: Option<Word>,
}

impl Words {
    /// Those of a token whose text is not known, so that nothing reclassifies it.
    pub(super) fn imagined(tables: &Tables, token: RawToken) -> Self {
        let host = tables.terminals[token.terminal.index()].soft_host();
        let as_name = host.map(|terminal| Word::of(RawToken { terminal, ..token }, Origin::Name));
        Words { first: Word::of(token, Origin::Lexer), as_name }
    }

    #[inline(always)]
    pub(crate) fn all(self) -> impl Iterator<Item = Word> {
        [self.first].into_iter().chain(self.as_name)
    }
}

impl Rules<'_, '_> {
    /// What comes next at `place`, unless only the user's code can tell and that may not be called.
    #[inline(always)]
    pub(crate) fn next(&mut self, place: Place) -> Result<Option<Next>, Interrupted> {
        self.source.next(place, self.calls_user.then_some(&mut *self.actions))
    }

    #[inline(always)]
    pub(crate) fn words(&mut self, upcoming: &Upcoming) -> Words {
        let mut words = Words::imagined(self.tables, upcoming.token);
        if upcoming.is_chosen() {
            words.first.origin = Origin::Soft;
        }
        if self.tables.lexicon.has_lookup {
            for word in [&mut words.first].into_iter().chain(&mut words.as_name) {
                word.terminal =
                    self.names.classify(self.tables, self.source.text, word.token, self.actions);
            }
        }
        words
    }

    /// An empty list, for [`Rules::recycle`] to take back.
    #[inline]
    pub(crate) fn list(&mut self) -> Vec<StackNode> {
        self.memory.spare.pop().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn recycle(&mut self, mut list: Vec<StackNode>) {
        list.clear();
        self.memory.spare.push(list);
    }

    /// The stacks that `word` leads to from `tops`.
    pub(crate) fn after(&mut self, tops: &[StackNode], word: Word) -> Vec<StackNode> {
        let mut next = self.list();
        self.stacks.feed(tops, word);
        self.stacks.shift(&mut next);
        next
    }

    /// The work of a guess so far, in table look-ups.
    pub(crate) fn work(&self) -> u64 {
        self.stacks.steps() + self.source.bytes_read / BYTES_PER_STEP
    }
}
