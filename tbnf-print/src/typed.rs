//! What generated code calls.

use alloc::boxed::Box;
use alloc::string::String;

use once_cell::race::OnceBox;
use tbnf_runtime::tables::Printing;
use tbnf_runtime::{Grammar, Part, Syntax, name_expected};

use crate::error::PrintError;
use crate::format::format;
use crate::language::Language;
use crate::unparse::Unparser;

/// A grammar's table for printing, and what `to_source` has learnt of it.
pub struct Printer {
    printing: &'static Printing,
    unparser: OnceBox<Unparser<'static>>,
}

impl Printer {
    /// It has learnt nothing yet.
    pub const fn new(printing: &'static Printing) -> Self {
        Printer { printing, unparser: OnceBox::new() }
    }

    /// The generated `format`.
    pub fn format<G: Grammar>(&self, text: &str, width: usize) -> Result<String, PrintError> {
        format(&Language::new(G::SYNTAX, self.printing), G::ENTRY, text, width).map_err(
            |mut error| {
                error
                    .syntax_error_mut()
                    .into_iter()
                    .for_each(|error| name_expected(error, G::SYNTAX.tables()));
                error
            },
        )
    }

    /// The generated `to_source`.
    pub fn to_source<G: Grammar>(
        &self,
        node: &dyn Part,
        width: usize,
    ) -> Result<String, PrintError> {
        let language = Language::new(G::SYNTAX, self.printing);
        self.unparser
            .get_or_init(|| Box::new(Unparser::new(&language)))
            .write(&language, node, width)
    }
}
