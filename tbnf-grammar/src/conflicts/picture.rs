//! Writes an example's input and trees, in the user's own rules.

use std::ops::Range;

use tbnf_tables::TerminalId;

use super::example::{Example, Reading, Verdict};
use super::explainer::Explainer;
use crate::automaton::Action;
use crate::bnf::{Bnf, ProductionId, Role, SymbolId};
use crate::builtin;
use crate::resolve::{Grammar, TerminalKind};
use crate::sentences::Sentence;

const MOST_LINES: usize = 30;
const MARK: &str = "•";

#[derive(Clone, Debug, PartialEq)]
struct Node {
    symbol: SymbolId,
    /// `None` for a symbol that is shown without its children.
    production: Option<ProductionId>,
    children: Vec<Node>,
    /// The tokens of the example that it covers.
    covers: Range<usize>,
}

pub(super) fn notes(explainer: Explainer<'_>, example: &Example<'_>) -> Vec<String> {
    let (bnf, readings) = (&explainer.automaton.bnf, &example.readings);
    let points = readings.each_ref().map(|reading| reading.step().read);
    let input =
        |side: usize| input_text(explainer.grammar, &readings[side].sentence, Some(points[side]));
    let draw = |side: usize, node: &Node| Painter { explainer, point: points[side] }.draw(node);
    let trees = readings.each_ref().map(|reading| tree(bnf, reading));
    if example.verdict == Verdict::TwoInputs {
        let reading = |side: usize| {
            let shown = pruned(bnf, &trees[side], &|node| node.covers.start <= points[side]);
            let drawn = draw(side, around(&shown, points[side]));
            format!("reading {}:  {}{drawn}", side + 1, input(side))
        };
        let remark = format!(
            "the parser must choose at the {MARK}, and sees just one token past it; no input with \
             two trees was found, so the grammar may only need more lookahead"
        );
        return vec![remark, reading(0), reading(1)];
    }
    let shown = [0, 1].map(|side| {
        pruned(bnf, &trees[side], &|node| {
            node.covers.start <= points[side] || !has_subtree(&trees[1 - side], node)
        })
    });
    let (first, second) = difference(&shown[0], &shown[1]);
    let (first, second) = (draw(0, first), draw(1, second));
    let mut notes =
        vec![format!("this input has two trees, which diverge at the {MARK}:\n    {}", input(0))];
    if first == second {
        notes.push(format!(
            "both are this, with different optional or repeated parts matching:{first}"
        ));
    } else {
        notes.extend([format!("reading 1:{first}"), format!("reading 2:{second}")]);
    }
    notes
}

/// A reading's tree, without the insides of what was complete before the conflict.
fn tree(bnf: &Bnf, Reading { sentence, parse, point }: &Reading) -> Node {
    let mut stack = Vec::<Node>::new();
    for (index, step) in parse.moves.iter().enumerate() {
        let at = step.read;
        let Action::Reduce(id) = step.action else {
            let (symbol, covers) = (sentence.tokens[at].into(), at..at + 1);
            stack.push(Node { symbol, production: None, children: Vec::new(), covers });
            continue;
        };
        let mut children = stack.split_off(stack.len() - bnf.production(id).slots.len());
        let covers = children.first().map_or(at, |first| first.covers.start)..at;
        let production = (index >= *point).then_some(id);
        children.retain(|_| production.is_some());
        stack.push(Node { symbol: bnf.production(id).lhs, production, children, covers });
    }
    stack.swap_remove(0)
}

fn has_subtree(tree: &Node, wanted: &Node) -> bool {
    let is_around = |node: &&Node| {
        node.covers.start <= wanted.covers.start && wanted.covers.end <= node.covers.end
    };
    tree == wanted || tree.children.iter().filter(is_around).any(|node| has_subtree(node, wanted))
}

/// A copy in which only a node that `matters` keeps its children.
fn pruned(bnf: &Bnf, node: &Node, matters: &dyn Fn(&Node) -> bool) -> Node {
    let is_open = matters(node) || bnf.role(node.symbol) == Some(Role::Tail);
    // Tails and a list's recursion are not in the user's grammar, so their children move up into the
    // parent.
    let is_seamless = |part: &Node| {
        part.production.is_some()
            && (bnf.role(part.symbol) == Some(Role::Tail)
                || bnf.role(node.symbol) == Some(Role::List) && part.symbol == node.symbol)
    };
    let parts = node.children.iter().filter(|_| is_open).map(|child| pruned(bnf, child, matters));
    let children =
        parts.flat_map(|part| if is_seamless(&part) { part.children } else { vec![part] });
    Node {
        symbol: node.symbol,
        production: node.production.filter(|_| is_open),
        children: children.collect(),
        covers: node.covers.clone(),
    }
}

