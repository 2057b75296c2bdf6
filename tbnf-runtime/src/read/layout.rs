//! Makes `<newline>`, `<indent>` and `<dedent>` from the lines, as Python does.
//!
//! The automaton reads each line break as a token. [`Lines::due`] says what a [`Layout`] puts before
//! a token, and the other methods say what the layout is once the parser has dealt with one.

use tbnf_tables::{Indentation, TerminalId};

use super::width::{Ruler, Width, line_start};
use crate::lex::Flaw;
use crate::shared_stacks::{SharedStacks, StackId};
use crate::span::{RawToken, Span};

/// How many levels without a dedent may lie inside one whose `<indent>` recovery pops.
const MOST_SILENT_LEVELS: usize = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Level {
    width: Width,
    /// The width of a line that was reported as wrong, and taken to be of this level.
    tolerated: Option<Width>,
    kind: LevelKind,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum LevelKind {
    #[default]
    Block,
    /// The parser does not have its `<indent>`, so it gets no `<dedent>`.
    Silent,
    /// It is no wider than the level around it. The first line that is gives it its width.
    Tentative,
}

/// What the layout remembers of the tokens so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    levels: StackId<Level>,
    /// How many brackets are open.
    brackets: u32,
    line: Line,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Line {
    /// The next token begins a line, whose indentation is yet to be compared with the levels.
    #[default]
    Ended,
    /// The same after a dedent, which no indent can follow.
    Closing,
    /// The next token needs neither an indent nor a dedent, and no line is open.
    Settled,
    /// The line has a token, so its end is a `<newline>`.
    Open,
    /// The same after a line break in brackets, which counts if recovery closes them.
    Broken,
}

/// What comes before a token.
#[derive(Clone, Copy)]
pub(super) enum Due {
    Nothing,
    /// The token is a line break that ends no line of the grammar.
    Skip,
    Made(RawToken, Kind),
    Flawed(Flaw, Span),
}

/// Where a token comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Written,
    Layout,
    /// The rule of `%insert … after` with this index.
    Inserted(u8),
    /// An amendment has inserted it.
    Amended,
}

impl Layout {
    pub(super) fn depth(self, levels: &SharedStacks<Level>) -> u32 {
        levels.height(self.levels)
    }

    /// With the same blocks open, and no bracket.
    pub(super) fn resumed(self, begins_line: bool) -> Self {
        Layout { brackets: 0, line: if begins_line { Line::Ended } else { Line::Settled }, ..self }
    }

    /// Nothing more is due, even at the end of the input.
    pub(super) fn close(&mut self) {
        *self = Layout { line: Line::Settled, ..Layout::default() };
    }
}

/// The memory of the layout, which is reused for the next input.
#[derive(Debug, Default)]
pub(super) struct Levels {
    pub(super) stacks: SharedStacks<Level>,
    pub(super) ruler: Ruler,
}

/// The layout's rules for one text.
pub(super) struct Lines<'a> {
    pub(super) rules: &'a Indentation,
    pub(super) text: &'a str,
    pub(super) levels: &'a mut Levels,
}

