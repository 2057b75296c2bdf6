//! What to tell the user about a conflict for which no edit is known.

use super::explainer::{Cause, Explainer};
use crate::automaton::Conflict;
use crate::bnf::Slot;
use crate::resolve::AlternativeId;

impl Explainer<'_> {
    /// `first` ends at the conflict, and `second` ends or continues.
    pub(super) fn help(
        self,
        cause: &Cause,
        conflict: &Conflict,
        is_ambiguous: bool,
        [first, second]: [AlternativeId; 2],
    ) -> String {
        let reduced = self.automaton.bnf.production(conflict.reductions[0]);
        let is_recursive = |slot: &Slot| slot.symbol == reduced.lhs;
        let is_same = first == second;
        let (first, second) = (self.show(first), self.show(second));
        match (cause, &reduced.slots[..]) {
            _ if !is_ambiguous => "let the alternatives share what they begin with, or move a token that tells them apart to the front".to_owned(),
            (Cause::Operators(_), _) => "give each level of the operators a rule of its own".to_owned(),
            (_, [left, middle, right]) if conflict.shift && !self.automaton.bnf.is_terminal(middle.symbol) && is_recursive(left) && is_recursive(right) => format!(
                "`{first}` does not say how three in a row are grouped: precedence sees only terminals, so \
                 write the operators in place, as in `Exp ('+' | '-') Exp`, and add precedence lines"
            ),
            _ if is_same => format!("rewrite `{first}` so that its parts cannot match the same text"),
            _ => format!("rewrite `{first}` or `{second}` so that only one of the readings fits"),
        }
    }
}
