//! Parses what follows an alternative's items: nodes, actions, `%prec` and descriptions.

use super::cursor::Parsed;
use super::parser::Parser;
use super::syntax::{
    Annotations, Argument, Call, Description, Mention, NameUse, NodeSpec, Number, Quoted,
    Reclassification, Spelling,
};
use super::token::Kind;
use crate::diagnostic::{Code, Diagnostic};

/// What `=>`, `+>`, `*>`, `=+>` or `=*>` asks for.
#[derive(Clone, Copy)]
pub(super) struct Arrow {
    has_parse_action: bool,
    has_node: bool,
    has_node_action: bool,
}

impl Arrow {
    pub(super) fn of(text: &str) -> Self {
        Arrow {
            has_parse_action: text.starts_with('='),
            has_node: text != "=>",
            has_node_action: text.contains('*'),
        }
    }
}

impl Parser<'_, '_> {
    pub(super) fn annotations(&mut self, annotations: &mut Annotations) -> Parsed<()> {
        loop {
            let start = self.tokens.span();
            let repeated = match (self.tokens.peek(0).text, self.tokens.peek(1).text) {
                ("%", "prec") => {
                    self.tokens.at += 2;
                    self.tokens.note(1, NameUse::Word);
                    annotations
                        .precedence
                        .replace(self.mention("a member of a precedence line")?)
                        .is_some()
                }
                ("%", "prefer") => {
                    self.tokens.at += 2;
                    self.tokens.note(1, NameUse::Word);
                    annotations.prefer.replace(start.to(self.tokens.last())).is_some()
                }
                ("%", "[") => annotations.description.replace(self.description()?).is_some(),
                ("~", _) if annotations.node.is_some() => {
                    self.tokens.bump();
                    std::mem::replace(&mut annotations.reversed, true)
                }
                ("=>" | "+>" | "*>" | "=+>" | "=*>", _) => self.action(annotations)?,
                _ => return Ok(()),
            };
            if repeated {
                let span = start.to(self.tokens.last());
                return Err(Diagnostic::error(
                    Code::Notation,
                    span,
                    "this alternative has one of these already",
                )
                .help("keep one of the two"));
            }
        }
    }

    /// Under `lenient`, accepts a number that is not a valid position, with a warning, since LRSTAR
    /// allows any number as an argument. A node then has no attached text, and a parse action gets
    /// the number as text.
    pub(super) fn tolerate_bad_positions(&mut self, annotations: &mut Annotations) {
        let positions = usize::from(annotations.positions);
        let mut is_outside = |Number { value: number, span }| {
            let is_outside = !(1..=positions).contains(&number);
            if is_outside {
                let message = format!("this rule has no position {number}");
                self.report.add(
                    Diagnostic::warning(Code::BadPosition, span, message)
                        .help("remove it, or put it in double quotes to pass it as text"),
                );
            }
            is_outside
        };
        if let Some(node) = &mut annotations.node {
            node.attach.take_if(|number| is_outside(*number));
        }
        for argument in annotations.action.iter_mut().flat_map(|call| &mut call.arguments) {
            if let Argument::Number(number) = *argument
                && is_outside(number)
            {
                *argument =
                    Argument::String(Quoted::derived(number.value.to_string(), number.span));
            }
        }
    }

    /// Parses a node, a parse action or both. Returns whether the alternative had one already.
    fn action(&mut self, annotations: &mut Annotations) -> Parsed<bool> {
        let mut arrow = Arrow::of(self.tokens.bump());
        if arrow.has_node && self.tokens.is("(") {
            return Err(Diagnostic::unsupported(
                self.tokens.last(),
                "a node without a name",
                "give the node a name",
            ));
        }
        let mut call =
            self.call(if arrow.has_node { "a node's name" } else { "an action's name" })?;
        if let [
            Argument::Number(position),
            Argument::Symbol(to @ Mention { spelling: Spelling::Semantic, .. }),
        ] = &call.arguments[..]
        {
            annotations.reclassify = Some(Reclassification { position: *position, to: to.clone() });
            call.arguments.pop();
            arrow.has_parse_action = false;
        }
        let mut repeated = false;
        if arrow.has_node {
            annotations.reversed |= arrow.has_node_action && self.tokens.eat("~");
            let node = self.node(&call, arrow)?;
            repeated = annotations.node.replace(node).is_some();
        }
        Ok(repeated || arrow.has_parse_action && annotations.action.replace(call).is_some())
    }

