//! What a grammar alone says of a text.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::{
    CompletionItem, CompletionItemKind, Diagnostic, DiagnosticSeverity, FoldingRange,
    FoldingRangeKind, Position, SelectionRange, SemanticTokensResult, TextEdit,
};
use tbnf_grammar::Interpreter;
use tbnf_runtime::tables::TerminalId;
use tbnf_runtime::{Engine, Extent, ParseError, RawToken, RawTree, Recovered, Span, Syntax};

use crate::lsp::colours::{self, Colour};
use crate::lsp::text::Text;

/// A selection grows in at most this many steps, since JSON nests as deep as they are many.
const MOST_STEPS: usize = 100;

/// A document, and the grammar of its language.
#[derive(Clone, Copy)]
pub(super) struct Page<'a> {
    pub(super) grammar: &'a Interpreter,
    pub(super) text: &'a Text,
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_keyword(literal: &str) -> bool {
    literal.contains(char::is_alphabetic)
}

impl<'a> Page<'a> {
    fn parse<'s>(self, text: &'s str) -> Recovered<RawTree<'a, 's>> {
        let mut engine = Engine::default();
        engine.keep_tokens();
        engine.parse(self.grammar, 0, text, usize::MAX)
    }

    /// Where recovery gives up, there are still the tokens of the lexer alone.
    fn read(self) -> (Vec<RawToken>, Vec<Span>, Vec<Extent>) {
        match self.parse(&self.text.content).tree {
            Some(tree) => {
                (tree.lexemes().0.into(), tree.lexemes().1.into(), tree.extents().collect())
            }
            None => {
                let read = tbnf_runtime::tokenize(self.grammar, &self.text.content);
                (read.tokens, read.comments, Vec::new())
            }
        }
    }

    /// Empty unless it is a literal.
    fn spelling(self, id: TerminalId) -> &'a str {
        let tables = self.grammar.tables();
        tables.str(tables.terminals[id.index()].spelling)
    }

    pub(super) fn diagnostics(self) -> Vec<Diagnostic> {
        let diagnostic = |error: &ParseError| {
            let line = |opener: Range<usize>| {
                let (text, line) =
                    (&self.text.content[opener.clone()], self.text.line(opener.start));
                format!(" (the {text} on line {} is still open)", line + 1)
            };
            Diagnostic {
                range: self.text.range(error.span()),
                severity: Some(DiagnosticSeverity::ERROR),
                source: Some("tbnf".to_owned()),
                message: error.message() + &error.unclosed().map(line).unwrap_or_default(),
                ..Diagnostic::default()
            }
        };
        self.parse(&self.text.content).errors.iter().map(diagnostic).collect()
    }

    /// Where the word that ends at `end` begins. Returns `None` inside a comment or a string.
    fn word_start(self, end: usize) -> Option<usize> {
        let ((tokens, comments, _), before) = (self.read(), &self.text.content[..end]);
        let ends_line = self.text.line_range(self.text.line(end)).end == end;
        let is_around = |span: Span, is_open: bool| {
            (span.range().start + 1..span.range().end + usize::from(is_open)).contains(&end)
        };
        let mut start = before.trim_end_matches(is_in_word).len();
        match tokens
            .into_iter()
            .find(|token| is_around(token.span, true))
            .map(|token| (self.colour(token), token.span))
        {
            _ if comments.into_iter().any(|span| is_around(span, ends_line)) => return None,
            Some((Colour::String, span)) if is_around(span, false) => return None,
            Some((Colour::Variable, span)) => start = start.min(span.range().start),
            _ => {}
        }
        // A keyword such as `end-if` is several tokens until it is complete.
        for keyword in self
            .grammar
            .tables()
            .input_terminals()
            .map(|id| self.spelling(id))
            .filter(|text| is_keyword(text))
        {
            let rests = keyword
                .char_indices()
                .filter_map(|(at, c)| before.strip_suffix(&keyword[..at + c.len_utf8()]));
            start = rests
                .filter(|rest| !rest.ends_with(is_in_word))
                .fold(start, |start, rest| start.min(rest.len()));
        }
        Some(start)
    }

    /// Asks what the parser expects in place of the word at the cursor, by making an error there: with a
    /// character that few grammars have, or else with the end of the input.
    pub(super) fn completions(self, position: Position) -> Vec<CompletionItem> {
        let end = self.text.offset(position);
        let Some(start) = self.word_start(end) else { return Vec::new() };
        let error = ["\u{1}", ""].into_iter().find_map(|probe| {
            let errors = self.parse(&format!("{}{probe}", &self.text.content[..start])).errors;
            errors.into_iter().rfind(|error| error.span() == (start..start + probe.len()))
        });
        let expected = error.iter().flat_map(tbnf_runtime::expected_terminals);
        let item = |label: &str| CompletionItem {
            label: label.to_owned(),
            kind: Some(CompletionItemKind::KEYWORD),
            text_edit: Some(TextEdit::new(self.text.range(start..end), label.to_owned()).into()),
            ..CompletionItem::default()
        };
        expected.map(|&id| self.spelling(id)).filter(|text| is_keyword(text)).map(item).collect()
    }

    fn colour(self, token: RawToken) -> Colour {
        let text = &self.text.content[token.span.range()];
        match self.spelling(token.terminal) {
            "" if text
                .trim_start_matches(['-', '+', '.'])
                .starts_with(|c: char| c.is_ascii_digit()) =>
            {
                Colour::Number
            }
            "" if text
                .trim_start_matches(['#', '@'])
                .chars()
                .all(|c| is_in_word(c) || "$-?!".contains(c)) =>
            {
                Colour::Variable
            }
            "" => Colour::String,
            literal if is_keyword(literal) => Colour::Keyword,
            _ => Colour::Operator,
        }
    }

    pub(super) fn colours(self) -> SemanticTokensResult {
        let (tokens, comments, _) = self.read();
        let legal =
            tokens.into_iter().filter(|token| token.terminal.index() >= TerminalId::RESERVED);
        let mut all: Vec<_> = legal.map(|token| (token.span.range(), self.colour(token))).collect();
        all.extend(comments.into_iter().map(|span| (span.range(), Colour::Comment)));
        all.sort_by_key(|(range, _)| range.start);
        colours::encode(self.text, all)
    }

    /// A fold begins at a rule's first own token, so that a mere list of statements makes none. Of the
    /// folds that begin on one line, the innermost is kept.
    pub(super) fn folds(self) -> Vec<FoldingRange> {
        let (_, comments, extents) = self.read();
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
        let (_, comments, extents) = self.read();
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
                range: self.text.range(offset..offset),
                parent: None,
            })
        };
        positions.iter().map(selection).collect()
    }
}
