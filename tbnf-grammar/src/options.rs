//! The options of one compilation.

use crate::pack::Packing;

/// How to compile a grammar.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The text was rebuilt from Rust tokens, so its lines mean nothing.
    pub token_form: bool,
    /// Conflicts and some other errors are only warnings, as in LRSTAR.
    pub lenient: bool,
    /// Treat the grammar as if it had `%lookahead;`.
    pub lookahead: bool,
    /// Make the full derivation tree, whatever the grammar says of trees.
    pub full_derivation: bool,
    /// Spend more time on examples, suggestions and warnings than a build should.
    pub thorough: bool,
    /// Also write the table for the formatter and the unparser. It needs the feature `print`.
    pub print: bool,
    /// With `print`, warn of each alternative that the unparser cannot write.
    pub unparses: bool,
    /// How to encode the tables.
    pub packing: Packing,
}
