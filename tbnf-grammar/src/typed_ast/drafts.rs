//! Collects, for each kind of node, all the children that it can be given.

use tbnf_tables::{KindId, Promotion, ShapeId, Tag};

use super::tags::Child;
use crate::resolve::{Leaf, LeafId, PerLeaf, RuleId};
use crate::shapes::{Form, Yields};
use crate::support::{Count, SortedMap, SortedSet};

/// Where a child comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Origin {
    Token,
    Kind(KindId),
    Rule(RuleId),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct DraftField {
    pub(super) count: Count,
    pub(super) origins: SortedSet<Origin>,
    pub(super) leaves: SortedSet<LeafId>,
}

/// The children of a node, by field.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Draft {
    pub(super) fields: SortedMap<Tag, DraftField>,
    /// Some children belong to no field, so the node gets no fields at all.
    pub(super) opaque: bool,
}

impl Draft {
    pub(super) fn opaque() -> Self {
        Draft { opaque: true, ..Draft::default() }
    }

    pub(super) fn single(tag: Tag, origins: impl IntoIterator<Item = Origin>) -> Self {
        Draft {
            fields: SortedMap::from_iter([(
                tag,
                DraftField {
                    count: Count::ONE,
                    origins: origins.into_iter().collect(),
                    ..DraftField::default()
                },
            )]),
            opaque: false,
        }
    }

    fn combine(&mut self, other: &Draft, count: fn(Count, Count) -> Count) {
        self.opaque |= other.opaque;
        for &tag in other.fields.keys() {
            self.fields
                .get_or_insert(tag, || DraftField { count: Count::NONE, ..DraftField::default() });
        }
        for (tag, field) in self.fields.iter_mut() {
            field.count =
                count(field.count, other.fields.get(tag).map_or(Count::NONE, |other| other.count));
            if let Some(other) = other.fields.get(tag) {
                field.origins.extend(other.origins.iter().copied());
                field.leaves.extend(other.leaves.iter().copied());
            }
        }
    }

    /// The children of a node that has either `self` or `other`.
    pub(super) fn or(mut self, other: Draft) -> Draft {
        self.combine(&other, Count::or);
        self
    }

    /// Adds the children of `other` after these.
    pub(super) fn append(&mut self, other: &Draft) {
        self.combine(other, Count::plus);
    }
}

/// Finds the rules that only choose a terminal, like `AddOp -> '+' | '-'`. Such a leaf may still
/// become an operator's node, so its children are worked out where the rule is used.
fn leaf_rules(yields: Yields<'_>) -> Vec<bool> {
    yields.grammar.fixpoint(false, |_, rule, known| {
        rule.alternatives.iter().all(|alternative| {
            let passes = |leaf: &&Leaf| match yields.form(alternative) {
                Form::Pass => true,
                Form::Promoted(_) => leaf.promotion() == Promotion::Relabel,
                _ => false,
            };
            let is_leaf = |leaf: &Leaf| {
                leaf.rule().map_or(yields.shape(leaf).is_some(), |rule| known[rule.index()])
            };
            alternative.count(|_| Count::ONE) == Count::ONE
                && alternative.leaves().iter().all(|leaf| passes(leaf) && is_leaf(leaf))
        })
    })
}

pub(super) struct Drafts<'a> {
    pub(super) yields: Yields<'a>,
    children: &'a PerLeaf<Option<Child>>,
    pub(super) leaf_rules: Vec<bool>,
    pub(super) of_kinds: SortedMap<KindId, Draft>,
}

impl<'a> Drafts<'a> {
    pub(super) fn new(yields: Yields<'a>, children: &'a PerLeaf<Option<Child>>) -> Self {
        Drafts { yields, children, leaf_rules: leaf_rules(yields), of_kinds: SortedMap::default() }
    }

    /// Records that a node from `origin` can end up with the children of `draft`.
    pub(super) fn made(&mut self, origin: Origin, draft: Draft) {
        match origin {
            Origin::Token => {}
            Origin::Kind(kind) => {
                let merged = match self.of_kinds.remove(&kind) {
                    Some(known) => known.or(draft),
                    None => draft,
                };
                self.of_kinds.insert(kind, merged);
            }
            Origin::Rule(_) if draft == Draft::default() => {}
            // A rule's node may have children of its own already, so its fields cannot be inferred.
            Origin::Rule(rule) => self.yields.of_rules[rule.index()]
                .kinds
                .iter()
                .for_each(|&kind| self.made(Origin::Kind(kind), Draft::opaque())),
        }
    }

    /// The origins of a leaf's nodes when they become parents: childless nodes of known kinds, or
    /// the nodes of a rule, which may have children already.
    pub(super) fn as_parents(&self, leaf: &Leaf) -> Vec<Origin> {
        match leaf.rule() {
            Some(rule) if !self.leaf_rules[rule.index()] => vec![Origin::Rule(rule)],
            _ => self.yields.kinds(leaf).into_iter().map(Origin::Kind).collect(),
        }
    }

    pub(super) fn adopt(&mut self, leaf: &Leaf, draft: &Draft) {
        self.as_parents(leaf).into_iter().for_each(|origin| self.made(origin, draft.clone()));
    }

    pub(super) fn origin(&self, leaf: &Leaf) -> Origin {
        match (self.children[leaf].and_then(|child| child.leaf), leaf.rule()) {
            (None, Some(rule)) => Origin::Rule(rule),
            (Some(shape), _) if shape != ShapeId::TOKEN => Origin::Kind(self.yields.kind(shape)),
            _ => Origin::Token,
        }
    }

    /// Returns the fields that these leaves fill, and records that their nodes get no new children.
    pub(super) fn children<'l>(
        &mut self,
        leaves: impl IntoIterator<Item = &'l Leaf> + Clone,
        count: impl Fn(Tag) -> Count,
    ) -> Draft {
        leaves.clone().into_iter().for_each(|leaf| self.adopt(leaf, &Draft::default()));
        self.fields(leaves, count)
    }

    pub(super) fn fields<'l>(
        &self,
        leaves: impl IntoIterator<Item = &'l Leaf>,
        count: impl Fn(Tag) -> Count,
    ) -> Draft {
        let mut draft = Draft::default();
        for (leaf, child) in
            leaves.into_iter().filter_map(|leaf| Some((leaf, self.children[leaf]?)))
        {
            let field = draft.fields.get_or_insert(child.tag, || DraftField {
                count: count(child.tag),
                ..DraftField::default()
            });
            field.origins.insert(self.origin(leaf));
            field.leaves.insert(leaf.id);
        }
        draft
    }

    pub(super) fn count(&self, leaf: &Leaf, tag: Tag) -> Count {
        match self.children[leaf].filter(|child| child.tag == tag) {
            Some(Child { leaf: None, .. }) => self.yields.count(leaf),
            child => Count::one_if(child.is_some()),
        }
    }
}
