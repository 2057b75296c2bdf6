//! Tokens that were read in one go, on the guess that the parser takes each as it is.

use alloc::vec::Vec;

use super::buffer::TokenBuffer;
use super::position::{Found, Lexed, Modes, Position};

#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(crate) tokens: TokenBuffer,
    /// Where reading began, unless the batch is not in use.
    start: Option<Position>,
    /// The modes from each of these offsets on.
    pub(super) changes: Vec<(u32, Modes)>,
    /// What comes after the tokens, if that ended the batch: a choice, an illegal token, or a token
    /// with an action.
    pub(crate) stop: Option<Lexed>,
    /// The last answer of [`Batch::find`]. The next one is usually near.
    cursor: usize,
    /// How many changes lie before the last offset that was asked about.
    changes_passed: usize,
}

impl Batch {
    #[inline(always)]
    pub(crate) fn begin(&mut self, start: Option<Position>) {
        self.tokens.clear();
        self.changes.clear();
        (self.start, self.stop, self.cursor, self.changes_passed) = (start, None, 0, 0);
    }

    /// The modes at an offset that the batch has passed.
    #[inline(always)]
    pub(crate) fn modes_at(&mut self, at: u32) -> Modes {
        let (changes, mut passed) = (&self.changes[..], self.changes_passed);
        while changes.get(passed).is_some_and(|change| change.0 <= at) {
            passed += 1;
        }
        while passed > 0 && changes[passed - 1].0 > at {
            passed -= 1;
        }
        self.changes_passed = passed;
        match changes[..passed].last() {
            Some(change) => change.1,
            None => self.start.unwrap_or_default().modes,
        }
    }

    /// The index of the token that comes after `position`, if the batch has passed through there.
    #[inline(always)]
    pub(crate) fn find(&mut self, position: Position) -> Option<usize> {
        if self.start? == position {
            return Some(0);
        }
        let tokens = self.tokens.as_slice();
        let ends_here = |index: &usize| {
            tokens.get(index.wrapping_sub(1)).is_some_and(|token| token.span.end == position.at)
        };
        let search = || tokens.partition_point(|token| token.span.end < position.at) + 1;
        let near = [self.cursor, self.cursor + 1].into_iter().find(ends_here);
        self.cursor = near.or_else(|| Some(search()).filter(ends_here))?;
        (position == Position::new(position.at, self.modes_at(position.at))).then_some(self.cursor)
    }

    /// Says which index [`Batch::find`] is likely to give next.
    pub(crate) fn expect(&mut self, index: usize) {
        self.cursor = index;
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, index: usize) -> Option<Lexed> {
        let Some(&token) = self.tokens.as_slice().get(index) else { return self.stop };
        let modes = self.modes_at(token.span.start);
        let after = Position::new(token.span.end, self.modes_at(token.span.end));
        Some(Lexed::Token(Found { token, modes, after, flaw: None }))
    }

    /// How far the text was read.
    pub(crate) fn reach(&self) -> u32 {
        match self.stop {
            Some(Lexed::Token(found)) => found.token.span.end,
            Some(Lexed::Choice(choice)) => choice.at,
            None => self.tokens.as_slice().last().map_or(0, |last| last.span.end),
        }
    }
}
