//! Plans the precedence lines and the `%prec` that settle the conflicts among operators.

use tbnf_tables::TerminalId;

use super::operators::{Operators, Rank};
use super::places;
use crate::automaton::Conflict;
use crate::bnf::{Production, ProductionId};
use crate::conflicts::Explainer;
use crate::diagnostic::Suggestion;
use crate::notation::syntax::{Associativity, Level};
use crate::resolve::LevelId;
use crate::source::Sources;
use crate::stages::Checked;
use crate::support::names::unique;
use crate::support::{SortedMap, SortedSet};

struct Planner<'a> {
    sources: &'a Sources,
    checked: &'a Checked,
    operators: Operators<'a>,
    /// The terminals that get a level.
    terminals: SortedMap<TerminalId, Rank>,
    /// The levels that get a word for `%prec`.
    words: SortedSet<Rank>,
    /// The productions that end where a terminal could continue.
    ending: SortedMap<ProductionId, Rank>,
}

/// Returns `None` if no level can tell some of the productions apart.
pub(super) fn plan(
    sources: &Sources,
    checked: &Checked,
    members: &[&Conflict],
) -> Option<Suggestion> {
    let (grammar, automaton) = (&checked.shaped.grammar, &checked.automaton);
    let (explainer, bnf) = (Explainer { grammar, automaton }, &automaton.bnf);
    let (operators, (terminals, words, ending)) = (Operators { grammar, bnf }, Default::default());
    let mut planner = Planner { sources, checked, operators, terminals, words, ending };
    let mut optional_ends = Vec::new();
    for conflict in members {
        let (id, takers) =
            (conflict.reductions[0], explainer.takers(conflict, conflict.reductions[0]));
        let ranks = takers.iter().map(|&taker| operators.rank(bnf.production(taker)));
        // Where `-` can also begin an argument, it is still an operator first.
        match ranks.collect::<Option<Vec<_>>>()?.into_iter().min() {
            Some(rank) => {
                planner.want(conflict.terminal, rank);
                planner.ending.insert(id, operators.rank(bnf.production(id))?);
            }
            None => optional_ends.push((conflict.terminal, id)),
        }
    }
    for (terminal, id) in optional_ends {
        // The terminal must not bind more loosely than what ends before it.
        let has_level = bnf.production(id).level.is_some();
        planner.want(terminal, if has_level { Rank::Postfix } else { Rank::Body });
        if !has_level && planner.ending.get(&id).is_none() {
            explainer.last_terminal(id).inspect(|&last| planner.want(last, Rank::Body));
            planner.ending.insert(id, Rank::Body);
        }
    }
    let ending = planner.ending.to_vec();
    for (id, rank) in ending {
        let production = bnf.production(id);
        let is_prefix = production.slots.len() == 2 && matches!(rank, Rank::Prefix | Rank::Not);
        let own = operators
            .operator(production)
            .or_else(|| operators.terminal(production.slots.first().filter(|_| is_prefix)?));
        own.into_iter().for_each(|terminal| planner.want(terminal, rank));
    }
    let mut suggestion = Suggestion::new(
        "say how the parts group; a later line binds tighter, `<<` groups to the left and `>>` to the right",
    );
    let marked = planner.alternatives_to_mark()?;
    planner.write_lines(&mut suggestion);
    for (production, name) in marked {
        let (alternative, words) = (&grammar[production.origin], format!("%prec {name}"));
        let shown = format!("{} {words}", grammar.show(alternative));
        places::append(sources, alternative.written.body, &words, shown, &mut suggestion);
    }
    (!suggestion.edits.is_empty()).then_some(suggestion)
}

impl<'a> Planner<'a> {
    fn level(&self, terminal: TerminalId) -> Option<LevelId> {
        self.operators.grammar.terminals[terminal.index()].level
    }

    fn written(&self, terminal: TerminalId) -> String {
        self.operators.grammar.terminals[terminal.index()].written()
    }

    fn want(&mut self, terminal: TerminalId, rank: Rank) {
        if self.level(terminal).is_none() {
            self.terminals.get_or_insert(terminal, || rank);
        }
    }

    fn word(&self, rank: Rank) -> String {
        let (file, grammar) = (&self.checked.file, self.operators.grammar);
        let is_taken = |name: &str| {
            let mut members =
                file.levels.iter().flat_map(|level| &level.members).map(|member| &member.name);
            members.any(|member| member.text.eq_ignore_ascii_case(name))
                || grammar.rules.iter().any(|rule| rule.name.text == name)
                || grammar.terminals.iter().any(|terminal| {
                    terminal.text.eq_ignore_ascii_case(name)
                        || terminal.alias.as_ref().is_some_and(|alias| alias.text == name)
                })
        };
        unique(&format!("{rank:?}").to_ascii_uppercase(), is_taken)
    }

