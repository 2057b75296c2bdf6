//! Finds inputs that lookahead cannot decide, because two of their trees are equally preferred.

use super::causes::{self, Group};
use super::example::Verdict;
use super::explainer::Explainer;
use super::message::Explained;
use super::search::{Effort, Findings, Searcher};
use super::suffix::Suffixes;
use crate::automaton::Action;

/// A grammar with forks builds, so it pays for the quick search in every build. The parser reports
/// the ties that a search misses.
const QUICK_STEPS: usize = 12_000;
const QUICK_STEPS_PER_CAUSE: usize = 3000;
const STEPS: usize = 150_000;
const STEPS_PER_CAUSE: usize = 20_000;
const SENTENCES: usize = 12_000;
const SENTENCES_PER_CAUSE: usize = 1500;
const MOST_CAUSES: usize = 400;
const MOST_TIES: usize = 20;

pub(super) fn ties(explainer: Explainer<'_>, is_thorough: bool) -> Vec<Explained<'_>> {
    if explainer.automaton.forks.is_empty() || explainer.grammar.ordered.is_some() {
        return Vec::new();
    }
    let mut searcher = Searcher::new(explainer);
    let mut ties = if is_thorough { thorough(explainer, &mut searcher) } else { Vec::new() };
    if ties.is_empty() {
        ties = quick(explainer, &mut searcher);
    }
    ties
}

fn thorough<'a>(explainer: Explainer<'a>, searcher: &mut Searcher<'a>) -> Vec<Explained<'a>> {
    let forks = &explainer.automaton.forks;
    let groups = causes::group(explainer, &mut searcher.contexts, forks, MOST_CAUSES, STEPS);
    let steps = STEPS_PER_CAUSE.min(STEPS / groups.len());
    let sentences = SENTENCES_PER_CAUSE.min(SENTENCES / groups.len());
    let tie = |mut group: Group<'a>| {
        let example = searcher.example(&group.members, &mut Effort { steps, sentences });
        let example = example.filter(|example| example.verdict == Verdict::Tie)?;
        searcher.split_off(&mut group, &example, &Effort { steps: STEPS_PER_CAUSE, sentences });
        Some(explainer.explain(group, Some(example), &searcher.contexts))
    };
    groups.into_iter().filter_map(tie).take(MOST_TIES).collect()
}

/// Tries one input for each kind of fork.
fn quick<'a>(explainer: Explainer<'a>, searcher: &mut Searcher<'a>) -> Vec<Explained<'a>> {
    let automaton = explainer.automaton;
    let (kinds, forks) = (explainer.by_cause(&automaton.forks), Vec::from_iter(&automaton.forks));
    let mut examples = Vec::new();
    for (_, members) in &kinds {
        let mut steps = QUICK_STEPS_PER_CAUSE.min(QUICK_STEPS / kinds.len());
        let conflict = searcher.contexts.nearest(members);
        let Some(stack) = searcher.contexts.find(conflict, &mut steps) else { continue };
        let actions = conflict.actions();
        let pair = [actions[0], if conflict.shift { Action::Shift } else { actions[1] }];
        let mut findings = Findings::new(explainer, &forks);
        Suffixes { automaton, conflict, stack: &stack }.unify(pair, &mut steps, &mut |sentence| {
            findings.consider(sentence);
            true
        });
        examples.extend(findings.best.filter(|example| example.verdict == Verdict::Tie));
    }
    if examples.is_empty() {
        return Vec::new();
    }
    let groups =
        causes::group(explainer, &mut searcher.contexts, &automaton.forks, usize::MAX, STEPS);
    let tie = |mut group: Group<'a>| {
        let is_member = |conflict| group.members.iter().any(|&own| std::ptr::eq(own, conflict));
        let example = examples.iter().find(|example| is_member(example.conflict))?.clone();
        searcher.split_off(&mut group, &example, &Effort { steps: QUICK_STEPS, sentences: 0 });
        Some(explainer.explain(group, Some(example), &searcher.contexts))
    };
    groups.into_iter().filter_map(tie).collect()
}
