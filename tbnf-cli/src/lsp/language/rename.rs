//! Renames a definition and its uses. The result is parsed, and refused if anything means something else.

use std::collections::HashSet;

use lsp_types::{Position, WorkspaceEdit};
use tbnf_runtime::Syntax;

use super::analysis::{Analysis, Occurrence};
use super::page::{Page, is_in_word};
use crate::lsp::service::workspace_edit;

impl Page<'_> {
    /// The error says why it is refused.
    pub(super) fn rename(self, position: Position, new: &str) -> Result<WorkspaceEdit, String> {
        let name = self.name_at(position).ok_or("there is no name here")?;
        let old = self.spelling(name);
        match self.analysis.definition(name) {
            None => return Err(format!("`{old}` has no definition in this file")),
            Some(own) if own.is_implicit => {
                return Err(format!("the language itself defines `{old}`"));
            }
            Some(_) => {}
        }
        if self.grammar.keywords().any(|keyword| self.grammar.are_alike(keyword, new)) {
            return Err(format!("`{new}` is a keyword"));
        }
        if let Some(error) = self.analysis.errors.first().filter(|_| self.has_stray(old)) {
            let line = self.text.line(error.span().start) + 1;
            return Err(format!("the syntax error on line {line} may hide a use of `{old}`"));
        }
        let (places, mut text, mut copied) = (self.namesakes(name), String::new(), 0);
        let mut spans = Vec::new();
        for place in &places {
            text += &self.text.content[copied.min(place.span.start)..place.span.start];
            spans.push(text.len()..text.len() + new.len());
            text += new;
            copied = place.span.end;
        }
        text += &self.text.content[copied..];
        let (before, after) = (self.analysis, Analysis::new(self.grammar, &text));
        let written = HashSet::<_>::from_iter(after.written().map(|name| &name.span));
        let has_same_tokens = before.tokens.len() == after.tokens.len();
        let is_read_alike = has_same_tokens
            && before.errors.len() == after.errors.len()
            && before.names.len() == after.names.len()
            && spans.iter().all(|span| written.contains(span))
            && self.shape(before, &self.text.content) == self.shape(&after, &text);
        let moves_columns = self.grammar.parser.tables().indentation.is_some()
            && old.chars().count() != new.chars().count();
        if !is_read_alike {
            return Err(if has_same_tokens && moves_columns && new.chars().all(is_in_word) {
                format!("with `{new}` the text is read otherwise: a block may not line up")
            } else {
                format!("`{new}` is not a name that can stand here")
            });
        }
        before
            .names
            .iter()
            .zip(&after.names)
            .try_for_each(|(old, renamed)| self.compare(old, renamed, new))?;
        Ok(workspace_edit(
            places.iter().map(|place| (self.location(place.span.clone()), new.to_owned())),
        ))
    }

    /// The tokens that each node of the derivation covers.
    fn shape(self, analysis: &Analysis, text: &str) -> Vec<[usize; 2]> {
        let index = |at: u32| analysis.tokens.partition_point(|token| token.span.start < at);
        let extents = analysis.extents(self.grammar, text).iter();
        extents.map(|node| [node.span.start, node.span.end].map(index)).collect()
    }

    fn compare(self, old: &Occurrence, renamed: &Occurrence, new: &str) -> Result<(), String> {
        let line = self.text.line(old.span.start) + 1;
        if old.definition != renamed.definition {
            Err(format!(
                "`{new}` would capture a use: the name on line {line} would get another definition"
            ))
        } else if renamed.is_duplicate && !old.is_duplicate {
            Err(format!("`{new}` would be defined twice in one scope, again on line {line}"))
        } else {
            Ok(())
        }
    }

    /// Whether `word` stands somewhere that is neither a name of the tree nor a comment. Recovery may
    /// have skipped it.
    fn has_stray(self, word: &str) -> bool {
        let (content, Analysis { names, comments, .. }) = (&self.text.content, self.analysis);
        content.match_indices(word).any(|(at, _)| {
            let comment = comments.get(comments.partition_point(|span| span.range().end <= at));
            !content[..at].ends_with(is_in_word)
                && !content[at + word.len()..].starts_with(is_in_word)
                && names.binary_search_by_key(&at, |name| name.span.start).is_err()
                && comment.is_none_or(|span| !span.range().contains(&at))
        })
    }
}
