//! The block scanner, which reads names, keywords, integers and one-byte literals with no branch
//! that depends on their text.
//!
//! It computes bit masks of the word bytes and the blanks in 64 bytes at once, and finds from them
//! where each *piece* (a run of word bytes, or one other byte) begins and ends. [`BlockTables`]
//! then say whether a piece is a whole token, and which.

use tbnf_tables::{BlockTables, PREFIX_BYTES, Tables, TerminalId, keyword_key};

use super::buffer::{BLOCK, TokenBuffer};
use crate::span::{RawToken, Span};

/// A block, plus the bytes after it that the keyword look-up of its last piece may read.
type Window = [u8; BLOCK + PREFIX_BYTES];

/// The pieces of one block, with a bit for each byte.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Block {
    /// The offset of its first byte, and the one at which the next block begins.
    start: usize,
    end: usize,
    first_bytes: u64,
    last_bytes: u64,
    /// The word bytes that directly follow another word byte.
    inside_words: u64,
}

/// Why scanning stopped.
pub(super) enum BlockStop {
    /// The batch is full.
    Full,
    /// The piece that begins here, or the end of the input, is left to the general lexer.
    Stuck(usize),
}

impl Block {
    /// Adds tokens from `at` on, until there are `wanted` in all. Where a piece is not a whole
    /// token, it calls `general`, which returns the token that begins there, or `None` if that
    /// token needs more processing.
    #[inline(always)]
    pub(super) fn scan(
        &mut self,
        tables: &Tables,
        source: &[u8],
        mut at: usize,
        tokens: &mut TokenBuffer,
        wanted: usize,
        mut general: impl FnMut(usize) -> Option<RawToken>,
    ) -> BlockStop {
        let mut padded: Window;
        while at < source.len() {
            let goes_on = self.can_go_on_at(at);
            let rest = &source[if goes_on { self.start } else { at }..];
            let window = match rest.first_chunk() {
                Some(window) => window,
                None => {
                    padded = [0; _];
                    padded[..rest.len()].copy_from_slice(rest);
                    &padded
                }
            };
            if !goes_on {
                *self = Block::cut(&tables.lexicon.block_tables, window, at, rest.len());
            }
            let (room, mut count) = (tokens.room(), 0);
            at = loop {
                let Some(start) = self.read(tables, window, at, room, &mut count) else {
                    break self.end;
                };
                let Some(token) = general(start) else {
                    tokens.keep(count);
                    return BlockStop::Stuck(start);
                };
                room[count % BLOCK] = token;
                (count, at) = (count + 1, token.span.end as usize);
                if !self.can_go_on_at(at) {
                    break at;
                }
            };
            tokens.keep(count);
            if tokens.len() >= wanted {
                return BlockStop::Full;
            }
        }
        BlockStop::Stuck(at)
    }

    /// Whether this block's masks are still valid from `at` on, where a token has ended. They are
    /// not if `at` is outside the block or in the middle of a word.
    #[inline(always)]
    fn can_go_on_at(&self, at: usize) -> bool {
        (self.start..self.end).contains(&at) && self.inside_words >> (at - self.start) & 1 == 0
    }

    /// Computes the masks of the block at `start`, where `left` bytes of the input remain.
    #[inline(always)]
    fn cut(tables: &BlockTables, window: &Window, start: usize, left: usize) -> Self {
        let (mut words, mut digits, mut blanks) = ([0; BLOCK], [0; BLOCK], [0; BLOCK]);
        for index in 0..BLOCK {
            let byte = window[index];
            words[index] = u8::from(tables.words.contains(byte));
            digits[index] = u8::from(byte.wrapping_sub(b'0') < 10);
            blanks[index] = u8::from(tables.blanks.contains(byte));
        }
        let (words, digits, blanks) = (pack(&words), pack(&digits), pack(&blanks));
        let inside_words = words & words << 1;
        // Adding the first digit of a number carries to the byte after its last. A word byte
        // there becomes a piece by itself, so that the number's piece has only digits.
        let runs = words & !(digits.wrapping_add(digits & !inside_words) & !digits);
        let others = !(runs | blanks);
        // A word that may continue past this block is left for the next one, unless it fills this
        // whole block.
        let len = left.min(BLOCK - words.leading_ones() as usize % BLOCK);
        let within = u64::MAX >> (BLOCK - len);
        Block {
            start,
            end: start + len,
            first_bytes: (runs & !(runs << 1) | others) & within,
            last_bytes: (runs & !(runs >> 1) | others) & within,
            inside_words,
        }
    }

    /// Writes the tokens from `at` on. Stops at the first piece that is not a whole token, and
    /// returns its offset.
    #[inline(always)]
    fn read(
        &self,
        tables: &Tables,
        window: &Window,
        at: usize,
        room: &mut [RawToken; BLOCK],
        count: &mut usize,
    ) -> Option<usize> {
        let (lexicon, ahead) = (&tables.lexicon, u64::MAX << (at - self.start));
        let BlockTables { terminals, follow_sets, followers, .. } = &lexicon.block_tables;
        let (mut first_bytes, mut last_bytes) = (self.first_bytes & ahead, self.last_bytes & ahead);
        while first_bytes != 0 {
            let start = first_bytes.trailing_zeros() as usize;
            let end = last_bytes.trailing_zeros() as usize % BLOCK + 1;
            first_bytes &= first_bytes - 1;
            last_bytes &= last_bytes.wrapping_sub(1);
            let (first, next) = (usize::from(window[start]), usize::from(window[end]));
            let mut terminal = TerminalId(terminals.at(first) as u16);
            if !lexicon.keywords.terminals.is_empty() {
                let len = (end - 1).wrapping_sub(start) % BLOCK + 1;
                let key = keyword_key(&window[start..], len, lexicon.ignore_case);
                let slot = lexicon.keywords.slot(key);
                terminal =
                    core::hint::select_unpredictable(slot.key == key, slot.terminal, terminal);
            }
            if terminal == TerminalId::ILLEGAL || follow_sets.at(first) & followers.at(next) != 0 {
                return Some(self.start + start);
            }
            let span = Span::new(self.start + start, self.start + end);
            room[*count % BLOCK] = RawToken { terminal, span };
            *count += 1;
        }
        None
    }
}

/// Packs 64 bytes, each 0 or 1, into a bit mask.
#[inline(always)]
fn pack(marks: &[u8; BLOCK]) -> u64 {
    let mut bits = 0;
    for (index, eight) in marks.as_chunks().0.iter().enumerate() {
        // The multiplication moves each byte's bit to its own position in the top byte, and no
        // carry reaches that byte.
        bits |= u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * index);
    }
    bits
}
