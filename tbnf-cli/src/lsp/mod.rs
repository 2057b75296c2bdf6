//! `tbnf lsp`: a language server for grammar files, or for the language of one grammar.
//!
//! `session` speaks the protocol and keeps the open documents. It hands the rest to a `Service`, of
//! which `grammars` and `language` are the two.

mod client;
mod colours;
mod documents;
mod grammars;
mod inbox;
mod language;
mod service;
mod session;
mod stamps;
mod text;
mod transport;

use crate::arguments::{Format, Lsp};
use crate::output::{Failure, Output};

pub(crate) fn serve(
    Lsp { grammar, dialect, width, .. }: &Lsp,
    output: &mut Output,
) -> Result<(), Failure> {
    let (sender, events) = std::sync::mpsc::channel();
    let mut service: Box<dyn service::Service> = match grammar {
        Some(path) => {
            crate::grammar::read_file(path, Format::Text, output)?;
            Box::new(language::Language::new(path, dialect, *width))
        }
        None => Box::new(grammars::Grammars::new(dialect, sender.clone())),
    };
    transport::listen(sender);
    session::Session::new(&mut *service, inbox::Inbox::new(events), output).run()
}
