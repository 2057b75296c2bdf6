//! Checks that each `%lookahead`, `%ordered` and `%prefer` settles something, and that lookahead can.

mod pairs;
mod shadowed;

use pairs::Pairs;

use crate::automaton::Automaton;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::lexer::Lexer;
use crate::resolve::{Grammar, TerminalKind};
use crate::source::{FileId, Span};
use crate::support::SortedSet;

pub(crate) fn check(grammar: &Grammar, automaton: &Automaton, lexer: &Lexer, report: &mut Report) {
    // What an included file says may be meant for the rules that this grammar leaves unused.
    let is_whole = grammar.reached_rules().iter().all(|&is_reached| is_reached);
    let must_settle = |span: Span| is_whole || span.file == FileId::MAIN;
    unused_requests(grammar, automaton, &must_settle, report);
    match grammar.ordered {
        Some(span) if automaton.forks.is_empty() && must_settle(span) => {
            let message = "this `%ordered` settles nothing: the grammar has no conflict";
            report.add(Diagnostic::warning(Code::UnusedLookahead, span, message).help("remove it"));
        }
        Some(_) if report.errors() == 0 => shadowed::report(grammar, automaton, report),
        _ => {}
    }
    let prefers = grammar.alternatives().filter_map(|alternative| alternative.written.prefer);
    let prefers: Vec<_> = prefers.filter(|&span| must_settle(span)).collect();
    // Wherever a soft keyword can also be a name, `%prefer` comes before the keyword's own claim.
    let may_be_unused = !prefers.is_empty() && lexer.soft_keywords(grammar).next().is_none();
    if may_be_unused && !Pairs::new(grammar, automaton).can_meet() {
        for span in prefers {
            let help = match automaton.forks.is_empty() {
                true => "it chooses between readings under `%lookahead`: add that, or remove it",
                false => "lookahead alone decides every conflict, so remove it",
            };
            let message = "this `%prefer` settles nothing";
            report.add(Diagnostic::warning(Code::UnusedLookahead, span, message).help(help));
        }
    }
    if grammar
        .terminals
        .iter()
        .any(|terminal| terminal.kind == TerminalKind::Semantic && terminal.used)
    {
        past_actions(grammar, automaton, report);
    }
}

fn unused_requests(
    grammar: &Grammar,
    automaton: &Automaton,
    must_settle: &dyn Fn(Span) -> bool,
    report: &mut Report,
) {
    let reductions = automaton.forks.iter().flat_map(|conflict| &conflict.reductions);
    let ending: SortedSet<_> =
        reductions.flat_map(|&id| automaton.bnf.origins(id)).map(|origin| origin.rule).collect();
    for request in grammar.lookahead.iter().filter(|request| must_settle(request.span)) {
        if !ending.iter().any(|rule| request.covers(&grammar.rules[rule.index()])) {
            let message = match &request.rule {
                Some(rule) => {
                    format!("this `%lookahead` settles nothing: `{rule}` ends in no conflict")
                }
                None => "this `%lookahead` settles nothing: the grammar has no conflict".to_owned(),
            };
            report.add(
                Diagnostic::warning(Code::UnusedLookahead, request.span, message).help("remove it"),
            );
        }
    }
}

fn past_actions(grammar: &Grammar, automaton: &Automaton, report: &mut Report) {
    let Some(found) = Pairs::new(grammar, automaton).stale_classification() else { return };
    let body = |production| grammar[automaton.bnf.production(production).origin].written.body;
    let message = format!(
        "looking ahead from here may need to know whether a name is `{}`, before the action that decides it has run",
        grammar.terminals[found.semantic.index()].written()
    );
    report.add_downgradable(
        Diagnostic::error(Code::LookaheadPastAction, body(found.conflict), message)
            .label(
                body(found.action),
                "this can reclassify a name, but waits until one reading is left",
            )
            .help("remove the conflict, or let a token decide it before that rule ends"),
    );
}
