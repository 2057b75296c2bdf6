//! Runs grammars that tests make at run time through the typed runtime API.

use std::cell::Cell;
use std::ops::Range;

use tbnf::__private::tables::{Match, ModeId, Tables};
use tbnf::__private::{Enumerated, Syntax};
use tbnf_grammar::{Compilation, Compiled, Interpreter, Options, Source, Sources, Suggestion};

/// `TBNF_ROUNDS=50 cargo test --release` runs fifty times as many random cases.
pub fn rounds(usual: u64) -> Range<u64> {
    0..usual * std::env::var("TBNF_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

pub fn compile(text: &str, options: Options) -> Compilation {
    tbnf_grammar::compile(&Source::new("test.tbnf", text).into(), options)
}

pub fn load(path: &str, options: Options) -> Compiled {
    let mut sources = Sources::from(Source::read(path, path.as_ref()).unwrap().unwrap());
    sources.read_includes(&mut Source::read);
    tbnf_grammar::compile(&sources, options).compiled.unwrap()
}

pub fn edited(text: &str, suggestion: &Suggestion) -> String {
    let mut text = text.to_owned();
    for edit in suggestion.edits.iter().rev() {
        text.replace_range(edit.span.start..edit.span.end, &edit.text);
    }
    text
}

/// `TBNF_OVERWRITE=1 cargo test` writes the file anew.
pub fn assert_matches_file(text: &str, path: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("TBNF_OVERWRITE").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    assert!(std::fs::read_to_string(&path).unwrap() == text, "{path:?} differs from:\n{text}");
}

thread_local! {
    static CURRENT: Cell<Option<&'static Interpreter>> = const { Cell::new(None) };
    static STEPS_LEFT: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Makes this the grammar that [`Current`] stands for on this thread, and gives a parser of it.
pub fn parser(compiled: &Compiled) -> tbnf::Parser<Current> {
    // Typed trees lend out names for ever, as generated tables can.
    CURRENT.set(Some(Box::leak(Box::new(Interpreter::new(compiled).unwrap()))));
    tbnf::Parser::new()
}

/// The same, with a small limit on lookahead's memory for two seeds in three. A search then packs its
/// graph after nearly every token.
pub fn varied_parser(compiled: &Compiled, seed: u64) -> tbnf::Parser<Current> {
    parser(compiled).max_lookahead_memory(if seed.is_multiple_of(3) { 1 << 30 } else { 1 << 20 })
}

/// Makes this thread panic after so many more steps. A step is a use of [`Current`], which the
/// lexer makes for each token that it reads and the parse loop for each move.
pub fn allow_steps(steps: usize) {
    STEPS_LEFT.set(steps);
}

pub struct Current;

impl tbnf::__private::Reductions for Current {}

impl Syntax for Current {
    fn tables(&self) -> &Tables {
        STEPS_LEFT.set(STEPS_LEFT.get().checked_sub(1).expect("the parse takes too many steps"));
        CURRENT.get().unwrap().tables()
    }

    fn scan(&self, mode: ModeId, source: &[u8], at: usize) -> Option<Match> {
        CURRENT.get().unwrap().scan(mode, source, at)
    }

    fn reads_on(&self, mode: ModeId, text: &[u8]) -> bool {
        CURRENT.get().unwrap().reads_on(mode, text)
    }
}

/// A kind or a terminal, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub usize);

impl Enumerated for Number {
    const ALL: &'static [Self] = &{
        let (mut all, mut index) = ([Number(0); 500], 0);
        while index < all.len() {
            all[index] = Number(index);
            index += 1;
        }
        all
    };

    fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy)]
pub struct AnyNode<'t>(pub tbnf::Node<'t, Number>);

impl<'t> tbnf::View<'t> for AnyNode<'t> {
    type Kind = Number;

    fn cast(node: tbnf::Node<'t, Number>) -> Option<Self> {
        Some(AnyNode(node))
    }
}

impl tbnf::Grammar for Current {
    type Kind = Number;
    type Terminal = Number;
    type Root<'t> = AnyNode<'t>;
    type Syntax = Current;
    const SYNTAX: &'static Current = &Current;
    const ENTRY: usize = 0;
}

pub fn outline(node: tbnf::Node<'_, Number>) -> String {
    format!("{}({})", node.label(), node.children().map(outline).collect::<Vec<_>>().join(","))
}
