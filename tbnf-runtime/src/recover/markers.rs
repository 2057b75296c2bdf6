//! Finds the markers that version control leaves at a merge conflict.

use alloc::vec::Vec;

use super::lines::is_break;
use crate::span::{Span, text_start};

const LENGTH: usize = 7;

/// The marker that is shown, and the lines that are dropped to keep the first side of the conflict.
pub(super) struct Conflict {
    pub(super) marker: Span,
    pub(super) dropped: Vec<Span>,
}

/// The sign of the marker at the front of `line`.
fn sign(line: &str) -> Option<u8> {
    let (signs, rest) = line.as_bytes().split_first_chunk::<LENGTH>()?;
    let is_whole = rest.first().is_none_or(u8::is_ascii_whitespace);
    Some(signs[0]).filter(|sign| b"<|=>".contains(sign) && *signs == [*sign; LENGTH] && is_whole)
}

/// Where the marker begins that has the offset `at`.
pub(super) fn around(text: &str, at: u32) -> Option<u32> {
    let is_line_start =
        |start: usize| start == text_start(text) || text[..start].ends_with(is_break);
    let starts = (at as usize).saturating_sub(LENGTH)..=at as usize;
    let mut starts = starts.filter(|&start| text.get(start..).and_then(sign).is_some());
    starts.find(|&start| is_line_start(start)).map(|start| start as u32)
}

/// The conflict of the marker at `start`, which may be all that is left of it, and each later one that
/// is whole.
pub(super) fn conflicts(text: &str, start: u32) -> Vec<Conflict> {
    let (mut markers, mut at) = (Vec::new(), start as usize);
    for line in text[at..].split(is_break) {
        markers.extend(sign(line).map(|sign| (sign, Span::new(at, at + line.len()))));
        at += line.len() + 1;
    }
    let mut found = Vec::new();
    for group in markers.chunk_by(|before, next| before.0 != b'>' && next.0 != b'<') {
        let (first, last) = (group[0], group[group.len() - 1]);
        let dropped = match group {
            [(b'<', opener), (_, middle), .., (b'>', closer)] => {
                [*opener, middle.union(*closer)].into()
            }
            _ if first.1.start != start => continue,
            [_, .., (b'>', _)] if first.0 != b'<' => [first.1.union(last.1)].into(),
            _ => group.iter().map(|marker| marker.1).collect(),
        };
        found.push(Conflict {
            marker: Span { end: first.1.start + LENGTH as u32, ..first.1 },
            dropped,
        });
    }
    found
}
