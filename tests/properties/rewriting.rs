//! Kept tokens against the source, and edits against a naive rewrite.

use std::collections::HashMap;

use fastrand::Rng;
use tbnf::{Moment, NodeId};
use tbnf_grammar::Options;

use crate::naive_tree::Deriver;
use crate::shaped_grammar::{Grammar, Mode};
use crate::support::{compile, parser, rounds};

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn tokens_comments_and_gaps_give_the_source() {
    let mut tokens = 0;
    for seed in rounds(150) {
        let mut rng = Rng::with_seed(seed);
        let grammar = Grammar::random(&mut rng, Mode::Named);
        let text =
            format!("%comment \"#\"; %comment \"(*\" \"*)\"; %lookahead; {}", grammar.text());
        let Some(compiled) = compile(&text, Options::default()).compiled else { continue };
        let mut parser = parser(&compiled).keep_tokens(true);
        for _ in 0..6 {
            let mut deriver = Deriver { grammar: &grammar, rng: &mut rng, words: Vec::new() };
            deriver.rule(0);
            let words = deriver.words;
            let gaps = [" ", "\r\n", "\t\t", " # é k1\n", "(* k2 *)", "(**)(*\n*) "];
            let input: String =
                words.iter().flat_map(|word| [word, rng.choice(gaps).unwrap()]).collect();
            // A random grammar can be ambiguous.
            let Ok(tree) = parser.parse(&input) else { continue };
            assert!(tree.tokens().map(|token| token.text()).eq(&words), "{text}on `{input}`");
            let mut pieces: Vec<_> = tree.tokens().chain(tree.comments()).collect();
            pieces.sort_by_key(|piece| piece.span().start);
            let mut source = String::new();
            for piece in pieces {
                let gap = &input[source.len()..piece.span().start];
                assert!(gap.trim().is_empty(), "{text}on `{input}`");
                source = source + gap + piece.text();
            }
            assert_eq!(source.trim_end(), input.trim_end());
            for (_, node) in tree.walk() {
                let inside =
                    tree.tokens().filter(|token| node.span().contains(&token.span().start));
                assert!(node.tokens().eq(inside), "{node:?} of {text}on `{input}`");
            }
            tokens += words.len();
        }
    }
    assert!(tokens > 3000, "{tokens}");
}

// Every node has text of its own at one end or both, so edits meet at the other.
tbnf::tbnf! { mod nest { Item -> '(' Item* ')' +> list | '-' Item +> minus | <id> +> name(1); } }

#[derive(Default)]
struct Plan {
    before: String,
    after: String,
    /// The new text, and whether the old one follows it.
    instead: Option<(String, bool)>,
}

fn naive(node: nest::Node<'_>, source: &str, plans: &HashMap<NodeId, Plan>) -> String {
    let (mut text, mut at) = (String::new(), node.span().start);
    for child in node.children() {
        text = text + &source[at..child.span().start] + &naive(child, source, plans);
        at = child.span().end;
    }
    text += &source[at..node.span().end];
    let Plan { before, after, instead } = &plans[&node.id()];
    match instead {
        Some((new, true)) => format!("{before}{new}{text}{after}"),
        Some((new, false)) => format!("{before}{new}{after}"),
        None => format!("{before}{text}{after}"),
    }
}

fn item(rng: &mut Rng, depth: usize) -> String {
    match rng.usize(..if depth < 5 { 4 } else { 1 }) {
        0 => "a ".to_owned(),
        1 => format!("-{}", item(rng, depth + 1)),
        _ => format!("({})", (0..rng.usize(..4)).map(|_| item(rng, depth + 1)).collect::<String>()),
    }
}

#[test]
fn nested_edits_equal_a_naive_rewrite() {
    for seed in rounds(1500) {
        let mut rng = Rng::with_seed(seed);
        let source = format!("({})", item(&mut rng, 0));
        let tree = nest::parse(&source).unwrap();
        let mut nodes: Vec<_> = tree
            .walk()
            .filter(|(moment, _)| *moment == Moment::Leave)
            .map(|(_, node)| node)
            .collect();
        // Only from the inside out can an edit build on the text so far.
        let is_ordered = rng.bool();
        if !is_ordered {
            rng.shuffle(&mut nodes);
        }
        let (mut edit, mut plans) = (tree.rewrite(), HashMap::new());
        for node in nodes {
            let plan: &mut Plan = plans.entry(node.id()).or_default();
            for _ in 0..rng.usize(..4) {
                let new = format!("<{}>", rng.u8(..));
                match rng.usize(..6) {
                    0 | 1 => {
                        plan.before += &new;
                        edit.insert_before(node, new);
                    }
                    2 | 3 => {
                        plan.after += &new;
                        edit.insert_after(node, new);
                    }
                    4 if is_ordered && plan.instead.is_none() => {
                        edit.replace(node, format!("{new}{}", edit.text(node)));
                        plan.instead = Some((new, true));
                    }
                    _ => {
                        edit.replace(node.span(), &new);
                        plan.instead = Some((new, false));
                    }
                }
            }
        }
        let (result, map) = edit.finish_with_map().unwrap();
        assert_eq!(result, naive(tree.root(), &source, &plans), "seed {seed}");
        // Unless it was copied into a new text, a name leads back to a name.
        let mut names = result.match_indices('a').filter(|_| !is_ordered);
        assert!(names.all(|(at, _)| source[map.original(at)..].starts_with('a')), "seed {seed}");
    }
}
