//! Derives the block scanner's tables from the main mode's automaton.
//!
//! The choice of word bytes affects only speed, never correctness: the meaning of a piece is worked
//! out from all the states that any piece with the same first byte can lead to.

use tbnf_tables::{BlockTables, ByteRanges, Lexeme, ModeId, Pattern, TerminalId};

use super::ints::ints;
use crate::lexer::{Dfa, DfaState, Lexer, Mode, Side};
use crate::support::{Bits, Interner, Row, sort_by};

const DIGITS: &[u8] = b"0123456789";
const INDENTATION: &[u8] = b" \t";
/// Follow sets past this many share the last bit.
const FOLLOW_SETS: usize = 32;

/// The parts of lexing that happen outside the automaton.
pub(super) struct Outside<'a> {
    /// The keywords that no class matches, if they are hashed.
    pub(super) loose_keywords: Vec<&'a [u8]>,
    /// By terminal, whether it has a token action.
    pub(super) has_action: Vec<bool>,
}

pub(super) fn tables(lexer: &Lexer, outside: &Outside<'_>) -> BlockTables {
    let mut tables = Tables {
        terminals: [TerminalId::ILLEGAL; 256],
        follow_sets: vec![Bits::new(256); 256],
        flags: [0; 256],
    };
    let (mut words, mut blanks) = (Vec::new(), Vec::new());
    if let Some(main) = lexer.modes.first() {
        words = word_bytes(&main.dfa);
        tables.add_rivals(lexer, outside, &words);
        blanks =
            blank_bytes(main, |byte| words.contains(&byte) || tables.flags[usize::from(byte)] != 0);
        tables.add_blanks(&main.dfa, &blanks);
        tables.add_indented(lexer, &words);
        INDENTATION
            .iter()
            .filter(|blank| !blanks.contains(blank))
            .for_each(|&blank| tables.give_up(blank));
        tables.add_pieces(main, &words, outside, lexer.ignore_case);
    } else {
        (0..=u8::MAX).for_each(|first| tables.give_up(first));
    }
    tables.finish(ranges(&words).unwrap_or_default(), ranges(&blanks).unwrap_or_default())
}

/// Returns `None` if the sorted `bytes` need too many ranges.
fn ranges(bytes: &[u8]) -> Option<ByteRanges> {
    let mut ranges = ByteRanges::default();
    for (index, run) in bytes.chunk_by(|byte, next| byte + 1 == *next).enumerate() {
        *ranges.0.get_mut(index)? = (run[0], run.len() as u8);
    }
    Some(ranges)
}

/// Letters, digits, and the punctuation that can continue a name.
fn word_bytes(dfa: &Dfa) -> Vec<u8> {
    let names = [b"qq", b"QQ"].map(|name| dfa.after(DfaState::START, name));
    let name = names.into_iter().find(|&state| dfa.winner_at(state).is_some());
    let is_word = |byte: &u8| {
        byte.is_ascii_alphanumeric()
            || name.map_or(*byte == b'_', |name| dfa.step(name, *byte) == name)
    };
    let bytes: Vec<_> = (b'!'..=b'~').filter(is_word).collect();
    if ranges(&bytes).is_some() {
        bytes
    } else {
        (0..128).filter(u8::is_ascii_alphanumeric).collect()
    }
}

/// The white space bytes that can be skipped in bulk: every run of them is skipped, however the
/// automaton would cut it into matches.
fn blank_bytes(main: &Mode, is_taken: impl Fn(u8) -> bool) -> Vec<u8> {
    let is_skipped = |state| {
        main.meaning_at(state)
            .is_some_and(|meaning| meaning.lexeme == Lexeme::Skip && meaning.change.is_none())
    };
    let mut blanks = Vec::new();
    for byte in *b" \n\t\r\x0b\x0c" {
        let more = [&blanks[..], &[byte]].concat();
        let inside = blank_states(&main.dfa, &more);
        if !is_taken(byte)
            && is_skipped(main.dfa.step(DfaState::START, byte))
            && inside.into_iter().all(|state| state == DfaState::DEAD || is_skipped(state))
        {
            blanks = more;
        }
    }
    sort_by(&mut blanks, &Ord::cmp);
    blanks
}

