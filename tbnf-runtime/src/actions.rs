//! Runs the user's token and parse actions as the driver parses.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use tbnf_tables::{ActionId, Mark, PlanId, Reduction, Tables, TerminalId, Value};

use crate::drive::Hooks;
use crate::enumerated::{Enumerated, terminal_id};
use crate::error::{ActionError, Origin};
use crate::grammar::Grammar;
use crate::read::{Interrupted, Scanned, TokenActions, sight};
use crate::span::{RawToken, Span};
use crate::tree::Token;

/// Calls the methods of the generated `Actions` trait on an `A`.
pub trait CallActions<A>: Grammar {
    /// An enum over the `%value` types.
    type Value;
    /// The start rule's type, or `()`.
    type Output;
    /// The actions' error.
    type Error;
    /// Whether the grammar has any parse action or `%value` type.
    const ACTS: bool;
    /// Whether each symbol has exactly one entry on the value stack, as it does without lists.
    const IS_FLAT: bool = false;

    /// Calls a parse action. Returns `None` if its rule has no value type.
    fn reduce(
        actions: &mut A,
        call: ActionId,
        arguments: &mut Arguments<'_, Self::Value>,
    ) -> Result<Option<Self::Value>, Self::Error>;

    /// Calls a token action.
    fn scan(
        actions: &mut A,
        action: ActionId,
        token: &mut Scan<'_, Self::Terminal>,
    ) -> Result<(), Self::Error>;

    /// Calls `classify`.
    fn classify(actions: &mut A, token: Token<'_>) -> Option<Self::Terminal>;

    /// Unwraps the start rule's value.
    fn output(value: Option<Self::Value>) -> Option<Self::Output>;
}

/// The token that a token action is called for. `T` is the grammar's `Terminal`.
///
/// # Example
///
/// The pattern matches only an opening fence, and the action extends the token to the closing one:
///
/// ```
/// use tbnf::Scan;
///
/// tbnf::tbnf! {
///     mod fenced {
///         <fenced> = "~+" => to_fence();
///         Goal -> <fenced> +> text(1);
///     }
/// }
///
/// struct Fences;
///
/// impl fenced::Actions for Fences {
///     type Error = &'static str;
///
///     fn to_fence(&mut self, token: &mut Scan<'_, fenced::Terminal>) -> Result<(), Self::Error> {
///         let fence = token.text();
///         let len = token.rest().find(fence).ok_or("no closing fence")?;
///         token.extend(len + fence.len());
///         Ok(())
///     }
/// }
///
/// let tree = fenced::parse_with(&mut Fences, "~~ a ~ b ~~")?;
/// assert_eq!(tree.ast().value(), "~~ a ~ b ~~");
/// # Ok::<(), tbnf::Error<&str>>(())
/// ```
#[derive(Debug)]
pub struct Scan<'s, T> {
    source: &'s str,
    token: RawToken,
    kept: bool,
    /// In a stream, where the token ended before the action.
    sight_from: Option<usize>,
    terminal: PhantomData<T>,
}

impl<'s, T: Enumerated> Scan<'s, T> {
    /// The token's text so far.
    pub fn text(&self) -> &'s str {
        &self.source[self.span()]
    }

    /// The token's byte range so far.
    pub fn span(&self) -> Range<usize> {
        self.token.span.range()
    }

    /// All the input after the token. In a [`Stream`](crate::Stream) it is only the rest of the line,
    /// and at most 4,096 bytes.
    pub fn rest(&self) -> &'s str {
        let end = self.sight_from.and_then(|from| Some(from + sight(&self.source[from..])?.len()));
        &self.source[self.span().end..end.unwrap_or(self.source.len())]
    }

    /// Adds the first `len` bytes of [`rest`](Self::rest) to the token. `len` is rounded up to a
    /// character boundary, and limited to the end of the input.
    pub fn extend(&mut self, len: usize) {
        self.token.span.end += self.rest().ceil_char_boundary(len) as u32;
    }

    /// Changes the token's terminal.
    pub fn set_terminal(&mut self, terminal: T) {
        self.token.terminal = terminal_id(terminal);
    }

    /// Drops the token.
    pub fn skip(&mut self) {
        self.kept = false;
    }
}

