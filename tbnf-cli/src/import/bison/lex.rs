//! The tokens of a Bison file, up to its second `%%`.

use super::model::{Parsed, Place, error, place};
use crate::import::comments::{Comments, length as comment, quoted_length as quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// `%word`
    Directive,
    Character,
    String,
    Number,
    /// `<type>`
    Tag,
    /// In braces, or between `%{` and `%}`.
    Code,
    /// Any other character, or `%%`.
    Sign,
    End,
}

pub(super) struct Token<'s> {
    pub(super) kind: Kind,
    pub(super) text: &'s str,
    pub(super) at: Place,
    /// The comments since the token before it. Those `beside` began on that token's line.
    pub(super) comments: Comments,
}

fn run(text: &str, is_in: impl Fn(char) -> bool) -> usize {
    text.find(|c| !is_in(c)).unwrap_or(text.len())
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_.-".contains(c)
}

/// The length of the code at the front of `text`, with its braces.
fn code(text: &str) -> Option<usize> {
    code_with_names(text, &mut |_, _| {})
}

/// The same, and `visit` gets each name outside comments and literals, with its offset.
pub(super) fn code_with_names<'t>(
    text: &'t str,
    visit: &mut dyn FnMut(&'t str, usize),
) -> Option<usize> {
    let (is_prologue, bytes, mut depth, mut at) = (text.starts_with('%'), text.as_bytes(), 0, 0);
    loop {
        let skipped = match bytes.get(at..)? {
            [b'%', b'}', ..] if is_prologue => return Some(at + 2),
            [b'}', ..] if depth == 1 && !is_prologue => return Some(at + 1),
            [brace @ (b'{' | b'}'), ..] => {
                depth += if *brace == b'{' { 1 } else { -1 };
                None
            }
            [b'<', b'%', ..] | [b'%', b'>', ..] => {
                depth += if bytes[at] == b'<' { 1 } else { -1 };
                Some(2)
            }
            // In C, a backslash continues a line comment.
            [b'/', b'/', ..] => text[at..]
                .match_indices('\n')
                .map(|(end, _)| end)
                .find(|end| bytes[at + end - 1] != b'\\'),
            [b'/', ..] => comment(&text[at..]),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let len = run(&text[at..], |c| c.is_ascii_alphanumeric() || c == '_');
                visit(&text[at..at + len], at);
                Some(len)
            }
            // In C++, a quote can separate digits.
            [b'0'..=b'9', ..] => Some(run(&text[at..], |c| c.is_ascii_alphanumeric() || c == '\'')),
            [b'\'' | b'"', ..] => quoted(&text[at..]),
            _ => None,
        };
        at += skipped.unwrap_or(1);
    }
}

fn tag(text: &str) -> Option<usize> {
    let mut depth = 0;
    let is_last = |&(at, c): &(usize, char)| {
        depth += i32::from(c == '<') - i32::from(c == '>' && !text[..at].ends_with('-'));
        depth == 0
    };
    text.char_indices().find(is_last).map(|(at, _)| at + 1)
}

/// The kind of the token at the front of `text`, and its length unless it is never closed.
fn first_token(text: &str) -> (Kind, Option<usize>) {
    match text.as_bytes() {
        [b'%', b'%', ..] => (Kind::Sign, Some(2)),
        [b'%', b'{', ..] | [b'{', ..] => (Kind::Code, code(text)),
        [b'%', b'?', ..] => (Kind::Directive, Some(2)),
        [b'%', next, ..] if next.is_ascii_alphabetic() => {
            (Kind::Directive, Some(1 + run(&text[1..], is_in_name)))
        }
        [b'\'', ..] => (Kind::Character, quoted(text)),
        [b'"', ..] => (Kind::String, quoted(text)),
        [b'_', b'(', b'"', ..] => (
            Kind::String,
            quoted(&text[2..]).filter(|len| text[2 + len..].starts_with(')')).map(|len| len + 3),
        ),
        [b'<', ..] => (Kind::Tag, tag(text)),
        [b'0'..=b'9', ..] => (Kind::Number, Some(run(text, |c| c.is_ascii_alphanumeric()))),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => (Kind::Name, Some(run(text, is_in_name))),
        [b'/', b'*', ..] => (Kind::Sign, None),
        [] => (Kind::End, Some(0)),
        _ => (Kind::Sign, Some(text.ceil_char_boundary(1))),
    }
}

/// The last token is [`Kind::End`].
pub(super) fn tokenize(text: &str) -> Parsed<Vec<Token<'_>>> {
    let (mut tokens, mut comments, mut at, mut parts) =
        (Vec::<Token<'_>>::new(), Comments::default(), 0, 1);
    let mut is_new_line = true;
    while tokens.last().is_none_or(|last| last.kind != Kind::End) {
        let blank = run(&text[at..], |c| c.is_whitespace() || c == ',');
        is_new_line |= text[at..at + blank].contains('\n');
        at += blank;
        let rest = &text[at..];
        if let Some(len) = comment(rest) {
            comments.add(&rest[..len], is_new_line);
            at += len;
        } else if rest.starts_with("#line") {
            at += run(rest, |c| c != '\n');
        } else {
            let (mut kind, len) = first_token(rest);
            let len = len.ok_or_else(|| error(place(at..at + 1), "this is never closed"))?;
            parts += usize::from(&rest[..len] == "%%");
            kind = if parts == 3 { Kind::End } else { kind };
            // A named reference matters only to code.
            if &rest[..len] == "]" && tokens.len() >= 2 && tokens[tokens.len() - 2].text == "[" {
                tokens.truncate(tokens.len() - 2);
            } else {
                tokens.push(Token {
                    kind,
                    text: &rest[..len],
                    at: place(at..at + len),
                    comments: std::mem::take(&mut comments),
                });
            }
            (at, is_new_line) = (at + len, false);
        }
    }
    Ok(tokens)
}

/// The text of a character or a string, with C's escapes read.
pub(super) fn unquote(literal: &str) -> String {
    let literal = literal.strip_prefix("_(").map_or(literal, |inner| &inner[..inner.len() - 1]);
    let (mut rest, mut text) = (&literal[1..literal.len() - 1], String::new());
    while let Some((plain, escape)) = rest.split_once('\\') {
        let digits = |text: &str, radix, most: usize| run(text, |c| c.is_digit(radix)).min(most);
        let number =
            |digits, radix| u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
        let first = escape.chars().next().unwrap_or('\\');
        let (len, meant) = match first {
            '0'..='7' => (digits(escape, 8, 3), number(&escape[..digits(escape, 8, 3)], 8)),
            'x' | 'u' | 'U' => {
                let len = 1 + digits(&escape[1..], 16, if first == 'u' { 4 } else { 8 });
                (len, number(&escape[1..len], 16))
            }
            _ => (
                first.len_utf8(),
                "abfnrtv".find(first).and_then(|at| "\x07\x08\x0c\n\r\t\x0b".chars().nth(at)),
            ),
        };
        text.extend(plain.chars().chain([meant.unwrap_or(first)]));
        rest = escape.get(len..).unwrap_or("");
    }
    text + rest
}
