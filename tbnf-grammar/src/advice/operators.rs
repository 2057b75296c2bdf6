//! How tightly each shape of operator binds in most languages.

use tbnf_tables::TerminalId;

use crate::bnf::{Bnf, Production, Slot};
use crate::notation::syntax::Associativity::{self, Left, Right};
use crate::resolve::{Grammar, TerminalKind};

/// A customary level of precedence. A later one binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// What runs to the right as far as it can: the body of a lambda, a `let` or an `if`.
    Body,
    Sequence,
    Assign,
    Ternary,
    Arrow,
    Unknown,
    Or,
    Xor,
    And,
    Not,
    Equality,
    Comparison,
    Range,
    Cons,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Cast,
    Prefix,
    Power,
    Apply,
    Postfix,
}

impl Rank {
    pub(super) fn associativity(self) -> Associativity {
        use Rank::{Arrow, Assign, Body, Cons, Not, Power, Prefix, Ternary};
        if matches!(self, Body | Assign | Ternary | Arrow | Not | Cons | Prefix | Power) {
            Right
        } else {
            Left
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Operators<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) bnf: &'a Bnf,
}

impl Operators<'_> {
    pub(super) fn terminal(self, slot: &Slot) -> Option<TerminalId> {
        self.bnf.is_terminal(slot.symbol).then_some(TerminalId(slot.symbol.0 as u16))
    }

    /// The text of a literal in lower case, and nothing for other symbols.
    fn text(self, slot: &Slot) -> String {
        let terminal = self.grammar.terminals.get(slot.symbol.index());
        let literal = terminal.filter(|terminal| terminal.kind == TerminalKind::Literal);
        literal.map_or(String::new(), |literal| literal.text.to_ascii_lowercase())
    }

    /// Whether a symbol is the production's own rule, or one that can be just that.
    pub(super) fn is_operand(self, production: &Production, slot: &Slot) -> bool {
        let is_unit = |id: &_| matches!(self.bnf.production(*id).slots[..], [only] if only.symbol == production.lhs);
        self.bnf.is_same_rule(self.grammar, [slot.symbol, production.lhs])
            || !self.bnf.is_terminal(slot.symbol)
                && self.bnf.nonterminal(slot.symbol).productions.iter().any(is_unit)
    }

    /// The terminal after the left operand.
    pub(super) fn operator(self, production: &Production) -> Option<TerminalId> {
        match &production.slots[..] {
            [left, next, ..] if self.is_operand(production, left) => self.terminal(next),
            _ => None,
        }
    }

    /// `None` unless an operand is at one end, and precedence can tell the production from others.
    pub(super) fn rank(self, production: &Production) -> Option<Rank> {
        let [first, middle @ .., last] = &production.slots[..] else { return None };
        let second = &production.slots[1];
        Some(
            match (self.is_operand(production, first), self.is_operand(production, last), middle) {
                (true, true, []) => Rank::Apply,
                (true, true, [operator, rest @ ..]) => {
                    self.terminal(operator)?;
                    let is_ternary = rest.iter().any(|slot| slot.symbol == first.symbol);
                    match self.infix(&self.text(operator)) {
                        Rank::Unknown if is_ternary => Rank::Ternary,
                        rank => rank,
                    }
                }
                // As in `x is null` and `x as int`.
                (true, false, _) if self.text(second).starts_with(|c: char| c.is_alphabetic()) => {
                    Some(self.infix(&self.text(second)))
                        .filter(|&rank| rank != Rank::Unknown)
                        .unwrap_or(Rank::Postfix)
                }
                (true, false, _) => Rank::Postfix,
                (false, true, _) => self.prefix(&production.slots[..=middle.len()]),
                (false, false, _) => return None,
            },
        )
    }

    fn prefix(self, before: &[Slot]) -> Rank {
        let texts: Vec<_> = before.iter().map(|slot| self.text(slot)).collect();
        match Vec::from_iter(texts.iter().map(|text| &**text))[..] {
            ["not"] => Rank::Not,
            [
                "return" | "yield" | "throw" | "raise" | "print" | "assert" | "do" | "fn" | "fun"
                | "lambda",
            ] => Rank::Body,
            ["", operator] if self.infix(operator) == Rank::Assign || operator == "=" => {
                Rank::Assign
            }
            // Its left operand is narrower than its right one, as in `Unary '**' Exp`.
            ["", "**"] => Rank::Power,
            [_] | ["(", _, ")"] | ["&", "mut"] => Rank::Prefix,
            _ => Rank::Body,
        }
    }

    fn infix(self, operator: &str) -> Rank {
        let has = |text: &str| self.grammar.terminals.iter().any(|terminal| terminal.text == text);
        match operator {
            ";" | "," => Rank::Sequence,
            // As in Pascal and SQL.
            "=" if !has("==") && (has(":=") || has("<>") || has("<") && has("and")) => {
                Rank::Equality
            }
            "==" | "!=" | "<>" | "~=" | "===" | "!==" => Rank::Equality,
            "<" | ">" | "<=" | ">=" | "in" | "is" | "not" | "like" | "between" | "instanceof" => {
                Rank::Comparison
            }
            "<-" => Rank::Assign,
            _ if operator.ends_with('=') && operator != "..=" => Rank::Assign,
            "?" | "if" => Rank::Ternary,
            "->" | "=>" => Rank::Arrow,
            "||" | "or" | "??" => Rank::Or,
            "xor" => Rank::Xor,
            "&&" | "and" => Rank::And,
            ".." | "..=" | "..." => Rank::Range,
            "::" | "++" => Rank::Cons,
            "|" => Rank::BitOr,
            "^" if has("**") || has("|") && has("&") => Rank::BitXor,
            "&" => Rank::BitAnd,
            "<<" | ">>" | ">>>" => Rank::Shift,
            "+" | "-" => Rank::Sum,
            "*" | "/" | "%" | "//" | "&^" | "@" | "div" | "mod" => Rank::Product,
            "as" => Rank::Cast,
            "^" | "**" => Rank::Power,
            "." => Rank::Postfix,
            _ => Rank::Unknown,
        }
    }
}
