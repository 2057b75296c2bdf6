//! The tokens of the notation, and of lexical grammars.
//!
//! This lexer is written by hand so that Cargo can build the crate while it builds logos.

use super::literal;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::source::{FileId, Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    /// `<name>`
    Class,
    Number,
    /// A lexical grammar's `\n`.
    Escape,
    Literal,
    Comment,
    /// An operator or a bracket.
    Punctuation,
    /// Text that is not a token. It has already been reported.
    Illegal,
    End,
}

const BLANKS: [char; 6] = [' ', '\t', '\n', '\x0b', '\x0c', '\u{a0}'];
/// Where one is a prefix of another, the longer comes first.
const LONG_PUNCTUATION: [&str; 15] =
    ["->", "~>", "=>", "+>", "*>", "=+>", "=*>", "...", "..", "~..", "<<", ">>", "<>", "^^^", "^^"];
const SHORT_PUNCTUATION: &[u8] = b"-;:|()[]{}+*?/@=,%~#<>^!";

/// How many bytes at the front of `bytes` are `wanted`.
fn run(bytes: &[u8], wanted: fn(&u8) -> bool) -> usize {
    bytes.iter().position(|byte| !wanted(byte)).unwrap_or(bytes.len())
}

fn is_in_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

/// The kind and the length of the token at the front of `text`, which is not empty.
fn first_token(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let quoted = |opener_len| match literal::extent(&text[..opener_len], &text[opener_len..]) {
        (len, true) => (Kind::Literal, opener_len + len),
        (len, false) => (Kind::Illegal, opener_len + len),
    };
    match bytes {
        [b'\'' | b'"', ..] => quoted(1),
        [b'r', rest @ ..]
            if let hashes = run(rest, |&byte| byte == b'#')
                && rest.get(hashes) == Some(&b'"') =>
        {
            quoted(hashes + 2)
        }
        [b'0'..=b'9', ..] => (Kind::Number, run(bytes, u8::is_ascii_digit)),
        [first, ..] if is_in_name(first) => (Kind::Name, run(bytes, is_in_name)),
        [b'\\', rest @ ..] if let len @ 1.. = run(rest, is_in_name) => (Kind::Escape, 1 + len),
        [b'/', b'/', ..] => (Kind::Comment, text.find('\n').unwrap_or(text.len())),
        [b'/', b'*', ..] => {
            text[2..].find("*/").map_or((Kind::Illegal, text.len()), |end| (Kind::Comment, end + 4))
        }
        [b'<', b'_' | b'a'..=b'z' | b'A'..=b'Z', ..]
            if let end = 1 + run(&bytes[1..], |byte| is_in_name(byte) || *byte == b'-')
                && bytes.get(end) == Some(&b'>') =>
        {
            (Kind::Class, end + 1)
        }
        _ if let Some(sign) = LONG_PUNCTUATION.iter().find(|sign| text.starts_with(**sign)) => {
            (Kind::Punctuation, sign.len())
        }
        [first, ..] if SHORT_PUNCTUATION.contains(first) => (Kind::Punctuation, 1),
        _ => (Kind::Illegal, illegal_len(text)),
    }
}

/// The length of illegal text: one character, or a whole literal in curly quotes, so that such a
/// literal gets only one message.
fn illegal_len(text: &str) -> usize {
    let mut line = text.char_indices().skip(1).take(40).take_while(|(_, c)| *c != '\n');
    let closers: &[char] = match text.chars().next() {
        Some('“' | '”') => &['“', '”', '"'],
        Some('‘' | '’' | '´') => &['‘', '’', '´', '\''],
        _ => &[],
    };
    let is_inside = |at: usize, c: char| c.is_ascii() && text[at + 1..].starts_with(['’', '”']);
    let closer = line
        .find(|&(at, c)| closers.contains(&c) && !text[..at].ends_with('\\') && !is_inside(at, c));
    text.ceil_char_boundary(closer.map_or(0, |(at, _)| at) + 1)
}

#[derive(Clone, Debug)]
pub(crate) struct Token<'s> {
    pub(crate) kind: Kind,
    pub(crate) text: &'s str,
    pub(crate) span: Span,
    pub(crate) first_on_line: bool,
    /// The `///` lines before it.
    pub(crate) doc: Vec<&'s str>,
}

