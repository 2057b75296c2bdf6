//! Checks one pattern, so that logos never has an error of its own to report about it.

use regex_syntax::ast::{AssertionKind, Ast, ErrorKind};
use regex_syntax::hir::literal::{Extractor, Seq};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};

use super::until::{self, Until};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::notation::syntax::Quoted;

/// The name of the group that a final `(?!…)` or `(?=…)` is parsed as.
const FOLLOWER: &str = "__follower";

/// What must come after a match.
#[derive(Clone, Debug)]
pub(crate) enum Follower {
    OneOf(ClassUnicode),
    NoneOf(ClassUnicode),
    WordBoundary,
}

/// A valid pattern.
#[derive(Clone, Debug)]
pub(super) struct Parsed {
    /// Without the anchor and the follower, and in a form in which logos finds none of its `(?&name)`.
    pub(super) regex: String,
    pub(super) hir: Hir,
    pub(super) context: Context,
}

/// Why a pattern needs an automaton of its own: most often, what it asks of the text around its match.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub(crate) is_anchored: bool,
    pub(crate) follower: Option<Follower>,
    pub(crate) until: Option<Until>,
    /// It has lazy repetition, so its match is the regex crate's, and need not be the longest.
    pub(crate) is_lazy: bool,
}

impl Context {
    pub(super) fn is_empty(&self) -> bool {
        !self.is_anchored && self.follower.is_none() && self.until.is_none() && !self.is_lazy
    }
}

pub(super) fn parse(pattern: &Quoted, closer: Option<&Quoted>) -> Result<Parsed, Diagnostic> {
    let (body, follower) = split_follower(pattern)?;
    parser().parse(body).map_err(|error| invalid(pattern, &error))?;
    let unanchored = without_anchor(body);
    let (is_anchored, body) = (unanchored.is_some(), unanchored.as_deref().unwrap_or(body));
    let (regex, hir) = (body.replace("(?&", r"(?\&"), parse_body(pattern, body)?);
    let is_lazy = is_lazy(&hir);
    if is_lazy && (follower.is_some() || closer.is_some() || ends_lazily(&hir)) {
        let message =
            "a lazy pattern must end in a closer of its own, with no `until`, `\\b` or look-ahead";
        return Err(Diagnostic::error(Code::LazyPattern, pattern.span, message)
            .help(r"end the pattern with its closer, as in `<.*?>`; to stop before one, exclude it, as in `#[^\n]*`"));
    }
    let until = closer
        .map(|closer| until::check(pattern, &regex, &hir, &parts(&regex), closer))
        .transpose()?;
    Ok(Parsed { regex, hir, context: Context { is_anchored, follower, until, is_lazy } })
}

/// The parts that a valid pattern is a sequence of.
fn parts(regex: &str) -> Vec<Ast> {
    match &regex_syntax::ast::parse::Parser::new().parse(regex) {
        Ok(Ast::Concat(concat)) => concat.asts.clone(),
        other => other.iter().cloned().collect(),
    }
}

/// The rest of a pattern that begins with `^`.
fn without_anchor(regex: &str) -> Option<String> {
    match &parts(regex).into_iter().find(|part| !matches!(part, Ast::Flags(_)))? {
        Ast::Assertion(anchor) if anchor.kind == AssertionKind::StartLine => {
            Some([&regex[..anchor.span.start.offset], &regex[anchor.span.end.offset..]].concat())
        }
        _ => None,
    }
}

fn parser() -> regex_syntax::Parser {
    regex_syntax::ParserBuilder::new().nest_limit(limits::NESTING as u32 * 2).build()
}

