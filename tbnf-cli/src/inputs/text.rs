//! Reads one input, and words its syntax errors.

use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use tbnf_grammar::{Code, LineColumn, Severity};
use tbnf_runtime::tables::Tables;
use tbnf_runtime::{Label, ParseError, Report};

use super::corpus::Outcome;
use crate::arguments::Format;
use crate::grammar;

/// Why an input has no text.
pub(crate) enum Unread {
    /// The message for [`Failure::Usage`](crate::output::Failure::Usage).
    Unreadable(String),
    /// A diagnostic, in the format that was asked for.
    Refused(String),
}

impl Unread {
    pub(crate) fn outcome(self, format: Format) -> Outcome {
        match self {
            Unread::Refused(message) => Outcome { errors: vec![message], ..Outcome::default() },
            Unread::Unreadable(message) => {
                let message =
                    grammar::remark_text(Severity::Error, "unreadable-file", &message, format);
                Outcome { errors: vec![message], is_unreadable: true, ..Outcome::default() }
            }
        }
    }
}

pub(crate) fn name(path: Option<&Path>) -> String {
    path.map_or("<stdin>".to_owned(), |path| path.display().to_string())
}

/// The first bytes of an input, which tell its encoding, and its text.
pub(crate) fn read(path: Option<&Path>, format: Format) -> Result<(Vec<u8>, String), Unread> {
    let name = name(path);
    let unreadable = |error| Unread::Unreadable(format!("cannot read {name}: {error}"));
    let refused = |code: Code, message: String| {
        Unread::Refused(grammar::remark_text(Severity::Error, code.name(), &message, format))
    };
    let too_large =
        || refused(Code::Limit, format!("{name} is too large: the limit is 4 GiB less one byte"));
    let reader: Box<dyn Read> =
        match path.map(std::fs::File::open).transpose().map_err(unreadable)? {
            Some(file) if file.metadata().is_ok_and(|about| about.len() > u32::MAX.into()) => {
                return Err(too_large());
            }
            Some(file) => Box::new(file),
            None => Box::new(io::stdin()),
        };
    let mut bytes = Vec::new();
    if reader.take(1 << 32).read_to_end(&mut bytes).map_err(unreadable)? as u64 > u32::MAX.into() {
        return Err(too_large());
    }
    let text = tbnf_grammar::decode(&bytes)
        .map_err(|why| refused(Code::Encoding, format!("{name}: {why}")))?;
    bytes.truncate(2);
    bytes.shrink_to_fit();
    Ok((bytes, text))
}

pub(crate) fn syntax_error(
    error: &ParseError,
    tables: &Tables,
    (name, text): (&str, &str),
    format: Format,
) -> String {
    match (format, tbnf_runtime::grammar_help(error)) {
        (Format::Text, "") => error.render(name, text),
        (Format::Text, help) => format!("{}  = help: {help}\n", error.render(name, text)),
        (Format::Json, _) => to_json(error, tables, name, &|range| &text[range]),
    }
}

pub(crate) fn to_json<'t>(
    error: &ParseError,
    tables: &Tables,
    name: &str,
    text: &dyn Fn(Range<usize>) -> &'t str,
) -> String {
    let place = |label: Label| {
        let (line, column) = label.position.unwrap_or_default();
        grammar::label(name, LineColumn { line, column }, text(label.range), &label.text)
    };
    let mut record = grammar::record(
        Severity::Error,
        "syntax",
        &error.message(),
        Report::from(error).labels.into_iter().map(place).collect(),
        &[],
        tbnf_runtime::grammar_help(error),
    );
    record["expected"] = tbnf_runtime::expected_terminals(error)
        .iter()
        .map(|&id| tables.terminal_name(id))
        .collect();
    record.to_string()
}
