//! Soft terminals on random grammars, against a plain lexer that asks Earley which can stand.

use fastrand::Rng;
use tbnf_grammar::{Options, Packing};

use crate::earley;
use crate::plain_grammar::{END, Grammar, TERMINALS};
use crate::support::{compile, rounds, varied_parser};

/// Each has a prefix or an extension among the others. `/…/` stands for a class.
const SPELLINGS: [&str; 7] = [">", ">>", ">=", "=", "=>", "/", "/…/"];
const CLASS: &str = "<quoted> = r\"/[>=]*/\";";

fn match_len(spelling: &str, text: &str) -> Option<usize> {
    match spelling {
        "/…/" => {
            let rest = text.strip_prefix('/')?.trim_start_matches(['>', '=']);
            Some(text.len() - rest.strip_prefix('/')?.len())
        }
        _ => text.starts_with(spelling).then_some(spelling.len()),
    }
}

/// Accepts `text`, or returns the offset of the first token that cannot stand.
fn oracle(grammar: &Grammar, spellings: &[&str], soft: &[bool], text: &str) -> Result<(), usize> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let stands = |terminal| earley::can_begin(grammar, &[&tokens[..], &[terminal]].concat());
        let longest = (0..END)
            .filter(|&terminal| grammar.uses(terminal) && (!soft[terminal] || stands(terminal)))
            .filter_map(|terminal| Some((match_len(spellings[terminal], rest)?, terminal)))
            .max();
        let (len, terminal) =
            longest.filter(|&(_, terminal)| stands(terminal)).ok_or(text.len() - rest.len())?;
        tokens.push(terminal);
        rest = rest[len..].trim_start();
    }
    if earley::recognises(grammar, &tokens) { Ok(()) } else { Err(text.len()) }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn a_soft_terminal_is_read_exactly_where_it_can_stand() {
    let (mut accepted, mut refused, mut only_if_soft) = (0, 0, 0);
    for seed in rounds(900) {
        let mut rng = Rng::with_seed(seed);
        let grammar = Grammar { levels: [None; END], ..Grammar::random(&mut rng) };
        let (mut spellings, soft) = (SPELLINGS, [(); END].map(|()| rng.usize(..3) > 0));
        rng.shuffle(&mut spellings);
        let mut text = grammar.text();
        for terminal in (0..END).filter(|&terminal| grammar.uses(terminal)) {
            let (name, spelling) = (TERMINALS[terminal], spellings[terminal]);
            text += &match spelling {
                "/…/" => format!("{name} {CLASS}\n"),
                _ => format!("{name} '{spelling}';\n"),
            };
            text.extend(soft[terminal].then(|| format!("%soft {name};\n")));
        }
        let packing = if seed % 2 == 0 { Packing::Best } else { Packing::Packed };
        let compilation = compile(&text, Options { packing, ..Options::default() });
        let Some(compiled) = compilation.compiled.as_ref().filter(|_| !compilation.has_errors())
        else {
            continue;
        };
        let mut parser = varied_parser(compiled, seed);
        for _ in 0..16 {
            let mut input = String::new();
            for terminal in grammar.input(&mut rng) {
                input += if rng.usize(..4) == 0 { " " } else { "" };
                input += &spellings[terminal].replace('…', rng.choice(["", ">", "=>"]).unwrap());
            }
            let expected = oracle(&grammar, &spellings, &soft, &input);
            let ours = parser.parse(&input).map(drop).map_err(|error| error.span().start);
            assert_eq!(ours, expected, "{text}on `{input}`");
            let first =
                parser.parse_recovering(&input).errors.first().map(|error| error.span().start);
            assert_eq!(first, expected.err(), "{text}on `{input}`");
            *if expected.is_ok() { &mut accepted } else { &mut refused } += 1;
            only_if_soft +=
                usize::from(expected != oracle(&grammar, &spellings, &[false; END], &input));
        }
    }
    assert!(
        accepted > 500 && refused > 500 && only_if_soft > 100,
        "{accepted} {refused} {only_if_soft}"
    );
}
