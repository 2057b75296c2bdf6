//! Puts a tree's tokens and comments on a page with no style, to get a text that can be parsed.

use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use tbnf_runtime::tables::{Breaking, Insertion, ModeId, Run, TerminalId};

use super::emit::Out;
use super::terms::{TermId, Terms};
use crate::comments::{Comment, CommentPlace};
use crate::language::{LINE_ENDS, Language, LineBreak, Modes, count_lines, is_line_break};
use crate::limits;
use crate::page::{BREAK, Page, Remark, SPACE, TIGHT, Word};

pub(super) struct Draft<'a> {
    pub(super) page: Page<'a>,
    /// By term, its words.
    pub(super) words: Vec<Range<usize>>,
    /// The comments that must stand before or after the top node's text, if it has a context.
    pub(super) outside: [Vec<&'a Comment>; 2],
}

impl Draft<'_> {
    /// The innermost node around the first text that should be one token, and is not.
    pub(super) fn holder_of_bad_token(&self, language: &Language<'_>) -> Option<TermId> {
        let is_bad = |word: &Word<'_>| {
            word.terminal != TerminalId::ILLEGAL
                && language.read(word.mode, word.text, 0, Some(word.terminal)).end
                    != word.text.len()
        };
        let bad = self.page.words.iter().position(is_bad)?;
        self.words.iter().rposition(|words| words.contains(&bad)).map(|id| TermId(id as u32))
    }
}

pub(super) fn draft<'a>(
    language: &Language<'_>,
    terms: &Terms<'a>,
    tokens: &[Out<'a>],
    has_context: bool,
) -> Draft<'a> {
    let (mut page, mut modes) = (Page::new(0), Modes::default());
    let (mut words, mut comments) = (alloc::vec![0..0; terms.terms.len()], Vec::new());
    let mut outside = [Vec::new(), Vec::new()];
    // The gap in which the line begins, unless a node has begun or ended since.
    let mut line_start = None;
    for &out in tokens {
        let at = page.words.len();
        let mut note = |id: TermId, places: &[CommentPlace], gap: usize, side: usize| {
            for comment in terms[id].comments.iter().filter(|own| places.contains(&own.place)) {
                match has_context
                    && id == TermId::default()
                    && comment.place != CommentPlace::Inside
                {
                    true => outside[side].push(comment),
                    false => comments.push((gap, comment)),
                }
            }
        };
        match out {
            Out::Begin(id) => {
                words[id.0 as usize].start = at;
                note(id, &[CommentPlace::Above], line_start.take().unwrap_or(at), 0);
                note(id, &[CommentPlace::Before], at, 0);
            }
            Out::End(id) => {
                let own = &mut words[id.0 as usize];
                (own.end, line_start) = (at, line_start.filter(|&gap| gap == at));
                note(id, &[CommentPlace::Inside], at - usize::from(own.len() > 1), 1);
                note(id, &[CommentPlace::After, CommentPlace::Below], at, 1);
            }
            Out::Token(mut terminal, text, leaf) => {
                let blanks = language.blanks[modes.top().index()];
                // Kept text was taken for what the main mode reads it as.
                if modes.top() != ModeId::MAIN && !text.is_empty() {
                    let read = language.read(modes.top(), text, 0, Some(terminal));
                    terminal = read
                        .terminal
                        .filter(|_| read.end == text.len())
                        .unwrap_or(TerminalId::ILLEGAL);
                }
                if is_line_break(text)
                    && (blanks.skips_spaces || blanks.line_break == LineBreak::Layout)
                {
                    page.push_unwritten(terminal);
                    let gap = page.last_gap();
                    (gap.ends_line, gap.counts_lines, gap.lines) =
                        (true, true, gap.lines + count_lines(text));
                } else if text.is_empty() || is_implied(language, &page, terminal, leaf) {
                    page.push_unwritten(terminal);
                } else {
                    page.last_gap().is_embedded = modes.is_embedded();
                    page.push_word(terminal, text, modes.top());
                    page.last_gap().ends_line = blanks.skips_spaces
                        && takes_rest_of_line(language, modes.top(), terminal, text);
                }
                modes.pass(language, terminal);
                let is_last = |leaf| {
                    language.printing.leaves[leaf as usize].after.breaking == Breaking::Always
                };
                let is_newline = language
                    .tables
                    .indentation
                    .as_ref()
                    .is_some_and(|rules| rules.newline == terminal);
                if is_newline || is_line_break(text) || leaf.is_some_and(is_last) {
                    line_start = Some(page.words.len());
                }
            }
        }
    }
    limits::restrict(language, &mut page);
    for (word, gap) in page.words.iter().zip(&mut page.gaps) {
        if gap.allowed & TIGHT != 0 && language.absorbs(" ", word, "") {
            gap.allowed = TIGHT;
        }
    }
    if page.words.last().is_some_and(|last| language.absorbs("", last, "\n")) {
        page.last_gap().allowed = TIGHT;
    }
    let end = if has_context { words[0].end } else { page.words.len() + 1 };
    let mut late = place_comments(language, &mut page, &comments, end);
    late.append(&mut outside[1]);
    Draft { page, words, outside: [core::mem::take(&mut outside[0]), late] }
}

