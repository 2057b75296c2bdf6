//! Syntax errors.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use tbnf_tables::{Tables, TerminalId};

use super::location::{self, Origin, Place};
use super::report::{Label, Report};
use crate::span::Span;

/// A syntax error: where it is, what was found and what was expected.
///
/// It displays on one line, as ``2:7: expected `;`, found `b` ``. [`render`](Self::render) shows
/// it in its line of source.
///
/// # Example
///
/// ```
/// tbnf::tbnf! { mod config { Setting -> <identifier> '=' <integer> ';'; } }
///
/// let error = config::parse("width 80;").unwrap_err();
/// assert_eq!(error.to_string(), "1:7: expected `=`, found `80`");
/// assert_eq!((error.span(), error.found()), (6..8, Some("80")));
/// assert_eq!(error.expected(), ["`=`"]);
///
/// assert!(config::parse("width =").unwrap_err().is_incomplete());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(pub(super) Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Details {
    pub(super) place: Place,
    pub(super) problem: String,
    /// The likely mistake, such as "missing `;`", and its place if that is on an earlier line.
    cause: Option<(String, Option<Place>)>,
    pub(super) found: Option<String>,
    pub(super) expected: Vec<TerminalId>,
    /// The names of `expected`. Filled in only for generated parsers, whose tables are `'static`.
    expected_names: Vec<&'static str>,
    /// The bracket that the error leaves open, and its name.
    opener: Option<(Place, String)>,
    pub(super) incomplete: bool,
    /// What the grammar's author could change, if the grammar may be at fault.
    pub(super) help: &'static str,
    #[cfg(feature = "std")]
    read_error: Option<std::io::ErrorKind>,
}

impl ParseError {
    pub(crate) fn new(span: Span, problem: String) -> Self {
        ParseError(Box::new(Details { place: Place::of(span), problem, ..Details::default() }))
    }

    pub(crate) fn too_deep(span: Span, limit: usize) -> Self {
        Self::new(span, format!("the input nests deeper than the limit of {limit}"))
    }

    pub(crate) fn too_much_lookahead(span: Span) -> Self {
        Self::new(
            span,
            "the input from here has too many readings: lookahead reached its work limit".into(),
        )
    }

    pub(crate) fn lookahead_too_large(span: Span, limit: usize) -> Self {
        let limit = match limit % (1 << 20) {
            0 => format!("{} MiB", limit >> 20),
            _ => format!("{limit} bytes"),
        };
        let problem = "the input from here stays undecided for too long";
        Self::new(span, format!("{problem}: lookahead reached its memory limit of {limit}"))
    }

    pub(crate) fn too_large() -> Self {
        Self::new(
            Span::default(),
            "the input is too large: the limit is 4 GiB less one byte".into(),
        )
    }

    /// A conflict's marker. The parser has `rejected` the first, and is not shown the later ones.
    pub(crate) fn merge_conflict(span: Span, marker: &str, rejected: Option<&ParseError>) -> Self {
        let mut error = Self::new(span, "a merge conflict is not resolved".into());
        error.0.found = Some(marker.into());
        if let Some(ParseError(rejected)) = rejected {
            (error.0.place, error.0.found) = (rejected.place, rejected.found.clone());
            error.0.expected.clone_from(&rejected.expected);
        }
        error
    }

    /// Recovery has made this `repair` at the error. If that was guessed before, it keeps its place.
    pub(crate) fn set_repair(&mut self, repair: String) {
        let is_missing = repair.starts_with("missing");
        let place = self.0.cause.take().and_then(|(_, place)| place).filter(|_| is_missing);
        self.0.cause =
            Some((repair, place)).filter(|(repair, _)| !self.0.problem.starts_with(repair));
    }

    pub(crate) fn set_cause(&mut self, span: Span, cause: String, opener: Option<(Span, String)>) {
        self.0.cause = Some((cause, Some(Place::of(span))));
        self.set_opener(opener);
    }

    pub(super) fn set_opener(&mut self, opener: Option<(Span, String)>) {
        self.0.opener = opener.map(|(span, name)| (Place::of(span), name));
    }

    /// The byte range of the error. At the end of the input the range is empty.
    pub fn span(&self) -> Range<usize> {
        self.0.place.range()
    }

    /// The line, from 1. A line ends with LF, CRLF or CR.
    pub fn line(&self) -> usize {
        self.0.place.line
    }

    /// The column, from 1, in characters. A tab is one character.
    pub fn column(&self) -> usize {
        self.0.place.column
    }

