//! The server for grammar files.
//!
//! Reading the files for navigation takes milliseconds. Only compiling can be slow, so `checks` does
//! that on other threads.

mod checks;
mod hover;
mod navigation;
mod project;
mod roots;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, GotoDefinition, HoverRequest, References,
    Rename, SemanticTokensFullRequest,
};
use lsp_types::{
    CodeActionKind, CompletionOptions, OneOf, ServerCapabilities, TextDocumentPositionParams, Uri,
};
use serde_json::Value;

use self::checks::Checks;
use self::navigation::Page;
use self::project::Project;
use super::colours;
use super::documents::{Workspace, path};
use super::service::{Answer, Call, Notice, Service};
use super::stamps::Stamps;
use super::transport::Event;
use crate::arguments::Dialect;

/// The folders are searched for changes no more often than this.
const SURVEY_EVERY: Duration = Duration::from_millis(500);
/// In a large workspace the pause is longer: this many times what the search took.
const SURVEY_REST: u32 = 20;

pub(super) struct Grammars {
    dialect: Dialect,
    /// For each open document, the outermost grammars that it is a part of.
    roots: BTreeMap<PathBuf, Vec<PathBuf>>,
    /// The files that the roots were chosen from, and when to look at them again.
    survey: (Stamps, Instant),
    /// The documents whose changes no check has seen.
    changed: BTreeSet<PathBuf>,
    /// By file, until a document changes.
    pages: RefCell<BTreeMap<PathBuf, Vec<Rc<Page>>>>,
    checks: Checks,
}

impl Grammars {
    pub(super) fn new(dialect: &Dialect, events: Sender<Event>) -> Self {
        let (roots, changed, pages) = Default::default();
        let (survey, checks) = ((Stamps::default(), Instant::now()), Checks::new(events));
        Grammars { dialect: dialect.clone(), roots, survey, changed, pages, checks }
    }

    /// A document, once for each grammar that it is a part of.
    fn pages(&self, workspace: &Workspace, uri: &Uri) -> Vec<Rc<Page>> {
        let (path, mut known) = (path(uri), self.pages.borrow_mut());
        let pages = known.entry(path.clone()).or_default();
        if pages.is_empty() || pages.iter().any(|page| page.project.stamps.have_changed()) {
            let find = || roots::find(&path, workspace, &self.dialect);
            let roots = self.roots.get(&path).cloned().unwrap_or_else(find);
            let projects = self.load(&roots, workspace).into_iter();
            *pages =
                projects.filter_map(|project| Page::new(project, &path)).map(Rc::new).collect();
        }
        pages.clone()
    }

    fn load<'r>(
        &self,
        roots: impl IntoIterator<Item = &'r PathBuf>,
        workspace: &Workspace,
    ) -> Vec<Project> {
        let distinct = BTreeSet::from_iter(roots).into_iter();
        distinct.filter_map(|root| Project::load(root, workspace, &self.dialect)).collect()
    }

    /// Says whether they are others than before.
    fn find_roots(&mut self, workspace: &Workspace) -> bool {
        let with_roots =
            |path: &PathBuf| (path.clone(), roots::find(path, workspace, &self.dialect));
        let old = std::mem::replace(&mut self.roots, workspace.paths().map(with_roots).collect());
        self.pages.get_mut().clear();
        self.checks.keep_only(&Vec::from_iter(self.roots.values().flatten()));
        old != self.roots
    }

    fn have_folders_changed(&mut self, workspace: &Workspace) -> bool {
        let now = Instant::now();
        now >= self.survey.1 && {
            let stamps = roots::survey(workspace);
            let next = now + SURVEY_EVERY.max(now.elapsed() * SURVEY_REST);
            std::mem::replace(&mut self.survey, (stamps, next)).0 != self.survey.0
        }
    }

    /// Asks for a check of each grammar that has changed, in the editor or on disk.
    fn catch_up(&mut self, workspace: &Workspace) {
        let (changed, outdated) = (std::mem::take(&mut self.changed), self.checks.take_outdated());
        let edited = changed.iter().filter_map(|path| self.roots.get(path)).flatten();
        let mut projects = self.load(edited.chain(&outdated), workspace);
        let is_known =
            |path: &PathBuf| self.roots.contains_key(path) && workspace.open_file(path).is_some();
        let has_same_files = changed.iter().all(is_known)
            && projects.iter().all(|project| self.checks.has_files_of(project));
        let has_other_roots =
            (!has_same_files || self.have_folders_changed(workspace)) && self.find_roots(workspace);
        if has_other_roots || !has_same_files {
            projects = self.load(self.roots.values().flatten(), workspace);
        }
        projects.into_iter().for_each(|project| self.checks.request(project));
    }
}

