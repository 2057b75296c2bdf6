//! Suggests edits, and shows only those that it has tried.
//!
//! Advice that builds and gives the wrong language is worse than none. So each edit is applied and
//! the grammar is checked again in a [`trial`], which also parses random [`sentences`] with both.

mod levels;
mod literals;
mod operators;
mod places;
mod sentences;
mod trial;

use trial::{Refusal, Trials};

use crate::automaton::Conflict;
use crate::conflicts::{Cause, Explained};
use crate::diagnostic::{Code, Diagnostic, Report, Suggestion};
use crate::options::Options;
use crate::source::Sources;
use crate::stages::Checked;
use crate::support::SortedSet;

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
    suggest_precedence(&mut trials, &mut explained);
    for Explained { diagnostic, members, .. } in &mut explained {
        if diagnostic.code == Code::Conflict && diagnostic.suggestions.is_empty() {
            let suggestion = lookahead(sources, checked, members);
            let tried = trials.conflicts(&suggestion, members, &[]);
            conclude(diagnostic, suggestion, tried);
        }
    }
    for Explained { mut diagnostic, members, .. } in explained {
        if diagnostic.suggestions.is_empty() && !members[0].is_fork && !options.lenient {
            diagnostic = diagnostic.note(what_expect_does(&trials, &members));
        }
        report.add_downgradable(diagnostic);
    }
    for (mut diagnostic, suggestion) in traps {
        if trials.keeps_the_tree(&suggestion).is_ok() {
            conclude(&mut diagnostic, suggestion, Ok(()));
        }
        report.add(diagnostic);
    }
}

fn conclude(diagnostic: &mut Diagnostic, suggestion: Suggestion, tried: Result<(), Refusal>) {
    match tried {
        Ok(()) => {
            (diagnostic.help, diagnostic.suggestions) =
                (suggestion.to_string(), [suggestion].into())
        }
        Err(Refusal::Rejects(input)) => diagnostic.notes.push(format!(
            "with the usual precedence lines, the parser would reject this input:\n    {input}"
        )),
        Err(Refusal::Ambiguous(input)) => diagnostic.notes.push(format!(
            "`%lookahead` would not settle it, since this input has two trees:\n    {input}"
        )),
        Err(Refusal::NoBudget) => {
            diagnostic.help += "; `tbnf check --fix` searches longer for an edit"
        }
        Err(Refusal::Other) => {}
    }
}

/// Operators share their precedence lines, so one edit for all is tried first.
fn suggest_precedence(trials: &mut Trials<'_>, explained: &mut [Explained<'_>]) {
    let is_wanted = |found: &Explained<'_>| match found.cause {
        Cause::Operators(_) => true,
        Cause::OptionalEnd(_) => found.diagnostic.code == Code::Ambiguous,
        Cause::Other { .. } => false,
    };
    let wanted: Vec<_> =
        (0..explained.len()).filter(|&index| is_wanted(&explained[index])).collect();
    let alone = wanted.chunks(1).filter(|_| wanted.len() > 1);
    for group in [&wanted[..]].into_iter().chain(alone) {
        let members: Vec<_> =
            group.iter().flat_map(|&index| explained[index].members.clone()).collect();
        let Some((suggestion, settled)) = levels::plan(trials.sources, trials.before, &members)
        else {
            continue;
        };
        let tried = trials.conflicts(&suggestion, &members, &settled);
        if tried.is_err() && group.len() > 1 {
            continue;
        }
        let is_done = tried.is_ok() && group.len() == wanted.len();
        conclude(&mut explained[group[0]].diagnostic, suggestion.clone(), tried);
        for &index in &group[1..] {
            let diagnostic = &mut explained[index].diagnostic;
            diagnostic.help = "the precedence lines of another message settle this too".to_owned();
            diagnostic.suggestions = [suggestion.clone()].into();
        }
        if is_done {
            return;
        }
    }
}

fn lookahead(sources: &Sources, checked: &Checked, members: &[&Conflict]) -> Suggestion {
    let (grammar, bnf) = (&checked.shaped.grammar, &checked.automaton.bnf);
    let reductions = members.iter().flat_map(|conflict| &conflict.reductions);
    let rules: SortedSet<_> = reductions.map(|&id| bnf.production(id).origin.rule).collect();
    let names = rules.iter().map(|rule| &*grammar.rules[rule.index()].name.text);
    // `<keyword>` has no name that the directive could take.
    let names: Vec<_> =
        ["%lookahead"].into_iter().chain(names.filter(|name| !name.starts_with('<'))).collect();
    let mut suggestion = Suggestion::new("let the parser look further ahead, which keeps the tree");
    places::before_rules(sources, &checked.file).insert(
        &mut suggestion,
        &(names.join(" ") + ";"),
        "",
    );
    suggestion
}

fn what_expect_does(trials: &Trials<'_>, members: &[&Conflict]) -> String {
    let (count, reading) =
        (trials.before.automaton.conflicts.len(), 1 + usize::from(members[0].shift));
    let always = format!("with `%expect {count};` the parser always takes reading {reading}");
    match trials.lost_by_default(members) {
        Some(input) => {
            format!("{always}, and so rejects this input, which has only one tree:\n    {input}")
        }
        None => format!("{always}, and so may reject an input that has only one tree"),
    }
}
