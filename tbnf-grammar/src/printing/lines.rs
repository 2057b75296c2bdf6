//! Finds the lists whose items have lines of their own, and the blocks that are indented.
//!
//! An item of several tokens gets its own line if it ends with a terminator, or if its list has no
//! separator and fills a *frame*: the whole input, a pair of braces, or words such as `do` and `end`.

use std::slice;

use tbnf_tables::{Breaking, PrintedLeaf};

use super::neighbours::*;
use crate::notation::item::{self, Item};
use crate::resolve::{Alternative, Leaf, Rule};

/// While styles are worked out, the flag of each leaf of an item that has its own line.
const IN_LINE: u16 = 1 << 15;

/// A rule with more is no list that is written with recursion.
const MOST_ALTERNATIVES: usize = 3;

struct Lines<'a> {
    near: &'a Neighbours<'a>,
    /// By rule: it can end with a terminator; it can fill a frame; it is only a list of lines.
    is_ended: Vec<bool>,
    is_framed: Vec<bool>,
    is_block: Vec<bool>,
}

/// Marks the lines in `styles`. Returns by rule whether it, or a rule that it only renames, has lines.
pub(super) fn mark(near: &Neighbours<'_>, styles: &mut Styles) -> Vec<bool> {
    let grammar = near.grammar;
    let mut lines =
        Lines { near, is_ended: Vec::new(), is_framed: framed(near), is_block: Vec::new() };
    lines.is_ended = grammar.fixpoint(false, |_, rule, known| {
        rule.alternatives.iter().any(|own| ends(near, &own.items, known))
    });
    grammar.alternatives().for_each(|alternative| lines.mark_lists(alternative, styles));
    lines.is_block = grammar.fixpoint(false, |_, rule, known| is_block(near, rule, styles, known));
    grammar.alternatives().for_each(|alternative| lines.mark_blocks(alternative, styles));
    grammar.fixpoint(false, |_, rule, known: &[bool]| {
        rule.alternatives.iter().any(|own| match own.leaves()[..] {
            [only] if only.rule().is_some_and(|rule| known[rule.index()]) => true,
            ref leaves => leaves.iter().any(|leaf| has_line(&styles[*leaf])),
        })
    })
}

pub(super) fn has_line(style: &PrintedLeaf) -> bool {
    style.is(IN_LINE)
}

fn ends(near: &Neighbours<'_>, items: &[Item<Leaf>], is_ended: &[bool]) -> bool {
    near.edge(items, End::Last).0.iter().any(|leaf| {
        near.places[*leaf].sort == TERMINATOR
            || leaf.rule().is_some_and(|rule| is_ended[rule.index()])
    })
}

/// Whether only the frame of an alternative lies before `first` and after `last`. `is_framed` says
/// whether its rule has one.
fn fills_frame(first: Sorts, last: Sorts, is_framed: bool) -> bool {
    first & OPENING_BRACE != 0 && last & CLOSING_BRACE != 0
        || last & LAST_WORD != 0 && first & (OPENERS | SIGN | COMMA) == 0
        || is_framed
            && (first | last) & EDGE != 0
            && (first | last) & (OPENERS | CLOSERS | SIGN | COMMA) == 0
}

fn framed(near: &Neighbours<'_>) -> Vec<bool> {
    let grammar = near.grammar;
    let mut is_framed = vec![false; grammar.rules.len()];
    grammar.starts.iter().for_each(|start| is_framed[start.index()] = true);
    let mut pending = Vec::from_iter(grammar.rule_ids());
    while let Some(id) = pending.pop() {
        let alternatives = &grammar.rules[id.index()].alternatives;
        // An expression between braces is no frame for its operands.
        let has_no_token =
            alternatives.iter().all(|own| near.sorts(&own.leaves()) & !(RULE | TERMINATOR) == 0);
        let passes_frame = is_framed[id.index()] && (has_no_token || grammar.starts.contains(&id));
        for alternative in alternatives {
            let listed = lists(alternative)
                .into_iter()
                .flat_map(|list| item::leaves(slice::from_ref(&list.body)));
            let listed = Vec::from_iter(listed.map(|leaf| leaf.id));
            for leaf in alternative.leaves().into_iter().filter(|leaf| !listed.contains(&leaf.id)) {
                let Place { before, after, .. } = near.places[leaf];
                let inherits = passes_frame && (before | after) & !(EDGE | RULE | TERMINATOR) == 0;
                if let Some(rule) = leaf.rule().filter(|_| fills_frame(before, after, inherits))
                    && !std::mem::replace(&mut is_framed[rule.index()], true)
                {
                    pending.push(rule);
                }
            }
        }
    }
    is_framed
}

/// Whether a rule has lines, and no token of its own beside them.
fn is_block(near: &Neighbours<'_>, rule: &Rule, styles: &Styles, known: &[bool]) -> bool {
    let is_lines = |leaf: &Leaf| {
        has_line(&styles[leaf]) || leaf.rule().is_some_and(|rule| known[rule.index()])
    };
    let leaves = || rule.alternatives.iter().flat_map(Alternative::leaves);
    leaves().any(is_lines)
        && leaves().all(|leaf| is_lines(leaf) || near.places[leaf].sort & !(RULE | TERMINATOR) == 0)
        && rule.alternatives.iter().all(|own| {
            own.leaves().into_iter().any(is_lines)
                || rule.alternatives.len() <= MOST_ALTERNATIVES && own.leaves().len() <= 2
        })
}