/// An entry of the value stack: a token, or a rule that has been reduced.
#[derive(Debug)]
struct Carried<V> {
    /// The position in the alternative for which this is an action's argument, or 0 if it is not an
    /// argument.
    position: u16,
    token: RawToken,
    value: Option<V>,
}

/// The values and tokens of the alternative being reduced, for generated code to pass to an action.
#[derive(Debug)]
pub struct Arguments<'a, V> {
    carried: &'a mut [Carried<V>],
    source: &'a str,
    insertions: &'a [u32],
    /// The driver's offset of `source`.
    start: u32,
}

impl<'a, V> Arguments<'a, V> {
    /// Takes the values at a position of the alternative.
    #[inline(always)]
    pub fn values(&mut self, position: u16) -> impl Iterator<Item = V> {
        let marked = self.carried.iter_mut().filter(move |item| item.position == position);
        marked.filter_map(|item| item.value.take())
    }

    /// The tokens at a position of the alternative.
    #[inline(always)]
    pub fn tokens(&self, position: u16) -> impl Iterator<Item = Token<'a>> {
        let marked = self.carried.iter().filter(move |item| item.position == position);
        marked.map(|item| {
            let token = RawToken { span: item.token.span.shifted(self.start), ..item.token };
            Token::among_insertions(self.source, token, self.insertions)
        })
    }
}

/// The value stack.
pub(crate) struct Values<V> {
    /// A symbol for a list or a tail has several entries; any other symbol has one.
    carried: Vec<Carried<V>>,
    /// For each frame but the bottom one, the index of its first entry in `carried`.
    starts: Vec<usize>,
    /// The parse is on its way to an error, and calls no more actions.
    are_void: bool,
}

impl<V> Default for Values<V> {
    fn default() -> Self {
        Values { carried: Vec::new(), starts: Vec::new(), are_void: false }
    }
}

pub(crate) struct Acting<'a, G: CallActions<A>, A> {
    actions: &'a mut A,
    source: &'a str,
    /// In a stream, `source` begins with the item: at this offset of the driver's, and at this origin.
    pub(crate) item: Option<(u32, Origin)>,
    builds_tree: bool,
    pub(crate) values: Values<G::Value>,
    insertions: Vec<u32>,
    acted_until: u32,
    pub(crate) failure: Option<ActionError<G::Error>>,
}

impl<'a, G: CallActions<A>, A> Acting<'a, G, A> {
    pub(crate) fn new(actions: &'a mut A, source: &'a str, builds_tree: bool) -> Self {
        let (values, insertions, acted_until) = Default::default();
        Acting {
            actions,
            source,
            builds_tree,
            values,
            item: None,
            insertions,
            acted_until,
            failure: None,
        }
    }

    pub(crate) fn into_output(mut self) -> Option<G::Output> {
        G::output(self.values.carried.pop().and_then(|item| item.value))
    }

    #[inline(always)]
    fn start(&self) -> u32 {
        self.item.map_or(0, |(start, _)| start)
    }

    #[inline(always)]
    fn first_entry(&self, frame: usize) -> usize {
        if G::IS_FLAT { frame - 1 } else { self.values.starts[frame - 1] }
    }

    fn fail(&mut self, error: G::Error, span: Span) -> Interrupted {
        let (start, origin) = self.item.unwrap_or_default();
        self.failure = Some(ActionError::new(error, span.shifted(start), self.source, origin));
        Interrupted
    }
}

