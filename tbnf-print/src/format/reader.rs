//! Reads a text into a page: its words, and the comments and line breaks between them.

use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use tbnf_runtime::tables::Indentation;
use tbnf_runtime::{Move, ParseError, RawToken};

use super::styler::{self, Styler};
use crate::language::{LINE_ENDS, Language, LineBreak, Modes, count_lines, is_line_break};
use crate::page::{BREAK, Page, Remark, SPACE, Shapes, TIGHT};

/// Few texts have more words than this allows for, so the lists seldom grow.
const BYTES_PER_WORD: usize = 5;

/// A text that was read, with what the check of another text needs.
pub(super) struct Reading<'s> {
    pub(super) page: Page<'s>,
    /// By word, where it begins.
    pub(super) starts: Vec<usize>,
    pub(super) moves: Vec<u32>,
}

/// A move of the parser, without its place.
#[inline]
pub(super) fn fingerprint(step: &Move) -> u32 {
    match step {
        Move::Shift(token) => token.terminal.0.into(),
        Move::Reduce(plan) => u32::from(plan.0) + (1 << 16),
    }
}

#[inline]
pub(super) fn is_word(language: &Language<'_>, text: &str, token: RawToken) -> bool {
    let text = &text[token.span.range()];
    !(text.is_empty()
        || language.tables.is_layout(token.terminal)
        || text.as_bytes()[0] <= b' ' && is_line_break(text))
}

/// The bytes of a word. A token that runs up to a line feed leaves the CR before that to the gap.
#[inline]
pub(super) fn word_range(text: &str, token: RawToken) -> Range<usize> {
    let Range { start, end } = token.span.range();
    start..end - usize::from(text.as_bytes()[end - 1..].starts_with(b"\r\n") && end - start > 1)
}

pub(super) fn shape_of(gap: &str) -> Shapes {
    match gap {
        "" => TIGHT,
        _ if gap.contains(LINE_ENDS) => BREAK,
        _ => SPACE,
    }
}

struct Reader<'a, 's> {
    language: &'a Language<'a>,
    text: &'s str,
    page: Page<'s>,
    modes: Modes,
    /// Where the last word ends, and how many line breaks were tokens since.
    end: usize,
    line_tokens: usize,
    line_end: Option<&'s str>,
    /// The columns at which the open blocks of `%indent` begin, and then those that have just ended.
    levels: Vec<usize>,
    open_levels: usize,
}

pub(super) fn read<'s>(
    language: &Language<'_>,
    entry: usize,
    text: &'s str,
) -> Result<Reading<'s>, ParseError> {
    let words = (text.len() / BYTES_PER_WORD).min(1 << 20);
    let (modes, end, line_tokens, line_end, levels, open_levels) = Default::default();
    let mut reader = Reader {
        language,
        text,
        page: Page::new(words),
        modes,
        end,
        line_tokens,
        line_end,
        levels,
        open_levels,
    };
    let (mut styler, mut starts, mut moves) =
        (Styler::default(), Vec::with_capacity(words), Vec::with_capacity(4 * words));
    let error = language.grammar.trace(entry, text, &mut |step| {
        moves.push(fingerprint(&step));
        match step {
            Move::Shift(token) => {
                let is_word = is_word(language, text, token);
                starts.extend(is_word.then_some(token.span.start as usize));
                reader.shift(token, is_word);
                styler.shift(&reader.page, is_word);
            }
            Move::Reduce(plan) => styler.reduce(language.printing, &mut reader.page, plan),
        }
    });
    error.map_or(Ok(()), Err)?;
    reader.gap(text.len());
    let mut page = reader.page;
    page.line_end = match (reader.line_end.or(first_line_end(text)), text.find('\n')) {
        // A lone CR in such a file is a stray one.
        (Some("\r"), Some(at)) if text[..at].ends_with('\r') => "\r\n",
        (Some("\r"), Some(_)) | (None, _) => "\n",
        (Some(line_end), _) => line_end,
    };
    styler::finish(&mut page);
    // Runs nest, and each gap is done once.
    styler.verbatim.sort_unstable();
    let mut done_until = 0;
    for &(first, end) in &styler.verbatim {
        for index in (done_until.max(first + 1)..end).map(|index| index as usize) {
            page.gaps[index].verbatim =
                Some(&text[starts[index - 1] + page.words[index - 1].text.len()..starts[index]]);
        }
        done_until = done_until.max(end);
    }
    if let Some(rules) = language.tables.indentation.as_ref().filter(|_| done_until > 0) {
        keep_levels(rules, text, &starts, &mut page);
    }
    Ok(Reading { page, starts, moves })
}

/// A line that stays as it is must still fit its block, so the blocks around it keep their indentation.
fn keep_levels<'s>(rules: &Indentation, text: &'s str, starts: &[usize], page: &mut Page<'s>) {
    // The gaps in which the open blocks begin, and how many of the outer ones are kept already.
    let (mut open, mut kept) = (Vec::new(), 0);
    for (index, gap) in page.gaps.iter().enumerate().take(starts.len()) {
        for &terminal in gap.unwritten.of(&page.unwritten) {
            open.truncate(open.len().saturating_sub((terminal == rules.dedent).into()));
            kept = kept.min(open.len());
            open.extend((terminal == rules.indent).then_some(index));
        }
        let is_on_level = !rules.keeps_newlines || gap.unwritten.0 != gap.unwritten.1;
        if is_on_level && gap.verbatim.is_some_and(|own| own.contains(LINE_ENDS)) {
            let blanks = |&gap: &usize| Some((gap, leading_blanks(text, starts[gap])?));
            page.kept_levels.extend(open[kept..].iter().filter_map(blanks));
            kept = open.len();
        }
    }
}

