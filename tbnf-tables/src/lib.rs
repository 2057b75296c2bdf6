//! The contract between tbnf's compiler and its runtime. It is a crate of its own so that a user's
//! build compiles the runtime once, in parallel with the compiler. Depend on `tbnf`; this crate
//! makes no promise of stability.
//!
//! Every table is a flat array of `Copy` records, so one type serves as a `const` in generated
//! code and as a value built at run time. Records refer to each other by id or by [`Run`].
//! The macro writes most records with `Debug`, so no two enums here may share a variant's name.

#![no_std]

extern crate alloc;

mod context;
mod entries;
mod forks;
mod guide;
mod ids;
mod keywords;
mod lexicon;
mod moves;
mod naming;
mod plans;
mod printing;
mod records;
mod scanner;
mod syntax;
mod tables;
mod until;

pub use context::*;
pub use entries::*;
pub use forks::*;
pub use guide::*;
pub use ids::*;
pub use keywords::*;
pub use lexicon::*;
pub use moves::*;
pub use naming::*;
pub use plans::*;
pub use printing::*;
pub use records::words_at;
pub use scanner::*;
pub use syntax::*;
pub use tables::*;
pub use until::*;