    /// The node that `call` names, with its node action.
    pub(super) fn node(&mut self, call: &Call, arrow: Arrow) -> Parsed<NodeSpec> {
        let Arrow { has_parse_action: shares_arguments, has_node_action: has_action, .. } = arrow;
        let attach = match &call.arguments[..] {
            [] => None,
            [Argument::Number(position)] => Some(*position),
            [Argument::Number(position), ..] if shares_arguments => Some(*position),
            _ if shares_arguments => None,
            _ => {
                return Err(Diagnostic::unsupported(
                    call.span,
                    "node arguments other than one position",
                    "write `name` or `name(1)`",
                ));
            }
        };
        let on_this_line = !self.tokens.peek(0).first_on_line && !self.head_ahead();
        let action = if self.tokens.kind() == Kind::Name
            && (on_this_line || self.tokens.peek(1).text == "(")
        {
            let action = self.call("a node action")?;
            if !has_action {
                return Err(Diagnostic::error(
                    Code::Notation,
                    action.span,
                    "a `+>` node has no action",
                )
                .help("write `*>` in place of `+>`"));
            }
            Some(action)
        } else if has_action && self.tokens.is("(") {
            Some(Call { arguments: self.arguments()?, ..call.clone() })
        } else {
            has_action.then(|| Call { arguments: Vec::new(), ..call.clone() })
        };
        Ok(NodeSpec { name: call.name.clone(), attach, action })
    }

    pub(super) fn call(&mut self, what: &str) -> Parsed<Call> {
        if self.next_rule_begins() {
            return Err(self.tokens.expected(what));
        }
        let name = self.tokens.name_of(NameUse::Node, what)?;
        let arguments = if self.tokens.is("(") { self.arguments()? } else { Vec::new() };
        Ok(Call { span: name.span.to(self.tokens.last()), name, arguments })
    }

    fn arguments(&mut self) -> Parsed<Vec<Argument>> {
        let opener = self.tokens.span();
        self.tokens.bump();
        let mut arguments = Vec::new();
        while !(arguments.is_empty() && self.tokens.is(")")) {
            let span = self.tokens.span();
            arguments.push(if let Some(value) = self.tokens.number() {
                Argument::Number(Number { value, span })
            } else if self.tokens.kind() == Kind::Literal {
                let is_single = self.tokens.peek(0).text.starts_with('\'');
                let quoted = self.tokens.quoted("a string")?;
                if is_single { Argument::Literal(quoted) } else { Argument::String(quoted) }
            } else if self.mention_ahead() {
                Argument::Symbol(self.mention("an argument")?)
            } else {
                Argument::Absent
            });
            if self.tokens.is("|") {
                return Err(Diagnostic::unsupported(
                    self.tokens.span(),
                    "LRSTAR's `a|b` in an argument",
                    "declare one constant for the result",
                ));
            }
            if !self.tokens.eat(",") {
                break;
            }
        }
        self.tokens.close(")", opener)?;
        Ok(arguments)
    }

    fn description(&mut self) -> Parsed<Description> {
        self.tokens.at += 2;
        let opener = self.tokens.last();
        let pattern = self.tokens.quoted("a description in quotes")?;
        let new_name = if self.tokens.eat(",") {
            Some(self.tokens.name_of(NameUse::Node, "a name for the new node")?)
        } else {
            None
        };
        self.tokens.close("]", opener)?;
        Ok(Description { pattern, new_name })
    }
}
