//! Parses text into [`syntax`]. This one parser serves all macro forms and both of LRSTAR's
//! dialects.

mod actions;
pub(crate) mod cursor;
mod declarations;
mod directives;
mod files;
mod format;
pub(crate) mod item;
mod items;
mod literal;
mod naming;
mod parser;
mod rules;
pub(crate) mod syntax;
pub(crate) mod token;

use cursor::Cursor;
#[cfg(feature = "tools")]
pub(crate) use directives::DIRECTIVES;
use parser::Parser;
use syntax::File;

use crate::diagnostic::Report;
use crate::source::{FileId, Sources};

/// Parses as much as it can. The result is complete only if no error was reported.
pub(crate) fn parse(
    sources: &Sources,
    file: FileId,
    token_form: bool,
    report: &mut Report,
) -> File {
    let (tokens, whole) = (Cursor::new(Vec::new()), File::default());
    let (open, read) = Default::default();
    let mut parser =
        Parser { sources, open, read, tokens, token_form, file: whole, labels: 0, report };
    parser.read_file(file, token_form);
    parser.file
}
