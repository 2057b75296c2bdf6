//! The parse loop.
//!
//! Because of merged states and default reductions, the tables can reduce on an invalid token
//! before they reject it. Exact error messages, recovery and soft keywords all need the stack as it
//! was before that token. So during the reductions for a lookahead, the top symbol is *held* in
//! local variables, and the stack is written only when the token is shifted. If the token is
//! rejected, the stack is intact, and the few links that the builder made are easily undone.
//!
//! What cannot be undone, such as an action, is done only after the [`Prober`] has checked that the
//! token is valid.

use tbnf_tables::{
    Action, Build, Mark, Reduction, Reductions, StateId, TableEntry, Tables, Target, TerminalId,
    Value,
};

use super::hooks::Hooks;
use super::machine::{Cursor, Machine};
use crate::build::Builder;
use crate::read::{Interrupted, Names, Reader};
use crate::rules::plain_insertion;
use crate::span::{RawToken, Span};
use crate::stack::{Frame, Slots};
use crate::stacks::{Prober, Script, Spines, can_take_soon};

/// On a deeper stack than this, a token is checked before any reduction is made for it. Otherwise
/// each error after a long right-recursive list would reduce the whole list, only to undo that.
const DEEPEST_UNDO: usize = 64;

/// How far one call of the loop goes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pace {
    /// Consume tokens from the reader until one needs a decision.
    Free,
    /// Reduce for this one token and shift it. Its terminal is already decided.
    Token(RawToken),
    /// Take only this action for a token that is known to be valid.
    Action(RawToken, TableEntry),
}

/// Why the loop returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    Shifted,
    Accepted,
    /// The next token needs a decision. The stack is as it was before that token.
    Ask,
    /// A reduction may have reclassified the token, which is not shifted yet.
    Reduced,
    Interrupted,
    /// The stack has no room for the next token, or for an empty rule before it.
    Full,
}

/// The loop for one grammar and one set of hooks.
pub(crate) struct ParseLoop<'a, G, H> {
    pub(crate) grammar: &'a G,
    pub(crate) hooks: &'a mut H,
}

/// A type-erased [`ParseLoop`], for the code that is compiled once for all grammars.
pub(crate) trait AnyLoop {
    fn run(&mut self, machine: &mut Machine, tokens: &mut Reader<'_>, pace: Pace) -> Pause;
    fn hooks(&mut self) -> &mut dyn Hooks;
}

impl<G: Reductions, H: Hooks> AnyLoop for ParseLoop<'_, G, H> {
    fn run(&mut self, machine: &mut Machine, tokens: &mut Reader<'_>, pace: Pace) -> Pause {
        let Machine { frames, cursor, builder, names, simulation, spines, script, .. } = machine;
        let prober = &mut simulation.prober;
        let (grammar, hooks, source) = (self.grammar, &mut *self.hooks, tokens.source.text);
        let mut running = Running {
            grammar,
            hooks,
            source,
            frames,
            cursor: *cursor,
            builder,
            names,
            prober,
            spines,
            script,
        };
        let pause = running.run(tokens, pace);
        *cursor = running.cursor;
        pause
    }

    fn hooks(&mut self) -> &mut dyn Hooks {
        self.hooks
    }
}

/// The loop's variables. Their address is never passed to a function that is not inlined, so they
/// can live in registers.
struct Running<'a, G, H> {
    grammar: &'a G,
    hooks: &'a mut H,
    source: &'a str,
    frames: &'a mut [Frame],
    cursor: Cursor,
    builder: &'a mut Builder,
    names: &'a mut Names,
    prober: &'a mut Prober,
    spines: &'a mut Spines,
    script: &'a Script,
}

/// The loop's state while it processes one token.
struct Turn<'t> {
    terminal: TerminalId,
    span: &'t Span,
    /// The top symbol, which may not be written to the stack yet, and its index there.
    held: Frame,
    depth: usize,
    /// The token is known to be valid, or has been shifted.
    is_sure: bool,
    may_be_reclassified: bool,
}

