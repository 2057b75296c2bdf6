//! A pattern of a mode before it is numbered.

use regex_syntax::hir::Hir;
use tbnf_tables::{Lexeme, ModeChange, Pattern, TerminalId};

use super::dfa::Dfa;
use super::pattern::{Context, Parsed};
use crate::resolve::{Grammar, TokenAction};
use crate::source::Span;

/// How a message speaks of a pattern.
#[derive(Clone)]
pub(super) struct Subject {
    pub(super) name: String,
    pub(super) span: Span,
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) regex: String,
    pub(super) meaning: Pattern,
    /// `None` for a pattern that the user did not ask for.
    pub(super) subject: Option<Subject>,
    /// `None` unless it was written as a regex.
    pub(super) hir: Option<Hir>,
    pub(super) context: Context,
}

impl Candidate {
    /// A pattern that yields no terminal.
    pub(super) fn dropped(regex: String, lexeme: Lexeme) -> Self {
        let meaning = Pattern { terminal: TerminalId::ILLEGAL, lexeme, change: None };
        Candidate { regex, meaning, subject: None, hir: None, context: Context::default() }
    }

    pub(super) fn of_terminal(
        grammar: &Grammar,
        id: TerminalId,
        regex: String,
        change: Option<ModeChange>,
    ) -> Self {
        let terminal = &grammar.terminals[id.index()];
        let mut candidate = Candidate::dropped(regex, Lexeme::Plain);
        candidate.meaning.change = change;
        match terminal.action {
            Some(TokenAction::Ignore) => candidate.meaning.lexeme = Lexeme::Skip,
            Some(TokenAction::Error) => candidate.meaning.change = None,
            _ => candidate.meaning.terminal = id,
        }
        candidate.called(&format!("`{}`", terminal.written()), terminal.span)
    }

    pub(super) fn called(self, name: &str, span: Span) -> Self {
        Candidate { subject: Some(Subject { name: name.to_owned(), span }), ..self }
    }

    pub(super) fn written_as(self, Parsed { regex, hir, context }: Parsed) -> Self {
        Candidate { regex, hir: Some(hir), context, ..self }
    }
}

/// Returns `None` if it would be too large.
pub(super) fn automaton(candidates: &[Candidate]) -> Option<Dfa> {
    match candidates {
        [only] if only.context.is_lazy => Dfa::lazy(&only.regex),
        _ => Dfa::new(candidates.iter().map(|candidate| &*candidate.regex)),
    }
}
