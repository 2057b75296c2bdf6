//! Reports syntax errors, and resumes parsing after each.
//!
//! The [`judge`] keeps the [`repair`] after which the parse gets furthest. Repairs are tried at the
//! error, and at the earlier places that may be its [`cause`]. If there is none, input is [`skip`]ped.

mod budget;
mod cause;
mod clues;
mod completion;
mod finish;
mod flaws;
mod hint;
mod judge;
mod lines;
mod markers;
mod recovery;
mod rejections;
mod repair;
#[cfg(feature = "std")]
mod resume;
mod search;
mod skip;
mod survey;
mod trial;

use alloc::vec::Vec;

use recovery::Recovery;
#[cfg(feature = "std")]
pub(crate) use resume::{Mistake, Skip, plain_error};

use crate::drive::{self, Driver, Halt, Stop};
use crate::error::ParseError;

/// How a parse ended.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) is_accepted: bool,
    pub(crate) errors: Vec<ParseError>,
    /// Where tokens were inserted, in order.
    pub(crate) insertions: Vec<u32>,
}

/// Runs the driver to the end of the input, or until there are `max_errors` errors.
pub(crate) fn parse(mut driver: Driver<'_>, entry: usize, max_errors: usize) -> Outcome {
    let first = driver.tokens.place();
    driver.restart(entry, first, false);
    let mut recovery = Recovery::new(driver, max_errors);
    let mut result = run(&mut recovery);
    if result != Ok(true) && recovery.driver.may_have_overshot(result.err()) {
        recovery = Recovery::new(recovery.driver, max_errors);
        recovery.driver.restart(entry, first, true);
        result = run(&mut recovery);
    }
    let Recovery { mut driver, mut errors, .. } = recovery;
    errors.extend(result.err().and_then(|halt| limit_error(&driver, halt)));
    if !errors.is_empty() {
        // An ambiguity can begin before an error that was found earlier.
        errors.sort_by_key(|error| error.span().start);
        crate::error::locate(&mut errors, driver.tokens.source.text);
    }
    driver.tokens.keep_passed();
    Outcome { is_accepted: result == Ok(true), errors, insertions: driver.insertions }
}

pub(crate) fn limit_error(driver: &Driver<'_>, halt: Halt) -> Option<ParseError> {
    Some(match halt {
        Halt::TooDeep(span) => ParseError::too_deep(span, driver.machine.max_depth.unwrap_or(0)),
        Halt::TooMuchLookahead(span) => ParseError::too_much_lookahead(span),
        Halt::LookaheadTooLarge(span) => {
            ParseError::lookahead_too_large(span, driver.machine.lookahead_memory())
        }
        Halt::Interrupted => return None,
    })
}

/// Returns whether the input was accepted in the end.
fn run(recovery: &mut Recovery<'_>) -> Result<bool, Halt> {
    while recovery.goes_on() {
        match drive::run(&mut recovery.driver)? {
            Stop::Accepted => return Ok(true),
            Stop::Flaw(flawed) => flaws::handle(recovery, flawed),
            Stop::Ambiguous(ambiguity) => {
                recovery.errors.push(recovery.scene().ambiguous(&ambiguity));
            }
            Stop::Rejected(rejection) => {
                if !rejections::handle(recovery, rejection)? {
                    break;
                }
            }
        }
    }
    Ok(false)
}
