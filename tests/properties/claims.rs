//! What the messages about conflicts claim, against every tree of the inputs that they cite.

use std::collections::HashMap;
use std::ops::Range;

use fastrand::Rng;
use tbnf_grammar::{Code, Compilation, Diagnostic, Options, Suggestion};

use crate::support::{Number, compile, edited, parser, rounds};

const TERMINALS: [char; 4] = ['a', 'b', 'c', 'd'];
const RULES: usize = 4;
/// An input with more trees is passed over.
const MOST_TREES: usize = 400;

#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Terminal(char),
    Rule(usize),
}

#[derive(PartialEq)]
struct Item {
    symbol: Symbol,
    is_list: bool,
}

struct Alternative {
    rule: usize,
    items: Vec<Item>,
    is_preferred: bool,
}

/// A tree's use of an alternative.
#[derive(Clone, Default)]
struct Node {
    alternative: usize,
    tokens: Range<usize>,
    /// The tokens that are its own, and where the items of its lists end.
    takes: Vec<usize>,
    item_ends: Vec<usize>,
}

type Tree = Vec<Node>;

/// Alternative N is on line N + 1, and makes the node `nN`.
struct Grammar {
    alternatives: Vec<Alternative>,
    text: String,
}

impl Grammar {
    fn random(rng: &mut Rng) -> Self {
        let (mut alternatives, mut text) = (Vec::new(), String::from("R0 -> R1 +> top;\n"));
        let top = vec![Item { symbol: Symbol::Rule(1), is_list: false }];
        alternatives.push(Alternative { rule: 0, items: top, is_preferred: false });
        for rule in (1..RULES).flat_map(|rule| [rule; 3]) {
            let item = |rng: &mut Rng| Item {
                symbol: match rng.usize(..5) {
                    0..3 => Symbol::Terminal(TERMINALS[rng.usize(..3) + rng.usize(..2)]),
                    _ => Symbol::Rule(rng.usize(1..RULES)),
                },
                is_list: rng.usize(..7) == 0,
            };
            let items: Vec<_> = (0..rng.usize(1..=3)).map(|_| item(rng)).collect();
            let is_preferred = rng.usize(..12) == 0;
            text += &format!("R{rule} ->");
            for Item { symbol, is_list } in &items {
                text += &match symbol {
                    Symbol::Terminal(terminal) => format!(" {terminal}"),
                    Symbol::Rule(rule) => format!(" R{rule}"),
                };
                text += if *is_list { "+" } else { "" };
            }
            text += if is_preferred { " %prefer" } else { "" };
            text += &format!(" +> n{};\n", alternatives.len());
            alternatives.push(Alternative { rule, items, is_preferred });
        }
        Grammar { alternatives, text }
    }

    fn trees(&self, tokens: &[char]) -> Option<Vec<Tree>> {
        let mut oracle = Oracle { grammar: self, tokens, known: HashMap::new() };
        (tokens.len() <= 12).then(|| oracle.rule(0, 0..tokens.len())).flatten()
    }

    fn score(&self, tree: &Tree) -> usize {
        tree.iter().filter(|node| self.alternatives[node.alternative].is_preferred).count()
    }
}

/// Lists all trees. No rule matches the empty string, and none is just itself.
struct Oracle<'a> {
    grammar: &'a Grammar,
    tokens: &'a [char],
    known: HashMap<(usize, Range<usize>), Vec<Tree>>,
}

impl Oracle<'_> {
    fn rule(&mut self, rule: usize, tokens: Range<usize>) -> Option<Vec<Tree>> {
        if let Some(known) = self.known.get(&(rule, tokens.clone())) {
            return Some(known.clone());
        }
        let (mut trees, grammar) = (Vec::new(), self.grammar);
        for (alternative, own) in grammar.alternatives.iter().enumerate() {
            let node = Node { alternative, tokens: tokens.clone(), ..Node::default() };
            if own.rule == rule {
                self.items(&own.items, tokens.clone(), vec![node], &mut trees)?;
            }
        }
        self.known.insert((rule, tokens), trees.clone());
        Some(trees)
    }

    /// Completes `begun`, whose first node has these items left for these tokens.
    fn items(
        &mut self,
        items: &[Item],
        tokens: Range<usize>,
        begun: Tree,
        all: &mut Vec<Tree>,
    ) -> Option<()> {
        let Some((item, rest)) = items.split_first() else {
            all.extend(tokens.is_empty().then_some(begun));
            return (all.len() <= MOST_TREES).then_some(());
        };
        for end in tokens.start + 1..=tokens.end - rest.len().min(tokens.end) {
            let mut longer = begun.clone();
            longer[0].item_ends.extend(item.is_list.then_some(end));
            let subtrees = match item.symbol {
                Symbol::Rule(rule) => self.rule(rule, tokens.start..end)?,
                Symbol::Terminal(terminal) if self.tokens[tokens.start..end] == [terminal] => {
                    longer[0].takes.push(tokens.start);
                    vec![Vec::new()]
                }
                Symbol::Terminal(_) => Vec::new(),
            };
            for tree in subtrees.into_iter().map(|subtree| [longer.clone(), subtree].concat()) {
                if item.is_list {
                    self.items(items, end..tokens.end, tree.clone(), all)?;
                }
                self.items(rest, end..tokens.end, tree, all)?;
            }
        }
        Some(())
    }
}

