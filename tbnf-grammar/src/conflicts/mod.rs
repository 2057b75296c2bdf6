//! Explains conflicts to someone who has never heard of an LR state.
//!
//! `causes` groups the conflicts, and each group gets one message. `context` finds a shortest stack
//! that leads to a conflict, and `suffix` continues from there in search of one input with two trees.
//! These searches do not know what precedence rules out, so they only propose inputs. `search` parses
//! those and random ones, and keeps the `example` whose parses diverge at this very conflict.
//! `picture` draws its trees, and `message` and `help` put it into words.

mod causes;
mod context;
mod example;
mod explainer;
mod help;
mod losers;
mod message;
mod picture;
mod search;
mod suffix;
mod ties;

pub(crate) use example::{Example, Reading, Verdict};
pub(crate) use explainer::{Cause, Explainer};
pub(crate) use message::Explained;
pub(crate) use picture::input_text;

use std::collections::VecDeque;

use causes::Group;
use search::{Effort, Searcher};

use crate::automaton::Automaton;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::notation::syntax::Number;
use crate::options::Options;
use crate::resolve::Grammar;

/// Returns a message for each cause, and reports what concerns the conflicts as a whole.
pub(crate) fn explain<'a>(
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    expect: Option<Number>,
    options: Options,
    report: &mut Report,
) -> Vec<Explained<'a>> {
    let count = automaton.conflicts.len();
    if (count == 0 || options.thorough && expect.is_some_and(|expected| expected.value == count))
        && report.errors() == 0
        && !report.lenient
    {
        losers::report(grammar, automaton, report);
    }
    let explainer = Explainer { grammar, automaton };
    let mut explained = ties::ties(explainer, options.thorough);
    if automaton.gave_up_splitting {
        let message =
            "the grammar is too far from LR(1) to analyse in full, so its tables are LALR(1)";
        report.add_downgradable(
            Diagnostic::error(Code::Limit, grammar.rules[0].name.span, message)
                .help("remove conflicts, especially those between two rules with the same ending"),
        );
    }
    if let Some(Number { value: expected, span }) = expect {
        if expected != count {
            let error = Diagnostic::error(
                Code::ConflictCount,
                span,
                format!("the grammar has {}, not {expected}", conflicts(count)),
            );
            report.add_downgradable(error.help(if count == 0 {
                "remove this line".to_owned()
            } else {
                format!("if they are all intended, write `%expect {count};`")
            }));
        }
        if count <= expected {
            return explained;
        }
    }
    if count == 0 {
        return explained;
    }
    // A lenient grammar builds in spite of its conflicts, so it pays for the messages in every build.
    let (mut steps, most, sentences) = match options {
        Options { thorough: true, .. } => (600_000, 20, 1500),
        Options { lenient: true, .. } => (6000, 5, 50),
        _ => (100_000, 10, 300),
    };
    let mut searcher = Searcher::new(explainer);
    let groups =
        causes::group(explainer, &mut searcher.contexts, &automaton.conflicts, most, steps);
    let (mut groups, mut omitted) = (VecDeque::from(groups), count);
    for _ in 0..most {
        let Some(mut group) = groups.pop_front() else { break };
        let whole = Effort { steps: steps / (groups.len() + 1).min(4), sentences };
        let mut effort = Effort { ..whole };
        let example = searcher.example(&group.members, &mut effort);
        steps -= whole.steps - effort.steps;
        if let Some(example) = &example
            && let members @ [_, ..] = &searcher.split_off(&mut group, example, &whole)[..]
        {
            groups.push_back(Group { cause: group.cause.clone(), members: members.to_vec() });
        }
        omitted -= group.members.len();
        explained.push(explainer.explain(group, example, &searcher.contexts));
    }
    if let Some(last) = explained.last_mut().filter(|_| omitted > 0) {
        last.diagnostic.notes.push(format!(
            "not shown: {} with other causes; `tbnf check --states` lists them all",
            conflicts(omitted)
        ));
    }
    explained
}

fn conflicts(count: usize) -> String {
    format!("{count} conflict{}", if count == 1 { "" } else { "s" })
}
