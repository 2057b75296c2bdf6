//! The order in which the lexer tries its three ways to read a token.

use alloc::vec::Vec;

use tbnf_tables::{
    BlockTables, Lexeme, Match, ModeChange, ModeId, Pattern, Syntax, Tables, TerminalId,
};

use super::batch::Batch;
use super::block::{Block, BlockStop};
use super::flaw::Flaw;
use super::meaning::{Contest, Meaning};
use super::position::{Choice, Found, Lexed, Position, changed};
use super::side;
use super::unfinished::{Rivals, Unfinished};
use super::walk::{STRIDE, Walker};
use crate::shared_stacks::SharedStacks;
use crate::span::{RawToken, Span};

const LONGEST_TOKEN_READ_AGAIN: usize = 4096;

/// The lexer's memory, which is reused for the next input.
#[derive(Debug, Default)]
pub(crate) struct Lexer {
    block: Block,
    walker: Walker,
    pub(crate) modes: SharedStacks<ModeId>,
    pub(crate) keeps_comments: bool,
    /// The comments that batches have passed.
    pub(crate) comments: Vec<Span>,
}

/// What one match amounts to.
enum Step {
    Lexed(Lexed),
    Dropped { after: Position, is_comment: bool },
}

impl Lexer {
    pub(crate) fn begin(&mut self) {
        self.forget_text();
        self.modes.clear();
        self.comments.clear();
    }

    /// The text has grown or moved.
    pub(crate) fn forget_text(&mut self) {
        self.block = Block::default();
        self.walker.begin();
    }

    /// No walk has read past this offset.
    pub(crate) fn walked_until(&self) -> usize {
        self.walker.read_until + STRIDE
    }

    /// [`Lexer::read`] in a text that is not complete. At a choice, no soft pattern is tried yet.
    pub(crate) fn read_finished(
        &mut self,
        syntax: &dyn Syntax,
        source: &str,
        mut position: Position,
    ) -> Result<Lexed, Unfinished> {
        let (tables, bytes) = (syntax.tables(), source.as_bytes());
        loop {
            let (mode, start) = (self.mode(tables, position), position.at as usize);
            // A walk that is read again would be memoised, which is slow.
            let read_until = core::mem::take(&mut self.walker.read_until);
            let found = longest(syntax, &mut self.walker, mode, bytes, start);
            let is_walked_to_end = self.walker.read_until == bytes.len();
            let step = self.step(tables, source, position, found, flags(tables, bytes, start));
            self.walker.read_until = read_until;
            let end = match step {
                Step::Dropped { after, .. } | Step::Lexed(Lexed::Token(Found { after, .. })) => {
                    after.at as usize
                }
                Step::Lexed(Lexed::Choice(_)) => start,
            };
            Rivals { syntax, source, mode, start, end, is_walked_to_end }
                .check(position.soft.as_slice())?;
            match step {
                Step::Dropped { after, .. } => position = after,
                Step::Lexed(Lexed::Token(Found { token, flaw, .. }))
                    if token.terminal == TerminalId::END
                        || end == source.len()
                            && flaw.is_some_and(|flaw| flaw != Flaw::IllegalCharacter) =>
                {
                    return Err(Unfinished(None));
                }
                Step::Lexed(lexed) => return Ok(lexed),
            }
        }
    }

    /// Whether more text could change the answer of [`Lexer::choose`].
    pub(crate) fn check_choice(
        &mut self,
        syntax: &dyn Syntax,
        source: &str,
        choice: Choice,
        allowed: &[TerminalId],
    ) -> Result<(), Unfinished> {
        let soft = self.choose(syntax, source, choice, allowed);
        let (mode, start) = (choice.mode, choice.at as usize);
        Rivals { syntax, source, mode, start, end: start, is_walked_to_end: true }
            .check(allowed)?;
        // A token with `until` wins as long as it is not closed.
        soft.map_or(Ok(()), |_| self.read_finished(syntax, source, choice.answered(soft)).map(drop))
    }

