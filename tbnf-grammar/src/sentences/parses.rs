//! Finds each way in which an automaton reads a sentence.

use tbnf_tables::TerminalId;

use crate::automaton::{Action, Automaton, Conflict, StateId};
use crate::bnf::{Bnf, ProductionId, Role, SymbolId};
use crate::resolve::{AlternativeId, Grammar};

/// The moves that all parses of one sentence may take together.
const MOVES: usize = 5000;
/// What a sentence may take on average, with one more move for each rule that it may pass through.
const MOVES_PER_SENTENCE: usize = 60;
/// No one would read a longer example.
const LONGEST: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sentence {
    pub(crate) start: StateId,
    /// Without the end of the input as the last, this is only the beginning of a sentence.
    pub(crate) tokens: Vec<TerminalId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Move {
    pub(crate) state: StateId,
    /// How many tokens were read before it.
    pub(crate) read: usize,
    pub(crate) action: Action,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parse {
    pub(crate) moves: Vec<Move>,
}

pub(crate) struct Parses {
    /// Those that begin with the same moves are next to each other.
    pub(crate) found: Vec<Parse>,
    /// There is no other.
    pub(crate) is_complete: bool,
    /// The moves that it took to find them.
    pub(crate) work: usize,
}

impl Sentence {
    /// A shortest input for `symbols`, unless it is too long to show.
    pub(crate) fn shortest(
        Automaton { bnf, analysis, .. }: &Automaton,
        start: StateId,
        symbols: &[SymbolId],
    ) -> Option<Self> {
        Some(Sentence { start, tokens: analysis.shortest_input(bnf, symbols, LONGEST)? })
    }

    /// Up to `most` parses, by backtracking over the actions of each conflict and fork.
    pub(crate) fn parses(&self, automaton: &Automaton, most: usize) -> Parses {
        let (mut stack, mut moves, mut found) = (vec![self.start], Vec::new(), Vec::new());
        let (mut untried, mut read) = (Vec::new(), 0);
        for work in 0..MOVES {
            let state = stack[stack.len() - 1];
            let mut actions = match self.tokens.get(read) {
                Some(&next) => automaton.rival_actions(state, next),
                None => {
                    found.push(Parse { moves: moves.clone() });
                    Vec::new()
                }
            };
            while actions.len() > 1 {
                let later = actions.pop().map(|action| Move { state, read, action });
                untried.extend(later.map(|later| (stack.clone(), moves.len(), later)));
            }
            let next = match actions.pop() {
                Some(action) => Move { state, read, action },
                None if untried.is_empty() => return Parses { found, is_complete: true, work },
                None => {
                    let Some((earlier, made, next)) = untried.pop().filter(|_| found.len() < most)
                    else {
                        return Parses { found, is_complete: false, work };
                    };
                    stack = earlier;
                    moves.truncate(made);
                    next
                }
            };
            automaton.apply(&mut stack, next.action, self.tokens[next.read]);
            read = next.read + usize::from(next.action == Action::Shift);
            moves.push(next);
        }
        Parses { found, is_complete: false, work: MOVES }
    }

    /// Whether a move of one of its parses is at this conflict.
    pub(crate) fn is_at(&self, step: &Move, conflict: &Conflict) -> bool {
        (step.state, self.tokens[step.read]) == (conflict.state, conflict.terminal)
    }

    /// Whether it has a parse. Returns `None` if that is too much work to find out.
    #[cfg(feature = "tools")]
    pub(crate) fn is_accepted(&self, automaton: &Automaton) -> Option<bool> {
        let Parses { found, is_complete, .. } = self.parses(automaton, 1);
        (is_complete || !found.is_empty()).then_some(!found.is_empty())
    }
}

/// Parses sentences until a budget is used up, since a very ambiguous grammar makes each one costly.
pub(crate) fn parse_each(
    automaton: &Automaton,
    sentences: Vec<Sentence>,
    most: usize,
) -> impl Iterator<Item = (Sentence, Parses)> {
    let mut left = sentences.len() * (MOVES_PER_SENTENCE + automaton.bnf.nonterminals.len());
    sentences.into_iter().map_while(move |sentence| {
        let parses = (left > 0).then(|| sentence.parses(automaton, most))?;
        left = left.saturating_sub(parses.work);
        Some((sentence, parses))
    })
}

impl Parse {
    pub(crate) fn reductions(&self) -> impl Iterator<Item = ProductionId> {
        self.moves.iter().filter_map(|step| match step.action {
            Action::Reduce(id) => Some(id),
            _ => None,
        })
    }

    /// The written alternatives in its tree, each as often as it is there.
    pub(crate) fn alternatives(&self, bnf: &Bnf) -> impl Iterator<Item = AlternativeId> {
        let productions = self.reductions().map(|id| bnf.production(id));
        productions
            .filter(|production| bnf.role(production.lhs) == Some(Role::Rule))
            .map(|production| production.origin)
    }

    /// How many `%prefer` alternatives it has.
    pub(crate) fn score(&self, grammar: &Grammar, bnf: &Bnf) -> usize {
        self.reductions().filter(|&id| bnf.has_prefer(grammar, id)).count()
    }

    /// The index of the first move that the two do not share.
    pub(crate) fn divergence(&self, other: &Parse) -> usize {
        self.moves.iter().zip(&other.moves).take_while(|(ours, theirs)| ours == theirs).count()
    }
}

impl Parses {
    /// Those with the highest score. There are none if a better one may have been missed.
    pub(crate) fn best(&self, score: impl Fn(&Parse) -> usize) -> Vec<&Parse> {
        let scores: Vec<_> = self.found.iter().filter(|_| self.is_complete).map(score).collect();
        let highest = scores.iter().max();
        let scored = self.found.iter().zip(&scores);
        scored.filter(|&(_, score)| Some(score) == highest).map(|(parse, _)| parse).collect()
    }
}
