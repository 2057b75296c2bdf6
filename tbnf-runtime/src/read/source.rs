//! The input as tokens, to be read at any place.

use alloc::string::String;
use alloc::vec::Vec;

use tbnf_tables::{ModeChange, ModeId, ModeRule, Tables, TerminalId};

use super::amendments::Amendment;
use super::bookmark::Bookmark;
use super::ends::{Ends, Goal, sight};
use super::external::{External, Given};
use super::gap::Gaps;
use super::layout::{Due, Kind, Levels};
use super::place::{Next, Place, Upcoming};
use super::prefetch::Prefetch;
use super::token_actions::{Interrupted, Results, TokenActions};
use super::width::Ruler;
use crate::lex::{BATCH, Batch, Choice, Flaw, Found, Lexed, Lexer, Modes, Position, changed};
use crate::span::{RawToken, Span};

/// After a batch was read in vain, the next has only so many tokens.
const SMALL_BATCH: usize = 8;

/// The memory of a [`Source`] and its reader, which is reused for the next input.
#[derive(Debug, Default)]
pub(crate) struct ReadMemory {
    pub(crate) lexer: Lexer,
    /// The tokens that the parser has passed, if the tree is to keep them.
    pub(crate) kept: Option<Vec<RawToken>>,
    /// It lies at the real parse's place. Other readings use it where they can.
    pub(super) batch: Batch,
    pub(super) laid_out: Vec<RawToken>,
    pub(super) levels: Levels,
    results: Results,
    /// How far recovery reads to judge a repair, if not as far as usual.
    pub(crate) repair_horizon: Option<u32>,
    pub(crate) at: Bookmark,
    pub(crate) ends: Ends,
    /// How many tokens the next batch is to have.
    batch_size: usize,
}

impl ReadMemory {
    pub(crate) fn begin(&mut self, goal: Goal) {
        self.lexer.begin();
        self.kept.iter_mut().for_each(Vec::clear);
        self.batch.begin(None);
        self.levels.stacks.clear();
        self.levels.ruler = Ruler::default();
        self.results.forget_before(u32::MAX);
        self.ends =
            Ends { goal, keeps_from: (goal != Goal::Whole).then_some(0), ..Ends::default() };
        self.batch_size = if goal == Goal::Whole { BATCH } else { SMALL_BATCH };
    }

    /// The next item of a stream begins at the offset `start`.
    #[inline]
    pub(crate) fn begin_item(&mut self, start: u32) {
        (self.ends.boundary, self.ends.keeps_from) = (None, Some(start));
        self.results.forget_before(start);
        self.kept.iter_mut().for_each(Vec::clear);
    }

    /// Drops what was read ahead, since so many bytes at the front of the text are gone.
    pub(crate) fn shift(&mut self, by: u32) {
        self.lexer.forget_text();
        self.lexer.comments.iter_mut().for_each(|comment| *comment = comment.shifted(by));
        self.batch.begin(None);
        self.levels.ruler = Ruler::default();
        self.results.shift(by);
        self.ends.unfinished = None;
    }
}

/// A lexical error, and where it is.
#[derive(Clone, Debug)]
pub(crate) struct FlawedText {
    /// For [`Flaw::Reported`].
    pub(crate) message: Option<String>,
    pub(crate) flaw: Flaw,
    pub(crate) span: Span,
    pub(crate) before: Place,
}

pub(crate) struct Source<'a> {
    pub(crate) grammar: &'a dyn Prefetch,
    pub(crate) tables: &'a Tables,
    pub(crate) text: &'a str,
    pub(super) external: Option<Given<'a>>,
    pub(crate) memory: &'a mut ReadMemory,
    /// Set when recovering: illegal text is dropped, or stands for the token that it was meant to
    /// be. Otherwise it is an illegal token, which every state rejects.
    pub(crate) reads_past_flaws: bool,
    /// The bytes that were read outside a batch.
    pub(crate) bytes_read: u64,
    /// In the order of the text.
    pub(super) amendments: Vec<Amendment>,
    /// The bytes of batches that the parse did not follow.
    bytes_wasted: u64,
}

