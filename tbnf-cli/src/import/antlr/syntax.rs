//! An ANTLR grammar without its code.

use std::ops::Range;

use tbnf_grammar::{Code, Diagnostic, FileId, Severity, Span};

use crate::import::comments::Comments;

/// One of the files that were read, in the order of reading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FileNumber(pub(super) usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) file: FileNumber,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// An error, or a warning of something that is not carried over as it is.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Remark {
    pub(super) at: Place,
    is_error: bool,
    message: String,
}

pub(super) type Parsed<T> = Result<T, Remark>;

impl Place {
    pub(super) fn new(file: FileNumber, Range { start, end }: Range<usize>) -> Self {
        Place { file, start, end }
    }

    pub(super) fn error(self, message: impl Into<String>) -> Remark {
        Remark { at: self, is_error: true, message: message.into() }
    }

    pub(super) fn warning(self, message: impl Into<String>) -> Remark {
        Remark { at: self, is_error: false, message: message.into() }
    }
}

impl Remark {
    pub(super) fn diagnostic(&self) -> Diagnostic {
        let (code, severity) = match self.is_error {
            true => (Code::Notation, Severity::Error),
            false => (Code::Unsupported, Severity::Warning),
        };
        let span = Span::new(FileId::MAIN, self.at.start..self.at.end);
        Diagnostic { severity, ..Diagnostic::error(code, span, &self.message) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Times {
    Optional,
    Any,
    Some,
}

impl Times {
    pub(super) fn sign(self) -> char {
        match self {
            Times::Optional => '?',
            Times::Any => '*',
            Times::Some => '+',
        }
    }
}

/// A part of a set of characters. ANTLR's may name surrogates, so these are numbers.
#[derive(Clone, Debug)]
pub(super) enum Member {
    Range(u32, u32),
    /// Such as `\p{L}`.
    Property(String),
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Name(String),
    Literal(Vec<u32>),
    Set(Vec<Member>),
    Wildcard,
    Not(Box<Element>),
    Block(Vec<Vec<Element>>),
    Repeat { body: Box<Element>, times: Times, is_lazy: bool },
}

#[derive(Clone, Debug)]
pub(super) struct Element {
    pub(super) form: Form,
    pub(super) label: Option<String>,
    pub(super) at: Place,
}

/// What follows `->` in a lexer rule.
#[derive(Clone, Debug)]
pub(super) struct Command {
    pub(super) name: String,
    pub(super) argument: Option<String>,
    pub(super) at: Place,
}

#[derive(Clone, Default)]
pub(super) struct Alternative {
    pub(super) elements: Vec<Element>,
    pub(super) label: Option<String>,
    pub(super) groups_right: bool,
    pub(super) commands: Vec<Command>,
    pub(super) comments: Comments,
    pub(super) at: Place,
}

#[derive(Clone)]
pub(super) struct Rule {
    pub(super) name: String,
    pub(super) at: Place,
    pub(super) comments: Vec<String>,
    pub(super) alternatives: Vec<Alternative>,
    pub(super) is_fragment: bool,
    pub(super) mode: String,
    pub(super) ignores_case: Option<bool>,
}

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Combined,
    Lexer,
    Parser,
}

#[derive(Default)]
pub(super) struct Grammar {
    pub(super) role: Role,
    pub(super) name: String,
    pub(super) at: Place,
    pub(super) imports: Vec<(String, Place)>,
    /// The option `tokenVocab`.
    pub(super) lexer: Option<(String, Place)>,
    pub(super) ignores_case: bool,
    pub(super) rules: Vec<Rule>,
    /// The comments before the first rule's own, and those after the last rule.
    pub(super) header: Vec<String>,
    pub(super) footer: Vec<String>,
}

impl Grammar {
    pub(super) fn lexer_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(|rule| is_token_name(&rule.name))
    }

    pub(super) fn parser_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(|rule| !is_token_name(&rule.name))
    }
}

impl Element {
    /// Calls `visit` on this element and on all inside it.
    pub(super) fn each<'e>(&'e self, visit: &mut dyn FnMut(&'e Element)) {
        visit(self);
        match &self.form {
            Form::Not(body) | Form::Repeat { body, .. } => body.each(visit),
            Form::Block(alternatives) => {
                alternatives.iter().flatten().for_each(|inner| inner.each(visit))
            }
            _ => {}
        }
    }
}

impl Rule {
    pub(super) fn each<'e>(&'e self, visit: &mut dyn FnMut(&'e Element)) {
        let elements = self.alternatives.iter().flat_map(|alternative| &alternative.elements);
        elements.for_each(|element| element.each(visit));
    }
}
