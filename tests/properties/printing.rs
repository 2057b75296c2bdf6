//! The formatter and the unparser, on generated sentences and on real files.

use fastrand::Rng;
use tbnf_grammar::{Code, Compiled, Interpreter, Options};
use tbnf_print::{Language, Parses, Unparser};

use crate::generator::sentences;
use crate::loose_ast::Loose;
use crate::shaped_grammar::{Grammar, Mode};
use crate::support::{compile, load, rounds};

fn options() -> Options {
    Options { print: true, unparses: true, ..Options::default() }
}

#[derive(Debug, Default)]
struct Counts {
    texts: usize,
    swaps: usize,
    /// Swaps after which `to_source` found no text.
    refused: usize,
}

impl Counts {
    fn check(&mut self, name: &str, compiled: &Compiled, is_invertible: bool, texts: &[String]) {
        let grammar = Interpreter::new(compiled).unwrap();
        let language = Language::new(&grammar, compiled.printing.as_ref().unwrap());
        let (unparser, mut rng) = (Unparser::new(&language), Rng::with_seed(29));
        let ast = |text: &str| {
            Loose::new(
                compiled,
                grammar
                    .parse(0, text)
                    .unwrap_or_else(|error| panic!("{name} on\n{text}\n{error}"))
                    .root(),
            )
        };
        let solid = |text: &str| text.split_whitespace().collect::<String>();
        for text in texts {
            let context = format!("{name} on\n{text}\n");
            let format = |text: &str, width| {
                tbnf_print::format(&language, 0, text, width)
                    .unwrap_or_else(|error| panic!("{context}{error}"))
            };
            let (mut tree, width) = (ast(text), rng.usize(10..100));
            let formatted = format(text, width);
            assert!(ast(&formatted) == tree, "{context}has another tree as\n{formatted}");
            assert_eq!(solid(&formatted), solid(text), "{context}");
            assert_eq!(format(&formatted, width), formatted, "{context}");
            assert_eq!(format(&format(text, 1), width), formatted, "{context}");
            match unparser.write(&language, &tree, width) {
                // The node's own text may lack what a rule that cannot be inverted puts around it.
                Ok(source) if !is_invertible && grammar.parse(0, &source).is_err() => {}
                Ok(source) => {
                    assert!(ast(&source) == tree, "{context}has another tree as\n{source}")
                }
                Err(error) => assert!(!is_invertible, "{context}{}", error.render("text", text)),
            }
            if is_invertible && tree.swap(compiled, &mut rng) {
                match unparser.write(&language, &tree, width) {
                    Ok(source) => {
                        assert!(ast(&source) == tree, "{context}is misprinted as\n{source}")
                    }
                    Err(_) => self.refused += 1,
                }
                self.swaps += 1;
            }
            self.texts += 1;
        }
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn sentences_of_random_grammars_are_printed() {
    let mut counts = Counts::default();
    for seed in rounds(300) {
        let mode = [Mode::Named, Mode::Named, Mode::Syntax, Mode::Derivation][seed as usize % 4];
        let text = Grammar::random(&mut Rng::with_seed(seed), mode).text();
        let compilation = compile(&text, options());
        if let Some(compiled) = compilation.compiled.as_ref().filter(|_| !compilation.has_errors())
        {
            let is_invertible =
                compilation.diagnostics.iter().all(|said| said.code != Code::NotInvertible);
            counts.check(&text, compiled, is_invertible, &sentences(compiled, 5, 15));
        }
    }
    assert!(counts.texts > 300 && counts.swaps > counts.refused + 20, "{counts:?}");
}

/// Any expression can stand for another here, so no swap may be refused.
#[test]
fn swapped_operands_get_just_the_brackets_that_they_need() {
    for seed in rounds(40) {
        let (mut rng, mut text) =
            (Rng::with_seed(seed), "Exp -> <int> +> int(1) | '(' Exp ')';\n".to_owned());
        for (index, operator) in ["'+'", "'-'", "'*'", "'!'", "'<'"].into_iter().enumerate() {
            let items = [
                "a=Exp @ b=Exp",
                "a=Exp @ b=Exp",
                "@ Exp",
                "Exp @",
                "a=Exp @ b=Exp ':' c=Exp %prec @",
            ];
            let (side, items) =
                (["<<", ">>", "<>"][rng.usize(..3)], items[rng.usize(..5)].replace('@', operator));
            text += &format!("{{ {operator} }} {side}; Exp -> {items} +> form{index};\n");
        }
        let (compiled, mut counts) =
            (compile(&text, options()).compiled.unwrap(), Counts::default());
        let texts = sentences(&compiled, 10, 20);
        counts.check(&text, &compiled, true, &texts);
        assert_eq!(counts.refused, 0, "{text}");

        let grammar = Interpreter::new(&compiled).unwrap();
        let language = Language::new(&grammar, compiled.printing.as_ref().unwrap());
        let ast =
            |text: &str| grammar.parse(0, text).ok().map(|tree| Loose::new(&compiled, tree.root()));
        for tree in texts.iter().map(|text| ast(text).unwrap()) {
            let (source, mut open) =
                (Unparser::new(&language).write(&language, &tree, 999).unwrap(), Vec::new());
            for (at, bracket) in source.match_indices(['(', ')']) {
                match bracket {
                    "(" => open.push(at),
                    _ => {
                        let start = open.pop().unwrap();
                        let bare =
                            [&source[..start], &source[start + 1..at], &source[at + 1..]].join(" ");
                        assert!(
                            ast(&bare).as_ref() != Some(&tree),
                            "{text}`{source}` could be `{bare}`"
                        );
                    }
                }
            }
        }
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn sentences_of_the_examples_are_printed() {
    for name in ["json", "lua", "c", "go", "python", "javascript"] {
        let (compiled, mut counts) =
            (load(&format!("examples/{name}/{name}.tbnf"), options()), Counts::default());
        // C's tree drops much of the text.
        counts.check(name, &compiled, name != "c", &sentences(&compiled, rounds(300).end, 40));
        println!("{name}: {counts:?}");
        assert!(counts.texts >= 290 && counts.refused * 2 <= counts.swaps, "{name}: {counts:?}");
    }
}

#[test]
#[ignore = "`.ci/check_format.py` runs it, with a grammar and a folder"]
fn real_files_are_printed() {
    let [grammar, folder] =
        ["TBNF_GRAMMAR", "TBNF_FOLDER"].map(|name| std::env::var(name).unwrap());
    let (compiled, mut counts) = (load(&grammar, options()), Counts::default());
    let mut paths =
        Vec::from_iter(std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    paths.sort();
    // `TBNF_ROUNDS=8` takes all files.
    let step = paths.len().div_ceil(rounds(600).count());
    let texts = Vec::from_iter(
        paths.iter().step_by(step).filter_map(|path| std::fs::read_to_string(path).ok()),
    );
    counts.check(&grammar, &compiled, true, &texts);
    println!("{counts:?}");
    assert!(counts.texts > 100 && counts.refused * 2 < counts.swaps, "{counts:?}");
}
