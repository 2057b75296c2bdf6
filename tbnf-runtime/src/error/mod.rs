//! The errors that parsing returns.

mod action;
mod brackets;
mod expected;
mod location;
#[cfg(feature = "miette")]
mod miette;
mod scene;
mod snippet;
mod syntax;
mod wording;

pub use action::{ActionError, Error};
pub(crate) use location::{LineIndex, Place};
pub(crate) use scene::Scene;
pub(crate) use snippet::is_unprintable;
pub(crate) use syntax::locate;
pub use syntax::{ParseError, expected_terminals, grammar_help, labels};
pub(crate) use wording::{Clues, Hint};
