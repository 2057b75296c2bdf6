//! What sort of symbol each leaf is, and what sorts can stand beside it in its alternative.

use tbnf_tables::{PrintedLeaf, TerminalId};

use crate::notation::item::{Item, Repeat};
use crate::resolve::{Alternative, Grammar, Leaf, PerLeaf, RuleId, Symbol, TerminalKind};
use crate::support::Count;
use crate::validate::Lengths;

/// A set of the bits below. A leaf that has no text and ends nothing has none.
pub(super) type Sorts = u16;

/// The start or the end of the alternative.
pub(super) const EDGE: Sorts = 1;
pub(super) const RULE: Sorts = 1 << 1;
pub(super) const CLASS: Sorts = 1 << 2;
pub(super) const WORD: Sorts = 1 << 3;
/// A word such as `end`, which closes what another opened.
pub(super) const LAST_WORD: Sorts = 1 << 4;
pub(super) const OPENER: Sorts = 1 << 5;
pub(super) const CLOSER: Sorts = 1 << 6;
pub(super) const OPENING_BRACE: Sorts = 1 << 7;
pub(super) const CLOSING_BRACE: Sorts = 1 << 8;
pub(super) const COMMA: Sorts = 1 << 9;
/// A semicolon, a final full stop, or the end of a line.
pub(super) const TERMINATOR: Sorts = 1 << 10;
/// Any other punctuation.
pub(super) const SIGN: Sorts = 1 << 11;

pub(super) const OPENERS: Sorts = OPENER | OPENING_BRACE;
pub(super) const CLOSERS: Sorts = CLOSER | CLOSING_BRACE;
pub(super) const OPERAND: Sorts = RULE | CLASS;

#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) sort: Sorts,
    pub(super) before: Sorts,
    pub(super) after: Sorts,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    First,
    Last,
}

pub(super) type Styles = PerLeaf<PrintedLeaf>;

pub(super) struct Neighbours<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) lengths: &'a Lengths,
    pub(super) places: PerLeaf<Place>,
    /// By rule, one of its terminals if it only chooses among literals, as `AddOp -> '+' | '-'` does.
    literals: Vec<Option<TerminalId>>,
}

