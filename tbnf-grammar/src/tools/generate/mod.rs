//! Random sentences of a grammar's language.
//!
//! A sentence grows in rounds. Each round replaces some of its *holes*, which are rules that hold a
//! short filler so far, by random *grafts*. The real parser then reads the text, and a graft at which
//! it finds an error is taken out again. That one test covers precedence, the longest match, soft
//! terminals and all else that the productions do not show.

mod growth;
mod spacing;
mod spelling;

pub use growth::{Generator, Judge};
