//! Folding and selection ranges.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::{FoldingRange, FoldingRangeKind, Position, SelectionRange};
use tbnf_runtime::{Extent, Span};

use super::page::{Page, is_in_word};

/// A selection grows in at most this many steps, since JSON nests as deep as they are many.
const MOST_STEPS: usize = 100;

impl<'a> Page<'a> {
    fn extents(self) -> &'a [Extent] {
        self.analysis.extents(self.grammar, &self.text.content)
    }

    /// A fold begins at a rule's first own token, so that a mere list of statements makes none. Of the
    /// folds that begin on one line, the innermost is kept.
    pub(super) fn folds(self) -> Vec<FoldingRange> {
        let (comments, extents) = (&self.analysis.comments, self.extents());
        let nodes = extents.iter().filter(|node| !node.is_left_recursive);
        let nodes = nodes
            .filter_map(|node| Some((node.first_leaf? as usize..node.span.end as usize, None)));
        let mut folds = BTreeMap::new();
        for (range, kind) in
            comments.iter().map(|span| (span.range(), Some(FoldingRangeKind::Comment))).chain(nodes)
        {
            let covered = self.text.content.get(range.clone()).unwrap_or("").trim_end();
            let (first, mut last) =
                (self.text.line(range.start), self.text.line(range.start + covered.len()));
            // A closing bracket below the start of its own construct stays in sight.
            let [head, foot] =
                [first, last].map(|line| &self.text.content[self.text.line_range(line)]);
            let margin = |line: &str| line.len() - line.trim_start().len();
            last -= usize::from(
                last > first
                    && margin(foot) <= margin(head)
                    && foot.trim_start().starts_with([')', ']', '}']),
            );
            if last > first {
                folds.insert(
                    first,
                    FoldingRange {
                        start_line: first as u32,
                        end_line: last as u32,
                        kind,
                        ..FoldingRange::default()
                    },
                );
            }
        }
        folds.into_values().collect()
    }

    pub(super) fn selections(self, positions: &[Position]) -> Vec<SelectionRange> {
        let (comments, extents) = (&self.analysis.comments, self.extents());
        let selection = |&position: &Position| {
            let (mut offset, mut around) = (self.text.offset(position), Vec::<Range<usize>>::new());
            // A cursor at the end of a word is on that word.
            let (before, after) = self.text.content.split_at(offset);
            offset -= usize::from(before.ends_with(is_in_word) && !after.starts_with(is_in_word));
            for range in extents
                .iter()
                .map(|node| node.span)
                .chain(comments.iter().copied())
                .map(Span::range)
            {
                let is_inner = |outer: &Range<usize>| {
                    outer.start <= range.start && range.end <= outer.end && *outer != range
                };
                if range.contains(&offset) && around.last().is_none_or(is_inner) {
                    around.push(range);
                }
            }
            let innermost = around.into_iter().rev().take(MOST_STEPS).rev();
            let nest = |parent: Option<SelectionRange>, range| {
                Some(SelectionRange { range: self.text.range(range), parent: parent.map(Box::new) })
            };
            innermost.fold(None, nest).unwrap_or_else(|| SelectionRange {
                range: self.text.range(before.len()..before.len()),
                parent: None,
            })
        };
        positions.iter().map(selection).collect()
    }
}
