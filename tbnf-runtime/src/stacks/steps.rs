//! The steps of a reading, and a way to keep each in a few bytes. Those inside a complete symbol are its *pack*.

use alloc::vec::Vec;

use tbnf_tables::{Tables, TerminalId};

use crate::span::{RawToken, Span};
use crate::word::{Origin, Word};

/// An index into the entries of the tables' forks.
pub(super) type Branch = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// The action to take at the next fork.
    Fork(Branch),
    /// The token that the forks since the last word were for.
    Word(Word),
    /// So many tokens that the parse loop can take without help.
    Plain(u32),
    /// A choice, as [`tbnf_tables::Order`] ranks it. Ranks keep their order only among themselves.
    Rank(u32),
}

/// A step is one number with its kind in the low bits. A word has three more.
const KIND_BITS: u32 = 3;
const FORK: u64 = 0;
const WORD: u64 = 1;
const PLAIN: u64 = 2;
const RANK: u64 = 3;
const GAP: u64 = 4;

const ORIGINS: [Origin; 5] =
    [Origin::Soft, Origin::Lexer, Origin::Name, Origin::Inserted, Origin::Recovery];

#[derive(Debug, Default)]
pub(super) struct Writer {
    bytes: Vec<u8>,
    /// Plain tokens that are not written yet.
    plain: u32,
    last_start: u32,
    /// A fork may have come since the last word, so the next must be written in full.
    is_after_fork: bool,
}

impl Writer {
    pub(super) fn begin(&mut self, is_after_fork: bool) {
        self.bytes.clear();
        (self.plain, self.last_start, self.is_after_fork) = (0, 0, is_after_fork);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, tables: &Tables, step: Step) {
        match step {
            Step::Plain(count) => self.plain += count,
            Step::Rank(rank) => self.number(u64::from(rank) << KIND_BITS | RANK),
            Step::Fork(branch) => self.begin_step(FORK, branch),
            Step::Word(Word { token, terminal, origin }) => {
                let known = &tables.terminals[token.terminal.index()];
                if !self.is_after_fork && origin == Origin::Lexer && !known.soft && !known.lookup {
                    return self.plain += 1;
                }
                self.begin_step(WORD, u32::from(token.terminal.0) << KIND_BITS | origin as u32);
                self.number((terminal.0 ^ token.terminal.0).into());
                self.number(token.span.start.wrapping_sub(self.last_start).into());
                self.number((token.span.end - token.span.start).into());
                self.last_start = token.span.start;
            }
        }
    }

    /// Marks a place for steps that are kept elsewhere.
    pub(super) fn leave_gap(&mut self) {
        self.begin_step(GAP, 0);
    }

    /// Writes what is left, and returns all.
    pub(super) fn finish(&mut self) -> &[u8] {
        self.write_plain();
        &self.bytes
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline(always)]
    fn begin_step(&mut self, kind: u64, value: u32) {
        self.write_plain();
        self.number(u64::from(value) << KIND_BITS | kind);
        self.is_after_fork = kind != WORD;
    }

    #[inline(always)]
    fn write_plain(&mut self) {
        if self.plain > 0 {
            self.number(u64::from(self.plain) << KIND_BITS | PLAIN);
            self.plain = 0;
        }
    }

    /// Seven bits to a byte, the lowest first.
    #[inline(always)]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }
}

/// A place in the bytes of a [`Writer`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    offset: usize,
    last_start: u32,
}

impl Cursor {
    #[inline(always)]
    pub(super) fn is_at_end(self, bytes: &[u8]) -> bool {
        self.offset == bytes.len()
    }

    /// The next step, or `None` for a gap.
    #[inline(always)]
    pub(super) fn read(&mut self, bytes: &[u8]) -> Option<Step> {
        let (head, kinds) = (self.number(bytes), (1 << KIND_BITS) - 1);
        let value = (head >> KIND_BITS) as u32;
        match head & kinds {
            FORK => Some(Step::Fork(value)),
            PLAIN => Some(Step::Plain(value)),
            RANK => Some(Step::Rank(value)),
            WORD => {
                let read_as = TerminalId((value >> KIND_BITS) as u16);
                let terminal = TerminalId(self.number(bytes) as u16 ^ read_as.0);
                let start = self.last_start.wrapping_add(self.number(bytes) as u32);
                let span = Span { start, end: start + self.number(bytes) as u32 };
                self.last_start = start;
                let origin = ORIGINS[(value & kinds as u32) as usize];
                Some(Step::Word(Word {
                    token: RawToken { terminal: read_as, span },
                    terminal,
                    origin,
                }))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn number(&mut self, bytes: &[u8]) -> u64 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = bytes[self.offset];
            (self.offset, number) = (self.offset + 1, number | u64::from(byte & 0x7f) << shift);
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Cursor, ORIGINS, Writer};

    #[test]
    fn numbers_and_origins_come_back_as_they_were() {
        let (numbers, mut writer) = ([0, 127, 128, 16_384, 1 << 35], Writer::default());
        numbers.iter().for_each(|&number| writer.number(number));
        let (bytes, mut cursor) = (writer.finish(), Cursor::default());
        assert_eq!(numbers.map(|_| cursor.number(bytes)), numbers);
        assert!(cursor.is_at_end(bytes));
        assert_eq!(ORIGINS.map(|origin| origin as usize), [0, 1, 2, 3, 4]);
    }
}
