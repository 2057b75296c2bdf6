//! Which terminals can begin a part of a rule, and which can follow a rule.

use std::collections::BTreeSet;

use super::model::{Item, RuleId, Rules};
use super::syntax::Times;
use super::terminals::TerminalId;

pub(super) type TerminalSet = BTreeSet<TerminalId>;

#[derive(Clone, Default, PartialEq)]
pub(super) struct First {
    pub(super) terminals: TerminalSet,
    pub(super) can_be_empty: bool,
}

pub(super) struct Neighbours<'r> {
    rules: &'r Rules,
    /// By rule.
    firsts: Vec<First>,
    extensions: Vec<TerminalSet>,
}

/// A use of a rule in another, and what can come after it there.
struct Use {
    used: RuleId,
    user: RuleId,
    after: First,
    is_left_operand: bool,
}

impl First {
    fn empty() -> Self {
        First { can_be_empty: true, ..First::default() }
    }

    fn or(mut self, other: First) -> First {
        self.terminals.extend(other.terminals);
        First { can_be_empty: self.can_be_empty || other.can_be_empty, ..self }
    }

    fn then(mut self, next: &First) -> First {
        if self.can_be_empty {
            self.terminals.extend(&next.terminals);
            self.can_be_empty = next.can_be_empty;
        }
        self
    }
}

impl<'r> Neighbours<'r> {
    pub(super) fn new(rules: &'r Rules) -> Self {
        let mut all = Neighbours {
            rules,
            firsts: vec![First::default(); rules.all.len()],
            extensions: vec![TerminalSet::new(); rules.all.len()],
        };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (index, rule) in rules.all.iter().enumerate().rev() {
                let firsts = rule.alternatives.iter().map(|own| all.first(&own.items));
                let first = firsts.fold(First::default(), First::or);
                let mut extensions = TerminalSet::new();
                for items in rule.alternatives.iter().map(|own| &own.items) {
                    extensions.extend(all.extensions(items));
                    if items
                        .first()
                        .is_some_and(|left| *left.unlabelled() == Item::Rule(RuleId(index)))
                    {
                        extensions.extend(all.first(&items[1..]).terminals);
                    }
                }
                has_grown |= first != all.firsts[index] || extensions != all.extensions[index];
                (all.firsts[index], all.extensions[index]) = (first, extensions);
            }
        }
        all
    }

    pub(super) fn first(&self, items: &[Item]) -> First {
        let mut first = First::empty();
        for item in items {
            if !first.can_be_empty {
                break;
            }
            first = first.then(&match item {
                Item::Terminal(id) => First { terminals: [*id].into(), can_be_empty: false },
                Item::Rule(id) => self.firsts[id.0].clone(),
                Item::Group(all) => {
                    all.iter().map(|own| self.first(own)).fold(First::default(), First::or)
                }
                Item::Repeat(inner, Times::Some) | Item::Labelled(_, inner) => {
                    self.first(std::slice::from_ref(inner))
                }
                Item::Repeat(inner, _) => {
                    self.first(std::slice::from_ref(inner)).or(First::empty())
                }
            });
        }
        first
    }

    fn visit_uses(&self, items: &[Item], mut after: First, visit: &mut dyn FnMut(&Item, &First)) {
        for item in items.iter().rev() {
            let own = self.first(std::slice::from_ref(item));
            match item {
                Item::Group(all) => {
                    all.iter().for_each(|inner| self.visit_uses(inner, after.clone(), visit))
                }
                Item::Repeat(inner, Times::Any | Times::Some) => {
                    let again = own.clone().or(First::empty()).then(&after);
                    self.visit_uses(std::slice::from_ref(inner), again, visit);
                }
                Item::Repeat(inner, _) | Item::Labelled(_, inner) => {
                    self.visit_uses(std::slice::from_ref(inner), after.clone(), visit)
                }
                leaf => visit(leaf, &after),
            }
            after = own.then(&after);
        }
    }

    /// The terminals with which `items` can go on where they can also end.
    pub(super) fn extensions(&self, items: &[Item]) -> TerminalSet {
        let mut all = TerminalSet::new();
        for item in items.iter().rev() {
            let first = self.first(std::slice::from_ref(item));
            match item {
                Item::Terminal(_) => {}
                Item::Rule(id) => all.extend(&self.extensions[id.0]),
                Item::Group(choices) => {
                    choices.iter().for_each(|own| all.extend(self.extensions(own)))
                }
                Item::Repeat(inner, _) | Item::Labelled(_, inner) => {
                    all.extend(self.extensions(std::slice::from_ref(inner)))
                }
            }
            if first.can_be_empty || matches!(item, Item::Repeat(..)) {
                all.extend(first.terminals);
            }
            if !first.can_be_empty {
                break;
            }
        }
        all
    }

    /// For each of the `wanted` rules, what can follow it other than its own operators.
    pub(super) fn follows(&self, wanted: &[RuleId]) -> Vec<TerminalSet> {
        let mut uses = Vec::new();
        for (user, rule) in self.rules.reached().filter(|_| !wanted.is_empty()) {
            for items in rule.alternatives.iter().map(|own| &own.items) {
                self.visit_uses(items, First::empty(), &mut |leaf, after| {
                    let Item::Rule(used) = *leaf else { return };
                    let is_left_operand = used == user && std::ptr::eq(leaf, items[0].unlabelled());
                    uses.push(Use { used, user, after: after.clone(), is_left_operand });
                });
            }
        }
        let of_rule = |&rule: &RuleId| {
            let (mut follow, mut enders) = (TerminalSet::new(), vec![false; self.rules.all.len()]);
            let mut pending = vec![rule];
            while let Some(inner) = pending.pop() {
                let is_new = !std::mem::replace(&mut enders[inner.0], true);
                for found in uses.iter().filter(|found| is_new && found.used == inner) {
                    follow.extend(
                        found
                            .after
                            .terminals
                            .iter()
                            .filter(|_| inner != rule || !found.is_left_operand),
                    );
                    pending.extend(found.after.can_be_empty.then_some(found.user));
                }
            }
            follow
        };
        wanted.iter().map(of_rule).collect()
    }
}
