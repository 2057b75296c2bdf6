//! Lets miette draw our errors. The user attaches the source with `with_source_code`.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

use ::miette::{Diagnostic, LabeledSpan};

use super::action::{ActionError, Error};
use super::report::{Label, Report};
use super::syntax::ParseError;

type Labels<'a> = Option<Box<dyn Iterator<Item = LabeledSpan> + 'a>>;

/// The labels of a report, as miette takes them.
pub fn miette_labels(report: &Report) -> Labels<'static> {
    let label = |(index, Label { range, text, .. }): (usize, &Label)| match index {
        0 if text.is_empty() => {
            LabeledSpan::new_primary_with_span(Some("here".into()), range.clone())
        }
        0 => LabeledSpan::new_primary_with_span(Some(text.clone()), range.clone()),
        _ => LabeledSpan::at(range.clone(), text),
    };
    Some(Box::new(Vec::from_iter(report.labels.iter().enumerate().map(label)).into_iter()))
}

impl Diagnostic for ParseError {
    fn labels(&self) -> Labels<'_> {
        miette_labels(&self.into())
    }
}

impl<E: fmt::Debug + fmt::Display> Diagnostic for ActionError<E> {
    fn labels(&self) -> Labels<'_> {
        let label = LabeledSpan::new_primary_with_span(Some(self.error.to_string()), self.span());
        Some(Box::new([label].into_iter()))
    }
}

impl<E: fmt::Debug + fmt::Display> Diagnostic for Error<E> {
    fn labels(&self) -> Labels<'_> {
        match self {
            Error::Syntax(error) => error.labels(),
            Error::Action(error) => error.labels(),
        }
    }
}
