//! What a stream does about an error. It cannot try repairs, since the text after the error may not have
//! come yet. So it gives up the item, and looks for the start of the next.

use alloc::vec::Vec;

use tbnf_tables::{Guide, Tables, TerminalId};

use super::{clues, finish, lines};
use crate::drive::{Driver, Stop};
use crate::error::{Clues, ParseError, Scene};
use crate::lex::{Found, Lexed, Position};
use crate::read::Place;
use crate::span::RawToken;

/// The message for a parse that has stopped, from the text up to there alone.
pub(crate) fn plain_error(driver: &mut Driver<'_>, stop: Stop) -> Option<ParseError> {
    let clues = |driver: &mut Driver<'_>, span, expected: &[TerminalId]| Clues {
        is_cut_short: driver.tokens.source.ends().horizon.is_none()
            && clues::of_text(driver, span, expected).is_cut_short,
        ..Clues::default()
    };
    fn scene<'d>(driver: &'d Driver<'_>) -> Scene<'d> {
        Scene {
            tables: driver.tables,
            source: driver.tokens.source.text,
            frames: driver.machine.stack(),
        }
    }
    Some(match stop {
        Stop::Accepted => return None,
        Stop::Ambiguous(ambiguity) => scene(driver).ambiguous(&ambiguity),
        Stop::Flaw(flawed) => {
            let expectation = driver.expectation(RawToken::illegal(flawed.span));
            let clues = clues(driver, flawed.span, &expectation.terminals);
            scene(driver).flawed(&flawed, &expectation, clues)
        }
        Stop::Rejected(rejection) => {
            let clues = clues(driver, rejection.token.span, &rejection.expectation.terminals);
            scene(driver).unexpected(rejection.token, &rejection.expectation, clues)
        }
    })
}

/// A pass over the tokens of a broken item. The next one begins after the error: on a line that is
/// indented no further than the item, or after the terminal that would have finished the item.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Skip {
    /// The end of the last token.
    pub(crate) position: Position,
    error: u32,
    mistake: Mistake,
    /// The column of the item's first token from 0, once that is passed.
    margin: Option<usize>,
    /// Known once the stack has been looked at.
    ending: Option<Ending>,
    /// How many brackets are open.
    depth: u32,
    has_met_error: bool,
    /// The last token has finished the item.
    is_finished: bool,
    /// The last token was the item's first, and is the kind that people leave between items.
    is_stray: bool,
    /// The start of the last line before the error, if a bracket begins it that could begin an item.
    last_line: Option<Position>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mistake {
    /// A token is wrong, and no action has seen the item, so a part of it may be parsed again.
    #[default]
    Token,
    TokenAfterActions,
    /// The item's line is indented where no block can begin.
    Indent,
    /// A byte is not UTF-8. It may lie in a comment before the item.
    Byte,
}

#[derive(Clone, Copy, Debug)]
struct Ending {
    /// The terminal that would have finished the item.
    finisher: Option<TerminalId>,
    /// It cannot stand in the brackets that are open at the error, so they do not count.
    ignores_brackets: bool,
    /// The parser has taken no token of the item.
    lacks_start: bool,
    /// And nothing marks the end of an item, so its line is taken for it.
    is_one_line: bool,
}

/// Where the next item begins.
pub(crate) struct Resumption {
    /// `None` at the end of the input.
    pub(crate) place: Option<Place>,
    /// It is only a guess, so an error on its first line is part of the last mistake.
    pub(crate) is_guess: bool,
}

/// Whether it is a mark such as `;`.
fn is_terminator(tables: &Tables, id: TerminalId) -> bool {
    let spelling = tables.str(tables.terminals[id.index()].spelling);
    tables.guide.is(id, Guide::TERMINATOR)
        && !tables.guide.is(id, Guide::CLOSER | Guide::OPERATOR)
        && !tables.is_layout(id)
        && !spelling.contains(char::is_alphabetic)
}

impl Ending {
    fn new(driver: &mut Driver<'_>) -> Self {
        let (tables, lacks_start) = (driver.tables, driver.top() == 0);
        let mut completion = if lacks_start { Vec::new() } else { finish::completion(driver) };
        let finisher = completion.pop().filter(|&id| !tables.is_layout(id));
        let ignores_brackets = finisher
            .is_some_and(|id| !tables.guide.is(id, Guide::CLOSER) && !completion.contains(&id));
        let is_one_line =
            lacks_start && !tables.input_terminals().any(|id| is_terminator(tables, id));
        Ending { finisher, ignores_brackets, lacks_start, is_one_line }
    }

    fn is_finished_by(self, tables: &Tables, id: TerminalId) -> bool {
        Some(id) == self.finisher || self.lacks_start && is_terminator(tables, id)
    }
}

impl Skip {
    /// For an item that begins at `start`, and has a `mistake` at the offset `error`.
    pub(crate) fn new(start: Place, error: u32, mistake: Mistake) -> Self {
        Skip { position: start.position(), error, mistake, ..Skip::default() }
    }

