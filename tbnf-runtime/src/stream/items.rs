//! Cuts a stream into items. Nothing here depends on the generated types, so the `tbnf` command uses
//! it too.
//!
//! The driver sees the text that has come so far. When a token needs more, it stops with all its state
//! kept, and goes on after the next read.

use alloc::format;
use alloc::string::String;
use std::io::Read;

use tbnf_tables::{Reductions, Tables};

use super::progress::{Phase, Progress, Step};
use super::window::Window;
use crate::drive::{AnyLoop, Driver, NoHooks, ParseLoop};
use crate::engine::Engine;
use crate::error::{Origin, ParseError, Report};
use crate::lex::{Position, reach_past_match};
use crate::read::{Goal, Place, Prefetch, Reader, Source};
use crate::recover::{Mistake, Skip};
use crate::span::Span;
use crate::tree::RawTree;

/// docs/limits.md states these for users.
const ITEM_BYTES: usize = 1 << 30;
const MOST_ITEM_BYTES: usize = 2 << 30;
/// For one item, so many bytes may be read again before the stream waits for longer stretches of text.
const FIRST_CREDIT: i64 = 16 << 20;
/// A byte that a search reads counts as so many.
const SEARCH_COST: i64 = 16;
/// Text is dropped from the window in pieces of at least this size.
const LEAST_DROP: usize = 8 << 10;
/// Lines are counted in pieces of this size, which is faster than for each item.
const COUNTED_AT_ONCE: u32 = 4 << 10;
/// So much of an item's first line stays in the window, for messages.
const CONTEXT: usize = 256;

/// Lends the parse loop, with hooks that may need the text.
pub(crate) trait Loops {
    fn needs_origin(&self) -> bool {
        true
    }

    /// The item's `text` begins at the driver's offset `start`. Returns where in it an action failed.
    fn lend(
        &mut self,
        text: &str,
        start: (u32, Origin),
        work: &mut dyn FnMut(&mut dyn AnyLoop),
    ) -> Option<u32>;
}

pub(super) struct Plain<'g, G>(pub(super) &'g G);

impl<G: Reductions> Loops for Plain<'_, G> {
    fn needs_origin(&self) -> bool {
        false
    }

    #[inline]
    fn lend(
        &mut self,
        _: &str,
        _: (u32, Origin),
        work: &mut dyn FnMut(&mut dyn AnyLoop),
    ) -> Option<u32> {
        work(&mut ParseLoop { grammar: self.0, hooks: &mut NoHooks });
        None
    }
}

/// The state of a stream, without its reader.
#[derive(Debug)]
pub struct Items {
    engine: Engine,
    entry: usize,
    limit: usize,
    window: Window,
    /// The length of the text that the driver last saw, and whether more could come.
    seen: (usize, bool),
    progress: Progress,
    /// Where the text of the next item begins in the window.
    start: u32,
    /// The offset up to which lines are counted, and where that is in the stream.
    counted: u32,
    origin: Origin,
    credit: i64,
    /// The driver is told that the input ends before the first invalid byte.
    is_cut: bool,
    /// The offset in the stream of the last syntax error.
    last_error: Option<usize>,
}

impl Items {
    /// Items from the start rule with the index `entry`, of at most `limit` bytes.
    pub fn new(mut engine: Engine, entry: usize, limit: Option<usize>) -> Self {
        engine.input.begin(Goal::Item);
        engine.machine.names.symbols.disinherit();
        engine.machine.builder.nodes.source_len = 0;
        let (first, limit) = (Place::default(), limit.unwrap_or(ITEM_BYTES).min(MOST_ITEM_BYTES));
        let progress = Progress { phase: Phase::New, first, is_guess: false };
        let (window, seen, start, counted, origin, credit, is_cut) = Default::default();
        Items {
            engine,
            entry,
            limit,
            window,
            seen,
            progress,
            start,
            counted,
            origin,
            credit,
            is_cut,
            last_error: None,
        }
    }