impl Lines<'_> {
    /// What comes before `token`, if the token before it ends at `end`.
    #[inline(always)]
    pub(super) fn due(&mut self, layout: &mut Layout, end: u32, token: RawToken) -> Due {
        let (rules, is_end) = (self.rules, token.terminal == TerminalId::END);
        let is_line_break = token.terminal == rules.newline;
        if layout.line == Line::Open && !is_line_break && !is_end {
            return Due::Nothing;
        } else if layout.brackets > 0 {
            // At the end of the input, the error should say that it ends.
            layout.line = if is_line_break { Line::Broken } else { layout.line };
            return if is_line_break { Due::Skip } else { Due::Nothing };
        }
        let ends_line = matches!(layout.line, Line::Open | Line::Broken);
        if ends_line && rules.keeps_newlines {
            let span = if is_end { token.span } else { Span::empty(end) };
            return if is_line_break { Due::Nothing } else { made(rules.newline, span) };
        } else if is_line_break {
            layout.line = Line::Ended;
            return Due::Skip;
        } else if is_end {
            return self.dedent_down_to(layout, end, |_| true).unwrap_or(Due::Nothing);
        } else if layout.line != Line::Settled && rules.keeps_blocks {
            let width = Width::of_line(self.text, token.span.start);
            if width != self.levels.stacks.top(layout.levels).width {
                return self.change_level(layout, end, token.span.start, width);
            }
        }
        layout.line = Line::Settled;
        Due::Nothing
    }

    /// Takes and copies the first of `tokens`, as far as they go on an open line. Returns how many.
    #[inline(always)]
    pub(super) fn copy_within_line(
        &self,
        layout: &mut Layout,
        tokens: &[RawToken],
        output: &mut [RawToken],
    ) -> usize {
        if layout.line != Line::Open {
            return 0;
        }
        let (mut len, mut brackets) = (0, layout.brackets);
        for (token, slot) in tokens.iter().zip(output) {
            let step = self.rules.nesting[token.terminal.index()];
            if step == Indentation::MADE || token.terminal == TerminalId::END {
                break;
            }
            brackets = (i64::from(brackets) + i64::from(step)).max(0) as u32;
            (*slot, len) = (*token, len + 1);
        }
        layout.brackets = brackets;
        len
    }

    /// Whether `tokens` begin with a line break, and the next line may be indented further.
    pub(super) fn may_continue(&self, layout: Layout, tokens: &[RawToken]) -> bool {
        let is_deeper = |next: &RawToken| {
            Width::of_line(self.text, next.span.start)
                .exceeds(self.levels.stacks.top(layout.levels).width)
        };
        tokens[0].terminal == self.rules.newline
            && tokens
                .iter()
                .find(|token| token.terminal != self.rules.newline)
                .is_none_or(is_deeper)
    }

    /// Closes levels while `is_left` holds of them, up to the first that gets a dedent.
    #[inline(always)]
    fn dedent_down_to(
        &self,
        layout: &mut Layout,
        end: u32,
        is_left: impl Fn(StackId<Level>) -> bool,
    ) -> Option<Due> {
        let stacks = &self.levels.stacks;
        while !layout.levels.is_empty() && is_left(layout.levels) {
            if stacks.top(layout.levels).kind != LevelKind::Silent {
                // A block ends with its last line, and not where the next one begins.
                return Some(made(self.rules.dedent, Span::empty(end)));
            }
            (layout.levels, layout.line) = (stacks.pop(layout.levels), Line::Closing);
        }
        None
    }

    #[inline(always)]
    fn change_level(&mut self, layout: &mut Layout, end: u32, start: u32, width: Width) -> Due {
        let stacks = &self.levels.stacks;
        let has_width = |level: Level| level.width == width || level.tolerated == Some(width);
        let current = stacks.top(layout.levels);
        if !has_width(current) && width.exceeds(current.width) && layout.line != Line::Closing {
            if current.kind != LevelKind::Tentative {
                return made(self.rules.indent, Span::empty(start));
            }
            self.set_level(layout, Level { width, ..Level::default() });
            return Due::Nothing;
        }
        // A line that matches no level is taken to belong to the nearest.
        let distance = |levels| match stacks.top(levels) {
            level if has_width(level) => 0,
            level => level.width.with_wide_tabs.abs_diff(width.with_wide_tabs) + 1,
        };
        let is_left = |levels| {
            distance(stacks.pop(levels)) < distance(levels)
                || stacks.top(levels).kind == LevelKind::Tentative && distance(levels) > 0
        };
        if let Some(dedent) = self.dedent_down_to(layout, end, is_left) {
            return dedent;
        }
        let current = stacks.top(layout.levels);
        layout.line = Line::Settled;
        if has_width(current) {
            return Due::Nothing;
        }
        let kind = if layout.levels.is_empty() { LevelKind::Silent } else { current.kind };
        self.set_level(layout, Level { tolerated: Some(width), kind, ..current });
        let is_ordered = width.exceeds(current.width) || current.width.exceeds(width);
        let span = Span { start: line_start(self.text, start), end: start };
        Due::Flawed(if is_ordered { Flaw::Dedent } else { Flaw::Tabs }, span)
    }

    #[inline(always)]
    fn set_level(&mut self, layout: &mut Layout, level: Level) {
        layout.levels = self.levels.stacks.replace_top(layout.levels, level);
        layout.line = Line::Settled;
    }

    #[inline(always)]
    fn open(&mut self, layout: &mut Layout, width: Width, kind: LevelKind) {
        layout.levels =
            self.levels.stacks.push(layout.levels, Level { width, tolerated: None, kind });
    }

    /// The parser has taken `token`, which was due or needed nothing before it.
    #[inline(always)]
    pub(super) fn take(&mut self, layout: &mut Layout, token: RawToken) {
        let rules = self.rules;
        layout.line = match rules.nesting[token.terminal.index()] {
            Indentation::MADE if token.terminal == rules.newline => Line::Ended,
            Indentation::MADE if token.terminal == rules.indent => {
                self.open(layout, Width::of_line(self.text, token.span.start), LevelKind::Block);
                Line::Settled
            }
            Indentation::MADE => {
                layout.levels = self.levels.stacks.pop(layout.levels);
                Line::Closing
            }
            step => {
                layout.brackets = layout.brackets.saturating_add_signed(step.into());
                Line::Open
            }
        };
    }

    /// The parser has taken a `terminal` that is not in the text, before a token at `next`.
    pub(super) fn insert(&mut self, layout: &mut Layout, terminal: TerminalId, next: u32) {
        let rules = self.rules;
        if terminal == rules.indent {
            let (column, outer) = (
                self.levels.ruler.column(self.text, next),
                self.levels.stacks.top(layout.levels).width,
            );
            match column.exceeds(outer) {
                true => self.open(layout, column, LevelKind::Block),
                false => self.open(layout, outer, LevelKind::Tentative),
            }
        } else if terminal == rules.dedent {
            self.dedent_down_to(layout, next, |_| true);
            layout.levels = self.levels.stacks.pop(layout.levels);
        } else if terminal != rules.newline {
            let step = rules.nesting[terminal.index()];
            return layout.brackets = layout.brackets.saturating_add_signed(step.into());
        }
        layout.line = match layout.line {
            Line::Broken if terminal == rules.newline => Line::Ended,
            Line::Open | Line::Broken => Line::Settled,
            line => line,
        };
    }

    /// The same for a `token` of `%insert … after`. A block that it opens is empty if the `next`
    /// token is not inside it.
    pub(super) fn insert_after(&mut self, layout: &mut Layout, token: RawToken, next: RawToken) {
        let outer = self.levels.stacks.top(layout.levels).width;
        if token.terminal == self.rules.indent
            && self.text[token.span.end as usize..next.span.start as usize].contains(['\n', '\r'])
            && !Width::of_line(self.text, next.span.start).exceeds(outer)
        {
            self.open(layout, outer.after(' '), LevelKind::Block);
            layout.line = Line::Closing;
        } else {
            self.insert(layout, token.terminal, next.span.start);
        }
    }

    /// The parser does without `token`, which is soft.
    pub(super) fn drop(&mut self, layout: &mut Layout, token: RawToken) {
        match token.terminal == self.rules.indent {
            true => layout.line = Line::Settled,
            false => self.take(layout, token),
        }
    }

    /// Recovery has deleted `token`, which comes before a token at `next`. The open levels must
    /// still match the indents on the parser's stack.
    pub(super) fn delete(&mut self, layout: &mut Layout, token: RawToken, next: RawToken) {
        let rules = self.rules;
        if token.terminal == rules.indent {
            self.open(layout, Width::of_line(self.text, token.span.start), LevelKind::Silent);
            layout.line = Line::Settled;
        } else if token.terminal == rules.dedent && next.terminal != TerminalId::END {
            let width = Width::of_line(self.text, next.span.start);
            self.set_level(layout, Level { width, tolerated: None, kind: LevelKind::Tentative });
        } else if rules.makes(token.terminal) {
            self.take(layout, token);
        }
    }

    /// How many brackets and how many blocks these `terminals` leave open.
    fn left_open(&self, terminals: impl Iterator<Item = TerminalId>) -> (i32, i32) {
        let (rules, mut brackets, mut blocks) = (self.rules, 0, 0);
        for terminal in terminals {
            match rules.nesting[terminal.index()] {
                Indentation::MADE => {
                    blocks +=
                        i32::from(terminal == rules.indent) - i32::from(terminal == rules.dedent)
                }
                step => brackets += i32::from(step),
            }
        }
        (brackets, blocks)
    }

    /// The layout just before these `terminals`, the first of which is in the text. There is none if
    /// they close a block that began earlier.
    pub(super) fn before(
        &self,
        Layout { mut levels, brackets, .. }: Layout,
        terminals: impl Iterator<Item = TerminalId>,
    ) -> Option<Layout> {
        let ((opened, mut blocks), stacks) = (self.left_open(terminals), &self.levels.stacks);
        while blocks > 0 && !levels.is_empty() {
            blocks -= i32::from(stacks.top(levels).kind != LevelKind::Silent);
            levels = stacks.pop(levels);
        }
        let brackets = brackets.checked_add_signed(-opened).filter(|_| blocks == 0)?;
        Some(Layout { levels, brackets, line: Line::Settled })
    }

    /// Recovery has popped tokens of these `terminals` off the parser's stack.
    pub(super) fn unwind(
        &mut self,
        layout: &mut Layout,
        terminals: impl Iterator<Item = TerminalId>,
    ) {
        let (brackets, mut blocks) = self.left_open(terminals);
        layout.brackets = layout.brackets.saturating_sub(brackets.max(0) as u32);
        if layout.brackets == 0 && layout.line == Line::Broken {
            layout.line = Line::Ended;
        }
        let (stacks, mut inner) = (&mut self.levels.stacks, alloc::vec::Vec::new());
        while blocks > 0 && !layout.levels.is_empty() {
            let level = stacks.top(layout.levels);
            blocks -= i32::from(level.kind != LevelKind::Silent);
            if level.kind != LevelKind::Tentative && inner.len() < MOST_SILENT_LEVELS {
                inner.push(Level { kind: LevelKind::Silent, ..level });
            }
            layout.levels = stacks.pop(layout.levels);
        }
        layout.levels =
            inner.into_iter().rfold(layout.levels, |below, level| stacks.push(below, level));
    }
}

#[inline(always)]
fn made(terminal: TerminalId, span: Span) -> Due {
    Due::Made(RawToken { terminal, span }, Kind::Layout)
}
