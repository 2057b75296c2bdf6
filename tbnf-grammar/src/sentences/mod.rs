//! Derivations of a grammar, for generated sentences.

mod grafts;
mod weights;

#[cfg(feature = "tools")]
pub(crate) use grafts::{Fragment, Grafter, Spell, Token, tokens};
#[cfg(feature = "tools")]
pub(crate) use weights::Weights;