    /// For an item with this `margin`, of which all before the line at `position` is dropped unread.
    pub(crate) fn after_text(tables: &Tables, position: Position, margin: usize) -> Self {
        let is_finished = tables.literal("\n").is_some();
        Skip { position, margin: Some(margin), is_finished, ..Skip::default() }
    }

    /// Nothing before its position will be read again.
    pub(crate) fn is_past_error(&self) -> bool {
        self.position.at > self.error || self.error == 0 && self.margin.is_some()
    }

    /// The error reaches to this offset.
    pub(crate) fn pass(&mut self, end: u32) {
        self.error = self.error.max(end);
    }

    pub(crate) fn margin(&self) -> Option<usize> {
        self.margin
    }

    /// So many bytes at the front of the text are gone.
    pub(crate) fn shift(&mut self, by: u32) {
        (self.position.at, self.error) = (self.position.at - by, self.error.saturating_sub(by));
    }

    /// Returns `None` if it needs more text. At first the `driver` has the stack of the item, which began
    /// at `start` and in this column.
    pub(crate) fn run(
        &mut self,
        driver: &mut Driver<'_>,
        entry: usize,
        (start, first_column): (Place, usize),
    ) -> Option<Resumption> {
        let ending = *self.ending.get_or_insert_with(|| Ending::new(driver));
        driver.clear_stack(entry);
        let (tables, text) = (driver.tables, driver.tokens.source.text);
        loop {
            let Found { token: RawToken { terminal, span }, modes, after, .. } =
                self.next(driver)?;
            let (end, before) = (self.position.at as usize, &text[..span.start as usize]);
            // The token before may itself be a line break.
            let gap = &before.as_bytes()[end.saturating_sub(1)..];
            let column = gap.iter().rev().position(|&byte| lines::is_break(byte.into()));
            if tables.is_layout(terminal) {
                self.position = after;
                continue;
            }
            let is_outer = column.zip(self.margin).is_some_and(|(column, margin)| column <= margin);
            let (is_end, is_opener) =
                (terminal == TerminalId::END, tables.guide.is(terminal, Guide::OPENER));
            let mut can_begin = || {
                let as_name = tables.terminals[terminal.index()].soft_host();
                [terminal].into_iter().chain(as_name).any(|id| driver.expects(0, id))
            };
            let is_guess = self.is_stray && column.is_none() && (is_opener || end < before.len());
            let here = |position, begins_line| {
                Some(Resumption { place: Some(start.resumed(position, begins_line)), is_guess })
            };
            let is_done = self.is_finished || ending.is_one_line && self.mistake != Mistake::Indent;
            if span.start < self.error && !is_end {
                if column.is_some() {
                    let may_be_item =
                        is_outer && is_opener && self.mistake == Mistake::Token && can_begin();
                    self.last_line = may_be_item.then_some(self.position);
                }
            } else if let Some(line) = self.last_line.take().filter(|_| is_end || is_outer) {
                // The line before that one was cut short, and has swallowed it.
                return here(line, true);
            } else if is_end {
                return Some(Resumption { place: None, is_guess });
            } else if is_outer && self.depth == 0 && is_done
                || self.mistake == Mistake::Byte
                    && self.margin.is_none()
                    && !text[self.error as usize..span.start as usize].trim_matches(' ').is_empty()
                || (is_outer || self.is_finished || is_guess) && can_begin()
            {
                // What looks like a gap before the error may have had soft tokens.
                let is_clean = self.position.at >= self.error;
                return here(
                    if is_clean { self.position } else { Position::new(span.start, modes) },
                    column.is_some(),
                );
            } else if !core::mem::replace(&mut self.has_met_error, true) && ending.ignores_brackets
            {
                self.depth = 0;
            }
            let step = i32::from(is_opener) - i32::from(tables.guide.is(terminal, Guide::CLOSER));
            self.depth = self.depth.saturating_add_signed(step);
            self.is_finished = self.depth == 0 && ending.is_finished_by(tables, terminal);
            self.is_stray = ending.lacks_start
                && self.margin.is_none()
                && (terminal == TerminalId::ILLEGAL || tables.guide.is(terminal, Guide::ENDER));
            let own = column.unwrap_or(first_column + before.len() - end);
            self.margin.get_or_insert(own.saturating_sub((self.mistake == Mistake::Indent).into()));
            self.position = after;
        }
    }

    /// With no soft pattern, and no action.
    fn next(&self, driver: &mut Driver<'_>) -> Option<Found> {
        let (source, mut position) = (&mut driver.tokens.source, self.position);
        loop {
            source.prefetch(position);
            match source.lexed(position, false)? {
                Lexed::Token(found) => return Some(found),
                Lexed::Choice(choice) => position = choice.answered(None),
            }
        }
    }
}
