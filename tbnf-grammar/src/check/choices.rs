//! Gives each rule its enum, and each field its type.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use tbnf_tables::KindId;

use super::fields::{Draft, Origin};
use super::form::Form;
use super::naming::Namespace;
use super::yields::Yield;
use super::{Grammar, RuleId};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::interface::{Choice, ChoiceId, Element, Entry, Field, Named};
use crate::support::Count;
use crate::support::names::{pascal_case, snake_case};

struct Choices<'a> {
    grammar: &'a Grammar,
    yields: &'a [Yield],
    all: Vec<Choice>,
    names: Namespace,
    of_rules: HashMap<RuleId, Element>,
}

pub(super) fn settle(
    grammar: &mut Grammar,
    yields: &[Yield],
    drafts: BTreeMap<KindId, Draft>,
    field_names: &[String],
    report: &mut Report,
) {
    let mut choices = Choices {
        grammar,
        yields,
        all: Vec::new(),
        names: Namespace::default(),
        of_rules: HashMap::new(),
    };
    for rule in grammar.rule_ids().filter(|rule| {
        yields[rule.index()].count == Count::ONE && !grammar.rules[rule.index()].synthetic
    }) {
        let mut named = choices.rule_name(rule);
        choices.names.claim(&mut named, report);
        let element = choices.add(named, &yields[rule.index()].kinds);
        choices.of_rules.insert(rule, element);
    }
    let mut all_fields = vec![Vec::new(); grammar.interface.kinds.len()];
    for (kind, draft) in drafts.into_iter().filter(|(_, draft)| !draft.opaque) {
        let node = &grammar.interface.kinds[kind.index()].named;
        for (tag, (count, origins)) in draft.fields {
            let name = field_names[tag.index()].clone();
            if origins.len() > 1 && origins.contains(&Origin::Token) {
                let message = format!(
                    "the field `{name}` of `{}` is a token in one place and a node in another",
                    node.written
                );
                report.add(
                    Diagnostic::error(Code::NameCollision, node.span, message)
                        .help("give the two different labels"),
                );
            }
            let element = choices.of_field(&origins, node, &name);
            all_fields[kind.index()].push(Field { name, tag, count, element });
        }
    }
    let mut entry_names = Namespace::default();
    let mut entries = Vec::new();
    for &start in &grammar.starts {
        let name = &grammar.rules[start.index()].name;
        let mut named = Named::new(snake_case(&name.text), &name.text, name.span);
        entry_names.take(&mut named, "_");
        entries.push(Entry { named, root: choices.of_rule(start), output: None });
    }
    grammar.interface.choices = choices.all;
    grammar.interface.entries = entries;
    grammar
        .interface
        .kinds
        .iter_mut()
        .zip(all_fields)
        .for_each(|(kind, fields)| kind.fields = fields);
}

impl Choices<'_> {
    fn rule_name(&self, id: RuleId) -> Named {
        let rule = &self.grammar.rules[id.index()];
        let mut named = Named::new(pascal_case(&rule.name.text), &rule.name.text, rule.name.span);
        rule.alternatives
            .iter()
            .for_each(|alternative| named.document(&rule.doc, self.grammar.show(id, alternative)));
        named
    }

    fn add(&mut self, named: Named, kinds: &BTreeSet<KindId>) -> Element {
        // Only a grammar with errors has a rule that yields a node of no kind.
        if kinds.is_empty() {
            return Element::Token;
        }
        self.all.push(Choice { named, kinds: kinds.iter().copied().collect() });
        Element::Choice(ChoiceId::at(self.all.len() - 1))
    }

    /// The type for `kinds`: a view, an enum that exists, or a new one.
    fn of_kinds(&mut self, kinds: &BTreeSet<KindId>, mut named: Named) -> Element {
        if let (1, Some(&kind)) = (kinds.len(), kinds.first()) {
            return Element::View(kind);
        }
        if let Some(known) = self.all.iter().position(|choice| choice.kinds.iter().eq(kinds)) {
            return Element::Choice(ChoiceId::at(known));
        }
        self.names.take(&mut named, "");
        self.add(named, kinds)
    }

    /// The type of a rule's nodes. A list or an option of one rule's nodes has that rule's type.
    fn of_rule(&mut self, rule: RuleId) -> Element {
        if let Some(&known) = self.of_rules.get(&rule) {
            return known;
        }
        let element = match self.sole_source(rule) {
            Some(source) => self.of_rules[&source],
            None => self.of_kinds(&self.yields[rule.index()].kinds, self.rule_name(rule)),
        };
        self.of_rules.insert(rule, element);
        element
    }

    /// The one typed rule from which all of `rule`'s nodes are passed up.
    fn sole_source(&self, rule: RuleId) -> Option<RuleId> {
        let (mut seen, mut pending, mut source) = (BTreeSet::from([rule]), vec![rule], None);
        while let Some(rule) = pending.pop() {
            if self.of_rules.contains_key(&rule) {
                source = Some(rule).filter(|_| source.is_none());
                source?;
                continue;
            }
            for alternative in &self.grammar.rules[rule.index()].alternatives {
                if !matches!(alternative.form, Form::Pass | Form::Described(_, None)) {
                    return None;
                }
                for leaf in alternative.leaves().into_iter().filter(|leaf| leaf.gather.is_some()) {
                    pending.extend(Some(leaf.rule()?).filter(|&inner| seen.insert(inner)));
                }
            }
        }
        source.filter(|source| self.yields[source.index()].kinds == self.yields[rule.index()].kinds)
    }

    fn of_field(&mut self, origins: &BTreeSet<Origin>, node: &Named, field: &str) -> Element {
        let mut kinds = BTreeSet::new();
        for &origin in origins {
            match origin {
                Origin::Token => return Element::Token,
                Origin::Rule(rule) if origins.len() == 1 => return self.of_rule(rule),
                Origin::Rule(rule) => kinds.extend(&self.yields[rule.index()].kinds),
                Origin::Kind(kind) => drop(kinds.insert(kind)),
            }
        }
        let named = Named::new(
            format!("{}{}", node.name, pascal_case(field)),
            &format!("{}.{field}", node.written),
            node.span,
        );
        self.of_kinds(&kinds, Named { rules: node.rules.clone(), ..named })
    }
}