/// Whether a token ends a line, and that line break would insert it, as it does Go's semicolon.
fn is_implied(
    language: &Language<'_>,
    page: &Page<'_>,
    terminal: TerminalId,
    leaf: Option<u32>,
) -> bool {
    let is_inserted = |rule: &Insertion| {
        rule.terminal == terminal
            && rule.before[TerminalId::ILLEGAL.index()] & Insertion::NEW_LINE != 0
    };
    leaf.is_some_and(|leaf| {
        language.printing.leaves[leaf as usize].after.breaking == Breaking::Always
    }) && page.gaps.last().is_some_and(|gap| gap.unwritten.0 == gap.unwritten.1)
        && limits::after_rules(language, page.words.last()).any(is_inserted)
}

/// Whether a token would go on past a space, as `#!/bin/sh` does.
fn takes_rest_of_line(
    language: &Language<'_>,
    mode: ModeId,
    terminal: TerminalId,
    text: &str,
) -> bool {
    let end = |next: &str| language.read(mode, &format!("\n{text}{next}"), 1, Some(terminal)).end;
    language.spelling(terminal).is_empty()
        && end(" x") > 1 + text.len()
        && end("\nx") == 1 + text.len()
}

/// Whether nothing can follow a comment on its line.
pub(super) fn ends_line(language: &Language<'_>, text: &str) -> bool {
    language.read(ModeId::MAIN, &format!("x{text} x"), 1, None).end != 1 + text.len()
}

/// Puts each comment into its gap or the next that can have it. Returns those that find none before `end`.
fn place_comments<'a>(
    language: &Language<'_>,
    page: &mut Page<'a>,
    comments: &[(usize, &'a Comment)],
    end: usize,
) -> Vec<&'a Comment> {
    let (mut at, mut late, last) = (0, Vec::new(), page.words.len());
    page.gaps.iter_mut().for_each(|gap| gap.comments = Run::default());
    for &(wanted, comment) in comments {
        let is_line = ends_line(language, &comment.text);
        let is_trailing = matches!(comment.place, CommentPlace::After | CommentPlace::Below);
        let fits = |index: &usize| {
            let (gap, next) = (&page.gaps[*index], page.words.get(*index));
            let can_break = gap.allowed & BREAK != 0 || *index == 0 || next.is_none();
            !gap.is_embedded
                && next.is_none_or(|word| {
                    word.mode == ModeId::MAIN && !(is_trailing && matches!(word.text, "," | ";"))
                })
                && (can_break
                    || gap.allowed & SPACE != 0 && !is_line && !comment.text.contains(LINE_ENDS))
        };
        at = (at.max(wanted)..end).find(fits).unwrap_or(end);
        let Some(gap) = page.gaps.get_mut(at).filter(|_| at < end) else {
            late.push(comment);
            continue;
        };
        let has_own_line = matches!(comment.place, CommentPlace::Above | CommentPlace::Below)
            && gap.allowed & BREAK != 0;
        if gap.comments.0 == gap.comments.1 {
            gap.comments = Run(page.comments.len() as u32, page.comments.len() as u32);
        }
        let follows_line = gap.comments.0 < gap.comments.1
            && page.comments.last().is_some_and(|last| last.ends_line);
        // At the end of the text, a line break may be a token that cannot stand there.
        let needs_break = (is_line || has_own_line) && (gap.allowed & BREAK != 0 || at < last);
        (gap.comments.1, gap.lines) = (gap.comments.1 + 1, gap.lines.max(needs_break.into()));
        page.comments.push(Remark {
            text: &comment.text,
            lines_before: (at > 0 && (has_own_line || follows_line)).into(),
            ends_line: is_line || has_own_line,
            is_comment: true,
            depth: (comment.place == CommentPlace::Below).into(),
            ..Remark::default()
        });
    }
    late
}
