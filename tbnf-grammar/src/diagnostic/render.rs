//! Draws a diagnostic with the lines that it concerns.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{Diagnostic, Severity};
use crate::source::Sources;

impl Diagnostic {
    /// The diagnostic in rustc's style.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let (source, _) = sources.locate(self.span());
        // Blanks stand for the Rust code before the text, so that columns are the file's.
        let padding = source.origin.1 - 1;
        let text = " ".repeat(padding) + source.text();
        let mut snippet = Snippet::source(&text).path(&source.name).line_start(source.origin.0);
        for (number, label) in self.labels.iter().enumerate() {
            let (home, range) = sources.locate(label.span);
            if std::ptr::eq(home, source) {
                let kind =
                    if number == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let mark = kind.span(range.start + padding..range.end + padding);
                snippet = snippet
                    .annotation(mark.label(Some(&label.text).filter(|text| !text.is_empty())));
            }
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(printable(note)));
        let help = (!self.help.is_empty()).then(|| Level::HELP.message(printable(&self.help)));
        let group = level
            .primary_title(&self.message)
            .id(self.code.name())
            .element(snippet)
            .elements(notes.chain(help));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// annotate-snippets passes notes on unchanged, and they quote the user's text.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