    /// The next item, with no action called.
    #[inline]
    pub fn next<'g>(
        &mut self,
        grammar: &'g impl Reductions,
        reader: &mut dyn Read,
    ) -> Option<Result<RawTree<'g, '_>, ParseError>> {
        match self.advance(grammar, reader, &mut Plain(grammar))? {
            Ok(part) => Some(Ok(self.tree(grammar.tables(), part))),
            Err(error) => Some(Err(error.expect("no action has run"))),
        }
    }

    /// The tree of the item that [`Items::advance`] has found.
    #[inline(always)]
    pub(crate) fn tree<'g>(&mut self, tables: &'g Tables, part: Span) -> RawTree<'g, '_> {
        let text = &self.window.text;
        self.engine.take_tree(
            tables,
            text,
            part,
            (self.origin, &text[self.counted as usize..part.start as usize]),
        )
    }

    /// Parses the next item, and returns where it is. An error that is `None` is that of an action.
    pub(crate) fn advance(
        &mut self,
        grammar: &dyn Prefetch,
        reader: &mut dyn Read,
        loops: &mut dyn Loops,
    ) -> Option<Result<Span, Option<ParseError>>> {
        let tables = grammar.tables();
        loop {
            match self.progress.phase {
                Phase::Ended => return None,
                Phase::New if self.window.text.is_empty() && self.window.can_read() => {
                    self.window.read(reader)
                }
                Phase::New => self
                    .progress
                    .begin_at(&mut self.engine.input, Place::first(&self.window.text, false)),
                Phase::Dropping { at, margin } => self.drop_line(tables, reader, at, margin),
                Phase::Between | Phase::InItem | Phase::Skipping(_) => match self
                    .step(grammar, loops)
                {
                    Step::Item => {
                        let end = self.engine.machine.cursor.end;
                        return Some(Ok(Span {
                            start: core::mem::replace(&mut self.start, end),
                            end,
                        }));
                    }
                    Step::Failed(None) => return Some(Err(None)),
                    Step::Failed(Some(error)) => {
                        let error = self.locate(error);
                        // An item that is resumed before the error can come to it again.
                        if self.last_error.replace(error.span().start) != Some(error.span().start) {
                            return Some(Err(Some(error)));
                        }
                    }
                    Step::Starved(at) => {
                        if let Some(error) = self.wait(tables, reader, at) {
                            return Some(Err(Some(self.locate(error))));
                        }
                    }
                    Step::Again => {}
                },
            }
        }
    }

    /// An error of the last item in rustc's style, with the lines that it concerns.
    pub fn render(&self, mut report: Report, file_name: &str) -> String {
        let before = self.origin.offset - self.counted as usize;
        let in_window = |at: usize| at.checked_sub(before).unwrap_or(usize::MAX);
        for label in &mut report.labels {
            label.range = in_window(label.range.start)..in_window(label.range.end);
        }
        report.render(file_name, &self.window.text)
    }

    /// The text at a range of the stream, if that is a part of the last item.
    pub fn text(&self, range: core::ops::Range<usize>) -> Option<&str> {
        let before = self.origin.offset - self.counted as usize;
        self.window.text.get(range.start.checked_sub(before)?..range.end.checked_sub(before)?)
    }

    fn locate(&mut self, error: ParseError) -> ParseError {
        error.in_stream(self.count_lines(), self.start, &self.window.text[self.start as usize..])
    }

    /// Returns the origin of the item.
    fn count_lines(&mut self) -> Origin {
        self.origin.pass(&self.window.text[self.counted as usize..self.start as usize]);
        self.counted = self.start;
        self.origin
    }

    /// Frees the text before the item, if that pays. Returns how many bytes are gone.
    #[inline]
    fn slide(&mut self, tables: &Tables) -> u32 {
        let (text, start) = (&self.window.text, self.start as usize);
        if start < LEAST_DROP || start < text.len() / 4 * 3 {
            return 0;
        }
        // The layout measures from the start of the line.
        let context = if tables.indentation.is_some() { self.limit } else { CONTEXT };
        let earliest = text.floor_char_boundary(start.saturating_sub(context.max(1)));
        let len = text[earliest..start].rfind(['\n', '\r']).map_or(earliest, |at| earliest + at);
        self.count_lines();
        self.window.drop_front(len);
        self.engine.input.shift(len as u32);
        (self.start, self.counted) = (self.start - len as u32, self.counted - len as u32);
        len as u32
    }

    /// The length of the text that the driver may see, and whether the input may go on after that.
    #[inline]
    fn visible(&self) -> (usize, bool) {
        let (text, most) = (&self.window.text, self.start as usize + self.limit);
        match self.window.invalid.front() {
            // In the text that is skipped they are blanks, and part of the last mistake.
            Some(&(at, _)) if at <= most && !matches!(self.progress.phase, Phase::Skipping(_)) => {
                (at, !self.is_cut)
            }
            _ if text.len() > most => (text.floor_char_boundary(most), true),
            _ => (text.len(), !self.window.has_ended),
        }
    }

    /// Runs the driver on the text that is there.
    #[inline]
    fn step(&mut self, grammar: &dyn Prefetch, loops: &mut dyn Loops) -> Step {
        let tables = grammar.tables();
        self.prepare(tables);
        if loops.needs_origin() || matches!(self.progress.phase, Phase::Skipping(_)) {
            self.count_lines();
        }
        let (len, is_open) = self.visible();
        let Items { engine: Engine { machine, input, .. }, progress, entry, start, origin, .. } =
            self;
        if core::mem::replace(&mut self.seen, (len, is_open)) != (len, is_open)
            || input.ends.is_starved
        {
            input.lexer.forget_text();
            input.ends.horizon = is_open.then(|| len.saturating_sub(reach_past_match(tables)));
            (input.ends.unfinished, input.ends.is_starved) = (None, false);
        }
        let (text, mut step) = (&self.window.text[..len], Step::Again);
        let failed_at =
            loops.lend(&text[*start as usize..], (*start, *origin), &mut |parse_loop| {
                let source = Source::new(grammar, input, text, None, false);
                let mut driver = Driver::new(parse_loop, machine, Reader { source });
                step = progress.run(&mut driver, *entry, origin.columns);
            });
        if let (Some(at), Phase::Skipping(skip)) = (failed_at, &mut progress.phase) {
            skip.pass(*start + at);
        }
        // The end of the valid text can finish an item, and is otherwise an error of its own.
        match (self.is_cut, &step, progress.phase) {
            (true, Step::Failed(Some(_)), _)
            | (true, Step::Again, Phase::Ended | Phase::Skipping(_)) => {
                progress.phase = Phase::InItem;
                return Step::Starved(len as u32);
            }
            (true, _, Phase::Skipping(_)) => {
                self.is_cut = false;
                input.shift(0);
            }
            _ => {}
        }
        step
    }

    /// Lets go of the text that is done with.
    #[inline]
    fn prepare(&mut self, tables: &Tables) {
        let at = match &self.progress.phase {
            Phase::Between => self.progress.first.end,
            Phase::Skipping(skip) if skip.is_past_error() => skip.position.at,
            _ => return,
        };
        self.start = self.start.max(at);
        while self.window.invalid.pop_front_if(|(at, _)| *at < self.start as usize).is_some() {}
        if self.start - self.counted > COUNTED_AT_ONCE {
            self.count_lines();
        }
        let (by, progress) = (self.slide(tables), &mut self.progress);
        match &mut progress.phase {
            Phase::Skipping(skip) => {
                skip.shift(by);
                self.engine.input.lexer.comments.clear();
            }
            _ => {
                if by > 0 {
                    progress.begin_at(&mut self.engine.input, progress.first.shifted(by));
                }
                self.credit = FIRST_CREDIT;
                self.engine.input.begin_item(self.start);
            }
        }
    }

    /// Reads until it pays to run the driver again, which has come to the offset `at`.
    #[cold]
    fn wait(&mut self, tables: &Tables, reader: &mut dyn Read, at: u32) -> Option<ParseError> {
        if matches!(self.progress.phase, Phase::Skipping(skip) if skip.is_past_error() && skip.position.at > self.start)
        {
            self.prepare(tables);
            return None;
        }
        let (len, _) = self.visible();
        // After a blank, an invalid byte is no part of the item.
        let is_apart = self.window.invalid.front().is_some_and(|&(at, _)| at == len)
            && self.window.text[..len].ends_with(char::is_whitespace);
        if is_apart
            && matches!(self.progress.phase, Phase::InItem)
            && !core::mem::replace(&mut self.is_cut, true)
        {
            return None;
        } else if len < self.window.text.len() || self.window.failure.is_some() {
            return Some(self.give_up(len));
        }
        let (walks, unfinished) = (&tables.lexicon.walk_tables, self.engine.input.ends.unfinished);
        let searched = unfinished.map_or(0, |(position, _)| position.at.saturating_sub(at));
        self.credit -= len as i64 - i64::from(at) + SEARCH_COST * i64::from(searched);
        let mut walked = unfinished.and_then(|(_, unfinished)| unfinished.0);
        loop {
            let before = self.window.text.len();
            self.window.read(reader);
            let text = self.window.text.as_bytes();
            self.credit += 2 * (text.len() - before) as i64;
            walked = walked
                .and_then(|walked| walked.on(walks, text))
                .filter(|walked| walked.reads_on(walks));
            if !self.window.can_read()
                || self.visible().0 < text.len()
                || walked.is_none() && self.credit >= 0 && text.len() > len
            {
                return None;
            }
        }
    }

    /// The item needs the text after the offset `len`, and cannot have it.
    fn give_up(&mut self, len: usize) -> ParseError {
        let origin = self.count_lines();
        let (item, here) = (&self.window.text[self.start as usize..len], Span::new(len, len));
        let blanks = &item[..item.len() - item.trim_start().len()];
        let margin = match (self.progress.phase, blanks.rfind(['\n', '\r'])) {
            (Phase::Skipping(skip), _) if let Some(margin) = skip.margin() => margin,
            (_, Some(line_break)) => blanks.len() - line_break - 1,
            (_, None) => origin.columns + blanks.len(),
        };
        let was_skipping = matches!(self.progress.phase, Phase::Skipping(_));
        (self.progress.phase, self.is_cut) = (Phase::Dropping { at: len, margin }, false);
        match (self.window.invalid.front(), &self.window.failure) {
            (Some(&(0, 0xfe | 0xff)), _) if origin.offset == 0 => {
                self.progress.phase = Phase::Ended;
                ParseError::new(
                    here,
                    "the input seems to be UTF-16, and a stream must be UTF-8".into(),
                )
            }
            (Some(&(at, byte)), _) if at == len && !was_skipping => {
                self.engine.input.shift(0);
                self.progress.phase =
                    Phase::Skipping(Skip::new(self.progress.first, len as u32 + 1, Mistake::Byte));
                ParseError::new(
                    Span::new(len, len + 1),
                    format!("the byte 0x{byte:02X} is not valid UTF-8"),
                )
            }
            (_, Some(failure)) if len == self.window.text.len() => {
                self.progress.phase = Phase::Ended;
                ParseError::unread(here, failure)
            }
            _ => {
                let start = self.start as usize + blanks.len();
                ParseError::new(
                    Span::new(start, start),
                    format!("this item is longer than the limit of {} bytes", self.limit),
                )
            }
        }
    }

    #[cold]
    fn drop_line(&mut self, tables: &Tables, reader: &mut dyn Read, at: usize, margin: usize) {
        let line_end = self.window.text[at..].find(['\n', '\r']).map(|len| at + len + 1);
        let end = line_end.unwrap_or(self.window.text.len());
        while self.window.invalid.pop_front_if(|(at, _)| *at < end).is_some() {}
        self.start = end as u32;
        self.engine.input.shift(0);
        self.slide(tables);
        self.progress.phase = match line_end.is_some() || !self.window.can_read() {
            true => Phase::Skipping(Skip::after_text(
                tables,
                Position::new(self.start, self.progress.first.position().modes),
                margin,
            )),
            false => {
                self.window.read(reader);
                Phase::Dropping { at: self.start as usize, margin }
            }
        };
    }
}
