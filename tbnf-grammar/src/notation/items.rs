//! Parses the right side of a rule: symbols, groups, lists and their operators.

use tbnf_tables::Promotion;

use super::cursor::Parsed;
use super::item::{Item, Repeat};
use super::parser::Parser;
use super::syntax::{
    FieldLabel, LabelId, Mention, Name, NameUse, PromotionOperator, Spelling, TerminalDeclaration,
    TreeMode, Use,
};
use super::token::Kind;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::Span;

type Written = Item<Use>;

impl Parser<'_, '_> {
    pub(super) fn item_ahead(&self) -> bool {
        self.tokens.is("(")
            || self.tokens.is("[")
            || self.mention_ahead() && !self.next_rule_begins() && !self.declaration_ahead()
    }

    /// Parses an item onto `items`, joining it with the one before if it is `[ … ]:^^`.
    pub(super) fn push_item(
        &mut self,
        items: &mut Vec<Written>,
        position: u16,
        depth: usize,
    ) -> Parsed<()> {
        let start = self.tokens.span();
        let item = self.item(position, depth)?;
        if !(self.tokens.is(":") && self.tokens.peek(1).text.starts_with('^')) {
            items.push(item);
            return Ok(());
        }
        self.tokens.bump();
        let promotion = self.promotion();
        let is_symbol = |items: &Vec<Written>| matches!(items[..], [Item::Leaf(_)]);
        let before = items.pop().filter(|before| match before {
            Item::Group { alternatives, .. } => alternatives.iter().all(is_symbol),
            other => matches!(other, Item::Leaf(_)),
        });
        match (before, item) {
            // `Y [B]:op` is `(Y B | Y op)`.
            (Some(before), Item::Repeat(mut present)) if present.min == 0 => {
                let mut alone = before.clone();
                alone.each_leaf_mut(&mut |leaf| leaf.promotion = promotion);
                present.min = 1;
                items.push(Item::group(vec![vec![before, Item::Repeat(present)], vec![alone]]));
                Ok(())
            }
            _ => Err(Diagnostic::error(
                Code::Notation,
                start.to(self.tokens.last()),
                "this operator needs a symbol and then an optional part before it",
            )
            .help("write it as in `Base ['**'^^ Power]:^^`")),
        }
    }

    fn item(&mut self, position: u16, mut depth: usize) -> Parsed<Written> {
        let label = match (self.tokens.kind(), self.tokens.peek(1).text) {
            (Kind::Name, "=") => {
                let name = self.tokens.name_of(NameUse::Label, "a label")?;
                self.tokens.bump();
                self.labels += 1;
                Some(FieldLabel {
                    id: LabelId { number: self.labels, copy: None },
                    text: name.text,
                    span: name.span,
                })
            }
            _ => None,
        };
        let start = self.tokens.span();
        // `[X]...` means zero or more of X, so the brackets apply after the repetition operator.
        let bracketed = self.tokens.is("[");
        let mut item = self.operand(position, depth)?;
        if let Item::Group { reversed, .. } = &mut item {
            *reversed = self.tokens.eat("~");
        }
        let mut repeated = self.repeat(item, start, position, depth)?;
        if bracketed {
            repeated = match repeated {
                (Item::Repeat(list), true) if list.min <= 1 => {
                    (Item::Repeat(Box::new(Repeat { min: 0, ..*list })), true)
                }
                (item, again) => (Item::optional(item, start.to(self.tokens.last())), again),
            };
        }
        while let (inner, true) = repeated {
            depth += 2;
            repeated = self.repeat(inner, start, position, depth)?;
        }
        item = repeated.0;
        item.each_leaf_mut(&mut |leaf| {
            if leaf.label.is_none() && !leaf.is_separator {
                leaf.label.clone_from(&label);
            }
        });
        Ok(item)
    }

    /// A symbol or a group, with its promotion operator.
    fn operand(&mut self, position: u16, depth: usize) -> Parsed<Written> {
        let start = self.tokens.span();
        let mut item = if self.tokens.is("(") || self.tokens.is("[") {
            self.group(position, depth + 1)?
        } else {
            let looks_like_head =
                self.token_form && self.head_ahead() && self.tokens.peek(0).first_on_line;
            let symbol = self.mention("a symbol")?;
            let arguments = if symbol.spelling == Spelling::Bare {
                self.rule_arguments(depth + 1)?
            } else {
                Vec::new()
            };
            let reclassify = self.reclassification()?;
            let span = start.to(self.tokens.last());
            Item::Leaf(Use {
                symbol,
                arguments,
                span,
                position,
                label: None,
                promotion: None,
                reclassify,
                is_separator: false,
                alone: true,
                looks_like_head,
            })
        };
        let promotion = self.promotion();
        item.each_leaf_mut(&mut |leaf| leaf.promotion = leaf.promotion.or(promotion));
        Ok(item)
    }

    /// Parses `^{name}`, or `^NAME` where `NAME` is an alias of a semantic terminal.
    fn reclassification(&mut self) -> Parsed<Option<Mention>> {
        let next = self.tokens.peek(1);
        let names_semantic = |declared: &TerminalDeclaration| {
            declared.symbol.spelling == Spelling::Semantic
                && declared.alias.as_ref().is_some_and(|alias| alias.text == next.text)
        };
        // With a space between, `X^ {name}` is a promotion and another symbol.
        let touches = next.span.start == self.tokens.span().end
            || self.file.tree_mode != Some(TreeMode::Derivation);
        if self.tokens.is("^")
            && touches
            && (next.text == "{" || self.file.terminals.iter().any(names_semantic))
        {
            self.tokens.bump();
            return self.mention("a semantic terminal").map(Some);
        }
        Ok(None)
    }

