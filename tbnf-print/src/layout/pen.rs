//! Writes text, and knows its column.

use alloc::string::String;

use super::measure::width;
use crate::language::LINE_ENDS;
use crate::page::is_plain;

/// How wide a tab counts as.
const TAB: usize = 4;

pub(super) struct Pen<'a> {
    pub(super) text: String,
    pub(super) column: usize,
    /// How many more characters than columns the current line has.
    surplus: isize,
    /// That of the current line.
    pub(super) indent: usize,
    /// The width of one level of indentation.
    pub(super) unit: usize,
    uses_tabs: bool,
    line_end: &'a str,
    /// The length of the text after the last indentation.
    line_start: usize,
}

impl<'a> Pen<'a> {
    pub(super) fn new(indentation: &str, line_end: &'a str) -> Self {
        let uses_tabs = indentation == "\t";
        let unit = if uses_tabs { TAB } else { indentation.len() };
        Pen {
            text: String::new(),
            column: 0,
            surplus: 0,
            indent: 0,
            unit,
            uses_tabs,
            line_end,
            line_start: 0,
        }
    }

    #[inline]
    pub(super) fn write(&mut self, text: &str) {
        self.write_known(text, is_plain(text));
    }

    #[inline]
    pub(super) fn write_known(&mut self, text: &str, is_plain: bool) {
        // Half of all words have one byte, which is not worth a call.
        match text.as_bytes() {
            &[byte] => self.text.push((byte & 0x7f).into()),
            _ => self.text.push_str(text),
        }
        if is_plain {
            self.column += text.len();
        } else {
            let line = text.rfind(LINE_ENDS).map_or(text, |end| {
                (self.column, self.surplus) = (0, 0);
                &text[end + 1..]
            });
            let columns = width(line);
            self.column += columns;
            self.surplus += line.chars().count() as isize - columns as isize;
        }
    }

    /// The column as `%indent` counts it.
    pub(super) fn characters(&self) -> usize {
        self.column.saturating_add_signed(self.surplus)
    }

    pub(super) fn width_of_blanks(blanks: &str) -> usize {
        blanks.bytes().map(|byte| if byte == b'\t' { TAB } else { 1 }).sum()
    }

    pub(super) fn spaces(&mut self, count: usize) {
        self.text.extend(core::iter::repeat_n(' ', count));
        self.column += count;
    }

    pub(super) fn new_lines(&mut self, count: u32, indent: usize) {
        (0..count).for_each(|_| self.text.push_str(self.line_end));
        let tabs = if self.uses_tabs { indent / TAB } else { 0 };
        self.text.extend(core::iter::repeat_n('\t', tabs));
        self.spaces(indent - tabs * TAB);
        (self.column, self.indent, self.line_start) = (indent, indent, self.text.len());
        self.surplus = 0;
    }

    pub(super) fn is_at_line_start(&self) -> bool {
        self.text.len() == self.line_start
    }
}
