//! Why something could not be printed.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;
use core::ops::Range;

use tbnf_runtime::{Label, ParseError, Report};

/// The error of `format` or of `to_source`.
///
/// # Example
///
/// ```
/// tbnf::tbnf! { #[tbnf(owned, print)] mod sums { Sum -> <int> '+' x +> sum(1); } }
///
/// assert!(sums::format("1 +", 80).unwrap_err().syntax_error().is_some());
///
/// let mut sum: sums::owned::node::Sum = sums::parse("1 + x")?.ast().into();
/// sum.value = "one".into();
/// assert_eq!(sum.to_source(80).unwrap_err().to_string(), "no text parses to this `Sum`");
/// # Ok::<(), tbnf::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrintError(Box<Cause>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Syntax(ParseError),
    Unprintable(Report),
}

impl PrintError {
    pub(crate) fn at(range: Range<usize>, message: String) -> Self {
        let label = Label { range, position: None, text: String::new() };
        PrintError(Box::new(Cause::Unprintable(Report::error(label, message))))
    }

    /// The syntax error, if `format` was given a text that does not parse.
    pub fn syntax_error(&self) -> Option<&ParseError> {
        if let Cause::Syntax(error) = &*self.0 { Some(error) } else { None }
    }

    pub(crate) fn syntax_error_mut(&mut self) -> Option<&mut ParseError> {
        if let Cause::Syntax(error) = &mut *self.0 { Some(error) } else { None }
    }

    /// The bytes at fault in the text of `format`, or the span of the node that has no text.
    pub fn span(&self) -> Range<usize> {
        Report::from(self).labels.swap_remove(0).range
    }

    /// The error in rustc's style, with the lines of `source` that it concerns.
    pub fn render(&self, file_name: &str, source: &str) -> String {
        Report::from(self).render(file_name, source)
    }
}

impl From<ParseError> for PrintError {
    fn from(error: ParseError) -> Self {
        PrintError(Box::new(Cause::Syntax(error)))
    }
}

#[doc(hidden)]
impl From<&PrintError> for Report {
    fn from(error: &PrintError) -> Self {
        match &*error.0 {
            Cause::Syntax(error) => error.into(),
            Cause::Unprintable(report) => report.clone(),
        }
    }
}

impl fmt::Display for PrintError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Cause::Syntax(error) => error.fmt(f),
            Cause::Unprintable(report) => f.write_str(&report.message),
        }
    }
}

impl core::error::Error for PrintError {}
