//! Chooses the part of each mode's automaton that the runtime walks as tables.

use std::ops::RangeInclusive;

use tbnf_tables::{PatternId, SelfLoop, WalkState, WalkTables};

use super::ints::ints;
use crate::lexer::{Dfa, DfaState, Lexer, Mode};
use crate::support::Interner;

/// A self-loop on this many bytes accepts nearly any text, like the body of a comment. The tables
/// are faster than logos on such tokens, and slower on short ones.
const WIDE_SELF_LOOP: usize = 80;
/// A self-loop on fewer bytes than this is not worth testing eight input bytes at a time.
const SHORTEST_SELF_LOOP: usize = 10;

pub(super) fn tables(lexer: &Lexer) -> WalkTables {
    // Each automaton, with its mode if it has one. A side pattern's is walked whole.
    let of_modes = lexer.modes.iter().map(|mode| (&mode.dfa, Some(mode)));
    let automata: Vec<_> = of_modes.chain(lexer.side_automata().map(|dfa| (dfa, None))).collect();
    // Bytes that no mode tells apart share a column.
    let (mut distinct, mut bytes) = (Interner::default(), Vec::new());
    let mut column = |byte: u8| {
        let in_modes = automata.iter().map(|(dfa, _)| dfa.columns[usize::from(byte)]);
        let column = distinct.add(in_modes.collect::<Vec<_>>());
        bytes.extend((column == bytes.len()).then_some(byte));
        column as u8
    };
    let columns: Vec<_> = (0..=u8::MAX).map(&mut column).collect();

    let mut states = vec![WalkState { pattern: None, self_loop: None, is_last: true }];
    let (mut firsts, mut next, mut self_loops) =
        (Vec::new(), vec![0; bytes.len()], Interner::default());
    for &(dfa, mode) in &automata {
        // Walk the tokens that begin like a contested opener too. For `--[[ ]]`, the automaton
        // first reads the whole rest of the line as a line comment, which then loses.
        let contested: Vec<_> = lexer.contested_openers().map(|text| text.as_bytes()[0]).collect();
        let is_contested =
            |byte: u8| contested.iter().any(|first| first.eq_ignore_ascii_case(&byte));
        let chosen = choose(dfa, |byte| !mode.is_some_and(Mode::is_code) || is_contested(byte));
        let (mut numbers, mut count) = (vec![0; dfa.states().len()], states.len() as u32);
        for state in &chosen {
            (numbers[state.index()], count) = (count, count + 1);
        }
        let number = |state, byte| numbers[dfa.step(state, byte).index()];
        firsts.extend((0..=u8::MAX).map(|byte| number(DfaState::START, byte)));
        for &state in &chosen {
            next.extend(bytes.iter().map(|&byte| number(state, byte)));
            let self_loop = self_loop(dfa, state).map(|found| self_loops.add(found));
            states.push(WalkState {
                pattern: dfa
                    .winner_at(state)
                    .map(|rule| mode.map_or(PatternId(0), |mode| mode.rules[rule].pattern)),
                is_last: bytes.iter().all(|&byte| dfa.step(state, byte) == DfaState::DEAD),
                self_loop: self_loop.and_then(|index| index.try_into().ok()),
            });
        }
    }
    // Under `%external` there is no mode, but the runtime still indexes this table when it is given
    // text without tokens.
    firsts.resize(firsts.len().max(256), 0);
    WalkTables {
        firsts: ints(&firsts),
        columns: columns.into(),
        width: bytes.len() as u16,
        next: ints(&next),
        states: states.into(),
        self_loops: self_loops.values.into(),
    }
}

/// The states to walk: those of every token that can be long, and all states reachable from them.
fn choose(dfa: &Dfa, is_contested: impl Fn(u8) -> bool) -> Vec<DfaState> {
    let takes_any_text = |&state: &DfaState| {
        let self_loop = (0..128).filter(|&byte| dfa.step(state, byte) == state);
        state != DfaState::DEAD && self_loop.count() >= WIDE_SELF_LOOP
    };
    let wide = dfa.states().filter(takes_any_text).map(DfaState::index);
    let can_be_long = dfa.graph(true).reachable(wide.chain(far_misses(dfa)));
    let first = |byte| dfa.step(DfaState::START, byte).index();
    let walked = (0..=u8::MAX).filter(|&byte| can_be_long[first(byte)] || is_contested(byte));
    let is_chosen = dfa.graph(false).reachable(walked.map(first));
    dfa.states().filter(|&state| is_chosen[state.index()] && state != DfaState::DEAD).collect()
}

