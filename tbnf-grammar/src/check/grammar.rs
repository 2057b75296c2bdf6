//! The checked grammar. Each pass of [`check`](super) fills in the fields that name it.

use std::collections::VecDeque;

use tbnf_tables::{ActionId, KindId, Promotion, ShapeId, Step, Tag, TerminalId, Value};

use super::emit::Piece;
use crate::interface::{Interface, ValueTypeId};
use crate::notation::item::{self, Item};
use crate::notation::syntax::{Associativity, Name, NodeSpec, Quoted, TreeMode, Trimmings, Use};
use crate::source::Span;
use crate::support::{Count, Graph, id};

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
pub(crate) enum Sort {
    #[default]
    Reserved,
    /// Keywords too.
    Literal,
    Class,
    Semantic,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Terminal {
    pub(crate) sort: Sort,
    pub(crate) text: String,
    pub(crate) span: Span,
    pub(crate) doc: String,
    pub(crate) alias: Option<Name>,
    pub(crate) display_name: Option<String>,
    pub(crate) pattern: Option<Quoted>,
    pub(crate) level: Option<LevelId>,
    pub(crate) node: Option<NodeSpec>,
    /// For a semantic terminal, a class that is reclassified as it.
    pub(crate) made_from: Option<TerminalId>,
    pub(crate) treatment: Option<Treatment>,
    pub(crate) lookup: bool,
    pub(crate) soft: Option<Span>,
    pub(crate) reserved: bool,
    /// Some rule has it.
    pub(crate) used: bool,
    /// It was written without quotes and without a declaration.
    pub(crate) bare: bool,
}

/// A token action other than `lookup`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    Ignore,
    Error,
    User(ActionId),
}

impl Terminal {
    pub(crate) fn is_word(&self) -> bool {
        self.sort == Sort::Literal && is_word(&self.text)
    }

    /// As the notation spells it.
    pub(crate) fn written(&self) -> String {
        match self.sort {
            Sort::Reserved | Sort::Class => format!("<{}>", self.text),
            Sort::Semantic => format!("{{{}}}", self.text),
            Sort::Literal if self.bare => self.text.clone(),
            // Both forms that Rust's tokenizer takes, so that advice can be pasted into either.
            Sort::Literal => match self.text.parse::<char>() {
                Ok(c) => format!("{c:?}"),
                Err(_) => format!("{:?}", self.text),
            },
        }
    }
}

pub(crate) fn is_word(text: &str) -> bool {
    tbnf_tables::unicode_word(text) == Some(text.len())
}

/// What a symbol of a rule gives to the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Gather {
    pub(crate) register: u16,
    pub(crate) tag: Tag,
    /// A new leaf of the symbol's text, in place of its own nodes.
    pub(crate) leaf: Option<ShapeId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    pub(crate) written: Use<Symbol>,
    /// From `nodes`: the visible leaf that a terminal makes.
    pub(crate) shape: Option<ShapeId>,
    /// From `fields`.
    pub(crate) gather: Option<Gather>,
    /// From `programs`: it is part of the attached text.
    pub(crate) covers: bool,
    /// From `programs`: it is a rule whose text gives the span of a node below the top one.
    pub(crate) is_measured: bool,
    /// From `actions`: its value or text is passed on.
    pub(crate) is_argument: bool,
}

impl Leaf {
    pub(crate) fn new(written: Use<Symbol>) -> Self {
        Leaf {
            written,
            shape: None,
            gather: None,
            covers: false,
            is_measured: false,
            is_argument: false,
        }
    }

    pub(crate) fn rule(&self) -> Option<RuleId> {
        match self.written.symbol {
            Symbol::Rule(rule) => Some(rule),
            Symbol::Terminal(_) => None,
        }
    }

    pub(crate) fn promotion(&self) -> Promotion {
        self.written.promotion.map_or(Promotion::Child, |(promotion, _)| promotion)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    /// Without a final `<eof>`.
    pub(crate) items: Vec<Item<Leaf>>,
    pub(crate) written: Trimmings,
    /// From `%prec`.
    pub(crate) level: Option<LevelId>,
    /// From `nodes`.
    pub(crate) form: super::form::Form,
    /// From `programs`: makes the chain from what the leaves have gathered.
    pub(crate) finish: Vec<Step>,
    /// From `actions`.
    pub(crate) value: Value,
}

impl Alternative {
    pub(crate) fn new(items: Vec<Item<Leaf>>, written: Trimmings) -> Self {
        Alternative {
            items,
            written,
            level: None,
            form: super::form::Form::Pass,
            finish: Vec::new(),
            value: Value::Unchanged,
        }
    }

    /// An alternative of one symbol, which the user did not write.
    pub(crate) fn of(symbol: Symbol, span: Span) -> Self {
        let written = Use {
            symbol,
            span,
            position: 1,
            label: None,
            promotion: None,
            reclassify: None,
            is_separator: false,
            alone: true,
        };
        let trimmings = Trimmings { span, body: span, positions: 1, ..Trimmings::default() };
        Alternative::new(vec![Item::Leaf(Leaf::new(written))], trimmings)
    }

    pub(crate) fn leaves(&self) -> Vec<&Leaf> {
        item::leaves(&self.items)
    }

    pub(crate) fn each_leaf_mut(&mut self, mut visit: impl FnMut(&mut Leaf)) {
        self.items.iter_mut().for_each(|item| item.each_leaf_mut(&mut visit));
    }

