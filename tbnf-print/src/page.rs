//! A text as words, the gaps between them, and groups of words.

use alloc::vec::Vec;
use core::ops::Range;

use tbnf_runtime::tables::{Breaking, ModeId, Run, Side, TerminalId};

/// A set of the things that a gap can be.
pub(crate) type Shapes = u8;
pub(crate) const TIGHT: Shapes = 1;
pub(crate) const SPACE: Shapes = 2;
pub(crate) const BREAK: Shapes = 4;

/// A token that has text, other than a line break.
#[derive(Clone, Copy)]
pub(crate) struct Word<'s> {
    pub(crate) text: &'s str,
    pub(crate) terminal: TerminalId,
    /// The mode that reads it.
    pub(crate) mode: ModeId,
    /// The flags of the leaves that begin with it, and of those that end with it.
    pub(crate) begins: u16,
    pub(crate) ends: u16,
    /// The innermost leaf that it is, in the printing table.
    pub(crate) leaf: u32,
    /// It is as wide as it has bytes.
    pub(crate) is_plain: bool,
}

/// Whether a text is one line of visible ASCII.
#[inline]
pub(crate) fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| (b' '..=b'~').contains(&byte))
}

/// What lies before a word, or after the last.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gap<'s> {
    pub(crate) wish: Side,
    /// The group with which it breaks.
    pub(crate) owner: Option<GroupId>,
    /// In [`Page::unwritten`].
    pub(crate) unwritten: Run,
    /// In [`Page::comments`].
    pub(crate) comments: Run,
    /// The line breaks after its last comment.
    pub(crate) lines: u32,
    /// It has a line break that is a token.
    pub(crate) ends_line: bool,
    /// Each of its line breaks is a token, so none may be added or lost.
    pub(crate) counts_lines: bool,
    /// A line that begins here has the indentation of the innermost block of `%indent`.
    pub(crate) is_on_level: bool,
    /// It lies in the code of a string.
    pub(crate) is_embedded: bool,
    pub(crate) allowed: Shapes,
    /// Its text, if that must stay as it is.
    pub(crate) verbatim: Option<&'s str>,
}

/// Skipped text that is not blank.
#[derive(Clone, Copy, Default)]
pub(crate) struct Remark<'s> {
    pub(crate) text: &'s str,
    pub(crate) lines_before: u32,
    /// Nothing can follow it on its line.
    pub(crate) ends_line: bool,
    /// It is read only in the first column.
    pub(crate) is_anchored: bool,
    /// `%comment` has matched it.
    pub(crate) is_comment: bool,
    /// If it begins its line, how many of the blocks that end in its gap it is inside of.
    pub(crate) depth: u32,
}

/// Indexes [`Page::groups`]. A group comes after those inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct GroupId(pub(crate) u32);

#[derive(Clone)]
pub(crate) struct Group {
    pub(crate) words: Range<u32>,
    pub(crate) kind: GroupKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GroupKind {
    /// A pair of brackets, which breaks after the first and before the last.
    Brackets,
    /// Items or operands, which break all or none.
    Chain,
    /// Lines that are indented. They do not break the groups around them.
    Block,
    /// It has become a part of this later group.
    Merged(GroupId),
}

pub(crate) struct Page<'s> {
    pub(crate) words: Vec<Word<'s>>,
    /// One more than the words.
    pub(crate) gaps: Vec<Gap<'s>>,
    pub(crate) groups: Vec<Group>,
    /// The terminals that are inserted, that come from the layout, or that are line breaks.
    pub(crate) unwritten: Vec<TerminalId>,
    pub(crate) comments: Vec<Remark<'s>>,
    pub(crate) line_end: &'s str,
    /// The blocks of `%indent` whose indentation stays as it is, in order, by the gap in which each begins.
    pub(crate) kept_levels: Vec<(usize, &'s str)>,
}

impl<'s> Page<'s> {
    /// With room for so many words.
    pub(crate) fn new(count: usize) -> Self {
        let (words, mut gaps) = (Vec::with_capacity(count), Vec::with_capacity(count + 1));
        gaps.push(Gap::default());
        let (groups, unwritten) = (Vec::with_capacity(count / 2), Vec::with_capacity(count / 4));
        Page {
            words,
            gaps,
            groups,
            unwritten,
            comments: Vec::new(),
            line_end: "\n",
            kept_levels: Vec::new(),
        }
    }

    pub(crate) fn last_gap(&mut self) -> &mut Gap<'s> {
        &mut self.gaps[self.words.len()]
    }

    #[inline]
    pub(crate) fn push_word(&mut self, terminal: TerminalId, text: &'s str, mode: ModeId) {
        let (unwritten, comments) = (self.unwritten.len() as u32, self.comments.len() as u32);
        self.words.push(Word {
            text,
            terminal,
            mode,
            begins: 0,
            ends: 0,
            leaf: u32::MAX,
            is_plain: is_plain(text),
        });
        let (unwritten, comments) = (Run(unwritten, unwritten), Run(comments, comments));
        self.gaps.push(Gap { unwritten, comments, ..Gap::default() });
    }

    pub(crate) fn push_unwritten(&mut self, terminal: TerminalId) {
        self.unwritten.push(terminal);
        self.last_gap().unwritten.1 += 1;
    }

    pub(crate) fn push_comment(&mut self, comment: Remark<'s>) {
        self.comments.push(comment);
        self.last_gap().comments.1 += 1;
    }
}

impl Gap<'_> {
    /// Adds what a leaf beside it wants.
    #[inline]
    pub(crate) fn add_wish(&mut self, Side { spacing, breaking }: Side) {
        let strength = |spacing: i8| (spacing.abs(), spacing < 0);
        if strength(spacing) > strength(self.wish.spacing) {
            self.wish.spacing = spacing;
        }
        self.wish.breaking = self.wish.breaking.max(breaking);
    }

    /// Whether a line ends here in any case, and not for a comment's sake.
    #[inline]
    pub(crate) fn is_hard(&self) -> bool {
        self.allowed == BREAK || self.allowed & BREAK != 0 && self.wish.breaking == Breaking::Always
    }

    #[inline]
    pub(crate) fn is_soft(&self) -> bool {
        self.allowed & BREAK != 0 && self.wish.breaking == Breaking::WithGroup
    }

    /// Whether it is a space where it is no line break.
    #[inline]
    pub(crate) fn has_space(&self) -> bool {
        self.allowed & SPACE != 0 && (self.wish.spacing >= 0 || self.allowed & TIGHT == 0)
    }
}
