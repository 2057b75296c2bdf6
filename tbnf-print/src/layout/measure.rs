//! Measures a page once, so that each group knows in constant time whether it fits.

use alloc::vec::Vec;

use tbnf_runtime::tables::PrintedLeaf;
use unicode_width::UnicodeWidthStr;

use crate::language::LINE_ENDS;
use crate::page::{Gap, Group, GroupId, GroupKind, Page, Remark, is_plain};

pub(super) fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// The width of a text's first line, and whether it has more.
#[inline]
fn first_line(text: &str) -> (usize, bool) {
    if is_plain(text) {
        return (text.len(), false);
    }
    let end = text.find(LINE_ENDS);
    (width(&text[..end.unwrap_or(text.len())]), end.is_some())
}

/// Whether a line must end after the comment with this index.
pub(super) fn ends_line(gap: &Gap<'_>, comments: &[Remark<'_>], index: usize) -> bool {
    let lines_after = comments.get(index + 1).map_or(gap.lines, |next| next.lines_before);
    comments[index].ends_line || lines_after > 0 && comments[index].lines_before > 0
}

#[derive(Clone, Copy, Default)]
struct Mark {
    /// If all were on one line, the column at which the gap's word would begin, and that at which a
    /// line would end in this gap.
    word_start: usize,
    line_end: usize,
    /// From this gap on, the first at which a line must end, and the first at which one can.
    next_forced: u32,
    next_possible: u32,
    /// The outermost group that begins with the gap's word.
    first_group: Option<GroupId>,
    is_forced: bool,
    /// A line must end here, or an item of a list ends here with a word of several lines.
    breaks_groups: bool,
}

pub(super) struct Measures {
    /// By gap.
    marks: Vec<Mark>,
    /// By group, the next inner one that begins with the same word, and whether a line ends in it.
    groups: Vec<(Option<GroupId>, bool)>,
}

impl Measures {
    pub(super) fn new(page: &Page<'_>, comment_spaces: usize) -> Self {
        let (mut marks, mut column, mut is_cut) = (Vec::with_capacity(page.gaps.len()), 0, false);
        for (index, gap) in page.gaps.iter().enumerate() {
            let comments = gap.comments.of(&page.comments);
            let mut mark = Mark { is_forced: gap.is_hard(), line_end: column, ..Mark::default() };
            if let Some(text) = gap.verbatim {
                let (width, has_more) = first_line(text);
                (column, is_cut, mark.is_forced) = (column + width, is_cut || has_more, false);
            } else {
                for (index, comment) in comments.iter().enumerate() {
                    let ends_line = ends_line(gap, comments, index);
                    column +=
                        first_line(comment.text).0 + if ends_line { comment_spaces } else { 1 };
                    mark.is_forced |= ends_line;
                    let is_trailing = mark.is_forced
                        && comments[..=index].iter().all(|own| own.lines_before == 0);
                    mark.line_end = if is_trailing && index == 0 { column } else { mark.line_end };
                    if mark.is_forced {
                        break;
                    }
                }
                column += usize::from(gap.has_space());
            }
            // What follows a word of several lines is not measured with it.
            mark.next_forced = if mark.is_forced || is_cut { index as u32 } else { u32::MAX };
            mark.word_start = column;
            mark.breaks_groups = mark.is_forced
                || is_cut
                    && page
                        .words
                        .get(index)
                        .is_some_and(|word| word.begins & PrintedLeaf::SEPARATOR != 0);
            marks.push(mark);
            let (width, has_more) = page.words.get(index).map_or((0, false), |word| {
                if word.is_plain { (word.text.len(), false) } else { first_line(word.text) }
            });
            (column, is_cut) = (column + width, has_more);
        }
        let (mut forced, mut possible) = (page.words.len() as u32, page.words.len() as u32);
        for (index, mark) in marks.iter_mut().enumerate().rev() {
            forced = forced.min(mark.next_forced);
            possible = if page.gaps[index].is_soft() { index as u32 } else { possible.min(forced) };
            (mark.next_forced, mark.next_possible) = (forced, possible);
        }
        let mut measures = Measures { marks, groups: Vec::with_capacity(page.groups.len()) };
        for (id, group) in (0..).map(GroupId).zip(&page.groups) {
            let first = &mut measures.marks[group.words.start as usize].first_group;
            let is_merged = matches!(group.kind, GroupKind::Merged(_));
            measures.groups.push((if is_merged { None } else { first.replace(id) }, false));
        }
        measures.spread_forced(page);
        measures
    }

    /// A line that must end breaks the groups around it, up to the innermost block.
    fn spread_forced(&mut self, page: &Page<'_>) {
        let (mut open, is_block) = (Vec::<GroupId>::new(), |id: GroupId| {
            page.groups[id.0 as usize].kind == GroupKind::Block
        });
        for index in 0..page.words.len() {
            let mut is_at_block = self.groups_at(index).any(is_block);
            while let Some(ended) =
                open.pop_if(|id| page.groups[id.0 as usize].words.end as usize <= index)
            {
                is_at_block |= is_block(ended);
            }
            if self.marks[index].breaks_groups && !is_at_block {
                for &id in open.iter().rev().take_while(|&&id| !is_block(id)) {
                    if core::mem::replace(&mut self.groups[id.0 as usize].1, true) {
                        break;
                    }
                }
            }
            open.extend(self.groups_at(index));
        }
    }

    /// The groups that begin with a word, outermost first.
    #[inline]
    pub(super) fn groups_at(&self, word: usize) -> impl Iterator<Item = GroupId> {
        core::iter::successors(self.marks[word].first_group, |id| self.groups[id.0 as usize].0)
    }

    /// Whether a line must end in this gap.
    pub(super) fn is_forced(&self, gap: usize) -> bool {
        self.marks[gap].is_forced
    }

    /// Whether a group fits into `room`, with what follows it up to where a line can end.
    pub(super) fn fits(&self, id: GroupId, Group { words, .. }: &Group, room: usize) -> bool {
        let (first, end) = (words.start as usize, words.end as usize);
        let last = self.marks[first + 1].next_forced.min(self.marks[end].next_possible);
        !self.groups[id.0 as usize].1
            && self.marks[last as usize].line_end - self.marks[first].word_start <= room
    }

    /// The width of a word with those that cling to it, up to a few.
    pub(super) fn clump(&self, page: &Page<'_>, word: usize) -> usize {
        let last = (self.marks[word + 1].next_possible as usize).min(word + 8);
        let end = (word + 1..last).find(|&gap| page.gaps[gap].has_space()).unwrap_or(last);
        let mark = self.marks[end];
        let comment = if mark.is_forced {
            mark.line_end.saturating_sub(
                self.marks[end - 1].word_start + first_line(page.words[end - 1].text).0,
            )
        } else {
            0
        };
        mark.line_end - comment - self.marks[word].word_start
    }
}
