//! The values of the built-in classes `<string>` and `<char>`.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;

use tbnf_runtime::Token;

use crate::diagnostic::Diagnostic;

/// The value of a token in single or double quotes, such as a `<string>`.
///
/// The escapes are Rust's: `\n`, `\r`, `\t`, `\0`, `\\`, `\'`, `\"`, `\x41` and `\u{1F600}`. Above
/// `\x7F`, the number is that of a character, as it is after `\u`.
///
/// # Errors
/// The first bad escape, at its own place in the source.
///
/// # Example
///
/// ```
/// tbnf::tbnf! { mod texts { Goal -> texts=<string>* +> texts; } }
///
/// let tree = texts::parse(r#" "a\tb" "c\qd" "#)?;
/// let mut values = tree.ast().texts().map(tbnf::decode_string);
/// assert_eq!(values.next().unwrap()?, "a\tb");
/// assert_eq!(values.next().unwrap().unwrap_err().span(), 10..12);
/// # Ok::<(), tbnf::Diagnostic>(())
/// ```
pub fn decode_string<'s>(token: impl Into<Token<'s>>) -> Result<Cow<'s, str>, Diagnostic> {
    let token = token.into();
    let unquoted = |quote| token.text().strip_prefix(quote)?.strip_suffix(quote);
    let inner = unquoted('"').or_else(|| unquoted('\''));
    let inner = inner.ok_or_else(|| Diagnostic::error(token, "expected text in quotes"))?;
    let (mut value, mut rest) = (String::new(), inner);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (len, meaning) = escape(escaped);
        let start = token.span().start + inner.len() - escaped.len();
        value += plain;
        value.push(meaning.map_err(|message| Diagnostic::error(start..start + 1 + len, message))?);
        rest = &escaped[len..];
    }
    Ok(if value.is_empty() { inner.into() } else { (value + rest).into() })
}

/// The value of a `<char>`, with the escapes of [`decode_string`].
///
/// # Errors
/// A bad escape, or a token that does not hold exactly one character.
pub fn decode_char<'s>(token: impl Into<Token<'s>>) -> Result<char, Diagnostic> {
    let token = token.into();
    let parsed = decode_string(token)?.parse();
    parsed.map_err(|_| Diagnostic::error(token, "expected exactly one character in the quotes"))
}

/// The length and the meaning of the escape at the start of `text`, which follows a backslash.
fn escape(text: &str) -> (usize, Result<char, String>) {
    let digits = |from: usize| text[from..].bytes().take_while(u8::is_ascii_hexdigit).count();
    let numbered = |digits: &str| {
        let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        character.ok_or_else(|| format!("no character has the number {digits}"))
    };
    match text.chars().next() {
        Some('n') => (1, Ok('\n')),
        Some('r') => (1, Ok('\r')),
        Some('t') => (1, Ok('\t')),
        Some('0') => (1, Ok('\0')),
        Some(own @ ('\\' | '\'' | '"')) => (1, Ok(own)),
        Some('x') if digits(1) >= 2 => (3, numbered(&text[1..3])),
        Some('x') => (1 + digits(1), Err(r"`\x` takes two hexadecimal digits".into())),
        Some('u') => {
            let start = 1 + usize::from(text.starts_with("u{"));
            let takes_underscores = start == 2 && digits(start) > 0;
            let is_in_number = |c: char| c.is_ascii_hexdigit() || c == '_' && takes_underscores;
            let end = text.len() - text[start..].trim_start_matches(is_in_number).len();
            let number = text[start..end].replace('_', "");
            match (start, number.len(), text[end..].starts_with('}')) {
                (2, 1..=6, true) => (end + 1, numbered(&number)),
                (.., is_closed) => (
                    end + usize::from(is_closed && start == 2),
                    Err(r"`\u` takes up to six hexadecimal digits in braces, as in `\u{E9}`".into()),
                ),
            }
        }
        Some(other) => {
            (other.len_utf8(), Err(format!(r"unknown escape `\{}`", other.escape_debug())))
        }
        None => (0, Err("this backslash escapes nothing".into())),
    }
}
