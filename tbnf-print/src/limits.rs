//! Says what each gap may hold, so that the text is read as the same tokens.
//!
//! This covers what the tables tell. Where only the parser's state does, the check of the written
//! text finds the fault.

use alloc::string::String;

use tbnf_runtime::stands_alone;
use tbnf_runtime::tables::{Breaking, Indentation, Insertion, ModeId, PrintedLeaf, TerminalId};

use crate::language::{Blanks, Language, LineBreak};
use crate::page::{BREAK, Gap, Page, SPACE, Shapes, TIGHT, Word};

/// A token can fuse with so many of those after it.
const LONGEST_FUSION: usize = 3;

pub(crate) fn restrict(language: &Language<'_>, page: &mut Page<'_>) {
    let (tables, mut brackets) = (language.tables, 0_u32);
    for (index, gap) in page.gaps.iter_mut().enumerate() {
        let (previous, next) =
            (index.checked_sub(1).map(|at| &page.words[at]), page.words.get(index));
        let unwritten = gap.unwritten.of(&page.unwritten);
        let blanks = language.blanks[next.map_or(0, |next| next.mode.index())];
        gap.allowed = TIGHT | if blanks.skips_spaces { SPACE } else { 0 };
        if let Some(rules) = &tables.indentation {
            for terminal in previous.map(|word| &word.terminal).into_iter().chain(unwritten) {
                let step = rules.nesting[terminal.index()];
                brackets = brackets.saturating_add_signed(if step == Indentation::MADE {
                    0
                } else {
                    step.into()
                });
            }
        }
        if gap.ends_line {
            gap.allowed = BREAK;
        } else if !gap.is_embedded && can_break(blanks, gap, previous, next, brackets) {
            gap.allowed |= BREAK;
        }
        if let Some(rules) = tables
            .indentation
            .as_ref()
            .filter(|_| brackets == 0 && blanks.line_break == LineBreak::Layout)
        {
            follow_layout(language, rules, gap, unwritten, previous);
        }
        if !unwritten.is_empty() || !tables.after_masks.is_empty() {
            let next = next.map_or(TerminalId::END, |word| word.terminal);
            let needed = for_insertions(language, unwritten, previous, next);
            gap.allowed = Some(gap.allowed & needed).filter(|&both| both != 0).unwrap_or(needed);
        }
    }
    if language.has_anchors() {
        for (word, gap) in page.words.iter().zip(&mut page.gaps) {
            gap.allowed = if is_anchored(language, word) { BREAK } else { gap.allowed };
        }
    }
    keep_apart(language, page);
    move_breaks(page);
}

pub(crate) fn is_anchored(language: &Language<'_>, word: &Word<'_>) -> bool {
    language
        .tables
        .side_patterns
        .iter()
        .any(|side| side.is_anchored && side.pattern.terminal == word.terminal)
}

fn can_break(
    blanks: Blanks,
    gap: &Gap<'_>,
    previous: Option<&Word<'_>>,
    next: Option<&Word<'_>>,
    brackets: u32,
) -> bool {
    const UNFINISHED: u16 = PrintedLeaf::OPENER | PrintedLeaf::SEPARATOR | PrintedLeaf::INFIX;
    match blanks.line_break {
        LineBreak::Skipped => true,
        LineBreak::Soft => {
            gap.wish.breaking == Breaking::Always
                || previous.is_none_or(|word| word.ends & UNFINISHED != 0)
                || next.is_some_and(|word| word.begins & PrintedLeaf::CLOSER != 0)
        }
        LineBreak::Layout => brackets > 0,
        LineBreak::Read => false,
    }
}

/// The same outside the brackets of `%indent except`.
fn follow_layout(
    language: &Language<'_>,
    rules: &Indentation,
    gap: &mut Gap<'_>,
    unwritten: &[TerminalId],
    previous: Option<&Word<'_>>,
) {
    let tables = language.tables;
    let has = |terminal| unwritten.contains(&terminal);
    let opens_in_line = after_rules(language, previous).any(|rule| rule.terminal == rules.indent)
        || rules.keeps_newlines && !has(rules.newline);
    let closes_in_line = rules.keeps_newlines && !has(rules.indent);
    gap.is_on_level = rules.keeps_blocks
        && (!rules.keeps_newlines
            || unwritten.iter().any(|&id| rules.makes(id))
            || gap.comments.0 != gap.comments.1 && !tables.terminals[rules.indent.index()].soft);
    if has(rules.newline)
        || has(rules.indent) && !opens_in_line
        || has(rules.dedent) && !closes_in_line
    {
        gap.allowed = BREAK;
    } else if has(rules.indent) || gap.is_embedded {
        // The block's column is that of its first token.
    } else if previous.is_none()
        || !rules.keeps_newlines && (gap.wish.breaking == Breaking::Always || !rules.keeps_blocks)
        || rules.keeps_newlines
            && tables.terminals[rules.indent.index()].soft
            && gap.wish.breaking == Breaking::WithGroup
    {
        gap.allowed |= BREAK;
    }
}

