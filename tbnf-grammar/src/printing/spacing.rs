//! The spaces around each leaf, and where a line that is too long may break.
//!
//! Punctuation is spaced as in prose. An operator is a prefix, an infix or a postfix by what can
//! stand beside it.

use std::slice;

use tbnf_tables::{Breaking, PrintedLeaf};

use super::lines::{continues, has_line};
use super::neighbours::*;
use crate::notation::syntax::Associativity;
use crate::resolve::{Alternative, Leaf};

/// The strengths of the wishes in [`tbnf_tables::Side::spacing`].
const TIGHT: i8 = -2;
pub(super) const CHOSEN: i8 = 4;
const STRUCTURAL: i8 = 5;

struct Spacer<'a> {
    near: &'a Neighbours<'a>,
    has_lines: &'a [bool],
    /// By rule, what can stand before its uses.
    before_uses: Vec<Sorts>,
}

pub(super) fn mark(near: &Neighbours<'_>, has_lines: &[bool], styles: &mut Styles) {
    let grammar = near.grammar;
    let mut before_uses = vec![0; grammar.rules.len()];
    grammar.starts.iter().for_each(|start| before_uses[start.index()] = EDGE);
    for leaf in grammar.alternatives().flat_map(Alternative::leaves) {
        let before = if has_line(&styles[leaf]) { EDGE } else { near.places[leaf].before };
        leaf.rule().inspect(|rule| before_uses[rule.index()] |= before);
    }
    let spacer = Spacer { near, has_lines, before_uses };
    for alternative in grammar.alternatives() {
        let leaves = alternative.leaves();
        spacer.lists(alternative, styles);
        spacer.brackets(alternative, &leaves, styles);
        let has_lines = |leaf: &&Leaf| {
            has_line(&styles[*leaf])
                || leaf.rule().is_some_and(|rule| spacer.has_lines[rule.index()])
        };
        let has_lines = leaves.iter().any(has_lines);
        for leaf in &leaves {
            spacer.leaf(alternative, &leaves, leaf, has_lines, &mut styles[*leaf]);
        }
    }
}

