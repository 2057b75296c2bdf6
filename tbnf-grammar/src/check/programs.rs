//! Writes the builder's steps for each alternative, once its description is known to be valid.

use std::collections::BTreeSet;

use tbnf_tables::{Grouping, ShapeId, Step};

use super::description::{Atom, Part, bad};
use super::form::Form;
use super::yields::{Yield, Yields};
use super::{Alternative, Grammar, Leaf};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::notation::item::Item;
use crate::source::Span;
use crate::support::Count;

pub(super) fn write(grammar: &mut Grammar, of_rules: &[Yield], report: &mut Report) {
    let yields = Yields { grammar, of_rules };
    for (_, alternative) in grammar.alternatives() {
        match (&alternative.form, &alternative.written.description) {
            (Form::Described(top, _), _) => top
                .all()
                .into_iter()
                .for_each(|(part, depth)| check_part(yields, alternative, part, depth, report)),
            (Form::Sequence(grouping, _), Some(written)) => drop(report.take(check_sequence(
                yields,
                alternative,
                *grouping,
                written.pattern.span,
            ))),
            _ => {}
        }
    }
    grammar.update_alternatives(|grammar, _, alternative| {
        alternative.finish = steps(grammar, alternative)
    });
}

fn steps(grammar: &Grammar, alternative: &mut Alternative) -> Vec<Step> {
    let attaches_itself =
        alternative.form.shape().is_some_and(|shape| grammar.shapes[shape.index()].attaches_itself);
    let attach =
        alternative.written.node.as_ref().and_then(|node| node.attach).filter(|_| !attaches_itself);
    let by_position =
        alternative.written.reversed || matches!(alternative.form, Form::Described(..));
    let has_inner_fathers = match &alternative.form {
        Form::Sequence(..) => true,
        Form::Described(top, _) => top.children.iter().any(|part| !part.children.is_empty()),
        _ => false,
    };
    let mut registers = BTreeSet::new();
    alternative.each_leaf_mut(|leaf| {
        leaf.is_measured = has_inner_fathers && leaf.rule().is_some() && leaf.gather.is_some();
        leaf.covers =
            attach.is_some_and(|(position, _)| position == usize::from(leaf.written.position));
        if let Some(gather) = leaf.gather.as_mut().filter(|_| by_position) {
            gather.register = leaf.written.position;
            registers.insert(gather.register);
        }
    });
    let mut steps = Vec::from_iter(attach.map(|_| Step::Attached));
    match &alternative.form {
        Form::Described(top, Some(_)) => children(top, &mut steps),
        Form::Described(top, None) => part(top, true, &mut steps),
        _ => {
            steps.push(Step::Load(0));
            steps.extend(
                registers.into_iter().rev().flat_map(|register| [Step::Load(register), Step::Join]),
            );
        }
    }
    if let Form::Sequence(grouping, _) = alternative.form {
        steps.push(Step::Operate(grouping));
    }
    steps.extend(attach.map(|_| Step::Join));
    steps.extend(match alternative.form {
        Form::NodeUnlessSingle(shape) => Some(Step::WrapUnlessSingle(shape)),
        Form::Promoted(shape) => Some(Step::Promote(shape.unwrap_or(ShapeId::TOKEN))),
        ref form => form.shape().map(Step::Wrap),
    });
    steps
}

fn children(father: &Part, steps: &mut Vec<Step>) {
    // No position has register 0, so this starts an empty chain.
    steps.push(Step::Load(0));
    for child in &father.children {
        part(child, false, steps);
        steps.push(Step::Join);
    }
}

fn part(part: &Part, is_top: bool, steps: &mut Vec<Step>) {
    steps.extend(part.position().map(Step::Load));
    if matches!(part.atom, Atom::ChildrenOf(_)) {
        steps.push(Step::Unwrap);
    }
    if !part.children.is_empty() {
        children(part, steps);
        steps.push(Step::Adopt(is_top));
    }
}

