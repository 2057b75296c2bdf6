//! How well errors are recovered from, and how the time grows.

use fastrand::Rng;
use logos::Logos;

use crate::race::{contestant, run};
use crate::statements::{grmtools, input, ours};
use crate::{javascript, lua};

const PROGRAMS: usize = 1000;

/// Whether there is a tree, and the number of errors.
type Recover = fn(&str) -> (bool, usize);

/// Lua's lexer splits the paper's language too, but for `!=`.
fn tokens(text: &str) -> Vec<&str> {
    let mut lexer = lua::Token::lexer(text);
    let mut tokens = Vec::new();
    while let Some(token) = lexer.next() {
        lexer.bump(usize::from(token.is_err()));
        tokens.push(lexer.slice());
    }
    tokens
}

fn compare(title: &str, program: fn(&mut Rng) -> String, parsers: &[(&str, Recover)]) {
    let mut rng = Rng::with_seed(5);
    let mutant = |_| {
        let text = program(&mut rng);
        let mut tokens = tokens(&text);
        let (at, other) = (rng.usize(..tokens.len()), rng.usize(..tokens.len()));
        match rng.usize(..3) {
            0 => _ = tokens.remove(at),
            1 => tokens.insert(at, tokens[at]),
            _ => tokens[at] = tokens[other],
        }
        tokens.join(" ")
    };
    let broken: Vec<_> =
        (0..PROGRAMS).map(mutant).filter(|text| parsers[0].1(text).1 > 0).collect();
    println!(
        "\n{title}: {} of {PROGRAMS} programs are broken by one token dropped, doubled or replaced",
        broken.len()
    );
    for (name, recover) in parsers {
        let results: Vec<_> = broken.iter().map(|text| recover(text)).collect();
        let percent = |counts: fn(&&(bool, usize)) -> bool| {
            100.0 * results.iter().filter(counts).count() as f64 / broken.len() as f64
        };
        println!(
            "  {name:<10} {:.1}% give a tree, {:.1}% exactly one message",
            percent(|result| result.0),
            percent(|result| result.1 == 1)
        );
    }
}

fn outcome<T>(recovered: &tbnf::Recovered<T>) -> (bool, usize) {
    (recovered.tree.is_some(), recovered.errors.len())
}

pub fn report() {
    let theirs: Recover = |text| {
        let (tree, errors) = grmtools(text);
        (tree.is_some(), errors)
    };
    compare(
        "The paper's language",
        input::program,
        &[("tbnf", |text| outcome(&ours::parse_recovering(text))), ("grmtools", theirs)],
    );
    compare("Lua", lua::function, &[("tbnf", |text| outcome(&lua::lua::parse_recovering(text)))]);

    let vocabulary: Vec<_> =
        "program if then else endif a 1 { } ( ) = ; == + * ?".split(' ').collect();
    let garbage =
        |bytes| input::fill(bytes, |rng| format!("{} ", rng.choice(&vocabulary).unwrap()));
    let line = |bytes| {
        input::fill(bytes, |rng| input::program(rng).replace('\n', " ").replacen(';', "", 1))
    };
    for (title, small, large) in [
        ("Random tokens, 100 kB and 1 MB", garbage(100_000), garbage(1_000_000)),
        ("One line with many errors, 1 MB and 10 MB", line(1_000_000), line(10_000_000)),
    ] {
        let report = |text: &str| {
            ours::parse_recovering(text)
                .errors
                .iter()
                .map(|error| error.render("", text).len())
                .sum::<usize>()
        };
        run(
            title,
            &[
                contestant("small", || report(&small)),
                contestant("ten times as large", || report(&large)),
            ],
        );
    }
    left_open();
}

/// Input in which every line, or every few bytes, leave something open.
fn left_open() {
    for (title, broken) in [
        ("Brackets left open, 440 kB", "function f(){\n  x=[a,\n".repeat(20_000)),
        ("Regular expressions left open, 80 kB", format!("x={}", "/[a;".repeat(20_000))),
    ] {
        let line = "function f(){\n  x=[a,b]}\n";
        let valid = line.repeat(broken.len() / line.len());
        let errors = |text: &str| javascript::javascript::parse_recovering(text).errors.len();
        run(
            title,
            &[
                contestant("valid code", || errors(&valid)),
                contestant("broken", || errors(&broken)),
            ],
        );
    }
}
