//! Collects the diagnostics of one compilation.

use std::collections::HashMap;

use super::codes::Code;
use super::copies::{self, RuleCopy};
use super::message::{Diagnostic, Severity};
use crate::source::Span;
use crate::support::sort_by_key;

/// The diagnostics of one compilation.
#[derive(Debug, Default)]
pub(crate) struct Report {
    pub(crate) lenient: bool,
    diagnostics: Vec<Diagnostic>,
    /// How many of each code and severity were added. Only the first few are kept.
    counts: HashMap<(Code, Severity), usize>,
    errors: usize,
    /// By [`CopyId`](crate::source::CopyId).
    pub(crate) copies: Vec<RuleCopy>,
    /// The diagnostics that were kept, as they would be in a grammar without copies.
    originals: Vec<Diagnostic>,
}

/// The most diagnostics that are kept for one code and severity. No one would read more.
const MOST_PER_CODE: usize = 20;

impl Report {
    pub(crate) fn new(lenient: bool) -> Self {
        Report { lenient, ..Report::default() }
    }

    pub(crate) fn add(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.severity == Severity::Error);
        let original = copies::original(&diagnostic);
        if self.originals.contains(&original) {
            return;
        }
        let count = self.counts.entry((diagnostic.code, diagnostic.severity)).or_default();
        *count += 1;
        if *count <= MOST_PER_CODE {
            self.diagnostics.push(copies::with_uses(diagnostic, &self.copies));
            self.originals.push(original);
        }
    }

    /// Adds an error that `lenient` makes a warning.
    pub(crate) fn add_downgradable(&mut self, diagnostic: Diagnostic) {
        self.add(diagnostic.downgraded_if(self.lenient));
    }

    /// Returns the value of `result`, or reports its error and returns `None`.
    pub(crate) fn take<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.add(diagnostic)).ok()
    }

    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn errors(&self) -> usize {
        self.errors
    }

    pub(crate) fn has_error_among(&self, codes: &[Code]) -> bool {
        self.diagnostics
            .iter()
            .any(|known| known.severity == Severity::Error && codes.contains(&known.code))
    }

    pub(crate) fn has(&self, code: Code, span: Span) -> bool {
        self.diagnostics.iter().any(|known| known.code == code && known.span() == span)
    }

    /// Whether further diagnostics with `code` would be dropped, and so need no costly advice.
    pub(crate) fn is_full_of(&self, code: Code) -> bool {
        self.diagnostics.iter().filter(|known| known.code == code).count() >= MOST_PER_CODE
    }

    /// Returns the diagnostics in the order of the text, without duplicates. Where some of a code
    /// were dropped, the last one kept has a note that says how many.
    pub(crate) fn finish(mut self) -> Vec<Diagnostic> {
        for diagnostic in self.diagnostics.iter_mut().rev() {
            let count = self.counts.remove(&(diagnostic.code, diagnostic.severity)).unwrap_or(0);
            if let more @ 1.. = count.saturating_sub(MOST_PER_CODE) {
                diagnostic.notes.push(format!("{more} more like this are not shown"));
            }
        }
        sort_by_key(&mut self.diagnostics, |diagnostic| (diagnostic.span(), diagnostic.code as u8));
        self.diagnostics
    }
}
