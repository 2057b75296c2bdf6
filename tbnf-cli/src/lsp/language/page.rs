//! A document's diagnostics, colours and formatting.

use std::collections::HashMap;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, SemanticTokensResult,
    TextEdit, Uri,
};
use tbnf_runtime::tables::TerminalId;
use tbnf_runtime::{Label, ParseError, RawToken, Report};

use super::analysis::{Analysis, Occurrence};
use super::grammar::{Grammar, is_keyword};
use crate::lsp::colours::{self, Colour};
use crate::lsp::service::{Answer, MOST_DIAGNOSTICS, Refusal};
use crate::lsp::text::Text;

/// A document, and the grammar of its language.
#[derive(Clone, Copy)]
pub(super) struct Page<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) uri: &'a Uri,
    pub(super) text: &'a Text,
    pub(super) analysis: &'a Analysis,
}

pub(super) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Page<'a> {
    pub(super) fn location(self, range: std::ops::Range<usize>) -> Location {
        Location::new(self.uri.clone(), self.text.range(range))
    }

    pub(super) fn spelling(self, name: &Occurrence) -> &'a str {
        &self.text.content[name.span.clone()]
    }

    /// One more than can be shown, if there are so many.
    pub(super) fn diagnostics(self) -> Vec<Diagnostic> {
        let diagnostic = |range, severity, message| Diagnostic {
            range: self.text.range(range),
            severity: Some(severity),
            source: Some("tbnf".to_owned()),
            message,
            ..Diagnostic::default()
        };
        let related = |label: Label| DiagnosticRelatedInformation {
            location: self.location(label.range),
            message: label.text,
        };
        let error = |error: &ParseError| Diagnostic {
            related_information: Some(
                Report::from(error).labels.into_iter().skip(1).map(related).collect(),
            ),
            ..diagnostic(error.span(), DiagnosticSeverity::ERROR, error.message())
        };
        let warning = |name: &Occurrence| {
            let message = format!("`{}` is not defined", self.spelling(name));
            diagnostic(name.span.clone(), DiagnosticSeverity::WARNING, message)
        };
        let undefined = self
            .analysis
            .written()
            .filter(|name| name.needs_definition && name.definition.is_none());
        let all = self.analysis.errors.iter().map(error).chain(undefined.map(warning));
        all.take(MOST_DIAGNOSTICS + 1).collect()
    }

    /// By the look of the token alone.
    pub(super) fn colour(self, token: RawToken) -> Colour {
        let text = &self.text.content[token.span.range()];
        match self.grammar.spelling(token.terminal) {
            "" if text
                .trim_start_matches(['-', '+', '.'])
                .starts_with(|c: char| c.is_ascii_digit()) =>
            {
                Colour::Number
            }
            "" if text
                .trim_start_matches(['#', '@'])
                .chars()
                .all(|c| is_in_word(c) || "$-?!".contains(c)) =>
            {
                Colour::Variable
            }
            "" => Colour::String,
            literal if is_keyword(literal) => Colour::Keyword,
            _ => Colour::Operator,
        }
    }

    pub(super) fn colours(self) -> SemanticTokensResult {
        let Analysis { tokens, comments, .. } = self.analysis;
        let by_definition = |name: &Occurrence| {
            let (kind, _) = self.analysis.definition(name)?.defines.as_ref()?;
            Some((name.span.start, kind.colour()))
        };
        let named: HashMap<_, _> = self.analysis.written().filter_map(by_definition).collect();
        let colour = |token: &RawToken| {
            let range = token.span.range();
            (range.clone(), named.get(&range.start).copied().unwrap_or_else(|| self.colour(*token)))
        };
        let legal = tokens.iter().filter(|token| token.terminal.index() >= TerminalId::RESERVED);
        let mut all: Vec<_> = legal.map(colour).collect();
        all.extend(comments.iter().map(|span| (span.range(), Colour::Comment)));
        all.sort_by_key(|(range, _)| range.start);
        colours::encode(self.text, all)
    }

    /// One edit for the lines that change. A text with a syntax error stays as it is: the editor shows
    /// that error already.
    pub(super) fn format(self, width: usize) -> Answer<Option<Vec<TextEdit>>> {
        let (old, is_correct) = (&self.text.content, self.analysis.errors.is_empty());
        let Some(printing) = self.grammar.printing.as_ref().filter(|_| is_correct) else {
            return Ok(None);
        };
        let language = tbnf_print::Language::new(&self.grammar.parser, printing);
        let new = tbnf_print::format(&language, 0, old, width).map_err(|error| {
            (Refusal::Failed, format!("line {}: {error}", self.text.line(error.span().start) + 1))
        })?;
        let lines = |text| str::split_inclusive(text, '\n');
        let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
        let start: usize = lines(old).zip(lines(&new)).map_while(same).sum();
        let rest: usize =
            lines(&old[start..]).rev().zip(lines(&new[start..]).rev()).map_while(same).sum();
        let edit = TextEdit::new(
            self.text.range(start..old.len() - rest),
            new[start..new.len() - rest].to_owned(),
        );
        Ok(Some(Vec::from_iter((*old != new).then_some(edit))))
    }
}
