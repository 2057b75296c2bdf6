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

pub(crate) use decide::{Rejection, Stop, force, insert, run};
pub(crate) use driver::{Driver, Halt};
pub use hooks::Move;
pub(crate) use hooks::{Hooks, NoHooks, Tracing};
pub(crate) use machine::Machine;
pub(crate) use parse_loop::{AnyLoop, ParseLoop};
