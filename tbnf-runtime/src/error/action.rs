//! The errors of a parse with actions.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::location::{Origin, Place};
use super::report::{Label, Report};
use super::syntax::ParseError;
use crate::span::Span;

/// The error of one of your actions, with the place in the input that the action was called for.
///
/// # Example
///
/// ```
/// use std::num::{IntErrorKind, ParseIntError};
///
/// tbnf::tbnf! {
///     mod bytes {
///         Goal -> Byte*;
///         Byte -> <integer> => check(1);
///     }
/// }
///
/// struct InRange;
///
/// impl bytes::Actions for InRange {
///     type Error = ParseIntError;
///
///     fn check(&mut self, digits: tbnf::Token<'_>) -> Result<(), Self::Error> {
///         digits.text().parse::<u8>().map(drop)
///     }
/// }
///
/// let result = bytes::evaluate(&mut InRange, "1 2\n3 400");
/// let Err(tbnf::Error::Action(error)) = result else { panic!("400 is not a byte") };
/// assert_eq!((error.line(), error.column(), error.span()), (2, 3, 6..9));
/// assert_eq!(error.error().kind(), &IntErrorKind::PosOverflow);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActionError<E> {
    pub(super) error: E,
    place: Place,
    syntax_errors: Vec<ParseError>,
}

impl<E> ActionError<E> {
    pub(crate) fn new(error: E, span: Span, source: &str, origin: Origin) -> Self {
        ActionError::at(error, origin.place(Place::found_in(span, source), source))
    }

    pub(crate) fn at(error: E, place: Place) -> Self {
        ActionError { error, place, syntax_errors: Vec::new() }
    }

    pub(crate) fn after(self, syntax_errors: Vec<ParseError>) -> Self {
        ActionError { syntax_errors, ..self }
    }

    /// The syntax errors that were found before the action failed.
    pub fn syntax_errors(&self) -> &[ParseError] {
        &self.syntax_errors
    }

    /// The error that the action returned.
    pub fn error(&self) -> &E {
        &self.error
    }

    /// Converts into the error that the action returned.
    pub fn into_error(self) -> E {
        self.error
    }

    /// The byte range of the rule, token or node.
    pub fn span(&self) -> Range<usize> {
        self.place.range()
    }

    /// The line, as for [`ParseError::line`].
    pub fn line(&self) -> usize {
        self.place.line
    }

    /// The column, as for [`ParseError::column`].
    pub fn column(&self) -> usize {
        self.place.column
    }
}

impl<E: fmt::Display> ActionError<E> {
    /// The error in rustc's style, with its line of `source`.
    pub fn render(&self, file_name: &str, source: &str) -> String {
        Report::from(self).render(file_name, source)
    }
}

impl<E: fmt::Display> From<&ActionError<E>> for Report {
    fn from(error: &ActionError<E>) -> Self {
        Report::error(Label::at(error.place, String::new()), error.error.to_string())
    }
}

impl<E: fmt::Display> fmt::Display for ActionError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.error)
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for ActionError<E> {}

/// Why a parse with actions failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error<E> {
    /// The input is not in the language.
    Syntax(ParseError),
    /// An action returned an error.
    Action(ActionError<E>),
}

impl<E> Error<E> {
    fn place(&self) -> Place {
        match self {
            Error::Syntax(error) => error.0.place,
            Error::Action(error) => error.place,
        }
    }

    /// The byte range of the error.
    pub fn span(&self) -> Range<usize> {
        self.place().range()
    }

    /// The line, as for [`ParseError::line`].
    pub fn line(&self) -> usize {
        self.place().line
    }

    /// The column, as for [`ParseError::column`].
    pub fn column(&self) -> usize {
        self.place().column
    }
}

impl<E: fmt::Display> Error<E> {
    /// The error in rustc's style, with the lines of `source` that it concerns.
    pub fn render(&self, file_name: &str, source: &str) -> String {
        Report::from(self).render(file_name, source)
    }
}

#[doc(hidden)]
impl<E: fmt::Display> From<&Error<E>> for Report {
    fn from(error: &Error<E>) -> Self {
        match error {
            Error::Syntax(error) => error.into(),
            Error::Action(error) => error.into(),
        }
    }
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(error) => error.fmt(f),
            Error::Action(error) => error.fmt(f),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for Error<E> {}
