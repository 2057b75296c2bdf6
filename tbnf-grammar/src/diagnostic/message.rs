//! One mistake, and where it is.

use super::codes::Code;
use super::suggestion::Suggestion;
use crate::source::Span;
use crate::support::names::distance;

/// Whether a diagnostic fails the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// Fails the build.
    Error,
    /// Does not fail the build.
    Warning,
}

/// A place in the grammar, and a text that says how it relates to the mistake.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The text, which may be empty.
    pub text: String,
}

/// One mistake.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// Whether it fails the build.
    pub severity: Severity,
    /// What is wrong, in one line.
    pub message: String,
    /// The place of the mistake, then any related places.
    pub labels: Vec<Label>,
    /// Explanations, perhaps of many lines.
    pub notes: Vec<String>,
    /// How to fix it.
    pub help: String,
    /// The edit that is known to fix it, or several that the user must choose from.
    pub suggestions: Box<[Suggestion]>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        let labels = vec![Label { span, text: String::new() }];
        Diagnostic {
            code,
            severity: Severity::Error,
            message: message.into(),
            labels,
            notes: Vec::new(),
            help: String::new(),
            suggestions: Box::default(),
        }
    }

    pub(crate) fn warning(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::error(code, span, message).downgraded_if(true)
    }

    /// The grammar has more of `what` than `limit` allows.
    pub(crate) fn limit(span: Span, what: &str, limit: usize) -> Self {
        Self::error(Code::Limit, span, format!("the limit is {limit} {what}"))
            .help("make the grammar smaller or simpler")
    }

    pub(crate) fn redefined(what: &str, span: Span, first: Span) -> Self {
        Self::error(Code::Redefined, span, format!("{what} is defined twice"))
            .label(first, "first here")
            .help("remove or rename one of the two")
    }

    /// The grammar uses a part of LRSTAR's notation that tbnf lacks.
    pub(crate) fn unsupported(span: Span, what: &str, help: &str) -> Self {
        Self::error(Code::Unsupported, span, format!("tbnf does not support {what}")).help(help)
    }

    /// A directive needs a Cargo feature that is off.
    #[cfg(not(feature = "names"))]
    pub(crate) fn needs_feature(span: Span, feature: &str) -> Self {
        Self::error(Code::Unsupported, span, format!("this needs the feature `{feature}` of tbnf"))
            .help(format!("in Cargo.toml, add `features = [\"{feature}\"]` to the dependency"))
    }

    /// Makes it a warning if `condition` holds.
    pub(crate) fn downgraded_if(mut self, condition: bool) -> Self {
        if condition {
            self.severity = Severity::Warning;
        }
        self
    }

    /// Says how to fix it.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = help.into();
        self
    }

    /// Adds a label, either at the mistake's own span or at another.
    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        match self.labels.iter_mut().find(|label| label.span == span) {
            Some(known) if known.text.is_empty() => known.text = text.into(),
            Some(_) => {}
            None => self.labels.push(Label { span, text: text.into() }),
        }
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Offers an edit, and keeps the help as it is.
    pub(crate) fn fixed_by(mut self, suggestion: Suggestion) -> Self {
        self.suggestions = [suggestion].into();
        self
    }

    /// Offers to write `text` at `span`, if there is such a text.
    pub(crate) fn corrected(self, span: Span, text: Option<impl AsRef<str>>) -> Self {
        let Some(text) = text.as_ref().map(AsRef::as_ref) else { return self };
        let verb = if span.start == span.end { "add" } else { "write" };
        self.fixed_by(Suggestion::replacing(span, text, format!("{verb} `{}`", text.trim())))
    }

    /// Offers the name that is `near` to the one at `span`. Unless they differ by a mere slip, the user
    /// may mean something that is not written yet, and must choose.
    pub(crate) fn respelled(
        self,
        span: Span,
        written: &str,
        near: Option<impl AsRef<str>>,
    ) -> Self {
        let Some(near) = near.as_ref().map(AsRef::as_ref) else { return self };
        let letters = written.chars().filter(char::is_ascii_alphanumeric).count();
        let [written, lower] = [written, near].map(str::to_ascii_lowercase);
        let most = usize::from(letters >= 3) + usize::from(letters >= 8);
        let is_choice = distance(&written, &lower, most).is_none();
        let edit = Suggestion::replacing(span, near, format!("write `{near}`"));
        self.fixed_by(Suggestion { is_choice, ..edit })
    }

    /// The edit that needs no decision from the user.
    pub fn fix(&self) -> Option<&Suggestion> {
        self.suggestions.iter().find(|suggestion| !suggestion.is_choice)
    }

    /// The place of the mistake.
    pub fn span(&self) -> Span {
        self.labels[0].span
    }
}
