//! The decisions that build the winning reading.

use alloc::vec::Vec;
use core::ops::Range;

use super::forest::Forest;
use super::graph::{Derivation, NO_BRANCH, Symbol};
use super::node::StackNode;
use super::steps::{Branch, Cursor, Step, Writer};
use super::tour::{Sight, Tour};
use crate::word::Word;

/// The decisions that the driver has yet to make. The parse loop needs no help with most words.
#[derive(Debug, Default)]
pub(crate) struct Script {
    steps: Writer,
    cursor: Cursor,
    /// The next word that needs a decision, and how many tokens of the input come before it.
    word: Option<Word>,
    index: u64,
    /// The actions to take at the forks before that word, and how many of them have been taken.
    branches: Vec<Branch>,
    taken: usize,
    /// The index of the first token that it says nothing about.
    pub(crate) until: u64,
    tour: Tour,
}

impl Script {
    /// Writes the decisions of a stack of `top`, for the graph's first `words`. `first` is the index
    /// of the first token.
    pub(super) fn write(&mut self, forest: Forest<'_>, top: StackNode, first: u64, words: usize) {
        self.tour.begin(forest.graph.path(top));
        self.steps.begin(false);
        (self.cursor, self.word, self.index, self.until) = (Cursor::default(), None, first, first);
        while let Some(sight) = self.tour.next(forest) {
            match sight {
                Sight::Edge(edge) => match forest.best(edge) {
                    Derivation { symbol: Symbol::Word(id), .. } if id.index() >= words => break,
                    // Most edges need no opening.
                    Derivation { symbol: Symbol::Word(id), branch: NO_BRANCH, .. } => {
                        self.add(forest, Step::Word(forest.graph.words[id.index()]))
                    }
                    Derivation { symbol: Symbol::Frame(_), .. } => {}
                    best => self.tour.open(forest, best),
                },
                Sight::Step(Step::Rank(_)) => {}
                Sight::Step(step) => self.add(forest, step),
            }
        }
        self.finish_word();
    }

    #[inline(always)]
    fn add(&mut self, forest: Forest<'_>, step: Step) {
        self.until += match step {
            Step::Word(word) => word.is_read().into(),
            Step::Plain(count) => count.into(),
            _ => 0,
        };
        self.steps.push(forest.stack.tables, step);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.word.is_none()
    }

    pub(crate) fn clear(&mut self) {
        self.steps.begin(false);
        (self.cursor, self.word, self.until) = (Cursor::default(), None, 0);
    }

    /// The next word that needs a decision, if that is the token at `index` or comes just before it.
    #[inline]
    pub(crate) fn word_at(&mut self, index: u64) -> Option<Word> {
        while self.word.is_some() && self.index < index {
            self.finish_word();
        }
        self.word.filter(|_| self.index == index)
    }

    /// Whether there are forks before that word.
    pub(crate) fn has_branches(&self) -> bool {
        self.word.is_some() && self.taken < self.branches.len()
    }

    /// Takes that word's next action, if it is among the `branches` of the fork at hand.
    pub(crate) fn take_branch(&mut self, branches: Range<u32>) -> Option<Branch> {
        let next = self.word.and(self.branches.get(self.taken).copied());
        next.filter(|branch| branches.contains(branch)).inspect(|_| self.taken += 1)
    }

    /// Drops what is left of that word's decision, and reads the next.
    pub(crate) fn finish_word(&mut self) {
        self.index += self.word.take().map_or(0, |word| word.is_read().into());
        self.branches.clear();
        self.taken = 0;
        while self.word.is_none() && !self.cursor.is_at_end(self.steps.bytes()) {
            match self.cursor.read(self.steps.bytes()) {
                Some(Step::Word(word)) => self.word = Some(word),
                Some(Step::Plain(count)) => self.index += u64::from(count),
                Some(Step::Fork(branch)) => self.branches.push(branch),
                Some(Step::Rank(_)) | None => unreachable!("a script has no rank and no gap"),
            }
        }
    }
}
