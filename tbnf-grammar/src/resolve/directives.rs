//! Applies the precedence lines, and the directives that are about rules and terminals.

use std::collections::{HashMap, HashSet};

use tbnf_tables::TerminalId;

use super::context;
use super::grammar::{Leaf, LevelId, LookaheadRequest, RuleId, Symbol, TerminalKind};
use super::names::{Names, is_parameterised};
use super::rules::Resolved;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::notation::item::Item;
use crate::notation::syntax::{DisplayName, File, Lookahead, Mention, Spelling};
use crate::source::FileId;

/// What a precedence line names: a terminal, or a word that only `%prec` uses.
#[derive(PartialEq, Eq, Hash)]
enum Member {
    Terminal(TerminalId),
    Word((TerminalKind, String)),
}

impl Member {
    fn of(names: &Names, mention: &Mention) -> Self {
        names.find(mention).map_or_else(|| Member::Word(names.key(mention)), Member::Terminal)
    }
}

pub(super) fn apply(resolved: &mut Resolved, file: &File, report: &mut Report) {
    choose_starts(resolved, file, report);
    remove_final_eof(resolved, report);
    set_precedence(resolved, file, report);
    set_display_names(resolved, file, report);
    request_lookahead(resolved, file, report);
    context::apply(resolved, file, report);
}

fn choose_starts(
    Resolved { grammar, names, whole }: &mut Resolved,
    file: &File,
    report: &mut Report,
) {
    for name in &file.starts {
        match names.rule(grammar, name, report) {
            Some(rule) if !grammar.starts.contains(&rule) => grammar.starts.push(rule),
            Some(_) => {}
            None => *whole = false,
        }
    }
    if grammar.starts.is_empty() {
        let plain = || file.rules.iter().filter(|rule| rule.instance_of.is_none());
        let first = plain().find(|rule| rule.name.span.file == FileId::MAIN).or(plain().next());
        grammar.starts.push(first.map_or(RuleId(0), |rule| names.rules[&rule.name.text]));
    }
}

fn remove_final_eof(Resolved { grammar, .. }: &mut Resolved, report: &mut Report) {
    let mentioned: HashSet<_> =
        grammar.mentions().into_iter().map(|(_, used)| RuleId(used)).collect();
    let is_end = |leaf: &Leaf| leaf.symbol == Symbol::Terminal(TerminalId::END);
    for alternative in grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        let rule = alternative.id.rule;
        if grammar.starts.contains(&rule) && !mentioned.contains(&rule) {
            alternative.items.pop_if(|last| matches!(last, Item::Leaf(leaf) if is_end(leaf)));
        }
        for leaf in alternative.leaves().into_iter().filter(|leaf| is_end(leaf)) {
            let message = "`<eof>` can only end a start rule that no rule uses";
            // As in `('\n' | <eof>)`, where the last line may lack its end.
            let mut rival = None;
            let mut visit = |item: &Item<Leaf>| {
                let Item::Group { alternatives, .. } = item else { return };
                let lone = alternatives.iter().filter_map(|items| match &items[..] {
                    [Item::Leaf(lone)] => Some(lone),
                    _ => None,
                });
                if lone.clone().any(|lone| lone.id == leaf.id) {
                    rival = lone.filter(|lone| !is_end(lone)).find_map(Leaf::terminal);
                }
            };
            alternative.items.iter().for_each(|item| item.each(&mut visit));
            let help = match rival.map(|id| grammar.terminals[id.index()].written()) {
                Some(rival) => {
                    format!("write only {rival} here, and add `%insert {rival} before <eof>;`")
                }
                None => {
                    "remove it, or write `<at_end>` for a part that must end the input".to_owned()
                }
            };
            report.add(Diagnostic::error(Code::Misplaced, leaf.span, message).help(help));
        }
    }
}

fn set_precedence(
    Resolved { grammar, names, .. }: &mut Resolved,
    file: &File,
    report: &mut Report,
) {
    let (mut levels, mut used) = (HashMap::new(), vec![false; file.levels.len()]);
    for (index, level) in file.levels.iter().enumerate() {
        grammar.levels.push(level.associativity);
        for mention in &level.members {
            let (member, name) = (Member::of(names, mention), &mention.name);
            if let Member::Terminal(id) = member {
                grammar.terminals[id.index()].level = Some(LevelId::at(index));
                used[index] |= grammar.terminals[id.index()].used;
            }
            if let Some((_, first)) = levels.insert(member, (LevelId::at(index), name.span)) {
                let what = format!("the precedence of `{}`", name.text);
                report.add_downgradable(Diagnostic::redefined(&what, name.span, first));
            }
        }
    }
    for alternative in grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        let Some(mention) = &alternative.written.precedence else { continue };
        let (member, name) = (Member::of(names, mention), &mention.name);
        alternative.level = levels.get(&member).map(|(level, _)| *level);
        match alternative.level {
            Some(level) => used[level.index()] = true,
            None => {
                let message = format!("no precedence line lists `{}`", name.text);
                report.add(
                    Diagnostic::error(Code::Misplaced, name.span, message)
                        .help(format!("add one, such as `{{ {} }} >>;`", name.text)),
                );
            }
        }
        if let Member::Terminal(id) = member {
            grammar.terminals[id.index()].used = true;
        }
    }
    for (level, _) in file.levels.iter().zip(used).filter(|(_, used)| !used) {
        let message = "no rule uses this precedence level";
        report.add(
            Diagnostic::warning(Code::UnusedPrecedence, level.span, message)
                .help("remove the line, or check the spelling of its terminals"),
        );
    }
}

fn set_display_names(
    Resolved { grammar, names, .. }: &mut Resolved,
    file: &File,
    report: &mut Report,
) {
    for DisplayName { symbol, name } in &file.display_names {
        let is_rule = symbol.spelling == Spelling::Bare
            && (names.rules.contains_key(&symbol.name.text)
                || is_parameterised(grammar, &symbol.name.text)
                || names.find(symbol).is_none());
        if !is_rule {
            if let Some(id) = names.terminal(symbol, report) {
                grammar.terminals[id.index()].display_name = Some(name.text.clone());
            }
        } else {
            for rule in names.rules(grammar, &symbol.name, report) {
                grammar.rules[rule.index()].display_name = Some(name.text.clone());
            }
        }
    }
}

fn request_lookahead(
    Resolved { grammar, names, .. }: &mut Resolved,
    file: &File,
    report: &mut Report,
) {
    grammar.ordered = file.ordered;
    grammar.rules.iter_mut().for_each(|rule| rule.looks_ahead |= file.ordered.is_some());
    for Lookahead { span, rules } in &file.lookahead {
        if rules.is_empty() {
            grammar.rules.iter_mut().for_each(|rule| rule.looks_ahead = true);
            grammar.lookahead.push(LookaheadRequest { span: *span, rule: None });
        }
        for name in rules {
            let found = names.rules(grammar, name, report);
            found.iter().for_each(|rule| grammar.rules[rule.index()].looks_ahead = true);
            if !found.is_empty() {
                grammar
                    .lookahead
                    .push(LookaheadRequest { span: name.span, rule: Some(name.text.clone()) });
            }
        }
    }
}