    /// Replaces `batch` by about `wanted` tokens from `from` on. It is compiled for each grammar.
    #[inline(always)]
    pub(crate) fn fill(
        &mut self,
        syntax: &impl Syntax,
        source: &str,
        from: Position,
        wanted: usize,
        batch: &mut Batch,
    ) {
        let (tables, bytes) = (syntax.tables(), source.as_bytes());
        let block_tables = &tables.lexicon.block_tables;
        let flags = |at: usize| flags(tables, bytes, at);
        batch.begin(Some(from));
        // The last batch may have gone on past its last token.
        while self.comments.pop_if(|comment| comment.end > from.at).is_some() {}
        let Batch { tokens, changes, stop, .. } = batch;
        // After going back over blanks, the block scanner must not pass them again.
        let (mut position, mut scans_from) = (from, 0);
        while tokens.len() < wanted {
            // `tried` keeps the automaton's match at `start` if it has already run there. As one
            // `Match` it would be copied through memory, which stalls the processor.
            let (mut start, mut tried, mut tried_end) = (position.at as usize, None, 0);
            let mode = self.mode(tables, position);
            if mode == ModeId::MAIN && position.soft.is_none() && wanted > 1 && start >= scans_from
            {
                let Lexer { block, walker, modes: stacks, .. } = self;
                let general = |start: usize| {
                    if flags(start) != 0 {
                        return None;
                    }
                    let Match { pattern, end } =
                        longest(syntax, walker, ModeId::MAIN, bytes, start)?;
                    (tried, tried_end) = (Some(pattern), end);
                    let (token, change) =
                        plain_token(tables, bytes, start, Match { pattern, end })?;
                    if change.is_some() {
                        // Most braces lead to the main mode again.
                        let modes = changed(stacks, position.modes, change);
                        (stacks.top(modes) == ModeId::MAIN).then_some(())?;
                        position.modes = modes;
                        changes.push((token.span.end, modes));
                    }
                    tried = None;
                    Some(token)
                };
                match block.scan(tables, bytes, start, tokens, wanted, general) {
                    BlockStop::Stuck(stuck) => start = stuck,
                    BlockStop::Full => break,
                }
                if flags(start) & (BlockTables::JOINS_BLANKS | BlockTables::JOINS_INDENTATION) != 0
                {
                    let last_end = tokens.as_slice().last().map_or(0, |last| last.span.end);
                    let passed = bytes[last_end.max(position.at) as usize..start].iter().rev();
                    let first = start
                        - passed.take_while(|&&byte| block_tables.blanks.contains(byte)).count();
                    if flags(start) & BlockTables::JOINS_BLANKS != 0
                        || (first..start).any(|at| {
                            side::is_line_start(bytes, at) && matches!(bytes[at], b' ' | b'\t')
                        })
                    {
                        (scans_from, start) = (start + 1, first);
                    }
                }
                position.at = start as u32;
            }
            let found = tried
                .map(|pattern| Match { pattern, end: tried_end })
                .or_else(|| longest_apart(syntax, &mut self.walker, mode, bytes, start));
            let step = match found.map(|found| (tables.pattern(found.pattern), found.end)) {
                Some((
                    Pattern {
                        lexeme: lexeme @ (Lexeme::Skip | Lexeme::Comment), change: None, ..
                    },
                    end,
                )) if flags(start) & BlockTables::HAS_RIVAL == 0 => {
                    let after = Position::new(end as u32, position.modes);
                    Step::Dropped { after, is_comment: lexeme == Lexeme::Comment }
                }
                _ => self.step(tables, source, position, found, flags(start)),
            };
            let (after, is_end) = match step {
                Step::Dropped { after, is_comment } => {
                    if is_comment && self.keeps_comments {
                        self.comments.push(Span { start: position.at, end: after.at });
                    }
                    (after, false)
                }
                Step::Lexed(Lexed::Token(Found { token, after, .. }))
                    if is_ordinary(tables, token.terminal) =>
                {
                    tokens.push(token);
                    (after, token.terminal == TerminalId::END)
                }
                Step::Lexed(lexed) => return *stop = Some(lexed),
            };
            if is_end {
                break;
            } else if after.modes != position.modes {
                changes.push((after.at, after.modes));
            }
            position = after;
        }
    }

    /// Reads one token, and keeps no comment.
    pub(crate) fn read(
        &mut self,
        syntax: &dyn Syntax,
        source: &str,
        mut position: Position,
    ) -> Lexed {
        let (tables, read_until) = (syntax.tables(), self.walker.read_until);
        loop {
            let (mode, start) = (self.mode(tables, position), position.at as usize);
            let found = longest(syntax, &mut self.walker, mode, source.as_bytes(), start);
            match self.step(
                tables,
                source,
                position,
                found,
                flags(tables, source.as_bytes(), start),
            ) {
                Step::Lexed(lexed) => {
                    // A batch will read this text once more, which is no reason to memoise. But a
                    // trial at each of many errors may read one token to the end of the input.
                    let most = start + LONGEST_TOKEN_READ_AGAIN;
                    if matches!(lexed, Lexed::Token(found) if self.walker.read_until <= most.min(found.after.at as usize))
                    {
                        self.walker.read_until = read_until;
                    }
                    return lexed;
                }
                Step::Dropped { after, .. } => position = after,
            }
        }
    }

    /// [`Lexer::read`] with the general lexer alone, and with no soft pattern.
    pub(crate) fn read_plainly(
        &mut self,
        syntax: &dyn Syntax,
        source: &str,
        mut position: Position,
    ) -> Found {
        loop {
            let found = syntax.scan(
                self.modes.top(position.modes),
                source.as_bytes(),
                position.at as usize,
            );
            match self.step(syntax.tables(), source, position, found, BlockTables::HAS_RIVAL) {
                Step::Lexed(Lexed::Token(found)) => return found,
                Step::Lexed(Lexed::Choice(_)) => unreachable!("the flags allow no soft pattern"),
                Step::Dropped { after, is_comment } => {
                    self.comments
                        .extend(is_comment.then_some(Span { start: position.at, end: after.at }));
                    position = after;
                }
            }
        }
    }

