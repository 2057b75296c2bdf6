//! Answers questions about the names of a grammar, whether or not it compiles.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use lsp_types::{
    CompletionItem, CompletionItemKind, DocumentSymbol, Hover, HoverContents, Location,
    MarkupContent, MarkupKind, Position, SemanticTokensResult, SymbolKind, TextEdit, Uri,
    WorkspaceEdit,
};
use tbnf_grammar::{
    Edit, FileId, Index, Occurrence, Options, Role, Severity, Sources, Span, Suggestion, compile,
};

use super::hover::Types;
use super::project::Project;
use crate::lsp::colours::{self, Colour};
use crate::lsp::service::{Answer, Refusal, workspace_edit};
use crate::lsp::text::Text;

/// One file of a grammar.
pub(super) struct Page {
    pub(super) project: Project,
    index: Index,
    file: FileId,
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

pub(super) fn distinct(all: impl Iterator<Item = Location>) -> Vec<Location> {
    let keyed = all.map(|place| ((place.uri.to_string(), place.range.start), place));
    keyed.collect::<BTreeMap<_, _>>().into_values().collect()
}

/// `pages` gives a file once for each grammar that it is a part of. All grammars that share an edited
/// file must follow.
pub(super) fn rename(
    pages: &dyn Fn(&Uri) -> Vec<Rc<Page>>,
    start: (Uri, Position),
    new: &str,
) -> Answer<WorkspaceEdit> {
    let (name, refuse) = (new.trim_matches(['<', '>']), |why| Err((Refusal::Failed, why)));
    if !name.chars().all(is_in_name) || !name.starts_with(|c: char| !c.is_ascii_digit()) {
        return refuse(format!("`{new}` is not a name: use ASCII letters, digits and `_`"));
    }
    let (mut places, mut written) = (Vec::new(), name.to_owned());
    let (mut is_defined, mut visited) = (false, vec![start.0.clone()]);
    let mut pending: Vec<_> = pages(&start.0).into_iter().map(|page| (page, start.1)).collect();
    while let Some((page, position)) = pending.pop() {
        let Some(old) = page.at(position) else { continue };
        written = match page.written(old.span).as_bytes() {
            [b'<', ..] => format!("<{name}>"),
            [b'\\', ..] => format!("\\{name}"),
            _ => name.to_owned(),
        };
        let is_rival = |other: &Occurrence| {
            let is_apart = (old.role, other.role) == (Role::Parameter, Role::Parameter)
                && !page.are_in_one_rule(old.span, other.span);
            other.symbol.is_some()
                && other.symbol != old.symbol
                && page.written(other.span) == written
                && !is_apart
        };
        if page.index.occurrences.iter().any(is_rival)
            || ["<eof>", "<error>", "<keyword>"].contains(&&*written)
        {
            return refuse(format!("the grammar has `{written}` already"));
        }
        if let Some(message) = page.error_after_renaming(old, &written) {
            return refuse(format!("with `{written}` the grammar has a new error: {message}"));
        }
        is_defined |= !page.definitions(position).is_empty();
        for place in page.references(position, true) {
            if !visited.contains(&place.uri) {
                visited.push(place.uri.clone());
                pending.extend(pages(&place.uri).into_iter().map(|page| (page, place.range.start)));
            }
            places.push(place);
        }
    }
    if !is_defined {
        return refuse("only a name that the grammar defines can be renamed".to_owned());
    }
    Ok(workspace_edit(
        distinct(places.into_iter()).into_iter().map(|place| (place, written.clone())),
    ))
}

impl Page {
    pub(super) fn new(project: Project, path: &Path) -> Option<Self> {
        Some(Page {
            file: project.file_at(path)?,
            index: Index::new(&project.sources, project.is_lexical),
            project,
        })
    }

    /// Names of fields and of Rust items are made from those of rules, so only the compiler can tell.
    fn error_after_renaming(&self, old: &Occurrence, new: &str) -> Option<String> {
        let Project { sources, options, is_lexical, .. } = &self.project;
        if *is_lexical || old.role == Role::Parameter {
            return None;
        }
        let places = self.index.occurrences.iter().filter(|one| one.symbol == old.symbol);
        let mut edits =
            Vec::from_iter(places.map(|one| Edit { span: one.span, text: new.to_owned() }));
        edits.sort_by_key(|edit| edit.span);
        let first_error = |sources: &Sources| {
            let all = compile(sources, Options { thorough: false, ..*options }).diagnostics;
            all.into_iter()
                .find(|found| found.severity == Severity::Error)
                .map(|error| error.message)
        };
        let renamed = Suggestion { edits, ..Suggestion::default() }.applied_to(sources);
        first_error(&renamed).filter(|_| first_error(sources).is_none())
    }

    fn text(&self) -> &Text {
        &self.project.files[&self.file].text
    }

    fn written(&self, span: Span) -> &str {
        &self.project.sources[span.file].text()[self.project.sources.range(span)]
    }

    fn own(&self) -> impl Iterator<Item = &Occurrence> {
        self.index.occurrences.iter().filter(|one| one.span.file == self.file)
    }

    /// The head of the rule that a place is in, or that it comes after.
    fn head_before(&self, span: Span) -> Option<Span> {
        let before = self.index.occurrences.iter().take_while(|one| one.span <= span);
        before
            .filter(|one| one.role == Role::Rule && one.definition.is_some())
            .last()
            .map(|head| head.span)
    }

    fn are_in_one_rule(&self, first: Span, second: Span) -> bool {
        self.head_before(first) == self.head_before(second)
    }

    /// The name that the cursor is in, or at the end of.
    fn at(&self, position: Position) -> Option<&Occurrence> {
        let offset = self.text().offset(position);
        self.own()
            .filter(|one| {
                one.role != Role::Punctuation && (one.span.start..=one.span.end).contains(&offset)
            })
            .last()
    }

