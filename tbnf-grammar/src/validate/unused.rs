//! Finds rules and tokens that play no part, and keywords that look like misspelt rules.

use std::collections::HashMap;

use crate::diagnostic::{Code, Diagnostic, Report, Suggestion};
use crate::resolve::{Grammar, RuleId, Symbol, TerminalKind};
use crate::source::FileId;
use crate::support::Graph;
use crate::support::names::distance;

pub(super) fn unreachable(grammar: &Grammar, report: &mut Report) {
    let mentions = grammar.mentions();
    let components = Graph::new(grammar.rules.len(), &mentions).components();
    let reached = grammar.reached_rules();
    // Report only the roots of an unreachable part, and not the rules that they use.
    let mut excused = vec![false; grammar.rules.len()];
    for (user, used) in mentions {
        excused[components[used as usize] as usize] |=
            components[user as usize] != components[used as usize];
    }
    // An included file serves other grammars too, so this one need not use all of it.
    for (index, rule) in grammar.rules.iter().enumerate() {
        excused[components[index] as usize] |= rule.name.span.file != FileId::MAIN;
    }
    let start = &grammar.rules[grammar.starts[0].index()].name.text;
    for (index, rule) in grammar.rules.iter().enumerate() {
        if !reached[index] && !std::mem::replace(&mut excused[components[index] as usize], true) {
            let error = Diagnostic::error(
                Code::UnreachableRule,
                rule.name.span,
                format!("`{}` cannot be reached from the start rule `{start}`", rule.name.text),
            );
            report.add_downgradable(error.help(format!(
                "use it in a rule, remove it, or make it an entry point: `%start {start} {};`",
                rule.name.text
            )));
        }
    }
}

/// The most comparisons of a keyword with a rule's name that the search for misspellings makes.
const MOST_COMPARISONS: usize = 1_000_000;

pub(super) fn misspellings(grammar: &Grammar, report: &mut Report) {
    let mut uses: HashMap<Symbol, Vec<_>> = HashMap::new();
    for alternative in grammar.alternatives() {
        alternative
            .leaves()
            .iter()
            .for_each(|leaf| uses.entry(leaf.symbol).or_default().push(alternative));
    }
    for (_, keyword) in
        grammar.own_terminals().filter(|(_, terminal)| terminal.bare && terminal.used)
    {
        let text = &keyword.text;
        let has_class =
            || grammar.own_terminals().any(|(_, terminal)| terminal.kind == TerminalKind::Class);
        if ["identifier", "ident"].contains(&&*text.to_ascii_lowercase()) && !has_class() {
            let message = format!("`{text}` is a keyword, but looks like the class `<identifier>`");
            report.add(Diagnostic::warning(Code::MisspeltRule, keyword.span, message).help(
                format!("write `<identifier>` for the class, or \"{text}\" for the keyword"),
            ));
        }
    }
    let suspects =
        grammar.own_terminals().filter(|(_, terminal)| terminal.bare && terminal.text.len() >= 3);
    let once = suspects.filter_map(|(id, terminal)| match uses.get(&Symbol::Terminal(id))?[..] {
        [alternative] => Some((id, terminal, alternative.id.rule, alternative.leaves())),
        _ => None,
    });
    for (id, keyword, user, beside) in once.take(MOST_COMPARISONS / grammar.rules.len()) {
        let resembles = |rule: &RuleId| {
            let name = &grammar.rules[rule.index()].name.text;
            let is_unused =
                !uses.contains_key(&Symbol::Rule(*rule)) && !grammar.starts.contains(rule);
            // A keyword named like its own rule or like a rule beside it is usually meant, as in
            // `Then -> then …` and `type Name '=' Type`.
            let is_namesake = *rule == user || beside.iter().any(|leaf| leaf.rule() == Some(*rule));
            let same_style = name.as_bytes()[0].is_ascii_uppercase()
                == keyword.text.as_bytes()[0].is_ascii_uppercase()
                && name.contains(|c: char| c.is_ascii_lowercase())
                    == keyword.text.contains(|c: char| c.is_ascii_lowercase());
            // Upper-case keywords beside lower-case rules are a convention of their own.
            let is_lower = keyword.text.starts_with(|c: char| c.is_ascii_lowercase());
            match same_style {
                true => {
                    name.len().max(keyword.text.len()) >= 4
                        && distance(name, &keyword.text, 1).is_some()
                        && (!is_namesake || is_unused)
                }
                false => {
                    name.eq_ignore_ascii_case(&keyword.text)
                        && (is_unused
                            || is_lower && !is_namesake && beside[0].symbol != Symbol::Terminal(id))
                }
            }
        };
        if let Some(rule) = grammar.rule_ids().find(resembles) {
            // A keyword may well be meant, unless nothing else uses the rule.
            let is_choice =
                uses.contains_key(&Symbol::Rule(rule)) || grammar.starts.contains(&rule);
            let (rule, text) = (&grammar.rules[rule.index()].name, &keyword.text);
            let edit =
                Suggestion::replacing(keyword.span, &rule.text, format!("write `{}`", rule.text));
            let warning = Diagnostic::warning(
                Code::MisspeltRule,
                keyword.span,
                format!("`{text}` is a keyword, but looks like the rule `{}`", rule.text),
            );
            report.add(warning.fixed_by(Suggestion { is_choice, ..edit }).help(format!(
                "write `{}` for the rule, or \"{text}\" for the keyword",
                rule.text
            )));
        }
    }
}

pub(super) fn unused_tokens(grammar: &Grammar, report: &mut Report) {
    for (_, terminal) in grammar.own_terminals() {
        if !terminal.used
            && terminal.action.is_none()
            && !terminal.reserved
            && terminal.kind != TerminalKind::Semantic
        {
            let warning = Diagnostic::warning(
                Code::UnusedToken,
                terminal.span,
                format!("no rule uses `{}`", terminal.written()),
            );
            report.add(warning.help(
                "remove it, or declare it with `=> ignore()` to drop it or `=> error()` to forbid \
                 it",
            ));
        }
    }
}
