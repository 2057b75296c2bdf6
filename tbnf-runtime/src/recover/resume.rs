//! What a stream does about an error. It cannot try repairs, since the text after the error may not have
//! come yet. So it gives up the item, and looks for the start of the next.

use tbnf_tables::{Guide, TerminalId};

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
    /// The column of the item's first token from 0, once that is passed.
    margin: Option<usize>,
    finisher: Option<TerminalId>,
    /// How many brackets are open.
    depth: u32,
    /// The last token has finished the item, or is the first and was rejected.
    is_finished: bool,
    is_stray: bool,
    /// The first token is the wrong one.
    lacks_start: bool,
    /// The start of the last line before the error, if a bracket begins it that could begin an item.
    last_line: Option<Position>,
    may_go_back: bool,
}

/// Where the next item begins.
pub(crate) struct Resumption {
    /// `None` at the end of the input.
    pub(crate) place: Option<Place>,
    /// It is only a guess, so an error on its first line is part of the last mistake.
    pub(crate) is_guess: bool,
}

impl Skip {
    /// For an item that begins at `start`. The `driver` is at the `error`.
    pub(crate) fn new(
        driver: &mut Driver<'_>,
        start: Place,
        error: u32,
        may_go_back: bool,
    ) -> Self {
        let (tables, lacks_start) = (driver.tables, driver.top() == 0);
        let is_useful = |&id: &TerminalId| {
            !tables.is_layout(id) && (!lacks_start || tables.guide.is(id, Guide::ENDER))
        };
        let finisher = finish::last_terminal(driver).filter(is_useful);
        let position = start.position();
        Skip { position, error, finisher, lacks_start, may_go_back, ..Skip::default() }
    }

    /// For an item with this `margin`, of which all before `position` is dropped unread.
    pub(crate) fn after_text(position: Position, margin: usize) -> Self {
        Skip { position, margin: Some(margin), ..Skip::default() }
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

    /// Returns `None` if it needs more text. The `driver` has taken no token, and the item began at `start`.
    pub(crate) fn run(
        &mut self,
        driver: &mut Driver<'_>,
        start: Place,
        first_column: usize,
    ) -> Option<Resumption> {
        let (tables, text) = (driver.tables, driver.tokens.source.text);
        loop {
            let Found { token, modes, after, .. } = self.next(driver)?;
            let RawToken { terminal, span } = token;
            let (end, before) = (self.position.at as usize, &text[..span.start as usize]);
            // The token before may itself be a line break.
            let gap = &before.as_bytes()[end.saturating_sub(1)..];
            let column = gap.iter().rev().position(|&byte| lines::is_break(byte.into()));
            if !tables.is_layout(terminal) {
                let is_outer =
                    column.zip(self.margin).is_some_and(|(column, margin)| column <= margin);
                let (is_end, is_opener) =
                    (terminal == TerminalId::END, tables.guide.is(terminal, Guide::OPENER));
                let mut can_begin = || {
                    let as_name = tables.terminals[terminal.index()].soft_host();
                    [terminal].into_iter().chain(as_name).any(|id| driver.expects(0, id))
                };
                let is_guess =
                    self.is_stray && column.is_none() && (is_opener || end < before.len());
                let here = |position, begins_line| {
                    Some(Resumption { place: Some(start.resumed(position, begins_line)), is_guess })
                };
                if span.start < self.error && !is_end {
                    if column.is_some() {
                        self.last_line = Some(self.position)
                            .filter(|_| is_outer && is_opener && self.may_go_back && can_begin());
                    }
                } else if let Some(line) = self.last_line.take().filter(|_| is_end || is_outer) {
                    // The line before that one was cut short, and has swallowed it.
                    return here(line, true);
                } else if is_end {
                    return Some(Resumption { place: None, is_guess });
                } else if is_outer && self.depth == 0 && (self.is_finished || self.lacks_start)
                    || (is_outer || self.is_finished || is_guess) && can_begin()
                {
                    // What looks like a gap before the error may have had soft tokens.
                    let gap = if self.position.at < self.error {
                        Position::new(span.start, modes)
                    } else {
                        self.position
                    };
                    return here(gap, column.is_some());
                }
                let step =
                    i32::from(is_opener) - i32::from(tables.guide.is(terminal, Guide::CLOSER));
                self.depth = self.depth.saturating_add_signed(step);
                self.is_finished = self.depth == 0 && Some(terminal) == self.finisher;
                self.is_stray = self.lacks_start && self.margin.is_none();
                self.margin.get_or_insert(column.unwrap_or(first_column + before.len() - end));
            }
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