/// The states from which a match can read far and then fail: a long path on which nothing matches
/// begins there.
fn far_misses(dfa: &Dfa) -> impl Iterator<Item = usize> {
    let is_open = |state: u32| dfa.winner_at(DfaState(state)).is_none();
    let mut edges = dfa.edges();
    edges.retain(|&(from, to)| is_open(from) && is_open(to));
    for _ in 1..WalkTables::LONGEST_MISS {
        let (mut goes_on, count) = (vec![false; dfa.states().len()], edges.len());
        edges.iter().for_each(|&(from, _)| goes_on[from as usize] = true);
        edges.retain(|&(_, to)| goes_on[to as usize]);
        if edges.len() == count {
            break;
        }
    }
    edges.into_iter().filter(|&(from, _)| from != DfaState::START.0).map(|(from, _)| from as usize)
}

/// The widest range of bytes on which `state` loops to itself, with at most two bytes in the range
/// (holes) on which it does not.
fn self_loop(dfa: &Dfa, state: DfaState) -> Option<SelfLoop> {
    // Holes are stored as their byte plus one, so that 0 can stand for a hole before byte 0.
    let others = (0..128).filter(|&byte| dfa.step(state, byte) != state).map(|byte| byte + 1);
    let holes: Vec<u8> = [0].into_iter().chain(others).chain([129; 3]).collect();
    let size = |holes: &[u8]| {
        holes.windows(2).map(|pair| usize::from(pair[1] - pair[0]).saturating_sub(1)).sum::<usize>()
    };
    let widest = holes.windows(4).max_by_key(|holes| size(holes))?;
    // If the range has fewer than two holes, a byte outside the range fills the unused place.
    let hole = |hole: u8| if hole > 128 { widest[0].checked_sub(1) } else { Some(hole - 1) };
    let (first, second) = (hole(widest[1]), hole(widest[2]));
    let first = first.unwrap_or(0);
    (size(widest) >= SHORTEST_SELF_LOOP).then(|| {
        let holes = [first, second.unwrap_or(first)];
        SelfLoop::new(widest[0], widest[3] - 2, holes, loops_beyond_ascii(dfa, state))
    })
}

/// Whether every character beyond ASCII leads from `state` back to it.
fn loops_beyond_ascii(dfa: &Dfa, state: DfaState) -> bool {
    const TAIL: RangeInclusive<u8> = 0x80..=0xbf;
    let encodings: [&[RangeInclusive<u8>]; 8] = [
        &[0xc2..=0xdf, TAIL],
        &[0xe0..=0xe0, 0xa0..=0xbf, TAIL],
        &[0xe1..=0xec, TAIL, TAIL],
        &[0xed..=0xed, 0x80..=0x9f, TAIL],
        &[0xee..=0xef, TAIL, TAIL],
        &[0xf0..=0xf0, 0x90..=0xbf, TAIL, TAIL],
        &[0xf1..=0xf3, TAIL, TAIL, TAIL],
        &[0xf4..=0xf4, 0x80..=0x8f, TAIL, TAIL],
    ];
    // In a minimal automaton, all bytes of a range then lead to one state.
    let step = |from: DfaState, range: &RangeInclusive<u8>| {
        let to = dfa.step(from, *range.start());
        range.clone().all(|byte| dfa.step(from, byte) == to).then_some(to)
    };
    encodings.iter().all(|ranges| ranges.iter().try_fold(state, step) == Some(state))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_path_without_a_match_can_read_far_and_fail() {
        let dfa = Dfa::new(
            ["[a-z]+", "b?'[^']*'", "[0-9]+(e[0-9]+)?", "#(xy)*", "=+", "-{40}"].into_iter(),
        )
        .unwrap();
        let reads_far = dfa.graph(true).reachable(far_misses(&dfa));
        let is_far = |&byte: &u8| reads_far[dfa.step(DfaState::START, byte).index()];
        assert_eq!((0..=u8::MAX).filter(is_far).collect::<Vec<_>>(), b"'-b");
    }
}
