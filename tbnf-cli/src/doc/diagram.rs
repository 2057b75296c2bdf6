//! The railroad diagram of a rule.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, MultiChoice, Node, NonTerminal, Optional,
    Repeat, Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};
use tbnf_grammar::{Item, OutlinedRule, OutlinedSymbol};

use super::html::{anchor, visible};

/// A wider sequence goes on in another row.
const ROW_PIXELS: i64 = 800;
/// A longer choice of single symbols is set in columns.
const COLUMN: usize = 8;
const MOST_COLUMNS: usize = 6;

type Part = Box<dyn Node>;
type Items = Vec<Item<OutlinedSymbol>>;

pub(super) fn svg(rule: &OutlinedRule) -> String {
    let parts: Vec<Part> = vec![
        Box::new(SimpleStart),
        as_loop(rule).unwrap_or_else(|| choice(&rule.alternatives)),
        Box::new(SimpleEnd),
    ];
    let mut diagram = Diagram::new(Sequence::new(parts));
    let width = diagram.width().to_string();
    diagram.attr("width".to_owned()).or_insert(width);
    diagram.to_string()
}

/// Draws `List -> A | List B` as `A` and then a loop of `B`. A rule that also ends with itself, as
/// one for operators does, is no list.
fn as_loop(rule: &OutlinedRule) -> Option<Part> {
    let is_own = |symbol: &OutlinedSymbol| !symbol.is_terminal && symbol.text == rule.name;
    let (mut firsts, mut rests) = (Vec::new(), Vec::new());
    for items in &rule.alternatives {
        match &items[..] {
            [Item::Leaf(head), rest @ ..] if is_own(head) => rests.push(rest.to_vec()),
            all => firsts.push(all.to_vec()),
        }
    }
    let ends_with_itself =
        |items: &Items| matches!(items.last(), Some(Item::Leaf(last)) if is_own(last));
    if rests.is_empty() || firsts.is_empty() || rests.iter().chain(&firsts).any(ends_with_itself) {
        return None;
    }
    let any_number = || Box::new(Optional::new(Repeat::new(choice(&rests), Empty))) as Part;
    Some(match (&firsts[..], &rests[..]) {
        ([first], _) if first.is_empty() => any_number(),
        ([first], [rest]) if ends_with(rest, first) => Box::new(Repeat::new(
            sequence(first),
            sequence_backwards(&rest[..rest.len() - first.len()]),
        )),
        _ => Box::new(Sequence::new(vec![choice(&firsts), any_number()])),
    })
}

/// Whether `items` are single symbols and end with `end`.
fn ends_with(items: &Items, end: &Items) -> bool {
    fn symbols(items: &Items) -> Option<Vec<&OutlinedSymbol>> {
        items
            .iter()
            .map(|item| if let Item::Leaf(symbol) = item { Some(symbol) } else { None })
            .collect()
    }
    symbols(items).zip(symbols(end)).is_some_and(|(items, end)| items.ends_with(&end))
}

/// The way back of a loop is read from the right.
fn sequence_backwards(items: &[Item<OutlinedSymbol>]) -> Part {
    Box::new(Sequence::new(items.iter().rev().map(item).collect()))
}

fn choice(alternatives: &[Items]) -> Part {
    let column =
        |alternatives: &[Items]| alternatives.iter().map(|items| sequence(items)).collect();
    let is_single = |items: &Items| matches!(&items[..], [Item::Leaf(_)]);
    match alternatives {
        [only] => sequence(only),
        many if many.len() > COLUMN
            && many.iter().filter(|items| !is_single(items)).count() <= 2 =>
        {
            let columns = many.len().div_ceil(COLUMN).min(MOST_COLUMNS);
            Box::new(MultiChoice::new(
                many.chunks(many.len().div_ceil(columns)).map(column).collect(),
            ))
        }
        _ => Box::new(Choice::new(column(alternatives))),
    }
}

fn sequence(items: &[Item<OutlinedSymbol>]) -> Part {
    let (mut rows, mut width) = (Vec::<Sequence<Part>>::new(), 0);
    for part in items.iter().map(item) {
        let own = part.compute_geometry().width;
        match rows.last_mut().filter(|_| width + own <= ROW_PIXELS) {
            Some(row) => _ = row.push(part),
            None => {
                rows.push(Sequence::new(vec![part]));
                width = 0;
            }
        }
        width += own;
    }
    match rows.len() {
        0 => Box::new(Empty),
        1 => Box::new(rows.remove(0)),
        _ => Box::new(Stack::new(rows)),
    }
}

fn item(written: &Item<OutlinedSymbol>) -> Part {
    match written {
        Item::Leaf(OutlinedSymbol { text, target, is_terminal }) => {
            let part: Part = match is_terminal {
                true => Box::new(Terminal::new(visible(text))),
                false => Box::new(NonTerminal::new(visible(text))),
            };
            match target {
                Some(target) => Box::new(Link::new(part, format!("#{}", anchor(target)))),
                None => part,
            }
        }
        Item::Group { alternatives, .. } => choice(alternatives),
        Item::Repeat(repeat) => {
            let mut part = item(&repeat.body);
            if repeat.max != Some(1) {
                part = Box::new(Repeat::new(
                    part,
                    repeat.separator.as_ref().map_or(Box::new(Empty) as Part, item),
                ));
            }
            let bounds = match (repeat.min.max(1), repeat.max) {
                (1, None | Some(1)) => None,
                (min, None) => Some(format!("at least {min} times")),
                (min, Some(max)) => Some(format!("{min} to {max} times")),
            };
            if let Some(bounds) = bounds {
                part = Box::new(LabeledBox::new(part, Comment::new(bounds)));
            }
            if repeat.min == 0 { Box::new(Optional::new(part)) } else { part }
        }
    }
}
