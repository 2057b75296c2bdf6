//! A grammar's tables, and questions to its lexer.

use alloc::vec::Vec;

use tbnf_runtime::tables::{ModeChange, ModeId, Printing, Tables, TerminalId};
use tbnf_runtime::{
    Engine, Move, ParseError, RawTree, Reductions, SingleMatch, Syntax, match_once,
};

use crate::page::Word;

pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// A grammar with its parse loops, which are compiled for it.
pub trait Parses: Syntax {
    /// Reports each move of the parser.
    fn trace(&self, entry: usize, text: &str, report: &mut dyn FnMut(Move)) -> Option<ParseError>;

    /// Builds the tree.
    fn parse<'s>(&self, entry: usize, text: &'s str) -> Result<RawTree<'_, 's>, ParseError>;
}

impl<R: Reductions> Parses for R {
    fn trace(&self, entry: usize, text: &str, report: &mut dyn FnMut(Move)) -> Option<ParseError> {
        tbnf_runtime::trace(self, entry, text, report)
    }

    fn parse<'s>(&self, entry: usize, text: &'s str) -> Result<RawTree<'_, 's>, ParseError> {
        let mut recovered = Engine::default().parse(self, entry, text, 1);
        recovered.tree.ok_or_else(|| recovered.errors.swap_remove(0))
    }
}

/// A grammar that can be printed.
pub struct Language<'g> {
    pub(crate) grammar: &'g dyn Parses,
    pub(crate) tables: &'g Tables,
    pub(crate) printing: &'g Printing,
    /// By mode.
    pub(crate) blanks: Vec<Blanks>,
    /// By terminal.
    changes_mode: Vec<bool>,
}

/// What a mode makes of a space and of a line break.
#[derive(Clone, Copy)]
pub(crate) struct Blanks {
    pub(crate) skips_spaces: bool,
    pub(crate) line_break: LineBreak,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineBreak {
    Skipped,
    /// It is a token where one can stand.
    Soft,
    /// `%indent` decides.
    Layout,
    /// It is a token, or illegal.
    Read,
}

impl<'g> Language<'g> {
    /// `printing` is from the same compilation as `grammar`.
    pub fn new(grammar: &'g dyn Parses, printing: &'g Printing) -> Self {
        let tables = grammar.tables();
        let blanks = |mode| {
            // The letter keeps the blank out of the first column.
            let read = |text, soft| match_once(grammar, mode, (text, 1), soft).terminal;
            let soft = tables.side_patterns.iter().filter(|side| side.is_soft);
            let line_break = match read("x\n", None) {
                None if soft
                    .into_iter()
                    .any(|side| read("x\n", Some(side.pattern.terminal)).is_some()) =>
                {
                    LineBreak::Soft
                }
                None => LineBreak::Skipped,
                Some(terminal) if tables.is_layout(terminal) => LineBreak::Layout,
                Some(_) => LineBreak::Read,
            };
            Blanks { skips_spaces: read("x ", None).is_none(), line_break }
        };
        let modes = 0..tables.lexicon.mode_names.len() as u16;
        let mut changes_mode = alloc::vec![false; tables.terminals.len()];
        tables
            .lexicon
            .mode_rules
            .iter()
            .for_each(|rule| changes_mode[rule.terminal.index()] = true);
        Language {
            grammar,
            tables,
            printing,
            changes_mode,
            blanks: modes.map(ModeId).map(blanks).collect(),
        }
    }

    pub(crate) fn read(
        &self,
        mode: ModeId,
        text: &str,
        start: usize,
        soft: Option<TerminalId>,
    ) -> SingleMatch {
        match_once(self.grammar, mode, (text, start), soft)
    }

    /// Whether a word of a class would take in the text `before` or `after` it.
    pub(crate) fn absorbs(&self, before: &str, word: &Word<'_>, after: &str) -> bool {
        word.terminal != TerminalId::ILLEGAL && self.spelling(word.terminal).is_empty() && {
            let text = ["x", before, word.text, after].concat();
            let read = self.read(word.mode, &text, 1, Some(word.terminal));
            read.terminal == Some(word.terminal) && read.end == text.len()
        }
    }

    pub(crate) fn spelling(&self, terminal: TerminalId) -> &'g str {
        self.tables.str(self.tables.terminals[terminal.index()].spelling)
    }

    pub(crate) fn has_anchors(&self) -> bool {
        self.tables.side_patterns.iter().any(|side| side.is_anchored)
    }
}

/// The lexer's stack of modes.
#[derive(Default)]
pub(crate) struct Modes {
    stack: Vec<ModeId>,
    /// How many of them are not the main one.
    others: usize,
}

impl Modes {
    pub(crate) fn top(&self) -> ModeId {
        self.stack.last().copied().unwrap_or(ModeId::MAIN)
    }

    /// Whether the text is inside a token of another mode, as code in a string is.
    pub(crate) fn is_embedded(&self) -> bool {
        self.others > usize::from(self.top() != ModeId::MAIN)
    }

    pub(crate) fn change(&mut self, change: Option<ModeChange>) {
        if let Some(ModeChange::Pop | ModeChange::Switch(_)) = change {
            self.others -= usize::from(self.stack.pop().is_some_and(|mode| mode != ModeId::MAIN));
        }
        if let Some(ModeChange::Push(mode) | ModeChange::Switch(mode)) = change {
            self.stack.push(mode);
            self.others += usize::from(mode != ModeId::MAIN);
        }
    }

    #[inline]
    pub(crate) fn pass(&mut self, language: &Language<'_>, terminal: TerminalId) {
        if language.changes_mode[terminal.index()] {
            self.change(language.tables.lexicon.mode_change(self.top(), terminal));
        }
    }
}

/// Whether a token is only the end of a line.
pub(crate) fn is_line_break(text: &str) -> bool {
    text.trim_ascii().is_empty() && text.contains(LINE_ENDS)
}

pub(crate) fn count_lines(text: &str) -> u32 {
    let bytes = text.as_bytes();
    let is_end =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    (0..bytes.len()).filter(is_end).count() as u32
}
