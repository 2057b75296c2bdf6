//! Generated sentences against the Earley oracle, and on the grammars of the examples.

use std::collections::HashSet;

use fastrand::Rng;
use tbnf_grammar::{Compiled, Generator, Interpreter, Options, Packing};
use tbnf_runtime::{Engine, Move};

use crate::earley;
use crate::plain_grammar::{Grammar, TERMINALS};
use crate::support::{compile, load, rounds};

pub fn sentences(compiled: &Compiled, count: u64, size: usize) -> Vec<String> {
    let (grammar, mut engine) = (Interpreter::new(compiled).unwrap(), Engine::default());
    let mut judge = |entry, text: &str| {
        engine
            .parse(&grammar, entry, text, 1)
            .errors
            .iter()
            .map(|error| error.span().start)
            .collect()
    };
    let mut generator = Generator::new(compiled, Some(&mut judge));
    (0..count).filter_map(|seed| generator.sentence(0, seed, size)).collect()
}

#[test]
fn sentences_of_random_grammars_are_in_their_languages() {
    let (mut grammars, mut long) = (0, 0);
    for seed in rounds(300) {
        let grammar = Grammar::random(&mut Rng::with_seed(seed));
        let compilation = compile(&grammar.text(), Options::default());
        let Some(compiled) = compilation.compiled.as_ref().filter(|_| !compilation.has_errors())
        else {
            continue;
        };
        let found = sentences(compiled, 4, 12);
        assert_eq!(found.len(), 4, "{}", grammar.text());
        for text in found {
            let tokens: Vec<_> = text
                .split_whitespace()
                .map(|word| TERMINALS.iter().position(|known| *known == word).unwrap())
                .collect();
            assert!(earley::recognises(&grammar, &tokens), "{}on `{text}`", grammar.text());
            long += usize::from(tokens.len() >= 12);
        }
        grammars += 1;
    }
    assert!(grammars > 20 && long > 20, "{grammars} {long}");
}

/// Gives the sentences. Each copy of a rule with parameters counts apart.
fn cover(path: &str) -> Vec<String> {
    let compiled = load(path, Options { packing: Packing::Traceable, ..Options::default() });
    let (found, grammar) = (sentences(&compiled, 1000, 50), Interpreter::new(&compiled).unwrap());
    let (alternatives, mut used) = (compiled.alternatives_by_plan(), HashSet::new());
    for text in &found {
        assert_eq!(Engine::default().parse(&grammar, 0, text, 1).errors, [], "{text}");
        tbnf_runtime::trace(&grammar, 0, text, &mut |step| {
            if let Move::Reduce(plan) = step {
                used.extend(alternatives[plan.index()]);
            }
        });
    }
    let all: HashSet<_> = alternatives.into_iter().flatten().collect();
    println!("{path}: {} of {} alternatives", used.len(), all.len());
    assert!(
        found.iter().collect::<HashSet<_>>().len() > 990
            && found.len() == 1000
            && used.len() * 100 >= all.len() * 95
    );
    found
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn a_thousand_sentences_use_the_alternatives_of_the_examples() {
    cover("examples/python/python.tbnf");
    cover("examples/javascript/javascript.tbnf");
    for text in cover("examples/json/json.tbnf") {
        // This reads the syntax alone. A `Value` has no room for `1e999` or for half a surrogate pair.
        assert!(serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok(), "{text}");
    }
}