impl<G: Reductions, H: Hooks> Running<'_, G, H> {
    #[inline(always)]
    fn run(&mut self, tokens: &mut Reader<'_>, pace: Pace) -> Pause {
        let (tables, is_free) = (self.grammar.tables(), matches!(pace, Pace::Free));
        // Only reclassification and forks ask for single actions. Other grammars need no test.
        let forced = match pace {
            Pace::Action(_, entry)
                if tables.lexicon.has_lookup || !tables.forks.runs.is_empty() =>
            {
                Some(entry)
            }
            _ => None,
        };
        loop {
            let batch = match &pace {
                Pace::Free => match tokens.take_batch(tables, self.hooks) {
                    Ok([]) => return Pause::Ask,
                    Ok(batch) => batch,
                    Err(Interrupted) => return Pause::Interrupted,
                },
                Pace::Token(token) | Pace::Action(token, _) => core::slice::from_ref(token),
            };
            let mut rest = batch.iter();
            while let Some(token) = rest.next() {
                let pause = loop {
                    let terminal = match is_free {
                        true => self.names.classify(tables, self.source, *token, self.hooks),
                        false => token.terminal,
                    };
                    match self.feed(terminal, &token.span, forced) {
                        Pause::Reduced if is_free => {}
                        // Before the first token of a batch, the driver may have passed some text.
                        Pause::Ask if rest.len() + 1 < batch.len() && self.insert(*token) => {}
                        pause => break pause,
                    }
                };
                if pause != Pause::Shifted {
                    let unused = if is_free { rest.len() + 1 } else { 0 };
                    tokens.put_back(unused);
                    return pause;
                }
            }
            if !is_free {
                return Pause::Shifted;
            }
        }
    }

    /// Makes the reductions for a lookahead token, shifts it, and makes the reductions that are
    /// fused with the shift.
    #[inline(always)]
    fn feed(&mut self, terminal: TerminalId, span: &Span, forced: Option<TableEntry>) -> Pause {
        let (tables, top) = (self.grammar.tables(), self.cursor.top);
        let (encoding, stops_early) = (tables.encoding, forced.is_some());
        let mut entry = forced.unwrap_or_else(|| tables.moves.action(self.cursor.state, terminal));
        if encoding.fused(entry).is_none() {
            return self.shift_to(StateId(entry.0), RawToken { terminal, span: *span });
        }
        let (held, nodes_before) = (self.frames[top], self.builder.nodes.len());
        let mut turn = Turn {
            terminal,
            span,
            held,
            depth: top,
            is_sure: stops_early,
            may_be_reclassified: false,
        };
        if (top > DEEPEST_UNDO || tables.can_loop) && !self.make_sure(&mut turn) {
            return Pause::Ask;
        }
        'undo: loop {
            let shifts = encoding.is_shift(entry);
            if shifts {
                if !self.push(&mut turn, RawToken { terminal, span: *span }) {
                    return Pause::Full;
                }
                (self.cursor.end, turn.is_sure) = (span.end, true);
            } else if let Some(fused) = encoding.as_fused(entry) {
                entry = fused;
            } else if encoding.action(entry) == Action::Accept {
                self.commit(&turn);
                return Pause::Accepted;
            } else {
                break;
            }
            while let Some(id) = encoding.fused(entry) {
                let reduced = self.grammar.with_reduction(
                    id,
                    #[inline(always)]
                    |reduction, build| self.reduce(&mut turn, reduction, build),
                );
                entry = match reduced {
                    Ok(goto) => goto,
                    Err(Pause::Ask) => break 'undo,
                    Err(pause) => return pause,
                };
            }
            turn.held.state = StateId(entry.0);
            if shifts || stops_early || turn.may_be_reclassified {
                self.commit(&turn);
                return if shifts { Pause::Shifted } else { Pause::Reduced };
            }
            entry = tables.moves.action(turn.held.state, terminal);
            if encoding.is_shift(entry) {
                self.commit(&turn);
                if encoding.fused(entry).is_none() {
                    return self.shift_to(StateId(entry.0), RawToken { terminal, span: *span });
                }
            }
        }
        self.builder.undo(&self.frames[turn.depth..=top], nodes_before);
        Pause::Ask
    }

    /// Shifts the terminal of `%insert` that `token` needs, if that is plain from the table.
    #[inline(always)]
    fn insert(&mut self, token: RawToken) -> bool {
        let Cursor { state, end, .. } = self.cursor;
        let Some((terminal, after)) =
            plain_insertion(self.grammar.tables(), self.source, state, end, token)
        else {
            return false;
        };
        self.script.is_empty()
            && self.shift_to(after, RawToken { terminal, span: Span::empty(end) }) == Pause::Shifted
    }

    /// A shift with no reduction fused to it.
    #[inline(always)]
    fn shift_to(&mut self, state: StateId, token: RawToken) -> Pause {
        let top = self.cursor.top + 1;
        let Some(frame) = self.frames.get_mut(top) else { return Pause::Full };
        *frame = Frame::of_token(token, state);
        self.cursor = Cursor { top, state, end: token.span.end };
        self.hooks.shifted(token);
        Pause::Shifted
    }

    /// Replaces the right side (the held symbol and the frames below it) by the left side. Returns
    /// the goto entry for the left side.
    #[inline(always)]
    fn reduce(
        &mut self,
        turn: &mut Turn<'_>,
        reduction: Reduction,
        build: Build,
    ) -> Result<TableEntry, Pause> {
        let (tables, end) = (self.grammar.tables(), self.cursor.end);
        let plan = || &tables.plans[reduction.plan.index()];
        let marks = if tables.reclassifies { plan().marks.of(&tables.marks) } else { &[] };
        let order = tables.forks.order.as_ref();
        let spine_order = order.filter(|order| order.recursion[reduction.plan.index()] != 0);
        let is_for_good = reduction.len == 0
            || spine_order.is_some()
            || matches!(build, Build::Steps(_))
            || !marks.is_empty()
            || self.hooks.observes(tables, reduction);
        if is_for_good && !self.make_sure_before(turn, reduction) {
            return Err(Pause::Ask);
        }
        if reduction.len == 0 {
            self.commit(turn);
            if !self.push(
                turn,
                RawToken { terminal: TerminalId::END, span: Span { start: turn.span.start, end } },
            ) {
                return Err(Pause::Full);
            }
        }
        let leading = usize::from(reduction.len.max(1) - 1);
        let (below, leading) = self.frames[turn.depth - leading - 1..turn.depth].split_at(1);
        turn.depth -= leading.len();
        let slots = Slots { leading, last: turn.held };
        let span = Span { start: slots.get(0).span.start, end };
        let goto = tables.moves.goto(below[0].state, reduction.symbol);
        if self.hooks.reducing(tables, reduction.plan, turn.depth, span).is_err() {
            return Err(Pause::Interrupted);
        }
        if let Some(order) = spine_order {
            self.spines.reduced(order, reduction.plan, turn.depth);
        }
        for mark in marks {
            if let Mark::Reclassify(slot, terminal) = *mark {
                self.names.symbols.reclassify(self.source, slots.get(slot).span, terminal);
                turn.may_be_reclassified = true;
            }
        }
        turn.may_be_reclassified |= tables.lexicon.has_lookup
            && self.hooks.acts()
            && matches!(plan().value, Value::Call(_));
        turn.held = match self.hooks.builds_tree() {
            true => self.builder.reduce(tables, build, slots, span),
            false => Frame::bare(span),
        };
        Ok(goto)
    }

    /// Checks, at most once, that the token is valid on the stack. The stack is not written before
    /// this check has passed.
    #[inline(always)]
    fn make_sure(&mut self, turn: &mut Turn<'_>) -> bool {
        if !turn.is_sure {
            let stack = &mut self.frames[..=self.cursor.top];
            turn.is_sure = is_valid(self.grammar, self.prober, stack, turn.terminal);
        }
        turn.is_sure
    }

    /// The same, with a short cut for a `reduction` after which the token is shifted.
    #[inline(always)]
    fn make_sure_before(&mut self, turn: &mut Turn<'_>, reduction: Reduction) -> bool {
        let Tables { moves, encoding, .. } = self.grammar.tables();
        if !turn.is_sure && reduction.len > 0 && self.hooks.acts() {
            let below = self.frames[turn.depth - usize::from(reduction.len)].state;
            turn.is_sure = matches!(encoding.target(moves.goto(below, reduction.symbol)),
                Target::State(state) if encoding.is_shift(moves.action(state, turn.terminal)));
        }
        self.make_sure(turn)
    }

    /// Makes a new symbol the held one, above the committed stack. Returns false if the stack is
    /// full.
    #[inline(always)]
    fn push(&mut self, turn: &mut Turn<'_>, token: RawToken) -> bool {
        (turn.held, turn.depth) = (Frame::of_token(token, StateId(0)), turn.depth + 1);
        let has_room = turn.depth < self.frames.len();
        if has_room {
            self.hooks.shifted(token);
        }
        has_room
    }

    /// Writes the held symbol to the stack.
    #[inline(always)]
    fn commit(&mut self, turn: &Turn<'_>) {
        self.frames[turn.depth] = turn.held.uncached();
        (self.cursor.top, self.cursor.state) = (turn.depth, turn.held.state);
    }
}

#[inline(never)]
fn is_valid(
    grammar: &impl Reductions,
    prober: &mut Prober,
    stack: &mut [Frame],
    terminal: TerminalId,
) -> bool {
    can_take_soon(grammar.tables(), stack, terminal)
        .unwrap_or_else(|| prober.can_take(grammar.tables(), stack, terminal))
}
