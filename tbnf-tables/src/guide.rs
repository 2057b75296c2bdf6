//! What recovery and the messages of syntax errors know of a grammar's punctuation.

use crate::entries::StateId;
use crate::ids::{Array, TerminalId};

/// All of it is worked out from the rules, so that no language needs to look like C.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guide {
    /// By terminal, the bits of its roles.
    pub roles: Array<u8>,
    /// Each opener with each of its closers, such as `(` with `)` and `if` with `end`.
    pub brackets: Array<[TerminalId; 2]>,
    /// Sorted entries of [`Guide::entry`], for the states in which a rule is unfinished.
    pub finishers: Array<u8>,
}

impl Guide {
    /// It is the first of a pair in `brackets`.
    pub const OPENER: u8 = 1;
    /// It is the second.
    pub const CLOSER: u8 = 2;
    /// It stands between the items of a list.
    pub const SEPARATOR: u8 = 4;
    /// It is a literal or a line break that ends a rule of several symbols.
    pub const TERMINATOR: u8 = 8;
    /// It has a precedence, or is spelt like an operator.
    pub const OPERATOR: u8 = 16;
    /// Its precedence is `<>`.
    pub const UNCHAINED: u8 = 32;
    /// It is the [`finisher`](Guide::finisher) of some state.
    pub const FINISHER: u8 = 64;
    /// The roles of a terminal after which something is complete.
    pub const ENDER: u8 = Self::CLOSER | Self::SEPARATOR | Self::TERMINATOR;

    /// The limits on terminals and on states leave room for both in 32 bits.
    const TERMINAL_BITS: u32 = 14;

    /// Whether `terminal` has one of `roles`.
    pub fn is(&self, terminal: TerminalId, roles: u8) -> bool {
        self.roles[terminal.index()] & roles != 0
    }

    /// Whether `closer` closes `opener`.
    pub fn closes(&self, opener: TerminalId, closer: TerminalId) -> bool {
        self.is(closer, Self::CLOSER) && self.brackets.contains(&[opener, closer])
    }

    /// The bytes that record a finisher. They sort by state.
    pub fn entry(state: StateId, finisher: TerminalId) -> [u8; 4] {
        (state.0 << Self::TERMINAL_BITS | u32::from(finisher.0)).to_be_bytes()
    }

    /// The next terminal on the shortest way to finish the rule that `state` is in the middle of.
    pub fn finisher(&self, state: StateId) -> Option<TerminalId> {
        let entries = self.finishers.as_chunks().0;
        let state_of = |entry: &[u8; 4]| u32::from_be_bytes(*entry) >> Self::TERMINAL_BITS;
        let entry = entries[entries.binary_search_by_key(&state.0, state_of).ok()?];
        Some(TerminalId((u32::from_be_bytes(entry) % (1 << Self::TERMINAL_BITS)) as u16))
    }
}
