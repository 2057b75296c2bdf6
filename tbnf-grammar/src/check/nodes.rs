//! Gathers the kinds of node and their shapes, with their names and emit strings.

use std::collections::HashMap;

use tbnf_tables::{ActionId, KindId, Promotion, ShapeId, TerminalId};

use super::emit::{self, Piece};
use super::form::{self, Form};
use super::naming::Namespace;
use super::yields::{self, Yield};
use super::{Alternative, Grammar, RuleId, Shape, Sort, Symbol};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::interface::{Choice, Named, NodeKind};
use crate::notation::syntax::{Argument, Call, Name, NodeSpec, TreeMode};
use crate::source::Span;
use crate::support::Interner;
use crate::support::names::{literal_name, pascal_case, snake_case};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum KindKey {
    Named(String),
    Terminal(TerminalId),
    /// The `root` of an entry point other than the first.
    Root(RuleId),
}

#[derive(Default)]
pub(super) struct Nodes {
    kinds: Interner<KindKey>,
    pub(super) shapes: Interner<Shape>,
    leaf_shapes: HashMap<TerminalId, ShapeId>,
    /// Each `&n`, with its alternative's place or its terminal.
    counters: Vec<(yields::Maker, u32, Span)>,
}

pub(super) fn assign(grammar: &mut Grammar, report: &mut Report) -> Nodes {
    let mut nodes = Nodes::default();
    nodes.shapes.add(Shape::default());
    grammar.update_alternatives(|grammar, rule, alternative| {
        form::check_placement(grammar, alternative, report);
        let form = form::decide(&mut nodes, grammar, rule, alternative, report);
        alternative.form = report.take(form).unwrap_or(Form::Pass);
        nodes.make_leaves(grammar, alternative, report);
    });
    for (id, terminal) in grammar.own_terminals() {
        if let Some(node) = terminal.node.as_ref().filter(|_| !nodes.leaf_shapes.contains_key(&id))
        {
            let warning = Diagnostic::warning(
                Code::UnusedLabel,
                node.name.span,
                format!("`{}` never makes a node", terminal.written()),
            );
            report
                .add(warning.help(
                    "terminals make nodes under `%tree`, and where a description names them",
                ));
        }
    }
    grammar.shapes.clone_from(&nodes.shapes.values);
    nodes
}

pub(super) fn positions_help(positions: u16) -> String {
    match positions {
        0 => "the rule is empty, so it has no positions".to_owned(),
        _ => format!("its positions run from 1 to {positions}; a group or a list is one position"),
    }
}

pub(super) fn position(
    alternative: &Alternative,
    number: usize,
    span: Span,
) -> Result<u16, Diagnostic> {
    let positions = alternative.written.positions;
    let valid = u16::try_from(number).ok().filter(|position| (1..=positions).contains(position));
    valid.ok_or_else(|| {
        Diagnostic::error(Code::BadPosition, span, format!("this rule has no position {number}"))
            .help(positions_help(positions))
    })
}

impl Nodes {
    /// Gives a shape to each terminal that shows in the tree.
    fn make_leaves(
        &mut self,
        grammar: &mut Grammar,
        alternative: &mut Alternative,
        report: &mut Report,
    ) {
        let named = match &alternative.form {
            Form::Described(top, _) => {
                Some(top.all().iter().filter_map(|(part, _)| part.position()).collect::<Vec<_>>())
            }
            _ => None,
        };
        let all = grammar.tree_mode != TreeMode::Named || alternative.written.description.is_some();
        // What `^^^` puts under a new parent must cover its dropped terminals too.
        let measures = alternative.leaves().iter().any(|leaf| leaf.promotion() == Promotion::Above);
        alternative.each_leaf_mut(|leaf| match leaf.written.symbol {
            Symbol::Terminal(_) if leaf.promotion() == Promotion::Splice => {
                leaf.shape = measures.then_some(ShapeId::TOKEN)
            }
            // In an ordinary grammar, to name a list is not to name its separator.
            Symbol::Terminal(_)
                if leaf.written.is_separator
                    && named.is_some()
                    && grammar.tree_mode == TreeMode::Named => {}
            Symbol::Terminal(id)
                if named.as_ref().map_or(all, |named| named.contains(&leaf.written.position)) =>
            {
                leaf.shape = Some(self.leaf_shape(grammar, id, report));
            }
            _ => {}
        });
    }

