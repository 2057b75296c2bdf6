//! Recovers from a lexical error.
//!
//! The lexer itself drops illegal text, and reads a broken token as what it was meant to be. What is
//! left to do here is to end a token that would take all the rest of the input, and to insert what a
//! broken token has swallowed on its line.

use tbnf_tables::TerminalId;

use super::cause::{self, Anchor};
use super::judge::Terms;
use super::recovery::Recovery;
use super::survey::Suspect;
use super::{clues, lines};
use crate::lex::Flaw;
use crate::read::FlawedText;
use crate::span::{RawToken, Span};

pub(super) fn handle(recovery: &mut Recovery<'_>, flawed: FlawedText) {
    let (tables, text) = (recovery.driver.tables, recovery.driver.tokens.source.text);
    let mut token = RawToken::illegal(flawed.span);
    let last_error = recovery.last_error.map(|(_, at)| at);
    recovery.arrive(token.span.start);
    let mut shown = flawed.clone();
    let longer = Flaw::of_longer_opener(tables, text, token.span.start).filter(|_| {
        matches!(flawed.flaw, Flaw::Unclosed { .. })
            && recovery.driver.machine.cursor.end == token.span.start
    });
    if let Some((flaw, start)) = longer {
        token.span.end = text.len() as u32;
        (shown.flaw, shown.span) = (flaw, Span { start, ..token.span });
    } else {
        token.terminal = flawed.flaw.stand_in().unwrap_or(token.terminal);
    }
    let is_new = match flawed.flaw {
        Flaw::IllegalCharacter | Flaw::Reported => !recovery.is_excused(token.span.start),
        // A repair on this line has changed the open levels.
        Flaw::Dedent | Flaw::Tabs if last_error >= Some(token.span.end) => false,
        _ => !recovery.is_quiet(token.span.start),
    };
    if is_new {
        let expectation = recovery.driver.expectation(RawToken::illegal(flawed.span));
        let clues = clues::of_text(&recovery.driver, flawed.span, &expectation.terminals);
        recovery.errors.push(recovery.scene().flawed(&shown, &expectation, clues));
    }
    if recovery.merge_conflicts(token.span.start, is_new) {
        return;
    }
    let is_long =
        text[token.span.range()].trim_end_matches(lines::is_break).contains(lines::is_break);
    let own = if is_long {
        let (opener, end) = (token.span, token.span.end);
        Some(Suspect::Runaway { token, opener, end })
    } else {
        let at =
            if let Flaw::OpenMode(_) = flawed.flaw { token.span.start } else { token.span.end };
        flawed.flaw.stand_in().map(|_| Suspect::Gap { at, opener: None, is_evident: true })
    };
    let here = Anchor { depth: recovery.driver.top(), place: flawed.before };
    let own = own.filter(|_| recovery.goes_on() && !recovery.driver.tokens.source.is_external());
    let own = own.and_then(|suspect| {
        let terms = Terms { least_tokens: 1, ..recovery.terms(token.span.start) };
        let (driver, spent) = (&mut recovery.driver, &mut recovery.budget.spent);
        cause::try_suspect(driver, here, suspect, token, terms, spent).flatten()
    });
    // Only a token that is read inside out can cause a lexical error.
    if recovery.blame(RawToken::illegal(flawed.span), own.as_ref().map(|own| &own.repair), is_new) {
        return;
    }
    match own {
        Some(own) if !own.amendments.is_empty() => recovery.go_back(&own),
        None if longer.is_some() && recovery.goes_on() => {
            recovery.driver.go_back(here.depth, here.place, &[cause::cut(token)]);
        }
        _ => {}
    }
    // The parser may now reject the token that stands in, or the next one. That is the same mistake.
    recovery.settle(if token.terminal == TerminalId::ILLEGAL { 1 } else { 2 });
}
