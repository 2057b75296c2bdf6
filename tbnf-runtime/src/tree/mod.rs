//! The finished tree, and the ways to read it.

mod attributes;
mod emit;
#[cfg(feature = "tools")]
mod extents;
mod fields;
mod kept;
mod node;
mod raw;
mod side_table;
mod token;
mod untyped;
mod walk;

pub use attributes::Pass;
pub(crate) use attributes::run_pass;
pub use emit::{Emitter, Output};
#[cfg(feature = "tools")]
pub use extents::Extent;
pub use fields::{Field, Fields, field, required};
pub use node::{CallVisitor, Children, Node, NodeId, View, Walk};
pub use raw::{RawRef, RawTree};
pub use side_table::SideTable;
pub use token::Token;
pub(crate) use walk::RawWalk;
pub use walk::{Flow, Moment};
