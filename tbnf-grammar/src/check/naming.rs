//! Keeps the names of generated items apart.

use std::collections::HashMap;

use crate::diagnostic::{Code, Diagnostic, Report};
use crate::interface::Named;
use crate::source::Span;
use crate::support::names::unique;

/// The names taken in one of Rust's namespaces.
#[derive(Default)]
pub(super) struct Namespace(HashMap<String, (String, Span)>);

impl Namespace {
    pub(super) fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Takes a name that the user chose. If it is taken, says so, and numbers it.
    pub(super) fn claim(&mut self, named: &mut Named, report: &mut Report) {
        if let Some((other, span)) = self.0.get(&named.name) {
            let message =
                format!("`{}` and `{other}` are both `{}` in Rust", named.written, named.name);
            report.add_strict(
                Diagnostic::error(Code::NameCollision, named.span, message)
                    .label(*span, "the other one")
                    .help("rename one of the two"),
            );
        }
        self.take(named, "");
    }

    /// Takes a name of our own making, with `suffix` or a number after it if need be.
    pub(super) fn take(&mut self, named: &mut Named, suffix: &str) {
        if self.has(&named.name) {
            named.name = unique(&format!("{}{suffix}", named.name), |name| self.has(name));
        }
        self.0.insert(named.name.clone(), (named.written.clone(), named.span));
    }
}
