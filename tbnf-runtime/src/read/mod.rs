//! Says which token comes next at a [`Place`], and where taking it leads.
//!
//! The real parse, each reading under lookahead and each trial of a repair have a place of their
//! own, and ask the one [`Source`]. So modes and the [`layout`] follow the tokens that were taken.
//! The [`Reader`] holds the real parse's place, and hands the parse loop many tokens at a time.

mod amend;
mod amendments;
mod bookmark;
mod edits;
mod ends;
mod external;
mod gap;
mod layout;
mod place;
mod prefetch;
mod reader;
#[cfg(feature = "tools")]
mod reference;
mod source;
mod token_actions;
mod width;

pub(crate) use amendments::{Amendment, Change};
pub(crate) use bookmark::Bookmark;
pub(crate) use ends::{Boundary, Goal, sight};
pub(crate) use external::{External, ExternalLexer};
pub(crate) use place::{Next, Place, Upcoming, line};
pub(crate) use prefetch::Prefetch;
pub(crate) use reader::Reader;
#[cfg(feature = "tools")]
pub use reference::{Tokenized, tokenize, tokenize_plainly};
pub(crate) use source::{FlawedText, ReadMemory, Source};
pub(crate) use token_actions::{Interrupted, Names, Scanned, TokenActions};
pub(crate) use width::indentation;
