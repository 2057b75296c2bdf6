//! Parses one item after another from a reader.

mod items;
mod progress;
mod typed;
mod window;

pub use items::Items;
pub use typed::Stream;
