//! The fallback for when the search finds no repair.

use tbnf_tables::TerminalId;

use super::trial::{CONFIRMING_TOKENS, fits};
use crate::drive::{self, Driver, Halt};
use crate::span::{RawToken, Span};
use crate::stacks::Effort;
use crate::word::{Origin, Word};

/// How many frames may be popped to resume at one token, and to find an `<error>` rule. The limits
/// keep the work per token constant.
const RESUME_DEPTH: usize = 16;
const ERROR_RULE_DEPTH: usize = 256;

/// Drops frames and tokens until parsing can continue, or the input ends.
pub(super) fn resume(driver: &mut Driver<'_>) -> Result<(), Halt> {
    if !use_error_rule(driver)? {
        skip_to_resumption(driver)?;
    }
    let next = driver.peek()?.token.span.start;
    driver.forget_flaws_before(next);
    Ok(())
}

/// The innermost frame on which `<error>` can stand.
pub(super) fn error_rule(driver: &mut Driver<'_>) -> Option<usize> {
    depths(driver, ERROR_RULE_DEPTH).find(|&depth| driver.expects(depth, TerminalId::ERROR))
}

fn depths(driver: &Driver<'_>, most: usize) -> impl Iterator<Item = usize> + use<> {
    (driver.top().saturating_sub(most)..=driver.top()).rev()
}

/// Recovers as yacc does: pops to the innermost state that accepts `<error>`, and drops tokens up
/// to the first that can follow it. Returns false if there is no such state.
fn use_error_rule(driver: &mut Driver<'_>) -> Result<bool, Halt> {
    let Some(depth) = error_rule(driver) else { return Ok(false) };
    let dropped = &driver.machine.stack()[depth + 1..];
    let mut span = dropped.iter().fold(Span::NOTHING, |all, frame| frame.span.union(all));
    driver.pop_to(depth);
    'skip: while driver.peek()?.token.terminal != TerminalId::END {
        let (place, rules) = (driver.tokens.place(), &mut driver.rules(Effort::Guess));
        let top = rules.stacks.on_frame(depth);
        for top in rules.after(&[top], Word::empty(TerminalId::ERROR, place.end, Origin::Recovery))
        {
            if fits(rules, top, place, 0..1)? {
                break 'skip;
            }
        }
        span = span.union(driver.discard()?.span);
    }
    let next = driver.peek()?.token.span.start;
    span = span.union(driver.forget_flaws_before(next));
    span.end = span.end.max(driver.machine.cursor.end);
    span.start = span.start.min(span.end);
    drive::force(driver, &[RawToken { terminal: TerminalId::ERROR, span }])?;
    Ok(true)
}

/// Drops tokens until a few in a row parse, on the current stack or after popping some frames.
fn skip_to_resumption(driver: &mut Driver<'_>) -> Result<(), Halt> {
    while driver.peek()?.token.terminal != TerminalId::END {
        let (place, depths) = (driver.tokens.place(), depths(driver, RESUME_DEPTH));
        let rules = &mut driver.rules(Effort::Guess);
        for depth in depths {
            let place = rules.source.unwound(place, &rules.stacks.frames()[depth + 1..]);
            let top = rules.stacks.on_frame(depth);
            if fits(rules, top, place, 0..CONFIRMING_TOKENS)? {
                driver.pop_to(depth);
                return Ok(());
            }
        }
        driver.discard()?;
    }
    Ok(())
}
