//! What the leaves behind a field say of it: where it is written, and which terminals it can hold.

use tbnf_tables::TerminalId;

use crate::interface::Source;
use crate::resolve::{Alternative, Grammar, Leaf, LeafId, Symbol};
use crate::shapes::{Form, Nodes};
use crate::support::{Count, SortedSet};

/// A field's doc shows at most so many alternatives, each cut at so many bytes.
pub(super) const MOST_SHOWN: usize = 4;
const LONGEST_SHOWN: usize = 300;

type Terminals = Option<SortedSet<TerminalId>>;

pub(super) struct Sources<'a> {
    grammar: &'a Grammar,
    /// By [`LeafId`].
    leaves: Vec<Option<(&'a Alternative, &'a Leaf)>>,
    /// By rule, its terminals if it is always one token.
    of_rules: Vec<Terminals>,
}

impl<'a> Sources<'a> {
    pub(super) fn new(grammar: &'a Grammar, nodes: &Nodes) -> Self {
        let mut leaves = Vec::new();
        for alternative in grammar.alternatives() {
            for leaf in alternative.leaves() {
                leaves.resize(leaves.len().max(leaf.id.index() + 1), None);
                leaves[leaf.id.index()] = Some((alternative, leaf));
            }
        }
        let of_rules = grammar.fixpoint(None, |_, rule, known| {
            let is_unit = |own: &Alternative| {
                matches!(nodes.forms[own], Form::Pass) && own.count(|_| Count::ONE) == Count::ONE
            };
            let all = rule.alternatives.iter().flat_map(Alternative::leaves);
            rule.alternatives.iter().all(is_unit).then(|| terminals(all, known))?
        });
        Sources { grammar, leaves, of_rules }
    }

    fn find(&self, ids: &[LeafId]) -> Vec<(&'a Alternative, &'a Leaf)> {
        ids.iter().filter_map(|id| self.leaves[id.index()]).collect()
    }

    /// The terminals of these leaves, if each is always one token.
    pub(super) fn terminals(&self, ids: &[LeafId]) -> Terminals {
        terminals(self.find(ids).into_iter().map(|(_, leaf)| leaf), &self.of_rules)
    }

    pub(super) fn describe(&self, ids: &[LeafId]) -> Vec<Source> {
        let (found, mut sources) = (self.find(ids), Vec::<Source>::new());
        for own in found.chunk_by(|one, other| one.0.id == other.0.id).take(4 * MOST_SHOWN) {
            let ((alternative, first), (_, last)) = (own[0], own[own.len() - 1]);
            let mut rule = self.grammar.show(alternative);
            if rule.len() > LONGEST_SHOWN {
                rule.replace_range(rule.floor_char_boundary(LONGEST_SHOWN).., "…");
            }
            if sources.len() == MOST_SHOWN || sources.iter().any(|known| known.rule == rule) {
                continue;
            }
            let mut symbols =
                Vec::from_iter(own.iter().map(|own| self.grammar.plain_name(own.1.symbol)));
            symbols.dedup();
            let landmark = |position: u16| {
                let mut there = alternative.leaves();
                there.retain(|leaf| leaf.position == position);
                let [only] = there[..] else { return None };
                self.grammar.is_literal(only).then(|| self.grammar.symbol_name(only.symbol))
            };
            sources.push(Source {
                span: first.label.as_ref().map_or(first.span, |label| label.span),
                symbols,
                landmark: (landmark(last.position + 1).map(|next| ("before", next)))
                    .or_else(|| Some(("after", landmark(first.position - 1)?))),
                rule,
            });
        }
        sources
    }
}

fn terminals<'l>(leaves: impl Iterator<Item = &'l Leaf>, of_rules: &[Terminals]) -> Terminals {
    let mut all = SortedSet::default();
    for leaf in leaves {
        match leaf.symbol {
            // The rule that reclassifies a token forgets its terminal.
            _ if leaf.reclassify.is_some() => return None,
            Symbol::Terminal(id) if id.index() < TerminalId::RESERVED => return None,
            Symbol::Terminal(id) => all.extend([id]),
            Symbol::Rule(rule) => all.extend(of_rules[rule.index()].clone()?),
        }
    }
    Some(all)
}
