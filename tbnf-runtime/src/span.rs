//! Places in the source, and tokens as the driver sees them.

use core::ops::Range;

use tbnf_tables::TerminalId;

/// A range of bytes in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// The identity for [`Span::union`].
    pub(crate) const NOTHING: Span = Span { start: u32::MAX, end: 0 };

    #[inline(always)]
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Span { start: start as u32, end: end as u32 }
    }

    #[inline(always)]
    pub(crate) fn empty(at: u32) -> Self {
        Span { start: at, end: at }
    }

    /// The byte range. On the parser's stack, a symbol that matched nothing has a reversed span,
    /// from the start of the next token to the end of the previous one. Its range is empty, and
    /// lies at the end of the previous token.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start.min(self.end) as usize..self.end as usize
    }

    /// The same bytes in a text that begins so much later.
    #[inline(always)]
    pub(crate) fn shifted(self, by: u32) -> Self {
        Span { start: self.start.saturating_sub(by), end: self.end.saturating_sub(by) }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// The smallest span that covers both. A reversed span (`start > end`) is ignored.
    pub(crate) fn union(self, other: Span) -> Span {
        match (self.start > self.end, other.start > other.end) {
            (_, true) => self,
            (true, _) => other,
            _ => Span { start: self.start.min(other.start), end: self.end.max(other.end) },
        }
    }
}

/// A token as the driver sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RawToken {
    /// What it is.
    pub terminal: TerminalId,
    /// Where it is.
    pub span: Span,
}

impl RawToken {
    pub(crate) fn illegal(span: Span) -> Self {
        RawToken { terminal: TerminalId::ILLEGAL, span }
    }
}

/// The offset at which the text of `source` begins, after any byte-order mark.
pub(crate) fn text_start(source: &str) -> usize {
    if source.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 }
}
