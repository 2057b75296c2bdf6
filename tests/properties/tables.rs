//! Our tables, in both layouts, against canonical LR(1) and Earley.

use fastrand::Rng;
use tbnf_grammar::{Options, Packing};

use crate::canonical::Canonical;
use crate::earley;
use crate::plain_grammar::{END, Grammar, TERMINALS};
use crate::support::{Current, compile, outline, parser, rounds};

/// Tries each token after `before`.
fn expected_by_brute_force(oracle: &Canonical<'_>, before: &[usize]) -> Vec<String> {
    let fits = |&next: &usize| oracle.parse(&[before, &[next]].concat()) != Err(before.len());
    let tokens = (0..END).filter(fits).map(|terminal| format!("`{}`", TERMINALS[terminal]));
    tokens.chain(oracle.parse(before).is_ok().then(|| "end of input".to_owned())).collect()
}

/// Says whether the input was accepted.
fn check_input(
    parser: &mut tbnf::Parser<Current>,
    oracle: &Canonical<'_>,
    tokens: &[usize],
    grammar: &str,
) -> bool {
    let input: String = tokens.iter().flat_map(|&terminal| [TERMINALS[terminal], " "]).collect();
    let context = format!("{grammar}on `{input}`");
    let recovered = parser.parse_recovering(&input);
    match (parser.parse(&input), oracle.parse(tokens)) {
        (Ok(tree), Ok(expected)) => {
            assert_eq!(outline(tree.root()), expected, "{context}");
            assert!(recovered.errors.is_empty(), "{context}");
            true
        }
        (Err(error), Err(at)) => {
            let mut expected = error.expected().to_vec();
            expected.sort_unstable();
            assert_eq!(
                (error.span().start, error.is_incomplete()),
                (2 * at, at == tokens.len()),
                "{context}"
            );
            assert_eq!(expected, expected_by_brute_force(oracle, &tokens[..at]), "{context}");
            assert_eq!(recovered.errors[0].span(), error.span(), "{context}");
            false
        }
        (ours, theirs) => panic!("{context}: {ours:?} against {theirs:?}"),
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn tables_behave_as_canonical_lr1() {
    let (mut clean, mut conflicting, mut split, mut accepted) = (0, 0, 0, 0);
    for seed in rounds(1200) {
        let mut rng = Rng::with_seed(seed);
        let grammar = Grammar::random(&mut rng);
        let packing = if seed % 2 == 0 { Packing::Best } else { Packing::Packed };
        let text = grammar.text();
        let Some(compiled) =
            compile(&text, Options { lenient: true, packing, ..Options::default() }).compiled
        else {
            continue;
        };
        let (oracle, summary) = (Canonical::new(&grammar), compiled.summary());
        assert_eq!(summary.shift_reduce + summary.reduce_reduce > 0, oracle.has_conflict, "{text}");
        *(if oracle.has_conflict { &mut conflicting } else { &mut clean }) += 1;
        // Our start rule adds two states.
        split += usize::from(summary.states > oracle.cores + 2);

        let mut parser = parser(&compiled);
        for _ in 0..12 {
            let tokens = grammar.input(&mut rng);
            let is_accepted = check_input(&mut parser, &oracle, &tokens, &text);
            accepted += usize::from(is_accepted);
            let decides_nothing = !oracle.has_conflict && grammar.levels == [None; END];
            if is_accepted || decides_nothing {
                assert_eq!(
                    earley::recognises(&grammar, &tokens),
                    is_accepted,
                    "{text}on {tokens:?}"
                );
            }
        }
    }
    assert!(
        clean > 200 && conflicting > 100 && split > 15 && accepted > 2000,
        "{clean} {conflicting} {split} {accepted}"
    );
}