impl Spacer<'_> {
    /// A rule that only ever follows an operand has that before its first leaves.
    fn place(&self, alternative: &Alternative, leaf: &Leaf) -> Place {
        let (place, outer) =
            (self.near.places[leaf], self.before_uses[alternative.id.rule.index()]);
        match place.before & EDGE != 0 && outer & !(OPERAND | CLOSER) == 0 {
            true => Place { before: place.before & !EDGE | RULE, ..place },
            false => place,
        }
    }

    fn lists(&self, alternative: &Alternative, styles: &mut Styles) {
        for list in lists(alternative).into_iter().filter(|list| list.separator.is_none()) {
            let body = slice::from_ref(&list.body);
            let [first, last] = [End::First, End::Last].map(|end| self.near.edge(body, end).0);
            if !continues(self.near, body) && self.near.sorts(&last) & (COMMA | SIGN) == 0 {
                first.into_iter().for_each(|leaf| styles[leaf].flags |= PrintedLeaf::FIRST_OF_ITEM);
                last.into_iter().for_each(|leaf| styles[leaf].flags |= PrintedLeaf::LAST_OF_ITEM);
            }
        }
    }

    fn brackets(&self, alternative: &Alternative, leaves: &[&Leaf], styles: &mut Styles) {
        let mut open = Vec::new();
        for (index, &leaf) in leaves.iter().enumerate() {
            let sort = self.near.places[leaf].sort;
            open.extend((sort & OPENERS != 0).then_some(index));
            let Some(first) = open.pop_if(|_| sort & CLOSERS != 0) else { continue };
            let (inside, opener) =
                (&leaves[first + 1..index], self.place(alternative, leaves[first]));
            let is_block = inside.iter().any(|leaf| styles[*leaf].is(PrintedLeaf::INDENTED));
            // `'(' Exp ')'` is an operand, and `'[' ']' Type` begins one.
            let is_operand = matches!(inside, [only] if self.near.places[*only].before == opener.sort && self.near.places[*only].after == sort)
                || self.near.places[leaf].after != EDGE && self.near.sorts(inside) & COMMA == 0;
            let style = &mut styles[leaves[first]];
            style.flags |= if is_block { 0 } else { PrintedLeaf::OPENER };
            if opener.sort == OPENER && opener.before & !(OPERAND | CLOSER) == 0 && !is_block {
                style.before.spacing = TIGHT;
            } else if opener.sort == OPENER && !(opener.before == EDGE && is_operand) {
                style.flags |= PrintedLeaf::SUFFIX;
            }
        }
        // Quotes, or bars as in `|x|`.
        if let [first, _, .., last] = leaves
            && first.symbol == last.symbol
            && self.near.places[*first].sort == SIGN
        {
            (styles[*first].after.spacing, styles[*last].before.spacing) = (TIGHT, TIGHT);
        }
    }

    fn leaf(
        &self,
        alternative: &Alternative,
        leaves: &[&Leaf],
        leaf: &Leaf,
        has_lines: bool,
        style: &mut PrintedLeaf,
    ) {
        let (near, place) = (self.near, self.place(alternative, leaf));
        let is_alone = near.places[leaf].before | place.after == EDGE;
        match place.sort {
            CLASS => style.flags |= PrintedLeaf::OPERAND,
            RULE if leaf.rule().is_some_and(|rule| near.grammar.rules[rule.index()].synthetic) => {
                style.flags |= PrintedLeaf::OPERAND;
            }
            WORD if is_alone && alternative.written.node.is_some() => {
                style.flags |= PrintedLeaf::OPERAND
            }
            WORD if place.before & (OPERAND | CLOSERS) != 0 && place.after & RULE != 0 => {
                let is_operator = near
                    .terminal(leaf)
                    .is_some_and(|id| near.grammar.terminals[id.index()].level.is_some())
                    && leaves[0].rule().is_some();
                if (is_operator || !has_lines && place.before & RULE != 0)
                    && style.before.breaking == Breaking::Reluctant
                {
                    breaks_before(style);
                }
            }
            LAST_WORD => style.flags |= PrintedLeaf::CLOSER,
            OPENER | OPENING_BRACE => style.after.spacing = -STRUCTURAL,
            CLOSER | CLOSING_BRACE => {
                style.before.spacing = -STRUCTURAL;
                style.flags |= PrintedLeaf::CLOSER | PrintedLeaf::OPERAND;
            }
            COMMA | TERMINATOR if !near.spelling(leaf).trim().is_empty() => {
                (style.before.spacing, style.after.spacing) = (-STRUCTURAL, STRUCTURAL);
                style.before.breaking = Breaking::Never;
                style.flags |= PrintedLeaf::SEPARATOR;
                if place.after != EDGE || place.sort == COMMA {
                    style.after.breaking = style.after.breaking.max(Breaking::WithGroup);
                }
            }
            SIGN if !is_alone => self.sign(leaves, leaf, place, style),
            _ => {}
        }
    }

    fn sign(
        &self,
        leaves: &[&Leaf],
        leaf: &Leaf,
        Place { before, after, .. }: Place,
        style: &mut PrintedLeaf,
    ) {
        let near = self.near;
        let (follows, precedes) =
            (before & (OPERAND | CLOSERS) != 0, after & (OPERAND | OPENERS) != 0);
        let is_conditional = || {
            leaves.iter().any(|other| near.spelling(other) == "?" && other.position < leaf.position)
        };
        let level = near.terminal(leaf).and_then(|id| near.grammar.terminals[id.index()].level);
        match near.spelling(leaf) {
            "." | "::" | "?." => {
                style.before.spacing = if follows { TIGHT } else { 0 };
                style.after.spacing = if precedes { TIGHT } else { 0 };
                (style.before.breaking, style.after.breaking) = (
                    style.before.breaking.max(never_if(follows)),
                    style.after.breaking.max(never_if(precedes)),
                );
            }
            ":" if !is_conditional() => {
                (style.before.spacing, style.before.breaking) = (TIGHT, Breaking::Never)
            }
            "->" | "=>" | "=" | ":=" => {
                style.before.breaking = style.before.breaking.max(never_if(follows))
            }
            text if follows && precedes => {
                let is_comparison = level.is_some_and(|level| {
                    near.grammar.levels[level.index()] != Associativity::Right
                });
                if style.before.breaking == Breaking::Reluctant
                    && (!text.ends_with('=') || is_comparison)
                {
                    breaks_before(style);
                }
            }
            _ if follows && after & WORD == 0 => style.before.spacing = TIGHT,
            // In `'|' Pattern '->' Exp`, the bar is no operator.
            _ if precedes && before & WORD == 0 => {
                let is_last = |other: &&Leaf| {
                    near.places[*other].before & SIGN == 0
                        || near.places[*other].after & !(SIGN | OPERAND) != 0
                        || near.places[*other].sort & OPERAND == 0
                };
                if before != EDGE || leaves.iter().all(is_last) {
                    style.after.spacing = TIGHT;
                }
            }
            _ => {}
        }
    }
}

fn never_if(condition: bool) -> Breaking {
    if condition { Breaking::Never } else { Breaking::Reluctant }
}

fn breaks_before(style: &mut PrintedLeaf) {
    style.before.breaking = Breaking::WithGroup;
    style.flags |= PrintedLeaf::INFIX;
}
