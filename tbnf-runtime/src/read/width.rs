//! Measures how far a token is from the start of its line.

use crate::span::text_start;

/// A distance from the start of a line, measured twice. The two must agree on how lines compare.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Width {
    pub(super) with_wide_tabs: u64,
    pub(super) characters: u32,
}

impl Width {
    /// The indentation of the line that has the offset `at`.
    #[inline(always)]
    pub(super) fn of_line(source: &str, at: u32) -> Self {
        // Nearly every line has fewer than 32 spaces and no tab, which needs no branch on their number.
        if let Some(before) = source.as_bytes()[..at as usize].last_chunk::<33>() {
            let (halves, blank) = (before[1..].as_chunks().0, u128::from_le_bytes([b' '; 16]));
            let count =
                |half: usize| (u128::from_le_bytes(halves[half]) ^ blank).leading_zeros() / 8;
            let spaces = count(1) + count(1) / 16 * count(0);
            if before[32 - spaces as usize] == b'\n' {
                return Width { with_wide_tabs: spaces.into(), characters: spaces };
            }
        }
        Width::of_any_line(source, at)
    }

    #[inline(never)]
    fn of_any_line(source: &str, at: u32) -> Self {
        let line = source[line_start(source, at) as usize..at as usize].chars();
        line.take_while(|c| matches!(c, ' ' | '\t' | '\x0c')).fold(Width::default(), Width::after)
    }

    pub(super) fn after(self, c: char) -> Self {
        let with_wide_tabs = match c {
            '\x0c' => return Width::default(),
            '\t' => self.with_wide_tabs / 8 * 8 + 8,
            _ => self.with_wide_tabs + 1,
        };
        Width { with_wide_tabs, characters: self.characters + 1 }
    }

    /// Whether it is greater, however wide a tab is.
    #[inline(always)]
    pub(super) fn exceeds(self, other: Width) -> bool {
        self.with_wide_tabs > other.with_wide_tabs && self.characters > other.characters
    }
}

pub(super) fn line_start(source: &str, at: u32) -> u32 {
    let before = &source.as_bytes()[..at as usize];
    let line_break = before.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
    line_break.map_or(text_start(source).min(before.len()), |found| found + 1) as u32
}

/// Measures columns. It goes on from the last one, so that a long line is not read again and again.
#[derive(Debug, Default)]
pub(super) struct Ruler(Option<(u32, Width)>);

impl Ruler {
    pub(super) fn column(&mut self, source: &str, at: u32) -> Width {
        let on_this_line = |&(last, _): &(u32, Width)| {
            source.get(last as usize..at as usize).is_some_and(|text| !text.contains(['\n', '\r']))
        };
        let (from, width) = self
            .0
            .filter(on_this_line)
            .unwrap_or_else(|| (line_start(source, at), Width::default()));
        self.0.insert((at, source[from as usize..at as usize].chars().fold(width, Width::after))).1
    }
}

/// How far the line that has the offset `at` is indented.
pub(crate) fn indentation(source: &str, at: u32) -> u64 {
    Width::of_any_line(source, at).with_wide_tabs
}
