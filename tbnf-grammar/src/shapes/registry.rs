//! Numbers the kinds of node and their shapes as they are met, with their names and emit strings.

use std::collections::HashMap;

use tbnf_tables::{ActionId, KindId, Promotion, ShapeId, TerminalId};

use super::emit::{self, Counter, EmitItem};
use super::nodes::{Form, Nodes, Shape};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::interface::{KindSet, Named};
use crate::namespace::Namespace;
use crate::notation::syntax::{Argument, Call, Name, NodeSpec, TreeMode};
use crate::resolve::{
    Alternative, AlternativeId, Grammar, PerAlternative, PerLeaf, RuleId, Symbol, TerminalKind,
};
use crate::support::names::{pascal_case, snake_case};
use crate::validate::Lengths;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum KindKey {
    Named(String),
    Terminal(TerminalId),
    /// The `root` of an entry point other than the first.
    Root(RuleId),
}

/// What makes a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Maker {
    Alternative(AlternativeId),
    Terminal(TerminalId),
}

/// [`Nodes`] under construction.
pub(super) struct Registry<'a> {
    pub(super) nodes: Nodes,
    lengths: &'a Lengths,
    kind_ids: HashMap<KindKey, KindId>,
    shape_ids: HashMap<Shape, ShapeId>,
    terminal_shapes: HashMap<TerminalId, ShapeId>,
    pub(super) counters: Vec<(Maker, Counter)>,
}

impl<'a> Registry<'a> {
    pub(super) fn new(grammar: &Grammar, lengths: &'a Lengths) -> Self {
        let nodes = Nodes {
            forms: PerAlternative::new(grammar, &Form::Pass),
            leaf_shapes: PerLeaf::new(grammar),
            shapes: Vec::new(),
            kinds: Vec::new(),
            node_actions: Vec::new(),
        };
        let (kind_ids, shape_ids, terminal_shapes, counters) = Default::default();
        let mut registry =
            Registry { nodes, lengths, kind_ids, shape_ids, terminal_shapes, counters };
        registry.shape(Shape::default());
        registry
    }

    /// Gives a shape to each terminal of an alternative that shows in the tree.
    pub(super) fn make_leaves(
        &mut self,
        grammar: &Grammar,
        alternative: &Alternative,
        report: &mut Report,
    ) {
        let named = match &self.nodes.forms[alternative] {
            Form::Described(top, _) => {
                Some(top.all().iter().filter_map(|(part, _)| part.position()).collect::<Vec<_>>())
            }
            _ => None,
        };
        let all = grammar.tree_mode != TreeMode::Named || alternative.written.description.is_some();
        // The span of the node that `^^^` moves under a new parent must include the terminals that
        // `^` drops, so they get hidden leaves.
        let measures = alternative.leaves().iter().any(|leaf| leaf.promotion() == Promotion::Above);
        for leaf in alternative.leaves() {
            let Symbol::Terminal(id) = leaf.symbol else { continue };
            // Without `%tree`, a description that names a list makes no leaves for its separators.
            let is_unnamed = leaf.is_separator && grammar.tree_mode == TreeMode::Named;
            let shows =
                named.as_ref().map_or(all, |named| !is_unnamed && named.contains(&leaf.position));
            self.nodes.leaf_shapes[leaf] = match leaf.promotion() {
                Promotion::Splice => measures.then_some(ShapeId::TOKEN),
                _ => shows.then(|| self.terminal_shape(grammar, id, report)),
            };
        }
    }

    fn kind(&mut self, key: KindKey, named: Named) -> KindId {
        *self.kind_ids.entry(key).or_insert_with(|| {
            self.nodes.kinds.push(named);
            KindId((self.nodes.kinds.len() - 1) as u16)
        })
    }

    fn shape(&mut self, shape: Shape) -> ShapeId {
        *self.shape_ids.entry(shape).or_insert_with_key(|shape| {
            self.nodes.shapes.push(shape.clone());
            ShapeId((self.nodes.shapes.len() - 1) as u16)
        })
    }

    pub(super) fn rule_shape(
        &mut self,
        grammar: &Grammar,
        key: KindKey,
        name: &Name,
        alternative: &Alternative,
        report: &mut Report,
    ) -> ShapeId {
        let (rule, written) = (grammar.rule_of(alternative), &alternative.written);
        let rust = match key {
            KindKey::Root(_) => pascal_case(&rule.name.text) + "Root",
            _ => pascal_case(&name.text),
        };
        let kind = self.kind(key, Named::new(rust, &name.text, name.span));
        let doc = if written.doc.is_empty() { &rule.doc } else { &written.doc };
        self.nodes.kinds[kind.index()].document(doc, grammar.show(alternative));

        let attach = written.node.as_ref().and_then(|node| node.attach);
        let attached = attach.and_then(|number| report.take(alternative.position(number)));
        let maker = Maker::Alternative(alternative.id);
        let shape = Shape {
            kind,
            label: name.text.clone(),
            attaches_itself: attached == Some(1) && alternative.last_position() == 1,
            nullable: alternative.count(|leaf| self.lengths.of(leaf)).can_be_none(),
            emit: self.emit(written.node.as_ref(), kind, attach.is_some(), maker, report),
        };
        self.shape(shape)
    }

