//! Runs the steps that build an automaton, and answers questions about the result.

use tbnf_tables::TerminalId;

use super::decide::{self, Action, Conflict, Decision, Precedence, survives};
use super::lookahead::Lookaheads;
use super::states::{StateId, States, TooLarge};
use super::{lr0, split};
use crate::bnf::{Analysis, Bnf, ItemId, ProductionId};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::resolve::Grammar;
use crate::support::{Bits, Row};

pub(crate) struct Automaton {
    pub(crate) bnf: Bnf,
    pub(crate) analysis: Analysis,
    pub(crate) states: States,
    lookaheads: Lookaheads,
    /// For each state, a decision for each terminal that has several actions, sorted by terminal.
    pub(crate) decisions: Vec<Vec<Decision>>,
    /// By state. False if every path to the state takes a shift that lost a decision.
    pub(crate) reachable: Vec<bool>,
    pub(crate) conflicts: Vec<Conflict>,
    /// The conflicts that are left to lookahead, which are not among `conflicts`.
    pub(crate) forks: Vec<Conflict>,
    /// Splitting ran out of its budget, so these are the LALR(1) states.
    pub(crate) gave_up_splitting: bool,
}

impl Automaton {
    pub(crate) fn new(grammar: &Grammar, bnf: Bnf) -> Result<Self, Diagnostic> {
        let too_large =
            |TooLarge { what, limit }| Diagnostic::limit(grammar.rules[0].name.span, what, limit);
        let analysis = Analysis::new(&bnf);
        if let Some(production) = analysis.too_costly_when_empty {
            let rule = &grammar.rules[bnf.production(production).origin.rule.index()];
            let what = "reductions for a rule to match the empty string";
            return Err(Diagnostic::limit(rule.name.span, what, limits::EMPTY_REDUCTIONS));
        }
        let mut states = lr0::build(&bnf).map_err(too_large)?;
        let precedence = Precedence { grammar, bnf: &bnf };
        let mut lookaheads =
            Lookaheads::new(&bnf, &analysis, &states, |_, _| true).map_err(too_large)?;
        let mut decisions = precedence.decisions(&states, &lookaheads);
        let split =
            |decisions: &[_]| split::split(precedence, &analysis, &states, &lookaheads, decisions);
        // A fork that keeps all its actions is right in a merged state too, only slower.
        let split = split(&decisions).or_else(|over_budget| {
            let mut others = decisions.clone();
            others.iter_mut().for_each(|own| own.retain(|decision| !decision.tries_all()));
            let has_fewer = others.iter().zip(&decisions).any(|(own, all)| own.len() < all.len());
            if has_fewer { split(&others) } else { Err(over_budget) }
        });
        let gave_up_splitting = split.is_err();
        if let Ok(Some(more)) = split {
            states = more;
            lookaheads =
                Lookaheads::new(&bnf, &analysis, &states, |_, _| true).map_err(too_large)?;
            decisions = precedence.decisions(&states, &lookaheads);
        }

        let survives = |state: StateId, symbol| survives(&decisions[state.index()], symbol);
        let reachable = states.reachable(bnf.starts.len(), &survives);
        let mut conflicts = decide::conflicts(&decisions, &reachable);
        // A lookahead that arrives only through a shift that lost its decision cannot cause a
        // conflict on any input, so the conflicts are found again without such shifts.
        if !conflicts.is_empty()
            && decisions
                .iter()
                .flatten()
                .any(|decision| decision.shift.is_some() && decision.action != Action::Shift)
        {
            let live = Lookaheads::new(&bnf, &analysis, &states, |state, symbol| {
                reachable[state.index()] && survives(state, symbol)
            });
            conflicts = decide::conflicts(
                &precedence.decisions(&states, &live.map_err(too_large)?),
                &reachable,
            );
        }
        let forks = conflicts.extract_if(.., |conflict| conflict.is_fork).collect();
        Ok(Automaton {
            forks,
            bnf,
            analysis,
            states,
            lookaheads,
            decisions,
            reachable,
            conflicts,
            gave_up_splitting,
        })
    }

    /// The lookahead set of a reduction in a state, before decisions remove anything from it.
    pub(crate) fn lookahead(&self, state: StateId, reduction: ProductionId) -> &[u64] {
        self.lookaheads.of_item(&self.bnf, &self.states, state, self.bnf.last_item(reduction))
    }

    /// The lookahead set of a reduction in a state, without the terminals on which it lost.
    pub(crate) fn terminals_won(&self, state: StateId, reduction: ProductionId) -> Bits {
        let mut terminals = Bits::of(self.lookahead(state, reduction));
        for decision in &self.decisions[state.index()] {
            if decision.action != Action::Reduce(reduction) {
                terminals.remove(decision.terminal.index());
            }
        }
        terminals
    }

    /// What a state does with a terminal: nothing, one action, or those of a fork.
    pub(crate) fn actions(&self, id: StateId, terminal: TerminalId) -> Vec<Action> {
        let (state, decisions) = (&self.states[id], &self.decisions[id.index()]);
        if let Ok(index) = decisions.binary_search_by_key(&terminal, |decision| decision.terminal) {
            return decisions[index]
                .actions()
                .into_iter()
                .filter(|&action| action != Action::Reject)
                .collect();
        }
        let reduction = state
            .core
            .reductions
            .iter()
            .find(|&&reduction| self.lookahead(id, reduction).has(terminal.index()));
        let shift = state.target(terminal.into()).map(|_| Action::Shift);
        Vec::from_iter(shift.or(reduction.map(|&reduction| Action::Reduce(reduction))))
    }

    /// The same, with all actions of a conflict as if it were a fork.
    pub(crate) fn rival_actions(&self, id: StateId, terminal: TerminalId) -> Vec<Action> {
        let decisions = &self.decisions[id.index()];
        let found = decisions.binary_search_by_key(&terminal, |decision| decision.terminal);
        match found.ok().map(|index| &decisions[index]) {
            Some(Decision { open: Some(rivals), action, .. }) if *action != Action::Reject => {
                rivals.actions()
            }
            _ => self.actions(id, terminal),
        }
    }

    /// Takes one of the actions that the top of `stack` has for `terminal`.
    pub(crate) fn apply(&self, stack: &mut Vec<StateId>, action: Action, terminal: TerminalId) {
        let (popped, symbol) = match action {
            Action::Reduce(id) => {
                (self.bnf.production(id).slots.len(), self.bnf.production(id).lhs)
            }
            _ => (0, terminal.into()),
        };
        stack.truncate(stack.len() - popped);
        stack.extend(self.states[stack[stack.len() - 1]].target(symbol));
    }

    /// The items of a state that shift `terminal`.
    pub(crate) fn shifting_items(
        &self,
        state: StateId,
        terminal: TerminalId,
    ) -> impl Iterator<Item = ItemId> {
        self.states[state]
            .target(terminal.into())
            .into_iter()
            .flat_map(|target| &self.states[target].core.kernel)
            .map(|item| item.retreated())
    }
}
