//! Grows a sentence, and keeps what the parser accepts.

use std::collections::{BTreeMap, HashMap};

use tbnf_tables::TerminalId;

use super::spacing::Spacer;
use super::spelling::{Speller, Word};
use crate::bnf::{ProductionId, SymbolId};
use crate::compiled::Compiled;
use crate::resolve::AlternativeId;
use crate::sentences::{self, Grafter, Weights, tokens};
use crate::support::Random;

type Fragment = sentences::Fragment<Word>;

/// Failures in a row after which growing, or aiming at an alternative, is given up.
const TRIES: usize = 24;
/// How often one round takes grafts out and parses again.
const REPAIRS: usize = 8;
/// The most steps of one graft.
const MOST_STEPS: usize = 1000;
/// The best length of an example, in bytes.
const EXAMPLE_BYTES: usize = 48;

/// Parses a text from an entry point, and gives the offset of each error.
pub type Judge<'a> = dyn FnMut(usize, &str) -> Vec<usize> + 'a;

/// Makes sentences of a grammar.
pub struct Generator<'a> {
    compiled: &'a Compiled,
    grafter: Grafter<'a, Speller<'a>>,
    spacer: Spacer<'a>,
    judge: Option<&'a mut Judge<'a>>,
    /// The usable variants of each alternative that has any.
    alternatives: Vec<(AlternativeId, Vec<ProductionId>)>,
}

struct Sentence {
    entry: usize,
    pieces: Vec<Fragment>,
    /// The parser has accepted it.
    is_valid: bool,
}

impl<'a> Generator<'a> {
    /// With no judge nothing is checked, and a class that has no pattern is written as its name.
    pub fn new(compiled: &'a Compiled, judge: Option<&'a mut Judge<'a>>) -> Self {
        let (bnf, speller) = (&compiled.automaton.bnf, Speller::new(compiled, judge.is_none()));
        let weights = Weights::new(bnf, &|symbol| speller.is_usable(TerminalId(symbol.0 as u16)));
        let mut alternatives = BTreeMap::<_, Vec<_>>::new();
        for (index, written) in compiled.alternatives_by_plan().into_iter().enumerate() {
            if written.is_some() && weights.can_use(ProductionId::at(index)) {
                alternatives
                    .entry(bnf.productions[index].origin)
                    .or_default()
                    .push(ProductionId::at(index));
            }
        }
        let grafter = Grafter { weights, speller, random: Random(0) };
        Generator {
            compiled,
            grafter,
            spacer: Spacer::new(compiled),
            judge,
            alternatives: alternatives.into_iter().collect(),
        }
    }

    /// A sentence of about `size` tokens, if one is found. Each seed is for one alternative in turn,
    /// so consecutive seeds soon use them all.
    pub fn sentence(&mut self, entry: usize, seed: u64, size: usize) -> Option<String> {
        (self.grafter.random, self.grafter.speller.is_wild) = (Random(seed), true);
        let (mut sentence, target) =
            (self.start(entry)?, seed.checked_rem(self.alternatives.len() as u64)? as usize);
        self.grow(&mut sentence, size / 2);
        if !self.aim(&mut sentence, target) {
            let mut anew = self.start(entry)?;
            sentence = if self.aim(&mut anew, target) { anew } else { sentence };
        }
        self.grow(&mut sentence, size);
        sentence
            .is_valid
            .then(|| self.spacer.write(sentence.pieces.iter().flat_map(|piece| &piece.words)).text)
    }

    /// A short text that the rule with this name matches in some sentence.
    pub fn example(&mut self, name: &str) -> Option<String> {
        (self.grafter.random, self.grafter.speller.is_wild) = (Random(0), false);
        let is_own = |&index: &usize| {
            self.compiled.grammar.rules[self.alternatives[index].0.rule.index()].plain_name()
                == name
        };
        let (own, mut found): (Vec<_>, _) =
            ((0..self.alternatives.len()).filter(is_own).collect(), Vec::new());
        for round in 0..4.max(self.compiled.grammar.starts.len()) {
            let target = self.grafter.random.weighted(&own, |_| 1)?;
            let Some(mut sentence) = self.start(round % self.compiled.grammar.starts.len()) else {
                continue;
            };
            self.aim(&mut sentence, target);
            let words = || sentence.pieces.iter().flat_map(|piece| &piece.words);
            let written = self.spacer.write(words());
            let mut ranges = words()
                .zip(written.ranges)
                .filter(|(word, range)| word.is_target && !range.is_empty());
            if let Some((_, first)) = ranges.next() {
                found.push(
                    written.text
                        [first.start..ranges.last().map_or(first.end, |(_, last)| last.end)]
                        .to_owned(),
                );
            }
        }
        found.into_iter().min_by_key(|text| text.len().abs_diff(EXAMPLE_BYTES))
    }

