//! Sees to it that each entry point gives exactly one top node.

use super::form::Form;
use super::nodes::{KindKey, Nodes};
use super::yields::Yield;
use super::{Alternative, Grammar, Rule, RuleId, Symbol};
use crate::diagnostic::Report;
use crate::notation::syntax::{Name, TreeMode};
use crate::support::Count;

/// Puts a `root` over each start rule that does not name one top node, and says if any did.
pub(super) fn add(
    nodes: &mut Nodes,
    grammar: &mut Grammar,
    yields: &[Yield],
    report: &mut Report,
) -> bool {
    let (mentions, mut added) = (grammar.mentions(), false);
    for entry in 0..grammar.starts.len() {
        let start = grammar.starts[entry];
        let rule = &grammar.rules[start.index()];
        let name = rule.name.clone();
        let shapes_tree = grammar.tree_mode != TreeMode::Named
            || rule.alternatives.iter().any(|alternative| !matches!(alternative.form, Form::Pass));
        if shapes_tree && yields[start.index()].count == Count::ONE {
            continue;
        }
        // A rule that others use must not make a root for them too.
        if shapes_tree || mentions.iter().any(|&(_, used)| used == start.0) {
            let wrapper =
                Rule::new(name.clone(), vec![Alternative::of(Symbol::Rule(start), name.span)]);
            grammar.rules.push(Rule { synthetic: true, length: rule.length, ..wrapper });
            grammar.starts[entry] = RuleId::at(grammar.rules.len() - 1);
        }
        let (start, root) =
            (grammar.starts[entry], Name { text: "root".to_owned(), span: name.span });
        let key = if entry == 0 { KindKey::Named(root.text.clone()) } else { KindKey::Root(start) };
        let mut alternatives = std::mem::take(&mut grammar.rules[start.index()].alternatives);
        for alternative in &mut alternatives {
            alternative.form = Form::Node(nodes.rule_shape(
                grammar,
                key.clone(),
                &root,
                (start, alternative),
                report,
            ));
        }
        grammar.rules[start.index()].alternatives = alternatives;
        added = true;
    }
    grammar.shapes.clone_from(&nodes.shapes.values);
    added
}