    fn group(&mut self, position: u16, depth: usize) -> Parsed<Written> {
        let opener = self.tokens.span();
        self.check_depth(depth)?;
        let closer = if self.tokens.bump() == "(" { ")" } else { "]" };
        let group = Item::group(self.choices(position, depth)?);
        self.tokens.close(closer, opener).map(|()| group)
    }

    /// The inside of a group.
    fn choices(&mut self, position: u16, depth: usize) -> Parsed<Vec<Vec<Written>>> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.tokens.eat("|") {
            let mut items = Vec::new();
            while self.item_ahead() {
                self.push_item(&mut items, position, depth)?;
            }
            if items.len() > 1 {
                items
                    .iter_mut()
                    .for_each(|item| item.each_leaf_mut(&mut |leaf| leaf.alone = false));
            }
            alternatives.push(items);
        }
        Ok(alternatives)
    }

    /// Parses `!(…)`, if that comes next. An argument of several items is a group.
    fn rule_arguments(&mut self, depth: usize) -> Parsed<Vec<Written>> {
        let mut arguments = Vec::new();
        if self.tokens.eat("!") {
            let opener = self.tokens.span();
            self.check_depth(depth)?;
            self.tokens
                .expect("(")
                .map_err(|error| error.help("write `Rule!(X)`, or '!' for a terminal"))?;
            while arguments.is_empty() || self.tokens.eat(",") {
                if !self.item_ahead() && !self.tokens.is("|") {
                    return Err(self
                        .tokens
                        .expected("an argument")
                        .help("write an item, or `()` for nothing"));
                }
                let mut alternatives = self.choices(0, depth)?;
                arguments.push(match &mut alternatives[..] {
                    [only] if only.len() == 1 => only.remove(0),
                    _ => Item::group(alternatives),
                });
            }
            self.tokens.close(")", opener)?;
        }
        Ok(arguments)
    }

    /// A symbol in a directive, where a use of a rule with parameters counts as one name.
    pub(super) fn mention_or_use(&mut self, what: &str) -> Parsed<Mention> {
        if self.tokens.kind() == Kind::Name
            && self.tokens.peek(1).text == "!"
            && let Item::Leaf(used) = self.operand(0, 0)?
        {
            let name = Name { text: used.written(), span: used.span };
            self.file.named_uses.push(used);
            return Ok(Mention { spelling: Spelling::Bare, name });
        }
        self.mention(what)
    }

    fn check_depth(&self, depth: usize) -> Parsed<()> {
        if depth > limits::NESTING {
            Err(Diagnostic::limit(self.tokens.span(), "levels of nesting", limits::NESTING))
        } else {
            Ok(())
        }
    }

    /// Parses a separator and a repetition operator after `body`, if there are any. Returns the
    /// item, and whether it found an operator.
    fn repeat(
        &mut self,
        body: Written,
        start: Span,
        position: u16,
        depth: usize,
    ) -> Parsed<(Written, bool)> {
        let mut separator = None;
        if !self.arrow_at(0) && self.tokens.eat("/") {
            let (opener, is_optional) = (self.tokens.span(), self.tokens.is("["));
            let mut item = self.operand(position, depth)?;
            item.each_leaf_mut(&mut |leaf| leaf.is_separator = true);
            let span = opener.to(self.tokens.last());
            separator = Some(if is_optional {
                Item::group(vec![vec![Item::optional(item, span)]])
            } else {
                item
            });
        }
        let reversed = self.tokens.is("~..");
        let (min, max) = if self.tokens.eat("...") || self.tokens.eat("+") || self.tokens.eat("~..")
        {
            (1, None)
        } else if self.tokens.eat("*") {
            (0, None)
        } else if separator.is_none() && self.tokens.eat("?") {
            (0, Some(1))
        } else if self.tokens.is("@")
            || self.tokens.kind() == Kind::Number && self.tokens.peek(1).text == "@"
        {
            self.bounds()?
        } else if separator.is_some() {
            return Err(self.tokens.expected("`...`, `+`, `*` or bounds after the separator"));
        } else {
            return Ok((body, false));
        };
        self.check_depth(depth)?;
        let span = start.to(self.tokens.last());
        Ok((Item::Repeat(Box::new(Repeat { body, separator, min, max, reversed, span })), true))
    }

    fn bounds(&mut self) -> Parsed<(usize, Option<usize>)> {
        let start = self.tokens.span();
        let min = self.tokens.number().unwrap_or(0);
        self.tokens.expect("@")?;
        let max = self.tokens.number().filter(|&max| max != 0);
        let span = start.to(self.tokens.last());
        match max {
            _ if min.max(max.unwrap_or(0)) > limits::ITERATIONS => {
                Err(Diagnostic::limit(span, "iterations", limits::ITERATIONS))
            }
            Some(max) if max < min => {
                Err(Diagnostic::error(Code::Notation, span, "the lower bound is above the upper")
                    .help(format!("write {max}@{min}")))
            }
            _ => Ok((min, max)),
        }
    }

    pub(super) fn promotion(&mut self) -> Option<PromotionOperator> {
        let start = self.tokens.span();
        let kind = if self.tokens.eat("^^^") {
            Promotion::Above
        } else if self.tokens.eat("^^") {
            Promotion::Relabel
        } else if !self.tokens.eat("^") {
            return None;
        } else if self.tokens.eat("_") {
            Promotion::Child
        } else {
            Promotion::Splice
        };
        Some(PromotionOperator { kind, span: start.to(self.tokens.last()) })
    }
}
