//! Finds the grammars that a file is a part of. An included file means little by itself.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use tbnf_grammar::real_path;

use super::project::{Project, has_extension, read};
use crate::arguments::Dialect;
use crate::lsp::documents::Workspace;
use crate::lsp::stamps::Stamps;

/// A search looks at no more entries of folders than this.
const MOST_ENTRIES: usize = 20_000;

/// The grammar files beside `path`, in the two folders above it, and in the workspace.
fn candidates(path: &Path, workspace: &Workspace) -> BTreeSet<PathBuf> {
    let near = path.ancestors().skip(1).take(3).map(|folder| (folder.to_owned(), false));
    let mut pending: VecDeque<_> =
        near.chain(workspace.folders.iter().map(|folder| (folder.clone(), true))).collect();
    let (mut found, mut entries) = (BTreeSet::from_iter(workspace.paths().cloned()), 0);
    while let Some((folder, descends)) = pending.pop_front() {
        for entry in
            std::fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES - entries)
        {
            let (path, name) = (entry.path(), entry.file_name());
            let is_generated = name.as_encoded_bytes().starts_with(b".")
                || name == "target"
                || name == "node_modules";
            if has_extension(&path, "tbnf") || has_extension(&path, "grm") {
                found.insert(real_path(&path));
            } else if descends && !is_generated && entry.file_type().is_ok_and(|kind| kind.is_dir())
            {
                pending.push_back((path, true));
            }
            entries += 1;
        }
    }
    found
}

/// The state of all files on disk that could include an open one.
pub(super) fn survey(workspace: &Workspace) -> Stamps {
    let mut paths = Vec::from_iter(workspace.paths());
    paths.sort_by_key(|path| path.parent());
    paths.dedup_by_key(|path| path.parent());
    let all = BTreeSet::from_iter(paths.into_iter().flat_map(|path| candidates(path, workspace)));
    let mut stamps = Stamps::default();
    all.iter()
        .filter(|path| workspace.open_file(path).is_none())
        .for_each(|path| stamps.note(path));
    stamps
}

/// The outermost grammars that have `path` among their files, or else `path` itself.
pub(super) fn find(path: &Path, workspace: &Workspace, dialect: &Dialect) -> Vec<PathBuf> {
    let may_have_it = |other: &PathBuf| {
        let includes = || {
            read(other, workspace)
                .is_ok_and(|source| source.is_ok_and(|source| source.text().contains("include")))
        };
        other != path
            && (has_extension(path, "lgr")
                && (dialect.lexer.is_some() || other.file_stem() == path.file_stem())
                || includes())
    };
    let projects = candidates(path, workspace)
        .into_iter()
        .filter(may_have_it)
        .filter_map(|root| Project::load(&root, workspace, dialect));
    let outer: Vec<_> = projects.filter(|project| project.file_at(path).is_some()).collect();
    let is_outermost = |project: &&Project| {
        outer
            .iter()
            .all(|other| other.root == project.root || other.file_at(&project.root).is_none())
    };
    let roots: Vec<_> =
        outer.iter().filter(is_outermost).map(|project| project.root.clone()).collect();
    if roots.is_empty() { vec![path.to_owned()] } else { roots }
}