pub(crate) fn after_rules<'g>(
    language: &Language<'g>,
    previous: Option<&Word<'_>>,
) -> impl Iterator<Item = &'g Insertion> + Clone + use<'g> {
    let tables = language.tables;
    let mask = previous
        .and_then(|word| tables.after_masks.get(word.terminal.index()).copied())
        .unwrap_or(0);
    tables
        .after_rules
        .iter()
        .enumerate()
        .filter(move |(index, _)| mask >> index & 1 == 1)
        .map(|(_, rule)| rule)
}

/// The shapes in which just the `unwritten` terminals are inserted before `next`.
fn for_insertions(
    language: &Language<'_>,
    unwritten: &[TerminalId],
    previous: Option<&Word<'_>>,
    next: TerminalId,
) -> Shapes {
    let triggers = |rule: &Insertion| {
        let is = |bits: u8, shape| if rule.before[next.index()] & bits != 0 { shape } else { 0 };
        is(Insertion::ADJACENT | Insertion::SAME_LINE, TIGHT)
            | is(Insertion::SAME_LINE, SPACE)
            | is(Insertion::NEW_LINE, BREAK)
    };
    let (always, mut shapes) = (after_rules(language, previous), TIGHT | SPACE | BREAK);
    for rule in always.clone().filter(|rule| !unwritten.contains(&rule.terminal)) {
        shapes &= !triggers(rule);
    }
    for &terminal in unwritten.iter().filter(|&&id| !language.tables.is_layout(id)) {
        let rules = always
            .clone()
            .chain(&*language.tables.insertions)
            .filter(|rule| rule.terminal == terminal);
        // It may be a line break, or stand before another inserted terminal.
        shapes &= Some(rules.fold(0, |all, rule| all | triggers(rule)))
            .filter(|&own| own != 0)
            .unwrap_or(!0);
    }
    if shapes == 0 { TIGHT | SPACE | BREAK } else { shapes }
}

/// Puts a space between two words that would be read as something else, as `- -` or `1 .a` would.
fn keep_apart(language: &Language<'_>, page: &mut Page<'_>) {
    let (mut joined, mut run) = (String::new(), 0);
    for index in (1..page.words.len()).rev() {
        let (gap, word) = (&mut page.gaps[index], &page.words[index - 1]);
        let has_choice = gap.allowed & SPACE != 0;
        let is_tight =
            gap.allowed & TIGHT != 0 && !gap.has_space() && gap.comments.0 == gap.comments.1;
        run = if is_tight { LONGEST_FUSION.min(run + 1) } else { 0 };
        if is_tight
            && has_choice
            && gap.verbatim.is_none()
            && !is_plainly_apart(language, word, &page.words[index])
        {
            joined.clear();
            joined.push(if is_anchored(language, word) { '\n' } else { ' ' });
            page.words[index - 1..index + run].iter().for_each(|word| joined.push_str(word.text));
            let read = language.read(word.mode, &joined, 1, Some(word.terminal));
            if read.end != 1 + word.text.len()
                || read.terminal.is_none_or(|id| id == TerminalId::ILLEGAL)
            {
                (gap.allowed, run) = (gap.allowed & !TIGHT, 0);
            }
        }
    }
}

#[inline]
fn is_plainly_apart(language: &Language<'_>, word: &Word<'_>, next: &Word<'_>) -> bool {
    word.mode == ModeId::MAIN
        && !word.text.is_empty()
        && next
            .text
            .bytes()
            .next()
            .is_some_and(|next| stands_alone(language.tables, word.text.as_bytes(), next))
}

/// Where no line may break before an operator, as in Go, it breaks after it.
fn move_breaks(page: &mut Page<'_>) {
    for (index, word) in page.words.iter().enumerate() {
        let Gap { wish, allowed, owner, .. } = page.gaps[index];
        if word.ends & PrintedLeaf::INFIX != 0
            && wish.breaking == Breaking::WithGroup
            && allowed & BREAK == 0
        {
            let next = &mut page.gaps[index + 1];
            (next.wish.breaking, next.owner) = (next.wish.breaking.max(wish.breaking), owner);
        }
    }
}