    fn start(&self, entry: usize) -> Option<Sentence> {
        let weights @ Weights { bnf, shortest, .. } = &self.grafter.weights;
        let symbol = bnf.production(bnf.starts[entry]).slots[0].symbol;
        let pieces = vec![Fragment { hole: Some(symbol), is_target: false, words: Vec::new() }];
        weights.can_use(shortest.productions[symbol.index()]?).then_some(Sentence {
            entry,
            pieces,
            is_valid: false,
        })
    }

    fn grow(&mut self, sentence: &mut Sentence, size: usize) {
        let (mut failures, mut longest) = (0, 0);
        while failures < if sentence.is_valid { TRIES } else { TRIES * TRIES } {
            let now = tokens(&sentence.pieces);
            let holes: Vec<_> = holes(&sentence.pieces).collect();
            if holes.is_empty() || now >= size && sentence.is_valid {
                return;
            }
            // With few holes, grafts must be large for the sentence to grow in few rounds.
            let more = (now.min(size.saturating_sub(now)) / holes.len() / 4).min(MOST_STEPS)
                >> failures.min(TRIES);
            let (mut grafts, mut planned) = (BTreeMap::new(), now);
            for _ in 0..holes.len().div_ceil(2) {
                let (at, symbol) = holes[self.grafter.random.below(holes.len())];
                let graft = self.grafter.grafts(symbol, more);
                planned += tokens(&graft).saturating_sub(sentence.pieces[at].words.len());
                grafts.insert(at, graft);
                if planned >= size {
                    break;
                }
            }
            self.apply(sentence, grafts);
            failures = if tokens(&sentence.pieces) > longest { 0 } else { failures + 1 };
            longest = longest.max(tokens(&sentence.pieces));
        }
    }

    /// Adds a use of the alternative with this index, and says whether that worked.
    fn aim(&mut self, sentence: &mut Sentence, target: usize) -> bool {
        let mut places = HashMap::<_, Vec<_>>::new();
        holes(&sentence.pieces).for_each(|(at, symbol)| places.entry(symbol).or_default().push(at));
        for _ in 0..TRIES {
            let (Grafter { weights, random, .. }, variants) =
                (&mut self.grafter, &self.alternatives[target].1);
            // A variant that leaves no hole would end the growth of a sentence that has no other.
            let can_grow = |id| {
                weights
                    .bnf
                    .production(id)
                    .slots
                    .iter()
                    .any(|slot| weights.can_grow[slot.symbol.index()])
            };
            let open = random
                .weighted(variants, |id| usize::from(can_grow(id) && sentence.pieces.len() == 1));
            let variant = open.unwrap_or_else(|| variants[random.below(variants.len())]);
            let Some((symbol, route)) =
                weights.route(variant, |symbol| places.contains_key(&symbol), random)
            else {
                break;
            };
            let at = places[&symbol][random.below(places[&symbol].len())];
            let graft = self.grafter.graft(symbol, Some(&route));
            if self.apply(sentence, BTreeMap::from([(at, graft)])) {
                return true;
            }
        }
        false
    }

    /// Makes those of the grafts that the parser accepts, and says whether there are any.
    fn apply(
        &mut self,
        sentence: &mut Sentence,
        mut grafts: BTreeMap<usize, Vec<Fragment>>,
    ) -> bool {
        for _ in 0..REPAIRS {
            let mut words = Vec::new();
            for (at, old) in sentence.pieces.iter().enumerate() {
                let pieces = grafts.get(&at).map_or(std::slice::from_ref(old), Vec::as_slice);
                words.extend(pieces.iter().flat_map(|piece| &piece.words).map(|word| (at, word)));
            }
            let written = self.spacer.write(words.iter().map(|&(_, word)| word));
            let errors = self
                .judge
                .as_mut()
                .map_or(Vec::new(), |judge| judge(sentence.entry, &written.text));
            if errors.is_empty() {
                let old = std::mem::take(&mut sentence.pieces).into_iter().enumerate();
                sentence.pieces = old
                    .flat_map(|(at, old)| grafts.remove(&at).unwrap_or_else(|| vec![old]))
                    .collect();
                sentence.is_valid = true;
                return true;
            }
            let culprit = |offset| {
                let word = written.ranges.partition_point(|range| range.start <= offset);
                let at = words[..word].last().map_or(0, |&(at, _)| at);
                grafts.range(..=at).next_back().or(grafts.first_key_value()).map(|(&at, _)| at)
            };
            let culprits: Vec<_> = errors.into_iter().filter_map(culprit).collect();
            culprits.iter().for_each(|at| _ = grafts.remove(at));
            if grafts.is_empty() {
                break;
            }
        }
        false
    }
}

fn holes(pieces: &[Fragment]) -> impl Iterator<Item = (usize, SymbolId)> {
    pieces.iter().enumerate().filter_map(|(at, piece)| Some((at, piece.hole?)))
}