    pub(crate) fn count(&self, of_leaf: impl Fn(&Leaf) -> Count) -> Count {
        item::count(&self.items, &of_leaf)
    }

    /// Counts within one written position.
    pub(crate) fn count_at(&self, position: u16, of_leaf: impl Fn(&Leaf) -> Count) -> Count {
        self.count(
            |leaf| if leaf.written.position == position { of_leaf(leaf) } else { Count::NONE },
        )
    }

    /// The last position that is not `<eof>`.
    pub(crate) fn last_position(&self) -> u16 {
        self.leaves().iter().map(|leaf| leaf.written.position).max().unwrap_or(0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: Name,
    pub(crate) doc: String,
    pub(crate) display_name: Option<String>,
    pub(crate) alternatives: Vec<Alternative>,
    /// From `soundness`: how many tokens it can match.
    pub(crate) length: Count,
    /// From `actions`.
    pub(crate) value_type: Option<ValueTypeId>,
    /// The user did not write it.
    pub(crate) synthetic: bool,
}

impl Rule {
    pub(crate) fn new(name: Name, alternatives: Vec<Alternative>) -> Self {
        let length = Count::IMPOSSIBLE;
        Rule {
            name,
            doc: String::new(),
            display_name: None,
            alternatives,
            length,
            value_type: None,
            synthetic: false,
        }
    }
}

/// The nodes of one rule or terminal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub(crate) kind: KindId,
    pub(crate) label: String,
    pub(crate) attaches_itself: bool,
    pub(crate) nullable: bool,
    pub(crate) emit: [Vec<Piece>; 3],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    pub(crate) terminals: Vec<Terminal>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) starts: Vec<RuleId>,
    pub(crate) levels: Vec<Associativity>,
    pub(crate) tree_mode: TreeMode,
    /// From `nodes`. The first is [`ShapeId::TOKEN`].
    pub(crate) shapes: Vec<Shape>,
    pub(crate) interface: Interface,
}

impl Grammar {
    pub(crate) fn rule_ids(&self) -> impl DoubleEndedIterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::at)
    }

    pub(crate) fn own_terminals(&self) -> impl Iterator<Item = (TerminalId, &Terminal)> {
        let all = self.terminals.iter().enumerate().skip(TerminalId::RESERVED);
        all.map(|(index, terminal)| (TerminalId(index as u16), terminal))
    }

    pub(crate) fn alternatives(&self) -> impl Iterator<Item = (RuleId, &Alternative)> {
        self.rule_ids().flat_map(|rule| {
            self.rules[rule.index()].alternatives.iter().map(move |alternative| (rule, alternative))
        })
    }

    /// Lends out each alternative in turn, to be changed in the light of the rest.
    pub(crate) fn update_alternatives(
        &mut self,
        mut update: impl FnMut(&mut Self, RuleId, &mut Alternative),
    ) {
        for rule in self.rule_ids() {
            let mut alternatives = std::mem::take(&mut self.rules[rule.index()].alternatives);
            alternatives.iter_mut().for_each(|alternative| update(self, rule, alternative));
            self.rules[rule.index()].alternatives = alternatives;
        }
    }

    pub(crate) fn length(&self, leaf: &Leaf) -> Count {
        leaf.rule().map_or(Count::ONE, |rule| self.rules[rule.index()].length)
    }

    /// An edge from each rule to each rule that it mentions.
    pub(crate) fn mentions(&self) -> Vec<(u32, u32)> {
        let of = |(rule, alternative): (RuleId, &Alternative)| -> Vec<_> {
            alternative.leaves().iter().filter_map(|leaf| Some((rule.0, leaf.rule()?.0))).collect()
        };
        self.alternatives().flat_map(of).collect()
    }

    /// Gives each rule the least value that `evaluate` leaves unchanged.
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

    /// An alternative in the notation, for docs and messages.
    pub(crate) fn show(&self, rule: RuleId, alternative: &Alternative) -> String {
        let leaf = |leaf: &Leaf| {
            let label = leaf
                .written
                .label
                .as_ref()
                .map_or(String::new(), |label| format!("{}=", label.text));
            label
                + &self.symbol_name(leaf.written.symbol)
                + ["", "^", "^^", "^^^"][leaf.promotion() as usize]
        };
        let arrow = if alternative.written.reversed { "~>" } else { "->" };
        format!(
            "{} {arrow} {}",
            self.rules[rule.index()].name.text,
            item::write(&alternative.items, &leaf)
        )
        .trim_end()
        .to_owned()
    }

    pub(crate) fn is_literal(&self, leaf: &Leaf) -> bool {
        let sort = |id: TerminalId| self.terminals[id.index()].sort;
        matches!(leaf.written.symbol, Symbol::Terminal(id) if sort(id) == Sort::Literal)
    }

    /// Of the leaves that a label or an argument covers, those that it is really about: the ones
    /// that are `first_rate`, or else all but the punctuation beside other symbols.
    pub(crate) fn payload<'a>(
        &self,
        leaves: &[&'a Leaf],
        first_rate: impl Fn(&Leaf) -> bool,
    ) -> Vec<&'a Leaf> {
        let tiers: [&dyn Fn(&Leaf) -> bool; 3] =
            [&first_rate, &|leaf| leaf.written.alone || !self.is_literal(leaf), &|_| true];
        let mut chosen = tiers
            .iter()
            .map(|tier| leaves.iter().copied().filter(|leaf| tier(leaf)).collect::<Vec<_>>());
        chosen.find(|leaves| !leaves.is_empty()).unwrap_or_default()
    }
}
