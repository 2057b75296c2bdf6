//! The part of a line that a report shows.

use alloc::string::String;
use core::ops::Range;

use unicode_width::UnicodeWidthChar;

use crate::span::text_start;

/// How many characters are shown on each side of a mark, and inside it. The limit keeps the report
/// short and fast even if the line is enormous.
const CONTEXT: usize = 80;

pub(super) struct Excerpt {
    pub(super) text: String,
    /// The display widths of the text before the mark, and of the mark.
    pub(super) indent: usize,
    pub(super) width: usize,
}

/// The line in which `range` begins. The range lies between characters of `source`.
pub(super) fn excerpt(source: &str, mut range: Range<usize>) -> Excerpt {
    // The line ends before its CR.
    if source[..range.start].ends_with('\r') && source[range.start..].starts_with('\n') {
        range.start -= 1;
    }
    let first = text_start(source);
    let range = range.start.max(first)..range.end.max(first);
    let (before, inside) = (&source[first..range.start], &source[range.clone()]);
    let in_line = |c: &char| !matches!(c, '\n' | '\r');
    let len = |c: char| c.len_utf8();
    let lead: usize = before.chars().rev().take_while(in_line).take(CONTEXT).map(len).sum();
    let marked: usize = inside.chars().take_while(in_line).take(CONTEXT).map(len).sum();
    let after = &source[range.start + marked..];
    let trail: usize = after.chars().take_while(in_line).take(CONTEXT).map(len).sum();

    let mut text = String::new();
    let (hidden, before) = before.split_at(before.len() - lead);
    let cut = |next: Option<char>| if next.as_ref().is_some_and(in_line) { "..." } else { "" };
    let indent = show(&mut text, cut(hidden.chars().next_back())) + show(&mut text, before);
    let width = show(&mut text, &inside[..marked]);
    show(&mut text, &after[..trail]);
    text += cut(after[trail..].chars().next());
    Excerpt { text, indent, width }
}

/// Appends `piece` without control characters, which a terminal would interpret, and returns its
/// display width.
fn show(out: &mut String, piece: &str) -> usize {
    let mut width = 0;
    for c in piece.chars() {
        let (shown, times) = match c {
            '\t' => (' ', 4),
            _ if is_unprintable(c) || c == '\u{feff}' => (char::REPLACEMENT_CHARACTER, 1),
            _ => (c, 1),
        };
        out.extend(core::iter::repeat_n(shown, times));
        width += shown.width().unwrap_or(1) * times;
    }
    width
}

/// Control characters, and those that change the direction of text.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
