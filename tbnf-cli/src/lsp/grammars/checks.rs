//! Compiles grammars on other threads, and keeps what that gives.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, Diagnostic, DiagnosticRelatedInformation,
    DiagnosticSeverity, NumberOrString, Range,
};
use tbnf_grammar::{Severity, check_lexical_grammar};

use super::hover::{self, Types};
use super::project::Project;
use crate::lsp::documents::Workspace;
use crate::lsp::service::{Notice, workspace_edit};
use crate::lsp::stamps::Stamps;
use crate::lsp::transport::Event;

/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A diagnostic, with its file and its quick fixes.
struct Finding {
    path: PathBuf,
    diagnostic: Diagnostic,
    fixes: Vec<CodeAction>,
}

#[derive(Default)]
struct Check {
    files: BTreeSet<PathBuf>,
    stamps: Stamps,
    /// The newest text, if no thread has it yet. Edits that come faster than results replace it.
    waiting: Option<Project>,
    running: Option<Receiver<(Vec<Finding>, Option<Types>)>>,
    findings: Vec<Finding>,
    /// From the last text that compiled.
    types: Types,
}

pub(super) struct Checks {
    /// By root.
    all: BTreeMap<PathBuf, Check>,
    /// The files whose diagnostics must be sent again.
    stale: BTreeSet<PathBuf>,
    events: Sender<Event>,
}

fn files(project: &Project) -> BTreeSet<PathBuf> {
    project.files.values().map(|file| file.path.clone()).collect()
}

fn finding(project: &Project, found: &tbnf_grammar::Diagnostic) -> Finding {
    let (own, others) = found.labels.split_at(1);
    let help = Some(format!("help: {}", found.help)).filter(|_| !found.help.is_empty());
    let parts = [&found.message, &own[0].text].into_iter().chain(&found.notes).chain(&help);
    let related = |label: &tbnf_grammar::Label| DiagnosticRelatedInformation {
        location: project.location(label.span),
        message: label.text.clone(),
    };
    let diagnostic = Diagnostic {
        range: project.location(found.span()).range,
        severity: Some(if found.severity == Severity::Error {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        code: Some(NumberOrString::String(found.code.name().to_owned())),
        source: Some("tbnf".to_owned()),
        message: parts.filter(|part| !part.is_empty()).cloned().collect::<Vec<_>>().join("\n"),
        related_information: Some(others.iter().map(related).collect()),
        ..Diagnostic::default()
    };
    let fixes = found.suggestions.iter().map(|suggestion| CodeAction {
        title: suggestion.title.clone(),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostic.clone()]),
        edit: Some(workspace_edit(
            suggestion.edits.iter().map(|edit| project.edit(edit.span, &edit.text)),
        )),
        is_preferred: Some(!suggestion.is_choice),
        ..CodeAction::default()
    });
    let fixes = fixes.collect();
    Finding { path: project.files[&found.span().file].path.clone(), diagnostic, fixes }
}

fn compile(project: &Project) -> (Vec<Finding>, Option<Types>) {
    let (diagnostics, types) = if project.is_lexical {
        (check_lexical_grammar(&project.sources), None)
    } else {
        let compilation = tbnf_grammar::compile(&project.sources, project.options);
        (
            compilation.diagnostics,
            compilation.compiled.map(|compiled| hover::types(compiled.interface())),
        )
    };
    (diagnostics.iter().map(|found| finding(project, found)).collect(), types)
}

impl Checks {
    pub(super) fn new(events: Sender<Event>) -> Self {
        Checks { all: BTreeMap::new(), stale: BTreeSet::new(), events }
    }

    pub(super) fn has_files_of(&self, project: &Project) -> bool {
        self.all.get(&project.root).is_some_and(|check| check.files == files(project))
    }

    pub(super) fn keep_only(&mut self, roots: &[&PathBuf]) {
        for (_, check) in self.all.extract_if(.., |root, _| !roots.contains(&root)) {
            self.stale.extend(check.findings.into_iter().map(|finding| finding.path));
        }
    }

    /// The roots of which a file has changed outside the editor. Each is given once.
    pub(super) fn take_outdated(&mut self) -> Vec<PathBuf> {
        let outdated = self.all.iter_mut().filter(|(_, check)| check.stamps.have_changed());
        outdated
            .map(|(root, check)| {
                check.stamps = Stamps::default();
                root.clone()
            })
            .collect()
    }

    pub(super) fn request(&mut self, project: Project) {
        let check = self.all.entry(project.root.clone()).or_default();
        check.stamps = project.stamps.clone();
        (check.files, check.waiting) = (files(&project), Some(project));
        // Their edits are for the old text.
        check.findings.iter_mut().for_each(|finding| finding.fixes.clear());
    }

    /// Takes the results that are ready, starts the checks that wait, and gives what to publish.
    pub(super) fn advance(&mut self, workspace: &Workspace) -> Vec<Notice> {
        for check in self.all.values_mut() {
            match check.running.as_ref().map(Receiver::try_recv) {
                Some(Err(TryRecvError::Empty)) => continue,
                Some(Ok((findings, types))) => {
                    check.types = types.unwrap_or_else(|| std::mem::take(&mut check.types));
                    if check.waiting.is_none() {
                        let old = std::mem::replace(&mut check.findings, findings);
                        self.stale.extend(
                            old.into_iter().map(|finding| finding.path).chain(check.files.clone()),
                        );
                    }
                }
                _ => {}
            }
            check.running = check.waiting.take().and_then(|project| {
                let ((sender, result), events) = (channel(), self.events.clone());
                let work = move || {
                    let _ = sender.send(compile(&project));
                    let _ = events.send(Event::Progress);
                };
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok().map(|_| result)
            });
        }
        let mut notices = Vec::new();
        for path in std::mem::take(&mut self.stale) {
            let findings = self.findings(&path);
            let current = Vec::from_iter(findings.iter().map(|finding| finding.diagnostic.clone()));
            let open = workspace.documents.iter().filter(|document| document.path == path);
            let mut uris = Vec::from_iter(open.map(|document| document.uri.clone()));
            uris.extend(workspace.uri(&path).filter(|_| uris.is_empty()));
            notices.extend(uris.into_iter().map(|uri| Notice::Diagnostics(uri, current.clone())));
        }
        notices
    }

    /// Grammars that share a file may find the same mistake in it.
    fn findings(&self, path: &Path) -> Vec<&Finding> {
        let mut distinct = Vec::<&Finding>::new();
        for finding in self
            .all
            .values()
            .flat_map(|check| &check.findings)
            .filter(|finding| finding.path == path)
        {
            distinct.extend(
                distinct
                    .iter()
                    .all(|known| known.diagnostic != finding.diagnostic)
                    .then_some(finding),
            );
        }
        distinct
    }

    /// The fixes of the diagnostics on the lines of `range`.
    pub(super) fn fixes(&self, path: &Path, range: Range) -> Vec<CodeActionOrCommand> {
        let is_near =
            |found: Range| found.start.line <= range.end.line && range.start.line <= found.end.line;
        let near =
            self.findings(path).into_iter().filter(|finding| is_near(finding.diagnostic.range));
        near.flat_map(|finding| finding.fixes.clone()).map(Into::into).collect()
    }

    pub(super) fn types(&self, root: &Path) -> Option<&Types> {
        Some(&self.all.get(root)?.types)
    }
}