/// An input with a mark in it.
#[derive(Clone)]
struct Input {
    tokens: Vec<char>,
    point: usize,
}

impl Input {
    fn new(line: &str) -> Self {
        let mut tokens: Vec<_> = line.chars().filter(|&c| c != ' ').collect();
        let point = tokens.iter().position(|&c| c == '•').expect(line);
        tokens.remove(point);
        Input { tokens, point }
    }

    fn text(&self) -> String {
        self.tokens.iter().flat_map(|&token| [token, ' ']).collect()
    }

    fn next(&self) -> String {
        let next = self.tokens.get(self.point);
        next.map_or("the end of the input".to_owned(), |token| format!("`{token}`"))
    }
}

/// What a label says of one reading.
struct Claim {
    alternative: usize,
    text: String,
}

impl Claim {
    fn new(grammar: &Grammar, message: &Diagnostic, reading: usize) -> Self {
        let opening = format!("in reading {reading}, ");
        let label = message.labels.iter().find(|label| label.text.contains(&opening)).unwrap();
        let text = label.text.split_once(&opening).unwrap().1.split(';').next().unwrap().to_owned();
        Claim { alternative: grammar.text[..label.span.start].matches('\n').count(), text }
    }

    fn holds(&self, tree: &Tree, point: usize) -> bool {
        tree.iter().filter(|node| node.alternative == self.alternative).any(|node| {
            match &self.text {
                text if text.starts_with("this begins") => {
                    node.takes.contains(&point) && node.tokens.start == point
                }
                text if text.starts_with("this continues") => {
                    node.takes.contains(&point) && node.tokens.start < point
                }
                text if text.starts_with("an item") => node.item_ends.contains(&point),
                _ => node.tokens.end == point,
            }
        })
    }
}

fn conflicts(compilation: &Compilation) -> usize {
    let summary = compilation.compiled.as_ref().unwrap().summary();
    summary.shift_reduce + summary.reduce_reduce
}

/// Which of `trees` the real parser gives.
fn parsed<'t>(compilation: &Compilation, input: &Input, trees: &'t [Tree]) -> Vec<&'t Tree> {
    fn collect(node: tbnf::Node<'_, Number>, all: &mut Vec<(usize, Range<usize>)>) {
        if let Some(Ok(number)) = node.label().strip_prefix('n').map(str::parse) {
            all.push((number, node.span().start / 2..node.span().end.div_ceil(2)));
        }
        node.children().for_each(|child| collect(child, all));
    }
    let (text, mut nodes) = (input.text(), Vec::new());
    let Ok(tree) = parser(compilation.compiled.as_ref().unwrap()).parse(&text) else {
        return Vec::new();
    };
    collect(tree.root(), &mut nodes);
    let is_same = |tree: &&Tree| {
        tree[1..].iter().map(|node| (node.alternative, node.tokens.clone())).eq(nodes.clone())
    };
    trees.iter().filter(is_same).collect()
}

