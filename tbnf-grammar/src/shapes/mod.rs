//! Tree shapes: what each alternative does to the tree, in whichever notation it is written.

mod depths;
pub(crate) mod description;
mod emit;
mod form;
mod nodes;
mod registry;
mod roots;
mod yields;

pub(crate) use emit::EmitItem;
pub(crate) use nodes::{Form, Nodes, Shape};
use registry::Registry;
use tbnf_tables::ShapeId;
pub(crate) use yields::{Yield, Yields};

use crate::diagnostic::{Diagnostic, Report};
use crate::resolve::Grammar;
use crate::validate::Lengths;

/// A grammar in which each start rule yields one node, and the nodes that its rules make.
pub(crate) struct Shaped {
    pub(crate) grammar: Grammar,
    pub(crate) nodes: Nodes,
    of_rules: Vec<Yield>,
}

impl Shaped {
    pub(crate) fn yields(&self) -> Yields<'_> {
        Yields { grammar: &self.grammar, nodes: &self.nodes, of_rules: &self.of_rules }
    }
}

/// Takes the grammar by value because a start rule may need a new rule around it. Returns `None` if
/// a limit is exceeded.
pub(crate) fn infer(
    mut grammar: Grammar,
    lengths: &Lengths,
    report: &mut Report,
) -> Option<Shaped> {
    let mut registry = Registry::new(&grammar, lengths);
    for alternative in grammar.alternatives() {
        form::check_placement(&grammar, alternative, report);
        let form = form::decide(&mut registry, &grammar, alternative, report);
        registry.nodes.forms[alternative] = report.take(form).unwrap_or(Form::Pass);
        registry.make_leaves(&grammar, alternative, report);
    }
    registry.report_unused_names(&grammar, report);
    let mut of_rules = report.take(yields::infer(&grammar, &registry.nodes))?;
    if roots::add(&mut registry, &mut grammar, &of_rules, report) {
        of_rules = report.take(yields::infer(&grammar, &registry.nodes))?;
    }
    if registry.nodes.shapes.len() > usize::from(ShapeId::LIMIT) {
        let span = grammar.rules[0].name.span;
        report.add(Diagnostic::limit(span, "different nodes", ShapeId::LIMIT.into()));
        return None;
    }
    let counters = std::mem::take(&mut registry.counters);
    let shaped = Shaped { grammar, nodes: registry.finish(report), of_rules };
    depths::check(shaped.yields(), &counters, report);
    Some(shaped)
}
