//! Random text for a token, from a walk over the lexer's automaton.

use std::collections::{HashMap, HashSet, VecDeque};

use tbnf_tables::TerminalId;

use crate::compiled::Compiled;
use crate::lexer::{Dfa, DfaState};
use crate::resolve::TerminalKind;
use crate::sentences::{Spell, Token};
use crate::support::{Graph, Random};

/// How often a class is spelled again if it comes out as a keyword.
const TRIES: usize = 20;
/// The first bytes of Latin and Greek letters, which stand for all of Unicode.
const LETTERS: [u8; 2] = [0xc3, 0xce];

/// A token of a sentence.
#[derive(Clone)]
pub(super) struct Word {
    pub(super) terminal: TerminalId,
    pub(super) text: String,
    /// A blank after it would be a part of it.
    pub(super) takes_blank: bool,
    /// What its text is reclassified as.
    pub(super) declares: Option<TerminalId>,
    /// It comes from the production that the sentence was made for.
    pub(super) is_target: bool,
}

struct Class<'a> {
    dfa: &'a Dfa,
    /// By state, the fewest bytes that complete a token.
    distances: Vec<Option<usize>>,
}

pub(super) struct Speller<'a> {
    compiled: &'a Compiled,
    classes: HashMap<TerminalId, Class<'a>>,
    /// In lower case.
    literals: HashSet<String>,
    /// A class that has no pattern is written as its name.
    writes_names: bool,
    /// Whether escapes, exponents and the like come up.
    pub(super) is_wild: bool,
}

fn weight(byte: u8) -> usize {
    match byte {
        b'a'..=b'z' => 1 << 16,
        b'0'..=b'9' => 1 << 15,
        b' '..=b'~' => 1 << 11,
        _ => 1,
    }
}

impl<'a> Class<'a> {
    fn new(dfa: &'a Dfa, reversed: &Graph, ends: Vec<DfaState>) -> Self {
        let mut distances = vec![None; dfa.states().len()];
        let mut pending: VecDeque<_> = ends.into_iter().map(|end| (end.index(), 0)).collect();
        while let Some((state, distance)) = pending.pop_front() {
            if distances[state].is_none() {
                distances[state] = Some(distance);
                pending.extend(
                    reversed
                        .successors(state)
                        .iter()
                        .map(|&before| (before as usize, distance + 1)),
                );
            }
        }
        Class { dfa, distances }
    }

    /// Wanders for a few bytes, and then takes a shortest way to the end of a token.
    fn spell(&self, random: &mut Random, is_wild: bool) -> Vec<u8> {
        let (mut text, mut state, free) =
            (Vec::new(), DfaState::START, 1 + random.below(if is_wild { 6 } else { 3 }));
        loop {
            let is_open = |&byte: &u8| {
                let distance = self.distances[self.dfa.step(state, byte).index()];
                distance.is_some()
                    && (text.len() < free || distance < self.distances[state.index()])
            };
            let mut bytes: Vec<_> = (0..=u8::MAX).filter(is_open).collect();
            if bytes.iter().any(u8::is_ascii_graphic) {
                bytes.retain(|&byte| weight(byte) > 1 || is_wild && LETTERS.contains(&byte));
            }
            if !is_wild
                && let Some(plain) = [b'a'..=b'z', b'1'..=b'9']
                    .into_iter()
                    .find(|plain| bytes.contains(plain.start()))
            {
                bytes.retain(|byte| plain.contains(byte));
            }
            // Each next state is then as likely as any other, however few bytes lead to it.
            if text.is_empty() && !bytes.iter().any(|&byte| byte == b'a' || byte == b'1')
                || is_wild && random.below(8) == 0
            {
                let mut states: Vec<_> =
                    bytes.iter().map(|&byte| self.dfa.step(state, byte)).collect();
                states.sort_unstable();
                states.dedup();
                let next = random.weighted(&states, |_| 1);
                bytes.retain(|&byte| Some(self.dfa.step(state, byte)) == next);
            }
            let Some(byte) = random.weighted(&bytes, weight) else { return text };
            text.push(byte);
            state = self.dfa.step(state, byte);
        }
    }
}

