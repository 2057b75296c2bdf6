//! Writes tokens as text, with the blanks and line breaks that the lexer needs and allows.

use std::collections::HashMap;
use std::ops::Range;

use regex_syntax::hir::ClassUnicode;
use tbnf_tables::{Insertion, Lexeme, ModeChange, ModeId, TerminalId};

use super::spelling::Word;
use crate::compiled::Compiled;
use crate::lexer::{DfaState, Follower, Mode};
use crate::resolve::{self, TerminalKind};

/// What a mode may skip between tokens, the likeliest first.
const SEPARATORS: &str = " \t\n,;_#~|.-";

pub(super) struct Spacer<'a> {
    compiled: &'a Compiled,
    /// By mode.
    blanks: Vec<Blanks>,
}

/// What a mode skips.
#[derive(Clone, Copy)]
struct Blanks {
    /// Empty if it skips no blank.
    separator: &'static str,
    /// A line break means nothing in it.
    skips_lines: bool,
}

#[derive(Default)]
pub(super) struct Written {
    pub(super) text: String,
    /// By word.
    pub(super) ranges: Vec<Range<usize>>,
}

/// The text so far, and what the lexer would know at its end.
#[derive(Default)]
struct Pen<'w> {
    written: Written,
    mode: usize,
    outer_modes: Vec<usize>,
    /// Where the open blocks begin.
    columns: Vec<usize>,
    /// A block begins at the next token.
    opens_block: bool,
    /// The bits of [`Insertion`] that must hold of the next token.
    demands: u8,
    /// The last token of this line, and the last terminal of the text or the layout.
    previous: Option<&'w Word>,
    last: Option<TerminalId>,
}

impl Pen<'_> {
    fn end_line(&mut self) {
        if self.previous.take().is_some() {
            self.written.text.push('\n');
        }
    }

    fn change_mode(&mut self, change: Option<ModeChange>) {
        match change {
            Some(ModeChange::Push(inner)) => {
                self.outer_modes.push(std::mem::replace(&mut self.mode, inner.index()))
            }
            Some(ModeChange::Pop) => self.mode = self.outer_modes.pop().unwrap_or(0),
            Some(ModeChange::Switch(other)) => self.mode = other.index(),
            None => {}
        }
    }
}

fn refuses_blank(follower: &Follower) -> bool {
    let has_blank = |class: &ClassUnicode| {
        class.iter().any(|range| (range.start()..=range.end()).contains(&' '))
    };
    match follower {
        Follower::OneOf(class) => !has_blank(class),
        Follower::NoneOf(class) => has_blank(class),
        Follower::WordBoundary => false,
    }
}

impl<'a> Spacer<'a> {
    pub(super) fn new(compiled: &'a Compiled) -> Self {
        let lexer = &compiled.lexer;
        let of_mode = |(index, mode): (usize, &Mode)| {
            let sides = || lexer.sides.iter().filter(|side| side.mode.index() == index);
            let skips = |blank: &str| {
                let meaning = mode.meaning_at(mode.dfa.after(DfaState::START, blank.as_bytes()));
                meaning.is_some_and(|meaning| {
                    meaning.lexeme == Lexeme::Skip && meaning.change.is_none()
                }) && sides().all(|side| side.dfa.longest(blank.as_bytes()).is_none())
            };
            let separator = SEPARATORS.matches(|_| true).find(|blank| skips(blank)).unwrap_or("");
            Blanks { separator, skips_lines: skips("\n") }
        };
        let mut blanks: Vec<_> = lexer.modes.iter().enumerate().map(of_mode).collect();
        // Under `%external` there is no mode.
        blanks.push(Blanks { separator: " ", skips_lines: false });
        Spacer { compiled, blanks }
    }