impl Service for Grammars {
    fn capabilities(&self) -> ServerCapabilities {
        ServerCapabilities {
            code_action_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec!["%".into(), "<".into()]),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Left(true)),
            semantic_tokens_provider: colours::capability(),
            ..Default::default()
        }
    }

    fn changed(&mut self, _: &Uri, path: &Path) {
        self.changed.insert(path.to_owned());
        self.pages.get_mut().clear();
    }

    fn notices(&mut self, workspace: &Workspace) -> Vec<Notice> {
        self.catch_up(workspace);
        self.checks.advance(workspace)
    }

    fn answer(&mut self, workspace: &Workspace, call: Call<'_>) -> Option<Answer<Value>> {
        self.catch_up(workspace);
        let page = |uri: &Uri| self.pages(workspace, uri).into_iter().next();
        let at =
            |at: &TextDocumentPositionParams| Some((page(&at.text_document.uri)?, at.position));
        call.on::<GotoDefinition>(|asked| {
            Ok(at(&asked.text_document_position_params)
                .map(|(page, at)| page.definitions(at).into()))
        })
        .or_else(|| {
            call.on::<References>(|asked| {
                let (at, with_definitions) =
                    (asked.text_document_position, asked.context.include_declaration);
                let pages = self.pages(workspace, &at.text_document.uri);
                Ok(Some(navigation::distinct(
                    pages.iter().flat_map(|page| page.references(at.position, with_definitions)),
                )))
            })
        })
        .or_else(|| {
            call.on::<Rename>(|asked| {
                let TextDocumentPositionParams { text_document, position } =
                    asked.text_document_position;
                navigation::rename(
                    &|uri| self.pages(workspace, uri),
                    (text_document.uri, position),
                    &asked.new_name,
                )
                .map(Some)
            })
        })
        .or_else(|| {
            call.on::<DocumentSymbolRequest>(|asked| {
                Ok(page(&asked.text_document.uri).map(|page| page.outline().into()))
            })
        })
        .or_else(|| {
            call.on::<Completion>(|asked| {
                Ok(at(&asked.text_document_position).map(|(page, at)| page.completions(at).into()))
            })
        })
        .or_else(|| {
            call.on::<SemanticTokensFullRequest>(|asked| {
                Ok(page(&asked.text_document.uri).map(|page| page.colours()))
            })
        })
        .or_else(|| {
            call.on::<HoverRequest>(|asked| {
                Ok(at(&asked.text_document_position_params)
                    .and_then(|(page, at)| page.hover(at, self.checks.types(&page.project.root))))
            })
        })
        .or_else(|| {
            call.on::<CodeActionRequest>(|asked| {
                let kinds = [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY];
                let is_wanted = asked
                    .context
                    .only
                    .is_none_or(|only| only.iter().any(|kind| kinds.contains(kind)));
                let fixes = || self.checks.fixes(&path(&asked.text_document.uri), asked.range);
                Ok(Some(is_wanted.then(fixes).unwrap_or_default()))
            })
        })
    }
}
