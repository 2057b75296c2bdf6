//! Takes the driver from one item to the next.

use tbnf_tables::TerminalId;

use crate::drive::{self, Driver, Halt, Stop};
use crate::error::ParseError;
use crate::read::{Bookmark, Place, ReadMemory};
use crate::recover::{self, Mistake, Skip};

#[derive(Clone, Copy, Debug)]
pub(super) enum Phase {
    New,
    Between,
    InItem,
    Skipping(Skip),
    /// Drops the text from the offset `at` to the end of its line, and then skips tokens.
    Dropping {
        at: usize,
        margin: usize,
    },
    Ended,
}

/// What one run of the driver has come to.
pub(super) enum Step {
    Item,
    /// The error is the hooks' own unless it is here.
    Failed(Option<ParseError>),
    /// The parse has come to this offset, and needs more text.
    Starved(u32),
    /// Only the phase has changed.
    Again,
}

#[derive(Debug)]
pub(super) struct Progress {
    pub(super) phase: Phase,
    /// Before the first token of the item.
    pub(super) first: Place,
    /// An error on the item's first line is part of the last mistake.
    pub(super) is_guess: bool,
}

impl Progress {
    pub(super) fn begin_at(&mut self, memory: &mut ReadMemory, first: Place) {
        (self.phase, self.first, memory.at) = (Phase::Between, first, Bookmark::new(first));
    }

    /// While it skips, the text of the item begins in this `column`.
    #[inline]
    pub(super) fn run(&mut self, driver: &mut Driver<'_>, entry: usize, column: usize) -> Step {
        match &mut self.phase {
            Phase::Skipping(skip) => {
                let Some(resumption) = skip.run(driver, entry, (self.first, column)) else {
                    return Step::Starved(skip.position.at);
                };
                (self.phase, self.is_guess) = (Phase::Ended, resumption.is_guess);
                if let Some(place) = resumption.place {
                    // Tokens were read past invalid bytes, which the next item must not be.
                    driver.tokens.source.memory.shift(0);
                    self.begin_at(driver.tokens.source.memory, place);
                }
                return Step::Again;
            }
            Phase::Between => {
                driver.restart(entry, self.first, false);
                self.phase = Phase::InItem;
            }
            _ => {}
        }
        loop {
            match drive::run(driver) {
                Ok(Stop::Accepted) => {
                    let next = driver.place_after_item();
                    driver.tokens.place();
                    if driver.has_taken_token() {
                        (self.phase, self.first, self.is_guess) = (Phase::Between, next, false);
                        return Step::Item;
                    }
                    self.phase = Phase::Ended;
                    return Step::Again;
                }
                Err(Halt::Interrupted) if driver.tokens.source.ends().is_starved => {
                    if !driver.end_if_complete() {
                        return Step::Starved(driver.tokens.place().progress());
                    }
                }
                stop if driver.top() > 0
                    && driver.may_have_overshot(stop.as_ref().err().copied()) =>
                {
                    driver.restart(entry, self.first, true)
                }
                stop => return self.fail(driver, stop),
            }
        }
    }

    #[cold]
    fn fail(&mut self, driver: &mut Driver<'_>, stop: Result<Stop, Halt>) -> Step {
        if let Ok(Stop::Rejected(_)) = stop
            && driver.machine.cursor.end == self.first.end
            && let Ok(next) = driver.peek()
        {
            // What ends the line of the last item is no part of this one.
            let newline = driver.tables.indentation.as_ref().map(|rules| rules.newline);
            if newline == Some(next.token.terminal) && !driver.has_taken_token() {
                (self.phase, self.first) = (Phase::Between, next.after);
                return Step::Again;
            } else if next.written.terminal == TerminalId::END {
                self.phase = Phase::Ended;
                return Step::Again;
            }
        }
        let indent = driver.tables.indentation.as_ref().map(|rules| rules.indent);
        let mistake = match &stop {
            Ok(Stop::Rejected(own)) if driver.top() == 0 && indent == Some(own.token.terminal) => {
                Mistake::Indent
            }
            _ if driver.calls_actions() => Mistake::TokenAfterActions,
            _ => Mistake::Token,
        };
        let error = match stop {
            Ok(Stop::Rejected(rejection)) if rejection.action_failed => None,
            Ok(stop) => recover::plain_error(driver, stop),
            Err(halt) => recover::limit_error(driver, halt),
        };
        let at = error
            .as_ref()
            .map_or(0, |error| error.span().start as u32)
            .max(driver.machine.cursor.end);
        if error.is_none() && driver.tokens.source.ends().boundary.is_some() {
            (self.phase, self.first) = (Phase::Between, driver.place_after_item());
        } else {
            self.phase = Phase::Skipping(Skip::new(self.first, at, mistake));
        }
        let passed = &driver.tokens.source.text[self.first.end.min(at) as usize..at as usize];
        match core::mem::take(&mut self.is_guess)
            && error.is_some()
            && !passed.contains(['\n', '\r'])
        {
            true => Step::Again,
            false => Step::Failed(error),
        }
    }
}
