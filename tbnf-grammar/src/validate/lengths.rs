//! How many tokens each rule can match.

use crate::resolve::{Grammar, Leaf, RuleId};
use crate::support::Count;

/// How many tokens each rule can match. A rule that can never end has [`Count::IMPOSSIBLE`].
pub(crate) struct Lengths(Vec<Count>);

impl Lengths {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        Lengths(grammar.fixpoint(Count::IMPOSSIBLE, |_, rule, lengths| {
            let length = |leaf: &Leaf| leaf.rule().map_or(Count::ONE, |rule| lengths[rule.index()]);
            rule.alternatives
                .iter()
                .fold(Count::IMPOSSIBLE, |all, alternative| all.or(alternative.count(length)))
        }))
    }

    pub(crate) fn of_rule(&self, rule: RuleId) -> Count {
        self.0[rule.index()]
    }

    pub(crate) fn of(&self, leaf: &Leaf) -> Count {
        leaf.rule().map_or(Count::ONE, |rule| self.of_rule(rule))
    }
}
