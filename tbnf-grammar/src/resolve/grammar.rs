//! A grammar in which every name is resolved.

use std::collections::VecDeque;

use tbnf_tables::{ActionId, Indentation, Promotion, TerminalId};

use crate::diagnostic::{Code, Diagnostic};
use crate::interface::Named;
use crate::notation::item::{self, Item};
use crate::notation::syntax::{
    Annotations, Associativity, FieldLabel, Name, NodeSpec, Number, PromotionOperator, Quoted,
    TreeMode, quote,
};
use crate::source::Span;
use crate::support::names::{literal_name, pascal_case};
use crate::support::{Count, Graph, id};

id! {
    /// Numbers the leaves of all alternatives.
    LeafId
}

id! {
    /// Indexes [`Grammar::rules`].
    RuleId
}

id! {
    /// Indexes [`Grammar::levels`]. A later level binds tighter.
    LevelId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Terminal(TerminalId),
    Rule(RuleId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum TerminalKind {
    #[default]
    Reserved,
    /// This includes keywords.
    Literal,
    Class,
    Semantic,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Terminal {
    pub(crate) kind: TerminalKind,
    pub(crate) text: String,
    pub(crate) span: Span,
    pub(crate) doc: String,
    pub(crate) alias: Option<Name>,
    pub(crate) display_name: Option<String>,
    pub(crate) pattern: Option<Quoted>,
    pub(crate) until: Option<Quoted>,
    pub(crate) level: Option<LevelId>,
    pub(crate) node: Option<NodeSpec>,
    /// For a semantic terminal, a class that is reclassified as it.
    pub(crate) made_from: Option<TerminalId>,
    pub(crate) action: Option<TokenAction>,
    pub(crate) lookup: bool,
    pub(crate) soft: Option<Span>,
    pub(crate) reserved: bool,
    /// Some rule uses it.
    pub(crate) used: bool,
    /// It was first written as a bare name, without quotes.
    pub(crate) bare: bool,
}

/// A token action other than `lookup`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenAction {
    Ignore,
    Error,
    User(ActionId),
}

impl Terminal {
    pub(crate) fn is_word(&self) -> bool {
        self.kind == TerminalKind::Literal && is_word(&self.text)
    }

    /// Its name in Rust, before clashes are settled.
    pub(crate) fn rust_name(&self) -> Named {
        let name = match (&self.alias, self.kind) {
            (Some(alias), _) => pascal_case(&alias.text),
            (None, TerminalKind::Literal) => literal_name(&self.text),
            (None, _) => pascal_case(&self.text),
        };
        let comments = Vec::from_iter(Some(self.doc.clone()).filter(|doc| !doc.is_empty()));
        Named { comments, ..Named::new(name, &self.written(), self.span) }
    }

    /// The terminal as it is written in the notation.
    pub(crate) fn written(&self) -> String {
        match self.kind {
            TerminalKind::Reserved | TerminalKind::Class => format!("<{}>", self.text),
            TerminalKind::Semantic => format!("{{{}}}", self.text),
            TerminalKind::Literal if self.bare => self.text.clone(),
            TerminalKind::Literal => quote(&self.text),
        }
    }
}

pub(crate) fn is_word(text: &str) -> bool {
    tbnf_tables::unicode_word(text) == Some(text.len())
}

/// One symbol of an alternative.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    pub(crate) id: LeafId,
    pub(crate) symbol: Symbol,
    pub(crate) span: Span,
    /// The written position that it is part of, from 1.
    pub(crate) position: u16,
    /// Its own label, or that of a group around it.
    pub(crate) label: Option<FieldLabel>,
    pub(crate) promotion: Option<PromotionOperator>,
    /// The `{name}` of `^{name}`.
    pub(crate) reclassify: Option<TerminalId>,
    pub(crate) is_separator: bool,
    /// It is the only item in its alternative of the enclosing group, or is in no group.
    pub(crate) alone: bool,
}

impl Leaf {
    pub(crate) fn rule(&self) -> Option<RuleId> {
        match self.symbol {
            Symbol::Rule(rule) => Some(rule),
            Symbol::Terminal(_) => None,
        }
    }

    pub(crate) fn terminal(&self) -> Option<TerminalId> {
        match self.symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Rule(_) => None,
        }
    }

    pub(crate) fn promotion(&self) -> Promotion {
        self.promotion.map_or(Promotion::Child, |operator| operator.kind)
    }
}