fn blank_states(dfa: &Dfa, blanks: &[u8]) -> Vec<DfaState> {
    let firsts: Vec<_> = blanks.iter().map(|&byte| dfa.step(DfaState::START, byte)).collect();
    dfa.closure(&firsts, blanks)
}

/// The bytes with which a piece goes on after `first`.
fn run_of(first: u8, words: &[u8]) -> &[u8] {
    match first {
        b'0'..=b'9' => DIGITS,
        _ if words.contains(&first) => words,
        _ => &[],
    }
}

fn first_bytes(side: &Side) -> impl Iterator<Item = u8> {
    (0..=u8::MAX).filter(|&byte| {
        side.dfa.step(DfaState::START, byte) != DfaState::DEAD || side.is_unicode && byte > 127
    })
}

fn side_flags(side: &Side) -> u8 {
    BlockTables::HAS_RIVAL | if side.is_soft { BlockTables::MAY_BE_SOFT } else { 0 }
}

/// For an anchored pattern that needs more than white space, its states after spaces and tabs.
fn after_indentation(side: &Side) -> Option<Vec<DfaState>> {
    let mut states = blank_states(&side.dfa, INDENTATION);
    states.retain(|&state| state != DfaState::DEAD);
    let needs_more = |&state: &DfaState| {
        side.dfa.winner_at(state).is_none()
            && b"\n\r\x0b\x0c".iter().all(|&blank| side.dfa.step(state, blank) == DfaState::DEAD)
    };
    (side.context.is_anchored && states.iter().all(needs_more)).then_some(states)
}

/// The bytes that lead from any of `states` to a live state.
fn next_bytes(dfa: &Dfa, states: &[DfaState]) -> Bits {
    let mut bytes = Bits::new(256);
    for byte in 0..=u8::MAX {
        if states.iter().any(|&state| dfa.step(state, byte) != DfaState::DEAD) {
            bytes.set(byte.into());
        }
    }
    bytes
}

/// [`BlockTables`] under construction. Each array is indexed by the first byte of a piece.
struct Tables {
    terminals: [TerminalId; 256],
    follow_sets: Vec<Bits>,
    flags: [u8; 256],
}

impl Tables {
    /// Leaves every piece with this first byte to the general lexer.
    fn give_up(&mut self, first: u8) {
        self.follow_sets[usize::from(first)].fill(u64::MAX);
    }

    /// Records everything that could beat the automaton's match: hashed keywords that no class
    /// matches, block comment openers and Unicode names.
    fn add_rivals(&mut self, lexer: &Lexer, outside: &Outside<'_>, words: &[u8]) {
        let cases = |byte: u8| match lexer.ignore_case {
            true => [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()],
            false => [byte; 2],
        };
        let keywords = outside.loose_keywords.iter().map(|&text| (text, true));
        let openers = lexer.contested_openers().map(|text| (text.as_bytes(), false));
        for (text, is_keyword) in keywords.chain(openers) {
            let run = if text[0].is_ascii_digit() { DIGITS } else { words };
            let len = text.iter().take_while(|byte| run.contains(byte)).count().max(1);
            for first in cases(text[0]) {
                self.flags[usize::from(first)] |= BlockTables::HAS_RIVAL;
                let follow_set = &mut self.follow_sets[usize::from(first)];
                match text.get(len) {
                    Some(&next) => cases(next).iter().for_each(|&next| follow_set.set(next.into())),
                    // The scanner looks a whole piece up among the keywords itself.
                    None if is_keyword => {}
                    None => self.give_up(first),
                }
            }
        }
        for side in &lexer.sides {
            let is_later =
                |byte: &u8| INDENTATION.contains(byte) && after_indentation(side).is_some();
            for first in first_bytes(side).filter(|byte| !is_later(byte)) {
                self.flags[usize::from(first)] |= side_flags(side);
                self.leave_matches(side, DfaState::START, first, words);
            }
        }
        if lexer.modes.iter().any(|mode| mode.unicode_word.is_some()) {
            for first in (b'A'..=b'Z').chain(b'a'..=b'z').chain([b'_']).chain(128..=255) {
                self.flags[usize::from(first)] |= BlockTables::HAS_RIVAL;
                (128..256).for_each(|next| self.follow_sets[usize::from(first)].set(next));
            }
        }
    }

