//! The state of the notation's parser, and the lookahead tests that all its parts share.

use super::cursor::{Cursor, Parsed};
use super::syntax::{File, Mention, Name, Spelling};
use super::token::Kind;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::source::{FileId, Sources, Span};

pub(super) struct Parser<'s, 'r> {
    pub(super) sources: &'s Sources,
    /// The files that are being read, outermost first, and all that have been begun.
    pub(super) open: Vec<FileId>,
    pub(super) read: Vec<FileId>,
    pub(super) tokens: Cursor<'s>,
    /// The grammar came as Rust tokens, whose line breaks are unreliable, so only `;` ends a
    /// declaration or a group of rules.
    pub(super) token_form: bool,
    pub(super) file: File,
    /// How many labels have been read.
    pub(super) labels: u32,
    pub(super) report: &'r mut Report,
}

impl Parser<'_, '_> {
    /// Reports `error`, and skips to after the next `;` or to the head of the next rule.
    pub(super) fn recover(&mut self, error: Diagnostic, start: usize) {
        if self.tokens.kind() != Kind::Illegal {
            self.report.add(error);
        }
        while self.tokens.kind() != Kind::End
            && !(self.tokens.at > start && self.next_rule_begins())
        {
            if self.tokens.bump() == ";" {
                break;
            }
        }
    }

    /// Whether a rule's head comes next: a name, perhaps a promotion operator, and an arrow or `:`.
    pub(super) fn head_ahead(&self) -> bool {
        let mut ahead = self.after_parameters();
        if self.tokens.peek(ahead).text.starts_with('^') {
            ahead += 1 + usize::from(self.tokens.peek(ahead + 1).text == "_");
        }
        self.tokens.kind() == Kind::Name
            && (self.arrow_at(ahead) || self.tokens.peek(ahead).text == ":")
    }

    /// How far ahead the token after a name and its `!(A, B)` is.
    fn after_parameters(&self) -> usize {
        let (text, mut ahead) = (|ahead| self.tokens.peek(ahead).text, 3);
        if (text(1), text(2)) != ("!", "(") {
            return 1;
        }
        while self.tokens.peek(ahead).kind == Kind::Name && text(ahead + 1) == "," {
            ahead += 2;
        }
        if self.tokens.peek(ahead).kind == Kind::Name && text(ahead + 1) == ")" {
            ahead + 2
        } else {
            1
        }
    }

    pub(super) fn arrow_at(&self, ahead: usize) -> bool {
        let is_arrow = |ahead| matches!(self.tokens.peek(ahead).text, "->" | "~>");
        is_arrow(ahead) || matches!(self.tokens.peek(ahead).text, "/" | "#") && is_arrow(ahead + 1)
    }

    /// Whether the next name begins a rule even though no `;` came before it.
    pub(super) fn next_rule_begins(&self) -> bool {
        self.head_ahead()
            && (self.tokens.peek(self.after_parameters()).text == ":"
                && !self.tokens.peek(self.after_parameters() + 1).text.starts_with('^')
                || !self.token_form && self.tokens.peek(0).first_on_line)
    }

    /// Ends a declaration or a group of rules.
    pub(super) fn end(&mut self, what: &str) -> Parsed<()> {
        if self.tokens.eat(";") {
            return Ok(());
        }
        let begins_another =
            self.tokens.kind() == Kind::End || self.head_ahead() || self.declaration_ahead();
        if !self.token_form && (self.tokens.peek(0).first_on_line || self.declaration_ahead()) {
            if self.tokens.kind() == Kind::Class && !self.tokens.peek(0).first_on_line {
                let message = format!("this `=` defines a class, and so ends {what}");
                let warning =
                    Diagnostic::warning(Code::Notation, self.tokens.peek(1).span, message);
                self.report
                    .add(warning.help("write `'='` for the terminal, or `;` before the class"));
            }
            return Ok(());
        }
        if !begins_another && !self.tokens.peek(0).first_on_line {
            let error = self.tokens.expected(&format!("the end of {what}"));
            return Err(match self.tokens.is("=") {
                true => error
                    .help("write `'='` for the terminal")
                    .corrected(self.tokens.span(), Some("'='")),
                false => error.help("remove it, quote it, or end what comes before it with `;`"),
            });
        }
        let why = match self.token_form {
            true => "in the token form, each declaration and each group of rules ends with one",
            false => "or begin the next rule on a line of its own",
        };
        let error = Diagnostic::error(
            Code::Notation,
            self.tokens.last(),
            format!("missing `;` after {what}"),
        );
        let end = Span { start: self.tokens.last().end, ..self.tokens.last() };
        self.report.add(error.help(format!("add a `;` here; {why}")).corrected(end, Some(";")));
        Ok(())
    }

    pub(super) fn mention_ahead(&self) -> bool {
        matches!(self.tokens.kind(), Kind::Name | Kind::Literal | Kind::Class)
            || self.tokens.is("{") && !self.level_ahead()
            || self.tokens.is("<") && self.tokens.peek(2).text == ">"
            // A class that lacks its `>`.
            || self.tokens.is("<") && self.tokens.peek(1).kind == Kind::Name && self.tokens.peek(1).span.start == self.tokens.span().end
    }

    pub(super) fn mention(&mut self, what: &str) -> Parsed<Mention> {
        let start = self.tokens.span();
        let (spelling, text) = match self.tokens.kind() {
            Kind::Name => (Spelling::Bare, self.tokens.bump().to_owned()),
            Kind::Literal => (Spelling::Literal, self.tokens.word(what)?.text),
            Kind::Class => {
                (Spelling::Class, self.tokens.bump().trim_matches(['<', '>']).to_owned())
            }
            _ if self.tokens.is("{") || self.tokens.is("<") => {
                let (spelling, closer) = if self.tokens.bump() == "{" {
                    (Spelling::Semantic, "}")
                } else {
                    (Spelling::Class, ">")
                };
                let name = self.tokens.name("a name")?;
                self.tokens.close(closer, start)?;
                (spelling, name.text)
            }
            _ => return Err(self.tokens.expected(what)),
        };
        Ok(Mention { spelling, name: Name { text, span: start.to(self.tokens.last()) } })
    }

    pub(super) fn doc(&self) -> String {
        self.tokens.peek(0).doc.join("\n")
    }
}
