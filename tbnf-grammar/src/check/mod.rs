//! Syntax to a checked [`Grammar`]. The passes run in this order, and each may assume the ones
//! before it:
//!
//! 1. `resolve`, with `terminals`: every name means something.
//! 2. `soundness`: every rule can be reached and can end, and none derives itself.
//! 3. `nodes`, with `form`, `emit` and `description`: what each alternative does to the tree.
//! 4. `yields`: the kinds and number of nodes that each rule gives; then `roots`, the top nodes.
//! 5. `programs`: the builder's steps for each alternative.
//! 6. `fields` and `choices`: the typed AST.
//! 7. `actions`: the types of values, and the methods of `Actions`.

mod actions;
mod choices;
mod description;
pub(crate) mod emit;
mod fields;
mod form;
mod grammar;
mod naming;
mod nodes;
mod programs;
mod promotion;
mod resolve;
mod roots;
mod soundness;
mod terminals;
mod yields;

pub(crate) use grammar::*;
pub(crate) use resolve::{Resolved, resolve, unknown_terminal};

use crate::diagnostic::Report;
use crate::notation::syntax::File;

/// Runs the passes after `resolve`.
pub(crate) fn check(resolved: &mut Resolved, file: &File, report: &mut Report) {
    let whole = resolved.whole;
    let grammar = &mut resolved.grammar;
    soundness::check(grammar, whole, report);
    let mut nodes = nodes::assign(grammar, report);
    let Some(mut yields) = report.take(yields::infer(grammar)) else { return };
    if roots::add(&mut nodes, grammar, &yields, report) {
        let Some(with_roots) = report.take(yields::infer(grammar)) else { return };
        yields = with_roots;
    }
    nodes.finish(grammar, &yields, report);
    fields::infer(grammar, &yields, report);
    programs::write(grammar, &yields, report);
    actions::check(resolved, file, report);
}
