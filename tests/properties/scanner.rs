//! The block scanner and the table walk against the general lexer alone.

use fastrand::Rng;
use tbnf::__private::{Syntax, tokenize, tokenize_plainly};
use tbnf_grammar::{Interpreter, Options};

use crate::random_lexer;
use crate::support::{assert_matches_file, compile, rounds};

include!("../generated/lexers.rs");

fn lexer(seed: u64) -> Option<(String, Interpreter)> {
    let grammar = random_lexer::grammar(&mut Rng::with_seed(seed));
    let compilation = compile(&grammar, Options::default());
    let compiled = compilation.compiled.filter(|_| compilation.diagnostics.is_empty())?;
    Some((grammar, Interpreter::new(&compiled)?))
}

/// Gives the number of tokens.
fn compare(syntax: &impl Syntax, grammar: &str, seed: u64, texts: usize) -> usize {
    let mut rng = Rng::with_seed(seed);
    let count = |text: String| {
        let found = tokenize(syntax, &text);
        assert_eq!(found, tokenize_plainly(syntax, &text), "{grammar}on {text:?}");
        found.tokens.len()
    };
    (0..texts).map(|_| count(random_lexer::text(&mut rng))).sum()
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn the_scanner_agrees_with_the_automaton_on_random_lexers() {
    let (mut lexers, mut tokens) = (0, 0);
    for (seed, (grammar, interpreter)) in rounds(400).filter_map(|seed| Some((seed, lexer(seed)?)))
    {
        (lexers, tokens) = (lexers + 1, tokens + compare(&interpreter, &grammar, seed, 20));
    }
    assert!(lexers > 200 && tokens > 200_000, "{lexers} {tokens}");
}

/// logos is built at compile time, so the first random lexers are kept in a file.
#[test]
fn the_scanner_agrees_with_logos_on_random_lexers() {
    let (mut modules, mut calls) = (String::new(), String::new());
    for (seed, (grammar, _)) in (0..).filter_map(|seed| Some((seed, lexer(seed)?))).take(16) {
        modules += &format!(
            "tbnf::tbnf! {{ #[allow(deprecated)] mod lexer{seed} = r##\"\n{grammar}\"##; }}\n"
        );
        calls += &format!(
            "    compare(<lexer{seed}::Grammar as tbnf::Grammar>::SYNTAX, \"lexer{seed} \", seed, 100) +\n"
        );
    }
    let code =
        format!("{modules}\nfn compare_generated(seed: u64) -> usize {{\n{calls}    0\n}}\n");
    assert_matches_file(&code.replace(" +\n    0", ""), "tests/generated/lexers.rs");
    assert!(rounds(1).map(compare_generated).sum::<usize>() > 80_000);
}
