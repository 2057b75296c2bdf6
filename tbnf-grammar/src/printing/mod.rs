//! Works out how the grammar's language is printed.
//!
//! Each leaf gets a style from its `neighbours`: `lines` finds the lists whose items have lines of
//! their own, `spacing` does the rest, and `directives` applies `%format`. `inverse` says what a tree
//! keeps of each leaf, and `table` puts it all together with the plain productions.

mod directives;
mod inverse;
mod lines;
mod neighbours;
mod samples;
mod spacing;
mod table;

pub(crate) use table::{Printable, check};
