//! Finds an example for some conflicts, among the parses of proposed and of random inputs.

use std::collections::HashSet;

use tbnf_tables::TerminalId;

use super::causes::Group;
use super::context::Contexts;
use super::example::{Example, Reading, Verdict};
use super::explainer::{Cause, Explainer};
use super::suffix::Suffixes;
use crate::automaton::{Action, Conflict, StateId};
use crate::sentences::{Move, Parse, Parses, Sampler, Sentence, parse_each};
use crate::support::{SortedSet, sort_by_key};

/// This bounds the depth of the trees, which are drawn recursively.
const MOST_MOVES: usize = 1000;
/// How many stacks a search for two trees begins from, and how many inputs each may propose.
const MOST_STACKS: usize = 6;
const MOST_PROPOSALS: usize = 8;
/// How many parses of one input are compared.
const MOST_PARSES: usize = 24;

pub(super) struct Effort {
    /// What the searches for stacks and suffixes may still take.
    pub(super) steps: usize,
    pub(super) sentences: usize,
}

pub(super) struct Searcher<'a> {
    explainer: Explainer<'a>,
    pub(super) contexts: Contexts<'a>,
    sampler: Sampler<'a>,
}

/// What is known so far of the `members`.
pub(super) struct Findings<'a, 'm> {
    explainer: Explainer<'a>,
    /// In the order of their states and terminals.
    members: &'m [&'a Conflict],
    /// The first that has the worst verdict.
    pub(super) best: Option<Example<'a>>,
    /// One for each action that a parse has taken at a member.
    readings: Vec<(&'a Conflict, Reading)>,
}

impl<'a> Searcher<'a> {
    pub(super) fn new(explainer: Explainer<'a>) -> Self {
        let automaton = explainer.automaton;
        Searcher { explainer, contexts: Contexts::new(automaton), sampler: Sampler::new(automaton) }
    }

    /// Takes from `group` the conflicts before each terminal for which no input is as ambiguous as
    /// `example`, and returns them. Operators stay together, since they share their cure.
    pub(super) fn split_off(
        &mut self,
        group: &mut Group<'a>,
        example: &Example<'a>,
        effort: &Effort,
    ) -> Vec<&'a Conflict> {
        if example.verdict == Verdict::TwoInputs || matches!(group.cause, Cause::Operators(_)) {
            return Vec::new();
        }
        let terminals: SortedSet<_> = group.members.iter().map(|member| member.terminal).collect();
        let is_alike = |terminal: &&TerminalId| {
            let own = group.members.iter().copied().filter(|member| member.terminal == **terminal);
            let Effort { steps, sentences } = effort;
            let mut share =
                Effort { steps: steps / terminals.len(), sentences: sentences / terminals.len() };
            **terminal == example.conflict.terminal
                || self
                    .example(&own.collect::<Vec<_>>(), &mut share)
                    .is_some_and(|found| found.verdict >= example.verdict)
        };
        let alike: Vec<_> = terminals.iter().filter(is_alike).collect();
        group.members.extract_if(.., |member| !alike.contains(&&member.terminal)).collect()
    }

    pub(super) fn example(
        &mut self,
        members: &[&'a Conflict],
        effort: &mut Effort,
    ) -> Option<Example<'a>> {
        let (automaton, mut findings) =
            (self.explainer.automaton, Findings::new(self.explainer, members));
        let nearest = self.contexts.nearest(members);
        if let Some(stack) = self.contexts.find(nearest, &mut effort.steps) {
            let suffixes = Suffixes { automaton, conflict: nearest, stack: &stack };
            for sentence in nearest.actions().into_iter().filter_map(|own| suffixes.shortest(own)) {
                if findings.best.is_none() {
                    findings.consider(&sentence);
                }
            }
            findings.unify(&suffixes, &mut effort.steps, 2);
        }
        if findings.has_tie() {
            return findings.best;
        }
        let sentences = self.sampler.around(members, effort.sentences);
        for (sentence, parses) in parse_each(automaton, sentences, usize::MAX) {
            findings.record(&sentence, &parses);
            if findings.has_tie() {
                return findings.best;
            }
        }
        // An ambiguity may need both another context and a suffix that chance does not find.
        let mut tops = HashSet::new();
        let stacks = findings.readings.iter().map(|(conflict, reading)| {
            let mut stack = vec![reading.sentence.start];
            for step in &reading.parse.moves[..reading.point] {
                automaton.apply(&mut stack, step.action, reading.sentence.tokens[step.read]);
            }
            (*conflict, stack)
        });
        let is_new = |(conflict, stack): &(&Conflict, Vec<StateId>)| {
            tops.insert((conflict.terminal, stack.clone()))
        };
        let mut stacks: Vec<_> = stacks.filter(is_new).collect();
        sort_by_key(&mut stacks, |(_, stack)| stack.len());
        for (conflict, stack) in stacks.into_iter().take(MOST_STACKS) {
            if !findings.has_tie() {
                let suffixes = Suffixes { automaton, conflict, stack: &stack };
                findings.unify(&suffixes, &mut effort.steps, MOST_STACKS);
            }
        }
        findings.finish()
    }
}