    /// Exactly the tokens that could have come next, in the order of the grammar.
    ///
    /// A literal or keyword is named in backquotes (`` `+` ``), a class by its name or its `%name`,
    /// and the end as `end of input`.
    pub fn expected(&self) -> &[&'static str] {
        &self.0.expected_names
    }

    /// The text found, cut short if it is long, or `None` at the end of the input.
    pub fn found(&self) -> Option<&str> {
        self.0.found.as_deref()
    }

    /// Whether the input ended too early, so that a REPL should read another line.
    pub fn is_incomplete(&self) -> bool {
        self.0.incomplete
    }

    /// The byte range of the bracket that is left open, if that may be the cause.
    pub fn unclosed(&self) -> Option<Range<usize>> {
        self.0.opener.as_ref().map(|(place, _)| place.range())
    }

    /// The message without its line and column.
    pub fn message(&self) -> String {
        let Details { problem, cause, place: own, .. } = &*self.0;
        match cause {
            Some((cause, Some(place))) if cause == problem => {
                format!("{cause}, perhaps since line {}", place.line)
            }
            Some((cause, Some(place))) if place.line != own.line => {
                format!("{cause} on line {}: {problem}", place.line)
            }
            Some((cause, _)) => format!("{cause}: {problem}"),
            None => problem.clone(),
        }
    }

    /// The error in rustc's style, with the lines of `source` that it concerns.
    pub fn render(&self, file_name: &str, source: &str) -> String {
        Report::from(self).render(file_name, source)
    }
}

impl From<&ParseError> for Report {
    fn from(error: &ParseError) -> Self {
        let Details { place, cause, opener, .. } = &*error.0;
        let (cause, elsewhere) = cause.clone().unwrap_or_default();
        let mut report = Report::error(Label::at(*place, String::new()), error.message());
        if let Some((place, name)) = opener {
            report.labels.push(Label::at(*place, format!("this {name} is still open")));
        }
        // The CR and the LF of a line end are one place.
        match elsewhere.filter(|other| (other.line, other.column) != (place.line, place.column)) {
            Some(place) if opener.as_ref().is_some_and(|opener| opener.0 == place) => {}
            Some(place) => report.labels.push(Label::at(place, cause)),
            None => report.labels[0].text = cause,
        }
        report
    }
}

/// Fills in the names that [`ParseError::expected`] returns.
pub fn name_expected(ParseError(details): &mut ParseError, tables: &'static Tables) {
    details.expected_names = details.expected.iter().map(|&id| tables.terminal_name(id)).collect();
}

/// The equivalent of [`ParseError::expected`] for an error from an [`Engine`](crate::Engine).
pub fn expected_terminals(error: &ParseError) -> &[TerminalId] {
    &error.0.expected
}

/// Advice on an error for whoever wrote the grammar. It is empty unless the grammar may be at fault.
pub fn grammar_help(error: &ParseError) -> &'static str {
    error.0.help
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.message())?;
        match &self.0.opener {
            Some((place, name)) => {
                write!(f, " (the {name} at {}:{} is still open)", place.line, place.column)
            }
            None => Ok(()),
        }
    }
}

impl core::error::Error for ParseError {}

/// Fills in the lines and columns of all errors, in one pass over the source.
pub(crate) fn locate(errors: &mut [ParseError], source: &str) {
    location::count(errors.iter_mut().flat_map(|error| error.0.places()).collect(), source);
}

impl Details {
    fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        let cause = self.cause.as_mut().and_then(|(_, place)| place.as_mut());
        [&mut self.place]
            .into_iter()
            .chain(cause)
            .chain(self.opener.as_mut().map(|(place, _)| place))
    }
}

#[cfg(feature = "std")]
impl ParseError {
    /// In a [`Stream`](crate::Stream), the kind of the reader's error if that is the cause.
    pub fn io_error_kind(&self) -> Option<std::io::ErrorKind> {
        self.0.read_error
    }

    pub(crate) fn unread(span: Span, error: &std::io::Error) -> Self {
        let mut own = Self::new(span, format!("cannot read the input: {error}"));
        own.0.read_error = Some(error.kind());
        own
    }

    /// Its spans are in a stream's buffer, in which the item's `text` begins at `start`.
    pub(crate) fn in_stream(mut self, origin: Origin, start: u32, text: &str) -> Self {
        for place in self.0.places() {
            *place = origin.place(Place::found_in(place.span.shifted(start), text), text);
        }
        self
    }
}