    fn kind(&mut self, grammar: &mut Grammar, key: KindKey, named: Named) -> KindId {
        let (index, kinds) = (self.kinds.add(key), &mut grammar.interface.kinds);
        if index == kinds.len() {
            kinds.push(NodeKind { named, fields: Vec::new() });
        }
        KindId(index as u16)
    }

    pub(super) fn rule_shape(
        &mut self,
        grammar: &mut Grammar,
        key: KindKey,
        name: &Name,
        (rule, alternative): (RuleId, &Alternative),
        report: &mut Report,
    ) -> ShapeId {
        let rust = match key {
            KindKey::Root(_) => pascal_case(&grammar.rules[rule.index()].name.text) + "Root",
            _ => pascal_case(&name.text),
        };
        let kind = self.kind(grammar, key, Named::new(rust, &name.text, name.span));
        let (shown, written) = (grammar.show(rule, alternative), &alternative.written);
        let rule_doc = &grammar.rules[rule.index()].doc;
        grammar.interface.kinds[kind.index()]
            .named
            .document(if written.doc.is_empty() { rule_doc } else { &written.doc }, shown);

        let attach = written.node.as_ref().and_then(|node| node.attach);
        let attached =
            attach.and_then(|(number, span)| report.take(position(alternative, number, span)));
        let mut shape = Shape {
            kind,
            label: name.text.clone(),
            attaches_itself: attached == Some(1) && alternative.last_position() == 1,
            nullable: alternative.count(|leaf| grammar.length(leaf)).can_be_none(),
            ..Shape::default()
        };
        shape.emit = self.emit(
            grammar,
            written.node.as_ref(),
            (kind, attach.is_some()),
            yields::Maker::Alternative(rule, written.span),
            report,
        );
        ShapeId(self.shapes.add(shape) as u16)
    }

    fn leaf_shape(
        &mut self,
        grammar: &mut Grammar,
        id: TerminalId,
        report: &mut Report,
    ) -> ShapeId {
        if let Some(&shape) = self.leaf_shapes.get(&id) {
            return shape;
        }
        let terminal = grammar.terminals[id.index()].clone();
        let kind = match &terminal.node {
            Some(NodeSpec { name, .. }) => self.kind(
                grammar,
                KindKey::Named(name.text.clone()),
                Named::new(pascal_case(&name.text), &name.text, name.span),
            ),
            None => self.kind(grammar, KindKey::Terminal(id), terminal_name(&terminal)),
        };
        grammar.interface.kinds[kind.index()].named.document(&terminal.doc, terminal.written());
        if let Some((_, span)) =
            terminal.node.as_ref().and_then(|node| node.attach).filter(|attach| attach.0 != 1)
        {
            report.add(
                Diagnostic::error(Code::BadPosition, span, "a terminal has one position")
                    .help("write `(1)`"),
            );
        }
        let attaches_itself = terminal.sort != Sort::Literal
            || terminal.node.as_ref().is_some_and(|node| node.attach.is_some());
        let emit = self.emit(
            grammar,
            terminal.node.as_ref(),
            (kind, attaches_itself),
            yields::Maker::Terminal(id),
            report,
        );
        let shape = ShapeId(self.shapes.add(Shape {
            kind,
            label: terminal.text,
            attaches_itself,
            nullable: false,
            emit,
        }) as u16);
        self.leaf_shapes.insert(id, shape);
        shape
    }

