//! Lays a text out afresh, and checks that the parser does the same with the result.

mod reader;
mod styler;

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use reader::{Reading, fingerprint, is_word, shape_of, word_range};
use tbnf_runtime::Move;
use tbnf_runtime::tables::Breaking;

use crate::error::PrintError;
use crate::language::Language;
use crate::layout::{self, Written};
use crate::limits;
use crate::page::{BREAK, Page, SPACE, Shapes};

/// After so many faults, every gap keeps its shape.
const MOST_FAULTS: usize = 16;
/// How many gaps away from where the parser noticed a fault is looked for.
const REACH: usize = 16;

/// The same tokens and comments within `width`, if they can be read the same.
///
/// # Errors
/// A syntax error, or a place where every layout would change what the text means.
pub fn format(
    language: &Language<'_>,
    entry: usize,
    text: &str,
    width: usize,
) -> Result<String, PrintError> {
    let body = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mark = &text[..text.len() - body.len()];
    let body = body
        .strip_suffix('\x1a')
        .filter(|_| language.tables.lexicon.ends_at_ctrl_z)
        .unwrap_or(body);
    match lay_out(language, entry, body, width) {
        Ok(formatted) if body.len() == text.len() => Ok(formatted.written.text),
        Ok(formatted) => {
            Ok([mark, &formatted.written.text, &text[mark.len() + body.len()..]].concat())
        }
        Err(error) if mark.is_empty() => Err(error),
        // The places of an error count the byte-order mark.
        Err(error) => Err(language.grammar.trace(entry, text, &mut drop).map_or(error, Into::into)),
    }
}

pub(crate) struct Formatted {
    pub(crate) written: Written,
    /// By word.
    pub(crate) lengths: Vec<usize>,
}

pub(crate) fn lay_out(
    language: &Language<'_>,
    entry: usize,
    text: &str,
    width: usize,
) -> Result<Formatted, PrintError> {
    let (formatted, had_faults) = attempt(language, entry, text, width)?;
    if !had_faults {
        return Ok(formatted);
    }
    // Which gaps were blamed depends on the text, so only a text that stays as it is will do.
    let mut last = formatted;
    for _ in 0..3 {
        let (again, _) = attempt(language, entry, &last.written.text, width)?;
        if core::mem::replace(&mut last, again).written.text == last.written.text {
            break;
        }
    }
    Ok(last)
}

/// Also says whether the check found a fault on the way.
fn attempt(
    language: &Language<'_>,
    entry: usize,
    text: &str,
    width: usize,
) -> Result<(Formatted, bool), PrintError> {
    let mut reading = reader::read(language, entry, text)?;
    limits::restrict(language, &mut reading.page);
    let mut faults = 0;
    loop {
        let written = layout::write(language, &reading.page, width);
        let check = || first_difference(language, entry, &reading, &written);
        let Some(word) = (written.text != text).then(check).flatten() else {
            let lengths = reading.page.words.iter().map(|word| word.text.len()).collect();
            return Ok((Formatted { written, lengths }, faults > 0));
        };
        let Reading { page, starts, .. } = &mut reading;
        let old = |page: &Page<'_>, gap| shape_of(&text[between(page, starts, gap, text.len())]);
        let new = |page: &Page<'_>, gap| {
            shape_of(&written.text[between(page, &written.starts, gap, written.text.len())])
        };
        let near =
            (0..REACH).flat_map(|distance| [word.checked_sub(distance), Some(word + 1 + distance)]);
        let culprit =
            near.flatten().find(|&gap| gap < page.gaps.len() && old(page, gap) != new(page, gap));
        faults += 1;
        match culprit {
            Some(gap) if faults <= MOST_FAULTS => avoid(page, gap, new(page, gap), old),
            _ if faults <= MOST_FAULTS + 1 => {
                (0..page.gaps.len()).for_each(|gap| page.gaps[gap].allowed = old(page, gap));
                faults = MOST_FAULTS + 1;
            }
            _ => {
                let at = between(page, starts, word.min(page.words.len()), text.len());
                let message = "this cannot be laid out afresh without changing what it means";
                return Err(PrintError::at(at.end..at.end, message.to_owned()));
            }
        }
    }
}

/// The bytes of a gap in a text whose words begin at `starts`.
fn between(page: &Page<'_>, starts: &[usize], gap: usize, len: usize) -> Range<usize> {
    let start = gap.checked_sub(1).map_or(0, |word| starts[word] + page.words[word].text.len());
    start..starts.get(gap).copied().unwrap_or(len)
}

/// Keeps a `shape` out of all gaps that lie between the same leaves as the `culprit`, except where the
/// text had it.
fn avoid(
    page: &mut Page<'_>,
    culprit: usize,
    shape: Shapes,
    old: impl Fn(&Page<'_>, usize) -> Shapes,
) {
    let leaves = |page: &Page<'_>, gap: usize| {
        [gap.wrapping_sub(1), gap].map(|word| page.words.get(word).map(|word| word.leaf))
    };
    let wanted = leaves(page, culprit);
    for gap in 0..page.gaps.len() {
        if leaves(page, gap) == wanted && old(page, gap) != shape {
            // Where a space is wrong, only the text knows which of the others is right.
            let others = if shape == SPACE { 0 } else { page.gaps[gap].allowed & !shape };
            page.gaps[gap].allowed = if others == 0 { old(page, gap) } else { others };
            // The line after a token such as a doc comment continues nothing.
            if page.gaps[gap].allowed == BREAK {
                page.gaps[gap].wish.breaking = Breaking::Always;
            }
        }
    }
}

/// The index of the word at which the parser first does something else with the written text.
fn first_difference(
    language: &Language<'_>,
    entry: usize,
    reading: &Reading<'_>,
    written: &Written,
) -> Option<usize> {
    let (mut moves, mut words, mut differs) = (reading.moves.iter(), 0, false);
    let error = language.grammar.trace(entry, &written.text, &mut |step| {
        differs |= moves.next() != Some(&fingerprint(&step));
        if let Move::Shift(token) = step
            && !differs
            && is_word(language, &written.text, token)
        {
            let word = reading.page.words.get(words).zip(written.starts.get(words));
            differs = word.is_none_or(|(word, &start)| {
                word_range(&written.text, token) != (start..start + word.text.len())
            });
            words += usize::from(!differs);
        }
    });
    (differs || error.is_some() || moves.next().is_some() || words != written.starts.len())
        .then_some(words)
}