impl<'a> Speller<'a> {
    pub(super) fn new(compiled: &'a Compiled, writes_names: bool) -> Self {
        let (grammar, lexer, mut classes) = (&compiled.grammar, &compiled.lexer, HashMap::new());
        let mut add = |dfa: &'a Dfa, terminal_at: &dyn Fn(DfaState) -> Option<TerminalId>| {
            let (mut ends, reversed) = (HashMap::<_, Vec<_>>::new(), dfa.graph(true));
            for (terminal, state) in
                dfa.states().filter_map(|state| Some((terminal_at(state)?, state)))
            {
                if grammar.terminals[terminal.index()].kind == TerminalKind::Class
                    && !grammar.is_layout(terminal)
                {
                    ends.entry(terminal).or_default().push(state);
                }
            }
            for (terminal, ends) in ends {
                classes.entry(terminal).or_insert_with(|| Class::new(dfa, &reversed, ends));
            }
        };
        for mode in &lexer.modes {
            add(&mode.dfa, &|state| Some(mode.meaning_at(state)?.terminal));
        }
        for side in &lexer.sides {
            add(&side.dfa, &|state| side.dfa.winner_at(state).map(|_| side.meaning.terminal));
        }
        let literals =
            grammar.terminals.iter().filter(|terminal| terminal.kind == TerminalKind::Literal);
        let literals = literals.map(|literal| literal.text.to_ascii_lowercase()).collect();
        Speller { compiled, classes, literals, writes_names, is_wild: true }
    }

    fn has_no_text(&self, id: TerminalId) -> bool {
        let grammar = &self.compiled.grammar;
        grammar.is_layout(id) || grammar.insertions.iter().any(|insertion| insertion.terminal == id)
    }

    /// Whether some input has this terminal.
    pub(super) fn is_usable(&self, id: TerminalId) -> bool {
        let terminal = &self.compiled.grammar.terminals[id.index()];
        match terminal.kind {
            TerminalKind::Reserved => false,
            TerminalKind::Literal => true,
            _ if self.writes_names => true,
            TerminalKind::Semantic => terminal.made_from.is_some(),
            TerminalKind::Class => self.classes.contains_key(&id) || self.has_no_text(id),
        }
    }
}

impl Spell for Speller<'_> {
    type Word = Word;

    fn word(&self, token: Token, random: &mut Random) -> Word {
        let Token { terminal: id, declares, is_target } = token;
        let terminal = &self.compiled.grammar.terminals[id.index()];
        let mut word =
            Word { terminal: id, text: String::new(), takes_blank: false, declares, is_target };
        if terminal.kind == TerminalKind::Literal {
            word.text.clone_from(&terminal.text);
        } else if self.writes_names && !self.classes.contains_key(&id) && !self.has_no_text(id) {
            word.text = terminal.written();
        } else if let Some(class) = self.classes.get(&id) {
            for _ in 0..TRIES {
                let text = class.spell(random, self.is_wild);
                word.takes_blank =
                    class.dfa.step(class.dfa.after(DfaState::START, &text), b' ') != DfaState::DEAD;
                word.text = String::from_utf8_lossy(&text).into_owned();
                let mut sides = self.compiled.tables.side_patterns.iter();
                if let Some(until) =
                    sides.find(|side| side.pattern.terminal == id).and_then(|side| side.until)
                {
                    let tables = &self.compiled.tables;
                    let closer = until.closer_for(
                        tables.str(until.closer),
                        &tables.lexicon.walk_tables,
                        &word.text,
                    );
                    (word.text, word.takes_blank) = (format!("{}{closer}", word.text), false);
                }
                if !self.literals.contains(&word.text.to_ascii_lowercase()) {
                    break;
                }
            }
        }
        word
    }
}
