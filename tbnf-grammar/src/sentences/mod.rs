//! Makes sentences of a grammar, and parses them on its automaton.
//!
//! The productions alone do not show what precedence, `%prefer` and a conflict's default do. So each
//! input that a message cites, and each claim about an edit, comes from a [`Parse`].

mod grafts;
mod parses;
mod sampler;
mod weights;

#[cfg(feature = "tools")]
pub(crate) use grafts::{Fragment, Grafter, Spell, Token, tokens};
pub(crate) use parses::{Move, Parse, Parses, Sentence, parse_each};
pub(crate) use sampler::Sampler;
#[cfg(feature = "tools")]
pub(crate) use weights::Weights;
