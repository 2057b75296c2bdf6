//! What the messages of syntax errors are made from.

use tbnf_tables::{Tables, TerminalId};

use crate::stack::Frame;

/// The parser's context at an error.
pub(crate) struct Scene<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) source: &'a str,
    pub(crate) frames: &'a [Frame],
}

impl Scene<'_> {
    /// How a message names `terminal`. `ParseError::expected` has the names of the tables.
    pub(super) fn name(&self, terminal: TerminalId) -> &str {
        match (self.tables.terminal_name(terminal), self.tables.is_layout(terminal)) {
            ("```", _) => "a backtick",
            ("newline", true) | ("`\\n`", _) => "the end of the line",
            ("indent", true) => "an indented block",
            ("dedent", true) => "the end of the block",
            (name, _) => name,
        }
    }
}
