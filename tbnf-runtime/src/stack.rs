//! The records on the parser's stack.

use tbnf_tables::{StateId, Tag, TerminalId};

use crate::arena::Chain;
use crate::span::{RawToken, Span};

/// A symbol on the stack.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frame {
    /// The state after the symbol.
    pub(crate) state: StateId,
    /// For a symbol that matched nothing, `start` is the next token's and `end` the previous
    /// one's, so that the span of a rule is right whichever end of it is empty.
    pub(crate) span: Span,
    pub(crate) chain: Chain,
    /// The tag of the chain's first node in the upper half. Below it, the terminal if the symbol is one
    /// token, and the bit [`Frame::CACHED`]. As two fields they would be written apart and read
    /// together, which stalls the processor.
    marks: u32,
}

impl Frame {
    /// The prober's cache entries for the stack up to this frame are valid. Writing a frame clears
    /// the bit, so the driver invalidates them at no extra cost.
    const CACHED: u32 = 1 << 15;

    /// A symbol with no nodes, whose state is still to be set.
    #[inline(always)]
    pub(crate) fn bare(span: Span) -> Self {
        Frame { span, ..Frame::default() }
    }

    #[inline(always)]
    pub(crate) fn of_token(RawToken { terminal, span }: RawToken, state: StateId) -> Self {
        Frame { state, marks: terminal.0.into(), ..Frame::bare(span) }
    }

    #[inline(always)]
    pub(crate) fn of_nodes(chain: Chain, tag: Tag, span: Span) -> Self {
        Frame { chain, marks: u32::from(tag.0) << 16, ..Frame::bare(span) }
    }

    /// It is kept so that undoing a reduction can put it back.
    #[inline(always)]
    pub(crate) fn tag(self) -> Tag {
        Tag((self.marks >> 16) as u16)
    }

    /// [`TerminalId::END`] unless the symbol is one token.
    #[inline(always)]
    pub(crate) fn terminal(self) -> TerminalId {
        TerminalId((self.marks & !Self::CACHED) as u16)
    }

    #[inline(always)]
    pub(crate) fn uncached(self) -> Self {
        Frame { marks: self.marks & !Self::CACHED, ..self }
    }

    /// Returns whether the bit was set already.
    pub(crate) fn set_cached(&mut self) -> bool {
        let before = self.marks;
        self.marks |= Self::CACHED;
        before == self.marks
    }
}

/// The right side of the production that is being reduced.
#[derive(Clone, Copy)]
pub(crate) struct Slots<'a> {
    /// All symbols but the last, which is not on the stack.
    pub(crate) leading: &'a [Frame],
    pub(crate) last: Frame,
}

impl Slots<'_> {
    #[inline(always)]
    pub(crate) fn get(&self, slot: u16) -> Frame {
        self.leading.get(usize::from(slot)).copied().unwrap_or(self.last)
    }
}
