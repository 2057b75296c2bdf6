//! What a tool that writes a grammar needs to know of it, without the cost of explaining conflicts.

use std::collections::BTreeSet;

use crate::automaton::{Action, Automaton};
use crate::bnf::{ItemId, Production};
use crate::diagnostic::{Diagnostic, Report};
use crate::lexer::Dfa;
use crate::notation::syntax::Associativity;
use crate::options::Options;
use crate::resolve::Grammar;
use crate::source::{Sources, Span};
use crate::stages;

/// What a tool that writes a grammar needs to know of it.
#[derive(Debug, Default)]
pub struct Survey {
    /// The mistakes other than conflicts.
    pub diagnostics: Vec<Diagnostic>,
    /// The number that `%expect` needs.
    pub conflicts: usize,
    /// Some conflict is between two reductions, so the order of the alternatives matters.
    pub depends_on_order: bool,
    /// The alternatives whose precedence rules out a shift somewhere.
    pub winners: Vec<Span>,
    /// The conflicts that are left to lookahead.
    pub forks: usize,
    /// Each different way in which precedence settles a conflict.
    pub rulings: Vec<Ruling>,
}

/// Precedence chooses between ending an alternative and taking a terminal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ruling {
    /// As it is written in a rule.
    pub terminal: String,
    /// The alternative.
    pub ending: Span,
    /// The left-recursive alternatives that would take the terminal after its last symbol. It is `None`
    /// if another would take it too.
    pub operators: Option<Vec<Span>>,
    /// The terminal is taken.
    pub shifts: bool,
    /// The terminal is not taken, though an alternative that is not complete may need that.
    pub cuts_short: bool,
    /// Both have the same level.
    pub is_tie: bool,
}

/// For each pattern, those that win on some text that it matches. The earlier of two wins. Returns
/// `None` if a pattern is invalid, or they are too large together.
pub fn tie_winners(patterns: &[String]) -> Option<Vec<Vec<usize>>> {
    let winners = Dfa::new(patterns.iter().map(String::as_str))?.winners(patterns.len());
    Some(winners.iter().map(|winners| winners.to_vec()).collect())
}

fn rulings(grammar: &Grammar, automaton: &Automaton) -> Vec<Ruling> {
    let (bnf, mut rulings) = (&automaton.bnf, BTreeSet::new());
    let place = |production: &Production| grammar[production.origin].written.body;
    for state in automaton.states.ids().filter(|state| automaton.reachable[state.index()]) {
        let kernel = &automaton.states[state].core.kernel;
        // Such an item needs the operand before it to go on, whatever the level of the ending is.
        let waits = kernel.iter().any(|&item| {
            let ((read, unread), own) = (bnf.split(item), bnf.production(bnf.production_of(item)));
            !unread.is_empty()
                && (read.len() > 1 || read.first().is_some_and(|left| left.symbol != own.lhs))
        });
        for decision in automaton.decisions[state.index()].iter().filter(|own| own.shift.is_some())
        {
            let terminal = &grammar.terminals[decision.terminal.index()];
            let takers = kernel
                .iter()
                .filter(|&&item| automaton.analysis.goes_on_with(bnf, item, decision.terminal));
            for ending in decision.reductions.iter().map(|&id| bnf.production(id)) {
                let (Some(own), Some(level)) = (ending.level, terminal.level) else { continue };
                let operator = |&item: &ItemId| {
                    let taker = bnf.production(bnf.production_of(item));
                    matches!((bnf.split(item).0, ending.slots.last()), ([left], Some(last))
                        if left.symbol == taker.lhs && last.symbol == taker.lhs)
                    .then(|| place(taker))
                };
                let shifts = own < level
                    || own == level && grammar.levels[level.index()] == Associativity::Right;
                let operators: Option<_> = takers.clone().map(operator).collect();
                rulings.insert(Ruling {
                    terminal: terminal.written(),
                    ending: place(ending),
                    operators,
                    shifts,
                    cuts_short: waits && !shifts,
                    is_tie: own == level,
                });
            }
        }
    }
    rulings.into_iter().collect()
}

/// Checks a grammar up to its automaton.
pub fn survey(sources: &Sources) -> Survey {
    let (mut report, mut survey) = (Report::default(), Survey::default());
    if let Some(checked) = stages::check(sources, Options::default(), &mut report) {
        let (grammar, automaton) = (&checked.shaped.grammar, &checked.automaton);
        survey.conflicts = automaton.conflicts.len();
        survey.depends_on_order =
            automaton.conflicts.iter().any(|conflict| conflict.reductions.len() > 1);
        let decisions = automaton.decisions.iter().flatten();
        let lost = decisions
            .filter(|decision| decision.shift.is_some() && decision.action != Action::Shift);
        let winners = lost.flat_map(|decision| &decision.reductions);
        survey
            .winners
            .extend(winners.map(|&id| grammar[automaton.bnf.production(id).origin].written.body));
        (survey.forks, survey.rulings) = (automaton.forks.len(), rulings(grammar, automaton));
        survey.winners.sort_unstable();
        survey.winners.dedup();
    }
    Survey { diagnostics: report.finish(), ..survey }
}