impl<'a, 'm> Findings<'a, 'm> {
    pub(super) fn new(explainer: Explainer<'a>, members: &'m [&'a Conflict]) -> Self {
        Findings { explainer, members, best: None, readings: Vec::new() }
    }

    pub(super) fn has_tie(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.verdict == Verdict::Tie)
    }

    fn member(&self, sentence: &Sentence, step: &Move) -> Option<&'a Conflict> {
        let key = (step.state, sentence.tokens[step.read]);
        let found = self.members.binary_search_by_key(&key, |own| (own.state, own.terminal));
        Some(self.members[found.ok()?])
    }

    /// Considers the inputs that `suffixes` proposes, for one in `parts` of the `steps`.
    fn unify(&mut self, suffixes: &Suffixes<'_>, steps: &mut usize, parts: usize) {
        let actions = suffixes.conflict.actions();
        let pairs = (1..actions.len()).flat_map(|second| (0..second).map(move |one| (one, second)));
        let mut pairs: Vec<_> = pairs.map(|(one, other)| [actions[one], actions[other]]).collect();
        pairs.sort_by_key(|pair| pair[1] != Action::Shift);
        pairs.truncate(3);
        let share = *steps / parts / pairs.len();
        for pair in pairs {
            let (mut left, mut proposals, mut work) = (share, 0, 0);
            if !self.has_tie() && share > 0 {
                suffixes.unify(pair, &mut left, &mut |sentence| {
                    (work, proposals) = (work + self.consider(sentence), proposals + 1);
                    self.has_tie() || proposals == MOST_PROPOSALS || work > share
                });
            }
            *steps = steps.saturating_sub(share - left + work);
        }
    }

    /// Returns the work that it took.
    pub(super) fn consider(&mut self, sentence: &Sentence) -> usize {
        let parses = sentence.parses(self.explainer.automaton, usize::MAX);
        self.record(sentence, &parses);
        parses.work
    }

    fn record(&mut self, sentence: &Sentence, parses: &Parses) {
        let Explainer { grammar, automaton } = self.explainer;
        let reading = |parse: &Parse, point| Reading {
            sentence: sentence.clone(),
            parse: parse.clone(),
            point,
        };
        let is_short = |parse: &&Parse| parse.moves.len() <= MOST_MOVES;
        let best = parses.best(|parse| parse.score(grammar, &automaton.bnf));
        let all = Vec::from_iter(&parses.found);
        let otherwise = if parses.is_complete { Verdict::Preferred } else { Verdict::ManyTrees };
        for (verdict, candidates) in [(Verdict::Tie, best), (otherwise, all)] {
            for pair in
                candidates.windows(2).take(MOST_PARSES).filter(|pair| pair.iter().all(is_short))
            {
                let point = pair[0].divergence(pair[1]);
                if self.best.as_ref().is_none_or(|best| best.verdict < verdict)
                    && let Some(conflict) = self.member(sentence, &pair[0].moves[point])
                {
                    let readings = [reading(pair[0], point), reading(pair[1], point)];
                    self.best = Some(Example::new(conflict, readings, verdict));
                }
            }
        }
        for parse in parses.found.iter().filter(is_short).take(MOST_STACKS) {
            for (point, step) in parse.moves.iter().enumerate() {
                let Some(conflict) = self.member(sentence, step) else { continue };
                let is_same = |(known, earlier): &(&Conflict, Reading)| {
                    std::ptr::eq(*known, conflict) && earlier.step().action == step.action
                };
                if !self.readings.iter().any(is_same) {
                    self.readings.push((conflict, reading(parse, point)));
                }
            }
        }
    }

    fn finish(self) -> Option<Example<'a>> {
        let two_inputs = || {
            self.readings.iter().enumerate().find_map(|(index, (conflict, first))| {
                let mut later = self.readings[index + 1..].iter();
                let (_, second) = later.find(|(other, _)| std::ptr::eq(*other, *conflict))?;
                Some(Example::new(conflict, [first.clone(), second.clone()], Verdict::TwoInputs))
            })
        };
        self.best.clone().or_else(two_inputs)
    }
}