/// An alternative's rule, and its index in that rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AlternativeId {
    pub(crate) rule: RuleId,
    pub(crate) index: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub(crate) id: AlternativeId,
    /// Without a final `<eof>`.
    pub(crate) items: Vec<Item<Leaf>>,
    pub(crate) written: Annotations,
    /// From `%prec`.
    pub(crate) level: Option<LevelId>,
}

impl Alternative {
    pub(crate) fn leaves(&self) -> Vec<&Leaf> {
        item::leaves(&self.items)
    }

    pub(crate) fn count(&self, of_leaf: impl Fn(&Leaf) -> Count) -> Count {
        item::count(&self.items, &of_leaf)
    }

    /// Counts within one written position.
    pub(crate) fn count_at(&self, position: u16, of_leaf: impl Fn(&Leaf) -> Count) -> Count {
        self.count(|leaf| if leaf.position == position { of_leaf(leaf) } else { Count::NONE })
    }

    /// The last position that is not `<eof>`.
    pub(crate) fn last_position(&self) -> u16 {
        self.leaves().iter().map(|leaf| leaf.position).max().unwrap_or(0)
    }

    /// Checks that `number` is one of the positions.
    pub(crate) fn position(&self, Number { value, span }: Number) -> Result<u16, Diagnostic> {
        let positions = self.written.positions;
        let valid = u16::try_from(value).ok().filter(|position| (1..=positions).contains(position));
        valid.ok_or_else(|| {
            Diagnostic::error(Code::BadPosition, span, format!("this rule has no position {value}"))
                .help(positions_help(positions))
        })
    }
}