    fn same_symbol(&self, position: Position) -> impl Iterator<Item = &Occurrence> {
        let symbol = self.at(position).and_then(|one| one.symbol.as_ref());
        self.index
            .occurrences
            .iter()
            .filter(move |one| symbol.is_some() && one.symbol.as_ref() == symbol)
    }

    pub(super) fn definitions(&self, position: Position) -> Vec<Location> {
        let found = self.same_symbol(position).filter(|one| one.definition.is_some());
        found.map(|one| self.project.location(one.span)).collect()
    }

    pub(super) fn references(&self, position: Position, with_definitions: bool) -> Vec<Location> {
        let found =
            self.same_symbol(position).filter(|one| with_definitions || one.definition.is_none());
        found.map(|one| self.project.location(one.span)).collect()
    }

    #[expect(deprecated, reason = "the struct has no other constructor")]
    pub(super) fn outline(&self) -> Vec<DocumentSymbol> {
        let symbol = |one: &Occurrence| {
            Some(DocumentSymbol {
                name: self.written(one.span).to_owned(),
                detail: None,
                kind: if one.role == Role::Rule {
                    SymbolKind::FUNCTION
                } else {
                    SymbolKind::CONSTANT
                },
                tags: None,
                deprecated: None,
                range: self.project.location(one.definition?).range,
                selection_range: self.project.location(one.span).range,
                children: None,
            })
        };
        self.own().filter(|one| one.role != Role::Parameter).filter_map(symbol).collect()
    }

    pub(super) fn completions(&self, position: Position) -> Vec<CompletionItem> {
        let (text, end) = (self.text(), self.text().offset(position));
        let before = text.content[..end].trim_end_matches(is_in_name);
        let is_inside = |one: &&Occurrence| {
            one.symbol.is_none()
                && (one.span.start + 1..one.span.end + usize::from(one.role == Role::Comment))
                    .contains(&end)
        };
        if self
            .own()
            .find(is_inside)
            .is_some_and(|one| matches!(one.role, Role::Comment | Role::Literal))
        {
            return Vec::new();
        }
        let (here, mut offers) = (Span::new(self.file, end..end), BTreeMap::new());
        if before.ends_with('%') {
            offers.extend(
                Index::directives().map(|name| (name.to_owned(), CompletionItemKind::KEYWORD)),
            );
        } else {
            offers.extend(
                Index::classes().map(|name| (format!("<{name}>"), CompletionItemKind::CONSTANT)),
            );
            for one in self.index.occurrences.iter().filter(|one| one.symbol.is_some()) {
                let kind = match one.role {
                    _ if (one.span.file, one.span.end) == (self.file, end)
                        && one.definition.is_none() =>
                    {
                        continue;
                    }
                    Role::Parameter
                        if one.definition.is_none() || !self.are_in_one_rule(one.span, here) =>
                    {
                        continue;
                    }
                    Role::Parameter => CompletionItemKind::TYPE_PARAMETER,
                    Role::Rule => CompletionItemKind::FUNCTION,
                    Role::Token => CompletionItemKind::CONSTANT,
                    _ => CompletionItemKind::KEYWORD,
                };
                offers.insert(self.written(one.span).to_owned(), kind);
            }
        }
        // A class takes the place of the angle brackets that are there already.
        let is_class = before.ends_with('<');
        let rest = text.content[end..]
            .trim_start_matches(is_in_name)
            .strip_prefix('>')
            .filter(|_| is_class);
        let range = text.range(
            before.len() - usize::from(is_class)
                ..rest.map_or(end, |rest| text.content.len() - rest.len()),
        );
        let item = |(label, kind): (String, _)| CompletionItem {
            text_edit: Some(TextEdit::new(range, label.clone()).into()),
            label,
            kind: Some(kind),
            ..CompletionItem::default()
        };
        offers
            .into_iter()
            .filter(|(label, _)| !is_class || label.starts_with('<'))
            .map(item)
            .collect()
    }

    pub(super) fn colours(&self) -> SemanticTokensResult {
        let colour = |role| match role {
            Role::Rule => Colour::Function,
            Role::Parameter => Colour::Parameter,
            Role::Token => Colour::EnumMember,
            Role::Literal => Colour::String,
            Role::Label => Colour::Property,
            Role::Node => Colour::Type,
            Role::Directive => Colour::Keyword,
            Role::Number => Colour::Number,
            Role::Punctuation => Colour::Operator,
            Role::Comment => Colour::Comment,
        };
        colours::encode(
            self.text(),
            self.own().map(|one| (one.span.start..one.span.end, colour(one.role))),
        )
    }

    pub(super) fn hover(&self, position: Position, types: Option<&Types>) -> Option<Hover> {
        let (one, mut parts) = (self.at(position)?, Vec::new());
        for defined in self.same_symbol(position).filter(|other| other.definition.is_some()) {
            parts.extend(Some(defined.doc.trim().to_owned()).filter(|doc| !doc.is_empty()));
            parts.extend(
                defined
                    .definition
                    .filter(|_| one.role == Role::Token)
                    .map(|whole| format!("````tbnf\n{}\n````", self.written(whole))),
            );
        }
        let code = types.and_then(|types| match one.role {
            Role::Rule => types.of_rules.get(self.written(one.span)),
            Role::Node => types.of_nodes.get(self.written(one.span)),
            _ => None,
        });
        parts.extend(code.map(|code| format!("```rust\n{code}```")));
        let contents = HoverContents::Markup(MarkupContent {
            kind: MarkupKind::Markdown,
            value: parts.join("\n\n"),
        });
        (!parts.is_empty())
            .then(|| Hover { contents, range: Some(self.project.location(one.span).range) })
    }
}
