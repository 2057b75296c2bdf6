//! The formatter and the unparser of tbnf. Depend on `tbnf` with its feature `print`; this crate makes
//! no promise of stability.
//!
//! | Module | Job |
//! |---|---|
//! | `language` | A grammar's tables, and questions to its lexer |
//! | `page` | A text as words, the gaps between them, and groups of words |
//! | `limits` | What each gap may hold, so that the text is read as the same tokens |
//! | `layout` | The one layout engine, which writes a page within a width |
//! | `format` | Text to a page, and the check of what was written |
//! | `unparse` | A tree to a page, with the brackets that it needs |
//!
//! Nothing here recurses on its input, and each result is parsed before it is returned.

#![no_std]

extern crate alloc;

mod comments;
mod error;
mod format;
mod language;
mod layout;
mod limits;
mod page;
mod typed;
mod unparse;

pub use comments::{Attached, Comment, CommentPlace, Comments};
pub use error::PrintError;
pub use format::format;
pub use language::{Language, Parses};
pub use typed::Printer;
pub use unparse::Unparser;