fn first_line_end(text: &str) -> Option<&str> {
    let rest = &text[text.find(LINE_ENDS)?..];
    Some(&rest[..if rest.starts_with("\r\n") { 2 } else { 1 }])
}

/// The text from the start of its line to an offset, if that is blank.
fn leading_blanks(text: &str, at: usize) -> Option<&str> {
    let code = text[..at].trim_end_matches([' ', '\t']);
    (code.is_empty() || code.ends_with(LINE_ENDS)).then(|| &text[code.len()..at])
}

/// How wide those blanks are.
fn indentation(text: &str, at: usize) -> Option<usize> {
    let width = |column: usize, byte| if byte == b'\t' { column / 8 * 8 + 8 } else { column + 1 };
    Some(leading_blanks(text, at)?.bytes().fold(0, width))
}

impl<'s> Reader<'_, 's> {
    #[inline]
    fn shift(&mut self, token @ RawToken { terminal, span }: RawToken, is_word: bool) {
        let tables = self.language.tables;
        if is_word {
            let range = word_range(self.text, token);
            self.gap(range.start);
            self.end = range.end;
            self.page.push_word(terminal, &self.text[range], self.modes.top());
        } else {
            self.page.push_unwritten(terminal);
            match &tables.indentation {
                Some(rules) if terminal == rules.indent => {
                    self.levels.truncate(self.open_levels);
                    self.open_levels += 1;
                }
                Some(rules) if terminal == rules.dedent => {
                    self.open_levels = self.open_levels.saturating_sub(1)
                }
                _ => {
                    self.line_tokens +=
                        usize::from(span.start < span.end && !tables.is_layout(terminal))
                }
            }
        }
        self.modes.pass(self.language, terminal);
    }

    /// Reads the gap that ends at the offset `end`.
    #[inline]
    fn gap(&mut self, end: usize) {
        let (text, blanks) =
            (&self.text[self.end..end], self.language.blanks[self.modes.top().index()]);
        if !matches!(text, "" | " ") || !blanks.skips_spaces {
            let (line_tokens, gap) = (core::mem::take(&mut self.line_tokens), self.page.last_gap());
            gap.counts_lines = line_tokens > usize::from(blanks.line_break == LineBreak::Soft);
            gap.ends_line = line_tokens > 0;
            let changes_mode = self.comments(end);
            self.line_end = self.line_end.or_else(|| first_line_end(text));
            let gap = self.page.last_gap();
            if changes_mode || !blanks.skips_spaces && blanks.line_break != LineBreak::Layout {
                gap.verbatim = Some(text);
            }
        }
        self.page.last_gap().is_embedded = self.modes.is_embedded();
        if self.levels.len() != self.open_levels {
            self.levels.resize(self.open_levels, indentation(self.text, end).unwrap_or(usize::MAX));
        }
    }

    /// Finds what is not blank in the gap up to `end`. Says whether it leaves the lexer in another mode.
    fn comments(&mut self, end: usize) -> bool {
        let (language, text, mode) = (self.language, self.text, self.modes.top());
        let mut at = self.end;
        loop {
            let start = end - text[at..end].trim_start().len();
            let lines_before = count_lines(&text[at..start]);
            if start == end {
                self.page.last_gap().lines = lines_before;
                return self.modes.top() != mode;
            }
            let (mut stop, mut is_comment) = (start, false);
            // A comment can be several tokens that are dropped in a mode of their own.
            while stop < end && (stop == start || self.modes.top() != mode) {
                let read = language.read(self.modes.top(), text, stop, None);
                is_comment |= read.is_comment;
                let line_end =
                    || text[stop..end].find(LINE_ENDS).map_or(end, |len| stop + len.max(1));
                // It can be the rest of a match that begins with blanks.
                stop = if read.terminal.is_none() { read.end.min(end) } else { line_end() };
                self.modes.change(read.change.filter(|_| read.terminal.is_none()));
            }
            let whole = &text[start..stop];
            let own = if is_comment { whole.trim_end_matches(LINE_ENDS) } else { whole.trim_end() };
            at = start + own.len();
            let rest = text[at..].trim_start_matches([' ', '\t']);
            let is_read_in_line = |after: &str| {
                let read = language.read(mode, &format!("x{own}{after}"), 1, None);
                read.terminal.is_none()
                    && (read.change.is_some()
                        || read.end == 1 + own.len()
                        || !is_comment && read.end == 2 + own.len())
            };
            let column = indentation(text, start);
            let inner_levels = self.levels.get(self.open_levels..).unwrap_or_default();
            let depth = match column {
                Some(column) if language.tables.indentation.is_some() => {
                    inner_levels.iter().filter(|&&level| level <= column).count()
                }
                Some(column) => usize::from(
                    end < text.len() && indentation(text, end).is_some_and(|next| next < column),
                ),
                None => 0,
            };
            self.page.push_comment(Remark {
                text: own,
                lines_before,
                ends_line: (rest.is_empty() || rest.starts_with(LINE_ENDS))
                    && !is_read_in_line(" x"),
                is_anchored: column == Some(0)
                    && language.has_anchors()
                    && language.read(mode, &format!("x{whole}"), 1, None).end != 1 + whole.len(),
                is_comment,
                depth: depth as u32,
            });
        }
    }
}
