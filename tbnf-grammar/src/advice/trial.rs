//! Applies a suggestion, checks the grammar again, and compares the two.

use std::collections::{HashMap, HashSet};

use super::sentences::{self, AtConflicts, Sentence};
use crate::automaton::{Action, Conflict};
use crate::bnf::{ProductionId, SymbolId};
use crate::conflicts::{self, Explainer};
use crate::diagnostic::{Code, Diagnostic, Report, Suggestion};
use crate::lookahead_checks;
use crate::options::Options;
use crate::source::Sources;
use crate::stages::{self, Checked};

/// Why a suggestion is not shown.
pub(super) enum Refusal {
    /// The grammar would lose this sentence.
    Rejects(String),
    /// This sentence would be an error, since it has two trees.
    Ambiguous(String),
    NoBudget,
    Other,
}

pub(super) struct Trials<'a> {
    pub(super) sources: &'a Sources,
    pub(super) before: &'a Checked,
    options: Options,
    messages: HashSet<String>,
    /// The states that trials may still build, and the sentences that each parses.
    states: usize,
    sentences: usize,
}

/// Two actions for one terminal, as text that is the same in the edited grammar.
type Rivalry = [String; 3];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Conflict,
    Fork,
    FirstWins(bool),
}

fn rivalry(checked: &Checked, terminal: SymbolId, first: Action, second: ProductionId) -> Rivalry {
    let (grammar, bnf) = (&checked.shaped.grammar, &checked.automaton.bnf);
    let name = |symbol: SymbolId| match grammar.terminals.get(symbol.index()) {
        Some(terminal) => terminal.written(),
        None => bnf.nonterminal(symbol).name.clone(),
    };
    let text = |id| {
        let production = bnf.production(id);
        production
            .slots
            .iter()
            .fold(name(production.lhs), |text, slot| text + " " + &name(slot.symbol))
    };
    [
        name(terminal),
        if let Action::Reduce(id) = first { text(id) } else { String::new() },
        text(second),
    ]
}

fn rivalries(checked: &Checked, conflict: &Conflict) -> Vec<Rivalry> {
    let (mut earlier, mut all) =
        (Vec::from_iter(conflict.shift.then_some(Action::Shift)), Vec::new());
    for &id in &conflict.reductions {
        all.extend(
            earlier.iter().map(|&first| rivalry(checked, conflict.terminal.into(), first, id)),
        );
        earlier.push(Action::Reduce(id));
    }
    all
}

fn outcomes(checked: &Checked) -> HashMap<Rivalry, Outcome> {
    let (automaton, mut all) = (&checked.automaton, HashMap::new());
    let live =
        automaton.decisions.iter().zip(&automaton.reachable).filter(|(_, is_live)| **is_live);
    for decision in
        live.flat_map(|(decisions, _)| decisions).filter(|decision| decision.shift.is_some())
    {
        for &id in &decision.reductions {
            let shifts = decision
                .open
                .as_ref()
                .map_or(decision.action == Action::Shift, |rivals| rivals.shift);
            let key = rivalry(checked, decision.terminal.into(), Action::Shift, id);
            // Where a third action takes part, it may be the one that decides.
            if decision.reductions.len() == 1 || !all.contains_key(&key) {
                all.insert(key, Outcome::FirstWins(shifts));
            }
        }
    }
    for conflict in automaton.forks.iter().chain(&automaton.conflicts) {
        let outcome = if conflict.is_fork { Outcome::Fork } else { Outcome::Conflict };
        all.extend(rivalries(checked, conflict).into_iter().map(|rivalry| (rivalry, outcome)));
    }
    all
}

