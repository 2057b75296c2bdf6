//! Makes a doctest of each Rust snippet in the manual. The tutorial's are files of one crate, which
//! `tbnf-cli/tests/manual.rs` builds.

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => { $(#[doc = include_str!($path)] mod $name {})* };
}

pages! {
    readme = "../README.md",
    actions = "../docs/actions.md",
    diagnostics = "../docs/diagnostics.md",
    errors = "../docs/errors.md",
    lexing = "../docs/lexing.md",
    names = "../docs/names.md",
    notation = "../docs/notation.md",
    printing = "../docs/printing.md",
    recipes = "../docs/recipes.md",
    streams = "../docs/streams.md",
    trees = "../docs/trees.md",
}