/// Checks one message, and returns the kinds of claim that it has checked.
fn check(
    grammar: &Grammar,
    before: &Compilation,
    message: &Diagnostic,
) -> Option<Vec<&'static str>> {
    let whole = format!("{}{message:#?}", grammar.text);
    let note = |opening: &str| message.notes.iter().find(|note| note.starts_with(opening));
    let claims = [1, 2].map(|reading| Claim::new(grammar, message, reading));
    let shared =
        note("this input has two trees").map(|note| Input::new(note.lines().nth(1).unwrap()));
    assert_eq!(shared.is_some(), message.code == Code::Ambiguous, "{whole}");
    let mut readings = Vec::new();
    for (number, claim) in (1..).zip(&claims) {
        let own = || Some(Input::new(&note(&format!("reading {number}:"))?.lines().next()?[10..]));
        let input = shared.clone().or_else(own)?;
        let trees = grammar.trees(&input.tokens)?;
        assert!(claim.text.ends_with(&input.next()), "{whole}");
        assert!(trees.iter().any(|tree| claim.holds(tree, input.point)), "{whole}");
        assert!(shared.is_none() || trees.len() > 1, "{whole}");
        readings.push((input, trees));
    }
    let mut checked = vec![if shared.is_some() { "two trees" } else { "two inputs" }];

    if let Some(note) = note("with `%expect") {
        let accepting = format!("{}{}", grammar.text, note.split('`').nth(1).unwrap());
        let accepting = compile(&accepting, Options::default());
        assert!(!accepting.has_errors(), "{whole}");
        let default = ["reading 1", "reading 2"].iter().position(|words| note.contains(words));
        if let Some(lost) = note.lines().nth(1).map(Input::new) {
            let trees = grammar.trees(&lost.tokens)?;
            assert!(trees.len() == 1 && parsed(&accepting, &lost, &trees).is_empty(), "{whole}");
            // With three actions, or many operators, the input may need one that is not shown.
            let needs_it = |claim: &Claim| claim.holds(&trees[0], lost.point);
            checked.push(if claims.iter().any(needs_it) { "lost" } else { "lost to a third" });
        }
        if let (Some(default), (input, trees)) = (default, &readings[0])
            && trees.len() == 2
            && let found @ [_, ..] = &parsed(&accepting, input, trees)[..]
        {
            assert!(found.iter().any(|tree| claims[default].holds(tree, input.point)), "{whole}");
            checked.push("default");
        }
    }

    for suggestion in &message.suggestions {
        let text = edited(&grammar.text, suggestion);
        let after = compile(&text, Options { lenient: true, ..Options::default() });
        assert!(!after.has_errors() && conflicts(&after) < conflicts(before), "{whole}");
        // Other conflicts may be left, and must not stand in the way of these inputs.
        let forking = Options { lookahead: true, lenient: true, ..Options::default() };
        let (input, trees) = &readings[0];
        if let Some(choice) = suggestion.title.strip_prefix("take reading ") {
            let partial = choice.strip_suffix(" (other inputs still have two trees)");
            let is_ordered = |other: &Suggestion| edited(&grammar.text, other).contains("%ordered");
            assert!(partial.is_none() || message.suggestions.iter().any(is_ordered), "{whole}");
            let claim = &claims[partial.unwrap_or(choice).parse::<usize>().unwrap() - 1];
            let found = parsed(&compile(&text, forking), input, trees);
            assert!(found.iter().any(|tree| claim.holds(tree, input.point)), "{whole}");
            checked.push("prefer");
        } else if text.contains("%lookahead") {
            let highest = trees.iter().map(|tree| grammar.score(tree)).max();
            let best = || trees.iter().filter(|tree| Some(grammar.score(tree)) == highest);
            let is_tie = |claim: &Claim| best().any(|tree| claim.holds(tree, input.point));
            assert!(
                trees.len() != 2
                    || best().count() == 1
                    || !claims.iter().all(is_tie)
                    || shared.is_none(),
                "{whole}"
            );
            if conflicts(&after) == 0 {
                for (input, trees) in &readings {
                    assert!(!parsed(&after, input, trees).is_empty(), "{whole}");
                }
            }
            checked.push("lookahead");
        }
    }
    Some(checked)
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn each_claim_of_a_message_is_so() {
    let mut counts = HashMap::<_, usize>::new();
    for seed in rounds(150) {
        let grammar = Grammar::random(&mut Rng::with_seed(seed));
        let options = Options { thorough: seed % 8 == 0, ..Options::default() };
        let compilation = compile(&grammar.text, options);
        if compilation.compiled.is_none() || conflicts(&compilation) < 2 {
            continue;
        }
        let is_conflict =
            |found: &&Diagnostic| [Code::Ambiguous, Code::Conflict].contains(&found.code);
        for message in compilation.diagnostics.iter().filter(is_conflict) {
            for kind in check(&grammar, &compilation, message).unwrap_or(vec!["passed over"]) {
                *counts.entry(kind).or_default() += 1;
            }
        }
    }
    let count = |kind| counts.get(kind).copied().unwrap_or(0);
    for kind in ["two trees", "two inputs", "lost", "default", "prefer", "lookahead"] {
        assert!(count(kind) >= 10, "{counts:?}");
    }
    assert!(count("lost to a third") * 5 < count("lost"), "{counts:?}");
    assert!(count("passed over") * 3 < count("two trees"), "{counts:?}");
}
