//! Writes the messages of syntax errors.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use tbnf_tables::{Guide, TerminalId, Text};

use super::excerpt::is_unprintable;
use super::scene::Scene;
use super::syntax::ParseError;
use crate::lex::{Flaw, TokenKind};
use crate::read::FlawedText;
use crate::rules::Expectation;
use crate::span::{RawToken, Span};
use crate::stacks::{Ambiguity, Part};

const LONGEST_QUOTATION: usize = 40;
/// In frames.
const LONGEST_OPERAND: usize = 16;

/// What else is known of the token at an error.
#[derive(Clone, Copy, Default)]
pub(crate) struct Clues {
    pub(crate) hint: Option<Hint>,
    /// It could stand after this terminator or separator.
    pub(crate) terminator: Option<TerminalId>,
    /// It could stand after one closer or more.
    pub(crate) lacks_closer: bool,
    /// `%insert … after` has made it.
    pub(crate) is_inserted: bool,
    /// The input ends in what could become a valid token.
    pub(crate) is_cut_short: bool,
}

/// Another way to read the text of a rejected token, which the parser would have taken.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Hint {
    /// The token begins with this one.
    Shorter(Span),
    /// The mode with this name reads this terminal there.
    OtherMode(Text, TerminalId),
}

impl Scene<'_> {
    pub(crate) fn unexpected(
        &self,
        token: RawToken,
        expectation: &Expectation,
        clues: Clues,
    ) -> ParseError {
        let at_end = token.terminal == TerminalId::END;
        let (mut found, summary) =
            (self.describe(token), self.summary(expectation, token.terminal));
        // Name the token's class too, since its text alone may look like what was expected.
        if self.is_written_class(token.terminal)
            && !self.is_unseen(token)
            && summary.as_ref().is_some_and(|summary| summary.has_class)
        {
            found = format!("{} {found}", self.noun(token.terminal));
        }
        // A user's lexer may have a layout of its own.
        let is_indent = match &self.tables.indentation {
            Some(rules) => rules.indent == token.terminal,
            None => token.span.is_empty() && !at_end,
        };
        let mut problem = match (summary.map(|summary| summary.text), self.chained(token)) {
            (_, Some(first)) => {
                format!("{found} cannot be chained with the {first} before it; add brackets")
            }
            (Some(expected), _) if clues.is_inserted && !at_end => {
                format!("expected {expected}, but {found} is inserted here")
            }
            (Some(expected), _) if is_indent => {
                format!(
                    "unexpected {}: expected {expected}",
                    self.tables.terminal_name(token.terminal)
                )
            }
            (Some(expected), _) => format!("expected {expected}, found {found}"),
            (None, _) => format!("unexpected {found}"),
        };
        let info = self.tables.terminals[token.terminal.index()];
        let previous_end = self.frames[self.frames.len() - 1].span.end;
        let gap = self.source.get(previous_end as usize..token.span.range().start).unwrap_or("");
        let missing = clues.terminator.filter(|_| gap.contains(['\n', '\r']));
        if missing.is_none()
            && !clues.lacks_closer
            && info.is_literal()
            && info.host.is_some_and(|host| expectation.terminals.contains(&host))
        {
            problem += ", which is a reserved word";
        }
        let awaits_line_feed =
            self.tables.literal("\n").is_some_and(|id| expectation.terminals.contains(&id));
        if awaits_line_feed
            && self.source[..token.span.range().start].trim_end_matches([' ', '\t']).ends_with('\r')
        {
            problem += "; the line before ends in CR alone, so save the file with LF or CRLF";
        }
        let mut error = self.error(token.span, problem, expectation);
        self.add_hint(&mut error, clues.hint);
        error.0.found = error.0.found.take().filter(|_| !at_end);
        error.0.incomplete = at_end || clues.is_cut_short;
        let opener = self.open_bracket(token, expectation, clues.lacks_closer);
        let opener = opener.map(|span| self.opener(span));
        match missing {
            Some(terminal) => {
                error.set_cause(Span::empty(previous_end), self.repair(&[terminal], &[]), opener);
            }
            None => error.set_opener(opener),
        }
        error
    }

    /// The operator before `token` in its expression, if neither groups with the other.
    fn chained(&self, token: RawToken) -> Option<&str> {
        let guide = &self.tables.guide;
        let (last, before) = self.frames.split_last()?;
        let is_operand =
            self.sole_token(last).is_none_or(|id| !guide.is(id, Guide::OPERATOR | Guide::OPENER));
        let first =
            before.iter().rev().take(LONGEST_OPERAND).filter_map(|frame| self.sole_token(frame));
        let first = first
            .take_while(|&id| guide.is(id, Guide::OPERATOR))
            .find(|&id| guide.is(id, Guide::UNCHAINED));
        first
            .filter(|_| is_operand && guide.is(token.terminal, Guide::UNCHAINED))
            .map(|id| self.name(id))
    }

    /// The cause of an error, if that is a long `token` or the mode that it is read in.
    pub(crate) fn runaway(&self, token: RawToken, opener: Span) -> String {
        match opener.start < token.span.start {
            true => format!("unclosed {}", self.opener(opener).1),
            false => format!(
                "unclosed {}",
                self.kind_noun(TokenKind { class: token.terminal, noun: None })
            ),
        }
    }

    /// An opener with its name, which has no article.
    pub(crate) fn opener(&self, span: Span) -> (Span, String) {
        (span, without_article(&quote(&self.source[span.range()])).into())
    }

    pub(crate) fn flawed(
        &self,
        flawed: &FlawedText,
        expectation: &Expectation,
        clues: Clues,
    ) -> ParseError {
        let FlawedText { flaw, span, .. } = *flawed;
        let text = &self.source[span.range()];
        let reaches_end = span.end as usize == self.source.len();
        let (problem, len, incomplete) = match flaw {
            Flaw::IllegalCharacter => (illegal(text), text.len() as u32, clues.is_cut_short),
            Flaw::Unclosed { kind, opener_len } => {
                let is_comment = kind.class == TerminalId::ILLEGAL;
                (
                    format!("unclosed {}", self.kind_noun(kind)),
                    opener_len,
                    reaches_end && is_comment || clues.is_cut_short,
                )
            }
            Flaw::NoCloser { class, opener_len } => {
                let noun = self.kind_noun(TokenKind { class, noun: None });
                (format!("unclosed {noun}"), opener_len, true)
            }
            Flaw::Malformed(kind) => (
                format!("malformed {} {}", self.kind_noun(kind), quote(text)),
                text.len() as u32,
                false,
            ),
            Flaw::OpenMode(class) if self.is_written_class(class) => (
                format!("expected {}, found the end of the line", self.name(class)),
                text.len() as u32,
                false,
            ),
            Flaw::OpenMode(closer) => (
                format!("the line ends before the closing {}", self.noun(closer)),
                text.len() as u32,
                false,
            ),
            Flaw::Reported => {
                (flawed.message.clone().unwrap_or_default(), text.len() as u32, false)
            }
            Flaw::Dedent => (
                "this line is indented less than the one before, but matches no outer level".into(),
                text.len() as u32,
                false,
            ),
            Flaw::Tabs => (
                "the tabs and spaces that indent this line disagree with those before it".into(),
                text.len() as u32,
                false,
            ),
            Flaw::BadSpan => {
                let problem =
                    "the lexer gave a token that is out of order or not a part of the source";
                (problem.into(), 0, false)
            }
        };
        let mut error = self.error(Span { end: span.start + len, ..span }, problem, expectation);
        error.0.incomplete = incomplete;
        self.add_hint(&mut error, clues.hint.filter(|_| flaw == Flaw::IllegalCharacter));
        error
    }

    fn add_hint(&self, error: &mut ParseError, hint: Option<Hint>) {
        let (remark, help) = match hint {
            None => return,
            Some(Hint::Shorter(span)) => (
                format!("the shorter token {} would fit", quote(&self.source[span.range()])),
                "the lexer reads the longest token; list this one under `%soft` to read it only where it can stand",
            ),
            Some(Hint::OtherMode(mode, terminal)) => (
                format!(
                    "the lexer's mode `{}` would read {} here",
                    self.tables.str(mode),
                    self.name(terminal)
                ),
                "add the terminal to the `%mode` that the lexer is in here, or change the mode before it",
            ),
        };
        error.0.problem = format!("{}; {remark}", error.0.problem);
        error.0.help = help;
    }

    /// Whether a token has no text to show: it is empty, or a line break.
    fn is_unseen(&self, token: RawToken) -> bool {
        matches!(&self.source[token.span.range()], "" | "\n" | "\r\n" | "\r")
    }

    pub(crate) fn ambiguous(&self, Ambiguity { span, trees }: &Ambiguity) -> ParseError {
        let [first, second] = trees.each_ref().map(|parts| {
            let mut tree = String::new();
            for part in parts {
                let text = match part {
                    Part::Open(name) => format!("{name}("),
                    Part::Text(span) => excerpt(&self.source[span.range()]),
                    Part::Close => ")".into(),
                };
                let is_spaced = !(tree.is_empty()
                    || tree.ends_with('(')
                    || text.is_empty()
                    || matches!(part, Part::Close));
                tree = format!("{tree}{}{text}", if is_spaced { " " } else { "" });
            }
            tree
        });
        let text = quote(&self.source[span.range()]);
        let problem = format!("{text} is ambiguous: it can be read as `{first}` or as `{second}`");
        self.error(*span, problem, &Expectation::default())
    }

    pub(crate) fn repair(&self, inserted: &[TerminalId], deleted: &[RawToken]) -> String {
        // What the layout and `%insert` would make is not for the user to write.
        let is_typed = |&&id: &&TerminalId| {
            self.tables.terminals[id.index()].is_literal() || self.is_written_class(id)
        };
        let mut names: Vec<_> = inserted.iter().filter(is_typed).map(|&id| self.name(id)).collect();
        let indent = self.tables.indentation.as_ref().map(|rules| rules.indent);
        if let Some(&first) =
            inserted.first().filter(|&&first| names.is_empty() || Some(first) == indent)
        {
            names = [self.name(first)].into();
        }
        let missing = names.join(" then ");
        let stray = deleted.iter().fold(Span::NOTHING, |all, token| all.union(token.span));
        let Some(first) = deleted.first() else {
            return format!("missing {}", without_article(&missing));
        };
        // A token without text, such as an indent, is described by its name.
        let (adjective, stray) = match &self.source[stray.range()] {
            _ if self.is_unseen(RawToken { span: stray, ..*first }) => {
                ("unexpected", String::from(self.tables.terminal_name(first.terminal)))
            }
            text if text.trim_ascii().contains(['\n', '\r']) => {
                let line_break = if text.contains('\n') { '\n' } else { '\r' };
                ("stray", format!("text of {} lines", text.trim_ascii().split(line_break).count()))
            }
            text => ("stray", without_article(&quote(text)).into()),
        };
        match inserted {
            [] => format!("{adjective} {stray}"),
            _ if stray == missing => format!("misplaced {stray}"),
            _ => format!("{stray} in place of {missing}"),
        }
    }

    fn error(&self, span: Span, problem: String, expectation: &Expectation) -> ParseError {
        let mut error = ParseError::new(span, problem);
        error.0.found = Some(self.source[span.range()].chars().take(LONGEST_QUOTATION).collect());
        error.0.expected.clone_from(&expectation.terminals);
        error
    }

    fn noun(&self, class: TerminalId) -> &str {
        without_article(self.name(class))
    }

    fn kind_noun(&self, TokenKind { class, noun }: TokenKind) -> &str {
        match noun {
            Some(noun) => self.tables.str(noun),
            None if class == TerminalId::ILLEGAL => "comment",
            None => self.noun(class),
        }
    }

    fn describe(&self, token: RawToken) -> String {
        if self.is_unseen(token) {
            self.name(token.terminal).into()
        } else {
            quote(&self.source[token.span.range()])
        }
    }
}

