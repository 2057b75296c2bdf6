//! Finds out whether the input ends in the middle of a token that the parser would take.

use tbnf_tables::{Lexeme, ModeId, TerminalId};

use crate::read::Source;

/// Only a token that is short or has an opener is tried with more text.
const LONGEST_BEGINNING: usize = 64;

/// Whether more text could make one token of the input from `start` on: an `expected` one, or
/// one that is skipped.
#[cold]
pub(super) fn can_be_completed(input: &Source<'_>, start: usize, expected: &[TerminalId]) -> bool {
    let (tables, rest) = (input.tables, &input.text.as_bytes()[start..]);
    let begins = |terminal: &TerminalId| {
        let spelling = tables.str(tables.terminals[terminal.index()].spelling).as_bytes();
        spelling.len() > rest.len() && {
            let front = &spelling[..rest.len()];
            front == rest || tables.lexicon.ignore_case && front.eq_ignore_ascii_case(rest)
        }
    };
    // The longer token would be another word, and the user has written this one.
    let is_whole_word = tables.keyword(rest, rest.len()).is_some();
    let completes = |mode: ModeId, ending: &[&[u8]]| {
        let text = [rest, &ending.concat()].concat();
        input.grammar.scan(mode, &text, 0).is_some_and(|found| {
            let pattern = tables.pattern(found.pattern);
            let is_skipped =
                matches!(pattern.lexeme, Lexeme::Skip | Lexeme::Comment | Lexeme::Opener(_));
            found.end > rest.len()
                && (is_skipped || expected.contains(&pattern.terminal) && !is_whole_word)
        })
    };
    let mut opened = tables
        .lexicon
        .delimited
        .iter()
        .filter(|known| rest.starts_with(tables.str(known.opener).as_bytes()));
    let closes = |known: &tbnf_tables::Delimited| {
        let closer = tables.str(known.closer).as_bytes();
        [&b""[..], b"n", b"0", b"00", b"000", b"0000", b"}", closer]
            .iter()
            .any(|filler| completes(known.mode, &[filler, closer]))
    };
    let grows = |byte| completes(ModeId::MAIN, &[&[byte]]);
    !rest.is_empty()
        && (expected.iter().any(begins)
            || opened.any(closes)
            || rest.len() < LONGEST_BEGINNING && (b'!'..=b'~').any(grows))
}