impl<'a> Neighbours<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        lengths: &'a Lengths,
        brackets: &[[TerminalId; 2]],
    ) -> Self {
        let literal = |rule: RuleId| {
            let alternatives = &grammar.rules[rule.index()].alternatives;
            let mut leaves = alternatives.iter().flat_map(Alternative::leaves);
            let is_choice = lengths.of_rule(rule) == Count::ONE
                && !grammar.rules[rule.index()].synthetic
                && alternatives.iter().all(|own| own.written.node.is_none())
                && leaves.clone().all(|leaf| grammar.is_literal(leaf));
            leaves.next().filter(|_| is_choice)?.terminal()
        };
        let literals = grammar.rule_ids().map(literal).collect();
        let mut all = Neighbours { grammar, lengths, places: PerLeaf::new(grammar), literals };
        for alternative in grammar.alternatives() {
            let leaves = alternative.leaves();
            leaves.iter().for_each(|leaf| all.places[*leaf].sort = all.sort(leaf, brackets));
            all.find_angle_brackets(&leaves);
            for leaf in all.edge(&alternative.items, End::Last).0 {
                if all.spelling(leaf) == "." {
                    all.places[leaf].sort = TERMINATOR;
                }
            }
            all.spread(&alternative.items, End::First, EDGE);
            all.spread(&alternative.items, End::Last, EDGE);
        }
        all
    }

    /// A leaf's terminal, or one that stands for those of its rule.
    pub(super) fn terminal(&self, leaf: &Leaf) -> Option<TerminalId> {
        match leaf.symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Rule(rule) => self.literals[rule.index()],
        }
    }

    /// The text of that terminal, if it is a literal.
    pub(super) fn spelling(&self, leaf: &Leaf) -> &'a str {
        let terminal = self.terminal(leaf).map(|id| &self.grammar.terminals[id.index()]);
        terminal.filter(|own| own.kind == TerminalKind::Literal).map_or("", |own| &own.text)
    }

    fn sort(&self, leaf: &Leaf, brackets: &[[TerminalId; 2]]) -> Sorts {
        let (grammar, Some(id)) = (self.grammar, self.terminal(leaf)) else { return RULE };
        let is = |side: usize| brackets.iter().any(|pair| pair[side] == id);
        let insertion = grammar.insertions.iter().find(|own| own.terminal == id);
        let is_condition = |lines: u8| lines != 0 && lines & tbnf_tables::Insertion::NEW_LINE == 0;
        match self.spelling(leaf) {
            _ if grammar.indentation.as_ref().is_some_and(|rules| rules.indent == id) => 0,
            _ if grammar.is_layout(id) => TERMINATOR,
            "" => match insertion {
                Some(own) if own.is_built_in || is_condition(own.lines) => 0,
                Some(_) => TERMINATOR,
                None => CLASS,
            },
            ";" | "\n" | "\r\n" => TERMINATOR,
            "," => COMMA,
            "{" => OPENING_BRACE,
            "}" => CLOSING_BRACE,
            _ if grammar.terminals[id.index()].is_word() && is(1) => LAST_WORD,
            text if text.starts_with(char::is_alphabetic) => WORD,
            _ if is(0) == is(1) => SIGN,
            _ if is(0) => OPENER,
            _ => CLOSER,
        }
    }

    /// They are brackets only in the alternatives that have one after the other.
    fn find_angle_brackets(&mut self, leaves: &[&Leaf]) {
        let find = |text| leaves.iter().position(|leaf| self.spelling(leaf) == text);
        if let (Some(opener), Some(closer)) = (find("<"), find(">"))
            && leaves
                .get(opener..closer)
                .unwrap_or_default()
                .iter()
                .any(|leaf| self.places[*leaf].sort & OPERAND != 0)
            && self.terminal(leaves[opener]) == leaves[opener].terminal()
        {
            (self.places[leaves[opener]].sort, self.places[leaves[closer]].sort) = (OPENER, CLOSER);
        }
    }

    /// The leaves that can be at one end of `items`, and whether there can be none.
    pub(super) fn edge<'i>(&self, items: &'i [Item<Leaf>], end: End) -> (Vec<&'i Leaf>, bool) {
        let mut all = Vec::new();
        for item in in_order(items, end) {
            let is_optional = match item {
                Item::Leaf(leaf) => {
                    all.extend(Some(leaf).filter(|leaf| self.places[*leaf].sort != 0));
                    self.places[leaf].sort == 0
                }
                Item::Group { alternatives, .. } => {
                    alternatives.iter().fold(false, |known, items| {
                        let (leaves, is_optional) = self.edge(items, end);
                        all.extend(leaves);
                        known || is_optional
                    })
                }
                Item::Repeat(repeat) => {
                    let (leaves, is_optional) = self.edge(std::slice::from_ref(&repeat.body), end);
                    all.extend(leaves);
                    is_optional || repeat.min == 0
                }
            };
            if !is_optional {
                return (all, false);
            }
        }
        (all, true)
    }

    pub(super) fn sorts(&self, leaves: &[&Leaf]) -> Sorts {
        leaves.iter().fold(0, |all, leaf| all | self.places[*leaf].sort)
    }

    /// Notes on each leaf what can lie between it and one `end`. `outside` lies at that end of
    /// `items`. Returns what lies at their other end.
    fn spread(&mut self, items: &[Item<Leaf>], end: End, outside: Sorts) -> Sorts {
        in_order(items, end).fold(outside, |outside, item| match item {
            Item::Leaf(leaf) => {
                let place = &mut self.places[leaf];
                *if end == End::First { &mut place.before } else { &mut place.after } |= outside;
                if place.sort == 0 { outside } else { place.sort }
            }
            Item::Group { alternatives, .. } => {
                alternatives.iter().fold(0, |all, items| all | self.spread(items, end, outside))
            }
            Item::Repeat(repeat) => {
                let body = std::slice::from_ref(&repeat.body);
                let far = if end == End::First { End::Last } else { End::First };
                let again = match repeat.is_list() {
                    true => self.spread(
                        repeat.separator.as_slice(),
                        end,
                        self.sorts(&self.edge(body, far).0),
                    ),
                    false => 0,
                };
                self.spread(body, end, outside | again) | if repeat.min == 0 { outside } else { 0 }
            }
        })
    }
}

fn in_order(items: &[Item<Leaf>], end: End) -> impl Iterator<Item = &Item<Leaf>> {
    (0..items.len())
        .map(move |index| &items[if end == End::First { index } else { items.len() - 1 - index }])
}

/// The lists of an alternative, outer ones first.
pub(super) fn lists(alternative: &Alternative) -> Vec<&Repeat<Leaf>> {
    let mut all = Vec::new();
    for item in &alternative.items {
        item.each(&mut |item| match item {
            Item::Repeat(repeat) if repeat.is_list() => all.push(&**repeat),
            _ => {}
        });
    }
    all
}
