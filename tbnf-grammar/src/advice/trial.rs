//! Applies a suggestion, checks the grammar again, and compares the two.

use std::collections::{HashMap, HashSet};

use crate::automaton::{Action, Conflict};
use crate::bnf::{ProductionId, SymbolId};
use crate::conflicts::{Explained, Explainer, input_text};
use crate::diagnostic::{Code, Diagnostic, Report, Suggestion};
use crate::lookahead_checks;
use crate::options::Options;
use crate::sentences::{Move, Parses, Sampler, Sentence, parse_each};
use crate::source::Sources;
use crate::stages::{self, Checked};

/// Why a suggestion is not shown.
pub(super) enum Refusal {
    /// The grammar would lose this sentence, which meets one of the conflicts.
    Rejects(String),
    /// The edited grammar has this new message.
    Causes(String),
    ChangesNodes,
    DecidesOthers,
    /// Some of the conflicts are still there.
    Remains,
    NoBudget,
}

pub(super) struct Trials<'a> {
    pub(super) sources: &'a Sources,
    pub(super) before: &'a Checked,
    options: Options,
    messages: HashSet<String>,
    sampler: Sampler<'a>,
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
            Options { thorough: true, .. } => (100_000, 6000),
            Options { lenient: true, .. } => (400, 600),
            _ => (5000, 2000),
        };
        let messages = known.map(|diagnostic| diagnostic.message.clone()).collect();
        let sampler = Sampler::new(&before.automaton);
        Trials { sources, before, options, messages, sampler, states, sentences }
    }

    /// The edited grammar, if it has no new message and the same nodes and fields.
    pub(super) fn keeps_the_tree(&mut self, suggestion: &Suggestion) -> Result<Checked, Refusal> {
        let cost = 50 + self.before.automaton.states.all.len();
        self.states = self.states.checked_sub(cost).ok_or(Refusal::NoBudget)?;
        let report = &mut Report::new(self.options.lenient);
        let after = stages::check(&suggestion.applied_to(self.sources), self.options, report);
        if let Some(Checked { shaped, automaton, lexer, .. }) = &after {
            lookahead_checks::check(&shaped.grammar, automaton, lexer, report);
        }
        let is_new = |found: &&Diagnostic| {
            found.code != Code::UnusedLookahead && !self.messages.contains(&found.message)
        };
        if let Some(new) = report.diagnostics().iter().find(is_new) {
            return Err(Refusal::Causes(new.message.clone()));
        }
        let after = after.ok_or(Refusal::Remains)?;
        let fields = |checked: &Checked| {
            let kinds = checked.types.kinds.iter().map(|kind| {
                let fields: Vec<_> =
                    kind.fields.iter().map(|field| (&field.name, field.count)).collect();
                format!("{} {fields:?}", kind.named.name)
            });
            kinds.collect::<HashSet<_>>()
        };
        if fields(self.before) != fields(&after) {
            Err(Refusal::ChangesNodes)
        } else if self.before.automaton.conflicts.is_empty()
            && !after.automaton.conflicts.is_empty()
        {
            Err(Refusal::Causes("a conflict".to_owned()))
        } else {
            Ok(after)
        }
    }

    /// Checks that `suggestion` makes forks of the `claimed` conflicts. A fork loses no sentence.
    pub(super) fn lookahead(
        &mut self,
        suggestion: &Suggestion,
        claimed: &[&Conflict],
    ) -> Result<(), Refusal> {
        let (before, after) = (self.before, self.keeps_the_tree(suggestion)?);
        let claimed: HashSet<_> = claimed.iter().flat_map(|own| rivalries(before, own)).collect();
        let is_claimed =
            |conflict| rivalries(&after, conflict).iter().all(|rivalry| claimed.contains(rivalry));
        let left = &after.automaton.conflicts;
        let is_settled =
            left.len() < before.automaton.conflicts.len() && !left.iter().any(is_claimed);
        is_settled.then_some(()).ok_or(Refusal::Remains)
    }

    /// Checks that `suggestion` decides the `claimed` conflicts, and changes nothing else.
    pub(super) fn precedence(
        &mut self,
        suggestion: &Suggestion,
        claimed: &[&Conflict],
    ) -> Result<(), Refusal> {
        let (before, after) = (self.before, self.keeps_the_tree(suggestion)?);
        let mut loses_others = false;
        let sentences = self.sampler.around(claimed, self.sentences);
        for (sentence, parses) in parse_each(&after.automaton, sentences, 1) {
            if !parses.found.is_empty() || !parses.is_complete {
                continue;
            }
            let is_claimed = |step: &Move| claimed.iter().any(|own| sentence.is_at(step, own));
            let parses = sentence.parses(&before.automaton, 1).found;
            if parses.iter().any(|parse| parse.moves.iter().any(is_claimed)) {
                return Err(Refusal::Rejects(input_text(&before.shaped.grammar, &sentence, None)));
            }
            loses_others |= !parses.is_empty();
        }
        let (old, new) = (outcomes(before), outcomes(&after));
        let claimed: HashSet<_> = claimed.iter().flat_map(|own| rivalries(before, own)).collect();
        let is_decided = |outcome: &Outcome| matches!(outcome, Outcome::FirstWins(_));
        let is_unchanged = |(rivalry, outcome): (&Rivalry, &Outcome)| match old.get(rivalry) {
            Some(known) if !is_decided(known) && is_decided(outcome) => {
                claimed.contains(rivalry) || self.is_among_operators(rivalry)
            }
            Some(known) => known == outcome,
            None => is_decided(outcome),
        };
        if !claimed.iter().filter_map(|rivalry| new.get(rivalry)).all(is_decided) {
            Err(Refusal::Remains)
        } else if loses_others || !new.iter().all(is_unchanged) {
            Err(Refusal::DecidesOthers)
        } else {
            Ok(())
        }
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

    pub(super) fn sentences_around(&mut self, conflicts: &[&Conflict]) -> Vec<Sentence> {
        self.sampler.around(conflicts, self.sentences / 6)
    }

    /// A sentence with one tree, from which a parser that takes each conflict's default first strays
    /// at a conflict of this message.
    pub(super) fn lost_by_default(&mut self, found: &Explained<'_>) -> Option<String> {
        let Checked { automaton, shaped, .. } = self.before;
        let point = |sentence: &Sentence, parses: Parses| {
            let ([only], true) = (&parses.found[..], parses.is_complete) else { return None };
            let strays = |step: &&Move| {
                !automaton.actions(step.state, sentence.tokens[step.read]).contains(&step.action)
            };
            let step = only.moves.iter().find(strays).filter(|step| found.is_at(sentence, step))?;
            Some(step.read)
        };
        let readings = found.example.iter().flat_map(|example| &example.readings);
        let mut sentences: Vec<_> = readings.map(|reading| reading.sentence.clone()).collect();
        sentences.extend(self.sampler.around(&found.members, self.sentences / 2));
        parse_each(automaton, sentences, 2).find_map(|(sentence, parses)| {
            Some(input_text(&shaped.grammar, &sentence, Some(point(&sentence, parses)?)))
        })
    }
}
