//! What a tree keeps of each alternative, and warnings where `to_source` cannot get the text back.

use tbnf_tables::{Kept, Makes, PrintedLeaf, ShapeId, Tag, TerminalId};

use super::neighbours::Styles;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::notation::item::Item;
use crate::resolve::{Alternative, Leaf, PerAlternative, PerLeaf};
use crate::shapes::description::{Atom, Part};
use crate::shapes::{Form, Yields};
use crate::support::{Count, Graph, SortedSet};
use crate::typed_ast::Child;
use crate::validate::Lengths;

/// The orders in which some nodes can be, against that of their text.
type Orders = u8;
const FORWARD: Orders = 1;
const BACKWARD: Orders = 2;

#[derive(Clone)]
pub(super) struct Inverse {
    pub(super) makes: Makes,
    pub(super) reversed: Vec<Tag>,
    pub(super) covered: Vec<Tag>,
}

pub(super) struct Inverter<'a> {
    pub(super) yields: Yields<'a>,
    pub(super) children: &'a PerLeaf<Option<Child>>,
    pub(super) lengths: &'a Lengths,
    /// Whether a terminal can be written without knowing its text.
    pub(super) has_one_text: &'a dyn Fn(TerminalId) -> bool,
}

impl Inverter<'_> {
    /// Warns only if there is a `report`.
    pub(super) fn invert(
        &self,
        styles: &mut Styles,
        mut report: Option<&mut Report>,
    ) -> PerAlternative<Inverse> {
        let grammar = self.yields.grammar;
        let orders = grammar.fixpoint(0, |id, rule, known| {
            let passing = rule.alternatives.iter().filter(|own| self.makes(own) == Makes::NoNode);
            let orders = passing.fold(0, |all, own| all | self.order(own, None, known));
            if self.yields.of_rules[id.index()].count.can_be_several() { orders } else { 0 }
        });
        let is_writable = grammar.fixpoint(false, |_, rule, known| {
            rule.alternatives
                .iter()
                .any(|own| !self.needs(own, |leaf| !self.is_writable(leaf, known)))
        });
        let (is_reached, nesting) = (grammar.reached_rules(), self.nesting());
        let blank = Inverse { makes: Makes::Unknown, reversed: Vec::new(), covered: Vec::new() };
        let mut all = PerAlternative::new(grammar, &blank);
        // What a rule drops matters only if the tree has its nodes.
        let mut has_nodes = vec![false; grammar.rules.len()];
        grammar.starts.iter().for_each(|start| has_nodes[start.index()] = true);
        for alternative in grammar.alternatives() {
            all[alternative] = self.keep(alternative, styles);
            let kept = alternative
                .leaves()
                .into_iter()
                .filter(|leaf| matches!(styles[*leaf].kept, Kept::Nodes(_)));
            kept.filter_map(Leaf::rule).for_each(|rule| has_nodes[rule.index()] = true);
        }
        for alternative in grammar.alternatives() {
            let (inverse, rule, leaves) =
                (&mut all[alternative], alternative.id.rule, alternative.leaves());
            let mut problem = (inverse.makes == Makes::Unknown).then(|| {
                (
                    alternative.written.span,
                    "this way of shaping the tree cannot be inverted".to_owned(),
                    "make its nodes with `+> name`",
                )
            });
            let tags = SortedSet::from_iter(
                leaves.iter().filter_map(|leaf| Some(self.children[*leaf]?.tag)),
            );
            for &tag in tags.iter() {
                match self.order(alternative, Some(tag), &orders) {
                    BACKWARD => inverse.reversed.push(tag),
                    0 | FORWARD => {}
                    _ => {
                        problem = problem.or(Some((
                            alternative.written.body,
                            "one field has its nodes in two orders here".to_owned(),
                            "give each part a label of its own",
                        )))
                    }
                }
            }
            let is_lost = |leaf: &Leaf| {
                styles[leaf].kept == Kept::Nothing && !self.is_writable(leaf, &is_writable)
            };
            let is_error = |leaf: &&Leaf| leaf.terminal() == Some(TerminalId::ERROR);
            if let Some(leaf) = leaves
                .iter()
                .find(|leaf| is_lost(leaf))
                .filter(|_| self.needs(alternative, is_lost) && !leaves.iter().any(is_error))
            {
                let message = format!(
                    "the tree does not keep the text of `{}`",
                    grammar.symbol_name(leaf.symbol)
                );
                problem = problem.or(Some((
                    leaf.span,
                    message,
                    "label it in an alternative that makes a node, or attach it",
                )));
            }
            let is_nested = |leaf: &&&Leaf| {
                inverse.makes == Makes::NoNode && self.is_nested(alternative, leaf, &nesting)
            };
            if let Some(leaf) = leaves.iter().find(is_nested) {
                let message =
                    "the tree does not show how deep this rule is nested in itself".to_owned();
                problem = problem.or(Some((
                    leaf.span,
                    message,
                    "give the alternative a node with `+> name`",
                )));
            }
            let warn = |(span, message, help)| {
                Diagnostic::warning(Code::NotInvertible, span, message)
                    .note("`to_source` returns an error for a tree that needs this alternative")
                    .help(help)
            };
            if let Some(report) = &mut report
                && is_reached[rule.index()]
                && has_nodes[rule.index()]
                && let Some(warning) = problem.map(warn).or_else(|| self.unpaired(alternative))
            {
                report.add(warning);
            }
        }
        all
    }

    /// Warns of a list such as `(key=A ['=' value=B])*`, whose two fields do not show which key has a value.
    fn unpaired(&self, alternative: &Alternative) -> Option<Diagnostic> {
        let tag = |item: &Item<Leaf>| {
            let mut first = None;
            item.each(&mut |inner| {
                if let Item::Leaf(leaf) = inner {
                    first = first.or(self.children[leaf].map(|child| child.tag));
                }
            });
            first
        };
        let mut found = None;
        for item in &alternative.items {
            item.each(&mut |inner| {
                let Item::Repeat(list) = inner else { return };
                let Item::Group { alternatives, .. } = &list.body else { return };
                for row in alternatives.iter().filter(|_| list.is_list()) {
                    let Some(key) =
                        row.iter().filter(|item| matches!(item, Item::Leaf(_))).find_map(tag)
                    else {
                        continue;
                    };
                    found = found.or(row.iter().find_map(|item| match item {
                        Item::Repeat(part) if tag(item).is_some_and(|own| own != key) => {
                            Some(part.span)
                        }
                        _ => None,
                    }));
                }
            });
        }
        let message = "the tree does not show which item of the list this part belongs to";
        Some(
            Diagnostic::warning(Code::NotInvertible, found?, message)
                .note("`to_source` goes by the spans, so in a changed tree it may pair them otherwise")
                .help("give the item a rule and a node of its own"),
        )
    }

    fn makes(&self, alternative: &Alternative) -> Makes {
        let is_plain =
            |part: &Part| part.children.is_empty() && matches!(part.atom, Atom::Position(_));
        match *self.yields.form(alternative) {
            Form::Pass => Makes::NoNode,
            Form::Node(shape) => Makes::Node(self.yields.kind(shape)),
            Form::NodeUnlessSingle(shape) => Makes::NodeUnlessSingle(self.yields.kind(shape)),
            Form::Described(ref top, None) if is_plain(top) => Makes::NoNode,
            Form::Described(ref top, Some(shape)) if top.children.iter().all(is_plain) => {
                Makes::Node(self.yields.kind(shape))
            }
            _ => Makes::Unknown,
        }
    }

    /// Says in `styles` what the tree keeps of each leaf. The formatter must leave kept text alone.
    fn keep(&self, alternative: &Alternative, styles: &mut Styles) -> Inverse {
        let attach = alternative.written.node.as_ref().and_then(|node| node.attach);
        let is_covered =
            |leaf: &Leaf| attach.is_some_and(|attach| attach.value == usize::from(leaf.position));
        let is_one_token = alternative.count(|leaf| match self.children[leaf] {
            _ if !is_covered(leaf) => Count::NONE,
            Some(Child { leaf: shape, .. }) if shape != Some(ShapeId::TOKEN) => {
                Count::ONE.plus(Count::ONE)
            }
            _ => self.lengths.of(leaf),
        });
        let is_one_token = !is_one_token.can_be_several();
        let mut covered = Vec::new();
        for leaf in alternative.leaves() {
            let child = self.children[leaf];
            let tag = child.map_or(Tag::NONE, |child| child.tag);
            let style = &mut styles[leaf];
            style.kept = match child.map(|child| child.leaf) {
                _ if is_covered(leaf) && is_one_token => Kept::Token(tag, true),
                _ if is_covered(leaf) => Kept::Covered,
                None => Kept::Nothing,
                Some(Some(ShapeId::TOKEN)) if self.lengths.of(leaf) == Count::ONE => {
                    Kept::Token(tag, false)
                }
                Some(Some(ShapeId::TOKEN)) => Kept::Text(tag),
                Some(_) => Kept::Nodes(tag),
            };
            covered.extend(child.filter(|_| style.kept == Kept::Covered).map(|_| tag));
            if matches!(style.kept, Kept::Covered | Kept::Text(_)) {
                style.flags |= PrintedLeaf::VERBATIM;
            }
        }
        Inverse { makes: self.makes(alternative), reversed: Vec::new(), covered }
    }

    fn is_writable(&self, leaf: &Leaf, of_rules: &[bool]) -> bool {
        leaf.terminal().is_some_and(self.has_one_text)
            || leaf.rule().is_some_and(|rule| of_rules[rule.index()])
    }

    /// Whether every sentence of an alternative has such a leaf.
    fn needs(&self, alternative: &Alternative, is_such: impl Fn(&Leaf) -> bool) -> bool {
        !alternative.count(|leaf| Count::one_if(is_such(leaf))).can_be_none()
    }

    /// The order of the elements of one field, or of all nodes.
    fn order(&self, alternative: &Alternative, tag: Option<Tag>, of_rules: &[Orders]) -> Orders {
        let of_leaf = |leaf: &Leaf| {
            let child =
                self.children[leaf].filter(|child| tag.is_none_or(|tag| child.tag == tag))?;
            Some(
                leaf.rule()
                    .filter(|_| child.leaf.is_none())
                    .map_or(0, |rule| of_rules[rule.index()]),
            )
        };
        let mut is_reversed = alternative.written.reversed;
        if let Form::Described(top, _) = self.yields.form(alternative) {
            let has = |position: &u16| {
                alternative
                    .leaves()
                    .iter()
                    .any(|leaf| leaf.position == *position && of_leaf(leaf).is_some())
            };
            let positions =
                Vec::from_iter(top.children.iter().filter_map(Part::position).filter(has));
            is_reversed = !positions.is_sorted();
            if is_reversed && !positions.iter().rev().is_sorted() {
                return FORWARD | BACKWARD;
            }
        }
        sequence_order(&alternative.items, is_reversed, &of_leaf).unwrap_or(0)
    }

    /// By rule, a number that those share which can hold each other with no node between.
    fn nesting(&self) -> Vec<u32> {
        let (grammar, mut edges) = (self.yields.grammar, Vec::new());
        for alternative in grammar.alternatives().filter(|own| self.makes(own) == Makes::NoNode) {
            let inner = alternative.leaves().into_iter().filter_map(Leaf::rule);
            edges.extend(inner.map(|inner| (alternative.id.rule.0, inner.0)));
        }
        Graph::new(grammar.rules.len(), &edges).components()
    }

    /// Whether `leaf` leads back to its own rule with other nodes beside it, and is no plain list.
    fn is_nested(&self, alternative: &Alternative, leaf: &Leaf, nesting: &[u32]) -> bool {
        let (own, leaves) = (alternative.id.rule, alternative.leaves());
        let Some(rule) = leaf.rule().filter(|rule| nesting[rule.index()] == nesting[own.index()])
        else {
            return false;
        };
        let has_others = leaves
            .iter()
            .any(|other| other.position != leaf.position && self.children[*other].is_some());
        has_others
            && leaf.position != alternative.last_position()
            && (rule, leaf.position) != (own, 1)
    }
}

/// `None` if the items have none of the nodes.
fn sequence_order(
    items: &[Item<Leaf>],
    is_reversed: bool,
    of_leaf: &dyn Fn(&Leaf) -> Option<Orders>,
) -> Option<Orders> {
    let direction = |is_reversed| if is_reversed { BACKWARD } else { FORWARD };
    let of_item = |item: &Item<Leaf>| match item {
        Item::Leaf(leaf) => of_leaf(leaf),
        Item::Group { alternatives, reversed } => alternatives
            .iter()
            .filter_map(|items| sequence_order(items, *reversed, of_leaf))
            .reduce(|all, own| all | own),
        Item::Repeat(repeat) => {
            let parts = [&repeat.body].into_iter().chain(&repeat.separator);
            let inner =
                parts.filter_map(|part| sequence_order(std::slice::from_ref(part), false, of_leaf));
            Some(
                inner.reduce(|all, own| all | own)?
                    | if repeat.is_list() { direction(repeat.reversed) } else { 0 },
            )
        }
    };
    items.iter().filter_map(of_item).reduce(|all, own| all | own | direction(is_reversed))
}
