//! Gives each rule its enum, and each field its type.

use std::collections::HashMap;

use tbnf_tables::KindId;

use super::drafts::{Draft, DraftField, Origin};
use super::enums::Enum;
use super::sources::Sources;
use super::tags::Tags;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::interface::{
    ChoiceId, Element, Field, KindSet, Named, NodeKind, TerminalSet, TerminalSetId,
};
use crate::namespace::Namespace;
use crate::resolve::{Grammar, RuleId};
use crate::shapes::{Form, Nodes, Yield, Yields};
use crate::support::names::pascal_case;
use crate::support::{Count, Interner, SortedMap, SortedSet};

/// The types of the modules `node` and `ast`.
pub(crate) struct Types {
    pub(crate) kinds: Vec<NodeKind>,
    pub(crate) choices: Vec<KindSet>,
    pub(crate) terminal_sets: Vec<TerminalSet>,
    /// By entry point, the type of the top node.
    pub(crate) roots: Vec<Element>,
}

struct Choices<'a> {
    grammar: &'a Grammar,
    nodes: &'a Nodes,
    tags: &'a Tags,
    yields: &'a [Yield],
    all: Vec<KindSet>,
    names: Namespace,
    of_rules: HashMap<RuleId, Element>,
    /// The rules that an `%enum` lists, with its type.
    listed: HashMap<RuleId, Element>,
}

pub(super) fn settle(
    Yields { grammar, nodes, of_rules: yields }: Yields<'_>,
    tags: &Tags,
    enums: &[Enum],
    drafts: SortedMap<KindId, Draft>,
    report: &mut Report,
) -> Types {
    let mut choices = Choices {
        grammar,
        nodes,
        tags,
        yields,
        all: Vec::new(),
        names: Namespace::default(),
        of_rules: HashMap::new(),
        listed: HashMap::new(),
    };
    for Enum { named, rules, kinds } in enums {
        let mut named = named.clone();
        choices.names.claim(&mut named, report);
        let element = choices.add(named, kinds);
        choices.listed.extend(rules.iter().map(|&rule| (rule, element)));
    }
    choices.of_rules.clone_from(&choices.listed);
    // The uses of a rule with parameters share its name, and so one enum.
    let (mut names, mut groups) = (Interner::default(), Vec::new());
    for rule in grammar.rule_ids().filter(|rule| !grammar.rules[rule.index()].synthetic) {
        let index = names.add(grammar.rules[rule.index()].plain_name());
        groups.resize(names.values.len(), Vec::new());
        groups[index].push(rule);
    }
    for group in groups {
        let mut named = choices.rule_name(group[0]);
        let shared =
            enums.iter().find(|shared| group.iter().all(|rule| shared.rules.contains(rule)));
        if group.iter().all(|rule| yields[rule.index()].count == Count::ONE)
            && shared.is_none_or(|shared| shared.named.name != named.name)
        {
            choices.names.claim(&mut named, report);
            let own = || group.iter().flat_map(|rule| yields[rule.index()].kinds.clone()).collect();
            let element =
                choices.add(named, &shared.map_or_else(own, |shared| shared.kinds.clone()));
            if choices.is_plain(group[0]) {
                choices.of_rules.entry(group[0]).or_insert(element);
            }
        }
    }
    let mut kinds: Vec<_> = nodes
        .kinds
        .iter()
        .map(|named| NodeKind {
            named: named.clone(),
            fields: Vec::new(),
            is_opaque: false,
            has_value: false,
        })
        .collect();
    for alternative in grammar.alternatives() {
        if let Some(shape) = nodes.forms[alternative].shape() {
            let attaches =
                alternative.written.node.as_ref().is_some_and(|node| node.attach.is_some());
            kinds[nodes.shapes[shape.index()].kind.index()].has_value |= attaches;
        }
    }
    nodes.shapes[1..]
        .iter()
        .for_each(|shape| kinds[shape.kind.index()].has_value |= shape.attaches_itself);
    drafts.iter().for_each(|(kind, draft)| kinds[kind.index()].is_opaque = draft.opaque);
    let (sources, mut terminal_sets, mut set_names) =
        (Sources::new(grammar, nodes), Vec::new(), Namespace::default());
    for (kind, draft) in drafts.into_iter().filter(|(_, draft)| !draft.opaque) {
        let node = &nodes.kinds[kind.index()];
        for (tag, DraftField { count, origins, leaves }) in draft.fields {
            let name = tags.names.values[tag.index()].clone();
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
            let set = (element == Element::Token).then(|| sources.terminals(&leaves)).flatten();
            let terminals = set.filter(|set| set.len() > 1).map(|set| {
                let mut named = field_type_name(node, &name);
                set_names.take(&mut named, "");
                terminal_sets.push(TerminalSet { named, terminals: set.to_vec() });
                TerminalSetId::at(terminal_sets.len() - 1)
            });
            let sources = sources.describe(&leaves);
            kinds[kind.index()].fields.push(Field {
                name,
                tag,
                count,
                element,
                terminals,
                sources,
            });
        }
    }
    let roots = grammar.starts.iter().map(|&start| choices.of_rule(start)).collect();
    Types { kinds, choices: choices.all, terminal_sets, roots }
}