    /// Whether a production will take the right level from its last terminal that has one.
    fn has_its_level(&self, production: &Production, rank: Rank) -> bool {
        let Operators { bnf, .. } = self.operators;
        let mut backwards =
            production.slots.iter().rev().filter_map(|slot| self.operators.terminal(slot));
        match backwards.find(|&id| self.level(id).is_some() || self.terminals.get(&id).is_some()) {
            None => false,
            Some(last) if self.operators.operator(production) == Some(last) => true,
            Some(last) if let Some(&wanted) = self.terminals.get(&last) => wanted == rank,
            // The user's level is meant for this, unless the terminal is also an operator of its own.
            Some(last) => {
                !bnf.productions.iter().any(|other| self.operators.operator(other) == Some(last))
            }
        }
    }

    fn alternatives_to_mark(&mut self) -> Option<Vec<(&'a Production, String)>> {
        let (Operators { grammar, bnf }, mut marked) =
            (self.operators, Vec::<(&Production, _)>::new());
        let ending = self.ending.to_vec();
        for (id, rank) in ending {
            let production = bnf.production(id);
            if grammar[production.origin].level.is_some()
                || self.has_its_level(production, rank)
                || marked.iter().any(|(other, _)| other.origin == production.origin)
            {
                continue;
            }
            // One `%prec` is for all variants of the alternative.
            let mut variants =
                bnf.productions.iter().filter(|other| other.origin == production.origin);
            if variants.any(|other| {
                self.operators.operator(other).is_some() && self.operators.rank(other) != Some(rank)
            }) {
                return None;
            }
            marked.push((
                production,
                match self.operators.operator(production) {
                    Some(operator) => self.written(operator),
                    None => {
                        self.words.insert(rank);
                        self.word(rank)
                    }
                },
            ));
        }
        Some(marked)
    }

    fn write_lines(&self, suggestion: &mut Suggestion) {
        let (sources, levels) = (self.sources, &self.checked.file.levels);
        let rank_of = |index| {
            let own = self
                .operators
                .bnf
                .productions
                .iter()
                .filter(|production| production.level == Some(LevelId::at(index)));
            own.filter_map(|production| self.operators.rank(production)).min()
        };
        let known: Vec<_> = (0..levels.len()).map(rank_of).zip(levels).collect();
        let shown = |level: &Level| {
            sources[level.span.file].text()[sources.range(level.span)].replace('\n', " ")
        };
        let ranks: SortedSet<_> =
            self.terminals.iter().map(|wanted| wanted.1).chain(self.words.to_vec()).collect();
        for rank in ranks {
            let terminals = self
                .terminals
                .iter()
                .filter(|wanted| wanted.1 == rank)
                .map(|wanted| self.written(wanted.0));
            let members = Vec::from_iter(
                terminals.chain(self.words.contains(&rank).then(|| self.word(rank))),
            )
            .join(" ");
            let associativity =
                if rank.associativity() == Associativity::Left { "<<" } else { ">>" };
            let line = format!("{{ {members} }} {associativity};");
            let is_same = |(known, level): &&(_, &Level)| {
                *known == Some(rank) && level.associativity == rank.associativity()
            };
            let tighter = known.iter().find(|(known, _)| *known > Some(rank) || rank == Rank::Body);
            if let Some((_, level)) = known.iter().find(is_same) {
                let (last, shown) =
                    (level.members[level.members.len() - 1].name.span, shown(level));
                let (front, back) = shown.rsplit_once('}').unwrap_or((&shown, ""));
                let shown =
                    format!("{} {members} }}{back};    // in place of {shown}", front.trim_end());
                places::append(sources, last, &members, shown, suggestion);
            } else if let Some((_, level)) = tighter {
                places::before(sources, level.span).insert(
                    suggestion,
                    &line,
                    &format!("before {}", shown(level)),
                );
            } else if let Some(level) = levels.last() {
                places::after(sources, level.span).insert(
                    suggestion,
                    &line,
                    &format!("after {}", shown(level)),
                );
            } else {
                places::before_rules(sources, &self.checked.file).insert(suggestion, &line, "");
            }
        }
    }
}
