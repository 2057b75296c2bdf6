//! `%lookahead` on random grammars, against Earley and a count of all trees.

use std::collections::HashMap;

use fastrand::Rng;
use tbnf_grammar::{Code, Options, Packing};

use crate::earley;
use crate::plain_grammar::{END, Grammar, Production, Symbol, TERMINALS};
use crate::support::{compile, outline, rounds, varied_parser};

/// The most `%prefer` alternatives that any tree has, how many trees have so many, and one of them.
#[derive(Clone)]
struct Best {
    score: usize,
    trees: usize,
    nodes: Vec<String>,
}

struct Counter<'a> {
    grammar: &'a Grammar,
    preferred: &'a [bool],
    tokens: &'a [usize],
    known: HashMap<(usize, usize, usize), Option<Best>>,
}

fn better(first: Option<Best>, second: Option<Best>) -> Option<Best> {
    match (first, second) {
        (Some(a), Some(b)) if a.score == b.score => {
            Some(Best { trees: a.trees.saturating_add(b.trees), ..a })
        }
        (a, b) => a.into_iter().chain(b).max_by_key(|best| best.score),
    }
}

impl Counter<'_> {
    /// Fills in each rule over each range, short ranges first. No rule derives itself, so a few
    /// rounds over one range reach a fixed point.
    fn all(&mut self) -> Option<Best> {
        let (len, productions) = (self.tokens.len(), &self.grammar.productions);
        for (start, end) in
            (0..=len).flat_map(|width| (0..=len - width).map(move |start| (start, start + width)))
        {
            for rule in (0..6).rev().cycle().take(36) {
                let of_rule =
                    productions.iter().enumerate().filter(|(_, production)| production.lhs == rule);
                let trees = of_rule.map(|(number, production)| {
                    let mut best = self.sequence(&production.rhs, start, end)?;
                    best.score += usize::from(self.preferred[number]);
                    if Grammar::makes_node(number) {
                        best.nodes = vec![format!("p{number}({})", best.nodes.join(","))];
                    }
                    Some(best)
                });
                let best = trees.fold(None, better);
                self.known.insert((rule, start, end), best);
            }
        }
        self.known[&(0, 0, len)].clone()
    }

    fn sequence(&self, symbols: &[Symbol], start: usize, end: usize) -> Option<Best> {
        match symbols {
            [] => (start == end).then(|| Best { score: 0, trees: 1, nodes: Vec::new() }),
            [Symbol::Terminal(terminal), rest @ ..] => (start < end
                && self.tokens[start] == *terminal)
                .then(|| self.sequence(rest, start + 1, end))?,
            [Symbol::Rule(rule), rest @ ..] => {
                let split = |middle| {
                    let first = self.known.get(&(*rule, start, middle))?.as_ref()?;
                    let rest = self.sequence(rest, middle, end)?;
                    let nodes = [&first.nodes[..], &rest.nodes].concat();
                    Some(Best {
                        score: first.score + rest.score,
                        trees: first.trees.saturating_mul(rest.trees),
                        nodes,
                    })
                };
                (start..=end).map(split).fold(None, better)
            }
        }
    }
}

#[test]
fn every_input_gets_its_best_tree_or_a_report_of_the_tie() {
    let (mut forking, mut looping, mut decided, mut ties) = (0, 0, 0, 0);
    for seed in rounds(750) {
        let mut rng = Rng::with_seed(seed);
        let mut grammar = Grammar { levels: [None; END], ..Grammar::random(&mut rng) };
        if seed % 5 == 0 {
            // Hidden left recursion, behind a new empty rule.
            let rhs = vec![Symbol::Rule(5), Symbol::Rule(1), Symbol::Terminal(rng.usize(..END))];
            grammar
                .productions
                .extend([Production { lhs: 1, rhs }, Production { lhs: 5, rhs: Vec::new() }]);
        }
        let preferred: Vec<_> = grammar.productions.iter().map(|_| rng.usize(..4) == 0).collect();
        let mark = |(line, &is_preferred): (&str, _)| {
            line.replace(';', if is_preferred { " %prefer;\n" } else { ";\n" })
        };
        let text: String = grammar.text().lines().zip(&preferred).map(mark).collect();
        let packing = if seed % 2 == 0 { Packing::Best } else { Packing::Packed };
        // A tie that the build finds is an error, and still leaves the tables.
        let compilation =
            compile(&text, Options { lookahead: true, packing, ..Options::default() });
        let Some(compiled) =
            compilation.compiled.filter(|compiled| compiled.summary().left_to_lookahead > 0)
        else {
            continue;
        };
        let is_unused =
            compilation.diagnostics.iter().any(|found| found.code == Code::UnusedLookahead);
        (forking, looping) = (forking + 1, looping + usize::from(compiled.tables.can_loop));
        let mut parser = varied_parser(&compiled, seed);
        for tokens in (0..12).map(|_| grammar.input(&mut rng)).filter(|tokens| tokens.len() < 10) {
            let input: String =
                tokens.iter().flat_map(|&terminal| [TERMINALS[terminal], " "]).collect();
            let context = format!("{text}on `{input}`");
            let best = Counter {
                grammar: &grammar,
                preferred: &preferred,
                tokens: &tokens,
                known: HashMap::new(),
            }
            .all();
            assert_eq!(best.is_some(), earley::recognises(&grammar, &tokens), "{context}");
            let recovered = parser.parse_recovering(&input);
            match (parser.parse(&input), best) {
                (Ok(tree), Some(Best { trees: 1, nodes, .. })) => {
                    assert_eq!([outline(tree.root())], *nodes, "{context}");
                    assert!(recovered.errors.is_empty(), "{context}");
                    decided += 1;
                }
                (Err(error), Some(Best { trees: 2.., .. })) => {
                    assert!(
                        error.message().contains("ambiguous") && !is_unused,
                        "{context}: {error}"
                    );
                    ties += 1;
                }
                // The text before the syntax error may be ambiguous.
                (Err(error), None) if error.message().contains("ambiguous") => {}
                (Err(error), None) => {
                    let before = &tokens[..error.span().start / 2];
                    let goes_on =
                        |&next: &usize| earley::can_begin(&grammar, &[before, &[next]].concat());
                    assert!(
                        earley::can_begin(&grammar, before)
                            && !tokens.get(before.len()).is_some_and(goes_on),
                        "{context}"
                    );
                    let mut expected: Vec<_> = (0..END)
                        .filter(goes_on)
                        .map(|next| format!("`{}`", TERMINALS[next]))
                        .collect();
                    expected.extend(
                        earley::recognises(&grammar, before).then(|| "end of input".to_owned()),
                    );
                    let mut ours = error.expected().to_vec();
                    ours.sort_unstable();
                    assert_eq!(ours, expected, "{context}");
                    assert!(
                        recovered.errors.iter().any(|other| other.span() == error.span()),
                        "{context}"
                    );
                }
                (ours, best) => panic!(
                    "{context}: {ours:?} against {:?}",
                    best.map(|best| (best.trees, best.nodes))
                ),
            }
        }
    }
    assert!(
        forking > 100 && looping > 40 && decided > 300 && ties > 50,
        "{forking} {looping} {decided} {ties}"
    );
}
