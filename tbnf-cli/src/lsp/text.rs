//! Lines and columns as the client counts them.

use std::ops::Range;

use lsp_types::Position;

/// What a column counts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Unit {
    pub(super) const NAMES: [(&str, Unit); 3] =
        [("utf-8", Unit::Utf8), ("utf-16", Unit::Utf16), ("utf-32", Unit::Utf32)];

    fn width(self, c: char) -> usize {
        match self {
            Unit::Utf8 => c.len_utf8(),
            Unit::Utf16 => c.len_utf16(),
            Unit::Utf32 => 1,
        }
    }
}

/// A text, and where its lines begin. A line ends with LF, CRLF or CR.
pub(super) struct Text {
    pub(super) content: String,
    starts: Vec<usize>,
    unit: Unit,
    /// The columns before the first line, for a byte-order mark that the client has and `content` lacks.
    margin: usize,
    /// The last offset that was asked for and its column. Without it, a long line takes quadratic time.
    last: std::cell::Cell<(usize, usize)>,
}

/// The offsets in `range`, or at its end, that follow a line end.
fn line_starts(content: &str, range: Range<usize>) -> impl Iterator<Item = usize> {
    let bytes = content.as_bytes();
    (range.start.max(1)..=range.end).filter(move |&at| match bytes[at - 1] {
        b'\r' => bytes.get(at) != Some(&b'\n'),
        last => last == b'\n',
    })
}

impl Text {
    pub(super) fn new(content: String, unit: Unit) -> Self {
        Text {
            starts: [0].into_iter().chain(line_starts(&content, 0..content.len())).collect(),
            content,
            unit,
            margin: 0,
            last: Default::default(),
        }
    }

    /// Looks for line ends only in `new`, since an editor sends a change for each key.
    pub(super) fn replace(&mut self, old: Range<usize>, new: &str) {
        self.content.replace_range(old.clone(), new);
        let first = self.starts.partition_point(|&start| start < old.start).max(1);
        let after = self.starts.partition_point(|&start| start <= old.end);
        self.starts[after..].iter_mut().for_each(|start| *start = *start - old.len() + new.len());
        let inside = line_starts(&self.content, old.start..old.start + new.len());
        self.starts.splice(first..after, inside);
        self.last.take();
    }

    pub(super) fn after_byte_order_mark(self) -> Self {
        Text { margin: self.unit.width('\u{feff}'), ..self }
    }

    /// The line of an offset, from 0.
    pub(super) fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, without its end.
    pub(super) fn line_range(&self, line: usize) -> Range<usize> {
        let [start, end] = [line, line + 1]
            .map(|line| self.starts.get(line).copied().unwrap_or(self.content.len()));
        start..start + self.content[start..end].trim_end_matches(['\n', '\r']).len()
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let line = self.line(offset);
        let offset = self.content.floor_char_boundary(offset).min(self.line_range(line).end);
        let known =
            Some(self.last.get()).filter(|last| (self.starts[line]..=offset).contains(&last.0));
        let (from, before) = known.unwrap_or((self.starts[line], 0));
        let column =
            before + self.content[from..offset].chars().map(|c| self.unit.width(c)).sum::<usize>();
        self.last.set((offset, column));
        Position::new(line as u32, (column + if line == 0 { self.margin } else { 0 }) as u32)
    }

    pub(super) fn range(&self, range: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(range.start), self.position(range.end))
    }

    /// A position past the end of its line, or of the text, counts as that end.
    pub(super) fn offset(&self, Position { line, character }: Position) -> usize {
        let (range, mut column) =
            (self.line_range(line as usize), if line == 0 { self.margin } else { 0 });
        let is_past = |&(_, c): &(usize, char)| {
            column += self.unit.width(c);
            column > character as usize
        };
        self.content[range.clone()]
            .char_indices()
            .find(is_past)
            .map_or(range.end, |(at, _)| range.start + at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_gives_the_lines_of_the_changed_text() {
        let old = "\na\r\nb\r\rc\n";
        for (start, new) in
            (0..=old.len()).flat_map(|at| ["", "\n", "\r", "x\ny"].map(|new| (at, new)))
        {
            for end in start..=old.len() {
                let mut text = Text::new(old.to_owned(), Unit::Utf8);
                text.replace(start..end, new);
                assert_eq!(text.starts, Text::new(text.content.clone(), Unit::Utf8).starts);
            }
        }
    }
}
