//! Short random sentences that are likely to meet some conflicts.

use std::collections::{HashMap, HashSet};

use tbnf_tables::TerminalId;

use super::grafts::{Fragment, Grafter, Spell, Token};
use super::parses::Sentence;
use super::weights::{Route, Weights};
use crate::automaton::{Automaton, Conflict, StateId};
use crate::bnf::{ProductionId, SymbolId};
use crate::support::{Random, SortedSet, sort_by_key};

const LONGEST: usize = 40;
const MOST_GRAFTS: usize = 5;
/// A search for a route takes long, so a few are kept for each pair of ends.
const ROUTES: usize = 3;

/// Leaves the terminals as they are.
struct NoText;

impl Spell for NoText {
    type Word = TerminalId;

    fn word(&self, token: Token, _: &mut Random) -> TerminalId {
        token.terminal
    }
}

pub(crate) struct Sampler<'a> {
    automaton: &'a Automaton,
    /// Made on first use, since most grammars need no sentence.
    grafter: Option<Grafter<'a, NoText>>,
    routes: HashMap<(SymbolId, ProductionId, usize), Option<Route>>,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(automaton: &'a Automaton) -> Self {
        Sampler { automaton, grafter: None, routes: HashMap::new() }
    }

    /// At most `most` different sentences, the shortest first. They are the same on every run.
    pub(crate) fn around(&mut self, conflicts: &[&Conflict], most: usize) -> Vec<Sentence> {
        if most == 0 || conflicts.is_empty() {
            return Vec::new();
        }
        let (automaton, bnf) = (self.automaton, &self.automaton.bnf);
        let grafter = self.grafter.get_or_insert_with(|| {
            let weights = Weights::new(bnf, &|symbol| symbol != TerminalId::ERROR.into());
            Grafter { weights, speller: NoText, random: Random(0) }
        });
        let targets = [rivals(automaton, conflicts), neighbours(automaton, conflicts)]
            .map(|ids| Vec::from_iter(ids.into_iter().filter(|&id| grafter.weights.can_use(id))));
        if targets.iter().any(Vec::is_empty) {
            return Vec::new();
        }
        let (mut seen, mut sentences) = (HashSet::new(), Vec::new());
        // A few productions have few combinations.
        for round in 0..most.min(most * targets[1].len() / 32) {
            let entry = round % bnf.starts.len();
            let root = bnf.production(bnf.starts[entry]).slots[0].symbol;
            let mut pieces = vec![Fragment { hole: Some(root), is_target: true, words: vec![] }];
            for graft in 0..=grafter.random.below(MOST_GRAFTS) {
                let Some((at, symbol)) = hole(&pieces, &mut grafter.random) else { break };
                let kind = targets.get(grafter.random.below(if graft == 0 { 2 } else { 5 }) / 2);
                let kind = if graft == 0 && round % 3 > 0 { targets.last() } else { kind };
                let route = kind.and_then(|ids| {
                    let Grafter { weights, random, .. } = &mut *grafter;
                    let (target, variant) = (ids[random.below(ids.len())], random.below(ROUTES));
                    let search = || Some(weights.route(target, |from| from == symbol, random)?.1);
                    self.routes.entry((symbol, target, variant)).or_insert_with(search).as_ref()
                });
                pieces.splice(at..=at, grafter.graft(symbol, route));
            }
            let words = pieces.into_iter().flat_map(|piece| piece.words);
            let tokens = words.chain([TerminalId::END]).collect();
            let sentence = Sentence { start: StateId::at(entry), tokens };
            if sentence.tokens.len() <= LONGEST && seen.insert(sentence.clone()) {
                sentences.push(sentence);
            }
        }
        sort_by_key(&mut sentences, |sentence| sentence.tokens.len());
        sentences
    }
}

/// A random hole, most often one inside a production that was aimed at.
fn hole(pieces: &[Fragment<TerminalId>], random: &mut Random) -> Option<(usize, SymbolId)> {
    let indices: Vec<_> = (0..pieces.len()).filter(|&at| pieces[at].hole.is_some()).collect();
    let at = random.weighted(&indices, |at| if pieces[at].is_target { 4 } else { 1 })?;
    Some((at, pieces[at].hole?))
}

/// The productions that end or continue at the conflicts.
fn rivals(automaton: &Automaton, conflicts: &[&Conflict]) -> SortedSet<ProductionId> {
    let mut rivals = Vec::new();
    for conflict in conflicts {
        let shifting = automaton.shifting_items(conflict.state, conflict.terminal);
        rivals.extend(shifting.map(|item| automaton.bnf.production_of(item)));
        rivals.extend(&conflict.reductions);
    }
    rivals.into_iter().collect()
}

/// The productions that have a terminal of the conflicts, or a symbol that can end in one of them.
fn neighbours(automaton: &Automaton, conflicts: &[&Conflict]) -> SortedSet<ProductionId> {
    let Automaton { bnf, analysis, .. } = automaton;
    let mut is_near = vec![false; bnf.symbols()];
    let reductions = conflicts.iter().flat_map(|conflict| &conflict.reductions);
    reductions.for_each(|&id| is_near[bnf.production(id).lhs.index()] = true);
    // A few rounds reach every rule that a short sentence can show.
    for _ in 0..8 {
        for production in bnf.productions.iter().rev() {
            let solid =
                production.slots.iter().rposition(|slot| analysis.shortest(slot.symbol) > 0);
            is_near[production.lhs.index()] |= production.slots[solid.unwrap_or(0)..]
                .iter()
                .any(|slot| is_near[slot.symbol.index()]);
        }
    }
    conflicts.iter().for_each(|conflict| is_near[conflict.terminal.index()] = true);
    let ids = (0..bnf.productions.len()).map(ProductionId::at);
    ids.filter(|id| {
        let production = bnf.production(*id);
        let symbols = production.slots.iter().map(|slot| slot.symbol);
        !bnf.starts.contains(id)
            && symbols.chain([production.lhs]).any(|symbol| is_near[symbol.index()])
    })
    .collect()
}
