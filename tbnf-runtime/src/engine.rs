//! Sets up a parse, and returns its tree. Nothing here depends on the generated types, so the
//! `tbnf` command uses it too.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use tbnf_tables::{Reductions, Tables};

use crate::arena::Arena;
use crate::drive::{Driver, Hooks, Machine, NoHooks, ParseLoop};
#[cfg(feature = "tools")]
use crate::drive::{Move, Tracing};
use crate::error::{Origin, ParseError};
use crate::read::{External, Goal, ReadMemory, Reader, Source};
use crate::recover::{self, Outcome};
use crate::span::Span;
use crate::tree::RawTree;

/// The result of a parse with error recovery: the errors, and usually a tree.
///
/// # Example
///
/// ```
/// tbnf::tbnf! {
///     mod moves {
///         Goal -> Move*             +> moves;
///         Move -> go <integer> ';'  +> go(2);
///     }
/// }
///
/// let recovered = moves::parse_recovering("go 1 go 2; go 3;");
/// assert_eq!(recovered.errors.len(), 1);
/// assert_eq!(recovered.errors[0].message(), "missing `;`: expected `;`, found `go`");
/// assert_eq!(recovered.tree.unwrap().root().children().count(), 3);
/// ```
#[derive(Clone, Debug)]
pub struct Recovered<T> {
    /// The tree of the repaired input, or `None` if recovery gave up or reached a limit.
    pub tree: Option<T>,
    /// Every error, in the order of the input. If there is no tree, there is an error.
    pub errors: Vec<ParseError>,
}

impl<T> Recovered<T> {
    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Recovered<U> {
        Recovered { tree: self.tree.map(convert), errors: self.errors }
    }
}

/// One input, and how to read it.
pub(crate) struct Job<'s, 'i> {
    pub(crate) entry: usize,
    pub(crate) source: &'s str,
    pub(crate) external: Option<External<'i>>,
    /// With 1 there is no recovery.
    pub(crate) max_errors: usize,
    pub(crate) goal: Goal,
}

/// A parser that is not tied to one grammar.
#[derive(Debug, Default)]
pub struct Engine {
    pub(crate) machine: Machine,
    pub(crate) input: ReadMemory,
    /// The user has recycled a tree, so unused capacity in later trees is kept for reuse.
    recycles: bool,
}

impl Engine {
    /// Limits the number of symbols on the stack.
    pub fn set_max_depth(&mut self, depth: usize) {
        self.machine.max_depth = Some(depth);
    }

    /// Limits the bytes that lookahead takes.
    pub fn set_max_lookahead_memory(&mut self, bytes: usize) {
        self.machine.max_lookahead_memory = Some(bytes);
    }

    /// Takes a repair for good once so many bytes parse after it.
    #[cfg(feature = "tools")]
    pub fn set_repair_horizon(&mut self, bytes: u32) {
        self.input.repair_horizon = Some(bytes);
    }

    /// Keeps the tokens and the comments, for [`RawTree::lexemes`].
    pub fn keep_tokens(&mut self) {
        (self.input.kept, self.input.lexer.keeps_comments) = (Some(Vec::new()), true);
    }

    /// Parses `source` without actions, and recovers until it has `max_errors` errors.
    pub fn parse<'g, 's>(
        &mut self,
        grammar: &'g impl Reductions,
        entry: usize,
        source: &'s str,
        max_errors: usize,
    ) -> Recovered<RawTree<'g, 's>> {
        let job = Job { entry, source, external: None, max_errors, goal: Goal::Whole };
        let outcome = self.run(grammar, job, &mut NoHooks);
        self.finish(grammar.tables(), source, outcome)
    }

