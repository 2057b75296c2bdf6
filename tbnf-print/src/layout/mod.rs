//! The layout engine. A group stays on one line if it fits, and else breaks at all its own gaps, as in
//! Derek Oppen, "Prettyprinting".

mod measure;
mod pen;

use alloc::string::String;
use alloc::vec::Vec;

use measure::{Measures, ends_line};
use pen::Pen;
use tbnf_runtime::tables::{Breaking, PrintedLeaf};

use crate::language::{LINE_ENDS, Language};
use crate::limits::is_anchored;
use crate::page::{BREAK, Gap, GroupId, GroupKind, Page};

/// Nothing but a block of `%indent` is indented further, so that the text is linear in the input.
const DEEPEST_INDENT: usize = 200;

pub(crate) struct Written {
    pub(crate) text: String,
    /// By word, where it begins.
    pub(crate) starts: Vec<usize>,
}

/// A group that the pen is in.
#[derive(Clone, Copy, Default)]
struct Open {
    id: Option<GroupId>,
    end: usize,
    /// That of a line which begins in it, and that of the line on which it began.
    indent: usize,
    outer_indent: usize,
    /// Its lines continue an item, and are indented for that already.
    is_continued: bool,
    is_block: bool,
}

struct Layout<'a> {
    language: &'a Language<'a>,
    page: &'a Page<'a>,
    measures: Measures,
    width: usize,
    pen: Pen<'a>,
    top: Open,
    outer: Vec<Open>,
    /// By group.
    is_broken: Vec<bool>,
    /// The columns of the open blocks of `%indent`.
    levels: Vec<usize>,
    /// The indentation of each block that ends in the current gap, innermost first.
    closed: Vec<usize>,
}

pub(crate) fn write(language: &Language<'_>, page: &Page<'_>, width: usize) -> Written {
    let indentation = match (page.kept_levels.first(), &*language.printing.indentation) {
        (Some((_, kept)), _) if kept.starts_with('\t') => "\t",
        (Some(&(_, kept)), "\t") => kept,
        (_, own) => own,
    };
    let mut layout = Layout {
        language,
        page,
        measures: Measures::new(page, language.printing.comment_spaces.into()),
        width,
        pen: Pen::new(indentation, page.line_end),
        top: Open { end: usize::MAX, ..Open::default() },
        outer: Vec::new(),
        is_broken: alloc::vec![false; page.groups.len()],
        levels: Vec::new(),
        closed: Vec::new(),
    };
    layout.pen.text.reserve(8 * page.words.len());
    let mut starts = Vec::with_capacity(page.words.len());
    for (index, word) in page.words.iter().enumerate() {
        let is_after_break = layout.gap(index);
        layout.open_groups(index, is_after_break);
        starts.push(layout.pen.text.len());
        layout.pen.write_known(word.text, word.is_plain);
    }
    layout.gap(page.words.len());
    Written { text: layout.pen.text, starts }
}

