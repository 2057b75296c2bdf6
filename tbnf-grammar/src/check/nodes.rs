//! Decides what each alternative does to the tree, and which shapes and kinds there are.

use std::collections::HashMap;

use tbnf_tables::{ActionId, Grouping, KindId, Promotion, ShapeId, TerminalId};

use super::description::{self, Part, Pattern, bad};
use super::emit::{self, Piece};
use super::naming::Namespace;
use super::yields::{self, Yield};
use super::{Alternative, Grammar, Rule, RuleId, Shape, Sort, Symbol};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::interface::{Choice, Named, NodeKind};
use crate::notation::syntax::{Argument, Call, Name, NodeSpec, TreeMode};
use crate::source::Span;
use crate::support::names::{literal_name, pascal_case, snake_case};
use crate::support::{Count, Interner};

/// What an alternative makes of the nodes of its symbols. All three notations come down to this.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    Pass,
    Node(ShapeId),
    /// A node, unless there is exactly one child.
    NodeUnlessSingle(ShapeId),
    /// Promotion operators. The shape is the rule's own, if that can survive them.
    Promoted(Option<ShapeId>),
    Sequence(Grouping, Option<ShapeId>),
    Described(Part, Option<ShapeId>),
}

impl Form {
    pub(super) fn shape(&self) -> Option<ShapeId> {
        match *self {
            Form::Pass => None,
            Form::Node(shape) | Form::NodeUnlessSingle(shape) => Some(shape),
            Form::Promoted(shape) | Form::Sequence(_, shape) | Form::Described(_, shape) => shape,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum KindKey {
    Named(String),
    Terminal(TerminalId),
    /// The `root` of an entry point other than the first.
    Root(RuleId),
}

#[derive(Default)]
pub(super) struct Nodes {
    kinds: Interner<KindKey>,
    shapes: Interner<Shape>,
    leaf_shapes: HashMap<TerminalId, ShapeId>,
    /// Each `&n`, with its alternative's place or its terminal.
    counters: Vec<(yields::Maker, u32, Span)>,
}

pub(super) fn assign(grammar: &mut Grammar, report: &mut Report) -> Nodes {
    let mut nodes = Nodes::default();
    nodes.shapes.add(Shape::default());
    grammar.update_alternatives(|grammar, rule, alternative| {
        check_placement(grammar, alternative, report);
        let form = nodes.form(grammar, rule, alternative, report);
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

fn check_placement(grammar: &Grammar, alternative: &Alternative, report: &mut Report) {
    let misplaced = |span, message: &str, help: &str| {
        Diagnostic::error(Code::Misplaced, span, message).help(help)
    };
    if grammar.tree_mode != TreeMode::Derivation {
        if let Some((_, span)) = alternative.leaves().iter().find_map(|leaf| leaf.written.promotion)
        {
            report.add(misplaced(
                span,
                "promotion operators need `%tree derivation;`",
                "add that directive, or remove the operator",
            ));
        }
    } else if alternative.written.reversed
        && alternative.leaves().iter().any(|leaf| leaf.promotion() != Promotion::Child)
    {
        report.add(misplaced(
            alternative.written.body,
            "promotion operators work left to right, so `~>` cannot apply",
            "write `->`",
        ));
    }
    if let Some(description) =
        alternative.written.description.as_ref().filter(|_| alternative.written.reversed)
    {
        report.add(misplaced(
            description.pattern.span,
            "a description gives the order itself, so `~>` cannot apply",
            "write `->`",
        ));
    }
    if let Some((number, span, _)) = alternative.written.reclassify {
        report.take(position(alternative, number, span));
    }
}

impl Nodes {
    fn form(
        &mut self,
        grammar: &mut Grammar,
        rule: RuleId,
        alternative: &Alternative,
        report: &mut Report,
    ) -> Result<Form, Diagnostic> {
        let written = &alternative.written;
        let rule_name = grammar.rules[rule.index()].name.clone();
        let mode = grammar.tree_mode;
        let mut shape = |name: &Name| {
            let name = written.node.as_ref().map_or(name, |node| &node.name);
            self.rule_shape(
                grammar,
                KindKey::Named(name.text.clone()),
                name,
                (rule, alternative),
                report,
            )
        };
        let Some(description) = &written.description else {
            let reshapes = |leaf: &&super::Leaf| {
                leaf.promotion() != Promotion::Child
                    && (leaf.promotion() != Promotion::Splice || leaf.rule().is_some())
            };
            return Ok(match mode {
                TreeMode::Derivation if alternative.leaves().iter().any(reshapes) => {
                    let survives = !relabels_first(alternative);
                    if let Some(attach) = written.node.as_ref().and_then(|node| node.attach) {
                        return Err(Diagnostic::error(
                            Code::Misplaced,
                            attach.1,
                            "a rule with these promotion operators cannot attach text",
                        )
                        .help("promote the terminal with `^^` instead"));
                    }
                    Form::Promoted(survives.then(|| shape(&rule_name)))
                }
                _ if written.node.is_some() || mode == TreeMode::Derivation => {
                    Form::Node(shape(&rule_name))
                }
                TreeMode::Syntax if alternative.last_position() != 1 => {
                    Form::Node(shape(&rule_name))
                }
                TreeMode::Syntax if alternative.count(|_| Count::ONE) != Count::ONE => {
                    Form::NodeUnlessSingle(shape(&rule_name))
                }
                _ => Form::Pass,
            });
        };
        if let Some((_, span)) = alternative.leaves().iter().find_map(|leaf| leaf.written.promotion)
        {
            return Err(Diagnostic::error(
                Code::Misplaced,
                span,
                "a rule with a description cannot promote too",
            )
            .help("keep one of the two"));
        }
        let pattern = description::parse(&description.pattern, alternative.last_position())?;
        let names: Vec<_> = description
            .new_name
            .iter()
            .chain(written.node.as_ref().map(|node| &node.name))
            .collect();
        let shape = match names[..] {
            [name, ..] if !pattern.makes_node() => {
                return Err(bad(
                    name.span,
                    "this description makes no new node to bear a name",
                    "begin it with `*-`, or remove the name",
                ));
            }
            [first, second] if first.text != second.text => {
                return Err(bad(first.span, "the new node has two names", "keep one")
                    .label(second.span, "the other"));
            }
            _ => pattern.makes_node().then(|| shape(names.first().copied().unwrap_or(&rule_name))),
        };
        Ok(match pattern {
            Pattern::All => shape.map_or(Form::Pass, Form::Node),
            Pattern::Sequence(grouping, _) => Form::Sequence(grouping, shape),
            Pattern::Aggregate(top) => Form::Described(top, shape),
        })
    }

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

    fn rule_shape(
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

    /// Puts a `root` over each start rule that does not name one top node, and says if any did.
    pub(super) fn add_roots(
        &mut self,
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
                || rule
                    .alternatives
                    .iter()
                    .any(|alternative| !matches!(alternative.form, Form::Pass));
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
            let key =
                if entry == 0 { KindKey::Named(root.text.clone()) } else { KindKey::Root(start) };
            let mut alternatives = std::mem::take(&mut grammar.rules[start.index()].alternatives);
            for alternative in &mut alternatives {
                alternative.form = Form::Node(self.rule_shape(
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
        grammar.shapes.clone_from(&self.shapes.values);
        added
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

/// Whether the rule's own node is always relabelled before a `^^^` can keep it as a child.
fn relabels_first(alternative: &Alternative) -> bool {
    let has_above = |item| {
        crate::notation::item::leaves(std::slice::from_ref(item))
            .iter()
            .any(|leaf: &&super::Leaf| leaf.promotion() == Promotion::Above)
    };
    let mut before_above = alternative.items.iter().take_while(|item| !has_above(item));
    before_above.any(|item| {
        !item.count(&|leaf| Count::one_if(leaf.promotion() == Promotion::Relabel)).can_be_none()
    })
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
