//! The command, run as a user would run it.

mod check_and_run;
mod client;
mod corpus;
mod doc;
mod fix;
mod fmt;
mod generate;
mod import;
mod import_antlr;
mod lsp;
mod lsp_names;
mod support;
