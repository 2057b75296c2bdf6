//! What to change in the grammar, for each cause of conflicts.

use std::collections::{BTreeMap, BTreeSet};

use tbnf_tables::TerminalId;

use super::Explainer;
use super::picture::Trees;
use crate::automaton::Conflict;
use crate::bnf::{Origin, Role};
use crate::check::{Leaf, RuleId};
use crate::notation::item;

/// The customary levels, loosest first. An operator that is not here gets a line before them all.
const CUSTOM: [(&[&str], &str); 13] = [
    (&["=", ":=", "+=", "-=", "*=", "/=", "->", "=>"], ">>"),
    (&["?", ":"], ">>"),
    (&["||", "or"], "<<"),
    (&["&&", "and"], "<<"),
    (&["not"], ">>"),
    (&["==", "!=", "<>", "<", ">", "<=", ">="], "<<"),
    (&["|", "&", "<<", ">>"], "<<"),
    (&["+", "-"], "<<"),
    (&["*", "/", "%", "//", "div", "mod"], "<<"),
    (&["!", "~"], ">>"),
    (&["^", "**"], ">>"),
    (&["++", "--"], "<<"),
    (&["(", "[", "."], "<<"),
];

impl Explainer<'_> {
    /// The terminals that need a level before precedence can settle these conflicts.
    fn without_level(self, members: &[&Conflict]) -> BTreeSet<TerminalId> {
        let has_no_level = |conflict: &&&Conflict| {
            self.automaton.bnf.production(conflict.reductions[0]).level.is_none()
        };
        let of_rules = members
            .iter()
            .filter(has_no_level)
            .filter_map(|conflict| self.last_terminal(conflict.reductions[0]));
        let all = of_rules.chain(members.iter().map(|conflict| conflict.terminal));
        all.filter(|terminal| self.grammar.terminals[terminal.index()].level.is_none()).collect()
    }

    fn line(self, terminals: impl IntoIterator<Item = TerminalId>, associativity: &str) -> String {
        let members: Vec<_> = terminals
            .into_iter()
            .map(|terminal| self.grammar.terminals[terminal.index()].written())
            .collect();
        format!("\n    {{ {} }} {associativity};", members.join(" "))
    }

    pub(super) fn precedence_lines(self, members: &[&Conflict]) -> String {
        let mut levels: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for terminal in self.without_level(members) {
            let text = self.grammar.terminals[terminal.index()].text.to_ascii_lowercase();
            levels
                .entry(CUSTOM.iter().position(|(signs, _)| signs.contains(&&*text)))
                .or_default()
                .push(terminal);
        }
        let count = if levels.len() == 1 { "this line" } else { "these lines" };
        let place = if self.grammar.levels.is_empty() {
            "before the rules"
        } else {
            "among the other precedence lines"
        };
        let lines: String = levels
            .into_iter()
            .map(|(level, terminals)| {
                self.line(terminals, level.map_or("<<", |level| CUSTOM[level].1))
            })
            .collect();
        format!(
            "add {count} {place}; `<<` groups to the left (reading 1), `>>` to the right (reading \
             2), and a later line binds tighter:{lines}"
        )
    }

    pub(super) fn nearest_wins(self, members: &[&Conflict]) -> String {
        let lacking = self.without_level(members);
        // The terminal must not rank below the rule, wherever the other of the two is already.
        let place = match (lacking.contains(&members[0].terminal), self.grammar.levels.is_empty()) {
            (_, true) => "before the rules",
            (true, false) => "after the other precedence lines",
            (false, false) => "before the other precedence lines",
        };
        format!(
            "to give it to the inner one (reading 2), as most languages do, add this line \
             {place}:{}",
            self.line(lacking, ">>")
        )
    }

    pub(super) fn remove_overlap(
        self,
        conflict: &Conflict,
        first: Origin,
        second: Origin,
    ) -> String {
        let bnf = &self.automaton.bnf;
        let reduced = bnf.production(conflict.reductions[0]);
        let is_recursive =
            |slot: Option<&crate::bnf::Slot>| slot.is_some_and(|slot| slot.symbol == reduced.lhs);
        if conflict.shift
            && reduced.slots.len() > 1
            && is_recursive(reduced.slots.first())
            && is_recursive(reduced.slots.last())
        {
            let middle = match reduced.slots.len() {
                2 => "write it as a list of a simpler rule, as in `Item+`",
                _ => {
                    "precedence sees only terminals, so write the operators in place, as in `Exp \
                     ('+' | '-') Exp`, and add precedence lines"
                }
            };
            return format!("`{}` does not say how to group three: {middle}", self.show(first));
        }
        let accept = format!(
            "To settle for reading {}, add `%expect {};`",
            if conflict.shift { 2 } else { 1 },
            self.automaton.conflicts.len()
        );
        match (first == second, conflict.shift) {
            (true, _) => format!(
                "put a token between the parts of `{}` that can match the same text, or merge \
                 them. {accept}",
                self.show(first)
            ),
            (false, true) => format!(
                "end `{}` with a token that cannot go on with it, such as ';'. {accept}",
                self.show(first)
            ),
            (false, false) => format!(
                "remove `{}` or `{}`, or give one of them a token of its own. {accept}",
                self.show(first),
                self.show(second)
            ),
        }
    }

    /// A rule that is written out where it is used need not be recognised by itself.
    pub(super) fn put_off(self, conflict: &Conflict, trees: Option<&Trees>) -> String {
        let bnf = &self.automaton.bnf;
        let mut rewrites = Vec::new();
        for (reading, &reduction) in
            conflict.reductions.iter().take(if conflict.shift { 1 } else { 2 }).enumerate()
        {
            let is_rule = bnf.role(bnf.production(reduction).lhs) == Some(Role::Rule);
            let user = trees.and_then(|trees| trees.user_of_reduction(reading)).filter(|_| is_rule);
            rewrites.extend(
                user.and_then(|user| self.inlined(self.origin(reduction).0, self.origin(user))),
            );
        }
        rewrites.dedup();
        match rewrites.is_empty() {
            true => "put off the choice: let the alternatives share what they begin with, or move \
                     a token that tells them apart to the front"
                .to_owned(),
            false => format!(
                "put off the choice by writing a rule out where it is used, and remove the rule \
                 if nothing else uses it:{}",
                rewrites.concat()
            ),
        }
    }

    fn inlined(self, rule: RuleId, user: Origin) -> Option<String> {
        let grammar = self.grammar;
        let alternatives = &grammar.rules[rule.index()].alternatives;
        if alternatives.len() > 4
            || alternatives
                .iter()
                .flat_map(|alternative| alternative.leaves())
                .any(|leaf| leaf.rule() == Some(rule))
        {
            return None;
        }
        let plain = |leaf: &Leaf| grammar.symbol_name(leaf.written.symbol);
        let bodies: Vec<_> = alternatives
            .iter()
            .map(|alternative| item::write(&alternative.items, &plain))
            .collect();
        let body = match &bodies[..] {
            [only] if !only.contains(' ') && !only.is_empty() => only.clone(),
            _ => format!("({})", bodies.join(" | ").trim()),
        };
        let rewritten = item::write(&self.alternative(user).items, &|leaf| {
            if leaf.rule() == Some(rule) { body.clone() } else { plain(leaf) }
        });
        Some(format!(
            "\n    {} -> {rewritten}    // in place of: {}",
            grammar.rules[user.0.index()].name.text,
            self.show(user)
        ))
    }
}
