//! Resolves the names that a grammar declares with `%scope`, `%define` and `%refer`. Depend on `tbnf`
//! with its feature `names`; this crate makes no promise of stability.
//!
//! `collect` lists the names and the scopes of a tree in the order of the text, and `bind` gives each
//! use its definition in one pass over that list. Neither recurses.

#![no_std]

extern crate alloc;

mod bind;
mod collect;
mod found;
mod names;

pub use names::{Name, Names};