/// The deepest node that covers tokens on both sides of the conflict.
fn around(mut node: &Node, point: usize) -> &Node {
    let is_around = |child: &&Node| child.covers.start < point && point < child.covers.end;
    while let Some(child) = node.children.iter().find(is_around) {
        node = child;
    }
    node
}

#[derive(Clone, Copy)]
struct Painter<'a> {
    explainer: Explainer<'a>,
    /// How many tokens come before the conflict.
    point: usize,
}

impl Painter<'_> {
    fn draw(self, node: &Node) -> String {
        let mut lines = vec![format!("    {}", name(self.explainer, node.symbol))];
        self.draw_children(node, "    ", &mut lines);
        if lines.len() > MOST_LINES {
            lines.truncate(MOST_LINES);
            lines.push("    ...".to_owned());
        }
        lines.iter().flat_map(|line| ["\n", line]).collect()
    }

    /// Draws a line for each child, except that adjacent symbols without a subtree share a line.
    fn draw_children(self, node: &Node, margin: &str, lines: &mut Vec<String>) {
        let runs: Vec<_> = node
            .children
            .chunk_by(|a, b| a.production.is_none() && b.production.is_none())
            .collect();
        for (index, run) in runs.iter().enumerate() {
            let (branch, stem) =
                if index + 1 == runs.len() { ("└─", "   ") } else { ("├─", "│  ") };
            let word = |child: &Node| {
                let name = name(self.explainer, child.symbol);
                match child.production {
                    None if child.covers == (self.point..self.point + 1) => {
                        format!("{MARK} {name}")
                    }
                    Some(_) if child.children.is_empty() => format!("{name} (empty)"),
                    _ => name,
                }
            };
            lines.push(format!(
                "{margin}{branch} {}",
                run.iter().map(word).collect::<Vec<_>>().join(" ")
            ));
            self.draw_children(&run[0], &format!("{margin}{stem}"), lines);
        }
    }
}

/// The smallest subtrees in which two trees of one input differ.
fn difference<'n>(mut first: &'n Node, mut second: &'n Node) -> (&'n Node, &'n Node) {
    let outline = |node: &Node| {
        node.children.iter().map(|child| (child.symbol, child.covers.clone())).collect::<Vec<_>>()
    };
    while outline(first) == outline(second) {
        match first
            .children
            .iter()
            .zip(&second.children)
            .filter(|(a, b)| a != b)
            .collect::<Vec<_>>()[..]
        {
            // If two different productions have the same symbols, the difference shows only in
            // their parent, so stop there.
            [(a, b)] if outline(a) != outline(b) || a.production == b.production => {
                (first, second) = (a, b)
            }
            _ => break,
        }
    }
    (first, second)
}

fn name(explainer: Explainer<'_>, symbol: SymbolId) -> String {
    match explainer.grammar.terminals.get(symbol.index()) {
        Some(terminal) => terminal.written(),
        None => explainer.automaton.bnf.nonterminal(symbol).name.clone(),
    }
}

/// Sample text for a sentence, marked after the first `point` of its tokens.
pub(crate) fn input_text(grammar: &Grammar, sentence: &Sentence, point: Option<usize>) -> String {
    let mut words = Vec::new();
    for (index, &terminal) in sentence.tokens.iter().enumerate() {
        words.extend((Some(index) == point).then(|| MARK.to_owned()));
        words.extend((terminal != TerminalId::END).then(|| sample(grammar, terminal)));
    }
    if let entry @ 1.. = sentence.start.index() {
        let rule = &grammar.rules[grammar.starts[entry].index()];
        words.push(format!("   (from the start rule `{}`)", rule.name.text));
    }
    words.join(" ")
}

/// Sample text for a terminal, or its name if no sample is known.
fn sample(grammar: &Grammar, id: TerminalId) -> String {
    let terminal = &grammar.terminals[id.index()];
    let samples: &[&str] = match builtin::first_name(&terminal.text)
        .filter(|_| terminal.kind == TerminalKind::Class && terminal.pattern.is_none())
    {
        _ if terminal.kind == TerminalKind::Literal
            && !terminal.text.contains(char::is_control) =>
        {
            return terminal.text.clone();
        }
        Some("identifier" | "unicode_identifier") => &["x", "v", "name"],
        Some("integer") => &["1", "42"],
        Some("float") => &["1.5"],
        Some("string") => &["\"s\""],
        Some("char") => &["'c'"],
        _ => &[],
    };
    let is_free = |text: &&&str| {
        !grammar.terminals.iter().any(|other| {
            other.kind == TerminalKind::Literal && other.text.eq_ignore_ascii_case(text)
        })
    };
    samples.iter().find(is_free).map_or_else(|| terminal.written(), |text| (*text).to_owned())
}
