//! The rules of the TBNF grammar that is being made.

use std::collections::BTreeSet;

use super::syntax::{Place, Times};
use super::terminals::TerminalId;
use crate::import::comments::Comments;

/// Indexes [`Rules::all`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RuleId(pub(super) usize);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Item {
    Terminal(TerminalId),
    Rule(RuleId),
    Group(Vec<Vec<Item>>),
    Repeat(Box<Item>, Times),
    Labelled(String, Box<Item>),
}

#[derive(Clone, Default)]
pub(super) struct Alternative {
    pub(super) items: Vec<Item>,
    /// Only a rule that the importer adds has no node.
    pub(super) node: Option<String>,
    pub(super) groups_right: bool,
    pub(super) ends_input: bool,
    /// What follows its `%prec`.
    pub(super) level: Option<String>,
    pub(super) comments: Comments,
    pub(super) at: Place,
}

#[derive(Clone)]
pub(super) struct Rule {
    pub(super) name: String,
    pub(super) comments: Vec<String>,
    pub(super) alternatives: Vec<Alternative>,
    /// A start rule leads to it.
    pub(super) is_reached: bool,
}

#[derive(Clone)]
pub(super) struct Rules {
    pub(super) all: Vec<Rule>,
    pub(super) starts: Vec<RuleId>,
}

impl std::ops::Index<RuleId> for Rules {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.all[id.0]
    }
}

impl Item {
    pub(super) fn unlabelled(&self) -> &Item {
        if let Item::Labelled(_, inner) = self { inner.unlabelled() } else { self }
    }

    /// Calls `visit` on each terminal and rule in it.
    pub(super) fn each(&self, visit: &mut dyn FnMut(&Item)) {
        match self {
            Item::Group(alternatives) => {
                alternatives.iter().flatten().for_each(|own| own.each(visit))
            }
            Item::Repeat(inner, _) | Item::Labelled(_, inner) => inner.each(visit),
            leaf => visit(leaf),
        }
    }

    /// Whether it always matches exactly one token.
    pub(super) fn is_one_token(&self) -> bool {
        match self.unlabelled() {
            Item::Group(all) => {
                all.iter().all(|items| matches!(&items[..], [only] if only.is_one_token()))
            }
            other => matches!(other, Item::Terminal(_)),
        }
    }
}

impl Rules {
    pub(super) fn reached(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        (0..).map(RuleId).zip(&self.all).filter(|(_, rule)| rule.is_reached)
    }

    pub(super) fn used_terminals(&self) -> BTreeSet<TerminalId> {
        let mut used = BTreeSet::new();
        let alternatives = self.reached().flat_map(|(_, rule)| &rule.alternatives);
        for item in alternatives.flat_map(|alternative| &alternative.items) {
            item.each(&mut |leaf| {
                used.extend(if let Item::Terminal(id) = leaf { Some(*id) } else { None })
            });
        }
        used
    }
}
