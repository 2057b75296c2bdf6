//! What the macro needs to know to write a grammar's Rust items. All names are Rust's, though a
//! snake-case one may still be a keyword.

use tbnf_tables::{KindId, Tag, TerminalId};

use crate::source::Span;
pub use crate::support::Count;
use crate::support::{Graph, id};

id! {
    /// Indexes [`Interface::choices`].
    ChoiceId
}

id! {
    /// Indexes [`Interface::terminal_sets`].
    TerminalSetId
}

id! {
    /// Indexes [`Interface::value_types`].
    ValueTypeId
}

id! {
    /// Indexes [`Interface::methods`].
    MethodId
}

/// The Rust types and methods that are generated for a grammar.
#[derive(Clone, Debug, Default)]
pub struct Interface {
    /// The node names, by [`KindId`].
    pub kinds: Vec<NodeKind>,
    /// The types of the module `ast`.
    pub choices: Vec<KindSet>,
    /// The types of the module `terminal`.
    pub terminal_sets: Vec<TerminalSet>,
    /// The grammar's own terminals, indexed by [`TerminalId`] minus the number of reserved ones.
    pub terminals: Vec<Named>,
    /// The entry points; the first is the default.
    pub entry_points: Vec<EntryPoint>,
    /// The associated types of `Actions`.
    pub value_types: Vec<Named>,
    /// The parse actions.
    pub methods: Vec<Method>,
    /// The uses of parse actions, by the runtime's action id.
    pub calls: Vec<MethodCall>,
    /// The token actions, by the runtime's action id.
    pub token_actions: Vec<Named>,
    /// The node actions, by the runtime's action id, each with the kinds that it is called for.
    pub node_actions: Vec<KindSet>,
}

impl Interface {
    /// The variant of `Terminal` for one of the grammar's own terminals.
    pub fn terminal(&self, id: TerminalId) -> &Named {
        &self.terminals[id.index() - TerminalId::RESERVED]
    }

    /// The kinds that a field's elements can have, if its type names them.
    pub fn kinds_of<'a>(&'a self, element: &'a Element) -> &'a [KindId] {
        match element {
            Element::Token | Element::Any => &[],
            Element::View(kind) => std::slice::from_ref(kind),
            Element::KindSet(choice) => &self.choices[choice.index()].kinds,
        }
    }

    /// By kind, a number that it shares with just the kinds that it can both contain and be in.
    pub fn recursive_groups(&self) -> Vec<u32> {
        // Each choice is a vertex too, and so is the choice of all kinds.
        let (first_choice, mut edges) = (self.kinds.len() as u32, Vec::new());
        let any = first_choice + self.choices.len() as u32;
        for (number, kind) in (0..).zip(&self.kinds) {
            edges
                .extend([(any, number)].into_iter().chain(kind.is_opaque.then_some((number, any))));
            edges.extend(kind.fields.iter().filter_map(|field| match field.element {
                Element::Token => None,
                Element::Any => Some((number, any)),
                Element::View(kind) => Some((number, kind.0.into())),
                Element::KindSet(choice) => Some((number, first_choice + choice.0)),
            }));
        }
        for (number, choice) in (first_choice..).zip(&self.choices) {
            edges.extend(choice.kinds.iter().map(|kind| (number, kind.0.into())));
        }
        Graph::new(any as usize + 1, &edges).components()
    }
}

/// A generated item.
#[derive(Clone, Debug, Default)]
pub struct Named {
    /// Its name in Rust.
    pub name: String,
    /// Its name in the grammar.
    pub written: String,
    /// Where it first appears in the grammar.
    pub span: Span,
    /// The grammar's `///` comments on it.
    pub comments: Vec<String>,
    /// The rules that it comes from, in the notation.
    pub rules: Vec<String>,
}

impl Named {
    pub(crate) fn new(name: String, written: &str, span: Span) -> Self {
        Named { name, written: written.to_owned(), span, ..Named::default() }
    }

