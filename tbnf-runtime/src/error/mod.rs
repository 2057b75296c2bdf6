//! The errors that parsing returns.

mod action;
mod brackets;
mod excerpt;
mod expected;
mod location;
#[cfg(feature = "miette")]
mod miette;
mod report;
mod scene;
mod syntax;
mod wording;

#[cfg(feature = "miette")]
pub use self::miette::miette_labels;
pub use action::{ActionError, Error};
pub(crate) use excerpt::is_unprintable;
pub(crate) use location::{LineIndex, Origin, Place};
pub use report::{Label, Report};
pub(crate) use scene::Scene;
pub(crate) use syntax::locate;
pub use syntax::{ParseError, expected_terminals, grammar_help, name_expected};
pub(crate) use wording::{Clues, Hint};
