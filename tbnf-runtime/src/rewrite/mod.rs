//! Edits of a tree's source that leave the rest of the text as it is.

mod edits;
mod map;

pub use edits::{Rewrite, RewriteError};
pub use map::SourceMap;
