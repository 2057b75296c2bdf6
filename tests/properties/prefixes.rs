//! Prefixes against parses of each front of the text, and streams that are read in random pieces.

use std::io::{self, Read};

use fastrand::Rng;
use tbnf_grammar::{Compiled, Interpreter, Options, Source, Sources};
use tbnf_runtime::{Engine, Items, RawTree};

use crate::plain_grammar::{Grammar, TERMINALS};
use crate::support::{compile, parser, rounds};
use crate::token_mix::Mix;
use crate::{generator, random_lexer};

struct Pieces<'a> {
    rest: &'a [u8],
    most: usize,
    rng: Rng,
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rng.usize(..10) == 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let len = self.rng.usize(1..=self.most).min(buffer.len());
        self.rest.read(&mut buffer[..len])
    }
}

/// Each node's bytes in the whole text, which has `before` bytes before the tree's.
fn spans(tree: &RawTree<'_, '_>, before: usize) -> Vec<(usize, usize)> {
    let ranges = tree.extents().map(|node| node.span.range()).filter(|range| !range.is_empty());
    ranges.map(|range| (before + range.start, before + range.end)).collect()
}

/// Reads have at most `most` bytes.
fn each_item(
    (grammar, entry): (&Interpreter, usize),
    (bytes, most): (&[u8], usize),
    limit: Option<usize>,
    mut visit: impl FnMut(Result<RawTree<'_, '_>, tbnf::ParseError>),
) {
    let mut engine = Engine::default();
    engine.keep_tokens();
    let mut items = Items::new(engine, entry, limit);
    let reader = &mut Pieces { rest: bytes, most, rng: Rng::with_seed(bytes.len() as u64) };
    while let Some(item) = items.next(grammar, reader) {
        visit(item);
    }
}

/// Returns how many items and errors there are.
fn assert_reads_do_not_matter(
    grammar: (&Interpreter, usize),
    bytes: &[u8],
    limit: Option<usize>,
    context: &str,
) -> [usize; 2] {
    let all = |most| {
        let mut all = Vec::new();
        each_item(grammar, (bytes, most), limit, |item| {
            assert!(
                all.len() < 4 * bytes.len() + 4,
                "no end of {:?}: {:?}\n{context}",
                str::from_utf8(bytes),
                all.last()
            );
            all.push(
                item.map(|tree| {
                    let (source, place) = (tree.source(), tree.line_column(0));
                    format!(
                        "{source:?} {place:?} {} {:?} {:?}",
                        tree.export(true),
                        spans(&tree, 0),
                        tree.lexemes()
                    )
                })
                .map_err(|error| format!("{error} {:?}", error.span())),
            )
        });
        all
    };
    let whole = all(usize::MAX);
    for most in [1, 7] {
        let pieces = all(most);
        let same = pieces.iter().zip(&whole).take_while(|(first, second)| first == second).count();
        assert_eq!(
            pieces.get(same),
            whole.get(same),
            "{context}\non {:?} within {limit:?}",
            String::from_utf8_lossy(bytes)
        );
    }
    let items = whole.iter().flatten().count();
    [items, whole.len() - items]
}

fn compiled(text: &str, options: Options) -> Option<Compiled> {
    let compilation = compile(text, options);
    let has_errors = compilation.has_errors();
    compilation.compiled.filter(|_| !has_errors)
}

fn add(total: &mut [usize; 2], [items, errors]: [usize; 2]) {
    *total = [total[0] + items, total[1] + errors];
}