    /// The soft terminal that is read at `choice`, if the parser can take those that are `allowed`.
    pub(crate) fn choose(
        &mut self,
        syntax: &dyn Syntax,
        source: &str,
        choice: Choice,
        allowed: &[TerminalId],
    ) -> Option<TerminalId> {
        allowed.first()?;
        let (tables, mode, start) = (syntax.tables(), choice.mode, choice.at as usize);
        let found = longest(syntax, &mut self.walker, mode, source.as_bytes(), start);
        let winner = Contest { tables, source, start, mode, has_rivals: true }.winner(
            &mut self.walker,
            found,
            allowed,
        );
        winner.pattern.map(|pattern| pattern.terminal).filter(|terminal| allowed.contains(terminal))
    }

    #[inline(always)]
    fn mode(&self, tables: &Tables, position: Position) -> ModeId {
        match tables.lexicon.mode_rules.is_empty() {
            true => ModeId::MAIN,
            false => self.modes.top(position.modes),
        }
    }

    /// `found` is the automaton's match at `position`, and `flags` are those of the byte there.
    #[inline(never)]
    fn step(
        &mut self,
        tables: &Tables,
        source: &str,
        position: Position,
        found: Option<Match>,
        flags: u8,
    ) -> Step {
        let Position { at, modes, soft } = position;
        let (mode, start) = (self.modes.top(modes), at as usize);
        let contest = Contest {
            tables,
            source,
            start,
            mode,
            has_rivals: flags & BlockTables::HAS_RIVAL != 0,
        };
        let winner = contest.winner(&mut self.walker, found, soft.as_slice());
        if soft.is_none() && flags & BlockTables::MAY_BE_SOFT != 0 {
            let (fallback, is_comment) = (winner.terminal(), winner.is_comment());
            let choice = Choice { at, modes, mode, fallback, is_comment };
            if side::candidates(tables, source, choice).next().is_some() {
                return Step::Lexed(Lexed::Choice(choice));
            }
        }
        let (meaning, end, change) = contest.finish(winner);
        let after = Position::new(end as u32, changed(&mut self.modes, modes, change));
        let (terminal, flaw) = match meaning {
            Meaning::Token(terminal) => (terminal, None),
            Meaning::Flawed(flaw) => (TerminalId::ILLEGAL, Some(flaw)),
            Meaning::Dropped { is_comment } => return Step::Dropped { after, is_comment },
        };
        let token = RawToken { terminal, span: Span::new(start, end) };
        Step::Lexed(Lexed::Token(Found { token, modes, after, flaw }))
    }
}

#[inline(always)]
fn flags(tables: &Tables, source: &[u8], at: usize) -> u8 {
    source.get(at).map_or(0, |&byte| tables.lexicon.block_tables.flags[usize::from(byte)])
}

/// The automaton's longest match at `start`.
#[inline(always)]
pub(super) fn longest(
    syntax: &(impl Syntax + ?Sized),
    walker: &mut Walker,
    mode: ModeId,
    source: &[u8],
    start: usize,
) -> Option<Match> {
    let tables = &syntax.tables().lexicon.walk_tables;
    match tables.first_state(mode, *source.get(start)?) {
        Some(state) => walker.longest(tables, source, state, start + 1),
        None => syntax.scan(mode, source, start),
    }
}

/// [`longest`] without inlining, for the rarer of its two call sites.
#[inline(never)]
fn longest_apart(
    syntax: &impl Syntax,
    walker: &mut Walker,
    mode: ModeId,
    source: &[u8],
    start: usize,
) -> Option<Match> {
    longest(syntax, walker, mode, source, start)
}

/// The token for a match that has no rival, if it needs no more than a look-up among the keywords.
#[inline(always)]
fn plain_token(
    tables: &Tables,
    source: &[u8],
    start: usize,
    found: Match,
) -> Option<(RawToken, Option<ModeChange>)> {
    let Pattern { mut terminal, lexeme, change } = tables.pattern(found.pattern);
    if lexeme == Lexeme::Word {
        terminal = tables.keyword(&source[start..], found.end - start).unwrap_or(terminal);
    }
    let is_done = is_ordinary(tables, terminal) && matches!(lexeme, Lexeme::Plain | Lexeme::Word);
    let change = change.filter(|_| !tables.lexicon.mode_rules.is_empty());
    is_done.then(|| (RawToken { terminal, span: Span::new(start, found.end) }, change))
}

/// Whether tokens of `terminal` go to the parser as they are.
#[inline(always)]
fn is_ordinary(tables: &Tables, terminal: TerminalId) -> bool {
    terminal != TerminalId::ILLEGAL
        && !(tables.lexicon.has_token_actions
            && tables.terminals[terminal.index()].action.is_some())
}
