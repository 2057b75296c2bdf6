//! Shows the two trees of an ambiguous piece of input, each on one line.

use alloc::string::String;
use alloc::vec::Vec;

use super::forest::Forest;
use super::graph::{EdgeId, Symbol};
use super::judge::alone;
use crate::span::Span;

/// The two differ near their tops, so lower levels are shown as plain text.
const LEVELS: usize = 3;
const MOST_PARTS: usize = 40;

/// Text that can be read in two ways, neither of them preferred.
#[derive(Debug)]
pub(crate) struct Ambiguity {
    pub(crate) span: Span,
    pub(crate) trees: [Vec<Part>; 2],
}

/// A part of a tree that is written like `Sum(Sum(1 + 2) + 3)`.
#[derive(Debug)]
pub(crate) enum Part {
    Open(String),
    Text(Span),
    Close,
}

impl Ambiguity {
    /// `rivals` hold the two derivations.
    pub(super) fn new(forest: Forest<'_>, rivals: [EdgeId; 2]) -> Self {
        let tree = |edge| {
            let mut parts = Vec::new();
            draw(forest, edge, LEVELS, &mut parts);
            parts
        };
        Ambiguity { span: alone(forest, rivals[0]).span, trees: rivals.map(tree) }
    }
}

fn draw(forest: Forest<'_>, edge: EdgeId, levels: usize, parts: &mut Vec<Part>) {
    let (tables, derivation) = (forest.stack.tables, forest.own(edge));
    let name = match derivation.symbol {
        _ if levels == 0 || parts.len() > MOST_PARTS => None,
        Symbol::Rule(id) => tables.forks.rule_names.get(id.index()).map(|&name| tables.str(name)),
        Symbol::Input => Some(""),
        Symbol::Frame(_) | Symbol::Word(_) | Symbol::Packed(_) => None,
    };
    let Some(name) = name else { return parts.push(Part::Text(alone(forest, edge).span)) };
    parts.push(Part::Open(name.into()));
    for child in forest.graph.children(derivation) {
        draw(forest, forest.verdicts[child.index()].winner, levels - 1, parts);
    }
    parts.push(Part::Close);
}
