//! Lines and columns.

use alloc::vec::Vec;
use core::ops::Range;

use crate::span::{Span, text_start};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(super) span: Span,
    pub(crate) line: usize,
    pub(crate) column: usize,
    /// In a stream, the offset that `span` counts from.
    base: usize,
}

/// Where the text of an item begins in its stream: how much lies before it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin {
    pub(crate) offset: usize,
    lines: usize,
    pub(crate) columns: usize,
    /// What lies before it ends with a CR, which counts as a line end unless a LF comes next.
    is_after_return: bool,
}

impl Origin {
    /// The lines before `text`, if that is what comes next.
    fn lines_before(self, text: &str) -> usize {
        self.lines - usize::from(self.is_after_return && text.starts_with('\n'))
    }

    /// Moves past `text`.
    pub(crate) fn pass(&mut self, text: &str) {
        let Some(&last) = text.as_bytes().last() else { return };
        let first = Span::empty(if self.offset == 0 { text_start(text) as u32 } else { 0 });
        let end = Place::of(first).advanced(text.len(), text);
        let (lines, columns) = (end.line - 1, end.column - 1);
        *self = Origin {
            offset: self.offset.saturating_add(text.len()),
            lines: self.lines_before(text) + lines,
            columns: if lines == 0 { self.columns + columns } else { columns },
            is_after_return: last == b'\r',
        };
    }

    /// The origin after `text`, for spans that count from there.
    pub(crate) fn after(mut self, text: &str) -> Self {
        self.pass(text);
        Origin { offset: 0, ..self }
    }

    /// Turns a place in the item's `text` into one in the stream.
    pub(crate) fn place(self, Place { span, line, column, .. }: Place, text: &str) -> Place {
        let column = if line == 1 { self.columns + column } else { column };
        Place { span, line: self.lines_before(text) + line, column, base: self.offset }
    }
}

impl Place {
    /// A place whose line and column are still to be filled in by [`count`].
    pub(super) fn of(span: Span) -> Self {
        Place { span, line: 1, column: 1, base: 0 }
    }

    pub(super) fn range(self) -> Range<usize> {
        let Range { start, end } = self.span.range();
        self.base.saturating_add(start)..self.base.saturating_add(end)
    }

    fn first(source: &str) -> Self {
        Place::of(Span::new(text_start(source), text_start(source)))
    }

    /// The empty place at `to`, counted on from this one.
    pub(super) fn advanced(self, to: usize, source: &str) -> Self {
        let (bytes, Place { mut line, mut column, .. }) = (source.as_bytes(), self);
        let (mut at, to) = (self.span.start as usize, to.max(self.span.start as usize));
        let is_break = |at: usize| ends_line(bytes[at], bytes.get(at + 1).copied().unwrap_or(0));
        if let Some(last_break) = (at..to).rev().find(|&at| is_break(at)) {
            line += 1 + line_breaks(&bytes[at..=last_break]);
            (at, column) = (last_break + 1, 1);
        }
        // The CR of a CRLF does not count as a column.
        column += source[at..to].trim_end_matches('\r').chars().count();
        Place { span: Span::new(to, to), line, column, ..self }
    }

    pub(super) fn found_in(span: Span, source: &str) -> Self {
        let mut place = Place::of(span);
        count(alloc::vec![&mut place], source);
        place
    }
}

/// Finds the lines and columns of `places` in one pass over the source.
pub(super) fn count(mut places: Vec<&mut Place>, source: &str) {
    places.sort_by_key(|place| place.span.range().start);
    let mut known = Place::first(source);
    for place in places {
        known = known.advanced(place.span.range().start, source);
        (place.line, place.column) = (known.line, known.column);
    }
}

/// The lines and columns of evenly spaced offsets, so that a very long line costs no more than others.
#[derive(Clone, Debug)]
pub(crate) struct LineIndex(Vec<Place>);

impl LineIndex {
    const SPACING: usize = 256;

    pub(crate) fn new(source: &str) -> Self {
        let mut known = Place::first(source);
        let offsets = (0..=source.len()).step_by(Self::SPACING);
        LineIndex(
            offsets
                .map(|at| {
                    known = known.advanced(source.floor_char_boundary(at), source);
                    known
                })
                .collect(),
        )
    }

    pub(crate) fn place(&self, span: Span, source: &str) -> Place {
        let start = span.range().start;
        Place { span, ..self.0[start / Self::SPACING].advanced(start, source) }
    }
}

#[inline(always)]
fn ends_line(byte: u8, next: u8) -> bool {
    (byte == b'\n') | (byte == b'\r') & (next != b'\n')
}

/// Counts the line breaks in `bytes`, except one at its last byte.
fn line_breaks(bytes: &[u8]) -> usize {
    // The sum of a chunk fits in a `u8`, which lets the compiler vectorise the loop.
    let count = |(chunk, nexts): (&[u8], &[u8])| {
        chunk.iter().zip(nexts).map(|(&byte, &next)| u8::from(ends_line(byte, next))).sum::<u8>()
    };
    bytes.chunks(128).zip(bytes[1..].chunks(128)).map(count).map(usize::from).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let source = "\u{feff}a\r\nb\rc\né d";
        let found = ["a", "b", "c", "d"].map(|letter| {
            let start = source.find(letter).unwrap();
            let place = Place::found_in(Span::new(start, start + 1), source);
            (place.line, place.column)
        });
        assert_eq!(found, [(1, 1), (2, 1), (3, 1), (4, 3)]);
    }
}
