//! Reads tokens one at a time, for both the notation and lexical grammars.

use std::cmp::Ordering;

use super::literal;
use super::syntax::{Name, NameUse, Quoted};
use super::token::{Kind, Token};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub(crate) type Parsed<T> = Result<T, Diagnostic>;

pub(crate) struct Cursor<'s> {
    tokens: Vec<Token<'s>>,
    pub(crate) at: usize,
    pub(super) name_uses: Vec<(Span, NameUse)>,
}

impl<'s> Cursor<'s> {
    pub(crate) fn new(tokens: Vec<Token<'s>>) -> Self {
        Cursor { tokens, at: 0, name_uses: Vec::new() }
    }

    pub(crate) fn peek(&self, ahead: usize) -> &Token<'s> {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    pub(crate) fn kind(&self) -> Kind {
        self.peek(0).kind
    }

    pub(crate) fn span(&self) -> Span {
        self.peek(0).span
    }

    /// The span of the previous token.
    pub(crate) fn last(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    pub(crate) fn bump(&mut self) -> &'s str {
        let text = self.peek(0).text;
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        text
    }

    /// Whether the next token is this punctuation or name.
    pub(crate) fn is(&self, text: &str) -> bool {
        self.peek(0).text == text
    }

    pub(crate) fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        if found {
            self.at += 1;
            self.note(1, NameUse::Word);
        }
        found
    }

    /// Says what the names among the last `count` tokens are.
    pub(super) fn note(&mut self, count: usize, used: NameUse) {
        let names =
            self.tokens[self.at - count..self.at].iter().filter(|token| token.kind == Kind::Name);
        self.name_uses.extend(names.map(|token| (token.span, used)));
    }

    /// Reads a name that stands for no symbol.
    pub(super) fn name_of(&mut self, used: NameUse, what: &str) -> Parsed<Name> {
        self.name(what).inspect(|_| self.note(1, used))
    }

    pub(crate) fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Expects the bracket that closes the one at `opener`.
    pub(crate) fn close(&mut self, closer: &str, opener: Span) -> Parsed<()> {
        self.expect(closer).map_err(|error| {
            let error = error.label(opener, "this is still open");
            match self.place_of_closer(closer) {
                Some(place)
                    if closer == "}"
                        && self.kind() == Kind::Punctuation
                        && matches!(self.peek(0).text, "<<" | ">>" | "<>") =>
                {
                    error.corrected(place, Some(" }"))
                }
                Some(place) => error.corrected(place, Some(closer)),
                None => error,
            }
        })
    }

    /// Where `closer` is missing, unless it comes later in the rule, so that the mistake is another.
    fn place_of_closer(&self, closer: &str) -> Option<Span> {
        let is_inside = |token: &&Token<'_>| !matches!(token.text, ";" | "->" | "~>");
        let before = self.tokens[..self.at].iter().rev().take_while(is_inside);
        let whole =
            Vec::from_iter(before.chain(self.tokens[self.at..].iter().take_while(is_inside)));
        let surplus = |closer: &str| {
            let opener = [("(", ")"), ("[", "]"), ("{", "}"), ("<", ">")]
                .into_iter()
                .find_map(|pair| (pair.1 == closer).then_some(pair.0))?;
            let count = |text| whole.iter().filter(|token| token.text == text).count();
            Some(count(closer).cmp(&count(opener)))
        };
        let (last, next) = (self.last(), self.peek(0));
        match surplus(next.text) {
            _ if surplus(closer)?.is_ge() => None,
            Some(Ordering::Greater) => Some(next.span),
            _ => Some(Span { start: last.end, ..last }),
        }
    }

    pub(crate) fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.kind() {
            Kind::End => "the end of the grammar".to_owned(),
            _ => format!(
                "`{}`",
                self.peek(0).text.lines().next().unwrap_or("").chars().take(40).collect::<String>()
            ),
        };
        Diagnostic::error(Code::Notation, self.span(), format!("expected {what}, found {found}"))
            .help(format!("write {what} here"))
    }

    pub(crate) fn name(&mut self, what: &str) -> Parsed<Name> {
        match self.kind() {
            Kind::Name => Ok(Name { span: self.span(), text: self.bump().to_owned() }),
            _ => Err(self.expected(what)),
        }
    }

    /// Reads a number. One too large for `usize` becomes `usize::MAX`, which is past every limit
    /// too.
    pub(crate) fn number(&mut self) -> Option<usize> {
        (self.kind() == Kind::Number).then(|| self.bump().parse().unwrap_or(usize::MAX))
    }

    pub(crate) fn quoted(&mut self, what: &str) -> Parsed<Quoted> {
        if self.kind() != Kind::Literal {
            return Err(self.expected(what));
        }
        let (span, written) = (self.span(), self.bump());
        match literal::cook(written) {
            Ok(cooked) => Ok(Quoted { text: cooked.text, span, offsets: cooked.offsets }),
            Err(range)
                if written[range.clone()] == *"\\u" && written[range.end..].starts_with('{') =>
            {
                let end = written[range.end..].find('}').map_or(range.end, |at| range.end + at + 1);
                Err(Diagnostic::error(
                    Code::Notation,
                    span.part(range.start..end),
                    "no character has this number",
                )
                .help(
                    "write a hexadecimal number up to 10FFFF, outside the surrogates D800 to DFFF",
                ))
            }
            Err(range) if written[range.clone()] == *"\\x" => Err(Diagnostic::error(
                Code::Notation,
                span.part(range),
                "`\\x` takes two hexadecimal digits, up to 7F",
            )
            .help(r"write another character as in \u{E9}")),
            Err(range) => {
                Err(Diagnostic::error(Code::Notation, span.part(range), "unknown escape")
                    .help(r#"write a backslash as \\, or use a raw string: r"\d+""#))
            }
        }
    }

    /// Reads a literal, which must not be empty.
    pub(crate) fn word(&mut self, what: &str) -> Parsed<Name> {
        let Quoted { text, span, .. } = self.quoted(what)?;
        if text.is_empty() {
            return Err(Diagnostic::error(Code::Notation, span, "an empty literal")
                .help("put at least one character in it, or leave it out"));
        }
        Ok(Name { text, span })
    }
}
