//! Damaged grammars get diagnostics, and the notation's description of itself keeps up.

use fastrand::Rng;
use tbnf_grammar::{Options, Source, Sources};

use crate::lowering::clean;
use crate::shaped_grammar::{Grammar, Mode};
use crate::support::{parser, rounds};

const NOTATION: &str = include_str!("../../docs/tbnf.tbnf");
const REAL: [&str; 9] = [
    NOTATION,
    include_str!("../../examples/json/json.tbnf"),
    include_str!("../../examples/lua/lua.tbnf"),
    include_str!("../../examples/c/c.tbnf"),
    include_str!("../../examples/python/python.tbnf"),
    include_str!("../../examples/javascript/expressions.tbnf"),
    include_str!("../cases/reuse-no-struct/grammar.tbnf"),
    include_str!("../grammars/lexemes.tbnf"),
    include_str!("../grammars/modes.tbnf"),
];

/// Every part of the notation, in few enough tokens to compile quickly.
const SMALL: &str = r#"
MAX 3 ; NAME <id> => lookup ( ) ; <n> = "[0-9]+" ; '+' *> plus emit ( "+" ) ; %comment "/*" "*/" nested ; %soft k ;
%value V = Sum ; %start Goal Sum ; %name Sum "a sum" ; %expect 0 ; %mode inner = ')' => pop ; { '+' } << ;
Goal -> ( Sum ';' | k NAME ^ {t} ) ... [ Two ! ( {t} , k + ) ] <eof> *> goal ( 1 ) emit ( "%s" , , "&0" )
Sum ~> l = Sum '+' r = Sum %prec '+' =+> add ( 1 , 3 ) | <n> => one ( 1 , MAX ) ;
Two ! ( A , B ) -> A B ; %insert ';' before <eof> ; %scope goal ; %define goal in s throughout ; %refer goal ;
Sum : '(' Sum / ',' 1 @ 3 ')' %[ "*-(1 <2>)" , list ] => many ( 2 ) | <keyword> <error> => bad ;
"#;

fn small_grammar(rng: &mut Rng) -> String {
    match rng
        .choice([None, None, Some(Mode::Named), Some(Mode::Syntax), Some(Mode::Derivation)])
        .unwrap()
    {
        Some(mode) => Grammar::random(rng, mode).text(),
        None => SMALL.to_owned(),
    }
}

fn mutated(rng: &mut Rng, text: &str) -> String {
    let mut words: Vec<_> = text.split_inclusive([' ', '\n']).map(str::to_owned).collect();
    for _ in 0..rng.usize(1..=2) {
        let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        match rng.usize(..5) {
            0 => words[at].clear(),
            1 => words.swap(at, other),
            2 => words[at] = words[at].chars().filter(|_| rng.usize(..4) > 0).collect(),
            _ => words.insert(
                at,
                rng.choice(
                    SMALL
                        .split_inclusive(' ')
                        .chain(["\n", "'", "é", "^^ ", "? "])
                        .collect::<Vec<_>>(),
                )
                .unwrap()
                .to_owned(),
            ),
        }
    }
    words.concat()
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn damaged_grammars_never_panic() {
    assert!(!crate::support::compile(SMALL, Options::default()).has_errors());
    let (mut refused, mut accepted) = (0, 0);
    for seed in rounds(1200) {
        let mut rng = Rng::with_seed(seed);
        let whole = small_grammar(&mut rng);
        let sources = Sources::from(Source::new("test.tbnf", &mutated(&mut rng, &whole)));
        let compilation = tbnf_grammar::compile(
            &sources,
            Options { lenient: true, token_form: seed % 5 == 0, ..Options::default() },
        );
        for diagnostic in &compilation.diagnostics {
            assert!(diagnostic.render(&sources, false).contains("= help: "), "{diagnostic:?}");
        }
        match &compilation.compiled {
            Some(compiled) if !compiled.lexer_modes.is_empty() => {
                let recovered = parser(compiled).parse_recovering("k1 k a 1 + ( 2 , k2 k3 ; k4 a");
                assert!(
                    recovered.tree.map(|tree| tree.emit()).is_some()
                        || !recovered.errors.is_empty()
                );
                accepted += 1;
            }
            _ => refused += usize::from(compilation.has_errors()),
        }
    }
    assert!(refused > 300 && accepted > 50, "{refused} {accepted}");
}

#[test]
fn the_notation_in_itself_accepts_what_the_real_parser_does() {
    let mut reference = parser(&clean(NOTATION));
    let mutants = rounds(3000).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let whole = small_grammar(&mut rng);
        mutated(&mut rng, &whole)
    });
    let (mut well_formed, mut both_refuse) = (0, 0);
    for text in REAL.map(str::to_owned).into_iter().chain(mutants) {
        let verdict = reference.parse(&text).map(drop);
        if tbnf_grammar::is_well_formed(&Source::new("", &text)) {
            verdict.unwrap_or_else(|error| panic!("{}", error.render("mutant", &text)));
            well_formed += 1;
        } else {
            both_refuse += usize::from(verdict.is_err());
        }
    }
    assert!(well_formed > 500 && both_refuse > 1000, "{well_formed} {both_refuse}");
}