/// The tokens of a file. The last is [`Kind::End`].
pub(crate) fn tokenize<'s>(
    sources: &'s Sources,
    file: FileId,
    report: &mut Report,
) -> Vec<Token<'s>> {
    let (source, text) = (&sources[file], sources[file].text());
    let (mut tokens, mut doc, mut last_end) = (Vec::new(), Vec::new(), 0);
    let mut names_fields = false;
    let mut rest = text.trim_start_matches(BLANKS);
    while !rest.is_empty() {
        let ((mut kind, len), start) = (first_token(rest), text.len() - rest.len());
        let (range, slice) = (start..start + len, &rest[..len]);
        rest = rest[len..].trim_start_matches(BLANKS);
        if kind == Kind::Comment {
            doc.extend(slice.strip_prefix("///").filter(|line| !line.starts_with('/')));
            continue;
        }
        let span = Span::new(file, range.clone());
        // Outside the directives that name fields, a full stop is a terminal that lacks its quotes.
        match (tokens.last(), kind, slice) {
            (_, _, ".") if names_fields => kind = Kind::Punctuation,
            (Some(Token { text: "%", .. }), _, "scope" | "define" | "refer") => names_fields = true,
            (_, Kind::Punctuation, _) => names_fields = false,
            _ => {}
        }
        if source.lossy && slice.contains(char::REPLACEMENT_CHARACTER) {
            kind = Kind::Illegal;
            let error = Diagnostic::error(
                Code::Encoding,
                span,
                "this is not UTF-8; the file's encoding may be Latin-1",
            );
            report.add(error.help("save the file as UTF-8"));
        } else if kind == Kind::Illegal {
            report.add(illegal(slice, span));
        }
        let first_on_line = last_end == 0 || text[last_end..range.start].contains('\n');
        tokens.push(Token {
            kind,
            text: slice,
            span,
            first_on_line,
            doc: std::mem::take(&mut doc),
        });
        last_end = range.end;
    }
    let span = Span::new(file, last_end..last_end);
    tokens.push(Token { kind: Kind::End, text: "", span, first_on_line: true, doc });
    tokens
}

const CURLY_QUOTES: [char; 5] = ['‘', '’', '“', '”', '´'];

fn illegal(text: &str, span: Span) -> Diagnostic {
    let error = |message: &str| Diagnostic::error(Code::Notation, span, message);
    let first = text.chars().next().unwrap_or_default();
    match first {
        '/' => Diagnostic::error(Code::Notation, span.part(0..2), "this comment is never closed")
            .help("end it with `*/`"),
        '\'' | '"' | 'r' => {
            let curly = text.char_indices().find(|(_, c)| CURLY_QUOTES.contains(c));
            let closer = curly.filter(|_| first != 'r').map(|(at, c)| at..at + c.len_utf8());
            let error =
                error("this literal is never closed").help("end it with a quote on the same line");
            match closer {
                Some(closer) => error.corrected(span.part(closer), Some(first.to_string())),
                None => error,
            }
        }
        _ if CURLY_QUOTES.contains(&first) => {
            let mut inner = text[first.len_utf8()..].chars();
            let closer = inner.next_back();
            let [usual, other] =
                if matches!(first, '“' | '”') { ['"', '\''] } else { ['\'', '"'] };
            let quote = if inner.as_str().contains(usual) { other } else { usual };
            let plain = match closer {
                Some(_) => format!("{quote}{}{quote}", inner.as_str()),
                None => quote.to_string(),
            };
            error("curly quotes, as a PDF or a word processor makes them")
                .help(format!("write straight ones: {plain}"))
                .corrected(
                    span,
                    (first_token(&plain) == (Kind::Literal, plain.len())).then_some(&plain),
                )
        }
        '$' => error("`$` is not part of the notation").help(
            "a grammar holds no code: name an action, as in `=> add(1, 3)`; or quote the terminal",
        ),
        '…' => error("an ellipsis character")
            .help("write three full stops: ...")
            .corrected(span, Some("...")),
        '→' | '←' | '–' | '—' | '−' => {
            error(&format!("`{first}` is not part of the notation"))
                .help("write the arrow as ->")
                .corrected(span, (first == '→').then_some("->"))
        }
        _ => {
            let shown = first.escape_debug();
            error(&format!("`{shown}` is not part of the notation"))
                .help(format!("names are ASCII; for a terminal, write '{shown}'"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Kind::*, first_token};

    #[test]
    fn the_longest_token_is_read() {
        for (text, expected) in [
            ("r#x", (Name, 1)),
            (r##"r#"a"b"# c"##, (Literal, 8)),
            ("<a-b> c", (Class, 5)),
            ("<a b>", (Punctuation, 1)),
            ("=+>x", (Punctuation, 3)),
            ("=+x", (Punctuation, 1)),
            ("....", (Punctuation, 3)),
            ("12ab", (Number, 2)),
            (r"\n ", (Escape, 2)),
            ("/*/ */ x", (Comment, 6)),
            ("'a\n'", (Illegal, 2)),
            ("“a” b", (Illegal, 7)),
        ] {
            assert_eq!(first_token(text), expected, "{text}");
        }
    }
}
