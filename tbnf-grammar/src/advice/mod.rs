//! Suggests edits, and shows only those that it has tried.
//!
//! Advice that builds and gives the wrong language is worse than none. So each edit is applied and
//! the grammar is checked again in a [`trial`], which also parses random sentences with both. Where
//! an edit fails its trial, the message says why.

mod levels;
mod literals;
mod lookahead;
mod operators;
mod places;
mod trial;

use lookahead::Preferences;
use trial::{Refusal, Trials};

use crate::automaton::Action;
use crate::conflicts::{Cause, Example, Explained, Verdict};
use crate::diagnostic::{Code, Diagnostic, Report, Suggestion};
use crate::options::Options;
use crate::resolve::TerminalKind;
use crate::source::Sources;
use crate::stages::Checked;

/// Reports the `explained` conflicts and the traps among the literals, with what can fix them.
pub(crate) fn report(
    sources: &Sources,
    options: Options,
    checked: &Checked,
    mut explained: Vec<Explained<'_>>,
    report: &mut Report,
) {
    let traps = literals::traps(sources, checked);
    if explained.is_empty() && traps.is_empty() {
        return;
    }
    let known = report.diagnostics().iter().chain(explained.iter().map(|found| &found.diagnostic));
    let mut trials = Trials::new(sources, options, checked, known);
    suggest(Cure::Precedence, &mut trials, &mut explained);
    suggest(Cure::Lookahead, &mut trials, &mut explained);
    if options.thorough || !options.lenient {
        (0..explained.len()).for_each(|index| offer_choices(&mut trials, &mut explained, index));
    }
    for mut found in explained {
        if found.diagnostic.fix().is_none() && !found.members[0].is_fork && !options.lenient {
            let note = what_expect_does(&mut trials, &found);
            found.diagnostic.notes.push(note);
        }
        report.add_downgradable(found.diagnostic);
    }
    for (mut diagnostic, suggestion) in traps {
        if trials.keeps_the_tree(&suggestion).is_ok() {
            diagnostic = diagnostic.help(suggestion.to_string()).fixed_by(suggestion);
        }
        report.add(diagnostic);
    }
}

/// An edit that needs no decision from the user.
#[derive(Clone, Copy)]
enum Cure {
    Precedence,
    Lookahead,
}

fn tie<'e, 'a>(found: &'e Explained<'a>) -> Option<&'e Example<'a>> {
    found.example.as_ref().filter(|example| example.verdict == Verdict::Tie)
}

impl Cure {
    fn name(self) -> &'static str {
        match self {
            Cure::Precedence => "the usual precedence lines",
            Cure::Lookahead => "`%lookahead`",
        }
    }

    fn fits(self, checked: &Checked, found: &Explained<'_>) -> bool {
        let is_ambiguous = found.diagnostic.code == Code::Ambiguous;
        match (self, &found.cause) {
            _ if found.diagnostic.fix().is_some() => false,
            (Cure::Lookahead, _) => {
                let is_settled = |example: &Example<'_>| {
                    matches!(example.verdict, Verdict::TwoInputs | Verdict::Preferred)
                };
                !found.members[0].is_fork && found.example.as_ref().is_none_or(is_settled)
            }
            (_, Cause::Operators(_)) => true,
            (_, Cause::OptionalEnd(_)) => is_ambiguous,
            // By custom, what is open takes as much as it can.
            (_, Cause::Other { .. }) => tie(found).is_some_and(|example| {
                found.shown.1[1] == Action::Shift && lookahead::is_about_grouping(checked, example)
            }),
        }
    }

    fn try_on(
        self,
        trials: &mut Trials<'_>,
        messages: &[&Explained<'_>],
    ) -> Result<Suggestion, Refusal> {
        let (sources, checked) = (trials.sources, trials.before);
        let members: Vec<_> = messages.iter().flat_map(|found| found.members.clone()).collect();
        if let Cure::Precedence = self {
            let suggestion = levels::plan(sources, checked, &members).ok_or(Refusal::Remains)?;
            return trials.precedence(&suggestion, &members).map(|()| suggestion);
        }
        let is_ambiguous = |found: &&Explained<'_>| found.diagnostic.code == Code::Ambiguous;
        let mut suggestion = Suggestion::new(match messages.iter().all(is_ambiguous) {
            true => "let the parser follow both readings, so that `%prefer` decides",
            false => "let the parser look further ahead, which keeps the tree",
        });
        lookahead::look_ahead(sources, checked, messages, &mut suggestion);
        trials.lookahead(&suggestion, &members).map(|()| suggestion)
    }
}

/// Messages share their lines, so one edit for all is tried first.
fn suggest(cure: Cure, trials: &mut Trials<'_>, explained: &mut [Explained<'_>]) {
    let mut wanted: Vec<_> =
        explained.iter_mut().filter(|found| cure.fits(trials.before, found)).collect();
    wanted.sort_by_key(|found| found.diagnostic.span());
    let together = |trials: &mut Trials<'_>, wanted: &[&mut Explained<'_>]| {
        cure.try_on(trials, &Vec::from_iter(wanted.iter().map(|found| &**found)))
    };
    if wanted.len() > 1
        && let Ok(suggestion) = together(trials, &wanted)
    {
        return accept(cure, &mut wanted, suggestion);
    }
    // Operators that bind tighter decide some conflicts of the others too.
    let (mut operators, mut others): (Vec<_>, Vec<_>) =
        wanted.into_iter().partition(|found| matches!(found.cause, Cause::Operators(_)));
    match (operators.len() > 1 && !others.is_empty()).then(|| together(trials, &operators)) {
        Some(Ok(suggestion)) => accept(cure, &mut operators, suggestion),
        _ => others.splice(..0, operators).for_each(drop),
    }
    for found in others {
        match cure.try_on(trials, &[&*found]) {
            Ok(suggestion) => accept(cure, &mut [found], suggestion),
            Err(refusal) => refuse(cure, &mut found.diagnostic, refusal),
        }
    }
}