fn check_part(
    yields: Yields<'_>,
    alternative: &Alternative,
    part: &Part,
    depth: u32,
    report: &mut Report,
) {
    let Some(position) = part.position() else { return };
    let count_at = |position| alternative.count_at(position, |leaf| yields.count(leaf));
    let count = count_at(position);
    let has_one_child = match part.children[..] {
        [Part { atom: Atom::Position(child), .. }] => !count_at(child).can_be_several(),
        _ => false,
    };
    if count == Count::NONE {
        report.add(bad(
            part.span,
            format!("position {position} makes no node"),
            "give its rule a node, or leave it out of the description",
        ));
    } else if !part.children.is_empty() && count.can_be_several() {
        report.add(bad(
            part.span,
            format!("position {position} can be several nodes, so it cannot be a father"),
            "put `*-` first to make a new father",
        ));
    } else if !part.children.is_empty() && count.can_be_none() && !(depth == 0 && has_one_child) {
        report.add(bad(
            part.span,
            format!("position {position} can be absent, so it cannot be this father"),
            "an optional father must come first and have exactly one child",
        ));
    } else if matches!(part.atom, Atom::ChildrenOf(_))
        && let Some(cause) = lone_node(yields.grammar, alternative, position)
    {
        let warning = Diagnostic::warning(
            Code::DroppedNode,
            part.span,
            format!("`<{position}>` can silently drop a node"),
        );
        report.add(
            warning
                .label(cause, "this can give a lone node, which is then lost")
                .help(format!("give the list a node of its own with `*-`, or write `{position}`")),
        );
    }
}

/// A place from which `position` can get a node that is not a list's own but an element.
fn lone_node(grammar: &Grammar, alternative: &Alternative, position: u16) -> Option<Span> {
    let mut pending: Vec<&Leaf> =
        alternative.leaves().into_iter().filter(|leaf| leaf.written.position == position).collect();
    let mut seen = BTreeSet::new();
    while let Some(leaf) = pending.pop() {
        let Some(rule) = leaf.rule() else {
            if leaf.shape.is_some() {
                return Some(leaf.written.span);
            }
            continue;
        };
        for inner in seen
            .insert(rule)
            .then_some(&grammar.rules[rule.index()].alternatives)
            .into_iter()
            .flatten()
        {
            match &inner.form {
                Form::Sequence(_, None) | Form::NodeUnlessSingle(_)
                    if inner.count(|_| Count::ONE).can_be_one() =>
                {
                    return Some(inner.written.span);
                }
                Form::Pass => pending.extend(inner.leaves()),
                Form::Described(top, None) if top.children.is_empty() => {
                    pending.extend(inner.leaves().into_iter().filter(|leaf| leaf.gather.is_some()))
                }
                _ => {}
            }
        }
    }
    None
}

fn check_sequence(
    yields: Yields<'_>,
    alternative: &Alternative,
    grouping: Grouping,
    span: Span,
) -> Result<(), Diagnostic> {
    let mut items = &alternative.items[..];
    // Look through `[ … ]` and `( … )` around the list.
    let (list, separator) = loop {
        match items {
            [Item::Group { alternatives, .. }] if alternatives.len() == 1 => {
                items = &alternatives[0]
            }
            [Item::Repeat(list)] if let Some(separator) = &list.separator => {
                break (list, separator);
            }
            [Item::Repeat(option)] if !option.is_list() => {
                items = std::slice::from_ref(&option.body)
            }
            _ => {
                return Err(bad(
                    span,
                    "this description is for a rule that is one list with a separator",
                    "write the rule as in `Sum -> Term/'+'...`",
                ));
            }
        }
    };
    if [&list.body, separator]
        .iter()
        .any(|item| item.count(&|leaf| yields.count(leaf)) != Count::ONE)
    {
        return Err(bad(
            span,
            "each element and each separator must give exactly one node",
            "give their rules a node each",
        )
        .label(list.span, "this list"));
    }
    let is_fixed = matches!(separator, Item::Leaf(leaf) if yields.grammar.is_literal(leaf));
    if grouping == Grouping::Flat && !is_fixed {
        return Err(bad(
            span,
            "`BSEQ` keeps one separator for all, so that must be one literal",
            "use `LTREE` or `RTREE`",
        )
        .label(list.span, "this list"));
    }
    Ok(())
}
