//! The open documents, and the paths that their URIs stand for.

use std::path::{Path, PathBuf};

use lsp_types::{TextDocumentContentChangeEvent, Uri};
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use tbnf_grammar::real_path;

use super::text::{Text, Unit};

pub(super) struct Document {
    pub(super) uri: Uri,
    /// With links resolved, so that two documents can have the same.
    pub(super) path: PathBuf,
    pub(super) text: Text,
    pub(super) version: i32,
}

/// What a service knows of the client.
#[derive(Default)]
pub(super) struct Workspace {
    /// The one that was used last is the last.
    pub(super) documents: Vec<Document>,
    pub(super) folders: Vec<PathBuf>,
    pub(super) unit: Unit,
}

impl Document {
    pub(super) fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let [start, end] = change.range.map_or([0, self.text.content.len()], |range| {
            [range.start, range.end].map(|position| self.text.offset(position))
        });
        self.text.replace(start..end.max(start), &change.text);
    }
}

/// Some clients leave characters in a URI that must be escaped there.
pub(super) fn escape_uri(uri: &str) -> String {
    const ILLEGAL: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'[')
        .add(b'\\')
        .add(b']')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}');
    percent_encode(uri.as_bytes(), ILLEGAL).to_string()
}

/// A document that is not a file gets a path that no file has.
pub(super) fn path(uri: &Uri) -> PathBuf {
    let text = uri.as_str();
    let Some(rest) = text.strip_prefix("file:") else {
        return real_path(text.replace('/', "%2F").as_ref());
    };
    let rest = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let decoded = percent_decode_str(rest).decode_utf8_lossy();
    real_path(Path::new(if cfg!(windows) { decoded.trim_start_matches('/') } else { &decoded }))
}

impl Workspace {
    pub(super) fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.iter().find(|document| document.uri == *uri)
    }

    /// If the file is open under several paths, the document that was used last stands for it.
    pub(super) fn open_file(&self, path: &Path) -> Option<&Document> {
        self.documents.iter().rfind(|document| document.path == path)
    }

    pub(super) fn close(&mut self, uri: &Uri) -> Option<Document> {
        let index = self.documents.iter().position(|document| document.uri == *uri)?;
        Some(self.documents.remove(index))
    }

    /// Makes a document the one that was used last.
    pub(super) fn touch(&mut self, uri: &Uri) -> Option<&mut Document> {
        let document = self.close(uri)?;
        self.documents.push(document);
        self.documents.last_mut()
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.documents.iter().map(|document| &document.path)
    }

    /// As the client spells it, if the file is open.
    pub(super) fn uri(&self, path: &Path) -> Option<Uri> {
        const ESCAPED: &AsciiSet =
            &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
        if let Some(document) = self.open_file(path) {
            return Some(document.uri.clone());
        }
        let text = path.to_string_lossy();
        let text = if cfg!(windows) {
            format!("/{}", text.trim_start_matches(r"\\?\").replace('\\', "/")).into()
        } else {
            text
        };
        format!("file://{}", percent_encode(text.as_bytes(), ESCAPED)).parse().ok()
    }
}