fn accept(cure: Cure, messages: &mut [&mut Explained<'_>], suggestion: Suggestion) {
    for (index, Explained { diagnostic, .. }) in
        messages.iter_mut().map(|own| &mut **own).enumerate()
    {
        diagnostic.suggestions = [suggestion.clone()].into();
        diagnostic.help = match cure {
            _ if index == 0 => suggestion.to_string(),
            Cure::Precedence => "the precedence lines of an earlier message settle this too".into(),
            Cure::Lookahead => "the `%lookahead` of an earlier message settles this too".into(),
        };
    }
}

fn refuse(cure: Cure, diagnostic: &mut Diagnostic, refusal: Refusal) {
    let name = cure.name();
    diagnostic.notes.push(match refusal {
        Refusal::Rejects(input) => {
            format!("with {name}, the parser would reject this input:\n    {input}")
        }
        Refusal::Causes(message) => format!("{name} would cause another mistake: {message}"),
        Refusal::ChangesNodes => format!("{name} would change the nodes or their fields"),
        Refusal::DecidesOthers => {
            format!("{name} would also decide other conflicts, so settle those first")
        }
        Refusal::Remains => format!("no way was found to settle all of this with {name}"),
        Refusal::NoBudget => {
            format!("{name} may settle it; `tbnf check --fix` takes the time to try that")
        }
    });
}

/// For a tie between different alternatives, which only the user can settle.
fn offer_choices(trials: &mut Trials<'_>, explained: &mut [Explained<'_>], index: usize) {
    let (sources, checked, found) = (trials.sources, trials.before, &explained[index]);
    let grammar = &checked.shaped.grammar;
    if found.diagnostic.code != Code::Ambiguous || found.diagnostic.fix().is_some() {
        return;
    }
    let mut fork = Suggestion { is_choice: true, ..Suggestion::default() };
    if !found.members[0].is_fork {
        lookahead::look_ahead(sources, checked, &[found], &mut fork);
        // Only reclassification can stand in its way.
        if grammar.terminals.iter().any(|terminal| terminal.kind == TerminalKind::Semantic)
            && let Err(refusal) = trials.lookahead(&fork, &found.members)
        {
            return refuse(Cure::Lookahead, &mut explained[index].diagnostic, refusal);
        }
    }
    let (mut choices, mut leaves_a_tie) = (Vec::new(), false);
    if let Some(example) = tie(found) {
        let others = explained.iter().filter(|other| !std::ptr::eq(*other, found));
        let preferences = Preferences::new(trials, found, &Vec::from_iter(others.filter_map(tie)));
        for (number, reading) in (1..).zip(&example.readings) {
            let Some(id) = preferences.for_reading(reading) else { continue };
            let is_partial = preferences.leaves_a_tie(id);
            let caveat = if is_partial { " (other inputs still have two trees)" } else { "" };
            leaves_a_tie |= is_partial;
            let title = format!("take reading {number}{caveat}");
            let mut choice = Suggestion { title, ..fork.clone() };
            let shown = format!("{} %prefer", grammar.show(&grammar[id]));
            places::append(sources, grammar[id].written.body, "%prefer", shown, &mut choice);
            choices.push(choice);
        }
    }
    if choices.len() < 2 || leaves_a_tie {
        let title = "let the earlier alternative and the longer match win every tie in the grammar";
        let mut ordered = Suggestion { is_choice: true, ..Suggestion::new(title) };
        places::before_rules(sources, &checked.file).insert(&mut ordered, "%ordered;", "");
        choices.push(ordered);
    }
    let diagnostic = &mut explained[index].diagnostic;
    let listed: String = choices.iter().map(|choice| format!("\nto {choice}")).collect();
    let rewrite =
        if choices.len() > 1 { String::new() } else { format!("\nor {}", diagnostic.help) };
    diagnostic.help =
        format!("only you know which is meant, so `--fix` leaves this to you{listed}{rewrite}");
    diagnostic.suggestions = choices.into();
}

fn what_expect_does(trials: &mut Trials<'_>, found: &Explained<'_>) -> String {
    let (automaton, (conflict, actions)) = (&trials.before.automaton, found.shown);
    // With `%expect`, the forks of reversed lists become conflicts, and count too.
    let is_count_known = automaton.forks.is_empty()
        || automaton.bnf.nonterminals.iter().all(|nonterminal| !nonterminal.looks_ahead);
    let line = match is_count_known {
        true => format!("%expect {};", automaton.conflicts.len()),
        false => "%expect".to_owned(),
    };
    let default = automaton.actions(conflict.state, conflict.terminal);
    let always = match actions.iter().position(|action| default.contains(action)) {
        Some(index) => format!("with `{line}` the parser always takes reading {}", index + 1),
        None => format!("with `{line}` the parser takes neither reading"),
    };
    match trials.lost_by_default(found) {
        Some(input) => {
            format!("{always}, and so rejects this input, which has only one tree:\n    {input}")
        }
        None => format!("{always}, and so may reject an input that has only one tree"),
    }
}
