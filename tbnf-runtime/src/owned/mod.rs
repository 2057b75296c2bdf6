//! What the generated module `owned` is made of.

mod cloning;
mod convert;
mod debug;
mod deep;
mod nested;
mod parts;
#[cfg(feature = "serde")]
mod serde;
mod text;

pub use cloning::{Cloning, Hollow};
pub use convert::{Conversion, FromNode, OwnedKinds};
pub use nested::{Boxed, Dismantling, List, Nested};
pub use parts::{Aside, Outline, Part};
#[cfg(feature = "serde")]
pub use serde::serialize_span;
pub use text::OwnedToken;
