//! The list that the lexer writes tokens to.

use alloc::vec::Vec;

use crate::span::RawToken;

/// The size of a block in bytes, and so the most tokens that it can have.
pub(super) const BLOCK: usize = 64;

/// A batch of tokens is small enough to stay in the processor's first-level cache.
pub(crate) const BATCH: usize = 128;

/// A list of tokens with initialised spare entries at its end, which the block scanner fills
/// without capacity checks.
#[derive(Debug, Default)]
pub(crate) struct TokenBuffer {
    tokens: Vec<RawToken>,
    len: usize,
}

impl TokenBuffer {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn as_slice(&self) -> &[RawToken] {
        &self.tokens[..self.len]
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, token: RawToken) {
        match self.tokens.get_mut(self.len) {
            Some(spare) => *spare = token,
            None => self.room()[0] = token,
        }
        self.len += 1;
    }

    /// Replaces the one token that it has.
    #[inline(always)]
    pub(crate) fn replace_only(&mut self, token: RawToken) -> &[RawToken] {
        self.tokens[0] = token;
        &self.tokens[..1]
    }

    /// Room for the tokens of one block. [`TokenBuffer::keep`] says how much of it was used.
    #[inline(always)]
    pub(super) fn room(&mut self) -> &mut [RawToken; BLOCK] {
        if self.tokens.len() < self.len + BLOCK {
            self.grow();
        }
        self.tokens[self.len..].first_chunk_mut().expect("there is room")
    }

    #[cold]
    fn grow(&mut self) {
        self.tokens.resize((self.len + BLOCK).max(BATCH), RawToken::default());
    }

    #[inline(always)]
    pub(super) fn keep(&mut self, count: usize) {
        self.len += count;
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub(crate) fn remove_first(&mut self, count: usize) {
        self.tokens.copy_within(count..self.len, 0);
        self.len -= count;
    }
}
