//! The runtime of tbnf: the shift-reduce driver, the tree builder and the
//! emit walker. Depend on `tbnf`, which re-exports what you need; this crate makes no promise of
//! stability.
//!
//! Everything is driven by [`tables`]. Each layer imports only from those above it:
//!
//! | Modules | Job |
//! |---|---|
//! | `span`, `word`, `arena`, `stack`, `shared_stacks`, `symbols`, `scopes`, `enumerated` | Plain data |
//! | `lex` | Text to tokens |
//! | `read` | The next token at any place, with modes and layout |
//! | `build` | Reductions to nodes |
//! | `stacks` | Simulated stacks, which say whether a terminal can stand |
//! | `rules` | What a stack does with the next token, and the loop that reads ahead |
//! | `drive` | The parse loop, and the decisions that the tables leave to it |
//! | `error`, `recover` | What happens when the driver rejects a token. A repair before the error becomes an *amendment* to the input, and the parse goes back to a frame of its stack |
//! | `tree`, `export`, `owned`, `region`, `rewrite` | What users do with the result |
//! | `engine` | Setting a parse up |
//! | `grammar`, `typed_tree`, `actions`, `stream`, `parser` | The public API, in terms of the generated types |

#![no_std]
// Only streams use some of the state, and they need `std`.
#![cfg_attr(not(feature = "std"), allow(dead_code, unused_imports))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod actions;
mod arena;
mod build;
mod drive;
mod engine;
mod enumerated;
mod error;
mod export;
mod grammar;
mod input;
mod lex;
mod owned;
mod parser;
mod read;
mod recover;
mod region;
mod rewrite;
mod rules;
mod scopes;
mod shared_stacks;
mod span;
mod stack;
mod stacks;
#[cfg(feature = "std")]
mod stream;
mod symbols;
mod tree;
mod typed_tree;
mod word;

pub use actions::{Arguments, CallActions, Scan};
#[cfg(feature = "tools")]
pub use drive::Move;
pub use engine::{Engine, Recovered};
pub use enumerated::{Enumerated, Terminals};
#[cfg(feature = "miette")]
pub use error::miette_labels;
pub use error::{
    ActionError, Error, Label, ParseError, Report, expected_terminals, grammar_help, name_expected,
};
pub use export::{Export, dot_string};
pub use grammar::{DeclaresNames, Grammar};
pub use input::Input;
#[cfg(feature = "tools")]
pub use lex::{SingleMatch, match_once, stands_alone};
#[cfg(feature = "miette")]
pub use miette;
#[cfg(feature = "serde")]
pub use owned::serialize_span;
pub use owned::{
    Aside, Boxed, Cloning, Conversion, Dismantling, FromNode, Hollow, List, Nested, Outline,
    OwnedKinds, OwnedToken, Part,
};
pub use parser::Parser;
#[cfg(feature = "tools")]
pub use read::{Tokenized, tokenize, tokenize_plainly};
pub use region::{Plain, Region};
pub use rewrite::{Rewrite, RewriteError, SourceMap};
pub use scopes::Scopes;
#[cfg(feature = "serde")]
pub use serde_core as serde;
pub use span::{RawToken, Span};
#[cfg(feature = "std")]
pub use stream::{Items, Stream};
pub use symbols::Symbol;
pub use tbnf_tables::{self as tables, Reductions, Syntax};
pub use tree::{
    CallVisitor, Children, Emitter, Field, Fields, Flow, Moment, Node, NodeId, Output, Pass,
    RawRef, RawTree, SideTable, Token, View, Walk, field, required,
};
pub use typed_tree::{CallNodeActions, Tree};
#[cfg(feature = "tools")]
pub use {engine::trace, tree::Extent};

/// Keeps the generated code that it is given only under the feature `serde`.
#[cfg(feature = "serde")]
#[macro_export]
macro_rules! with_serde {
    ($($code:tt)*) => { $($code)* };
}

/// Keeps the generated code that it is given only under the feature `serde`.
#[cfg(not(feature = "serde"))]
#[macro_export]
macro_rules! with_serde {
    ($($code:tt)*) => {};
}
