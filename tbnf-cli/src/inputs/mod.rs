//! The inputs of `run` and `fmt`: which files they are, their texts, and their syntax errors.

mod corpus;
mod paths;
mod text;

pub(crate) use corpus::{Outcome, each};
pub(crate) use text::{Unread, name, read, syntax_error, to_json};
