//! Recovery on any tokens that a user's lexer could give.

use std::ops::Range;

use fastrand::Rng;
use tbnf::{Grammar, Input, Parser, tbnf};

use crate::support::{Number, compile, parser, rounds};

tbnf! { mod blocks {
    %external;
    File -> Stmt*;
    Stmt -> <name> <newline>                               +> simple(1)
         -> <name> ':' <newline> <indent> Stmt+ <dedent>   +> compound(1);
} }

#[test]
fn illegal_text_at_an_empty_token_is_reported() {
    use blocks::Terminal::{Dedent, Indent, Name, Newline};
    let tokens = [
        (Some(Name), 0..1),
        (Some(Newline), 1..2),
        (Some(Indent), 4..4),
        (None, 4..5),
        (Some(Name), 5..6),
        (Some(Newline), 6..7),
        (Some(Dedent), 7..7),
    ];
    let recovered = blocks::parse_recovering("a\n  ?b\n", tokens);
    assert_eq!(
        recovered.errors.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["2:3: unexpected indent: expected name or end of input", "2:3: illegal character `?`"]
    );
    assert!(recovered.tree.is_some());
}

/// Many are empty, and some are illegal or have a span that cannot be.
fn tokens<T: Copy>(rng: &mut Rng, source: &str, terminals: &[T]) -> Vec<(Option<T>, Range<usize>)> {
    let mut at = 0;
    let mut token = |rng: &mut Rng| {
        let start = source.ceil_char_boundary(at + rng.usize(..3) / 2);
        at = source.ceil_char_boundary(start + rng.usize(..3));
        let anywhere = |rng: &mut Rng| rng.usize(..source.len() + 3);
        let span = if rng.usize(..25) == 0 { anywhere(rng)..anywhere(rng) } else { start..at };
        (rng.choice(terminals).copied().filter(|_| rng.usize(..8) > 0), span)
    };
    (0..rng.usize(..40)).map(|_| token(rng)).collect()
}

/// Says whether there were errors.
fn check<G: Grammar>(parser: &mut Parser<G>, rng: &mut Rng, terminals: &[G::Terminal]) -> bool {
    let pieces = ["a", "é", "\n", "\r\n", " ", "日", "\u{feff}"];
    let source: String = (0..rng.usize(..50)).map(|_| rng.choice(pieces).unwrap()).collect();
    let tokens = tokens(rng, &source, terminals);
    let first = parser.parse(Input::tokens(&source, tokens.clone())).err();
    let recovered = parser.parse_recovering(Input::tokens(&source, tokens.clone()));
    let start = |error: &tbnf::ParseError| error.span().start;
    assert_eq!(
        first.as_ref().map(start),
        recovered.errors.first().map(start),
        "{tokens:?} {:?}",
        recovered.errors
    );
    assert!(recovered.errors.is_sorted_by_key(start), "{tokens:?}");
    for error in &recovered.errors {
        assert!(
            source.get(error.span()).is_some() && error.render("", &source).starts_with("error")
        );
    }
    assert!(recovered.tree.is_some() || first.is_some());
    for (_, node) in recovered.tree.iter().flat_map(tbnf::Tree::walk) {
        assert!(
            source.get(node.span()).is_some() && node.text().contains(node.value()),
            "{tokens:?}"
        );
    }
    first.is_some()
}

#[test]
fn random_tokens_never_panic() {
    use blocks::Terminal::{Colon, Dedent, Indent, Name, Newline};
    let mut parser = blocks::Parser::new();
    let terminals = [Colon, Dedent, Indent, Name, Name, Newline, Newline];
    let broken =
        rounds(600).filter(|&seed| check(&mut parser, &mut Rng::with_seed(seed), &terminals));
    assert!(broken.count() > 500);
}

#[test]
fn random_tokens_never_panic_on_random_grammars() {
    let mut broken = 0;
    for seed in rounds(150) {
        let mut rng = Rng::with_seed(seed);
        let text = crate::plain_grammar::Grammar::random(&mut rng).text()
            + rng.choice(["", "Rule1 -> <error> a +> skipped(1);"]).unwrap();
        let options =
            tbnf_grammar::Options { lenient: true, lookahead: seed % 2 == 0, ..Default::default() };
        let Some(compiled) = compile(&text, options).compiled else { continue };
        let terminals: Vec<_> = (0..compiled.summary().terminals).map(Number).collect();
        let mut parser = parser(&compiled);
        broken += (0..4).filter(|_| check(&mut parser, &mut rng, &terminals)).count();
    }
    assert!(broken > 300, "{broken}");
}
