//! Simulates the parser on its states alone, to answer one question: can this terminal stand on this
//! stack?
//!
//! [`Stacks`] is the one way to ask. A [`probe`] answers quickly for one stack at a time. The
//! [`graph`] follows all readings at once, and remembers how each symbol was derived. When one stack
//! is left, a [`script`] lists the decisions that lead to it, for the driver to make for real. Where a
//! symbol has several derivations, the [`judge`] chooses, and [`prune`] drops a reading that it is sure
//! to choose against. A long search stops now and then to
//! [`collect`] what it still needs.

mod collect;
mod compare;
mod forest;
mod graph;
mod judge;
mod node;
mod picture;
mod probe;
mod prune;
mod script;
mod simulator;
mod spines;
mod steps;
mod tour;

pub(crate) use node::StackNode;
pub(crate) use picture::{Ambiguity, Part};
pub(crate) use probe::{Fingerprint, Prober, can_take_soon};
pub(crate) use script::Script;
pub(crate) use simulator::{Effort, Simulation, Stacks};
pub(crate) use spines::Spines;
