//! The keywords and the names that can stand at the cursor.

use std::ops::Range;

use lsp_types::{CompletionItem, CompletionItemKind, Position, TextEdit};
use tbnf_names::Names;
use tbnf_runtime::{Span, Syntax};

use super::analysis::Analysis;
use super::grammar::{is_keyword, parse};
use super::kinds::Kind;
use super::page::{Page, is_in_word};
use crate::lsp::colours::Colour;

impl<'a> Page<'a> {
    pub(super) fn completions(self, position: Position) -> Vec<CompletionItem> {
        let end = self.text.offset(position);
        let Some(start) = self.word_start(end) else { return Vec::new() };
        let item = |(label, kind): (String, _)| CompletionItem {
            text_edit: Some(TextEdit::new(self.text.range(start..end), label.clone()).into()),
            label,
            kind: Some(kind),
            ..CompletionItem::default()
        };
        let keywords = self.keywords_at(start).into_iter();
        let keywords = keywords.map(|word| (word.to_owned(), CompletionItemKind::KEYWORD));
        keywords.chain(self.names_at(start..end)).map(item).collect()
    }

    /// Where the word that ends at `end` begins. Returns `None` inside a comment or a string.
    fn word_start(self, end: usize) -> Option<usize> {
        let (Analysis { tokens, comments, .. }, before) =
            (self.analysis, &self.text.content[..end]);
        let ends_line = self.text.line_range(self.text.line(end)).end == end;
        let is_around = |span: Span, is_open: bool| {
            (span.range().start + 1..span.range().end + usize::from(is_open)).contains(&end)
        };
        let tables = self.grammar.parser.tables();
        let is_closed = |comment: Span| {
            let text = &self.text.content[comment.range()];
            tables.lexicon.blocks.iter().any(|block| {
                text.starts_with(tables.str(block.opener))
                    && text.ends_with(tables.str(block.closer))
            })
        };
        let mut start = before.trim_end_matches(is_in_word).len();
        match tokens
            .iter()
            .copied()
            .find(|token| is_around(token.span, true))
            .map(|token| (self.colour(token), token.span))
        {
            _ if comments.iter().any(|&span| is_around(span, ends_line && !is_closed(span))) => {
                return None;
            }
            Some((Colour::String, span)) if is_around(span, false) => return None,
            Some((Colour::Variable, span)) => start = start.min(span.range().start),
            _ => {}
        }
        // A keyword such as `end-if` is several tokens until it is complete.
        for keyword in self.grammar.keywords() {
            let rests = keyword
                .char_indices()
                .filter_map(|(at, c)| before.strip_suffix(&keyword[..at + c.len_utf8()]));
            start = rests
                .filter(|rest| !rest.ends_with(is_in_word))
                .fold(start, |start, rest| start.min(rest.len()));
        }
        Some(start)
    }

    /// Asks what the parser expects at `start`, by making an error there: with a character that few
    /// grammars have, or else with the end of the input.
    fn keywords_at(self, start: usize) -> Vec<&'a str> {
        let error = ["\u{1}", ""].into_iter().find_map(|probe| {
            let text = format!("{}{probe}", &self.text.content[..start]);
            let errors = parse(&self.grammar.parser, &text).errors;
            errors.into_iter().rfind(|error| error.span() == (start..start + probe.len()))
        });
        let expected = error.iter().flat_map(tbnf_runtime::expected_terminals);
        expected.map(|&id| self.grammar.spelling(id)).filter(|text| is_keyword(text)).collect()
    }

    /// Puts a name in place of the `word`, which may be empty or a keyword, and asks what that could mean.
    fn names_at(self, word: Range<usize>) -> Vec<(String, CompletionItemKind)> {
        let (content, mut offers) = (&self.text.content, Vec::new());
        let Some(naming) = &self.grammar.naming else { return offers };
        let rest = content[word.end..].trim_start_matches(is_in_word);
        for sample in self.sample_names() {
            let text = [&content[..word.start], sample, rest].concat();
            let Some(tree) = parse(&self.grammar.parser, &text).tree else { continue };
            let names = Names::<()>::untyped(&tree, naming);
            let used = names
                .at(word.start..word.start + sample.len())
                .filter(|name| !name.is_definition());
            let candidates = used.into_iter().flat_map(|name| name.candidates());
            offers.extend(
                candidates.map(|name| (name.text().to_owned(), Kind::of(name, naming).icons().1)),
            );
        }
        offers.sort_by(|first, second| first.0.cmp(&second.0));
        offers.dedup_by(|first, second| first.0 == second.0);
        offers
    }

    /// One name of each terminal that has definitions.
    fn sample_names(self) -> Vec<&'a str> {
        let (Analysis { tokens, .. }, mut samples) = (self.analysis, Vec::new());
        for name in self.analysis.written().filter(|name| name.defines.is_some()) {
            let index = tokens.partition_point(|token| token.span.range().end <= name.span.start);
            let terminal = tokens.get(index).map(|token| token.terminal);
            if samples.iter().all(|(known, _)| *known != terminal) {
                samples.push((terminal, self.spelling(name)));
            }
        }
        samples.into_iter().map(|(_, text)| text).collect()
    }
}
