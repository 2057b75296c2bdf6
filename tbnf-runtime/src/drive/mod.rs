//! The shift-reduce driver.
//!
//! [`Machine::feed`] moves the parser over one token, and two loops call it. The quick one here
//! feeds whatever the lexer gives, so by the time a token is rejected, reductions may have spoiled
//! the stack that an exact message needs. The [`careful`] loop tries each token first. It runs
//! from the start when the quick loop fails, so correct input never pays for good errors.

pub(crate) mod careful;
mod hooks;
pub(crate) mod probe;

use alloc::vec::Vec;

pub(crate) use hooks::{Halt, Hooks, NoHooks, Replay, Tracing};

use crate::build::{Builder, Chain};
use crate::lex::{LexerState, RawToken, Span};
use crate::symbols::Symbols;
use crate::tables::{Build, Reduction, Reductions, Tables, TerminalId};

/// A symbol on the stack.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frame {
    /// The state after the symbol.
    pub(crate) state: u32,
    /// For a symbol that matched nothing, `start` is the next token's and `end` the previous
    /// one's, so that the span of a rule is right whichever end of it is empty.
    pub(crate) span: Span,
    pub(crate) chain: Chain,
}

/// The driver's registers, kept apart from [`Machine`] so that they can live in the processor's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    /// The index of the top frame.
    pub(crate) top: usize,
    state: u32,
    /// Where the last token shifted ends.
    pub(crate) end: u32,
}

/// What came of feeding a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fed {
    Shifted,
    Accepted,
    Rejected,
    /// A reduction may have changed what the token is; it is not shifted yet.
    Paused,
}

/// All the memory that parsing needs.
#[derive(Debug, Default)]
pub(crate) struct Machine {
    /// Frames above the cursor's top are spare room.
    pub(crate) frames: Vec<Frame>,
    pub(crate) builder: Builder,
    pub(crate) lexer: LexerState,
    pub(crate) symbols: Symbols,
    pub(crate) max_depth: Option<usize>,
}

impl Machine {
    pub(crate) fn begin(&mut self, tables: &Tables, entry: usize, source: &str) -> Cursor {
        let (state, end) = (tables.starts[entry], self.lexer.begin(source) as u32);
        self.builder.begin(tables, source.len());
        self.symbols.begin(tables.lexicon.ignore_case);
        self.frames.truncate(1);
        self.frames.resize(1, Frame::default());
        self.frames[0].state = state;
        Cursor { top: 0, state, end }
    }

    /// Parses all of `source`, or gives `None` at the first sign of a syntax error.
    #[inline(always)]
    pub(crate) fn run_quickly(
        &mut self,
        syntax: &impl Reductions,
        entry: usize,
        source: &str,
        hooks: &mut impl Hooks,
    ) -> Result<Option<Cursor>, Halt> {
        let tables = syntax.tables();
        let mut cursor = self.begin(tables, entry, source);
        let mut at = cursor.end;
        loop {
            let mut token = self.lexer.next(syntax, source, at as usize);
            let keep = hooks.scanned(tables, source, &mut token)?;
            at = token.span.end;
            if !keep {
                continue;
            }
            if tables.lexicon.has_lookup && tables.terminals[token.terminal.index()].lookup {
                self.symbols.intern(source, token.span);
            }
            match self.feed(syntax, &mut cursor, token, hooks)? {
                Fed::Shifted => {}
                Fed::Accepted => return Ok(Some(cursor)),
                Fed::Rejected | Fed::Paused => return Ok(None),
            }
        }
    }

    /// Makes the reductions that `token` calls for, shifts it, and makes those that then need no
    /// lookahead.
    #[inline(always)]
    pub(crate) fn feed(
        &mut self,
        grammar: &(impl Reductions + ?Sized),
        cursor: &mut Cursor,
        token: RawToken,
        hooks: &mut impl Hooks,
    ) -> Result<Fed, Halt> {
        let tables = grammar.tables();
        loop {
            let entry = tables.moves.action(cursor.state, token.terminal);
            let shifts = entry < tables.first_reduce;
            let mut number = if shifts {
                self.push(cursor, entry, token.span)?;
                cursor.end = token.span.end;
                hooks.shifted(token.span);
                if entry < tables.first_fused {
                    cursor.state = entry;
                    return Ok(Fed::Shifted);
                }
                entry - tables.first_fused
            } else {
                entry - tables.first_reduce
            };
            loop {
                let reduced = grammar.with_reduction(
                    number,
                    #[inline(always)]
                    |reduction, build| {
                        self.reduce(tables, cursor, (reduction, build), token.span, hooks)
                    },
                );
                let Some(next) = reduced.transpose()? else {
                    return Ok(if entry == tables.accept() {
                        Fed::Accepted
                    } else {
                        Fed::Rejected
                    });
                };
                if next < tables.first_fused {
                    cursor.state = next;
                    break;
                }
                number = next - tables.first_fused;
            }
            if shifts {
                return Ok(Fed::Shifted);
            }
            if hooks.should_pause() {
                return Ok(Fed::Paused);
            }
        }
    }

    /// Makes a reduction, and gives the goto entry that follows.
    #[inline(always)]
    fn reduce(
        &mut self,
        tables: &Tables,
        cursor: &mut Cursor,
        (reduction, build): (Reduction, Build),
        lookahead: Span,
        hooks: &mut impl Hooks,
    ) -> Result<u32, Halt> {
        if reduction.len == 0 {
            let nothing = Span { start: lookahead.start, end: cursor.end };
            self.push(cursor, 0, nothing)?;
            hooks.shifted(nothing);
        }
        let len = usize::from(reduction.len.max(1));
        let base = cursor.top + 1 - len;
        let (below, slots) = self.frames[base - 1..][..=len].split_at_mut(1);
        let next = tables.moves.goto(below[0].state, reduction.symbol);
        hooks.reducing(tables, reduction.plan, base, slots, cursor.end)?;
        slots[0].state = next;
        if hooks.builds_tree() {
            self.builder.reduce(tables, build, slots, cursor.end);
        } else {
            slots[0].span.end = cursor.end;
        }
        cursor.top = base;
        Ok(next)
    }

    #[inline(always)]
    fn push(&mut self, cursor: &mut Cursor, state: u32, span: Span) -> Result<(), Halt> {
        cursor.top += 1;
        let frame = Frame { state, span, chain: Chain::default() };
        match self.frames.get_mut(cursor.top) {
            Some(spare) => *spare = frame,
            None => self.grow(state, span)?,
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, state: u32, span: Span) -> Result<(), Halt> {
        if self.max_depth.is_some_and(|limit| self.frames.len() > limit) {
            return Err(Halt::TooDeep(span));
        }
        self.frames.push(Frame { state, span, chain: Chain::default() });
        Ok(())
    }

    /// Drops the frames above `top`, for recovery.
    pub(crate) fn pop_to(&mut self, cursor: &mut Cursor, top: usize) {
        if top < cursor.top {
            self.builder.abandon_rule();
            (cursor.top, cursor.state) = (top, self.frames[top].state);
        }
    }
}

impl RawToken {
    /// A token that the input lacks, with no text, after the last one shifted.
    pub(crate) fn inserted(terminal: TerminalId, cursor: &Cursor) -> Self {
        RawToken { terminal, span: Span { start: cursor.end, end: cursor.end } }
    }
}
