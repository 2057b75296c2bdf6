//! Small random derivations.

use tbnf_tables::TerminalId;

use super::weights::{Route, Weights};
use crate::bnf::{ProductionId, SymbolId};
use crate::support::Random;

/// After this many random choices a derivation takes the shortest way to its end.
const MOST_CHOICES: usize = 200;

/// A terminal in a derivation.
#[cfg_attr(not(feature = "tools"), expect(dead_code, reason = "only text needs the rest"))]
pub(crate) struct Token {
    pub(crate) terminal: TerminalId,
    /// What its text is reclassified as.
    pub(crate) declares: Option<TerminalId>,
    /// It comes from the production that a route leads to.
    pub(crate) is_target: bool,
}

/// Makes the words of a sentence.
pub(crate) trait Spell {
    type Word;

    fn word(&self, token: Token, random: &mut Random) -> Self::Word;
}

/// A part of a sentence.
#[derive(Clone)]
pub(crate) struct Fragment<Word> {
    /// The rule that it stands for, if it can be replaced by something longer.
    pub(crate) hole: Option<SymbolId>,
    pub(crate) is_target: bool,
    pub(crate) words: Vec<Word>,
}

#[cfg(feature = "tools")]
pub(crate) fn tokens<Word>(pieces: &[Fragment<Word>]) -> usize {
    pieces.iter().map(|piece| piece.words.len()).sum()
}

/// A symbol that is yet to be derived.
#[derive(Clone, Copy)]
struct Task {
    symbol: SymbolId,
    declares: Option<TerminalId>,
    is_target: bool,
    /// The graft goes on in this symbol. The others get fillers.
    leads: bool,
}

pub(crate) struct Grafter<'a, S> {
    pub(crate) weights: Weights<'a>,
    pub(crate) speller: S,
    pub(crate) random: Random,
}

impl<S: Spell> Grafter<'_, S> {
    /// Adds the symbols of a production to `pending`, where the last is the next.
    fn expand(&self, task: Task, id: ProductionId, lead: Option<usize>, pending: &mut Vec<Task>) {
        let slots = self.weights.bnf.production(id).slots.iter().enumerate().rev();
        pending.extend(slots.map(|(index, slot)| Task {
            symbol: slot.symbol,
            declares: slot.reclassify.or(task.declares),
            leads: lead == Some(index),
            ..task
        }));
    }

    fn choose(&mut self, symbol: SymbolId, most_tokens: usize) -> Option<ProductionId> {
        let weights = &self.weights;
        let weight = |id: ProductionId| {
            if weights.length(id) <= most_tokens { weights.weights[id.index()] } else { 0 }
        };
        self.random.weighted(&weights.bnf.nonterminal(symbol).productions, weight)
    }

    /// One of the shortest inputs of a symbol. A rule that cannot grow later may take any of its own.
    fn fill(&mut self, task: Task) -> Vec<S::Word> {
        let (mut words, mut pending, mut choices) = (Vec::new(), vec![task], 0);
        while let Some(task @ Task { symbol, declares, is_target, .. }) = pending.pop() {
            let fewest = self.weights.shortest.lengths[symbol.index()] as usize;
            if self.weights.bnf.is_terminal(symbol) {
                let token = Token { terminal: TerminalId(symbol.0 as u16), declares, is_target };
                words.push(self.speller.word(token, &mut self.random));
                continue;
            }
            choices += 1;
            let chosen = match self.weights.can_grow[symbol.index()] {
                _ if choices > MOST_CHOICES => {
                    self.weights.shortest.productions[symbol.index()].filter(|_| fewest > 0)
                }
                true => self.choose(symbol, fewest),
                false => self.choose(symbol, fewest + MOST_CHOICES),
            };
            chosen.into_iter().for_each(|id| self.expand(task, id, None, &mut pending));
        }
        words
    }

    /// Derives a rule along `route`, or else at random up to the first production that is not a unit.
    pub(crate) fn graft(
        &mut self,
        symbol: SymbolId,
        route: Option<&Route>,
    ) -> Vec<Fragment<S::Word>> {
        let (bnf, mut pieces, mut choices) = (self.weights.bnf, Vec::new(), 0);
        let mut pending = vec![Task { symbol, declares: None, is_target: false, leads: true }];
        while let Some(task) = pending.pop() {
            choices += usize::from(task.leads);
            let most_tokens =
                self.weights.shortest.lengths[task.symbol.index()] as usize + MOST_CHOICES;
            if task.leads
                && let Some(&(id, index)) = route.and_then(|route| route.get(&task.symbol))
            {
                self.expand(
                    Task { is_target: index == usize::MAX, ..task },
                    id,
                    Some(index),
                    &mut pending,
                );
            } else if task.leads
                && !bnf.is_terminal(task.symbol)
                && choices < MOST_CHOICES
                && let Some(id) = self.choose(task.symbol, most_tokens)
            {
                self.expand(
                    task,
                    id,
                    (bnf.production(id).slots.len() == 1).then_some(0),
                    &mut pending,
                );
            } else {
                let hole = Some(task.symbol).filter(|symbol| self.weights.can_grow[symbol.index()]);
                pieces.push(Fragment { hole, is_target: task.is_target, words: self.fill(task) });
            }
        }
        // Growth must not die out, so a graft with no hole is only a new filler.
        if route.is_none() && pieces.iter().all(|piece| piece.hole.is_none()) {
            return vec![Fragment {
                hole: Some(symbol),
                is_target: false,
                words: pieces.into_iter().flat_map(|piece| piece.words).collect(),
            }];
        }
        pieces
    }

    /// A random graft, with `more` further ones inside it.
    #[cfg(feature = "tools")]
    pub(crate) fn grafts(&mut self, symbol: SymbolId, more: usize) -> Vec<Fragment<S::Word>> {
        let mut pieces = self.graft(symbol, None);
        for _ in 0..more {
            let (before, after) = pieces.split_at(self.random.below(pieces.len()));
            let holes = after.iter().zip(before.len()..).chain(before.iter().zip(0..));
            let Some((symbol, at)) = { holes }.find_map(|(piece, at)| Some((piece.hole?, at)))
            else {
                break;
            };
            pieces.splice(at..=at, self.graft(symbol, None));
        }
        pieces
    }
}