    pub(crate) fn document(&mut self, comment: &str, rule: String) {
        if !comment.is_empty() && !self.comments.iter().any(|known| known == comment) {
            self.comments.push(comment.to_owned());
        }
        // Each use of a rule with parameters has a copy of its alternatives.
        if !(rule.contains("!(") && self.rules.contains(&rule)) {
            self.rules.push(rule);
        }
    }
}

/// A node name.
#[derive(Clone, Debug)]
pub struct NodeKind {
    /// Its names and docs.
    pub named: Named,
    /// Empty if the children cannot be inferred.
    pub fields: Vec<Field>,
    /// It can have children that belong to no field.
    pub is_opaque: bool,
    /// It can have attached text.
    pub has_value: bool,
}

/// An accessor of a node's view.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its name.
    pub name: String,
    /// The tag that marks the field's children in the tree.
    pub tag: Tag,
    /// How many elements it can have.
    pub count: Count,
    /// Their type.
    pub element: Element,
    /// Their terminals, if they are single tokens and there is a choice.
    pub terminals: Option<TerminalSetId>,
    /// Some of the alternatives that fill it. An operator's `left` and `right` may have none.
    pub sources: Vec<Source>,
}

/// How one alternative fills a field.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its label, or else its first symbol.
    pub span: Span,
    /// The symbols, in the notation.
    pub symbols: Vec<String>,
    /// A literal beside them, after the word "before" or "after".
    pub landmark: Option<(&'static str, String)>,
    /// The alternative, in the notation.
    pub rule: String,
}

/// A name for the terminals that a field can hold.
#[derive(Clone, Debug)]
pub struct TerminalSet {
    /// Its names and docs.
    pub named: Named,
    /// At least two, sorted.
    pub terminals: Vec<TerminalId>,
}

/// The type of a field's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// A piece of text.
    Token,
    /// One kind's view.
    View(KindId),
    /// A type of the module `ast`.
    KindSet(ChoiceId),
    /// `Ast`. Only a field of an enum has this type.
    Any,
}

/// A name for a set of kinds.
#[derive(Clone, Debug)]
pub struct KindSet {
    /// Its names and docs.
    pub named: Named,
    /// Its kinds, of which there is at least one. In [`Interface::choices`] they are sorted.
    pub kinds: Vec<KindId>,
}

/// An entry point.
#[derive(Clone, Debug)]
pub struct EntryPoint {
    /// The name of its module.
    pub named: Named,
    /// The type of the top node.
    pub root: Element,
    /// The type that `evaluate` returns.
    pub output: Option<ValueTypeId>,
}

/// A parse action.
#[derive(Clone, Debug)]
pub struct Method {
    /// Its names and docs.
    pub named: Named,
    /// Its parameters, in order.
    pub parameters: Vec<Parameter>,
    /// The type that its rules carry.
    pub result: Option<ValueTypeId>,
}

/// A parameter of a parse action.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// The name to show in the docs.
    pub name: String,
    /// Its type.
    pub kind: ParameterType,
}

/// The type of a parse action's parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterType {
    /// The values at a position, if they have a `%value` type, or else its tokens.
    Position(Option<ValueTypeId>, Multiplicity),
    /// A terminal named in the grammar.
    Terminal,
    /// A string in the grammar.
    Text,
    /// A constant that the grammar declares.
    Constant,
}

/// `T`, `Option<T>` or many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multiplicity {
    /// Exactly one.
    One,
    /// At most one.
    Optional,
    /// Any number.
    Many,
}

impl From<Count> for Multiplicity {
    fn from(count: Count) -> Self {
        match (count.can_be_several(), count.can_be_none()) {
            (true, _) => Multiplicity::Many,
            (false, true) => Multiplicity::Optional,
            (false, false) => Multiplicity::One,
        }
    }
}

/// One use of a parse action.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MethodCall {
    /// The method that is called.
    pub method: MethodId,
    /// One for each of its parameters.
    pub arguments: Vec<CallArgument>,
}

/// An argument of a call. Each variant goes with the [`ParameterType`] variant of the same name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum CallArgument {
    /// The position's number.
    Position(u16),
    /// Which terminal.
    Terminal(TerminalId),
    /// The string.
    Text(String),
    /// The constant's value.
    Constant(usize),
}
