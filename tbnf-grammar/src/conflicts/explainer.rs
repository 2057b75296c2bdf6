//! Finds the cause of a conflict, and names its parts in the user's terms.

use tbnf_tables::TerminalId;

use crate::automaton::{Automaton, Conflict};
use crate::bnf::{ItemId, ProductionId, Role, Slot, SymbolId};
use crate::resolve::{Alternative, AlternativeId, Grammar};
use crate::support::{Row, SortedMap, sort_by_key};

/// What kind of cause a conflict has.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    /// Operators of this rule without precedence.
    Operators(SymbolId),
    /// An alternative that can either end here or continue, as with a dangling `else`.
    OptionalEnd(AlternativeId),
    /// These alternatives end here. If `shift` is set, another one continues.
    Other { ending: Vec<AlternativeId>, shift: bool },
}

#[derive(Clone, Copy)]
pub(crate) struct Explainer<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) automaton: &'a Automaton,
}

impl<'a> Explainer<'a> {
    pub(super) fn alternative(self, id: AlternativeId) -> &'a Alternative {
        &self.grammar[id]
    }

    fn origin(self, production: ProductionId) -> AlternativeId {
        self.automaton.bnf.production(production).origin
    }

    pub(super) fn show(self, origin: AlternativeId) -> String {
        self.grammar.show(self.alternative(origin))
    }

    /// A terminal's name, as it appears in the text of a message.
    pub(super) fn terminal(self, terminal: TerminalId) -> String {
        match &self.grammar.terminals[terminal.index()] {
            _ if terminal == TerminalId::END => "the end of the input".to_owned(),
            keyword if keyword.bare => format!("`{}`", keyword.text),
            other => other.written(),
        }
    }

    pub(crate) fn last_terminal(self, production: ProductionId) -> Option<TerminalId> {
        let bnf = &self.automaton.bnf;
        bnf.production(production)
            .slots
            .iter()
            .rfind(|slot| bnf.is_terminal(slot.symbol))
            .map(|slot| TerminalId(slot.symbol.0 as u16))
    }

    pub(super) fn shifting_items(self, conflict: &Conflict) -> impl Iterator<Item = ItemId> {
        self.automaton.shifting_items(conflict.state, conflict.terminal).filter(|_| conflict.shift)
    }

    /// Groups conflicts by what ends at them, in the order of the grammar.
    pub(super) fn by_cause(self, conflicts: &[Conflict]) -> Vec<(Cause, Vec<&Conflict>)> {
        let mut causes: SortedMap<Cause, Vec<&Conflict>> = SortedMap::default();
        for conflict in conflicts {
            causes.get_or_insert(self.cause(conflict), Vec::new).push(conflict);
        }
        let mut causes: Vec<_> = causes.into_iter().collect();
        sort_by_key(&mut causes, |(_, members)| members[0].reductions[0]);
        causes
    }

    /// If `reduction` ends in an operand that the conflict's terminal could take for its left one,
    /// the productions that would.
    pub(crate) fn takers(self, conflict: &Conflict, reduction: ProductionId) -> Vec<ProductionId> {
        let Automaton { bnf, analysis, states, .. } = self.automaton;
        let reduced = bnf.production(reduction);
        let Some(operand) = reduced.slots.last().map(|slot| slot.symbol).filter(|_| conflict.shift)
        else {
            return Vec::new();
        };
        // As with `Exp -> Sum | Product`, the operators may have rules of their own.
        let is_operand = |symbol: SymbolId| {
            let mut own = bnf.nonterminal(operand).productions.iter();
            bnf.is_same_rule(self.grammar, [symbol, operand])
                || own.any(
                    |&id| matches!(bnf.production(id).slots[..], [only] if only.symbol == symbol),
                )
        };
        let takes = |&item: &ItemId| match bnf.split(item) {
            ([_], [next, ..]) => {
                analysis.first(next.symbol).has(conflict.terminal.index())
                    && is_operand(bnf.production(bnf.production_of(item)).lhs)
            }
            _ => false,
        };
        let is_operator = bnf.role(operand) == Some(Role::Rule)
            && reduced.slots.len() > 1
            && is_operand(reduced.lhs);
        let items = states[conflict.state]
            .core
            .kernel
            .iter()
            .copied()
            .filter(|item| is_operator && takes(item));
        items.map(|item| bnf.production_of(item)).collect()
    }

    fn cause(self, conflict: &Conflict) -> Cause {
        let bnf = &self.automaton.bnf;
        let reduced = bnf.production(conflict.reductions[0]);
        let symbols = |slots: &[Slot]| slots.iter().map(|slot| slot.symbol).collect::<Vec<_>>();
        if let ([only], Some(last)) = (&conflict.reductions[..], reduced.slots.last()) {
            let has_terminal = self.last_terminal(*only).is_some();
            if (has_terminal || reduced.slots.len() == 2)
                && !self.takers(conflict, *only).is_empty()
            {
                return Cause::Operators(last.symbol);
            } else if has_terminal
                && bnf.role(reduced.lhs) == Some(Role::Rule)
                && self
                    .shifting_items(conflict)
                    .any(|item| symbols(bnf.split(item).0) == symbols(&reduced.slots))
            {
                return Cause::OptionalEnd(reduced.origin);
            }
        }
        let rivals = conflict.reductions.iter().take(if conflict.shift { 1 } else { 2 });
        Cause::Other {
            ending: rivals.map(|&reduction| self.origin(reduction)).collect(),
            shift: conflict.shift,
        }
    }
}
