//! Writes the message for one cause of conflicts.

use super::causes::Group;
use super::context::Contexts;
use super::example::{Example, Verdict};
use super::explainer::{Cause, Explainer};
use super::picture;
use crate::automaton::{Action, Conflict};
use crate::bnf::Role;
use crate::diagnostic::{Code, Diagnostic};
use crate::resolve::AlternativeId;
use crate::sentences::{Move, Sentence};
use crate::support::SortedSet;

/// The message for one cause, with its conflicts.
pub(crate) struct Explained<'a> {
    pub(crate) diagnostic: Diagnostic,
    pub(crate) cause: Cause,
    pub(crate) members: Vec<&'a Conflict>,
    pub(crate) example: Option<Example<'a>>,
    /// The member that the message shows, and the action of each reading there.
    pub(crate) shown: (&'a Conflict, [Action; 2]),
    /// The alternatives in which a reduction of some member ends.
    pub(crate) ending: SortedSet<AlternativeId>,
}

impl Explained<'_> {
    /// Whether a move of a parse of `sentence` is at one of the members.
    pub(crate) fn is_at(&self, sentence: &Sentence, step: &Move) -> bool {
        self.members.iter().any(|member| sentence.is_at(step, member))
    }
}

/// One reading, in the user's terms.
struct Side {
    action: Action,
    alternative: AlternativeId,
    /// The conflict's terminal is the alternative's first.
    begins: bool,
}

impl<'a> Explainer<'a> {
    pub(super) fn explain(
        self,
        Group { cause, members }: Group<'a>,
        example: Option<Example<'a>>,
        contexts: &Contexts<'_>,
    ) -> Explained<'a> {
        let conflict = example.as_ref().map_or(contexts.nearest(&members), |found| found.conflict);
        let sides = [0, 1].map(|index| self.side(conflict, example.as_ref(), index, contexts));
        let two_trees = example.as_ref().filter(|found| found.verdict > Verdict::TwoInputs);
        let mut diagnostic = self.headline(&cause, conflict, &sides, two_trees);
        diagnostic.notes = match &example {
            Some(example) => picture::notes(self, example),
            None => vec![
                "the grammar may be ambiguous or may only need more lookahead; no short example \
                 was found"
                    .to_owned(),
            ],
        };
        diagnostic.notes.extend(self.other_terminals(&members, conflict));
        let alternatives = sides.each_ref().map(|side| side.alternative);
        diagnostic.help = self.help(&cause, conflict, two_trees.is_some(), alternatives);