/// The name of a type that is made for one field.
fn field_type_name(node: &Named, field: &str) -> Named {
    let (name, written) =
        (node.name.clone() + &pascal_case(field), format!("{}.{field}", node.written));
    Named { rules: node.rules.clone(), ..Named::new(name, &written, node.span) }
}

impl Choices<'_> {
    fn is_plain(&self, rule: RuleId) -> bool {
        self.grammar.rules[rule.index()].instance_of.is_none()
    }

    fn rule_name(&self, id: RuleId) -> Named {
        let rule = &self.grammar.rules[id.index()];
        let mut named =
            Named::new(pascal_case(rule.plain_name()), rule.plain_name(), rule.name.span);
        rule.alternatives
            .iter()
            .for_each(|alternative| named.document(&rule.doc, self.grammar.show(alternative)));
        named
    }

    fn add(&mut self, named: Named, kinds: &SortedSet<KindId>) -> Element {
        // Only a grammar with errors has a rule that yields a node of no kind.
        if kinds.is_empty() {
            return Element::Token;
        }
        self.all.push(KindSet { named, kinds: kinds.to_vec() });
        Element::KindSet(ChoiceId::at(self.all.len() - 1))
    }

    /// The type for `kinds`: a view, an enum that exists, or a new one.
    fn of_kinds(&mut self, kinds: &SortedSet<KindId>, mut named: Named) -> Element {
        if let (1, Some(&kind)) = (kinds.len(), kinds.first()) {
            return Element::View(kind);
        }
        if let Some(known) = self.all.iter().position(|choice| choice.kinds == **kinds) {
            return Element::KindSet(ChoiceId::at(known));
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

    /// If `rule` only passes up the nodes of one other rule that already has a type, returns that
    /// rule.
    fn sole_source(&self, rule: RuleId) -> Option<RuleId> {
        let (mut seen, mut pending, mut source) = (SortedSet::from_iter([rule]), vec![rule], None);
        while let Some(rule) = pending.pop() {
            if self.of_rules.contains_key(&rule) {
                let is_listed_alike = |other| {
                    self.listed
                        .get(&other)
                        .is_some_and(|shared| self.listed.get(&rule) == Some(shared))
                };
                source = Some(rule).filter(|_| source.is_none_or(is_listed_alike));
                source?;
                continue;
            }
            for alternative in &self.grammar.rules[rule.index()].alternatives {
                if !matches!(self.nodes.forms[alternative], Form::Pass | Form::Described(_, None)) {
                    return None;
                }
                for leaf in alternative
                    .leaves()
                    .into_iter()
                    .filter(|leaf| self.tags.children[*leaf].is_some())
                {
                    pending.extend(Some(leaf.rule()?).filter(|&inner| seen.insert(inner)));
                }
            }
        }
        source.filter(|source| {
            self.listed.contains_key(source)
                || self.yields[source.index()].kinds == self.yields[rule.index()].kinds
        })
    }

    fn of_field(&mut self, origins: &SortedSet<Origin>, node: &Named, field: &str) -> Element {
        let mut shared = origins.iter().map(|origin| match *origin {
            Origin::Rule(rule) => {
                self.listed.get(&rule).or_else(|| self.listed.get(&self.sole_source(rule)?))
            }
            _ => None,
        });
        if let Some(Some(&first)) = shared.next()
            && shared.all(|other| other == Some(&first))
        {
            return first;
        }
        let mut kinds = SortedSet::default();
        for &origin in origins.iter() {
            match origin {
                Origin::Token => return Element::Token,
                Origin::Rule(rule) if origins.len() == 1 && self.is_plain(rule) => {
                    return self.of_rule(rule);
                }
                Origin::Rule(rule) => kinds.extend(self.yields[rule.index()].kinds.clone()),
                Origin::Kind(kind) => drop(kinds.insert(kind)),
            }
        }
        self.of_kinds(&kinds, field_type_name(node, field))
    }
}
