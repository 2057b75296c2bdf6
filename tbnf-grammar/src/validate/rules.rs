//! Finds rules that no input matches, and rules that make any grammar ambiguous.

use std::collections::HashMap;

use super::lengths::Lengths;
use crate::diagnostic::{Code, Diagnostic, Report, Severity, Suggestion};
use crate::notation::item::{self, Item};
use crate::resolve::{Grammar, Leaf, RuleId};
use crate::source::{Sources, Span};
use crate::support::{Count, Graph, SortedMap};

pub(super) fn endless(grammar: &Grammar, lengths: &Lengths, report: &mut Report) {
    let is_endless = |rule: u32| lengths.of_rule(RuleId(rule)) == Count::IMPOSSIBLE;
    let needs: Vec<_> = grammar
        .mentions()
        .into_iter()
        .filter(|&(user, used)| is_endless(user) && is_endless(used))
        .collect();
    let components = Graph::new(grammar.rules.len(), &needs).components();
    // A rule that is endless only because it uses another endless rule is not reported.
    let mut excused = vec![false; grammar.rules.len()];
    for (user, used) in needs {
        excused[components[user as usize] as usize] |=
            components[user as usize] != components[used as usize];
    }
    for (index, rule) in grammar.rules.iter().enumerate() {
        if is_endless(index as u32)
            && !std::mem::replace(&mut excused[components[index] as usize], true)
        {
            let error = Diagnostic::error(
                Code::EndlessRule,
                rule.name.span,
                format!("`{}` can never end, so it matches no input", rule.name.text),
            );
            report.add(error.help(match rule.synthetic {
                true => "the grammar has no keyword for it to stand for".to_owned(),
                false => {
                    format!("add an alternative that does not lead back to `{}`", rule.name.text)
                }
            }));
        }
    }
}

pub(super) fn empty_items(grammar: &Grammar, lengths: &Lengths, report: &mut Report) {
    let can_be_empty = |item: &Item<Leaf>| item.count(&|leaf| lengths.of(leaf)).can_be_none();
    for item in grammar.alternatives().flat_map(|alternative| &alternative.items) {
        item.each(&mut |item| {
            if let Item::Repeat(list) = item
                && list.max.is_none()
                && can_be_empty(&list.body)
                && list.separator.as_ref().is_none_or(can_be_empty)
            {
                let error = Diagnostic::error(
                    Code::EmptyListItem,
                    list.span,
                    "this is a list of something that can be empty",
                );
                report.add_downgradable(
                    error.note("any input would be a list of any length").help(
                        "make the item match at least one token, and write `*` if the list may be \
                     empty",
                    ),
                );
            }
        });
    }
}

/// Finds the rules that can match all of `items` alone, while every other item is empty.
fn sole_rules(lengths: &Lengths, items: &[Item<Leaf>], found: &mut Vec<RuleId>) {
    let is_needed = |item: &&Item<Leaf>| !item.count(&|leaf| lengths.of(leaf)).can_be_none();
    let candidates = match items.iter().filter(is_needed).take(2).collect::<Vec<_>>()[..] {
        [] => items,
        [only] => std::slice::from_ref(only),
        _ => &[],
    };
    for item in candidates {
        match item {
            Item::Leaf(leaf) => found.extend(leaf.rule()),
            Item::Group { alternatives, .. } => {
                alternatives.iter().for_each(|items| sole_rules(lengths, items, found))
            }
            Item::Repeat(repeat) if repeat.min <= 1 => {
                sole_rules(lengths, std::slice::from_ref(&repeat.body), found)
            }
            Item::Repeat(_) => {}
        }
    }
}

pub(super) fn cycles(grammar: &Grammar, lengths: &Lengths, report: &mut Report) {
    let (mut edges, mut places) = (Vec::new(), Vec::new());
    for alternative in grammar.alternatives() {
        let mut found = Vec::new();
        sole_rules(lengths, &alternative.items, &mut found);
        edges.extend(found.iter().map(|sole| (alternative.id.rule.0, sole.0)));
        places.resize(edges.len(), alternative.written.body);
    }
    let components = Graph::new(grammar.rules.len(), &edges).components();
    let mut errors = SortedMap::default();
    let name = |rule: u32| &grammar.rules[rule as usize].name.text;
    for (&(from, to), &span) in edges.iter().zip(&places) {
        let component = components[from as usize];
        if component == components[to as usize]
            && lengths.of_rule(RuleId(from)) != Count::IMPOSSIBLE
        {
            let error = errors.remove(&component).unwrap_or_else(|| {
                Diagnostic::error(
                    Code::CyclicRule,
                    span,
                    format!("`{}` can consist of nothing but itself", name(from)),
                )
                .note("every input that it matches would have infinitely many trees")
                .help("remove an alternative of the cycle, or add a token to one")
            });
            let error = if error.labels.len() < 8 {
                error.label(span, format!("`{}` can be just `{}`", name(from), name(to)))
            } else {
                error
            };
            errors.insert(component, error);
        }
    }
    errors.into_iter().for_each(|(_, error)| report.add_downgradable(error));
}

pub(super) fn duplicates(sources: &Sources, grammar: &Grammar, report: &mut Report) {
    for rule in &grammar.rules {
        let mut seen = HashMap::new();
        for alternative in &rule.alternatives {
            let (text, span) = (
                item::write(&alternative.items, &|leaf| grammar.symbol_name(leaf.symbol)),
                alternative.written.body,
            );
            let first = *seen.entry(text).or_insert(alternative);
            if first.id != alternative.id {
                let error = Diagnostic::error(
                    Code::DuplicateAlternative,
                    span,
                    format!("`{}` has this alternative twice", rule.name.text),
                );
                let mut error =
                    error.label(first.written.body, "first here").help("remove one of the two");
                let words =
                    |span: Span| sources[span.file].text()[sources.range(span)].split_whitespace();
                let (ours, theirs) = (&alternative.written, &first.written);
                // If their nodes or actions differ, only the user knows which to keep.
                let adds_nothing = words(ours.span).eq(words(theirs.span))
                    || words(ours.span).eq(words(theirs.body));
                if let Some(removal) = ours.removal.filter(|_| adds_nothing) {
                    error =
                        error.fixed_by(Suggestion::replacing(removal, "", "remove the second one"));
                }
                match grammar.ordered {
                    Some(_) => report.add(Diagnostic { severity: Severity::Warning, ..error }),
                    None => report.add_downgradable(error),
                }
            }
        }
    }
}