        let bnf = &self.automaton.bnf;
        let mut ending = SortedSet::default();
        for (member, &id) in members
            .iter()
            .flat_map(|&member| member.reductions.iter().map(move |reduction| (member, reduction)))
        {
            let lhs = bnf.production(id).lhs;
            let shown = sides.iter().find(
                |side| matches!(side.action, Action::Reduce(own) if bnf.production(own).lhs == lhs),
            );
            ending.insert(match shown.filter(|_| bnf.role(lhs) != Some(Role::Rule)) {
                Some(side) => side.alternative,
                None => contexts.owner(member.state, bnf.last_item(id)),
            });
        }
        let shown = (conflict, sides.map(|side| side.action));
        Explained { diagnostic, cause, members, example, shown, ending }
    }

    fn side(
        self,
        conflict: &Conflict,
        example: Option<&Example<'_>>,
        index: usize,
        contexts: &Contexts<'_>,
    ) -> Side {
        let (bnf, reading) = (&self.automaton.bnf, example.map(|found| &found.readings[index]));
        let action = match reading {
            Some(reading) => reading.step().action,
            None if index == 1 && conflict.shift => Action::Shift,
            None => Action::Reduce(conflict.reductions[index]),
        };
        if let Some(reading) = reading
            && let Some(owner) = reading.owner(bnf)
        {
            let begins = owner.tokens.start == reading.step().read;
            return Side { action, alternative: owner.alternative, begins };
        }
        let item = match action {
            Action::Reduce(id) => Some(bnf.last_item(id)),
            _ => self.shifting_items(conflict).next(),
        };
        let item = item.unwrap_or(bnf.last_item(conflict.reductions[0]));
        Side { action, alternative: contexts.owner(conflict.state, item), begins: false }
    }

    fn rule_name(self, alternative: AlternativeId) -> &'a str {
        &self.grammar.rules[alternative.rule.index()].name.text
    }

    /// What a reduction completes.
    fn ending(self, side: &Side) -> String {
        let bnf = &self.automaton.bnf;
        let Action::Reduce(id) = side.action else { return String::new() };
        match bnf.nonterminal(bnf.production(id).lhs) {
            list if list.role == Role::List => format!("an item of `{}`", list.name),
            group if group.role == Role::Wrapper => format!("`{}`", group.name),
            _ => format!("`{}`", self.rule_name(side.alternative)),
        }
    }

    /// The first line, and the labels.
    fn headline(
        self,
        cause: &Cause,
        conflict: &Conflict,
        [first, second]: &[Side; 2],
        two_trees: Option<&Example<'_>>,
    ) -> Diagnostic {
        let (bnf, next) = (&self.automaton.bnf, self.terminal(conflict.terminal));
        let (other, verb) = (self.rule_name(second.alternative), second.verb());
        let is_nested = |example: &Example<'_>| {
            let takers = example.readings.each_ref().map(|reading| reading.taker(bnf));
            matches!(takers, [Some(outer), Some(inner)]
                if outer.alternative.rule == inner.alternative.rule
                    && outer.tokens.start < inner.tokens.start)
        };
        let message = match (cause, two_trees) {
            (Cause::Operators(rule), Some(_)) => {
                format!("the operators of `{}` need precedence", bnf.nonterminal(*rule).name)
            }
            (_, Some(example)) if second.action == Action::Shift && is_nested(example) => {
                format!("{next} can belong to an inner or an outer `{other}`")
            }
            (_, Some(_)) => "the grammar is ambiguous: one input has two trees".to_owned(),
            _ if second.action == Action::Shift => {
                let (ending, other) = (self.ending(first), format!("`{other}`"));
                let subject = if ending == other && !second.begins { "" } else { &(other + " ") };
                format!(
                    "before {next}, the parser cannot tell whether {ending} ends or {subject}{verb}"
                )
            }
            _ => format!("before {next}, the parser cannot tell which of two rules it has read"),
        };
        let [one, two] = [(1, first), (2, second)].map(|(number, side)| match side.action {
            Action::Shift => format!("in reading {number}, this {verb} with {next}"),
            _ => format!("in reading {number}, {} ends before {next}", self.ending(side)),
        });
        let spans = [first, second].map(|side| self.alternative(side.alternative).written.body);
        let code = if two_trees.is_some() { Code::Ambiguous } else { Code::Conflict };
        let diagnostic = Diagnostic::error(code, spans[0], message);
        match (spans[0].file, spans[0].start) == (spans[1].file, spans[1].start) {
            true => diagnostic.label(spans[0], format!("{one}; {two}")),
            false => diagnostic.label(spans[0], one).label(spans[1], two),
        }
    }

    fn other_terminals(self, members: &[&Conflict], shown: &Conflict) -> Option<String> {
        let others = members.iter().map(|member| member.terminal);
        let others: SortedSet<_> = others.filter(|&other| other != shown.terminal).collect();
        let listed: Vec<_> = others.iter().take(8).map(|&other| self.terminal(other)).collect();
        let more = match others.len() - listed.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        (!listed.is_empty()).then(|| format!("the same happens before {}{more}", listed.join(", ")))
    }
}

impl Side {
    fn verb(&self) -> &'static str {
        if self.begins { "begins" } else { "continues" }
    }
}
