//! Makes a grammar's text safe to put in a page.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

/// With escapes for the characters that cannot be seen, or that would reorder the line.
pub(super) fn visible(text: &str) -> String {
    let shown = |c: char| match c {
        // Several scripts, and emoji, need the two joiners.
        '\n' | '\t' | ' '..='~' | '\u{200c}' | '\u{200d}' => c.to_string(),
        // After a letter, `escape_debug` leaves a combining mark as it is.
        _ => format!("a{c}").escape_debug().skip(1).collect(),
    };
    text.chars().map(shown).collect()
}

pub(super) fn escape(text: &str) -> String {
    railroad::svg::encode_minimal(&visible(text)).into_owned()
}

/// The id of a rule's or a token's place in the page. A rule's name stays as it is.
pub(super) fn anchor(name: &str) -> String {
    const ESCAPED: &percent_encoding::AsciiSet = &NON_ALPHANUMERIC.remove(b'_');
    utf8_percent_encode(name, ESCAPED).to_string().replace('%', "-")
}
