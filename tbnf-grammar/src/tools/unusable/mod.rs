//! Warns of terminals that the rules for the next token keep from the parser.
//!
//! These checks need both the lexer and the automaton, and take too long for a build.

mod inserted;
mod soft;

use crate::diagnostic::Report;
use crate::stages::Checked;

pub(crate) fn check(checked: &Checked, report: &mut Report) {
    inserted::check(checked, report);
    soft::check(checked, report);
}
