//! The lexical automaton as data. The checks query it, the scanner's tables are derived from it,
//! and the command runs it in place of logos.

use std::collections::HashMap;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::{Anchored, MatchKind};

use crate::limits;
use crate::support::{Graph, Interner, SortedSet, id, sort_by};

id! {
    /// A state of a [`Dfa`].
    DfaState
}

impl DfaState {
    /// The one state from which nothing matches.
    pub(crate) const DEAD: Self = Self(0);
    pub(crate) const START: Self = Self(1);
}

/// Minimizing stops after this many cells have been compared. It is only an optimization.
const MOST_MERGING_WORK: usize = 500_000;

/// Finds the longest match among some rules, which it knows by their indices. The earliest rule
/// wins a tie.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    /// By byte, its column of `next`.
    pub(crate) columns: [u8; 256],
    width: usize,
    next: Vec<DfaState>,
    /// By state, the rules that match there, in order.
    matches: Vec<Vec<usize>>,
}

impl Dfa {
    /// Returns `None` if the automaton would be too large.
    pub(crate) fn new<'a>(regexes: impl Iterator<Item = &'a str>) -> Option<Self> {
        Self::build(&regexes.collect::<Vec<_>>(), MatchKind::All, false)
    }

    /// The automaton whose longest match is the one that the regex crate finds. Once a text matches, it
    /// follows only the ways that the pattern prefers to that match.
    pub(super) fn lazy(regex: &str) -> Option<Self> {
        Self::build(&[regex], MatchKind::LeftmostFirst, false)
    }

    /// The automaton that reads a match of `regex` from its last byte to its first.
    pub(super) fn backwards(regex: &str) -> Option<Self> {
        Self::build(&[regex], MatchKind::All, true)
    }

    fn build(regexes: &[&str], kind: MatchKind, is_reversed: bool) -> Option<Self> {
        let limit = Some(limits::LEXER_BYTES);
        let config =
            dense::Config::new().match_kind(kind).start_kind(StartKind::Anchored).accelerate(false);
        let dfa = dense::Builder::new()
            .configure(config.dfa_size_limit(limit).determinize_size_limit(limit))
            .thompson(thompson::Config::new().nfa_size_limit(limit).reverse(is_reversed))
            .build_many(regexes)
            .ok()?;
        let classes = dfa.byte_classes();
        let bytes: Vec<_> = classes.representatives(..).filter_map(|unit| unit.as_u8()).collect();
        let mut found = vec![dfa.universal_start_state(Anchored::Yes)?];
        let mut numbers = vec![DfaState::DEAD; dfa.memory_usage() >> dfa.stride2()];
        let (mut next, mut matches) = (vec![DfaState::DEAD; bytes.len()], vec![Vec::new()]);
        while let Some(&state) = found.get(matches.len() - 1) {
            for &byte in &bytes {
                let target = dfa.next_state(state, byte);
                let number = &mut numbers[target.as_usize() >> dfa.stride2()];
                if *number == DfaState::DEAD && !dfa.is_dead_state(target) {
                    found.push(target);
                    *number = DfaState::at(found.len());
                }
                next.push(*number);
            }
            // regex-automata reports a match one step late.
            let end = dfa.next_eoi_state(state);
            let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
            let mut rules: Vec<_> =
                (0..count).map(|index| dfa.match_pattern(end, index).as_usize()).collect();
            sort_by(&mut rules, &Ord::cmp);
            matches.push(rules);
        }
        let columns = std::array::from_fn(|byte| classes.get(byte as u8));
        Some(Dfa { columns, width: bytes.len(), next, matches }.without_dead_ends())
    }

    /// Replaces each state from which nothing matches by the dead one.
    fn without_dead_ends(self) -> Self {
        let matching = self.states().filter(|&state| self.winner_at(state).is_some());
        let is_live = self.graph(true).reachable(matching.map(DfaState::index));
        let mut count = 0;
        let number = |(state, is_live): (DfaState, bool)| {
            let is_kept = is_live || state == DfaState::START;
            count += usize::from(is_kept);
            if is_kept { DfaState::at(count) } else { DfaState::DEAD }
        };
        self.renumbered(&self.states().zip(is_live).map(number).collect::<Vec<_>>())
    }

    /// The same automaton with equivalent states merged, by Moore's algorithm. Of the rules that
    /// match in a merged state, only the winner is still reliable.
    pub(crate) fn minimized(&self) -> Self {
        let mut first = Interner::default();
        let kind = |state: DfaState| (state.min(DfaState(2)), self.winner_at(state));
        let mut groups: Vec<_> =
            self.states().map(|state| DfaState::at(first.add(kind(state)))).collect();
        for _ in 0..MOST_MERGING_WORK / self.next.len() {
            let mut known = HashMap::new();
            let refine = |state: DfaState| {
                let mut signature = vec![groups[state.index()].0];
                signature.extend(self.row(state).iter().map(|next| groups[next.index()].0));
                let fresh = DfaState::at(known.len());
                *known.entry(signature).or_insert(fresh)
            };
            let refined: Vec<_> = self.states().map(refine).collect();
            if refined == groups {
                return self.renumbered(&groups);
            }
            groups = refined;
        }
        self.clone()
    }

    /// Renumbers the states. `numbers` maps old to new, and the first occurrences of the new
    /// numbers must be in rising order.
    fn renumbered(&self, numbers: &[DfaState]) -> Self {
        let (mut next, mut matches) = (Vec::new(), Vec::new());
        for state in self.states() {
            if numbers[state.index()].index() == matches.len() {
                next.extend(self.row(state).iter().map(|next| numbers[next.index()]));
                matches.push(self.matches[state.index()].clone());
            }
        }
        Dfa { next, matches, ..*self }
    }

    pub(crate) fn states(&self) -> impl ExactSizeIterator<Item = DfaState> + Clone + use<> {
        (0..self.matches.len()).map(DfaState::at)
    }

    fn row(&self, state: DfaState) -> &[DfaState] {
        &self.next[state.index() * self.width..][..self.width]
    }

    #[inline(always)]
    pub(crate) fn step(&self, state: DfaState, byte: u8) -> DfaState {
        self.next[state.0 as usize * self.width + self.columns[byte as usize] as usize]
    }

    pub(crate) fn after(&self, state: DfaState, text: &[u8]) -> DfaState {
        text.iter().fold(state, |state, &byte| self.step(state, byte))
    }

    /// The transitions that do not end in the dead state, each pair of states once.
    pub(crate) fn edges(&self) -> Vec<(u32, u32)> {
        let (mut edges, mut last_source) = (Vec::new(), vec![DfaState::DEAD; self.matches.len()]);
        for state in self.states() {
            for &next in self.row(state) {
                if next.0 != 0 && last_source[next.index()].0 != state.0 {
                    last_source[next.index()] = state;
                    edges.push((state.0, next.0));
                }
            }
        }
        edges
    }

    pub(crate) fn graph(&self, is_reversed: bool) -> Graph {
        let direct = |(from, to)| if is_reversed { (to, from) } else { (from, to) };
        Graph::new(self.matches.len(), &self.edges().into_iter().map(direct).collect::<Vec<_>>())
    }

    /// The states that any number of `bytes` lead to from `starts`, these included.
    pub(crate) fn closure(&self, starts: &[DfaState], bytes: &[u8]) -> Vec<DfaState> {
        let (mut seen, mut found) = (vec![false; self.matches.len()], Vec::new());
        let mut pending = starts.to_vec();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut seen[state.index()], true) {
                found.push(state);
                pending.extend(bytes.iter().map(|&byte| self.step(state, byte)));
            }
        }
        found
    }

    pub(crate) fn winner_at(&self, state: DfaState) -> Option<usize> {
        self.matches[state.index()].first().copied()
    }

    /// The winning rule among those that match exactly this text.
    pub(super) fn winner(&self, text: &[u8]) -> Option<usize> {
        self.winner_at(self.after(DfaState::START, text))
    }

    /// Whether some match begins with this text, or is this text.
    pub(super) fn can_begin_with(&self, text: &[u8]) -> bool {
        self.after(DfaState::START, text) != DfaState::DEAD
    }

    /// Whether a longer match can begin with this text, because a pattern spells it out and not
    /// because one takes nearly anything there.
    pub(super) fn spells(&self, text: &[u8]) -> bool {
        let is_particular = |len: usize| {
            let state = self.after(DfaState::START, &text[..len]);
            (0..128).filter(|&byte| self.step(state, byte) != DfaState::DEAD).count() <= 8
        };
        self.can_go_on_after(text) && (0..text.len()).all(is_particular)
    }

    /// Whether some match begins with this text and is longer.
    pub(super) fn can_go_on_after(&self, text: &[u8]) -> bool {
        self.row(self.after(DfaState::START, text)).iter().any(|&next| next != DfaState::DEAD)
    }

    /// Whether any printable ASCII can follow this text: no such character leads to the dead state
    /// before a match is reached.
    pub(super) fn takes_any_text_after(&self, text: &[u8]) -> bool {
        let start = self.after(DfaState::START, text);
        let (mut seen, mut pending) = (SortedSet::from_iter([start]), vec![start]);
        while let Some(state) = pending.pop() {
            for next in (b' '..=b'~').map(|byte| self.step(state, byte)) {
                if next == DfaState::DEAD {
                    return false;
                }
                if self.winner_at(next).is_none() && seen.insert(next) {
                    pending.push(next);
                }
            }
        }
        true
    }

    /// For each rule, the rules that win on some text that it matches. `rules` is their number.
    pub(crate) fn winners(&self, rules: usize) -> Vec<SortedSet<usize>> {
        let mut winners = vec![SortedSet::default(); rules];
        for matches in &self.matches {
            matches.iter().for_each(|&rule| _ = winners[rule].insert(matches[0]));
        }
        winners
    }

    /// The rule and the length of the longest match at the front of `input`.
    #[cfg(any(test, feature = "tools"))]
    pub(crate) fn longest(&self, input: &[u8]) -> Option<(usize, usize)> {
        let (mut state, mut longest) = (DfaState::START, None);
        for (offset, &byte) in input.iter().enumerate() {
            state = self.step(state, byte);
            if state == DfaState::DEAD {
                break;
            }
            longest = self.winner_at(state).map(|rule| (rule, offset + 1)).or(longest);
        }
        longest
    }
}

#[cfg(test)]
mod tests {
    use super::Dfa;

    #[test]
    fn merging_states_keeps_the_longest_match() {
        let dfa = Dfa::new(["ab|cb", "[a-c]b+c", "(ab)+"].into_iter()).unwrap();
        let merged = dfa.minimized();
        assert!(merged.states().len() <= dfa.states().len());
        for (text, expected) in [
            ("cb", Some((0, 2))),
            ("abbcc", Some((1, 4))),
            ("ababa", Some((2, 4))),
            ("abb", Some((0, 2))),
            ("bb", None),
        ] {
            assert_eq!([&dfa, &merged].map(|dfa| dfa.longest(text.as_bytes())), [expected; 2]);
        }
        // The dead state, the start and one for a name.
        assert_eq!(Dfa::new(["[a-z][a-z0-9]*"].into_iter()).unwrap().minimized().states().len(), 3);
    }
}