    /// What goes between two tokens.
    fn gap(&self, mode: usize, previous: &Word, next: &str) -> &'static str {
        let Blanks { separator, skips_lines } = self.blanks[mode];
        let is_tight = matches!(&*previous.text, "(" | "[" | "\n")
            || matches!(next, "," | ";" | ")" | "]" | "\n");
        let would_join = |mode: &Mode| {
            let end = mode.dfa.after(DfaState::START, previous.text.as_bytes());
            mode.dfa.step(end, next.as_bytes()[0]) != DfaState::DEAD
        };
        let mut followers = self
            .compiled
            .lexer
            .sides
            .iter()
            .filter(|side| side.meaning.terminal == previous.terminal)
            .flat_map(|side| &side.context.follower);
        if followers.any(refuses_blank) {
            ""
        } else if skips_lines && (previous.takes_blank || previous.text == ";") {
            "\n"
        } else if is_tight && !self.compiled.lexer.modes.get(mode).is_some_and(would_join) {
            ""
        } else {
            separator
        }
    }

    pub(super) fn write<'w>(&self, words: impl Iterator<Item = &'w Word>) -> Written {
        let (grammar, mut pen) = (&self.compiled.grammar, Pen::default());
        // The last name that each semantic terminal was given to.
        let mut declared = HashMap::new();
        for word in words {
            let (id, mut own) = (word.terminal, &*word.text);
            declared.extend(word.declares.map(|semantic| (semantic, own)));
            if own.is_empty() && grammar.terminals[id.index()].kind == TerminalKind::Semantic {
                own = declared.get(&id).copied().unwrap_or("");
            }
            // After a listed token, the lexer may add it whatever comes next.
            let follows = |rule: &&resolve::Insertion| {
                rule.terminal == id
                    && rule.after.iter().flatten().any(|&listed| Some(listed) == pen.last)
            };
            let is_given = grammar
                .insertions
                .iter()
                .filter(follows)
                .any(|rule| rule.lines & Insertion::SAME_LINE != 0);
            if is_given {
                own = "";
                pen.opens_block |=
                    grammar.indentation.as_ref().is_some_and(|rules| id == rules.indent);
            } else if own.is_empty() {
                self.write_empty(&mut pen, id);
            } else {
                self.write_gap(&mut pen, word, own);
                pen.last = Some(id);
            }
            let Written { text, ranges } = &mut pen.written;
            ranges.push(text.len()..text.len() + own.len());
            text.push_str(own);
            pen.change_mode(self.compiled.tables.lexicon.mode_change(ModeId(pen.mode as u16), id));
        }
        if self.blanks[pen.mode].skips_lines || grammar.indentation.is_some() {
            pen.end_line();
        }
        pen.written
    }

    /// Writes what makes the lexer give a terminal that has no text.
    fn write_empty(&self, pen: &mut Pen<'_>, id: TerminalId) {
        let grammar = &self.compiled.grammar;
        let lines =
            grammar.insertions.iter().find(|rule| rule.terminal == id).map(|rule| rule.lines);
        if grammar.is_layout(id) || lines == Some(Insertion::NEW_LINE) {
            pen.end_line();
        } else {
            pen.demands |= lines.unwrap_or(0);
        }
        match &grammar.indentation {
            Some(rules) if id == rules.indent => {
                pen.columns.push(pen.columns.last().unwrap_or(&0) + 4)
            }
            Some(rules) if id == rules.dedent => drop(pen.columns.pop()),
            _ => {}
        }
        pen.last = Some(id).filter(|&id| grammar.is_layout(id)).or(pen.last);
    }

    /// Writes what must come before a token with the text `own`.
    fn write_gap<'w>(&self, pen: &mut Pen<'w>, word: &'w Word, own: &str) {
        let lexer = &self.compiled.lexer;
        if let Some((text, change)) =
            lexer.modes.get(pen.mode).and_then(|mode| dropped_change(mode, word.terminal))
            && !lexer
                .sides
                .iter()
                .any(|side| side.mode.index() == pen.mode && side.meaning.terminal == word.terminal)
            && pen.mode != 0
        {
            pen.written.text.push_str(&text);
            pen.change_mode(Some(change));
            pen.previous = pen.previous.filter(|_| !text.ends_with('\n'));
        }
        let demands = std::mem::take(&mut pen.demands);
        if lexer
            .sides
            .iter()
            .any(|side| side.meaning.terminal == word.terminal && side.context.is_anchored)
        {
            pen.end_line();
        } else if let Some(previous) = pen.previous {
            pen.written.text.push_str(match self.gap(pen.mode, previous, own) {
                _ if demands & Insertion::ADJACENT != 0 => "",
                "\n" if demands == Insertion::SAME_LINE => self.blanks[pen.mode].separator,
                gap => gap,
            });
        } else {
            pen.written.text.push_str(&" ".repeat(pen.columns.last().copied().unwrap_or(0)));
        }
        if std::mem::take(&mut pen.opens_block) {
            pen.columns.push(pen.written.text.chars().rev().take_while(|&c| c != '\n').count());
        }
        pen.previous = Some(word);
    }
}

/// If `mode` does not read `wanted`, the shortest text of an ignored token that leads to another mode.
fn dropped_change(mode: &Mode, wanted: TerminalId) -> Option<(String, ModeChange)> {
    let change_at =
        |state| mode.meaning_at(state).filter(|meaning| meaning.lexeme == Lexeme::Skip)?.change;
    let reads = |state| mode.meaning_at(state).is_some_and(|meaning| meaning.terminal == wanted);
    if !mode.has_dropped_change() || mode.dfa.states().any(reads) {
        return None;
    }
    let (mut found, mut index) = (vec![(DfaState::START, String::new())], 0);
    while let Some((state, text)) = found.get(index).cloned() {
        if let Some(change) = change_at(state) {
            return Some((text, change));
        }
        for byte in (b' '..=b'~').chain(*b"\n\t") {
            let next = mode.dfa.step(state, byte);
            if found.iter().all(|known| known.0 != next) {
                found.push((next, format!("{text}{}", char::from(byte))));
            }
        }
        index += 1;
    }
    None
}