/// Takes a final `(?!…)`, `(?=…)` or `\b` off a pattern.
fn split_follower(pattern: &Quoted) -> Result<(&str, Option<Follower>), Diagnostic> {
    let text = &*pattern.text;
    let last_part = |hir: &Hir| match hir.kind() {
        HirKind::Concat(parts) => parts.last().map(|last| last.kind().clone()),
        _ => None,
    };
    let at = match parser().parse(text) {
        Ok(hir) if matches!(last_part(&hir), Some(HirKind::Look(Look::WordUnicode))) => {
            let body = text.trim_end().strip_suffix(r"\b");
            return Ok(body.map_or((text, None), |body| (body, Some(Follower::WordBoundary))));
        }
        Err(regex_syntax::Error::Parse(error))
            if *error.kind() == ErrorKind::UnsupportedLookAround =>
        {
            error.span().start.offset
        }
        _ => return Ok((text, None)),
    };
    let (body, rest) = text.split_at(at);
    let inner = rest.strip_prefix("(?!").or(rest.strip_prefix("(?="));
    let whole =
        inner.and_then(|inner| parser().parse(&format!("{body}(?P<{FOLLOWER}>{inner}")).ok());
    let class = whole.as_ref().and_then(last_part).and_then(|last| match last {
        HirKind::Capture(group) if group.name.as_deref() == Some(FOLLOWER) => {
            match group.sub.kind() {
                HirKind::Class(Class::Unicode(class)) => Some(class.clone()),
                HirKind::Literal(literal) => {
                    let c = str::from_utf8(&literal.0).ok()?.parse().ok()?;
                    Some(ClassUnicode::new([ClassUnicodeRange::new(c, c)]))
                }
                _ => None,
            }
        }
        _ => None,
    });
    let class = class.ok_or_else(|| {
        let message = "a token can look only at the one character after its end";
        Diagnostic::error(Code::InvalidPattern, pattern.span_of(at..text.len()), message)
            .help("end the whole pattern in `(?![a-z])` or `(?=[a-z])`; put alternatives before it in a group")
    })?;
    Ok((
        body,
        Some(if rest.starts_with("(?!") {
            Follower::NoneOf(class)
        } else {
            Follower::OneOf(class)
        }),
    ))
}

fn parse_body(pattern: &Quoted, body: &str) -> Result<Hir, Diagnostic> {
    let error =
        |code, message: &str, help: &str| Diagnostic::error(code, pattern.span, message).help(help);
    let hir = parser().parse(body).map_err(|error| invalid(pattern, &error))?;
    let properties = hir.properties();
    if !properties.look_set().is_empty() {
        Err(error(
            Code::InvalidPattern,
            "a token cannot look at the text around it",
            r"`^` can only begin the whole pattern, and `\b` only end it; for `$`, end it in `(?![^\r\n])`",
        ))
    } else if properties.minimum_len() == Some(0) {
        Err(error(
            Code::EmptyPattern,
            "this pattern matches the empty string",
            "make it need a character, with `+` in place of `*`",
        ))
    } else if !can_match(&hir) {
        Err(error(
            Code::EmptyPattern,
            "this pattern matches nothing at all",
            "one of its character classes is empty",
        ))
    } else {
        Ok(hir)
    }
}

fn invalid(pattern: &Quoted, error: &regex_syntax::Error) -> Diagnostic {
    let (what, span) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
        other => (other.to_string(), None),
    };
    let span =
        span.map_or(pattern.span, |span| pattern.span_of(span.start.offset..span.end.offset));
    Diagnostic::error(Code::InvalidPattern, span, format!("invalid pattern: {what}")).help(
        "patterns have the syntax of the regex crate; a backslash escapes a special character",
    )
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repeat) if !repeat.greedy && repeat.max != Some(repeat.min))
        || hir.kind().subs().iter().any(is_lazy)
}

fn ends_lazily(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Concat(parts) => parts.last().is_some_and(ends_lazily),
        HirKind::Repetition(repeat) => !repeat.greedy && repeat.max.is_none(),
        _ => false,
    }
}

fn can_match(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Class(class) => !class.is_empty(),
        HirKind::Repetition(repeat) if repeat.min == 0 => true,
        HirKind::Alternation(choices) => choices.iter().any(can_match),
        other => other.subs().iter().all(can_match),
    }
}

/// The pattern for a literal.
pub(super) fn literal(text: &str, ignore_case: bool) -> String {
    let one = |c: char| match ignore_case && c.is_ascii_alphabetic() {
        true => format!("[{}{}]", c.to_ascii_lowercase(), c.to_ascii_uppercase()),
        false => regex_syntax::escape(c.encode_utf8(&mut [0; 4])),
    };
    text.chars().map(one).collect()
}

/// Every text that the pattern matches, if they are few.
pub(super) fn all_matches(hir: &Hir) -> Option<Seq> {
    Some(Extractor::new().extract(hir)).filter(Seq::is_exact)
}