fn illegal(text: &str) -> String {
    let Some(first) = text.chars().next() else { return "illegal token".into() };
    let plural = if text.len() > first.len_utf8() { "s" } else { "" };
    let mut problem = match text {
        "`" => "illegal backtick".into(),
        _ => format!("illegal character{plural} {}", quote(text)),
    };
    if !first.is_ascii() {
        problem += &format!(" (U+{:04X})", u32::from(first));
    }
    problem += match first {
        '\0' => "; the text may be UTF-16 that was read as UTF-8",
        '\x1a' => "; it is Ctrl-Z, with which old editors end a file",
        char::REPLACEMENT_CHARACTER => "; the text may have been decoded from the wrong encoding",
        _ => "",
    };
    problem
}

/// Quotes source text for a one-line message: truncated, with control characters escaped.
fn excerpt(text: &str) -> String {
    let mut quoted = String::new();
    let mut chars = text.chars();
    for c in chars.by_ref().take(LONGEST_QUOTATION) {
        if is_unprintable(c) {
            quoted.extend(c.escape_default());
        } else {
            quoted.push(c);
        }
    }
    quoted + if chars.next().is_some() { "..." } else { "" }
}

fn quote(text: &str) -> String {
    match excerpt(text) {
        text if text == "`" => "a backtick".into(),
        text if text.contains('`') => format!("'{text}'"),
        text => format!("`{text}`"),
    }
}

fn without_article(name: &str) -> &str {
    ["a ", "an ", "the "].iter().find_map(|article| name.strip_prefix(article)).unwrap_or(name)
}