impl Lines<'_> {
    fn mark_lists(&self, alternative: &Alternative, styles: &mut Styles) {
        let (near, rule) = (self.near, alternative.id.rule);
        let is_framed = self.is_framed[rule.index()];
        for list in lists(alternative) {
            let body = slice::from_ref(&list.body);
            let [first, last] = [End::First, End::Last].map(|end| near.edge(body, end).0);
            let before = first.iter().fold(0, |all, leaf| all | near.places[*leaf].before);
            let after = last.iter().fold(0, |all, leaf| all | near.places[*leaf].after);
            let is_vertical = match &list.separator {
                Some(separator) => {
                    near.sorts(&item::leaves(slice::from_ref(separator))) == TERMINATOR
                }
                None => {
                    let inside = (near.sorts(&first) | near.sorts(&last)) & !TERMINATOR;
                    let is_framed =
                        is_framed && (before & EDGE != 0 || near.grammar.starts.contains(&rule));
                    ends(near, body, &self.is_ended)
                        || fills_frame(before & !inside, after & !inside, is_framed)
                            && near.sorts(&last) & COMMA == 0
                            && !continues(near, body)
                }
            };
            if is_vertical && self.is_long(body) {
                give_lines(near, body, styles);
                list.separator
                    .iter()
                    .for_each(|separator| give_lines(near, slice::from_ref(separator), styles));
            }
        }
        // A list that is written with recursion.
        let is_own =
            |item: &Item<Leaf>| matches!(item, Item::Leaf(leaf) if leaf.rule() == Some(rule));
        let rest = match &alternative.items[..] {
            [own, rest @ ..] | [rest @ .., own] if is_own(own) && !rest.iter().any(is_own) => rest,
            _ => return,
        };
        if near.grammar.rules[rule.index()].alternatives.len() <= MOST_ALTERNATIVES
            && let leaves @ ([_] | [_, _]) = &item::leaves(rest)[..]
            && near.sorts(leaves) & !TERMINATOR == RULE
            && (near.sorts(leaves) & TERMINATOR != 0
                || ends(near, rest, &self.is_ended)
                || is_framed && !continues(near, rest))
            && self.is_long(rest)
        {
            give_lines(near, rest, styles);
        }
    }

    fn is_long(&self, items: &[Item<Leaf>]) -> bool {
        item::count(items, &|leaf| self.near.lengths.of(leaf)).can_be_several()
    }

    fn mark_blocks(&self, alternative: &Alternative, styles: &mut Styles) {
        let (near, leaves) = (self.near, alternative.leaves());
        for leaf in &leaves {
            if leaf.rule().is_some_and(|rule| self.is_block[rule.index()]) {
                surround(&mut styles[*leaf]);
            }
        }
        let sort = |index: usize| near.places[leaves[index]].sort;
        let is_own = |index: &usize| {
            !has_line(&styles[leaves[*index]]) && sort(*index) & !(RULE | TERMINATOR) != 0
        };
        let own = Vec::from_iter((0..leaves.len()).filter(is_own));
        // Each run of leaves between two tokens of the alternative is indented as a whole.
        let bounds =
            Vec::from_iter([None].into_iter().chain(own.iter().copied().map(Some)).chain([None]));
        for pair in bounds.windows(2) {
            let run = pair[0].map_or(0, |opener| opener + 1)..pair[1].unwrap_or(leaves.len());
            let Some(first) = run.clone().find(|&index| has_line(&styles[leaves[index]])) else {
                continue;
            };
            let is_closed = pair[1].is_some_and(|closer| sort(closer) & (CLOSERS | LAST_WORD) != 0);
            let is_opened = pair[0].is_some_and(|opener| sort(opener) & OPENERS != 0);
            let has_head = near.places[leaves[first]].before & (WORD | SIGN | CLOSERS) != 0
                && !near.grammar.starts.contains(&alternative.id.rule);
            if is_opened || has_head || is_closed && first > 0 {
                for index in if is_opened { run } else { first..run.end } {
                    styles[leaves[index]].flags |= PrintedLeaf::INDENTED;
                    if near.places[leaves[index]].sort == RULE && !has_line(&styles[leaves[index]])
                    {
                        surround(&mut styles[leaves[index]]);
                    }
                }
            }
        }
    }
}

/// Whether `items` begin with punctuation, and so go on with what is before them.
pub(super) fn continues(near: &Neighbours<'_>, items: &[Item<Leaf>]) -> bool {
    let is_sign = |leaf: &&Leaf| near.places[*leaf].sort & (SIGN | COMMA | OPENER) != 0;
    let begins = |rule: &Rule| {
        let mut first =
            rule.alternatives.iter().flat_map(|own| near.edge(&own.items, End::First).0);
        first.clone().all(|leaf| is_sign(&leaf))
            && first.any(|leaf| near.places[leaf].sort != OPENER)
    };
    let first = near.edge(items, End::First).0;
    near.sorts(&first) != OPENER
        && first.iter().all(|leaf| {
            is_sign(leaf)
                || leaf.rule().is_some_and(|rule| begins(&near.grammar.rules[rule.index()]))
        })
}

fn surround(style: &mut PrintedLeaf) {
    (style.before.breaking, style.after.breaking) = (Breaking::Always, Breaking::Always);
    style.flags |= IN_LINE;
}

fn give_lines(near: &Neighbours<'_>, items: &[Item<Leaf>], styles: &mut Styles) {
    near.edge(items, End::First)
        .0
        .into_iter()
        .for_each(|leaf| styles[leaf].before.breaking = Breaking::Always);
    near.edge(items, End::Last)
        .0
        .into_iter()
        .for_each(|leaf| styles[leaf].after.breaking = Breaking::Always);
    item::leaves(items).into_iter().for_each(|leaf| styles[leaf].flags |= IN_LINE);
}