impl<'a> Source<'a> {
    /// `memory` has begun.
    #[inline]
    pub(crate) fn new(
        grammar: &'a dyn Prefetch,
        memory: &'a mut ReadMemory,
        text: &'a str,
        external: Option<External<'a>>,
        reads_past_flaws: bool,
    ) -> Self {
        Source {
            grammar,
            tables: grammar.tables(),
            text,
            external: external.map(Given::new),
            memory,
            reads_past_flaws,
            bytes_read: 0,
            amendments: Vec::new(),
            bytes_wasted: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn ends(&mut self) -> &mut Ends {
        &mut self.memory.ends
    }

    #[inline(always)]
    pub(super) fn gaps(&mut self) -> Gaps<'_> {
        Gaps { tables: self.tables, text: self.text, levels: &mut self.memory.levels }
    }

    /// `modes` after a token of `terminal`.
    pub(super) fn modes_after(&mut self, modes: Modes, terminal: TerminalId) -> Modes {
        let stacks = &mut self.memory.lexer.modes;
        let change = self.tables.lexicon.mode_change(stacks.top(modes), terminal);
        changed(stacks, modes, change)
    }

    /// Whether a token of `terminal` at `place` has the text after it read in a mode other than `main`.
    pub(crate) fn enters_other_mode(&self, place: Place, terminal: TerminalId) -> bool {
        let mode = self.memory.lexer.modes.top(place.position.modes);
        matches!(self.tables.lexicon.mode_change(mode, terminal),
            Some(tbnf_tables::ModeChange::Push(next)) if next != tbnf_tables::ModeId::MAIN)
    }

    /// The real parse is at `position`. Makes sure that the batch has what comes next, and returns
    /// its index there.
    pub(crate) fn prefetch(&mut self, position: Position) -> usize {
        let ReadMemory { lexer, batch, results, ends, batch_size, .. } = self.memory;
        if let Some(given) = &mut self.external {
            given.forget_before(&mut batch.tokens, position.at);
            return (position.at - given.first) as usize;
        } else if let Some(index) = batch.find(position)
            && (index < batch.tokens.len()
                || batch.stop.is_some()
                || ends.unfinished.is_some_and(|(known, _)| known == position))
        {
            return index;
        }
        let wasted = batch.reach().saturating_sub(position.at);
        self.bytes_wasted += u64::from(wasted);
        *batch_size = match wasted {
            // In the wrong mode one token can reach to the end of the text, so guessing has a limit.
            _ if self.bytes_wasted / 8 > self.text.len() as u64 => 1,
            0 => BATCH.min(2 * *batch_size),
            _ => SMALL_BATCH,
        };
        results.forget_before(ends.keeps_from.unwrap_or(position.at));
        self.grammar.fill(lexer, self.text, position, *batch_size, batch);
        if let Some(horizon) = ends.horizon
            && (lexer.walked_until().max(batch.reach() as usize + 1) > horizon
                || batch
                    .tokens
                    .as_slice()
                    .last()
                    .is_some_and(|last| last.terminal == TerminalId::END))
        {
            self.cut_batch(position);
        }
        0
    }

    /// Ends the batch before the first token that more text could change.
    #[cold]
    fn cut_batch(&mut self, mut position: Position) {
        let batch = &self.memory.batch;
        for index in 0..batch.tokens.len() + usize::from(batch.stop.is_some()) {
            match self.read_finished(position) {
                Some(Lexed::Token(found)) => position = found.after,
                Some(Lexed::Choice(_)) => {}
                None => {
                    self.memory.batch.stop = None;
                    return self.memory.batch.tokens.truncate(index);
                }
            }
        }
    }

    fn read_finished(&mut self, position: Position) -> Option<Lexed> {
        let ReadMemory { lexer, ends, .. } = self.memory;
        if ends.unfinished.is_some_and(|(known, _)| known == position) {
            return None;
        }
        let read = lexer.read_finished(self.grammar, self.text, position);
        read.map_err(|unfinished| ends.unfinished = Some((position, unfinished))).ok()
    }

    /// What comes at `place` if the input ends there.
    #[cold]
    fn at_boundary(&mut self, place: Place) -> Option<Next> {
        let Ends { goal, boundary, .. } = self.memory.ends;
        let (boundary, after) = (boundary?, place.position);
        match goal {
            Goal::Item => (place == boundary.place).then(|| boundary.next()),
            _ => (after.at == boundary.place.position.at).then(|| {
                self.before_token(
                    place,
                    Found { token: boundary.token(), modes: after.modes, after, flaw: None },
                )
            }),
        }
    }

    /// What comes next at `place`. Without `actions`, it is `None` if only the user's code can tell.
    #[inline]
    pub(crate) fn next(
        &mut self,
        place: Place,
        actions: Option<&mut (dyn TokenActions + '_)>,
    ) -> Result<Option<Next>, Interrupted> {
        if self.is_amended(place, u32::MAX)
            && let Some(next) = self.amended(place)
        {
            return Ok(Some(next));
        } else if self.memory.ends.is_starved {
            return Err(Interrupted);
        } else if self.memory.ends.boundary.is_some()
            && let Some(next) = self.at_boundary(place)
        {
            return Ok(Some(next));
        }
        let mut found = match self.lexed(place.position, actions.is_some()) {
            None if self.memory.ends.is_starved => return Err(Interrupted),
            None => return Ok(None),
            Some(Lexed::Choice(choice)) => {
                // If a token begins there either way, the layout's tokens come before the choice.
                let made =
                    choice.fallback.and_then(|token| self.before_choice(place, choice, token));
                return Ok(Some(made.map_or(Next::Choice(choice), Next::Token)));
            }
            Some(Lexed::Token(found)) => found,
        };
        if let Some(flaw) = found.flaw {
            found = self.flawed(found, flaw);
        } else if self.tables.lexicon.has_token_actions
            && let Some(action) = self.tables.terminals[found.token.terminal.index()].action
        {
            if self.memory.ends.horizon.is_some()
                && actions.as_ref().is_some_and(|actions| actions.scans())
                && sight(&self.text[found.token.span.end as usize..]).is_none()
            {
                self.memory.ends.is_starved = true;
                return Err(Interrupted);
            }
            let Some(scanned) = self.memory.results.of(action, found.token, actions)? else {
                return Ok(None);
            };
            (found.token, found.after.at) = (scanned.token, scanned.token.span.end);
            if !scanned.is_kept {
                return Ok(Some(Next::Pass(Place { position: found.after, ..place })));
            }
        }
        Ok(Some(self.before_token(place, found)))
    }

    #[inline(always)]
    pub(crate) fn lexed(&mut self, position: Position, may_pull: bool) -> Option<Lexed> {
        let batch = &mut self.memory.batch;
        if let Some(given) = &mut self.external {
            return given
                .get(self.text, &mut batch.tokens, position.at, may_pull)
                .map(Lexed::Token);
        }
        batch.find(position).and_then(|index| batch.get(index)).or_else(|| {
            let lexed = match self.memory.ends.horizon {
                None => self.memory.lexer.read(self.grammar, self.text, position),
                Some(_) => {
                    let lexed = self.read_finished(position);
                    self.memory.ends.is_starved |= lexed.is_none();
                    lexed?
                }
            };
            let end = match lexed {
                Lexed::Token(found) => found.after.at,
                Lexed::Choice(choice) => choice.at,
            };
            self.bytes_read += u64::from(end - position.at);
            Some(lexed)
        })
    }

    /// The token that comes before `found`, or else that itself.
    #[inline(always)]
    pub(super) fn before_token(&mut self, mut before: Place, found: Found) -> Next {
        let Found { token: written, modes, after: mut position, mut flaw } = found;
        let (mut token, mut kind) = (written, Kind::Written);
        if !self.tables.adds_tokens() {
            let after = Place { position, end: token.span.end, ..before };
            return Next::Token(Upcoming { token, kind, before, after, modes, written, flaw });
        }
        match self.gaps().due(&mut before, written) {
            Due::Nothing => {}
            Due::Skip => return Next::Pass(Place { position, ..before }),
            Due::Made(made, origin) => {
                (token, kind, position, flaw) = (made, origin, before.position, None);
                if kind != Kind::Layout {
                    position.modes = self.modes_after(position.modes, token.terminal);
                }
            }
            Due::Flawed(reason, span) => {
                token = RawToken { terminal: TerminalId::ILLEGAL, span };
                (kind, position, flaw) = (Kind::Layout, before.position, Some(reason));
            }
        }
        let mut after = Place { position, ..before };
        self.gaps().take(&mut after, token, kind, written);
        Next::Token(Upcoming { token, kind, before, after, modes, written, flaw })
    }

    /// The token that comes first if `terminal` is read at a choice.
    pub(crate) fn before_choice(
        &mut self,
        place: Place,
        choice: Choice,
        terminal: TerminalId,
    ) -> Option<Upcoming> {
        if !self.tables.adds_tokens() || self.tables.is_layout(terminal) {
            return None;
        }
        let token = RawToken { terminal, span: Span { start: choice.at, end: choice.at + 1 } };
        match self.before_token(
            place,
            Found { token, modes: choice.modes, after: place.position, flaw: None },
        ) {
            Next::Token(upcoming) if !upcoming.is_written() => Some(upcoming),
            _ => None,
        }
    }

    /// The soft terminal that is read at `choice`, if the parser can take those that are `allowed`.
    pub(crate) fn choose(&mut self, choice: Choice, allowed: &[TerminalId]) -> Option<TerminalId> {
        let ReadMemory { lexer, ends, .. } = self.memory;
        if ends.horizon.is_some() {
            ends.is_starved |=
                lexer.check_choice(self.grammar, self.text, choice, allowed).is_err();
        }
        lexer.choose(self.grammar, self.text, choice, allowed)
    }

    #[cold]
    fn flawed(&mut self, mut found: Found, mut flaw: Flaw) -> Found {
        let (stacks, span) = (&self.memory.lexer.modes, found.token.span);
        // Staying in the mode would turn every later string inside out.
        if flaw == Flaw::IllegalCharacter
            && matches!(&self.text[span.range()], "\n" | "\r")
            && let Some(closer) = closer(self.tables, stacks.top(found.modes))
        {
            (flaw, found.token.span) = (Flaw::OpenMode(closer), Span::empty(span.start));
            found.after = Position::new(span.start, stacks.pop(found.modes));
        }
        if let Some(terminal) = flaw.stand_in().filter(|_| self.reads_past_flaws) {
            found.token.terminal = terminal;
        }
        Found { flaw: Some(flaw), ..found }
    }

    /// The lexical error of `upcoming`, if it has one.
    pub(crate) fn flawed_text(&self, upcoming: &Upcoming) -> Option<FlawedText> {
        let (flaw, mut span) = (upcoming.flaw?, upcoming.token.span);
        span.end += u32::from(matches!(flaw, Flaw::OpenMode(_)));
        let message =
            self.external.as_ref().and_then(|given| given.message(upcoming.before.position.at));
        Some(FlawedText { message, flaw, span, before: upcoming.before })
    }

    /// Whether the tokens come from the user's lexer, so that the text cannot be read anew.
    pub(crate) fn is_external(&self) -> bool {
        self.external.is_some()
    }

    /// The offset in the text that `place` has come to.
    #[inline]
    pub(crate) fn offset(&self, place: Place) -> u32 {
        if self.is_external() { place.end } else { place.position.at }
    }

    /// The comments from the offset `at` up to the next token, in the main mode.
    pub(crate) fn comments_at(&mut self, at: u32) -> Vec<Span> {
        let lexer = &mut self.memory.lexer;
        let passed = core::mem::take(&mut lexer.comments);
        lexer.read_plainly(self.grammar, self.text, Position::new(at, Modes::default()));
        core::mem::replace(&mut lexer.comments, passed)
    }

    /// How many blocks the layout has open at `place`.
    pub(crate) fn depth(&self, place: Place) -> u32 {
        place.layout.depth(&self.memory.levels.stacks)
    }
}

/// A terminal that leaves `mode`: a literal, if there is one.
fn closer(tables: &Tables, mode: ModeId) -> Option<TerminalId> {
    let leaves = |rule: &&ModeRule| (rule.mode, rule.change) == (mode, ModeChange::Pop);
    let closers = tables.lexicon.mode_rules.iter().filter(leaves).map(|rule| rule.terminal);
    let closers = closers.filter(|&id| mode != ModeId::MAIN && id.index() >= TerminalId::RESERVED);
    closers.min_by_key(|id| !tables.terminals[id.index()].is_literal())
}