pub(crate) fn positions_help(positions: u16) -> String {
    match positions {
        0 => "the rule is empty, so it has no positions".to_owned(),
        _ => format!("its positions run from 1 to {positions}; a group or a list is one position"),
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: Name,
    pub(crate) doc: String,
    pub(crate) display_name: Option<String>,
    pub(crate) alternatives: Vec<Alternative>,
    /// The rule with parameters that this one was made from.
    pub(crate) instance_of: Option<String>,
    /// The user did not write it.
    pub(crate) synthetic: bool,
    /// Conflicts in which it would end are settled while parsing.
    pub(crate) looks_ahead: bool,
}

impl Rule {
    /// Its name without any arguments, which is all of it that reaches the tree and Rust.
    pub(crate) fn plain_name(&self) -> &str {
        self.instance_of.as_ref().unwrap_or(&self.name.text)
    }
}

/// One `%insert`, or the use of `<adjacent>`, `<same_line>` or `<at_end>` in a rule.
#[derive(Clone, Debug)]
pub(crate) struct Insertion {
    pub(crate) terminal: TerminalId,
    /// With this list, the terminal is inserted whether the next token needs it or not.
    pub(crate) after: Option<Vec<TerminalId>>,
    pub(crate) before: Vec<TerminalId>,
    /// `<newline>`, `<same_line>` or `<adjacent>` is listed, as bits of [`tbnf_tables::Insertion`].
    pub(crate) lines: u8,
    /// The terminal is one of those built-in classes.
    pub(crate) is_built_in: bool,
}

/// One name after `%lookahead`, or the directive itself if it has none.
#[derive(Clone, Debug)]
pub(crate) struct LookaheadRequest {
    pub(crate) span: Span,
    pub(crate) rule: Option<String>,
}

impl LookaheadRequest {
    pub(crate) fn covers(&self, rule: &Rule) -> bool {
        self.rule.as_ref().is_none_or(|name| *name == rule.name.text || name == rule.plain_name())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    pub(crate) terminals: Vec<Terminal>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) starts: Vec<RuleId>,
    pub(crate) levels: Vec<Associativity>,
    pub(crate) tree_mode: TreeMode,
    /// By [`ActionId`].
    pub(crate) token_actions: Vec<Named>,
    /// Every alternative, in the order of reading. The earlier wins a reduce/reduce conflict.
    pub(crate) order: Vec<AlternativeId>,
    pub(crate) lookahead: Vec<LookaheadRequest>,
    /// Where `%ordered` stands.
    pub(crate) ordered: Option<Span>,
    pub(crate) indentation: Option<Indentation>,
    pub(crate) insertions: Vec<Insertion>,
    pub(super) leaf_count: usize,
}

impl std::ops::Index<AlternativeId> for Grammar {
    type Output = Alternative;

    fn index(&self, id: AlternativeId) -> &Alternative {
        &self.rules[id.rule.index()].alternatives[id.index]
    }
}

impl Grammar {
    /// Whether `%indent` makes the tokens of this terminal.
    pub(crate) fn is_layout(&self, terminal: TerminalId) -> bool {
        self.indentation.as_ref().is_some_and(|rules| rules.makes(terminal))
    }

    pub(crate) fn rule_ids(&self) -> impl DoubleEndedIterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::at)
    }

    pub(crate) fn own_terminals(&self) -> impl Iterator<Item = (TerminalId, &Terminal)> {
        let all = self.terminals.iter().enumerate().skip(TerminalId::RESERVED);
        all.map(|(index, terminal)| (TerminalId(index as u16), terminal))
    }

    pub(crate) fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.rules.iter().flat_map(|rule| &rule.alternatives)
    }

    pub(crate) fn rule_of(&self, alternative: &Alternative) -> &Rule {
        &self.rules[alternative.id.rule.index()]
    }

    pub(super) fn add_rule(&mut self, name: Name) -> RuleId {
        let (doc, alternatives) = Default::default();
        self.rules.push(Rule {
            name,
            doc,
            display_name: None,
            alternatives,
            instance_of: None,
            synthetic: false,
            looks_ahead: false,
        });
        RuleId::at(self.rules.len() - 1)
    }

    pub(super) fn new_leaf_id(&mut self) -> LeafId {
        self.leaf_count += 1;
        LeafId::at(self.leaf_count - 1)
    }

    /// Adds an alternative. The caller must also insert it into [`Grammar::order`].
    pub(super) fn add_alternative(
        &mut self,
        rule: RuleId,
        items: Vec<Item<Leaf>>,
        written: Annotations,
    ) -> AlternativeId {
        let alternatives = &mut self.rules[rule.index()].alternatives;
        let id = AlternativeId { rule, index: alternatives.len() };
        alternatives.push(Alternative { id, items, written, level: None });
        id
    }

    /// Adds an alternative of one symbol, which the user did not write.
    pub(super) fn add_unit_alternative(
        &mut self,
        rule: RuleId,
        symbol: Symbol,
        promotion: Option<Promotion>,
    ) -> AlternativeId {
        let span = self.rules[rule.index()].name.span;
        let leaf = Leaf {
            id: self.new_leaf_id(),
            symbol,
            span,
            position: 1,
            label: None,
            promotion: promotion.map(|kind| PromotionOperator { kind, span }),
            reclassify: None,
            is_separator: false,
            alone: true,
        };
        let written = Annotations { span, body: span, positions: 1, ..Annotations::default() };
        self.add_alternative(rule, vec![Item::Leaf(leaf)], written)
    }

    /// Replaces the start rule of an entry point by a new rule whose only symbol is the old one.
    pub(crate) fn wrap_start(&mut self, entry_point: usize) {
        let inner = self.starts[entry_point];
        let wrapper = self.add_rule(self.rules[inner.index()].name.clone());
        self.rules[wrapper.index()].synthetic = true;
        self.rules[wrapper.index()].looks_ahead = self.rules[inner.index()].looks_ahead;
        let alternative = self.add_unit_alternative(wrapper, Symbol::Rule(inner), None);
        let place = self.order.iter().position(|id| id.rule == inner).unwrap_or(0);
        self.order.insert(place, alternative);
        self.starts[entry_point] = wrapper;
    }

    /// An edge from each rule to each rule that it mentions.
    pub(crate) fn mentions(&self) -> Vec<(u32, u32)> {
        let of = |alternative: &Alternative| -> Vec<_> {
            let rule = alternative.id.rule;
            alternative.leaves().iter().filter_map(|leaf| Some((rule.0, leaf.rule()?.0))).collect()
        };
        self.alternatives().flat_map(of).collect()
    }

    /// By rule, whether a start rule leads to it.
    pub(crate) fn reached_rules(&self) -> Vec<bool> {
        let starts = self.starts.iter().map(|rule| rule.index());
        Graph::new(self.rules.len(), &self.mentions()).reachable(starts)
    }

    /// Computes a value for each rule, as the least fixed point of `evaluate`, starting from
    /// `least`.
    pub(crate) fn fixpoint<T: Clone + PartialEq>(
        &self,
        least: T,
        mut evaluate: impl FnMut(RuleId, &Rule, &[T]) -> T,
    ) -> Vec<T> {
        let backwards: Vec<_> =
            self.mentions().into_iter().map(|(user, used)| (used, user)).collect();
        let users = Graph::new(self.rules.len(), &backwards);
        let mut values = vec![least; self.rules.len()];
        let (mut pending, mut is_pending): (VecDeque<_>, _) =
            (self.rule_ids().rev().collect(), vec![true; self.rules.len()]);
        while let Some(rule) = pending.pop_front() {
            is_pending[rule.index()] = false;
            let value = evaluate(rule, &self.rules[rule.index()], &values);
            if value != values[rule.index()] {
                values[rule.index()] = value;
                let woken = users.successors(rule.index()).iter().map(|&user| RuleId(user));
                pending.extend(
                    woken.filter(|user| !std::mem::replace(&mut is_pending[user.index()], true)),
                );
            }
        }
        values
    }

    pub(crate) fn symbol_name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(terminal) => self.terminals[terminal.index()].written(),
            Symbol::Rule(rule) => self.rules[rule.index()].name.text.clone(),
        }
    }

    /// What a field or a parameter for this symbol is named after.
    pub(crate) fn plain_name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Rule(rule) => self.rules[rule.index()].plain_name().to_owned(),
            Symbol::Terminal(_) => self.symbol_name(symbol),
        }
    }

    /// An alternative in the notation, for docs and messages.
    pub(crate) fn show(&self, alternative: &Alternative) -> String {
        if let Some(text) = &alternative.written.unexpanded {
            return text.clone();
        }
        let leaf = |leaf: &Leaf| {
            // A label on a group does not name the punctuation in it.
            let label = leaf.label.as_ref().filter(|_| leaf.alone || !self.is_literal(leaf));
            let label = label.map_or(String::new(), |label| format!("{}=", label.text));
            label
                + &self.symbol_name(leaf.symbol)
                + ["", "^", "^^", "^^^"][leaf.promotion() as usize]
        };
        let arrow = if alternative.written.reversed { "~>" } else { "->" };
        format!(
            "{} {arrow} {}",
            self.rule_of(alternative).name.text,
            item::write(&alternative.items, &leaf)
        )
        .trim_end()
        .to_owned()
    }

    pub(crate) fn is_literal(&self, leaf: &Leaf) -> bool {
        let kind = |id: TerminalId| self.terminals[id.index()].kind;
        matches!(leaf.symbol, Symbol::Terminal(id) if kind(id) == TerminalKind::Literal)
    }

    /// Chooses the leaves that a label or an argument on a group refers to. These are the ones that
    /// satisfy `is_preferred`. If none does, they are all but the literals that stand beside other
    /// symbols, as brackets do. If that leaves none either, they are all the leaves.
    pub(crate) fn payload<'a>(
        &self,
        leaves: &[&'a Leaf],
        is_preferred: impl Fn(&Leaf) -> bool,
    ) -> Vec<&'a Leaf> {
        let tiers: [&dyn Fn(&Leaf) -> bool; 3] =
            [&is_preferred, &|leaf| leaf.alone || !self.is_literal(leaf), &|_| true];
        let mut chosen = tiers
            .iter()
            .map(|tier| leaves.iter().copied().filter(|leaf| tier(leaf)).collect::<Vec<_>>());
        chosen.find(|leaves| !leaves.is_empty()).unwrap_or_default()
    }
}
