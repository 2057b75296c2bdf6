//! Random mixes of the directives about tokens, against a plain reference.

use fastrand::Rng;
use tbnf::Moment;
use tbnf_grammar::{Code, Options, Packing};

use crate::plain_tokens;
use crate::support::{Current, allow_steps, compile, rounds, varied_parser};
use crate::token_mix::{Mix, T};

/// Whether a directive says something of a terminal that the parser never sees as a token.
fn has_idle_directive(mix: &Mix) -> bool {
    let is_forced = |terminal| {
        mix.inserts.iter().any(|rule| rule.terminal == terminal && !rule.after.is_empty())
    };
    let is_unseen = |terminal: &T| match terminal {
        T::Stop => true,
        T::Bar => mix.ignores_bar,
        T::Newline => !mix.uses(T::Newline) && !is_forced(T::Newline),
        _ => false,
    };
    let mut forced = mix.inserts.iter().filter(|rule| !rule.after.is_empty());
    mix.soft.iter().any(is_unseen)
        || forced.any(|rule| !mix.uses(rule.terminal) || rule.before.contains(&T::Dedent))
}

fn tokens<'t>(tree: &'t tbnf::Tree<'_, Current>) -> Vec<(&'static str, &'t str)> {
    let nodes = tree
        .walk()
        .filter(|(moment, node)| *moment == Moment::Enter && !node.label().starts_with('R'));
    nodes.map(|(_, node)| (node.label(), node.text())).collect()
}

#[test]
fn any_mix_of_directives_gives_the_tokens_of_the_reference_in_a_bounded_number_of_steps() {
    let (mut valid, mut broken, mut idle, mut seen) = (0, 0, 0, Vec::new());
    for seed in rounds(250) {
        let mut rng = Rng::with_seed(seed);
        let mix = Mix::random(&mut rng);
        let (text, packing) =
            (mix.text(), if seed % 2 == 0 { Packing::Best } else { Packing::Packed });
        let compilation =
            compile(&text, Options { packing, full_derivation: true, ..Options::default() });
        let is_reported = compilation
            .diagnostics
            .iter()
            .any(|found| matches!(found.code, Code::NoEffect | Code::Misplaced));
        assert_eq!(is_reported, has_idle_directive(&mix), "{text}{:#?}", compilation.diagnostics);
        idle += usize::from(is_reported);
        let Some(compiled) =
            compilation.compiled.as_ref().filter(|_| !is_reported && !compilation.has_errors())
        else {
            continue;
        };
        let mut parser = varied_parser(compiled, seed).keep_tokens(true);
        for round in 0..12 {
            let input = mix.input(&mut rng, round % 3 == 2);
            let expected = plain_tokens::read(&mix, &input);
            allow_steps(200 * (input.len() + 2));
            let ours = parser.parse(&input);
            let labelled = expected
                .as_ref()
                .map(|all| all.iter().map(|&(terminal, text)| (terminal.label(), text)).collect());
            assert_eq!(
                ours.as_ref().map(tokens).map_err(|error| error.span().start),
                labelled.map_err(|&at| at),
                "{seed}\n{text}on {input:?}"
            );

            allow_steps(20_000 * (input.len() + 2));
            let recovered = parser.parse_recovering(&input);
            assert_eq!(recovered.errors.is_empty(), ours.is_ok(), "{text}on {input:?}");
            assert!(recovered.errors.len() <= input.len() + 1, "{text}on {input:?}");
            let starts = recovered
                .tree
                .iter()
                .flat_map(|tree| tree.tokens())
                .map(|token| token.span().start);
            assert!(starts.is_sorted_by(|a, b| a < b), "{text}on {input:?}");

            allow_steps(200 * (2 * input.len() + 2));
            assert_eq!(
                parser.parse(&input.replace('\n', "\r\n")).is_ok(),
                ours.is_ok(),
                "{text}on {input:?} with CRLF"
            );
            *if ours.is_ok() { &mut valid } else { &mut broken } += 1;
            seen.extend(expected.into_iter().flatten().map(|(terminal, _)| terminal));
        }
    }
    let rare = T::ALL
        .iter()
        .filter(|&&terminal| seen.iter().filter(|&&other| other == terminal).count() < 5);
    assert_eq!(rare.collect::<Vec<_>>(), [&T::End]);
    assert!(valid > 500 && broken > 500 && idle > 20, "{valid} {broken} {idle}");
}