    fn terminal_shape(
        &mut self,
        grammar: &Grammar,
        id: TerminalId,
        report: &mut Report,
    ) -> ShapeId {
        if let Some(&shape) = self.terminal_shapes.get(&id) {
            return shape;
        }
        let terminal = &grammar.terminals[id.index()];
        let kind = match &terminal.node {
            Some(NodeSpec { name, .. }) => self.kind(
                KindKey::Named(name.text.clone()),
                Named::new(pascal_case(&name.text), &name.text, name.span),
            ),
            None => self.kind(KindKey::Terminal(id), terminal.rust_name()),
        };
        self.nodes.kinds[kind.index()].document(&terminal.doc, terminal.written());
        let attach = terminal.node.as_ref().and_then(|node| node.attach);
        if let Some(attach) = attach.filter(|attach| attach.value != 1) {
            report.add(
                Diagnostic::error(Code::BadPosition, attach.span, "a terminal has one position")
                    .help("write `(1)`"),
            );
        }
        let attaches_itself = terminal.kind != TerminalKind::Literal || attach.is_some();
        let emit =
            self.emit(terminal.node.as_ref(), kind, attaches_itself, Maker::Terminal(id), report);
        let label = terminal.text.clone();
        let shape = self.shape(Shape { kind, label, attaches_itself, nullable: false, emit });
        self.terminal_shapes.insert(id, shape);
        shape
    }

    fn emit(
        &mut self,
        node: Option<&NodeSpec>,
        kind: KindId,
        has_text: bool,
        maker: Maker,
        report: &mut Report,
    ) -> [Vec<EmitItem>; 3] {
        let Some(call) = node.and_then(|node| node.action.as_ref()) else {
            return Default::default();
        };
        let arguments = report.take(emit::by_moment(call)).unwrap_or_default();
        if call.name.text != "emit" {
            let action = self.node_action(call, kind);
            return arguments.map(|argument| vec![EmitItem::Act(action, argument_text(argument))]);
        }
        let mut counters = Vec::new();
        let pieces = arguments.map(|argument| match argument {
            None | Some(Argument::Absent) => Vec::new(),
            Some(Argument::String(string) | Argument::Literal(string)) => {
                report.take(emit::parse(string, has_text, &mut counters)).unwrap_or_default()
            }
            Some(_) => {
                report.add(
                    Diagnostic::error(Code::BadEmit, call.span, "`emit` takes only strings")
                        .help("put the text in double quotes"),
                );
                Vec::new()
            }
        });
        self.counters.extend(counters.into_iter().map(|counter| (maker, counter)));
        pieces
    }

    fn node_action(&mut self, call: &Call, kind: KindId) -> ActionId {
        let (actions, name) = (&mut self.nodes.node_actions, &call.name);
        let known = actions.iter().position(|action| action.named.written == name.text);
        let index = known.unwrap_or_else(|| {
            let named = Named::new(snake_case(&name.text), &name.text, name.span);
            actions.push(KindSet { named, kinds: Vec::new() });
            actions.len() - 1
        });
        if !actions[index].kinds.contains(&kind) {
            actions[index].kinds.push(kind);
        }
        actions[index].named.rules.extend(self.nodes.kinds[kind.index()].rules.last().cloned());
        ActionId(index as u16)
    }

    /// Warns of each terminal that has a node name but never makes a node.
    pub(super) fn report_unused_names(&self, grammar: &Grammar, report: &mut Report) {
        for (id, terminal) in grammar.own_terminals() {
            if let Some(node) = &terminal.node
                && !self.terminal_shapes.contains_key(&id)
            {
                let message = format!("`{}` never makes a node", terminal.written());
                report.add(Diagnostic::warning(Code::UnusedLabel, node.name.span, message).help(
                    "terminals make nodes under `%tree`, and where a description names them",
                ));
            }
        }
    }

    /// Makes the Rust names distinct. The user's own names have the first choice.
    pub(super) fn finish(mut self, report: &mut Report) -> Nodes {
        let mut is_written = vec![false; self.nodes.kinds.len()];
        for (key, kind) in &self.kind_ids {
            is_written[kind.index()] = matches!(key, KindKey::Named(_));
        }
        let (mut names, mut derived) = (Namespace::default(), Vec::new());
        for (named, is_written) in self.nodes.kinds.iter_mut().zip(is_written) {
            if is_written { names.claim(named, report) } else { derived.push(named) }
        }
        derived.into_iter().for_each(|named| names.take(named, "Token"));
        let mut names = Namespace::default();
        self.nodes
            .node_actions
            .iter_mut()
            .for_each(|action| names.claim(&mut action.named, report));
        self.nodes
    }
}

fn argument_text(argument: Option<&Argument>) -> String {
    match argument {
        None | Some(Argument::Absent) => String::new(),
        Some(Argument::Number(number)) => number.value.to_string(),
        Some(Argument::String(string) | Argument::Literal(string)) => string.text.clone(),
        Some(Argument::Symbol(mention)) => mention.name.text.clone(),
    }
}
