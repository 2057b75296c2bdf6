//! The language of Mann's paper: programs of assignments and `if` statements.

pub mod ast;
mod by_hand;
pub mod features;
mod grammars;
pub mod input;
pub mod lexer;
pub mod trees;
mod with_chumsky;
mod with_peg;
mod with_pest;
mod with_winnow;

use std::hint::black_box;
use std::process::Command;

pub use grammars::plain as ours;
use lexer::bare_scan;
use logos::Logos;

use crate::TEN_MEGABYTES;
use crate::race::{contestant, median, milliseconds, run};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    with_lalrpop,
    "/statements/with_lalrpop.rs"
);
lrlex::lrlex_mod!("statements/grmtools.l");
lrpar::lrpar_mod!("statements/grmtools.y");

fn lalrpop(text: &str) -> ast::File<'_> {
    let tokens = lexer::Token::lexer(text)
        .spanned()
        .map(|(token, span)| token.map(|token| (span.start, token, span.end)));
    with_lalrpop::FileParser::new().parse(tokens).unwrap()
}

/// The tree, and the number of errors.
pub fn grmtools(text: &str) -> (Option<ast::File<'_>>, usize) {
    thread_local! {
        static LEXER: lrlex::LRNonStreamingLexerDef<lrlex::DefaultLexerTypes> = grmtools_l::lexerdef();
    }
    LEXER.with(|definition| {
        let (tree, errors) = grmtools_y::parse(&definition.lexer(text));
        (tree, errors.len())
    })
}

pub fn race() -> Vec<(&'static str, f64)> {
    let text = &input::file(TEN_MEGABYTES);
    let (tree, code) = (ours::parse(text).unwrap(), ast::code(&by_hand::parse(text)));
    assert!(tree.emit() == code);
    let peers: [fn(&str) -> ast::File<'_>; 6] = [
        lalrpop,
        with_peg::parse,
        with_winnow::parse,
        with_chumsky::parse,
        with_pest::parse,
        |text| grmtools(text).0.unwrap(),
    ];
    assert!(peers.iter().all(|parse| ast::code(&parse(text)) == code));
    let contestants = [
        contestant("bare logos scan", || bare_scan(text)),
        contestant("tbnf", || ours::parse(text).unwrap()),
        contestant("by hand on logos", || by_hand::parse(text)),
        contestant("lalrpop on logos", || lalrpop(text)),
        contestant("peg", || with_peg::parse(text)),
        contestant("winnow", || with_winnow::parse(text)),
        contestant("chumsky on logos", || with_chumsky::parse(text)),
        contestant("pest (pairs only)", || with_pest::pairs(text)),
        contestant("grmtools", || grmtools(text)),
    ];
    run("The paper's language, 10 MB", &contestants)
}

/// Many inputs of about 100 bytes, where setting a parser up counts.
pub fn race_small_inputs() {
    let mut rng = fastrand::Rng::with_seed(2006);
    let programs = std::iter::repeat_with(|| input::program(&mut rng));
    let texts: Vec<_> =
        programs.filter(|text| (80..=120).contains(&text.len())).take(50_000).collect();
    let each = |parse: &mut dyn FnMut(&str)| texts.iter().for_each(|text| parse(text));
    run(
        "50,000 inputs of about 100 bytes",
        &[
            contestant("bare logos scan", || each(&mut |text| _ = black_box(bare_scan(text)))),
            contestant("tbnf", || each(&mut |text| _ = black_box(ours::parse(text).unwrap()))),
            contestant("tbnf, one recycled Parser", || {
                let mut parser = ours::Parser::new();
                each(&mut |text| {
                    let tree = black_box(parser.parse(text).unwrap());
                    parser.recycle(tree);
                });
            }),
            contestant("lalrpop on logos", || each(&mut |text| _ = black_box(lalrpop(text)))),
        ],
    );
}

/// Does one thing once on 1 MB, so that callgrind can count its instructions.
pub fn once(name: &str) {
    let text = &input::file(TEN_MEGABYTES / 10);
    black_box(match name {
        "nothing" => 0,
        "scan" => bare_scan(text),
        "parse" => ours::parse(text).unwrap().root().span().end,
        "recovering" => ours::parse_recovering(text).errors.len(),
        "emit" => ours::parse(text).unwrap().emit().len(),
        other => panic!("there is no work called `{other}`"),
    });
}

/// The first parse of a new process, as in a compiler. All its memory is fresh.
pub fn race_fresh() {
    let time = |name| {
        let child = Command::new(std::env::current_exe().unwrap()).args(["first", name]).output();
        String::from_utf8(child.unwrap().stdout).unwrap().parse::<f64>().unwrap()
    };
    let names = ["tbnf", "lalrpop", "pest"];
    let rounds = Vec::from_iter((0..11).map(|_| names.map(time)));
    let medians = [0, 1, 2].map(|index| median(rounds.iter().map(|round| round[index]).collect()));
    println!("\nThe paper's language, as the first parse of a process");
    for (name, time) in names.iter().zip(medians) {
        println!("  {name:<30}{time:>9.1} ms{:>8.2}x", time / medians[0]);
    }
}

pub fn first(name: &str) {
    let text = &input::file(TEN_MEGABYTES);
    let time = milliseconds(|| match name {
        "tbnf" => drop(black_box(ours::parse(text))),
        "lalrpop" => drop(black_box(lalrpop(text))),
        _ => drop(black_box(with_pest::pairs(text))),
    });
    print!("{time}");
}
