//! What only the command and the tests need. The feature `tools` keeps it out of the macro's build.

mod generate;
mod index;
mod interpreter;
mod listing;
mod outline;
mod summary;
mod survey;
pub(crate) mod unusable;

pub use generate::{Generator, Judge};
pub use index::{Index, Occurrence, Role, check_lexical_grammar};
pub use interpreter::Interpreter;
pub use outline::{
    Outline, OutlinedLevel, OutlinedMode, OutlinedRule, OutlinedSymbol, OutlinedToken,
};
pub use summary::Summary;
pub use survey::{Ruling, Survey, survey, tie_winners};

pub use crate::notation::item::{Item, Repeat};
pub use crate::notation::syntax::quote;