impl<G: CallActions<A>, A> TokenActions for Acting<'_, G, A> {
    fn scanned(&mut self, action: ActionId, token: RawToken) -> Result<Scanned, Interrupted> {
        let (start, own) = (self.start(), token.span.shifted(self.start()));
        let (token, sight_from) =
            (RawToken { span: own, ..token }, self.item.map(|_| own.end as usize));
        let mut scan =
            Scan { source: self.source, token, kept: true, sight_from, terminal: PhantomData };
        let result = G::scan(self.actions, action, &mut scan);
        let span = Span { start: start + own.start, end: start + scan.token.span.end };
        result.map_err(|error| self.fail(error, span))?;
        Ok(Scanned { token: RawToken { span, ..scan.token }, is_kept: scan.kept })
    }

    fn scans(&self) -> bool {
        true
    }

    #[inline(always)]
    fn classify(&mut self, span: Span) -> Option<TerminalId> {
        let token = Token::new(self.source, span.shifted(self.start()));
        G::classify(self.actions, token).map(terminal_id)
    }
}

impl<G: CallActions<A>, A> Hooks for Acting<'_, G, A> {
    #[inline(always)]
    fn builds_tree(&self) -> bool {
        self.builds_tree
    }

    #[inline(always)]
    fn acts(&self) -> bool {
        G::ACTS
    }

    #[inline(always)]
    fn observes(&self, tables: &Tables, reduction: Reduction) -> bool {
        G::ACTS && {
            let plan = &tables.plans[reduction.plan.index()];
            reduction.len != 1 || plan.value != Value::Unchanged || plan.marks.0 != plan.marks.1
        }
    }

    #[inline(always)]
    fn shifted(&mut self, token: RawToken) {
        if G::ACTS {
            if !G::IS_FLAT {
                self.values.starts.push(self.values.carried.len());
            }
            self.values.carried.push(Carried { position: 0, token, value: None });
        }
    }

    #[inline(always)]
    fn reducing(
        &mut self,
        tables: &Tables,
        plan: PlanId,
        base: usize,
        span: Span,
    ) -> Result<(), Interrupted> {
        if !G::ACTS {
            return Ok(());
        }
        let plan = &tables.plans[plan.index()];
        for mark in plan.marks.of(&tables.marks) {
            if let Mark::Argument(slot, position) = *mark {
                let index = self.first_entry(base + usize::from(slot));
                self.values.carried[index].position = position;
            }
        }
        if !G::IS_FLAT {
            self.values.starts.truncate(base);
        }
        let (first, start) = (self.first_entry(base), self.start());
        let carried = &mut self.values.carried[first..];
        let value = match plan.value {
            Value::Unchanged => return Ok(()),
            Value::Matched => None,
            Value::Pass => carried
                .iter_mut()
                .find(|item| item.position != 0)
                .and_then(|item| item.value.take()),
            Value::Call(_) if self.values.are_void => None,
            Value::Call(call) => {
                // One more, since an action on an empty rule has seen its offset too.
                self.acted_until = span.end + u32::from(span.is_empty());
                let (source, insertions) = (self.source, &self.insertions[..]);
                G::reduce(self.actions, call, &mut Arguments { carried, source, insertions, start })
                    .map_err(|error| self.fail(error, span))?
            }
        };
        self.values.carried.truncate(first);
        self.values.carried.push(Carried {
            position: 0,
            token: RawToken { terminal: TerminalId::END, span },
            value,
        });
        Ok(())
    }

    fn inserting(&mut self, at: u32) {
        self.insertions.insert(self.insertions.partition_point(|&known| known < at), at);
    }

    fn stop_acting(&mut self) {
        self.values.are_void = true;
    }

    fn acted_until(&self) -> u32 {
        self.acted_until
    }

    fn popped(&mut self, top: usize) {
        self.values.are_void &= top > 0;
        if let Some(first) = self.values.starts.get(top).copied().or(G::IS_FLAT.then_some(top)) {
            self.values.carried.truncate(first);
            self.values.starts.truncate(top);
        }
    }
}
