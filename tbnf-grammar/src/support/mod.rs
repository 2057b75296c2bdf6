//! Plain data structures and algorithms that several stages share.

mod bits;
mod count;
mod graph;
pub(crate) mod names;

use std::collections::HashMap;
use std::hash::Hash;

pub(crate) use bits::{BitMatrix, Bits, Row};
pub use count::Count;
pub(crate) use graph::Graph;

/// Declares an index type.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The id as an array index.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            #[inline(always)]
            pub(crate) const fn at(index: usize) -> Self {
                Self(index as u32)
            }
        }
    };
}
pub(crate) use id;

/// Numbers distinct values in the order in which they first come.
#[derive(Debug)]
pub(crate) struct Interner<T> {
    pub(crate) values: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { values: Vec::new(), numbers: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub(crate) fn add(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}
