//! Turns text into tokens. What is read depends on a [`Position`] alone, so any reading of the
//! input can ask for the token at its own.
//!
//! The [`lexer`] has three ways to read one, and tries the fastest first: the [`block`] scanner, a
//! [`walk`] over the automaton's tables, and the general lexer, which is logos in generated code.
//! A match gets its [`meaning`] afterwards. Tokens are usually read a [`batch`] at a time.

mod batch;
mod block;
mod buffer;
mod closer;
mod flaw;
mod lexer;
mod meaning;
mod position;
mod side;
#[cfg(feature = "tools")]
mod single;
mod unfinished;
mod walk;

pub(crate) use batch::Batch;
pub(crate) use buffer::{BATCH, TokenBuffer};
pub(crate) use flaw::{Flaw, TokenKind};
pub(crate) use lexer::Lexer;
pub(crate) use position::{Choice, Found, Lexed, Modes, Position, changed};
pub(crate) use side::candidates;
#[cfg(feature = "tools")]
pub use single::{SingleMatch, match_once, stands_alone};
pub(crate) use unfinished::{Unfinished, reach_past_match};
