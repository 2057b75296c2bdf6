//! Tries what the user may have forgotten, so that a message can point there.

use tbnf_tables::{Guide, TerminalId};

use super::completion::can_be_completed;
use super::hint::hint;
use super::trial::{CONFIRMING_TOKENS, fits};
use crate::drive::Driver;
use crate::error::Clues;
use crate::rules::{Expectation, Rules};
use crate::span::{RawToken, Span};
use crate::stacks::Effort;
use crate::word::{Origin, Word};

/// How many blocks may be open that the user meant to close.
const MOST_BRACKETS: usize = 8;
const MOST_TRIED: usize = 4;

pub(super) fn gather(driver: &mut Driver<'_>, token: RawToken, expectation: &Expectation) -> Clues {
    let (tables, expected) = (driver.tables, &expectation.terminals);
    let guide = &tables.guide;
    let literals = expected.iter().copied().filter(|id| tables.terminals[id.index()].is_literal());
    let mut fitting = |terminals: &mut dyn Iterator<Item = TerminalId>, most| {
        terminals.take(MOST_TRIED).find(|&id| fits_after(driver, id, most, token.span.start))
    };
    let finishers = literals.clone().filter(|&id| expectation.finishes(tables, id));
    let separators = literals.clone().filter(|&id| guide.is(id, Guide::SEPARATOR));
    let terminator = fitting(&mut finishers.chain(separators), 1);
    let closer = fitting(&mut literals.filter(|&id| guide.is(id, Guide::CLOSER)), MOST_BRACKETS);
    let lacks_closer = closer.is_some();
    let is_inserted = token.span.is_empty() && driver.peek().is_ok_and(|next| next.is_inserted());
    Clues { terminator, lacks_closer, is_inserted, ..of_text(driver, token.span, expected) }
}

/// What the text at `span` alone can tell.
pub(super) fn of_text(driver: &Driver<'_>, span: Span, expected: &[TerminalId]) -> Clues {
    let source = &driver.tokens.source;
    let is_last = span.end as usize + 2 >= source.text.len();
    let is_cut_short = is_last && can_be_completed(source, span.range().start, expected);
    Clues { hint: hint(source, span, expected), is_cut_short, ..Clues::default() }
}

/// Whether the tokens from the offset `next` on can stand after `terminal`, written up to `most` times.
fn fits_after(driver: &mut Driver<'_>, terminal: TerminalId, most: usize, next: u32) -> bool {
    let (mut place, depth) = (driver.tokens.place(), driver.top());
    // A quote is a closer too, but here it would open a string.
    if driver.tokens.source.enters_other_mode(place, terminal) {
        return false;
    }
    // The parse may end here, so neither token actions nor the user's lexer must go past the error.
    let rules = &mut Rules { calls_user: false, ..driver.rules(Effort::Guess) };
    let mut top = rules.stacks.on_frame(depth);
    for _ in 0..most {
        let word = Word::empty(terminal, place.end, Origin::Recovery);
        let Some(&after) = rules.after(&[top], word).first() else { break };
        (top, place) = (after, rules.source.inserted(place, terminal, next));
        if fits(rules, top, place, 0..CONFIRMING_TOKENS) == Ok(true) {
            return true;
        }
    }
    false
}
