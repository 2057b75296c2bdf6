//! Finds another way to read the text of a rejected token, which the parser would have taken.

use tbnf_tables::{Lexeme, ModeId, TerminalId};

use crate::error::Hint;
use crate::read::Source;
use crate::span::Span;

const LONGEST_PREFIX: usize = 32;

#[cold]
pub(super) fn hint(input: &Source<'_>, span: Span, expected: &[TerminalId]) -> Option<Hint> {
    let (tables, source, start) = (input.tables, input.text.as_bytes(), span.range().start);
    // The expected terminal that `mode` reads if the text ends at `end`, and where it ends.
    let read = |mode: usize, end: usize| {
        let found = input.grammar.scan(ModeId(mode as u16), &source[..end], start)?;
        let pattern = tables.pattern(found.pattern);
        let keyword = tables
            .keyword(&source[start..], found.end - start)
            .filter(|_| pattern.lexeme == Lexeme::Word);
        Some((keyword.unwrap_or(pattern.terminal), found.end))
            .filter(|(terminal, _)| expected.contains(terminal))
    };
    let modes = &tables.lexicon.mode_names;
    if modes.is_empty() || span.is_empty() {
        return None;
    }
    // No one means two tokens by one word or number.
    let is_word =
        |at: usize| source[at] == b'_' || source[at].is_ascii_alphanumeric() || source[at] > 127;
    let cuts = (start + 1..span.range().end.min(start + LONGEST_PREFIX))
        .filter(|&end| !(is_word(end - 1) && is_word(end)));
    let shorter = cuts.rev().find(|&end| read(0, end).is_some_and(|(_, found)| found == end));
    let other_mode = || {
        let end = source.len().min(span.range().end + 1000);
        let is_new =
            |&(terminal, _): &(TerminalId, usize)| !tables.terminals[terminal.index()].soft;
        (0..modes.len())
            .filter(|_| modes.len() > 1)
            .find_map(|mode| Some(Hint::OtherMode(modes[mode], read(mode, end).filter(is_new)?.0)))
    };
    shorter.map(|end| Hint::Shorter(Span::new(start, end))).or_else(other_mode)
}