#[test]
fn a_prefix_is_the_longest_front_that_parses_and_a_stream_is_one_after_another() {
    let (mut shorter, mut streamed) = (0, [0, 0]);
    for seed in rounds(500) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = Grammar::random(rng);
        let text = format!("{}{}", if seed % 2 == 0 { "" } else { "%ordered;\n" }, grammar.text());
        let Some(compiled) = &compiled(&text, Options::default()) else { continue };
        let (mut parser, interpreter) = (parser(compiled), &Interpreter::new(compiled).unwrap());
        for _ in 0..6 {
            let tokens = (0..3).flat_map(|_| grammar.input(rng)).take(30);
            let input = &Vec::from_iter(tokens.map(|token| TERMINALS[token])).join(" ");
            let ends = input.match_indices(' ').map(|(at, _)| at).chain([0, input.len()]);
            let fronts =
                ends.filter_map(|end| Some((end, parser.parse(&input[..end]).ok()?.to_string())));
            let longest = fronts.max();
            let prefix = parser.parse_prefix(input).ok().map(|(tree, end)| (end, tree.to_string()));
            assert_eq!(prefix, longest, "{text}on {input:?}");
            shorter += usize::from(longest.is_some_and(|(end, _)| end < input.len()));

            let mut rest = Some(&input[..]);
            each_item((interpreter, 0), (input.as_bytes(), 3), None, |item| {
                let Some(front) = rest else { return };
                let prefix = parser.parse_prefix(front).ok().filter(|(_, end)| *end > 0);
                let item =
                    item.ok().map(|tree| (tree.export(false).to_string(), tree.source().len()));
                assert_eq!(
                    item,
                    prefix.map(|(tree, end)| (tree.to_string(), end)),
                    "{text}on {front:?} of {input:?}"
                );
                rest = item.map(|(_, end)| &front[end..]);
            });
            assert!(rest.is_none_or(str::is_empty), "{text}on {input:?}");
            add(
                &mut streamed,
                assert_reads_do_not_matter((interpreter, 0), input.as_bytes(), None, &text),
            );
        }
    }
    assert!(shorter > 200 && streamed[0] > 500 && streamed[1] > 200, "{shorter} {streamed:?}");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn where_a_read_ends_matters_to_no_feature_of_the_lexer() {
    let mut streamed = [0, 0];
    for seed in rounds(120) {
        let rng = &mut Rng::with_seed(seed);
        let mix = Mix::random(rng);
        let is_mix = seed % 3 > 0;
        let text = if is_mix { mix.text() } else { random_lexer::grammar(rng) };
        let Some(compiled) =
            &compiled(&text, Options { full_derivation: true, ..Options::default() })
        else {
            continue;
        };
        let (mut parser, interpreter) = (parser(compiled), &Interpreter::new(compiled).unwrap());
        for round in 0..6 {
            let mut input = match is_mix {
                true => mix.input(rng, round % 2 == 1) + &mix.input(rng, false),
                false => random_lexer::text(rng),
            };
            if round == 2 {
                input = format!("\u{feff}{}", input.replace('\n', "\r\n"));
            }
            if let Ok(whole) = parser.parse(&input) {
                assert_eq!(
                    parser.parse_prefix(&input).unwrap().0.to_string(),
                    whole.to_string(),
                    "{text}on {input:?}"
                );
            }
            let mut bytes = input.into_bytes();
            if round == 3 {
                bytes.insert(rng.usize(..=bytes.len()), 0xc3);
            }
            let limit = (round == 4).then(|| rng.usize(..30));
            add(&mut streamed, assert_reads_do_not_matter((interpreter, 0), &bytes, limit, &text));
        }
    }
    assert!(streamed[0] > 200 && streamed[1] > 200, "{streamed:?}");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn a_stream_of_an_example_has_the_items_of_the_whole_parse() {
    for (language, whole, item, separator) in [
        ("json", "Document", "Value", "\n"),
        ("lua", "Chunk", "(Statement | ';')", ";"),
        ("python", "Module", "Statement", "\n"),
        ("javascript", "Program", "Item", ";\n"),
        ("go", "File", "Declaration ';'", "\n"),
    ] {
        let path = format!("examples/{language}/{language}.tbnf");
        let own = std::fs::read_to_string(&path).unwrap();
        let text = format!(
            "%start Items Piece {whole}; {own} Items -> Piece* +> items; Piece -> {item} +> piece;"
        );
        let mut sources = Sources::from(Source::new(&path, &text).stored_at(path.as_ref()));
        sources.read_includes(&mut Source::read);
        let compilation = tbnf_grammar::compile(&sources, Options::default());
        assert!(!compilation.has_errors(), "{:?}", compilation.diagnostics);
        let compiled = &compilation.compiled.unwrap();
        let grammar = (&Interpreter::new(compiled).unwrap(), 1);
        let sentences = generator::sentences(compiled, rounds(12).end, 60);
        // This one is long enough for the window to slide.
        let long = (sentences[..3].join(separator) + separator).repeat(60);
        let mut compared = 0;
        for (text, most) in sentences.iter().map(|text| (text, 5)).chain([(&long, 3000)]) {
            let Some(whole) = Engine::default().parse(grammar.0, 0, text, 1).tree else { continue };
            let (mut all, mut before) = (Vec::new(), 0);
            each_item(grammar, (text.as_bytes(), most), None, |item| {
                let tree = item.unwrap_or_else(|error| panic!("{error} in {text:?}"));
                assert_eq!(tree.line_column(0), whole.line_column(before));
                all.extend(spans(&tree, before));
                before += tree.source().len();
            });
            assert_eq!(all, spans(&whole, 0).get(1..).unwrap_or(&[]), "{text:?}");
            compared += text.len();
        }
        assert!(compared > 20_000, "{language}: {compared}");
        for (seed, text) in (0..).zip(&sentences) {
            let (mut bytes, mut rng) = (text.clone().into_bytes(), Rng::with_seed(seed));
            bytes.insert(rng.usize(..=bytes.len()), rng.choice(*b"\"'`({[)#/*\n\xff").unwrap());
            assert_reads_do_not_matter(grammar, &bytes, None, language);
        }
    }
}
