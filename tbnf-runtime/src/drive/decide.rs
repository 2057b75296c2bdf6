//! Does for real what the token rules say, when the tables cannot place a token by themselves.

use alloc::vec::Vec;

use tbnf_tables::TerminalId;

use super::driver::{Driver, Halt};
use super::parse_loop::{Pace, Pause};
use super::reclassify;
use super::search::{Found, search};
use crate::read::{FlawedText, Upcoming};
use crate::rules::{Expectation, Route, Words};
use crate::span::{RawToken, Span};
use crate::stacks::{Ambiguity, Effort};
use crate::word::{Origin, Word};

/// A token that is not valid here, whichever terminal it is read as.
pub(crate) struct Rejection {
    pub(crate) token: RawToken,
    pub(crate) expectation: Expectation,
    /// An action failed during the reductions that were made to see whether they reclassify the
    /// token. That ends the parse, and the token is a likely cause.
    pub(crate) action_failed: bool,
}

/// Why [`run`] returned.
pub(crate) enum Stop {
    Accepted,
    /// A lexical error must be reported before the next token.
    Flaw(FlawedText),
    Rejected(Rejection),
    /// If the parse goes on, it takes the first of the two readings.
    Ambiguous(Ambiguity),
}

/// Whether to stop. With `None`, the parse has got over the next token or nearer to it.
type Decided = Result<Option<Stop>, Halt>;

/// Parses up to the end of the input, or to the next error.
pub(crate) fn run(driver: &mut Driver<'_>) -> Result<Stop, Halt> {
    loop {
        if let Some(flawed) = driver.flaws.pop_front() {
            return Ok(Stop::Flaw(flawed));
        }
        // A script holds only while names have the terminals that they had in the search.
        let must_check = driver.tables.lexicon.has_lookup && !driver.machine.script.is_empty();
        if !must_check
            && !driver.goes_by_token()
            && (run_freely(driver)? == Pause::Accepted || driver.ends_plainly()?)
        {
            return Ok(Stop::Accepted);
        }
        driver.note_gap();
        let Some(upcoming) = driver.look()? else { continue };
        let has_flaw = !driver.flaws.is_empty();
        let must_look_ahead =
            driver.machine.is_careful && driver.tokens.count() >= driver.machine.script.until;
        let boundary =
            if has_flaw || must_look_ahead { driver.boundary_before(&upcoming)? } else { None };
        let stop = match boundary {
            Some(boundary) if has_flaw => {
                driver.end_at(boundary);
                None
            }
            Some(_) => look_ahead(driver)?,
            None if has_flaw => None,
            None => decide(driver, &upcoming)?,
        };
        if let Some(stop) = stop {
            return Ok(stop);
        }
    }
}

/// Runs the parse loop, and takes it over each token of the feed for which the script has the answer.
fn run_freely(driver: &mut Driver<'_>) -> Result<Pause, Halt> {
    let mut is_asking = false;
    loop {
        match driver.machine.script.word_at(driver.tokens.count()) {
            Some(word)
                if word.origin <= Origin::Lexer && driver.tokens.fed() == Some(word.token) =>
            {
                match driver.shift(word, true)? {
                    Pause::Shifted => driver.tokens.pass_fed(),
                    Pause::Accepted => return Ok(Pause::Accepted),
                    _ => driver.drop_script(),
                }
                is_asking = false;
            }
            _ if is_asking => return Ok(Pause::Ask),
            _ if driver.step(Pace::Free)? == Pause::Accepted => return Ok(Pause::Accepted),
            _ => is_asking = true,
        }
    }
}

fn decide(driver: &mut Driver<'_>, upcoming: &Upcoming) -> Decided {
    let (words, top) = (driver.rules(Effort::Straight).words(upcoming), driver.top());
    if let Some(word) = scripted(driver, words) {
        return take(driver, upcoming, word, true);
    }
    let is_searched = driver.tokens.count() < driver.machine.script.until;
    let route = match driver
        .ask_straight(top, |rules, top| rules.route(top, upcoming, words))
        .transpose()?
    {
        Some(Route::Takes(Some(word))) => return take(driver, upcoming, word, false),
        None | Some(Route::Takes(None)) if !is_searched => return look_ahead(driver),
        None => driver.ask(top, |rules, top| rules.route(top, upcoming, words))?,
        Some(route) => route,
    };
    match route {
        Route::Takes(_) => take_as_it_stands(driver, upcoming),
        Route::Inserts => take_after_insertions(driver, *upcoming),
        Route::Drops(place) => {
            driver.tokens.go_to(place);
            driver.tokens.keep(upcoming.token);
            Ok(None)
        }
        Route::Rejects => match driver.boundary_before(upcoming)? {
            Some(boundary) => {
                driver.end_at(boundary);
                Ok(None)
            }
            None => reject(driver, upcoming),
        },
    }
}

/// The one of `words` that the script has next.
#[inline]
fn scripted(driver: &mut Driver<'_>, words: Words) -> Option<Word> {
    let next =
        driver.machine.script.word_at(driver.tokens.count()).filter(|next| next.is_read())?;
    let is_same = |word: &Word| (word.token, word.terminal) == (next.token, next.terminal);
    let word = words.all().find(is_same);
    if word.is_none() && words.first.token.span == next.token.span && !next.token.span.is_empty() {
        driver.drop_script();
    }
    word
}