impl Layout<'_> {
    fn level(&self) -> usize {
        self.levels.last().copied().unwrap_or(0)
    }

    fn deeper(&self, indent: usize) -> usize {
        (indent + self.pen.unit).min(DEEPEST_INDENT.max(self.level() + self.pen.unit)).max(indent)
    }

    /// Under `%indent` the tokens say where the blocks are, except inside its brackets.
    fn indents(&self, id: GroupId, gap: &Gap<'_>) -> bool {
        self.page.groups[id.0 as usize].kind == GroupKind::Block && !gap.is_on_level
    }

    fn open_groups(&mut self, index: usize, is_after_break: bool) {
        let (page, room) = (self.page, self.width.saturating_sub(self.pen.column));
        let mut is_after_opener =
            is_after_break && index > 0 && page.words[index - 1].ends & PrintedLeaf::OPENER != 0;
        for id in self.measures.groups_at(index) {
            let group = &page.groups[id.0 as usize];
            let (end, is_block) = (group.words.end as usize, group.kind == GroupKind::Block);
            let mut open =
                Open { id: Some(id), end, outer_indent: self.pen.indent, is_block, ..self.top };
            if self.indents(id, &page.gaps[index]) {
                open.indent = self.deeper(open.indent.max(self.level()));
            }
            open.is_continued &= !is_block;
            // A list that fills broken brackets and ends in its separator has a line for each item.
            is_after_opener &= end + 1 == self.top.end;
            let is_spread =
                is_after_opener && page.words[end - 1].ends & PrintedLeaf::SEPARATOR != 0;
            self.is_broken[id.0 as usize] = is_spread || !self.measures.fits(id, group, room);
            self.outer.push(core::mem::replace(&mut self.top, open));
        }
    }

    /// Writes a gap, and says whether a line ends in it.
    #[inline]
    fn gap(&mut self, index: usize) -> bool {
        let gap = &self.page.gaps[index];
        self.closed.clear();
        while self.top.end <= index {
            self.closed.extend((self.top.is_block && !gap.is_on_level).then_some(self.top.indent));
            self.top = self.outer.pop().unwrap_or_default();
        }
        let opens_level = gap.unwritten.0 != gap.unwritten.1 && self.change_levels(index);
        let is_inner = index > 0 && index < self.page.words.len();
        let is_broken = gap.verbatim.is_none()
            && (self.measures.is_forced(index)
                || is_inner
                    && gap.is_soft()
                    && gap.owner.is_some_and(|id| self.is_broken[id.0 as usize])
                || is_inner && self.overflows(index)
                || index > 0 && !is_inner && gap.allowed & BREAK != 0);
        match gap.verbatim {
            Some(text) => self.pen.write(text),
            None if is_broken => self.break_line(index),
            None if gap.comments.0 != gap.comments.1 => self.inline_comments(index, true),
            None if is_inner && gap.has_space() => self.pen.write(" "),
            None => {}
        }
        if opens_level
            && !is_broken
            && let Some(level) = self.levels.last_mut()
        {
            *level = self.pen.characters();
        }
        is_broken
    }

    /// Says whether a block of `%indent` begins with the next word.
    fn change_levels(&mut self, index: usize) -> bool {
        let Some(rules) = &self.language.tables.indentation else { return false };
        let (page, mut opens_level) = (self.page, false);
        for &terminal in page.gaps[index].unwritten.of(&page.unwritten) {
            if terminal == rules.indent {
                let kept = page.kept_levels.binary_search_by_key(&index, |level| level.0);
                let own = |at: usize| Pen::width_of_blanks(page.kept_levels[at].1);
                self.levels.push(kept.map_or(self.level() + self.pen.unit, own));
                opens_level = kept.is_err();
            } else if terminal == rules.dedent {
                self.closed.extend(self.levels.pop());
                opens_level = false;
            }
        }
        opens_level
    }

    /// Whether the next word needs a line of its own, although no group breaks before it.
    #[inline]
    fn overflows(&self, index: usize) -> bool {
        let gap = &self.page.gaps[index];
        gap.wish.breaking == Breaking::Reluctant && gap.allowed & BREAK != 0 && gap.has_space() && {
            let clump = self.measures.clump(self.page, index);
            self.pen.column + 1 + clump > self.width
                && self.deeper(self.top.indent.max(self.level())) + clump <= self.width
        }
    }

    /// The indentation of the line that begins with this word.
    fn indent(&mut self, index: usize) -> usize {
        let (page, gap) = (self.page, &self.page.gaps[index]);
        let base = self.top.indent.max(self.level());
        let kind = self
            .top
            .id
            .filter(|_| gap.owner == self.top.id)
            .map(|id| page.groups[id.0 as usize].kind);
        if gap.is_on_level {
            return self.level();
        } else if self.measures.groups_at(index).any(|id| self.indents(id, gap)) {
            return self.deeper(base);
        }
        match kind {
            Some(GroupKind::Brackets) if index + 1 == self.top.end => {
                self.closed.push(self.deeper(self.top.outer_indent));
                return self.top.outer_indent;
            }
            Some(GroupKind::Brackets) => self.top.indent = self.deeper(self.top.outer_indent),
            _ if gap.is_hard() && gap.wish.breaking != Breaking::WithGroup
                || index == 0
                || index == page.words.len() =>
            {
                return base;
            }
            _ if self.top.is_continued => return base,
            Some(_) => self.top.indent = self.deeper(base),
            // After a comment in a block that is otherwise empty.
            None if page.words[index].begins & PrintedLeaf::CLOSER != 0 => return base,
            None => return self.deeper(base),
        }
        self.top.is_continued = true;
        self.top.indent
    }

    fn break_line(&mut self, index: usize) {
        let (page, gap, printing) = (self.page, &self.page.gaps[index], self.language.printing);
        let (comments, next) = (gap.comments.of(&page.comments), page.words.get(index));
        let mut indent = self.indent(index);
        let closes = next.is_some_and(|word| word.begins & PrintedLeaf::CLOSER != 0);
        // A here-document has its own line end.
        let mut ended = u32::from(
            !gap.ends_line && index > 0 && page.words[index - 1].text.ends_with(LINE_ENDS),
        );
        if !self.measures.is_forced(index) && next.is_some() {
            let is_leading =
                page.words[index - 1].ends & (PrintedLeaf::OPENER | PrintedLeaf::SEPARATOR) != 0
                    && !closes;
            let write_comments = |this: &mut Self, is_due: bool| {
                if is_due && !comments.is_empty() {
                    this.inline_comments(index, is_leading);
                }
            };
            write_comments(self, !is_leading);
            self.pen.new_lines(1 - ended * u32::from(comments.is_empty()), indent);
            return write_comments(self, is_leading);
        }
        let opens = !gap.is_on_level
            && (index == 0
                || page.words[index - 1].ends & PrintedLeaf::OPENER != 0
                || next.is_some()
                    && self.measures.groups_at(index).any(|id| self.indents(id, gap)));
        let most = 1 + u32::from(printing.blank_lines);
        let limited = |lines: u32, is_at_edge: bool, ended: u32| match lines {
            _ if gap.counts_lines => lines,
            _ if is_at_edge => 1 - ended,
            _ => (lines + ended).clamp(1, most) - ended,
        };
        let (keeps_lines, mut must_end, mut has_ended) =
            (gap.is_hard() || index == 0 || next.is_none(), false, false);
        for (number, comment) in comments.iter().enumerate() {
            let is_last_on_line = ends_line(gap, comments, number);
            if self.pen.text.is_empty() && !(gap.counts_lines && comment.lines_before > 0) {
                // The text begins with it.
            } else if must_end
                || comment.is_anchored
                || comment.lines_before + ended > 0 && (keeps_lines || is_last_on_line)
            {
                let inner = self
                    .closed
                    .len()
                    .checked_sub(comment.depth.min(self.closed.len() as u32) as usize)
                    .and_then(|at| self.closed.get(at));
                let own = match inner {
                    _ if comment.is_anchored => 0,
                    _ if closes => self.closed.first().copied().unwrap_or(self.deeper(indent)),
                    inner => inner.copied().unwrap_or(indent),
                };
                let is_first = number == 0 && (opens || !keeps_lines);
                self.pen.new_lines(limited(comment.lines_before, is_first, ended), own);
                has_ended = true;
            } else if number > 0 || !self.would_absorb_space(index) {
                self.pen.spaces(if is_last_on_line && comment.is_comment {
                    printing.comment_spaces.into()
                } else {
                    1
                });
            }
            self.pen.write(comment.text);
            (must_end, ended) = (is_last_on_line, 0);
        }
        if let Some(word) =
            next.filter(|_| self.language.has_anchors() || !self.language.blanks[0].skips_spaces)
        {
            indent = self.indent_for_lexer(word, indent);
        }
        match next {
            None if gap.counts_lines => self.pen.new_lines(gap.lines, 0),
            None => self.pen.new_lines(
                (gap.allowed & BREAK != 0 && !self.pen.text.is_empty() && ended == 0
                    || gap.lines > 0 && must_end)
                    .into(),
                0,
            ),
            Some(_) if self.pen.text.is_empty() && !gap.counts_lines => {
                self.pen.new_lines(0, indent)
            }
            Some(_)
                if !must_end
                    && (has_ended || index == 0 && !comments.is_empty())
                    && !(keeps_lines && gap.lines > 0) =>
            {
                self.pen.spaces(1)
            }
            Some(_) => {
                let is_at_edge = !gap.is_on_level
                    && (closes || !self.closed.is_empty() && gap.wish.breaking != Breaking::Always)
                    || opens && !has_ended && index > 0
                    || !keeps_lines;
                self.pen.new_lines(limited(gap.lines, is_at_edge, ended), indent);
            }
        }
    }

    /// Whether a space in this gap would become a part of the word before it.
    fn would_absorb_space(&self, index: usize) -> bool {
        index > 0 && self.language.absorbs("", &self.page.words[index - 1], " ")
    }

    /// A word's indentation, if the first column means something or a space is no blank.
    fn indent_for_lexer(&self, word: &crate::page::Word<'_>, indent: usize) -> usize {
        let language = self.language;
        if is_anchored(language, word) || !language.blanks[word.mode.index()].skips_spaces {
            return 0;
        }
        let read =
            || language.read(word.mode, &alloc::format!("{} x", word.text), 0, Some(word.terminal));
        let is_anchor = |terminal| {
            language
                .tables
                .side_patterns
                .iter()
                .any(|side| side.is_anchored && side.pattern.terminal == terminal)
        };
        if indent == 0 && read().terminal.is_none_or(is_anchor) { self.pen.unit } else { indent }
    }

    /// Writes a gap's comments on the current line. If a word `follows` there, it is kept apart.
    fn inline_comments(&mut self, index: usize, follows: bool) {
        let page = self.page;
        let is_opened = index == 0
            || page.words[index - 1].ends & PrintedLeaf::OPENER != 0
                && !page.gaps[index].has_space();
        for (number, comment) in page.gaps[index].comments.of(&page.comments).iter().enumerate() {
            let clings = number == 0 && (is_opened || self.would_absorb_space(index))
                || self.pen.is_at_line_start()
                || matches!(comment.text, "," | ";");
            self.pen.spaces((!clings).into());
            self.pen.write(comment.text);
        }
        let clings = |word: &crate::page::Word<'_>| {
            word.begins & (PrintedLeaf::SEPARATOR | PrintedLeaf::CLOSER) != 0
                && !page.gaps[index].has_space()
        };
        self.pen.spaces((follows && !page.words.get(index).is_none_or(clings)).into());
    }
}
