//! The user's own errors and warnings.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt;
use core::ops::Range;

use tbnf_runtime::{ActionError, Error, Label, ParseError, Region, Report};

/// An error or a warning of your own, drawn like a syntax error.
///
/// A place is any [`Region`]: a node, a view, a token, an owned node or token, or a byte range.
/// `Display` gives the message alone.
///
/// # Example
///
/// ```
/// use tbnf::Diagnostic;
///
/// tbnf::tbnf! { mod config { Goal -> keys=<id>* +> config; } }
///
/// let source = "x y x";
/// let tree = config::parse(source)?;
/// let keys: Vec<_> = tree.ast().keys().collect();
/// let twice = Diagnostic::error(keys[2], "`x` is set twice")
///     .label(keys[0], "first set here")
///     .note("keep one");
/// assert_eq!(twice.render("a.conf", source), "\
/// error: `x` is set twice
///  --> a.conf:1:5
///   |
/// 1 | x y x
///   | - first set here
///   |     ^
///   |
///   = note: keep one
/// ");
/// # Ok::<(), tbnf::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Report>);

impl Diagnostic {
    /// An error at `place`.
    pub fn error<Sort>(place: impl Region<Sort>, message: impl fmt::Display) -> Self {
        let label = Label { range: place.range(), position: None, text: String::new() };
        Diagnostic(Box::new(Report::error(label, message.to_string())))
    }

    /// A warning at `place`.
    pub fn warning<Sort>(place: impl Region<Sort>, message: impl fmt::Display) -> Self {
        let mut warning = Diagnostic::error(place, message);
        warning.0.is_warning = true;
        warning
    }

    /// Marks another place with a text. At the diagnostic's own place, it adds the text to that mark.
    #[must_use]
    pub fn label<Sort>(mut self, place: impl Region<Sort>, text: impl fmt::Display) -> Self {
        let (range, text) = (place.range(), text.to_string());
        match &mut self.0.labels[0] {
            own if own.range == range && own.text.is_empty() => own.text = text,
            _ => self.0.labels.push(Label { range, position: None, text }),
        }
        self
    }

    /// Adds a line below the source.
    #[must_use]
    pub fn note(mut self, text: impl fmt::Display) -> Self {
        self.0.notes.push(text.to_string());
        self
    }

    /// The byte range of its own place, by which to sort several.
    pub fn span(&self) -> Range<usize> {
        self.0.labels[0].range.clone()
    }

    /// Whether it is a warning, and not an error.
    pub fn is_warning(&self) -> bool {
        self.0.is_warning
    }

    /// The diagnostic in rustc's style, with the lines of `source` that it concerns. The text of a
    /// label that lies outside `source` becomes a note.
    pub fn render(&self, file_name: &str, source: &str) -> String {
        self.0.render(file_name, source)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl core::error::Error for Diagnostic {}

impl From<&ParseError> for Diagnostic {
    fn from(error: &ParseError) -> Self {
        Diagnostic(Box::new(error.into()))
    }
}

impl From<ParseError> for Diagnostic {
    fn from(error: ParseError) -> Self {
        Diagnostic::from(&error)
    }
}

impl<E: fmt::Display> From<ActionError<E>> for Diagnostic {
    fn from(error: ActionError<E>) -> Self {
        Diagnostic(Box::new((&error).into()))
    }
}

impl<E: fmt::Display> From<Error<E>> for Diagnostic {
    fn from(error: Error<E>) -> Self {
        match error {
            Error::Syntax(error) => error.into(),
            Error::Action(error) => error.into(),
        }
    }
}

#[cfg(feature = "print")]
impl From<tbnf_print::PrintError> for Diagnostic {
    fn from(error: tbnf_print::PrintError) -> Self {
        Diagnostic(Box::new((&error).into()))
    }
}

#[cfg(feature = "miette")]
mod with_miette {
    use tbnf_runtime::miette::{self, LabeledSpan, Severity};

    use super::{Box, Diagnostic, fmt};

    impl miette::Diagnostic for Diagnostic {
        fn severity(&self) -> Option<Severity> {
            Some(if self.0.is_warning { Severity::Warning } else { Severity::Error })
        }

        fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
            let notes = &self.0.notes;
            (!notes.is_empty()).then(|| Box::new(notes.join("\n")) as _)
        }

        fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
            tbnf_runtime::miette_labels(&self.0)
        }
    }
}
