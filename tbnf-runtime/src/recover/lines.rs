//! Looks at the lines of the text, without reading its tokens.

use alloc::vec::Vec;

use tbnf_tables::Tables;

use crate::read::indentation;
use crate::span::Span;

/// Recovery drops no more than this of one line at once, since it may be all of a minified file.
const LONGEST_LINE: usize = 1000;
/// How far the end of a block is looked for.
const LONGEST_BLOCK: usize = 64 * 1024;

pub(super) fn is_break(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// Where the line that has the offset `at` ends, unless that is far away.
pub(super) fn end(text: &str, at: u32) -> Option<u32> {
    let rest = &text.as_bytes()[at as usize..];
    let len = rest.iter().take(LONGEST_LINE).position(|&byte| is_break(byte.into()));
    Some(at + len.or(Some(rest.len()).filter(|&len| len < LONGEST_LINE))? as u32)
}

/// The rest of the line that has the offset `at`, and the later lines, without the blanks before them.
/// Blank lines are left out.
pub(super) fn from(text: &str, at: u32) -> impl Iterator<Item = Span> {
    let line = move |at: u32| {
        let start = (text.len() - text[at as usize..].trim_ascii_start().len()) as u32;
        Some(Span { start, end: end(text, start)? }).filter(|line| !line.is_empty())
    };
    core::iter::successors(line(at), move |last| line(last.end))
}

/// If the line at `head` begins an indented block, the lines that close it: those at its own
/// indentation that begin with a closer. Also returns how many bytes it has looked at.
pub(super) fn closing(tables: &Tables, text: &str, head: u32) -> (Vec<Span>, u32) {
    let (mut found, mut has_body, mut last) = (Vec::new(), false, head);
    let near = &text.as_bytes()[(head as usize).saturating_sub(LONGEST_LINE)..head as usize];
    let has_start = near.len() < LONGEST_LINE || near.iter().any(|&byte| is_break(byte.into()));
    let Some(end) = end(text, head).filter(|_| has_start) else { return (found, 0) };
    let outer = indentation(text, head);
    for line in from(text, end).take_while(|line| ((line.end - head) as usize) < LONGEST_BLOCK) {
        let (width, code) = (indentation(text, line.start), &text[line.range()]);
        let begins = |[_, closer]: &[tbnf_tables::TerminalId; 2]| {
            let closer = tables.str(tables.terminals[closer.index()].spelling);
            let is_word = |text: &str| text.starts_with(char::is_alphanumeric);
            code.strip_prefix(closer).is_some_and(|rest| !(is_word(closer) && is_word(rest)))
        };
        last = line.end;
        if width == outer && has_body && tables.guide.brackets.iter().any(begins) {
            found.push(line);
        } else if width <= outer {
            break;
        }
        has_body = width > outer;
    }
    (found, last - head)
}
