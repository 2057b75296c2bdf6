//! A parse in progress, and the operations on it from outside the parse loop.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use tbnf_tables::{Action, Tables, TerminalId};

use super::machine::Machine;
use super::parse_loop::{AnyLoop, Pace, Pause};
use crate::lex::{Choice, Flaw};
use crate::read::{Amendment, Change, FlawedText, Interrupted, Next, Place, Reader, Upcoming};
use crate::rules::{self, Expectation, Rules};
use crate::span::{RawToken, Span};
use crate::stacks::{Effort, Script, StackNode, Stacks};
use crate::word::Word;

/// The steps that one question may take in the graph, beyond a few for each frame.
const STEPS_FOR_ONE_QUESTION: i64 = 1_000_000;

/// A reason to stop that recovery cannot help with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// A user's action failed, and the hooks hold its error. Or a stream needs more text.
    Interrupted,
    TooDeep(Span),
    /// The search that began at this token has used up the budget for lookahead.
    TooMuchLookahead(Span),
    /// It needs more memory than it may have.
    LookaheadTooLarge(Span),
}

impl From<Interrupted> for Halt {
    fn from(Interrupted: Interrupted) -> Self {
        Halt::Interrupted
    }
}

/// A parse in progress, which can be paused and resumed.
pub(crate) struct Driver<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) machine: &'a mut Machine,
    pub(crate) tokens: Reader<'a>,
    pub(super) parse_loop: &'a mut dyn AnyLoop,
    /// Where tokens were inserted, in order.
    pub(crate) insertions: Vec<u32>,
    /// The lexical errors that the parse has come to, until they are reported.
    pub(super) flaws: VecDeque<FlawedText>,
    last_flaw: Option<(Flaw, Span)>,
}

impl<'a> Driver<'a> {
    /// Goes on with what is in the `machine`.
    #[inline]
    pub(crate) fn new(
        parse_loop: &'a mut dyn AnyLoop,
        machine: &'a mut Machine,
        tokens: Reader<'a>,
    ) -> Self {
        Driver {
            tables: tokens.source.tables,
            machine,
            tokens,
            parse_loop,
            insertions: Vec::new(),
            flaws: VecDeque::new(),
            last_flaw: None,
        }
    }

    /// The index of the top frame.
    pub(crate) fn top(&self) -> usize {
        self.machine.cursor.top
    }

    /// The token rules, over simulations on the real stack.
    #[inline(always)]
    pub(crate) fn rules(&mut self, effort: Effort) -> Rules<'_, 'a> {
        self.rules_and_script(effort).0
    }

    #[inline(always)]
    pub(super) fn rules_and_script(&mut self, effort: Effort) -> (Rules<'_, 'a>, &mut Script) {
        let Machine { frames, cursor, names, simulation, spines, rules: memory, script, .. } =
            self.machine;
        let (tables, source) = (self.tables, &mut self.tokens.source);
        let stacks = Stacks::new(tables, &mut frames[..=cursor.top], spines, simulation, effort);
        source.bytes_read = 0;
        (
            Rules {
                tables,
                stacks,
                source,
                names,
                actions: self.parse_loop.hooks(),
                calls_user: true,
                memory,
            },
            script,
        )
    }

    /// Asks about the stack up to frame `depth`. There is no answer if that leads to a fork.
    #[inline(always)]
    pub(super) fn ask_straight<T>(
        &mut self,
        depth: usize,
        question: impl FnOnce(&mut Rules<'_, 'a>, StackNode) -> T,
    ) -> Option<T> {
        let rules = &mut self.rules(Effort::Straight);
        let top = rules.stacks.on_frame(depth);
        Some(question(rules, top)).filter(|_| !rules.stacks.has_forked)
    }

    /// The same through all forks.
    pub(super) fn ask<T>(
        &mut self,
        depth: usize,
        mut question: impl FnMut(&mut Rules<'_, 'a>, StackNode) -> T,
    ) -> T {
        self.ask_straight(depth, &mut question).unwrap_or_else(|| {
            let budget = STEPS_FOR_ONE_QUESTION + 16 * depth as i64;
            let rules = &mut self.rules(Effort::Exact { budget, bytes: usize::MAX });
            let top = rules.stacks.on_frame(depth);
            let answer = question(rules, top);
            self.machine.lookahead_work += budget - rules.stacks.budget();
            answer
        })
    }

    /// Whether `terminal` can come next on the stack up to frame `depth`.
    pub(crate) fn expects(&mut self, depth: usize, terminal: TerminalId) -> bool {
        self.ask(depth, |rules, top| rules.stacks.can_take(top, terminal))
    }

