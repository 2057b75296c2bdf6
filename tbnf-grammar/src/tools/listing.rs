//! Writes the LR states, as text or as a Graphviz picture.

use std::fmt::{self, Write};

use tbnf_tables::PlanId;

use crate::automaton::{Action, Decision, StateId, survives};
use crate::bnf::{ItemId, Production, ProductionId, Role, Slot, SymbolId};
use crate::compiled::Compiled;
use crate::source::Span;
use crate::support::Row;

impl Compiled {
    fn symbol(&self, symbol: SymbolId) -> String {
        match self.grammar.terminals.get(symbol.index()) {
            Some(terminal) => terminal.written(),
            None => match self.automaton.bnf.nonterminal(symbol) {
                tail if tail.role == Role::Tail => format!("...{}", symbol.0),
                other => other.name.clone(),
            },
        }
    }

    fn symbols(&self, slots: &[Slot]) -> String {
        slots.iter().flat_map(|slot| [" ".to_owned(), self.symbol(slot.symbol)]).collect()
    }

    fn production(&self, id: ProductionId) -> String {
        let production = self.automaton.bnf.production(id);
        format!("{} ->{}", self.symbol(production.lhs), self.symbols(&production.slots))
    }

    fn item(&self, item: ItemId) -> String {
        let bnf = &self.automaton.bnf;
        let (before, after) = bnf.split(item);
        format!(
            "{} ->{} •{}",
            self.symbol(bnf.production(bnf.production_of(item)).lhs),
            self.symbols(before),
            self.symbols(after)
        )
    }

    /// The production that a plan of [`Packing::Traceable`](crate::Packing::Traceable) tables is for.
    pub fn reduction_text(&self, plan: PlanId) -> String {
        self.production(ProductionId(plan.0.into()))
    }

    /// For each plan of such tables that completes a written alternative, where that is.
    pub fn alternatives_by_plan(&self) -> Vec<Option<Span>> {
        let bnf = &self.automaton.bnf;
        let written = |production: &Production| {
            let is_own = bnf.role(production.lhs) == Some(Role::Rule)
                && !self.grammar.rules[production.origin.rule.index()].synthetic;
            is_own.then(|| self.grammar[production.origin].written.body)
        };
        bnf.productions.iter().map(written).collect()
    }

    fn action(&self, action: Action) -> String {
        match action {
            Action::Shift => "shift".to_owned(),
            Action::Reduce(production) => format!("reduce {}", self.production(production)),
            Action::Reject => "error".to_owned(),
        }
    }

    fn decision(&self, decision: &Decision) -> String {
        if decision.is_fork() {
            let actions: Vec<_> =
                decision.actions().into_iter().map(|action| self.action(action)).collect();
            return format!(
                "lookahead on {}: {}",
                self.symbol(decision.terminal.into()),
                actions.join(", or ")
            );
        }
        let all = decision
            .shift
            .map(|_| Action::Shift)
            .into_iter()
            .chain(decision.reductions.iter().map(|&id| Action::Reduce(id)));
        let losers: Vec<_> = all
            .filter(|&action| action != decision.action)
            .map(|action| self.action(action))
            .collect();
        let decider = if decision.open.is_some() { "conflict" } else { "precedence" };
        format!(
            "{decider} on {}: {}, not {}",
            self.symbol(decision.terminal.into()),
            self.action(decision.action),
            losers.join(" or ")
        )
    }

    fn live_states(&self) -> impl Iterator<Item = StateId> {
        self.automaton.states.ids().filter(|state| self.automaton.reachable[state.index()])
    }

    /// Writes each state's items and moves, its conflicts, and what precedence decided in it.
    ///
    /// # Errors
    /// Any error of the writer.
    pub fn write_states(&self, out: &mut dyn Write) -> fmt::Result {
        for id in self.live_states() {
            let state = &self.automaton.states[id];
            writeln!(out, "\nstate {}", id.0)?;
            state
                .core
                .kernel
                .iter()
                .try_for_each(|&item| writeln!(out, "    {}", self.item(item)))?;
            for (symbol, target) in state.transitions() {
                if !self.automaton.bnf.is_terminal(symbol) {
                    writeln!(out, "  after {} go to {}", self.symbol(symbol), target.0)?;
                } else if survives(&self.automaton.decisions[id.index()], symbol) {
                    writeln!(out, "  on {} shift to {}", self.symbol(symbol), target.0)?;
                }
            }
            for &reduction in &state.core.reductions {
                let won = self.automaton.terminals_won(id, reduction);
                let terminals: Vec<_> =
                    won.ones().map(|id| self.symbol(SymbolId::at(id))).collect();
                if !terminals.is_empty() {
                    writeln!(
                        out,
                        "  on {} reduce {}",
                        terminals.join(" "),
                        self.production(reduction)
                    )?;
                }
            }
            self.automaton.decisions[id.index()]
                .iter()
                .try_for_each(|decision| writeln!(out, "  {}", self.decision(decision)))?;
        }
        Ok(())
    }

    /// Writes the automaton in Graphviz's DOT language. States with conflicts are red. `dot_string`
    /// turns lines into a quoted DOT string, left-aligned if its second argument is true.
    ///
    /// # Errors
    /// Any error of the writer.
    pub fn write_dot(
        &self,
        out: &mut dyn Write,
        dot_string: fn(&[&str], bool) -> String,
    ) -> fmt::Result {
        writeln!(
            out,
            "digraph automaton {{\n  rankdir=LR;\n  node [shape=box, fontname=monospace];"
        )?;
        for id in self.live_states() {
            let (state, decisions) =
                (&self.automaton.states[id], &self.automaton.decisions[id.index()]);
            let lines: Vec<_> = [format!("state {}", id.0)]
                .into_iter()
                .chain(state.core.kernel.iter().map(|&item| self.item(item)))
                .collect();
            let colour = if decisions
                .iter()
                .any(|decision| decision.open.is_some() && !decision.is_fork())
            {
                ", color=red"
            } else {
                ""
            };
            writeln!(
                out,
                "  s{} [label={}{colour}];",
                id.0,
                dot_string(&lines.iter().map(String::as_str).collect::<Vec<_>>(), true)
            )?;
            for (symbol, target) in
                state.transitions().filter(|&(symbol, _)| survives(decisions, symbol))
            {
                writeln!(
                    out,
                    "  s{} -> s{} [label={}];",
                    id.0,
                    target.0,
                    dot_string(&[&*self.symbol(symbol)], false)
                )?;
            }
        }
        writeln!(out, "}}")
    }
}