    fn emit(
        &mut self,
        grammar: &mut Grammar,
        node: Option<&NodeSpec>,
        (kind, has_text): (KindId, bool),
        maker: yields::Maker,
        report: &mut Report,
    ) -> [Vec<Piece>; 3] {
        let Some(call) = node.and_then(|node| node.action.as_ref()) else {
            return Default::default();
        };
        let arguments = report.take(emit::by_moment(call)).unwrap_or_default();
        if call.name.text != "emit" {
            let action = node_action(grammar, call, kind);
            return arguments.map(|argument| vec![Piece::Act(action, argument_text(argument))]);
        }
        let mut counters = Vec::new();
        let pieces = arguments.map(|argument| match argument {
            None | Some(Argument::Absent) => Vec::new(),
            Some(Argument::Quoted(string, _)) => {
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
        self.counters.extend(counters.into_iter().map(|(up, span)| (maker, up, span)));
        pieces
    }

    /// Settles the Rust names, and checks that each `&n` has its ancestor.
    pub(super) fn finish(self, grammar: &mut Grammar, yields: &[Yield], report: &mut Report) {
        let mut names = Namespace::default();
        let (mut ours, mut theirs): (Vec<_>, Vec<_>) = self
            .kinds
            .values
            .iter()
            .zip(&mut grammar.interface.kinds)
            .partition(|(key, _)| !matches!(key, KindKey::Named(_)));
        theirs.iter_mut().for_each(|(_, kind)| names.claim(&mut kind.named, report));
        ours.iter_mut().for_each(|(_, kind)| names.take(&mut kind.named, "Token"));
        let mut names = Namespace::default();
        grammar
            .interface
            .node_actions
            .iter_mut()
            .for_each(|action| names.claim(&mut action.named, report));

        let mut names = Namespace::default();
        let mut terminals: Vec<_> = grammar
            .own_terminals()
            .map(|(_, terminal)| (terminal.sort, terminal_name(terminal)))
            .collect();
        for (sort, suffix) in
            [(Sort::Class, "Class"), (Sort::Semantic, "Name"), (Sort::Literal, "Keyword")]
        {
            terminals
                .iter_mut()
                .filter(|terminal| terminal.0 == sort)
                .for_each(|(_, named)| names.take(named, suffix));
        }
        grammar.interface.terminals = terminals.into_iter().map(|(_, named)| named).collect();

        if self.counters.iter().any(|&(_, up, _)| up > 0) {
            let depths = yields::least_depths(grammar, yields);
            for (maker, up, span) in self.counters {
                if let Some(&depth) = depths.get(&maker).filter(|&&depth| depth < up) {
                    let ancestors = ["no ancestor".to_owned(), "only one ancestor".to_owned()]
                        .into_iter()
                        .nth(depth as usize);
                    let message = format!(
                        "`&{up}` reaches past the top: this node can have {}",
                        ancestors.unwrap_or(format!("only {depth} ancestors"))
                    );
                    report.add(
                        Diagnostic::error(Code::BadEmit, span, message)
                            .help("`&0` is the node's own counter, `&1` its parent's"),
                    );
                }
            }
        }
    }
}

fn terminal_name(terminal: &super::Terminal) -> Named {
    let name = match (&terminal.alias, terminal.sort) {
        (Some(alias), _) => pascal_case(&alias.text),
        (None, Sort::Literal) => literal_name(&terminal.text),
        (None, _) => pascal_case(&terminal.text),
    };
    Named {
        comments: Some(terminal.doc.clone()).into_iter().filter(|doc| !doc.is_empty()).collect(),
        ..Named::new(name, &terminal.written(), terminal.span)
    }
}

fn node_action(grammar: &mut Grammar, call: &Call, kind: KindId) -> ActionId {
    let (actions, name) = (&mut grammar.interface.node_actions, &call.name);
    let index =
        actions.iter().position(|action| action.named.written == name.text).unwrap_or_else(|| {
            actions.push(Choice {
                named: Named::new(snake_case(&name.text), &name.text, name.span),
                kinds: Vec::new(),
            });
            actions.len() - 1
        });
    if !actions[index].kinds.contains(&kind) {
        actions[index].kinds.push(kind);
    }
    actions[index]
        .named
        .rules
        .extend(grammar.interface.kinds[kind.index()].named.rules.last().cloned());
    ActionId(index as u16)
}

fn argument_text(argument: Option<&Argument>) -> String {
    match argument {
        None | Some(Argument::Absent) => String::new(),
        Some(Argument::Number(number, _)) => number.to_string(),
        Some(Argument::Quoted(string, _)) => string.text.clone(),
        Some(Argument::Symbol(mention)) => mention.name.text.clone(),
    }
}