    /// What could stand in place of `found`.
    pub(crate) fn expectation(&mut self, found: RawToken) -> Expectation {
        let noted = &mut self.machine.rules.at_flaws;
        while let Some((at, joined)) = noted.pop_front_if(|(at, _)| *at <= found.span.start) {
            if at == found.span.start && found.terminal == TerminalId::ILLEGAL {
                return joined;
            }
        }
        match &self.machine.dead_end {
            Some((index, joined)) if *index == self.tokens.count() => joined.clone(),
            _ => Expectation::of(
                self.tables,
                self.tokens.source.text,
                self.tokens.place(),
                found,
                &mut |upcoming| {
                    self.ask(self.top(), |rules, top| {
                        rules::shifting_state(rules, &[top], upcoming)
                    })
                },
            ),
        }
    }

    /// The next token, or `None` if the lexer needed a choice first, which is now made.
    #[inline]
    pub(super) fn look(&mut self) -> Result<Option<Upcoming>, Halt> {
        loop {
            let place = match self.tokens.next(self.parse_loop.hooks())? {
                Next::Token(upcoming) if upcoming.flaw.is_none() => return Ok(Some(upcoming)),
                Next::Token(upcoming) => {
                    self.note_flaw(&upcoming);
                    let source = &mut self.tokens.source;
                    if upcoming.token.terminal != TerminalId::ILLEGAL || !source.reads_past_flaws {
                        return Ok(Some(upcoming));
                    }
                    source.deleted(&upcoming)
                }
                Next::Choice(choice) => {
                    self.choose(choice);
                    return Ok(None);
                }
                Next::Pass(place) => place,
            };
            self.tokens.go_to(place);
        }
    }

    /// The next token.
    pub(crate) fn peek(&mut self) -> Result<Upcoming, Halt> {
        loop {
            if let Some(upcoming) = self.look()? {
                return Ok(upcoming);
            }
        }
    }

    fn choose(&mut self, choice: Choice) {
        let place = self.tokens.place();
        let place = self.ask(self.top(), |rules, top| rules.choose(top, place, choice));
        if !self.tokens.source.ends().is_starved {
            self.tokens.go_to(place);
        }
    }

    #[cold]
    fn note_flaw(&mut self, upcoming: &Upcoming) {
        let Some(flawed) = self.tokens.source.flawed_text(upcoming) else { return };
        let FlawedText { flaw, span, .. } = flawed;
        match self.flaws.back_mut() {
            _ if self.last_flaw.replace((flaw, span)) == Some((flaw, span)) => {}
            // A run of illegal characters is one mistake.
            Some(last)
                if (last.flaw, last.span.end, &last.message)
                    == (flaw, span.start, &flawed.message) =>
            {
                last.span.end = span.end;
            }
            _ => self.flaws.push_back(flawed),
        }
    }

    /// Forgets what a search has found out about the tokens ahead.
    pub(super) fn drop_script(&mut self) {
        self.machine.script.clear();
        self.machine.rules.at_flaws.clear();
        self.machine.dead_end = None;
    }

    /// Forgets the parse so far, and begins another at `place`.
    #[inline(always)]
    pub(crate) fn restart(&mut self, entry: usize, place: Place, is_careful: bool) {
        self.tokens.go_back(place);
        self.tokens.source.ends().boundary = None;
        self.machine.begin(self.tables, entry, place.end);
        self.machine.first_token = self.tokens.count();
        self.parse_loop.hooks().popped(0);
        // Neither a parse action nor the user's lexer can be asked twice.
        self.machine.is_careful = self.tokens.source.ends().is_seeking()
            && (is_careful || self.parse_loop.hooks().acts() || self.tokens.source.is_external());
        self.forget_flaws();
    }

    pub(super) fn forget_flaws(&mut self) {
        self.flaws.clear();
        self.last_flaw = None;
    }

    /// Drops the frames above `top`, and closes what they have opened.
    pub(crate) fn pop_to(&mut self, top: usize) {
        let place = self.tokens.place();
        let place = self.tokens.source.unwound(place, &self.machine.stack()[top + 1..]);
        self.tokens.go_to(place);
        self.drop_frames(top);
    }

    fn drop_frames(&mut self, top: usize) {
        self.machine.pop_to(top);
        self.drop_script();
        self.parse_loop.hooks().popped(top);
    }

