//! Edits of a grammar's text, which a message prints and `tbnf check --fix` applies.

use crate::source::{Sources, Span};
use crate::support::sort_by_key;

/// Replaces a part of a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    /// What is replaced. It is empty for an insertion.
    pub span: Span,
    /// What takes its place, with LF for a line end.
    pub text: String,
}

/// Edits that belong together.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Suggestion {
    /// What they do, as an order.
    pub title: String,
    /// They are in the order of the text, and do not overlap.
    pub edits: Vec<Edit>,
    /// The lines that they add or change, for a reader.
    pub lines: Vec<String>,
    /// Only the user knows whether the grammar should mean this, so `--fix` does not apply it.
    pub is_choice: bool,
}

impl Suggestion {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        Suggestion { title: title.into(), ..Suggestion::default() }
    }

    pub(crate) fn replacing(span: Span, text: &str, title: impl Into<String>) -> Self {
        let mut suggestion = Suggestion::new(title);
        suggestion.edit(span, text.to_owned(), None);
        suggestion
    }

    /// Adds an edit, unless another copy of a rule has asked for it already.
    pub(crate) fn edit(&mut self, span: Span, text: String, line: Option<String>) {
        let edit = Edit { span: span.as_written(), text };
        if !self.edits.contains(&edit) {
            self.edits.push(edit);
            self.lines.extend(line);
            sort_by_key(&mut self.edits, |edit| edit.span);
        }
    }

    /// `sources` with the edits.
    pub fn applied_to(&self, sources: &Sources) -> Sources {
        let mut edited = sources.clone();
        self.edits.iter().rev().for_each(|edit| edited.replace(edit.span, &edit.text));
        edited
    }
}

impl std::fmt::Display for Suggestion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.title, if self.lines.is_empty() { "" } else { ":" })?;
        self.lines.iter().try_for_each(|line| write!(f, "\n    {line}"))
    }
}
