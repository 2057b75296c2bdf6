//! What the two servers have in common.

use std::collections::HashMap;
use std::path::Path;

use lsp_types::request::Request;
use lsp_types::{Diagnostic, Location, ServerCapabilities, TextEdit, Uri, WorkspaceEdit};
use serde_json::{Value, json};

use super::documents::Workspace;

/// A file gets no more diagnostics than this, since editors slow down with thousands.
pub(super) const MOST_DIAGNOSTICS: usize = 100;

/// The errors of JSON-RPC and of the protocol.
#[derive(Clone, Copy)]
pub(super) enum Refusal {
    NotJson = -32700,
    InvalidRequest = -32600,
    UnknownMethod = -32601,
    InvalidParameters = -32602,
    NotInitialized = -32002,
    Cancelled = -32800,
    Failed = -32803,
}

pub(super) type Answer<T> = Result<T, (Refusal, String)>;

pub(super) trait Service {
    fn capabilities(&self) -> ServerCapabilities;

    /// A document was opened, changed or closed. More changes may be waiting, so this does no work.
    fn changed(&mut self, uri: &Uri, path: &Path);

    /// What is due. It is called when no change is waiting, and a few times a second.
    fn notices(&mut self, workspace: &Workspace) -> Vec<Notice>;

    /// Returns `None` for a method that it does not know.
    fn answer(&mut self, workspace: &Workspace, call: Call<'_>) -> Option<Answer<Value>>;
}

/// A request of the client.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub(super) method: &'a str,
    pub(super) parameters: &'a Value,
}

impl Call<'_> {
    /// Answers it with `handle`, if it is an `R`.
    pub(super) fn on<R: Request>(
        self,
        handle: impl FnOnce(R::Params) -> Answer<R::Result>,
    ) -> Option<Answer<Value>> {
        (self.method == R::METHOD).then(|| {
            let parameters = serde_json::from_value(self.parameters.clone());
            Ok(json!(handle(
                parameters.map_err(|error| (Refusal::InvalidParameters, error.to_string()))?
            )?))
        })
    }
}

/// What a service tells the client unasked.
pub(super) enum Notice {
    /// All that a document or a file has.
    Diagnostics(Uri, Vec<Diagnostic>),
    Error(String),
    ColoursChanged,
}

#[expect(clippy::mutable_key_type, reason = "a URI's cell is no part of its hash")]
pub(super) fn workspace_edit(edits: impl IntoIterator<Item = (Location, String)>) -> WorkspaceEdit {
    let mut changes = HashMap::<_, Vec<_>>::new();
    for (Location { uri, range }, text) in edits {
        changes.entry(uri).or_default().push(TextEdit::new(range, text));
    }
    WorkspaceEdit::new(changes)
}
