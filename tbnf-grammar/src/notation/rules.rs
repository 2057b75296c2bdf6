//! Parses a rule: its head and its alternatives.

use super::cursor::Parsed;
use super::parser::Parser;
use super::syntax::{Alternative, Annotations, Rule};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::Span;

impl Parser<'_, '_> {
    pub(super) fn rule(&mut self) -> Parsed<()> {
        let doc = self.doc();
        let name = self.tokens.name("a rule's name")?;
        if self.tokens.is(":") && self.tokens.peek(1).text == ":" {
            let error = Diagnostic::error(
                Code::Notation,
                self.tokens.span(),
                "rules are not written with `::=`",
            );
            return Err(error.help(format!("write `{} -> …`", name.text)));
        }
        let mut parameters = Vec::new();
        if self.tokens.eat("!") {
            // `head_ahead` has checked the form of the list.
            while self.tokens.bump() != ")" {
                parameters.push(self.tokens.name("a parameter")?);
            }
        }
        let (default_promotion, alternatives) = (self.promotion(), Vec::new());
        let mut rule =
            Rule { name, parameters, instance_of: None, doc, default_promotion, alternatives };
        let (mut reversed, mut arrows) = (false, Vec::new());
        while rule.alternatives.is_empty() || self.arrow_at(0) || self.bar_ahead() {
            let mut annotations = Annotations { doc: self.doc(), ..Annotations::default() };
            arrows.push((self.tokens.last(), self.tokens.span()));
            annotations.preferred = self.tokens.eat("#") || self.tokens.eat("/");
            // An alternative after `|` is reversed if the previous arrow was `~>`.
            reversed = match self.tokens.bump() {
                "|" => reversed,
                arrow => arrow == "~>",
            };
            annotations.reversed = reversed;
            match self.alternative(annotations) {
                Ok(alternative) => rule.alternatives.push(alternative),
                Err(error) => {
                    // An editor still needs the head.
                    self.file.rules.push(rule);
                    return Err(error);
                }
            }
        }
        let end = if self.tokens.is(";") { self.tokens.span() } else { self.tokens.last() };
        self.note_removals(&mut rule, &arrows, end);
        self.file.rules.push(rule);
        self.end("this rule")
    }

    /// For each alternative, `arrows` has the token before its arrow or `|`, and that sign.
    fn note_removals(&self, rule: &mut Rule, arrows: &[(Span, Span)], end: Span) {
        let text = self.sources[end.file].text();
        let is_plain = |own: &Alternative| !own.annotations.reversed && !own.annotations.preferred;
        if !rule.parameters.is_empty() || !rule.alternatives.iter().all(is_plain) {
            return;
        }
        for (index, Alternative { annotations, .. }) in rule.alternatives.iter_mut().enumerate() {
            let (before, arrow) = arrows[index];
            let range = match arrows.get(index + 1) {
                None if index == 0 => rule.name.span.start..end.end,
                Some((_, next)) if index == 0 => arrow.end..next.end,
                // A comment before it stays.
                _ if text[before.end..arrow.start].contains('/') => {
                    arrow.start..annotations.span.end
                }
                _ => before.end..annotations.span.end,
            };
            annotations.removal = Some(Span::new(end.file, range));
        }
    }

    fn bar_ahead(&self) -> bool {
        self.tokens.is("|") || self.tokens.is("#") && self.tokens.peek(1).text == "|"
    }

    fn alternative(&mut self, mut annotations: Annotations) -> Parsed<Alternative> {
        let (arrow, first) = (self.tokens.last(), self.tokens.span());
        let mut items = Vec::new();
        while self.item_ahead() {
            if usize::from(annotations.positions) == limits::ITERATIONS {
                return Err(Diagnostic::limit(
                    self.tokens.span(),
                    "positions in a rule",
                    limits::ITERATIONS,
                ));
            }
            annotations.positions += 1;
            self.push_item(&mut items, annotations.positions, 0)?;
        }
        annotations.body = if items.is_empty() { arrow } else { first.to(self.tokens.last()) };
        self.annotations(&mut annotations)?;
        if self.report.lenient {
            self.tolerate_bad_positions(&mut annotations);
        }
        annotations.span = annotations.body.to(self.tokens.last());
        Ok(Alternative { items, annotations })
    }
}
