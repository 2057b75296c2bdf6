//! The builder against a naive rewrite of the derivation, and the typed fields against the tree.

use fastrand::Rng;
use tbnf::__private::field;
use tbnf::{Moment, Token};
use tbnf_grammar::interface::{Element, Interface, Multiplicity};
use tbnf_grammar::{Options, Packing};

use crate::naive_tree::{self, Deriver};
use crate::shaped_grammar::{Grammar, Mode};
use crate::support::{AnyNode, Number, compile, parser, rounds};

type Node<'t> = tbnf::Node<'t, Number>;

fn matches(ours: Node<'_>, naive: &naive_tree::Node) -> bool {
    (ours.label(), ours.value()) == (&naive.label, &naive.value)
        && naive.text.as_ref().is_none_or(|text| text == ours.text())
        && all_match(ours.children().collect(), &naive.children)
}

fn all_match(ours: Vec<Node<'_>>, naive: &[naive_tree::Node]) -> bool {
    ours.len() == naive.len()
        && ours.into_iter().zip(naive).all(|(ours, naive)| matches(ours, naive))
}

/// Checks what the generated accessors rely on, and says whether the node has fields.
fn check_fields(interface: &Interface, node: Node<'_>, context: &str) -> bool {
    let (fields, mut reached) = (&interface.kinds[node.kind().0].fields, Vec::new());
    for described in fields {
        let len = if described.element == Element::Token {
            field::<_, Token<'_>>(node, described.tag.0).count()
        } else {
            let children: Vec<_> =
                field::<_, AnyNode<'_>>(node, described.tag.0).map(|child| child.0).collect();
            assert!(
                children.iter().all(|child| fits(interface, described.element, *child)),
                "{} of {node:?} in {context}",
                described.name
            );
            reached.extend(children.iter().map(|child| child.id()));
            children.len()
        };
        let is_allowed = match described.count.into() {
            Multiplicity::One => len == 1,
            Multiplicity::Optional => len <= 1,
            Multiplicity::Many => true,
        };
        assert!(is_allowed, "{len} in {} of {node:?} in {context}", described.name);
    }
    let mut children: Vec<_> = node.children().map(Node::id).collect();
    children.sort();
    reached.sort();
    assert!(fields.is_empty() || reached == children, "the fields of {node:?} in {context}");
    !fields.is_empty()
}

fn fits(interface: &Interface, element: Element, node: Node<'_>) -> bool {
    match element {
        Element::Token => false,
        Element::Any => unreachable!("only a field of an enum has this type"),
        Element::View(kind) => kind.index() == node.kind().0,
        Element::KindSet(choice) => {
            interface.choices[choice.index()].kinds.iter().any(|kind| kind.index() == node.kind().0)
        }
    }
}

/// Gives how many nodes with children have fields, and how many have none.
fn check_tree(interface: &Interface, root: Node<'_>, context: &str) -> [usize; 2] {
    assert!(fits(interface, interface.entry_points[0].root, root), "{context}");
    let mut counts = [0; 2];
    for (_, node) in root.walk().filter(|(moment, _)| *moment == Moment::Enter) {
        counts[usize::from(!check_fields(interface, node, context))] +=
            usize::from(node.children().next().is_some());
        for child in node.children() {
            assert_eq!(child.parent(), Some(node), "{context}");
            assert!(
                node.span().start <= child.span().start && child.span().end <= node.span().end,
                "{child:?} in {node:?} in {context}"
            );
        }
    }
    counts
}

/// The nodes' names, with the size of each field.
fn outline(interface: &Interface, node: Node<'_>) -> String {
    let fields = interface.kinds[node.kind().0].fields.iter();
    let sizes: Vec<_> = fields.map(|one| field::<_, Token<'_>>(node, one.tag.0).len()).collect();
    let children: String = node.children().map(|child| outline(interface, child)).collect();
    format!("{}{sizes:?}({children})", node.label())
}

fn check_mode(mode: Mode) {
    let (mut grammars, mut typed, mut undone) = (0, 0, 0);
    for seed in rounds(250) {
        let mut rng = Rng::with_seed(seed);
        let grammar = Grammar::random(&mut rng, mode);
        let (text, packing) =
            (grammar.text(), if seed % 2 == 0 { Packing::Best } else { Packing::Packed });
        let compiled =
            compile(&text, Options { lenient: true, packing, ..Options::default() }).compiled;
        let Some(compiled) = compiled.filter(|compiled| {
            compiled.summary().shift_reduce + compiled.summary().reduce_reduce == 0
        }) else {
            continue;
        };
        let has_descriptions = text.contains("%[");
        let mut parser = parser(&compiled);
        grammars += 1;
        for _ in 0..6 {
            let mut deriver = Deriver { grammar: &grammar, rng: &mut rng, words: Vec::new() };
            let (naive, mut words) = (deriver.rule(0), deriver.words);
            let input = words.join(" ");
            let context = format!("{text}on `{input}`");
            let tree = parser.parse(&input).unwrap_or_else(|error| panic!("{context}: {error}"));
            let tops = if tree.root().label() == "root" {
                tree.root().children().collect()
            } else {
                vec![tree.root()]
            };
            assert!(all_match(tops, &naive), "{context}\n{tree}{naive:#?}");
            let [with_fields, without] = check_tree(compiled.interface(), tree.root(), &context);
            assert!(without == 0 || mode != Mode::Named || has_descriptions, "{context}");
            typed += with_fields;

            // Reductions that a stray token causes are undone without a trace.
            for _ in 0..words.len().min(4) {
                let (at, stray) = (rng.usize(..=words.len()), rng.choice(&words).unwrap());
                let (before, after) = (words[..at].join(" "), words[at..].join(" "));
                let broken = format!("{before} {stray} {after}");
                let recovered = parser.parse_recovering(&broken);
                if let ([error], Some(repaired)) = (&recovered.errors[..], recovered.tree)
                    && error.span().start == before.len() + 1
                    && error.message().starts_with(&format!("stray `{stray}`"))
                {
                    let interface = compiled.interface();
                    let [repaired, clean] =
                        [repaired.root(), tree.root()].map(|root| outline(interface, root));
                    assert_eq!(repaired, clean, "{text}on `{broken}`");
                    undone += 1;
                }
            }

            // The fields of a recovered tree keep their promises too.
            rng.shuffle(&mut words[..]);
            let garbled =
                format!("{} {}", &input[..input.len() / 2], words[..words.len().min(6)].join(" "));
            if let Some(tree) = parser.parse_recovering(&garbled).tree {
                check_tree(compiled.interface(), tree.root(), &format!("{text}on `{garbled}`"));
            }
        }
    }
    assert!(grammars > 60 && typed > 200 && undone > 200, "{grammars} {typed} {undone}");
}

#[test]
fn named_nodes() {
    check_mode(Mode::Named);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn build_descriptions() {
    check_mode(Mode::Syntax);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn promotion_operators() {
    check_mode(Mode::Derivation);
}
