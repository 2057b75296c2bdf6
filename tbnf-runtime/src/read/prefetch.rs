//! The two loops that read tokens ahead of the real parse. Both are compiled for each grammar.

use tbnf_tables::Syntax;

use super::gap::Gaps;
use super::layout::{Due, Kind, Levels};
use super::place::Place;
use crate::lex::{Batch, Lexer, Position};
use crate::span::RawToken;

pub(crate) trait Prefetch: Syntax {
    /// [`Lexer::fill`]
    fn fill(&self, lexer: &mut Lexer, text: &str, from: Position, wanted: usize, batch: &mut Batch);

    /// Lays out tokens until the output is full or one needs a closer look, and returns their number.
    fn lay_out(&self, pass: Pass<'_>) -> usize;
}

/// A batch on its way through the layout and `%insert … after`, on the guess that the parser takes every token as it is.
pub(crate) struct Pass<'a> {
    pub(super) text: &'a str,
    pub(super) levels: &'a mut Levels,
    pub(super) batch: &'a mut Batch,
    /// The index in the batch of the token after `place`.
    pub(super) index: usize,
    /// The pass moves it on.
    pub(super) place: &'a mut Place,
    pub(super) output: &'a mut [RawToken],
}

impl<S: Syntax> Prefetch for S {
    fn fill(
        &self,
        lexer: &mut Lexer,
        text: &str,
        from: Position,
        wanted: usize,
        batch: &mut Batch,
    ) {
        lexer.fill(self, text, from, wanted, batch);
    }

    fn lay_out(&self, Pass { text, levels, batch, index, place, output }: Pass<'_>) -> usize {
        let (tables, tokens) = (self.tables(), batch.tokens.as_slice());
        if !tables.adds_tokens() {
            return 0;
        }
        let is_indent_soft = tables
            .indentation
            .as_ref()
            .is_some_and(|rules| tables.terminals[rules.indent.index()].soft);
        let (mut gaps, mut here, mut next, mut count) =
            (Gaps { tables, text, levels }, *place, index, 0);
        loop {
            if tables.after_masks.is_empty()
                && let Some(lines) = gaps.lines()
            {
                let len =
                    lines.copy_within_line(&mut here.layout, &tokens[next..], &mut output[count..]);
                (count, next) = (count + len, next + len);
                if len > 0 {
                    here.end = tokens[next - 1].span.end;
                }
            }
            let (Some(&written), Some(slot)) = (tokens.get(next), output.get_mut(count)) else {
                break;
            };
            let before = here.layout;
            match gaps.due(&mut here, written) {
                Due::Nothing
                    if is_indent_soft
                        && gaps
                            .lines()
                            .is_some_and(|lines| lines.may_continue(before, &tokens[next..])) =>
                {
                    break;
                }
                Due::Nothing => {
                    gaps.take(&mut here, written, Kind::Written, written);
                    (*slot, count, next) = (written, count + 1, next + 1);
                }
                Due::Skip => next += 1,
                Due::Made(made, kind)
                    if kind == Kind::Layout || !tables.lexicon.changes_mode(made.terminal) =>
                {
                    gaps.take(&mut here, made, kind, written);
                    (*slot, count) = (made, count + 1);
                }
                Due::Made(..) | Due::Flawed(..) => {
                    here.layout = before;
                    break;
                }
            }
        }
        if next > index {
            let at = tokens[next - 1].span.end;
            here.position = Position::new(at, batch.modes_at(at));
        }
        *place = here;
        count
    }
}
