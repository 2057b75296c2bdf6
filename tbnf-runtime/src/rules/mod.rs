//! Decides what a stack does with the next token.
//!
//! The [`token`] rules are written against simulated stacks, so the real parse, a reading under
//! lookahead and the trial of a repair all follow the same ones. One loop reads [`ahead`] by them.

mod ahead;
mod context;
mod ending;
mod expectation;
mod insertion;
mod token;

pub(crate) use ahead::{Death, Ending, Lane, STEPS_PER_TOKEN, Until, read_ahead};
pub(crate) use context::{Expectation, RuleMemory, Rules, Words};
pub(crate) use expectation::shifting_state;
pub(crate) use insertion::plain_insertion;
pub(crate) use token::Route;
