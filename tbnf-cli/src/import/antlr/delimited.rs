//! Recognises the lexemes that run from an opener to a closer, or to the end of the line.

use super::lazy;
use super::lexemes::Lexeme;
use super::pattern::{Pattern, Set, class_of};
use super::syntax::Times;

/// What follows `%comment`, if that reads the same text.
pub(super) fn comment(lexeme: &Lexeme, rivals: &[&Lexeme]) -> Option<String> {
    let (opener, rest) = split_opener(&lexeme.pattern).filter(|_| !lexeme.pattern.needs_end())?;
    let begins_alike = |text: &str| {
        Vec::from_iter(rivals.iter().filter(|other| other.pattern.can_begin_with(text)))
    };
    if opener.contains(|c: char| c.is_alphanumeric() || c.is_whitespace()) {
        return None;
    } else if let Some([opener, closer]) = delimiters(lexeme) {
        let is_comment = |other: &&&Lexeme| {
            other.is_skipped
                && delimiters(other).is_some_and(|own| own[0] != opener && own[1] == closer)
        };
        let nested = if lexeme.nesting.is_some() { " nested" } else { "" };
        let is_free =
            begins_alike(&opener).iter().all(is_comment) && (opener.len() > 1 || closer.len() > 1);
        return (is_free || lexeme.nesting.is_some() && opener.len() > 1)
            .then(|| format!("{opener:?} {closer:?}{nested}"));
    }
    let [Pattern::Repeat { body, times: Times::Any, is_lazy: false }, line_end @ ..] = rest else {
        return None;
    };
    let lacks =
        |characters: &str| **body == Pattern::Set(Set::new(class_of(characters.chars())).negated());
    let is_text = |part: &Pattern| matches!(part, Pattern::Set(set) if !["\n", "\r", "\r\n"].iter().any(|own| *set == Set::new(class_of(own.chars()))));
    let skips = |text| {
        !begins_alike(text).is_empty()
            && begins_alike(text).iter().all(|other| other.is_skipped && other.changes.is_empty())
    };
    let is_same = lacks("\r\n") && line_end.is_empty()
        || (lacks("\n") || lacks("\r\n"))
            && skips("\n")
            && skips("\r")
            && !line_end.iter().any(|part| part.has(&is_text));
    (is_same && begins_alike(&opener).is_empty()).then(|| format!("{opener:?}"))
}

/// The lexeme's pattern, with no lazy loop if it is only an opener, any text and a usual closer.
pub(super) fn greedy(lexeme: &Lexeme) -> Pattern {
    let plain = delimiters(lexeme).filter(|_| lexeme.nesting.is_none());
    let greedy =
        plain.and_then(|[opener, closer]| Some([Pattern::text(&opener), lazy::up_to(&closer)?]));
    greedy.map_or_else(|| lexeme.pattern.clone(), Pattern::sequence)
}

/// Whether `text` can also be read as a row of `rivals` with a fixed text. ANTLR does that with an opener
/// that is never closed.
pub(super) fn is_row_of<'l>(text: &str, rivals: impl Iterator<Item = &'l Lexeme>) -> bool {
    let spellings = Vec::from_iter(rivals.filter_map(|rival| rival.pattern.spelling()));
    let shorter = |rest: &&str| -> Option<usize> {
        spellings.iter().filter(|own| rest.starts_with(&own.text)).map(|own| own.text.len()).max()
    };
    std::iter::successors(Some(text), |rest| Some(&rest[shorter(rest)?..])).any(str::is_empty)
}

/// The fixed text that a pattern begins with, and the parts after it.
fn split_opener(pattern: &Pattern) -> Option<(String, &[Pattern])> {
    let Pattern::Sequence(parts) = pattern else { return None };
    let opener = String::from_iter(parts.iter().map_while(character));
    let rest = &parts[opener.chars().count()..];
    (!opener.is_empty()).then_some((opener, rest))
}

fn character(part: &Pattern) -> Option<char> {
    let Pattern::Set(set) = part else { return None };
    set.only().filter(|&(_, is_either)| !is_either).map(|(c, _)| c)
}

/// The opener and the closer of a lexeme that takes any text between them, or itself.
pub(super) fn delimiters(lexeme: &Lexeme) -> Option<[String; 2]> {
    let (opener, rest) = split_opener(&lexeme.pattern)?;
    let count = rest.iter().rev().map_while(character).count();
    let (middle, closer) = rest.split_at(rest.len() - count);
    let closer = String::from_iter(closer.iter().filter_map(character));
    let [Pattern::Repeat { body, times: Times::Any, is_lazy }] = middle else { return None };
    let takes_any = match lexeme.nesting {
        None => *is_lazy && **body == Pattern::Set(Set::any()),
        Some(_) => {
            body.can_begin_with(&opener)
                && ["a", " ", "\n", "\"", "\\"].iter().all(|text| body.can_begin_with(text))
        }
    };
    (takes_any && !closer.is_empty() && !closer.contains(['\n', '\r'])).then_some([opener, closer])
}