    pub(crate) fn run(
        &mut self,
        grammar: &impl Reductions,
        Job { entry, source, external, max_errors, goal }: Job<'_, '_>,
        hooks: &mut impl Hooks,
    ) -> Outcome {
        if u32::try_from(source.len()).is_err() {
            return Outcome { errors: alloc::vec![ParseError::too_large()], ..Outcome::default() };
        }
        let mut parse_loop = ParseLoop { grammar, hooks };
        // The cast shortens the iterator's lifetime to that of the reader.
        let external = external.map(|tokens| tokens as _);
        self.input.begin(goal);
        self.machine.names.symbols.disinherit();
        self.machine.builder.nodes.source_len = if goal == Goal::Whole { source.len() } else { 0 };
        let tokens =
            Reader::new(Source::new(grammar, &mut self.input, source, external, max_errors > 1));
        recover::parse(Driver::new(&mut parse_loop, &mut self.machine, tokens), entry, max_errors)
    }

    pub(crate) fn finish<'g, 's>(
        &mut self,
        tables: &'g Tables,
        source: &'s str,
        Outcome { is_accepted, errors, insertions }: Outcome,
    ) -> Recovered<RawTree<'g, 's>> {
        if u32::try_from(self.machine.builder.nodes.len()).is_err() {
            return Recovered { tree: None, errors: alloc::vec![ParseError::too_large()] };
        }
        let tree = is_accepted.then(|| {
            let end = if self.input.ends.goal == Goal::Whole {
                source.len() as u32
            } else {
                self.machine.cursor.end
            };
            RawTree {
                insertions,
                ..self.take_tree(tables, source, Span { start: 0, end }, Default::default())
            }
        });
        Recovered { tree, errors }
    }

    /// The tree of an input that is accepted, and that is this `part` of the `source`.
    #[inline(always)]
    pub(crate) fn take_tree<'g, 's>(
        &mut self,
        tables: &'g Tables,
        source: &'s str,
        part: Span,
        origin: (Origin, &'s str),
    ) -> RawTree<'g, 's> {
        let (machine, goal) = (&mut self.machine, self.input.ends.goal);
        // The next item is likely to be of the same size.
        let next = if goal == Goal::Item {
            (machine.builder.nodes.len() * 2).clamp(60, 1 << 12)
        } else {
            0
        };
        let mut nodes = core::mem::replace(&mut machine.builder.nodes, Arena::with_capacity(next));
        if !self.recycles {
            nodes.trim();
        }
        let symbols = match goal {
            Goal::Whole => core::mem::take(&mut machine.names.symbols),
            _ => machine.names.symbols.cut(source, part),
        };
        let mut tokens = self.input.kept.as_mut().map(core::mem::take).unwrap_or_default();
        let mut comments = core::mem::take(&mut self.input.lexer.comments);
        if goal != Goal::Whole {
            nodes.shift(part.start);
            tokens.retain(|token| token.span.end <= part.end);
            tokens.iter_mut().for_each(|token| token.span = token.span.shifted(part.start));
            if !comments.is_empty() {
                self.input.lexer.comments =
                    comments.split_off(comments.partition_point(|span| span.end <= part.end));
                comments.retain(|span| span.start >= part.start);
                comments.iter_mut().for_each(|span| *span = span.shifted(part.start));
            }
        }
        RawTree {
            tables,
            source: Cow::Borrowed(&source[part.range()]),
            nodes,
            root: machine.stack()[machine.cursor.top].chain.head,
            symbols,
            comments,
            tokens,
            insertions: Vec::new(),
            lines: Default::default(),
            parents: Default::default(),
            origin,
        }
    }

    pub(crate) fn recycle(&mut self, tree: RawTree<'_, '_>) {
        self.recycles = true;
        self.machine.builder.nodes = tree.nodes;
        self.machine.names.symbols = tree.symbols;
        self.input.lexer.comments = tree.comments;
        if let Some(kept) = &mut self.input.kept {
            *kept = tree.tokens;
        }
    }
}

#[cfg(feature = "tools")]
/// Reports each move up to the first error, and returns that.
pub fn trace(
    grammar: &impl Reductions,
    entry: usize,
    source: &str,
    report: &mut dyn FnMut(Move),
) -> Option<ParseError> {
    let job = Job { entry, source, external: None, max_errors: 1, goal: Goal::Whole };
    Engine::default().run(grammar, job, &mut Tracing(report)).errors.pop()
}
