//! The owned AST against the views.

use fastrand::Rng;
use serde_json::{Map, Value, json};
use tbnf::__private::{Enumerated, field};
use tbnf::{Node, Token};
use tbnf_grammar::interface::{Element, Interface, Multiplicity};
use tbnf_grammar::{Compiled, Options};

use crate::naive_tree::Deriver;
use crate::shaped_grammar::{Grammar, Mode};
use crate::support::{assert_matches_file, compile, rounds};

include!("../generated/owned.rs");

fn grammar(seed: u64) -> Option<(Grammar, Compiled)> {
    let mode = [Mode::Named, Mode::Named, Mode::Syntax, Mode::Derivation][seed as usize % 4];
    let grammar = Grammar::random(&mut Rng::with_seed(seed), mode);
    let compilation = Some(compile(&grammar.text(), Options::default()));
    let compiled = compilation.filter(|compilation| !compilation.has_errors())?.compiled?;
    let has_fields = compiled.interface().kinds.iter().any(|kind| kind.fields.len() > 1);
    (has_fields && compiled.interface().kinds.len() < 20).then_some((grammar, compiled))
}

#[derive(Clone, Copy)]
struct Child<'t, K: Copy>(Node<'t, K>);

impl<'t, K: Copy> tbnf::View<'t> for Child<'t, K> {
    type Kind = K;

    fn cast(node: Node<'t, K>) -> Option<Self> {
        Some(Child(node))
    }
}

/// What the owned form of a node must serialise as, read as the views read it.
fn expected<K: Enumerated>(interface: &Interface, node: Node<'_, K>, is_in_enum: bool) -> Value {
    let (kind, mut record) = (&interface.kinds[node.kind().index()], Map::new());
    for described in &kind.fields {
        let (tag, is_enum) = (described.tag.0, interface.kinds_of(&described.element).len() > 1);
        let mut elements: Vec<_> = if described.element == Element::Token {
            let token = |token: Token<'_>| json!({ "text": token.text(), "span": [token.span().start, token.span().end] });
            field(node, tag).map(token).collect()
        } else {
            field(node, tag).map(|Child::<K>(child)| expected(interface, child, is_enum)).collect()
        };
        let value = match described.count.into() {
            Multiplicity::Many => elements.into(),
            Multiplicity::One | Multiplicity::Optional => elements.pop().into(),
        };
        record.insert(described.name.clone(), value);
    }
    if kind.is_opaque {
        record.insert(
            "children".into(),
            node.children().map(|child| expected(interface, child, true)).collect(),
        );
    }
    assert!(kind.has_value || node.value().is_empty());
    record.extend(kind.has_value.then(|| ("value".into(), node.value().into())));
    record.insert("span".into(), json!([node.span().start, node.span().end]));
    if is_in_enum { json!({ &kind.named.name: record }) } else { record.into() }
}

/// Gives the number of nodes compared.
fn compare<G: tbnf::Grammar>(seed: u64, owned: fn(Node<'_, G::Kind>) -> Value) -> usize {
    let ((grammar, compiled), mut rng) = (grammar(seed).unwrap(), Rng::with_seed(seed));
    let count = |_| {
        let mut deriver = Deriver { grammar: &grammar, rng: &mut rng, words: Vec::new() };
        deriver.rule(0);
        let input = deriver.words.join(" ");
        let tree = tbnf::Parser::<G>::new().parse(&input).unwrap();
        assert_eq!(
            owned(tree.root()),
            expected(compiled.interface(), tree.root(), true),
            "{}on `{input}`",
            grammar.text()
        );
        tree.walk().filter(|(moment, _)| *moment == tbnf::Moment::Enter).count()
    };
    rounds(30).map(count).sum()
}

/// Owned types are generated at compile time, so the first random grammars are kept in a file.
#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn the_owned_ast_agrees_with_the_views() {
    let (mut modules, mut calls) = (String::new(), Vec::new());
    for (seed, (grammar, _)) in (0..).filter_map(|seed| Some((seed, grammar(seed)?))).take(16) {
        let (name, text) = (format!("shaped{seed}"), grammar.text());
        modules += &format!(
            "tbnf::tbnf! {{ #[allow(deprecated)] #[tbnf(owned)] mod {name} = r##\"\n{text}\"##; }}\n"
        );
        calls.push(format!("    compare::<{name}::Grammar>({seed}, |node| json!({name}::owned::Ast::from({name}::Ast::from(node))))"));
    }
    let code =
        format!("{modules}\nfn compare_generated() -> usize {{\n{}\n}}\n", calls.join(" +\n"));
    assert_matches_file(&code, "tests/generated/owned.rs");
    assert!(compare_generated() > 1000);
}
