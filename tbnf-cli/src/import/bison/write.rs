//! Writes a Bison grammar as TBNF.

use super::model::{Alternative, Grammar, Place, Rule, SymbolId};
use super::names::Names;
use crate::import::text::Text;

/// What only compiling can tell.
#[derive(Default)]
pub(super) struct Choices {
    pub(super) is_derivation: bool,
    /// The rule of an action must come just before its alternative, as Bison numbers it.
    pub(super) keeps_order: bool,
    /// The alternatives that must lose to every shift.
    pub(super) without_level: Vec<Place>,
    pub(super) conflicts: usize,
}

pub(super) struct Written<'g> {
    pub(super) text: String,
    /// Where the line of each alternative begins.
    starts: Vec<(usize, &'g Alternative)>,
}

impl<'g> Written<'g> {
    /// The alternative at an offset of the text.
    pub(super) fn origin(&self, offset: usize) -> Option<&'g Alternative> {
        Some(self.starts[..self.starts.partition_point(|&(start, _)| start <= offset)].last()?.1)
    }
}

struct Writer<'g, 'a> {
    grammar: &'g Grammar,
    names: &'a Names,
    choices: &'a Choices,
    text: Text,
    starts: Vec<(usize, &'g Alternative)>,
}

pub(super) fn write<'g>(grammar: &'g Grammar, names: &Names, choices: &Choices) -> Written<'g> {
    let mut writer = Writer { grammar, names, choices, text: Text::default(), starts: Vec::new() };
    writer.text.paragraph(&grammar.header);
    writer.directives();
    writer.text.paragraph(&names.declarations);
    writer.levels();
    grammar.rules.iter().for_each(|rule| writer.rule(rule));
    writer.text.paragraph(&grammar.footer);
    Written { text: writer.text.finish(), starts: writer.starts }
}

impl<'g> Writer<'g, '_> {
    fn all(&self, ids: &[SymbolId]) -> String {
        ids.iter().filter_map(|&id| self.names.get(id)).map(|name| format!(" {name}")).collect()
    }

    fn directives(&mut self) {
        let Writer { grammar, names, choices, .. } = *self;
        let is_first = grammar.starts == [grammar.rules[0].head]
            && (!choices.keeps_order
                || self.actions(&grammar.rules[0].alternatives[..1]).is_empty());
        let lines = [
            Some(format!("%tree {};", if choices.is_derivation { "derivation" } else { "syntax" })),
            names.is_external.then(|| {
                "%external;  // Give each class a pattern, and this line can go.".to_owned()
            }),
            grammar.is_glr.then(|| "%lookahead;".to_owned()),
            (choices.conflicts > 0).then(|| format!("%expect {};", choices.conflicts)),
            (!is_first).then(|| format!("%start{};", self.all(&grammar.starts))),
        ];
        self.text.paragraph(&lines.into_iter().flatten().collect::<Vec<_>>());
    }

    fn levels(&mut self) {
        if !self.choices.without_level.is_empty() {
            self.text.line(&format!(
                "{{ {} }} >>;  // An alternative with this level loses to every shift.",
                self.names.no_level
            ));
        }
        for level in &self.grammar.levels {
            let members = self.all(&level.members);
            if !members.is_empty() {
                level.comments.above.iter().for_each(|comment| self.text.line(comment));
                self.text.wrapped(&format!("{{{members} }} {};", level.sign), &[], "");
                self.text.end_with_comments(&level.comments.beside, "");
            }
        }
        self.text.paragraph(&[]);
    }

    fn actions(&self, alternatives: &[Alternative]) -> Vec<String> {
        let symbols = alternatives.iter().flat_map(|alternative| &alternative.symbols);
        let names =
            symbols.filter(|&&id| self.grammar[id].is_action).filter_map(|&id| self.names.get(id));
        names.map(|name| format!("{name} -> ;  // An action stood here.")).collect()
    }

    fn rule(&mut self, rule: &'g Rule) {
        rule.comments.iter().for_each(|comment| self.text.line(comment));
        let head = self.names.get(rule.head).unwrap_or_default();
        let goes_on = |_: &_, next: &_| {
            !self.choices.keeps_order || self.actions(std::slice::from_ref(next)).is_empty()
        };
        for group in rule.alternatives.chunk_by(goes_on).collect::<Vec<_>>() {
            let mut actions = self.actions(group);
            if self.choices.keeps_order {
                actions.drain(..).for_each(|action| self.text.line(&action));
            }
            for (index, alternative) in group.iter().enumerate() {
                let margin = " ".repeat(head.len() + 1);
                let indent = if index == 0 { "" } else { &margin };
                alternative
                    .comments
                    .above
                    .iter()
                    .for_each(|comment| self.text.line(&format!("{indent}{comment}")));
                let start = if index == 0 { format!("{head} ") } else { margin.clone() };
                let end = if index + 1 == group.len() { ";" } else { "" };
                self.starts.push((self.text.len(), alternative));
                self.text.wrapped(&format!("{start}->{}{end}", self.body(alternative)), &[], "");
                self.text.end_with_comments(&alternative.comments.beside, &margin);
            }
            self.text.paragraph(&actions);
        }
    }

    fn body(&self, alternative: &Alternative) -> String {
        let level = match alternative.precedence.filter(|&id| self.grammar[id].has_level) {
            _ if self.choices.without_level.contains(&alternative.at) => {
                Some(&*self.names.no_level)
            }
            level => level.and_then(|id| self.names.get(id)),
        };
        self.all(&alternative.symbols)
            + &level.map_or(String::new(), |level| format!("  %prec {level}"))
            + if alternative.is_preferred { "  %prefer" } else { "" }
    }
}
