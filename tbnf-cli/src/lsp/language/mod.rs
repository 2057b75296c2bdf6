//! The server for the language of a grammar.

mod analysis;
mod completion;
mod grammar;
mod kinds;
mod navigation;
mod page;
mod rename;
mod structure;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::request::{
    Completion, DocumentHighlightRequest, DocumentSymbolRequest, FoldingRangeRequest, Formatting,
    GotoDefinition, References, Rename, SelectionRangeRequest, SemanticTokensFullRequest,
};
use lsp_types::{OneOf, ServerCapabilities, Uri};
use serde_json::Value;

use self::analysis::Analysis;
use self::grammar::Grammar;
use self::page::Page;
use super::colours;
use super::documents::{Document, Workspace};
use super::service::{Answer, Call, Notice, Refusal, Service};
use super::stamps::Stamps;
use crate::arguments::Dialect;

pub(super) struct Language {
    path: PathBuf,
    dialect: Dialect,
    width: usize,
    /// From the last attempt to load the grammar.
    files: Option<Stamps>,
    /// The last grammar that had no error.
    grammar: Option<Grammar>,
    /// By URI, what is known of the newest version of a document.
    versions: BTreeMap<String, Version>,
    notices: Vec<Notice>,
}

#[derive(Default)]
struct Version {
    analysis: OnceCell<Analysis>,
    is_published: bool,
}

impl Language {
    pub(super) fn new(path: &Path, dialect: &Dialect, width: usize) -> Self {
        let (files, grammar, versions, notices) = Default::default();
        let (path, dialect) = (path.to_owned(), dialect.clone());
        Language { path, dialect, width, files, grammar, versions, notices }
    }

    fn reload_if_changed(&mut self) {
        if self.files.as_ref().is_some_and(|files| !files.have_changed()) {
            return;
        }
        let is_reload = self.files.is_some();
        match Grammar::load(&self.path, &self.dialect, self.files.insert(Stamps::default())) {
            Ok(grammar) => {
                self.grammar = Some(grammar);
                self.versions.values_mut().for_each(|version| *version = Version::default());
                self.notices.extend(is_reload.then_some(Notice::ColoursChanged));
            }
            Err(why) => {
                self.notices.push(Notice::Error(format!("the grammar was not loaded: {why}")))
            }
        }
    }

    fn page<'a>(&'a self, Document { uri, text, .. }: &'a Document) -> Option<Page<'a>> {
        let (grammar, version) = (self.grammar.as_ref()?, self.versions.get(uri.as_str())?);
        let analysis = version.analysis.get_or_init(|| Analysis::new(grammar, &text.content));
        Some(Page { grammar, uri, text, analysis })
    }
}

impl Service for Language {
    /// With those that need names, which the grammar may declare later.
    fn capabilities(&self) -> ServerCapabilities {
        ServerCapabilities {
            completion_provider: Some(Default::default()),
            definition_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Left(true)),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: colours::capability(),
            ..Default::default()
        }
    }

    fn changed(&mut self, uri: &Uri, _: &Path) {
        self.versions.insert(uri.to_string(), Version::default());
    }

    fn notices(&mut self, workspace: &Workspace) -> Vec<Notice> {
        self.reload_if_changed();
        self.versions
            .retain(|uri, _| workspace.documents.iter().any(|open| open.uri.as_str() == uri));
        for document in &workspace.documents {
            let version = self.versions.entry(document.uri.to_string()).or_default();
            if !std::mem::replace(&mut version.is_published, true) {
                let diagnostics = self.page(document).map(Page::diagnostics).unwrap_or_default();
                self.notices.push(Notice::Diagnostics(document.uri.clone(), diagnostics));
            }
        }
        std::mem::take(&mut self.notices)
    }

    fn answer(&mut self, workspace: &Workspace, call: Call<'_>) -> Option<Answer<Value>> {
        self.reload_if_changed();
        let uri = serde_json::from_value(call.parameters["textDocument"]["uri"].clone()).ok();
        let page = || self.page(workspace.document(uri.as_ref()?)?);
        call.on::<Completion>(|asked| {
            Ok(page().map(|page| page.completions(asked.text_document_position.position).into()))
        })
        .or_else(|| call.on::<SemanticTokensFullRequest>(|_| Ok(page().map(Page::colours))))
        .or_else(|| call.on::<FoldingRangeRequest>(|_| Ok(page().map(Page::folds))))
        .or_else(|| {
            call.on::<DocumentSymbolRequest>(|_| Ok(page().map(|page| page.outline().into())))
        })
        .or_else(|| {
            call.on::<Formatting>(|_| page().map_or(Ok(None), |page| page.format(self.width)))
        })
        .or_else(|| {
            call.on::<SelectionRangeRequest>(|asked| {
                Ok(page().map(|page| page.selections(&asked.positions)))
            })
        })
        .or_else(|| {
            call.on::<GotoDefinition>(|asked| {
                let at = asked.text_document_position_params.position;
                Ok(page().and_then(|page| page.definition(at)).map(|place| vec![place].into()))
            })
        })
        .or_else(|| {
            call.on::<References>(|asked| {
                let at = asked.text_document_position.position;
                Ok(page().and_then(|page| page.references(at, asked.context.include_declaration)))
            })
        })
        .or_else(|| {
            call.on::<DocumentHighlightRequest>(|asked| {
                Ok(page()
                    .and_then(|page| page.highlights(asked.text_document_position_params.position)))
            })
        })
        .or_else(|| {
            call.on::<Rename>(|asked| {
                let at = asked.text_document_position.position;
                let renamed = page().map(|page| page.rename(at, &asked.new_name));
                renamed.transpose().map_err(|why| (Refusal::Failed, why))
            })
        })
    }
}
