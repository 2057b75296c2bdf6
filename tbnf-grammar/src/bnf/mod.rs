//! Lowering: turns rules with options, groups and lists into plain BNF.

mod analysis;
mod lower;
mod productions;

pub(crate) use analysis::Analysis;
pub(crate) use analysis::{Shortest, shortest};
pub(crate) use lower::{Input, lower};
pub(crate) use productions::*;
