//! Validation: checks that every rule can be reached and can end, and that none derives itself.

mod lengths;
mod rules;
mod unused;

pub(crate) use lengths::Lengths;

use crate::diagnostic::Report;
use crate::resolve::Resolved;
use crate::source::Sources;

pub(crate) fn validate(
    sources: &Sources,
    Resolved { grammar, whole, .. }: &Resolved,
    report: &mut Report,
) -> Lengths {
    let lengths = Lengths::new(grammar);
    rules::endless(grammar, &lengths, report);
    rules::empty_items(grammar, &lengths, report);
    rules::cycles(grammar, &lengths, report);
    rules::duplicates(sources, grammar, report);
    // An undefined name may be a misspelling of something that seems unused, so these checks wait.
    if *whole {
        unused::unreachable(grammar, report);
        unused::misspellings(grammar, report);
        unused::unused_tokens(grammar, report);
    }
    lengths
}
