//! Finds the patterns that run from an opener to a closer, such as strings, so that an unclosed
//! token is one error at its start. This reads the automaton, so it does not matter how a pattern
//! is written.

use std::collections::VecDeque;

use super::dfa::{Dfa, DfaState};
use crate::support::Graph;

const LONGEST_OPENER: usize = 8;
/// The most prefixes of one rule's matches that are tried as openers.
const MOST_PATHS: usize = 1000;
const QUOTES: &[u8] = b"\"'`";

/// One way in which the tokens of a rule open and close.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Delimiters {
    /// It ends in punctuation, perhaps after a prefix such as the `b` of `b"`.
    pub(crate) opener: String,
    pub(crate) closer: String,
    pub(crate) multiline: bool,
    /// A closer after a backslash does not close.
    pub(crate) has_escapes: bool,
}

/// The states from which one rule can still win.
struct RuleStates<'a> {
    dfa: &'a Dfa,
    /// By state, the fewest bytes up to a match.
    distances: Vec<Option<u32>>,
}

/// Finds the delimiters of one rule. `reversed` is the automaton's graph with its edges reversed.
pub(super) fn find(dfa: &Dfa, reversed: &Graph, rule: usize) -> Vec<Delimiters> {
    let states = RuleStates::new(dfa, reversed, rule);
    let (mut found, mut paths) = (Vec::new(), vec![(Vec::new(), vec![DfaState::START])]);
    let mut index = 0;
    // A rule has a closer only if one of its matches ends in punctuation.
    let ends_in_punctuation =
        dfa.states().filter(|state| states.distances[state.index()] <= Some(1)).any(|state| {
            states.is_live(state) && punctuation().any(|byte| states.matches(dfa.step(state, byte)))
        });
    while let Some((text, visited)) = paths.get(index).filter(|_| ends_in_punctuation).cloned() {
        index += 1;
        let state = visited[text.len()];
        if let Some(delimiters) = states.opened_by(&text, state) {
            found.push(delimiters);
            found.extend(states.tripled(&text, state));
            continue;
        }
        for byte in (b'!'..=b'~').filter(|_| text.len() < LONGEST_OPENER) {
            let next = dfa.step(state, byte);
            let is_open = states.is_live(next) && !states.matches(next);
            if is_open && !visited.contains(&next) && paths.len() < MOST_PATHS {
                paths.push(([&text[..], &[byte]].concat(), [&visited[..], &[next]].concat()));
            }
        }
    }
    found
}

fn punctuation() -> impl Iterator<Item = u8> {
    (b'!'..=b'~').filter(u8::is_ascii_punctuation)
}

impl<'a> RuleStates<'a> {
    fn new(dfa: &'a Dfa, reversed: &Graph, rule: usize) -> Self {
        let mut distances = vec![None; dfa.states().len()];
        let matching = dfa.states().filter(|&state| dfa.winner_at(state) == Some(rule));
        let mut pending: VecDeque<_> = matching.map(|state| (state.index(), 0)).collect();
        while let Some((state, distance)) = pending.pop_front() {
            if distances[state].is_none() {
                distances[state] = Some(distance);
                let before = reversed.successors(state).iter();
                pending.extend(before.map(|&before| (before as usize, distance + 1)));
            }
        }
        RuleStates { dfa, distances }
    }

    fn is_live(&self, state: DfaState) -> bool {
        self.distances[state.index()].is_some()
    }

    fn matches(&self, state: DfaState) -> bool {
        self.distances[state.index()] == Some(0)
    }

    /// The punctuation at the end of the shortest path from `state` to a match.
    fn closer(&self, mut state: DfaState) -> String {
        let mut closer = String::new();
        while let Some(distance @ 1..) = self.distances[state.index()] {
            let is_nearer = |&byte: &u8| {
                self.distances[self.dfa.step(state, byte).index()] == Some(distance - 1)
            };
            // Try letters first: where any character will do, punctuation would be mistaken for
            // part of the closer.
            let Some(byte) = (b'a'..=b'z').chain(0..=u8::MAX).find(is_nearer) else { break };
            if byte.is_ascii_punctuation() {
                closer.push(byte.into())
            } else {
                closer.clear()
            }
            state = self.dfa.step(state, byte);
        }
        closer
    }

    /// The delimiters of `"""`, if `text` ends in the opener `"` and an empty token can go on.
    fn tripled(&self, text: &[u8], state: DfaState) -> Option<Delimiters> {
        let quotes = [*text.last()?; 2];
        let after = self.dfa.after(state, &quotes);
        let is_open = self.matches(self.dfa.step(state, quotes[0])) && self.is_live(after);
        self.opened_by(&[text, &quotes].concat(), Some(after).filter(|_| is_open)?)
            .filter(|found| found.closer.len() > 1)
    }

    /// Returns the delimiters if `text`, which leads to `state`, is an opener. It is one if
    /// arbitrary words can follow it, or if it ends in a quote that also closes the token.
    fn opened_by(&self, text: &[u8], state: DfaState) -> Option<Delimiters> {
        let last = *text.last().filter(|last| last.is_ascii_punctuation())?;
        let after_words = self.dfa.after(state, b" a ");
        let closer = if self.is_live(after_words) {
            self.closer(after_words)
        } else {
            // The first quote of `"""` is not an opener yet: only another quote can follow it.
            let has_content =
                (0..=u8::MAX).any(|byte| byte != last && self.is_live(self.dfa.step(state, byte)));
            let is_quoted =
                QUOTES.contains(&last) && self.closer(state).ends_with(char::from(last));
            (is_quoted && has_content).then(|| char::from(last).into())?
        };
        let escaped = self.dfa.after(state, format!("\\{closer}").as_bytes());
        (!closer.is_empty()).then(|| Delimiters {
            opener: text.iter().copied().map(char::from).collect(),
            has_escapes: self.is_live(escaped) && !self.matches(escaped),
            closer,
            multiline: self.is_live(self.dfa.step(state, b'\n')),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Dfa, find};

    #[test]
    fn openers_and_closers_come_from_what_a_pattern_matches() {
        for (regex, expected) in [
            (r#"[bu]?"([^"\\]|\\.)*""#, r#""…"⏎ b"…"⏎ u"…"⏎"#),
            (r#""""[^"]*""""#, r#""""…"""⏎"#),
            (r"\s+|(/\*[^*]*\*+([^*/][^*]*\*+)*/)", "/*…*/⏎"),
            (r"'[^'\n]*'|'{3}[^']*'{3}", "'…' '''…'''⏎"),
            (r"'[^']*'('[^']*')*", "'…'⏎"),
            (r"'([^'\\\n]|\\.)'", "'…'"),
            (r"[0-9]+(\.[0-9]+)?%", ""),
            (r"#[^\n]*", ""),
        ] {
            let dfa = Dfa::new([regex].into_iter()).unwrap().minimized();
            let found = find(&dfa, &dfa.graph(true), 0).into_iter().map(|found| {
                format!(
                    "{}…{}{}",
                    found.opener,
                    found.closer,
                    ["", "⏎"][usize::from(found.multiline)]
                )
            });
            assert_eq!(found.collect::<Vec<_>>().join(" "), expected);
        }
    }
}
