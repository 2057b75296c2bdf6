//! What comes between two tokens of the text, whatever the parser does: the terminals of
//! `%insert … after`, and then those of the layout.

use tbnf_tables::{Insertion, Tables, TerminalId};

use super::layout::{Due, Kind, Levels, Lines};
use super::place::{Place, line};
use crate::span::{RawToken, Span};

pub(super) struct Gaps<'a> {
    pub(super) tables: &'a Tables,
    pub(super) text: &'a str,
    pub(super) levels: &'a mut Levels,
}

impl Gaps<'_> {
    #[inline(always)]
    pub(super) fn lines(&mut self) -> Option<Lines<'_>> {
        let rules = self.tables.indentation.as_ref()?;
        Some(Lines { rules, text: self.text, levels: self.levels })
    }

    /// What comes first at `place`, if the next token of the text is `written`.
    #[inline(always)]
    pub(super) fn due(&mut self, place: &mut Place, written: RawToken) -> Due {
        if !self.tables.after_masks.is_empty()
            && place.after_rules != 0
            && let Some(due) = self.after_rule(place, written)
        {
            return due;
        }
        self.lines()
            .map_or(Due::Nothing, |mut lines| lines.due(&mut place.layout, place.end, written))
    }

    #[inline(always)]
    fn after_rule(&mut self, place: &Place, written: RawToken) -> Option<Due> {
        let tables = self.tables;
        let mut rules = (0..)
            .zip(tables.after_rules.iter())
            .filter(|(index, _)| place.after_rules >> index & 1 == 1);
        if let Some(mut lines) =
            self.lines().filter(|lines| written.terminal == lines.rules.newline)
        {
            // A block that may begin on the next line has no `<newline>` before it.
            let opens_block = |(_, rule): (u8, &Insertion)| {
                rule.terminal == lines.rules.indent
                    && rule.before[TerminalId::ILLEGAL.index()] & Insertion::NEW_LINE != 0
            };
            if rules.clone().any(opens_block) {
                return Some(Due::Skip);
            } else if let Due::Skip = lines.due(&mut { place.layout }, place.end, written) {
                return None;
            }
        }
        let line = line(self.text, place.end, written.span.start);
        let (index, rule) =
            rules.find(|(_, rule)| rule.before[written.terminal.index()] & line != 0)?;
        Some(Due::Made(
            RawToken { terminal: rule.terminal, span: Span::empty(place.end) },
            Kind::Inserted(index),
        ))
    }

    /// Moves all of `place` but the lexer's position past `token`, which comes before `written` or is it.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        place: &mut Place,
        token: RawToken,
        kind: Kind,
        written: RawToken,
    ) {
        if !self.tables.after_masks.is_empty()
            && let Kind::Inserted(index) = kind
        {
            place.pass_after_rule(index);
            if let Some(mut lines) = self.lines() {
                lines.insert_after(&mut place.layout, token, written);
            }
        } else {
            (place.end, place.after_rules) = (token.span.end, self.after_rules(token.terminal));
            if let Some(mut lines) = self.lines() {
                lines.take(&mut place.layout, token);
            }
        }
    }

    /// The rules that list `terminal` after `after`.
    #[inline(always)]
    pub(super) fn after_rules(&self, terminal: TerminalId) -> u32 {
        self.tables.after_masks.get(terminal.index()).copied().unwrap_or(0)
    }
}