fn take(driver: &mut Driver<'_>, upcoming: &Upcoming, word: Word, is_scripted: bool) -> Decided {
    match driver.shift(word, is_scripted)? {
        Pause::Accepted => return Ok(Some(Stop::Accepted)),
        Pause::Shifted if word.origin == Origin::Name => {
            let place = driver.tokens.source.taken_as(upcoming, word.token.terminal);
            driver.tokens.pass(word.token, place);
        }
        Pause::Shifted => driver.tokens.take(upcoming),
        _ => driver.drop_script(),
    }
    Ok(None)
}

/// Takes a token that needs nothing more before it.
fn take_as_it_stands(driver: &mut Driver<'_>, upcoming: &Upcoming) -> Decided {
    let words = driver.rules(Effort::Straight).words(upcoming);
    if let Some(word) = scripted(driver, words) {
        return take(driver, upcoming, word, true);
    }
    // The parse loop is quicker than a probe, and stops if there is anything to decide.
    if words.as_name.is_none() && !driver.tables.lexicon.has_lookup {
        match driver.step(Pace::Token(upcoming.token))? {
            Pause::Ask => {}
            Pause::Accepted => return Ok(Some(Stop::Accepted)),
            _ => {
                driver.tokens.take(upcoming);
                return Ok(None);
            }
        }
    }
    match driver.ask_straight(driver.top(), |rules, top| rules.takes(top, words)) {
        Some(Route::Takes(Some(word))) => take(driver, upcoming, word, false),
        // The reductions for an insertion have reclassified it.
        Some(Route::Rejects) => Ok(None),
        _ => look_ahead(driver),
    }
}

fn take_after_insertions(driver: &mut Driver<'_>, mut upcoming: Upcoming) -> Decided {
    let mut index = 0;
    while let Some(&terminal) = driver.machine.rules.inserted.get(index) {
        if !shift_missing(
            driver,
            Word::empty(terminal, driver.machine.cursor.end, Origin::Inserted),
        )? {
            return look_ahead(driver);
        }
        upcoming = driver.tokens.source.after_insertion(upcoming, terminal);
        driver.tokens.go_to(upcoming.before);
        index += 1;
    }
    take_as_it_stands(driver, &upcoming)
}

/// Shifts a valid word that is not in the text. Returns false if that needs a search.
fn shift_missing(driver: &mut Driver<'_>, word: Word) -> Result<bool, Halt> {
    let next = driver.machine.script.word_at(driver.tokens.count());
    if next.is_some_and(|next| (next.terminal, next.origin) == (word.terminal, word.origin)) {
        let pause = driver.shift(word, true)?;
        driver.machine.script.finish_word();
        return Ok(pause == Pause::Shifted);
    }
    Ok(driver.step(Pace::Token(word.token))? == Pause::Shifted
        || driver
            .ask_straight(driver.top(), |rules, top| rules.stacks.can_take(top, word.terminal))
            == Some(true)
            && driver.shift(word, false)? == Pause::Shifted)
}

fn look_ahead(driver: &mut Driver<'_>) -> Decided {
    match search(driver, &[])? {
        Found::Reading => {}
        Found::Ambiguous(ambiguity) => return Ok(Some(Stop::Ambiguous(ambiguity))),
        Found::DeadEnd
            if driver.tokens.source.reads_past_flaws || driver.tables.lexicon.has_lookup => {}
        // The script leads to the error by one of several readings. Unless the parse may go on from
        // there, the actions of that reading must not run: one of them could fail, and hide the error.
        Found::DeadEnd => driver.parse_loop.hooks().stop_acting(),
    }
    Ok(None)
}

#[cold]
fn reject(driver: &mut Driver<'_>, upcoming: &Upcoming) -> Decided {
    let words = driver.rules(Effort::Straight).words(upcoming);
    let text = &driver.tokens.source.text[upcoming.token.span.range()];
    let is_word = |_: &Word| text.starts_with(|c: char| c == '_' || c.is_alphanumeric());
    let Word { mut token, terminal, .. } = words.as_name.filter(is_word).unwrap_or(words.first);
    let expectation = driver.expectation(token);
    driver.drop_script();
    let action_failed = match reclassify::await_change(driver, token, terminal, &expectation) {
        Ok(true) => return Ok(None),
        Ok(false) => false,
        Err(Halt::Interrupted) => true,
        Err(halt) => return Err(halt),
    };
    // The layout closes the last line and its blocks, but the user sees the input end.
    if upcoming.written.terminal == TerminalId::END {
        token = upcoming.written;
    }
    Ok(Some(Stop::Rejected(Rejection { token, expectation, action_failed })))
}

/// Shifts tokens that are not in the input, and are known to be valid here.
pub(crate) fn force(driver: &mut Driver<'_>, tokens: &[RawToken]) -> Result<(), Halt> {
    driver.drop_script();
    let next = driver.peek()?.written.span.start;
    let mut place = driver.tokens.place();
    for token in tokens {
        place = driver.tokens.source.inserted(place, token.terminal, next);
    }
    driver.tokens.go_to(place);
    for (index, &token) in tokens.iter().enumerate() {
        let word = Word::of(token, Origin::Recovery);
        if !shift_missing(driver, word)? {
            search(driver, &tokens[index..])?;
            shift_missing(driver, word)?;
        }
    }
    Ok(())
}

/// Shifts tokens that are missing from the input. Each gets an empty span at the end of the last
/// token shifted.
pub(crate) fn insert(driver: &mut Driver<'_>, terminals: &[TerminalId]) -> Result<(), Halt> {
    let at = driver.machine.cursor.end;
    if terminals.is_empty() {
        return Ok(());
    }
    driver.note_insertion(at);
    let token = |&terminal| RawToken { terminal, span: Span::empty(at) };
    force(driver, &terminals.iter().map(token).collect::<Vec<_>>())
}