impl<'a> Trials<'a> {
    pub(super) fn new<'d>(
        sources: &'a Sources,
        options: Options,
        before: &'a Checked,
        known: impl Iterator<Item = &'d Diagnostic>,
    ) -> Self {
        // A lenient grammar builds in spite of its conflicts, so it pays for trials in every build.
        let (states, sentences) = match options {
            Options { thorough: true, .. } => (200_000, 6000),
            Options { lenient: true, .. } => (400, 1000),
            _ => (5000, 3000),
        };
        let messages = known.map(|diagnostic| diagnostic.message.clone()).collect();
        Trials { sources, before, options, messages, states, sentences }
    }

    /// The edited grammar, if it has no new message and the same nodes and fields.
    pub(super) fn keeps_the_tree(&mut self, suggestion: &Suggestion) -> Result<Checked, Refusal> {
        let cost = 50 + self.before.automaton.states.all.len();
        self.states = self.states.checked_sub(cost).ok_or(Refusal::NoBudget)?;
        let report = &mut Report::new(self.options.lenient);
        let after = stages::check(&suggestion.applied_to(self.sources), self.options, report)
            .ok_or(Refusal::Other)?;
        let (grammar, automaton) = (&after.shaped.grammar, &after.automaton);
        lookahead_checks::check(grammar, automaton, &after.lexer, report);
        conflicts::ties(Explainer { grammar, automaton })
            .into_iter()
            .for_each(|tie| report.add(tie.diagnostic));
        let is_new = |found: &Diagnostic| {
            found.code != Code::UnusedLookahead && !self.messages.contains(&found.message)
        };
        let fields = |checked: &Checked| {
            let kinds = checked.types.kinds.iter().map(|kind| {
                let fields: Vec<_> =
                    kind.fields.iter().map(|field| (&field.name, field.count)).collect();
                format!("{} {fields:?}", kind.named.name)
            });
            kinds.collect::<HashSet<_>>()
        };
        let is_same =
            !report.diagnostics().iter().any(is_new) && fields(self.before) == fields(&after);
        let adds_none =
            automaton.conflicts.is_empty() || !self.before.automaton.conflicts.is_empty();
        (is_same && adds_none).then_some(after).ok_or(Refusal::Other)
    }

    /// Checks that `suggestion` removes the `claimed` conflicts and changes nothing else. It may
    /// settle conflicts in which the productions of `ending` end, and otherwise must use lookahead.
    pub(super) fn conflicts(
        &mut self,
        suggestion: &Suggestion,
        claimed: &[&Conflict],
        ending: &[ProductionId],
    ) -> Result<(), Refusal> {
        let (before, after) = (self.before, self.keeps_the_tree(suggestion)?);
        for sentence in sentences::around(&before.automaton, claimed, self.sentences) {
            let trees = |checked: &Checked, at_conflicts, most| {
                sentence.trees(&checked.automaton, at_conflicts, most)
            };
            if ending.is_empty() {
                if trees(&after, AtConflicts::TakeDefault, 2) == Some(2)
                    && trees(before, AtConflicts::TakeDefault, 2) != Some(2)
                {
                    return Err(Refusal::Ambiguous(self.text(&sentence)));
                }
            } else if trees(&after, AtConflicts::TryAll, 1) == Some(0)
                && trees(before, AtConflicts::TryAll, 1) != Some(0)
            {
                return Err(Refusal::Rejects(self.text(&sentence)));
            }
        }
        let (old, new) = (outcomes(before), outcomes(&after));
        let claimed: HashSet<_> =
            claimed.iter().flat_map(|conflict| rivalries(before, conflict)).collect();
        let is_fine = |(rivalry, &outcome): (&Rivalry, &Outcome)| match (old.get(rivalry), outcome)
        {
            (Some(Outcome::Conflict), Outcome::Fork) => ending.is_empty(),
            (Some(Outcome::Conflict | Outcome::Fork), Outcome::FirstWins(_)) => {
                claimed.contains(rivalry) || self.is_among_operators(rivalry)
            }
            (Some(&known), _) => known == outcome && !claimed.contains(rivalry),
            (None, _) => matches!(outcome, Outcome::FirstWins(_)),
        };
        new.iter().all(is_fine).then_some(()).ok_or(Refusal::Other)
    }

    /// Whether it is one between two operators, in a conflict that has a third action too.
    fn is_among_operators(&self, wanted: &Rivalry) -> bool {
        let (grammar, automaton) = (&self.before.shaped.grammar, &self.before.automaton);
        automaton
            .conflicts
            .iter()
            .chain(&automaton.forks)
            .filter(|conflict| conflict.reductions.len() > 1)
            .any(|conflict| {
                conflict.reductions.iter().any(|&id| {
                    rivalry(self.before, conflict.terminal.into(), Action::Shift, id) == *wanted
                        && !Explainer { grammar, automaton }.takers(conflict, id).is_empty()
                })
            })
    }

    /// A sentence with one tree, which a parser rejects if it takes the default at each conflict.
    pub(super) fn lost_by_default(&self, conflicts: &[&Conflict]) -> Option<String> {
        let automaton = &self.before.automaton;
        let is_lost = |sentence: &Sentence| {
            sentence.trees(automaton, AtConflicts::TakeDefault, 1) == Some(0)
                && sentence.trees(automaton, AtConflicts::TryAll, 2) == Some(1)
        };
        sentences::around(automaton, conflicts, self.sentences / 3)
            .into_iter()
            .find(is_lost)
            .map(|sentence| self.text(&sentence))
    }

    fn text(&self, Sentence { tokens, .. }: &Sentence) -> String {
        let words = tokens[..tokens.len() - 1]
            .iter()
            .map(|&terminal| conflicts::sample(&self.before.shaped.grammar, terminal.into()));
        words.collect::<Vec<_>>().join(" ")
    }
}
