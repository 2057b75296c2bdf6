//! The tables of the two fast paths in front of the general lexer. Both are derived from its
//! automaton, and produce the same tokens.

use crate::ids::{Array, ModeId, PatternId};
use crate::moves::Ints;

/// A set of ASCII bytes, as ranges that the compiler can test with vector instructions. Each range
/// is a first byte and a length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteRanges(pub [(u8, u8); 6]);

impl ByteRanges {
    /// Whether `byte` is in the set.
    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        let [a, b, c, d, e, f] = self.0;
        // No short circuit, and no closure for a debug build to call.
        (byte.wrapping_sub(a.0) < a.1)
            | (byte.wrapping_sub(b.0) < b.1)
            | (byte.wrapping_sub(c.0) < c.1)
            | (byte.wrapping_sub(d.0) < d.1)
            | (byte.wrapping_sub(e.0) < e.1)
            | (byte.wrapping_sub(f.0) < f.1)
    }
}

/// Tables for cutting the main mode's text into *pieces*, 64 bytes at a time. A piece is a run of
/// digits, a run of word bytes that does not begin with a digit, or one other byte that is not a
/// blank.
///
/// Each of the arrays has an element for every byte.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlockTables {
    /// The bytes of names and keywords. The digits are among them.
    pub words: ByteRanges,
    /// Bytes that are skipped, in any order and number.
    pub blanks: ByteRanges,
    /// For each first byte, the terminal of the pieces that begin with it, keywords aside. It is
    /// `TerminalId::ILLEGAL` if they do not all have the same terminal, or if the token needs more
    /// processing.
    pub terminals: Ints,
    /// For each first byte, one bit that identifies its *follow set*: the bytes with which a token
    /// could continue past such a piece.
    pub follow_sets: Ints,
    /// For each byte, the bits of the follow sets that contain it.
    pub followers: Ints,
    /// For each first byte, the flags below.
    pub flags: Array<u8>,
}

impl BlockTables {
    /// A match that begins in the blanks before this byte could continue with it.
    pub const JOINS_BLANKS: u8 = 1;
    /// A hashed keyword, a Unicode name or a block comment could beat the automaton's match.
    pub const HAS_RIVAL: u8 = 2;
    /// A soft pattern can begin with this byte.
    pub const MAY_BE_SOFT: u8 = 4;
    /// A match that begins with the indentation of this byte's line could continue with it.
    pub const JOINS_INDENTATION: u8 = 8;
}

/// A state of [`WalkTables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WalkStateId(pub u16);

impl WalkStateId {
    /// The dead state, from which nothing matches.
    pub const DEAD: Self = Self(0);
}

/// A part of the automaton as a transition table. It covers every token that can read far ahead and
/// then fail, since the runtime must know how far it read, and the tokens that match nearly any
/// text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WalkTables {
    /// For each mode and first byte, the state after that byte. It is [`WalkStateId::DEAD`] for a
    /// token that is left to the general lexer.
    pub firsts: Ints,
    /// For each byte, its column of `next`.
    pub columns: Array<u8>,
    /// How many columns there are.
    pub width: u16,
    /// A row for each state.
    pub next: Ints,
    /// The properties of each state.
    pub states: Array<WalkState>,
    /// Pool for [`WalkState::self_loop`].
    pub self_loops: Array<SelfLoop>,
}

impl WalkTables {
    /// The state after a token's first byte, or `None` if tokens that begin with it are left to the
    /// general lexer.
    #[inline(always)]
    pub fn first_state(&self, automaton: ModeId, byte: u8) -> Option<WalkStateId> {
        let state = WalkStateId(self.firsts.at(automaton.index() * 256 + usize::from(byte)) as u16);
        Some(state).filter(|&state| state != WalkStateId::DEAD)
    }

    /// The state after `byte`, or `None` if nothing matches from there or the text has ended.
    #[inline(always)]
    pub fn next_state(&self, state: WalkStateId, byte: Option<&u8>) -> Option<WalkStateId> {
        let column = usize::from(self.columns[usize::from(*byte?)]);
        let next = self.next.at(usize::from(state.0) * usize::from(self.width) + column);
        Some(WalkStateId(next as u16)).filter(|&next| next != WalkStateId::DEAD)
    }
}

/// The properties of a state of [`WalkTables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WalkState {
    /// The pattern that matches here.
    pub pattern: Option<PatternId>,
    /// In [`WalkTables::self_loops`].
    pub self_loop: Option<u8>,
    /// Every transition from this state leads to the dead state.
    pub is_last: bool,
}

/// The set of bytes on which a state loops back to itself, in a form that tests eight bytes at
/// once. Each field is one byte repeated eight times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SelfLoop {
    /// Added to an ASCII byte, sets its top bit if the byte is at least the lowest of the set.
    pub to_lowest: u64,
    /// Added to an ASCII byte, sets its top bit if the byte is above the highest of the set.
    pub past_highest: u64,
    /// ASCII bytes between the lowest and the highest that are not in the set.
    pub holes: [u64; 2],
    /// The top bit if all non-ASCII characters are in the set, and otherwise 0.
    pub non_ascii: u64,
}

const ONES: u64 = u64::from_le_bytes([1; 8]);

impl SelfLoop {
    /// The ASCII bytes from `lowest` to `highest` except the `holes`. With `non_ascii`, also all
    /// non-ASCII bytes.
    pub const fn new(lowest: u8, highest: u8, holes: [u8; 2], non_ascii: bool) -> Self {
        SelfLoop {
            to_lowest: ONES * (0x80 - lowest) as u64,
            past_highest: ONES * (0x7f - highest) as u64,
            holes: [ONES * holes[0] as u64, ONES * holes[1] as u64],
            non_ascii: if non_ascii { ONES * 0x80 } else { 0 },
        }
    }

    /// How many leading bytes of `bytes` are in the set.
    #[inline(always)]
    pub fn count(&self, bytes: [u8; 8]) -> usize {
        let (bytes, low_bits) = (u64::from_le_bytes(bytes), ONES * 0x7f);
        let ascii = bytes & low_bits;
        let inside = (ascii + self.to_lowest) & !(ascii + self.past_highest);
        let no_hole = ((ascii ^ self.holes[0]) + low_bits) & ((ascii ^ self.holes[1]) + low_bits);
        let among = inside & no_hole & !bytes | bytes & self.non_ascii;
        (!(among | low_bits)).trailing_zeros() as usize / 8
    }
}

#[cfg(test)]
mod tests {
    use super::SelfLoop;

    #[test]
    fn a_self_loop_has_exactly_its_bytes_in_every_lane() {
        for (lowest, highest, holes, non_ascii) in
            [(0, 127, [0, 127], true), (b'0', b'9', [0, 0], false), (32, 126, *b"\"\\", true)]
        {
            let self_loop = SelfLoop::new(lowest, highest, holes, non_ascii);
            for (byte, lane) in (0..=255).flat_map(|byte| (0..8).map(move |lane| (byte, lane))) {
                let is_among = (lowest..=highest).contains(&byte) && !holes.contains(&byte)
                    || byte > 127 && non_ascii;
                let mut bytes = [b'5'; 8];
                bytes[lane] = byte;
                assert_eq!(self_loop.count(bytes), if is_among { 8 } else { lane }, "{byte}");
            }
        }
    }
}
