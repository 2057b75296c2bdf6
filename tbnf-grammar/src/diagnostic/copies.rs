//! Shows both the definition and the use, where a message concerns a rule with parameters.

use super::message::Diagnostic;
use crate::source::Span;

/// A message gets at most this many labels for uses.
const MOST_USES: usize = 4;

/// A copy of a rule with parameters, for one use of it.
#[derive(Debug)]
pub(crate) struct RuleCopy {
    /// The use as written, and where.
    pub(crate) written: String,
    pub(crate) used_at: Span,
    pub(crate) defined_at: Span,
    pub(crate) is_in_place: bool,
}

/// The same mistake in each copy of a rule is one mistake.
pub(super) fn original(diagnostic: &Diagnostic) -> Diagnostic {
    let mut original = diagnostic.clone();
    original.labels.iter_mut().for_each(|label| label.span.copy = None);
    original
}

pub(super) fn with_uses(diagnostic: Diagnostic, copies: &[RuleCopy]) -> Diagnostic {
    let mut more = Vec::new();
    for label in &diagnostic.labels {
        let of = |span: Span| span.copy.map(|id| &copies[id.0 as usize]);
        let outer = std::iter::successors(of(label.span), |copy| of(copy.used_at));
        more.extend(outer.map(|copy| (copy.used_at, format!("for this use, `{}`", copy.written))));
        let inner =
            copies.iter().filter(|copy| copy.is_in_place && label.span.contains(copy.used_at));
        more.extend(
            inner.map(|copy| {
                (copy.defined_at, format!("`{}` is written out from here", copy.written))
            }),
        );
    }
    let mut shown = original(&diagnostic);
    for (span, text) in more.into_iter().take(MOST_USES) {
        shown = shown.label(span.as_written(), text);
    }
    shown
}
