//! The shift-reduce driver.
//!
//! The [`parse_loop`] is compiled for each grammar, and runs until a token needs a decision.
//! The [`Driver`] around it is compiled once for all grammars. It asks the token rules what to do in
//! [`decide`], makes a [`search`] further ahead if it must, and starts the loop again.

mod decide;
mod driver;
mod hooks;
mod machine;
mod parse_loop;
mod prefix;
mod reclassify;
mod search;
#[cfg(feature = "tools")]
mod tracing;

pub(crate) use decide::{Rejection, Stop, force, insert, run};
pub(crate) use driver::{Driver, Halt};
pub(crate) use hooks::{Hooks, NoHooks};
pub(crate) use machine::Machine;
pub(crate) use parse_loop::{AnyLoop, ParseLoop};
#[cfg(feature = "tools")]
pub use tracing::Move;
#[cfg(feature = "tools")]
pub(crate) use tracing::Tracing;
