//! One grammar with all its files, as the editor has them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lsp_types::{Location, Uri};
use tbnf_grammar::{FileId, Options, Source, Sources, Span, real_path};

use crate::arguments::Dialect;
use crate::lsp::documents::Workspace;
use crate::lsp::stamps::Stamps;
use crate::lsp::text::Text;

pub(super) struct File {
    pub(super) path: PathBuf,
    pub(super) uri: Uri,
    /// As the compiler has it, with LF for each line end.
    pub(super) text: Text,
    has_crlf: bool,
}

pub(super) struct Project {
    pub(super) root: PathBuf,
    pub(super) sources: Sources,
    pub(super) options: Options,
    /// It is a `.lgr` file that belongs to no grammar.
    pub(super) is_lexical: bool,
    pub(super) files: HashMap<FileId, File>,
    /// Of the files that are not open.
    pub(super) stamps: Stamps,
}

pub(super) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// An open document counts in place of its file.
pub(super) fn read(path: &Path, workspace: &Workspace) -> std::io::Result<Result<Source, String>> {
    let name = path.display().to_string();
    match workspace.open_file(&real_path(path)) {
        Some(document) => Ok(Ok(Source::new(name, &document.text.content).stored_at(path))),
        // Reading a pipe or a device could block the server.
        None if !std::fs::metadata(path)?.is_file() => {
            Err(std::io::Error::other("it is not a regular file"))
        }
        None => Source::read(name, path),
    }
}

impl Project {
    pub(super) fn load(root: &Path, workspace: &Workspace, dialect: &Dialect) -> Option<Self> {
        let (is_lexical, mut stamps) = (has_extension(root, "lgr"), Stamps::default());
        let mut read = |_, path: &Path| {
            if workspace.open_file(&real_path(path)).is_none() {
                stamps.note(path);
            }
            read(path, workspace)
        };
        let mut readable = |path: &Path| read(String::new(), path).ok()?.ok();
        let lexer = dialect.lexer.clone().unwrap_or_else(|| root.with_extension("lgr"));
        let mut sources = Sources::new(readable(root)?, readable(&lexer).filter(|_| !is_lexical));
        sources.read_includes(&mut read);
        let file = |id: FileId| {
            let (path, text) = (
                sources[id].path.clone()?,
                Text::new(sources[id].text().to_owned(), workspace.unit),
            );
            let open = workspace.open_file(&path).map_or("", |document| &document.text.content);
            let text =
                if open.starts_with('\u{feff}') { text.after_byte_order_mark() } else { text };
            Some((
                id,
                File { uri: workspace.uri(&path)?, path, text, has_crlf: open.contains("\r\n") },
            ))
        };
        let files = sources.files().map(file).collect::<Option<_>>()?;
        let options =
            Options { lenient: dialect.lenient || has_extension(root, "grm"), ..dialect.options() };
        Some(Project { root: root.to_owned(), sources, options, is_lexical, files, stamps })
    }

    pub(super) fn file_at(&self, path: &Path) -> Option<FileId> {
        self.sources.files().find(|id| self.files[id].path == path)
    }

    pub(super) fn location(&self, span: Span) -> Location {
        let File { uri, text, .. } = &self.files[&span.file];
        Location::new(uri.clone(), text.range(self.sources.range(span)))
    }

    pub(super) fn edit(&self, span: Span, text: &str) -> (Location, String) {
        (
            self.location(span),
            if self.files[&span.file].has_crlf {
                text.replace('\n', "\r\n")
            } else {
                text.to_owned()
            },
        )
    }
}
