//! Drops the rules that play no part. Bison warns of them, and tbnf refuses them.

use std::collections::HashSet;

use super::model::{Alternative, Grammar, Parsed, Remarks, error};

pub(super) fn prune(grammar: &mut Grammar, remarks: &mut Remarks) -> Parsed<()> {
    let first = grammar
        .rules
        .first()
        .ok_or_else(|| error(Default::default(), "the grammar has no rules"))?
        .head;
    if grammar.starts.is_empty() {
        grammar.starts.push(first);
    }
    grammar.start_at = grammar[grammar.starts[0]].at;
    let heads: HashSet<_> = grammar.rules.iter().map(|rule| rule.head).collect();
    if let Some(&head) =
        grammar.rules.iter().map(|rule| &rule.head).find(|&&head| grammar[head].is_token)
    {
        return Err(error(
            grammar[head].at,
            format!("`{}` is a token, but has a rule", grammar[head].name),
        ));
    }
    let mut ends: Vec<_> =
        grammar.symbols.iter().map(|symbol| symbol.is_token || symbol.is_action).collect();
    let used = grammar.alternatives().flat_map(|alternative| &alternative.symbols);
    if let Some(&id) = used.chain(&grammar.starts).find(|id| !ends[id.0] && !heads.contains(id)) {
        return Err(error(
            grammar[id].at,
            format!("`{}` is no token and has no rule", grammar[id].name),
        ));
    }
    let can_end =
        |alternative: &Alternative, ends: &[bool]| alternative.symbols.iter().all(|id| ends[id.0]);
    spread(&mut ends, |ends| {
        for rule in grammar.rules.iter().rev() {
            ends[rule.head.0] |=
                rule.alternatives.iter().any(|alternative| can_end(alternative, ends));
        }
    });
    if let Some(&start) =
        grammar.starts.iter().find(|&&start| !ends[start.0] || grammar[start].is_token)
    {
        return Err(error(
            grammar[start].at,
            format!("`{}` is no rule that can match an input", grammar[start].name),
        ));
    }
    let mut reached = vec![false; grammar.symbols.len()];
    grammar.starts.iter().for_each(|start| reached[start.0] = true);
    spread(&mut reached, |reached| {
        for rule in &grammar.rules {
            let useful = rule.alternatives.iter().filter(|alternative| can_end(alternative, &ends));
            useful
                .flat_map(|alternative| &alternative.symbols)
                .for_each(|id| reached[id.0] |= reached[rule.head.0]);
        }
    });
    let mut seen = HashSet::new();
    for rule in &mut grammar.rules {
        let name = &grammar.symbols[rule.head.0].name;
        if !reached[rule.head.0] {
            remarks.lost(
                rule.alternatives[0].at,
                &format!("`{name}` is left out, since no input uses it"),
            );
            rule.alternatives.clear();
        }
        rule.alternatives.retain(|alternative| {
            let why = match can_end(alternative, &ends) {
                true if seen.insert((rule.head, alternative.symbols.clone())) => return true,
                true => "the rule has it twice",
                false => "it can never end",
            };
            remarks.lost(
                alternative.at,
                &format!("this alternative of `{name}` is left out, since {why}"),
            );
            false
        });
    }
    grammar.rules.retain(|rule| !rule.alternatives.is_empty());
    Ok(())
}

/// Repeats `step` until it marks nothing more.
fn spread(marks: &mut [bool], step: impl Fn(&mut [bool])) {
    let mut before = Vec::new();
    while before != marks {
        before = marks.to_vec();
        step(marks);
    }
}