    /// Parses anew from `place`, on the frames up to `top`, with `amendments` to the text.
    pub(crate) fn go_back(&mut self, top: usize, place: Place, amendments: &[Amendment]) {
        self.tokens.go_back(place);
        self.tokens.source.amend(amendments);
        if top < self.top() {
            self.machine.cursor.end = self.machine.stack()[top].span.end;
        }
        self.drop_frames(top);
        self.forget_flaws();
        if amendments.iter().any(|amendment| matches!(amendment.change, Change::Insert(_))) {
            let end = |amendment: &Amendment| match amendment.change {
                Change::ReadAs(token) => token.span.end,
                _ => amendment.at,
            };
            self.note_insertion(end(&amendments[0]));
        }
    }

    /// Passes the text up to the offset `end` unread.
    pub(crate) fn skip_to(&mut self, end: u32) {
        self.tokens.skip_to(end);
        self.drop_script();
        self.forget_flaws_before(end);
    }

    /// Whether the last lexical error that is not reported yet begins at the offset `at`.
    pub(crate) fn has_flaw_at(&self, at: u32) -> bool {
        self.flaws.back().is_some_and(|flawed| flawed.span.start == at)
    }

    /// Text that recovery drops is part of the mistake that it has reported. Returns the span of
    /// the errors that it forgets.
    pub(crate) fn forget_flaws_before(&mut self, end: u32) -> Span {
        let spans = self.flaws.iter().map(|flawed| flawed.span);
        let all = spans.filter(|span| span.start < end).fold(Span::NOTHING, Span::union);
        self.flaws.retain(|flawed| flawed.span.start >= end);
        all
    }

    /// The tokens without text at the offset `at` are recovery's.
    pub(super) fn note_insertion(&mut self, at: u32) {
        self.insertions.insert(self.insertions.partition_point(|&known| known < at), at);
        self.parse_loop.hooks().inserting(at);
    }

    /// Parse actions have seen the text up to this offset, so it must not be parsed again.
    pub(crate) fn acted_until(&mut self) -> u32 {
        self.parse_loop.hooks().acted_until()
    }

    /// Deletes the next token, which is not the end of the input.
    pub(crate) fn discard(&mut self) -> Result<RawToken, Halt> {
        let upcoming = self.peek()?;
        let place = self.tokens.source.deleted(&upcoming);
        self.tokens.pass(upcoming.token, place);
        self.drop_script();
        Ok(upcoming.token)
    }

    /// The terminal of `token` after reclassification.
    #[inline(always)]
    pub(super) fn classify(&mut self, token: RawToken) -> TerminalId {
        match self.tables.lexicon.has_lookup {
            true => self.machine.names.classify(
                self.tables,
                self.tokens.source.text,
                token,
                self.parse_loop.hooks(),
            ),
            false => token.terminal,
        }
    }

    /// Reduces for a word that is known to be valid, and shifts it. At a fork, it follows the script
    /// if the word `is_scripted`. Returns [`Pause::Reduced`] if a reduction has changed the word's
    /// terminal.
    pub(super) fn shift(&mut self, word: Word, is_scripted: bool) -> Result<Pause, Halt> {
        let (tables, token) = (self.tables, RawToken { terminal: word.terminal, ..word.token });
        let mut has_forks = is_scripted && self.machine.script.has_branches();
        loop {
            let mut pace = Pace::Token(token);
            if has_forks {
                let mut entry = tables.moves.action(self.machine.cursor.state, token.terminal);
                match tables.encoding.action(entry) {
                    Action::Ask => return Ok(Pause::Ask),
                    Action::Fork(fork) => {
                        let (branches, script) =
                            (tables.forks.choices(fork), &mut self.machine.script);
                        let branch =
                            is_scripted.then(|| script.take_branch(branches.clone())).flatten();
                        entry = tables.forks.entries[branch.unwrap_or(branches.start) as usize];
                    }
                    _ => {}
                }
                pace = Pace::Action(token, entry);
            }
            match self.step(pace)? {
                Pause::Ask if !has_forks => has_forks = true,
                Pause::Reduced if !word.is_read() || self.classify(word.token) == word.terminal => {
                }
                pause => return Ok(pause),
            }
        }
    }

    #[inline(always)]
    pub(super) fn step(&mut self, pace: Pace) -> Result<Pause, Halt> {
        loop {
            match self.parse_loop.run(self.machine, &mut self.tokens, pace) {
                Pause::Interrupted => return Err(Halt::Interrupted),
                Pause::Full if self.machine.grow() => {}
                Pause::Full => {
                    return Err(Halt::TooDeep(match pace {
                        Pace::Free => self.peek()?.token.span,
                        Pace::Token(token) | Pace::Action(token, _) => token.span,
                    }));
                }
                pause => return Ok(pause),
            }
        }
    }
}