    /// Leaves a piece to the general lexer if `side` could match it from `state` on.
    fn leave_matches(&mut self, side: &Side, state: DfaState, first: u8, words: &[u8]) {
        if side.mode != ModeId::MAIN {
            return;
        }
        let states = side.dfa.closure(&[side.dfa.step(state, first)], run_of(first, words));
        match side.is_unicode || states.iter().any(|&state| side.dfa.winner_at(state).is_some()) {
            true => self.give_up(first),
            false => {
                _ = self.follow_sets[usize::from(first)].absorb(&next_bytes(&side.dfa, &states))
            }
        }
    }

    /// Lets the scanner pass the indentation that an anchored pattern begins with, and go back if
    /// the piece after it could be more of that pattern.
    fn add_indented(&mut self, lexer: &Lexer, words: &[u8]) {
        for side in &lexer.sides {
            for state in after_indentation(side).unwrap_or_default() {
                for byte in
                    (0..=u8::MAX).filter(|&byte| side.dfa.step(state, byte) != DfaState::DEAD)
                {
                    if !INDENTATION.contains(&byte) {
                        self.flags[usize::from(byte)] |= BlockTables::JOINS_INDENTATION;
                        self.leave_matches(side, state, byte, words);
                    }
                }
                INDENTATION
                    .iter()
                    .for_each(|&blank| self.flags[usize::from(blank)] |= side_flags(side));
            }
        }
    }

    fn add_blanks(&mut self, dfa: &Dfa, blanks: &[u8]) {
        let joining = next_bytes(dfa, &blank_states(dfa, blanks));
        for first in joining.ones().map(|byte| byte as u8).filter(|byte| !blanks.contains(byte)) {
            self.flags[usize::from(first)] |= BlockTables::JOINS_BLANKS;
            self.give_up(first);
        }
    }

    fn add_pieces(&mut self, main: &Mode, words: &[u8], outside: &Outside<'_>, ignore_case: bool) {
        // Most first bytes lead to the same few states, and so have the same answer.
        let (mut kinds, mut answers) = (Interner::default(), Vec::new());
        // Non-ASCII bytes go to the general lexer. So does DEL, which under `%ignore_case` has the
        // same hash key as the keyword `_`.
        (127..=255).for_each(|first| self.give_up(first));
        for first in 0..127_u8 {
            let run = run_of(first, words);
            let start = main.dfa.step(DfaState::START, first);
            let kind = kinds.add((start, run.len()));
            if kind == answers.len() {
                let states = main.dfa.closure(&[start], run);
                let meaning = main.meaning_at(start);
                let is_uniform = states.iter().all(|&state| main.meaning_at(state) == meaning);
                answers.push((is_uniform.then_some(meaning), next_bytes(&main.dfa, &states)));
            }
            let (meaning, follow_set) = &answers[kind];
            self.follow_sets[usize::from(first)].absorb(follow_set);
            // A word byte follows a piece only where the piece was cut short.
            for &next in if run.is_empty() { &[] } else { words } {
                self.follow_sets[usize::from(first)].set(next.into());
            }
            match *meaning {
                Some(Some(Pattern {
                    terminal,
                    lexeme: Lexeme::Plain | Lexeme::Word,
                    change: None,
                })) if !outside.has_action[terminal.index()] => {
                    self.terminals[usize::from(first)] = terminal;
                }
                // In another case, a keyword's text may match a class that hosts no keywords.
                None if ignore_case => self.give_up(first),
                _ => {}
            }
        }
    }

    fn finish(self, words: ByteRanges, blanks: ByteRanges) -> BlockTables {
        let mut distinct = Interner::default();
        let bit = |number: usize| 1 << number.min(FOLLOW_SETS - 1);
        let follow_sets: Vec<_> =
            self.follow_sets.into_iter().map(|set| bit(distinct.add(set))).collect();
        let mut followers = [0; 256];
        for (number, set) in distinct.values.iter().enumerate() {
            set.ones().for_each(|byte| followers[byte] |= bit(number));
        }
        BlockTables {
            words,
            blanks,
            terminals: ints(&self.terminals.map(|terminal| terminal.0.into())),
            follow_sets: ints(&follow_sets),
            followers: ints(&followers),
            flags: self.flags.to_vec().into(),
        }
    }
}
