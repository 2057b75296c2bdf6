//! Finds the files in the folders that a command is given.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::arguments::{GrammarArguments, Inputs, is_stdin};
use crate::output::Failure;

impl Inputs {
    pub(crate) fn is_corpus(&self) -> bool {
        self.paths.len() > 1 || self.paths.iter().any(|path| path.is_dir())
    }

    /// `None` is standard input.
    pub(crate) fn files(
        &self,
        grammar: &GrammarArguments,
    ) -> Result<Vec<Option<PathBuf>>, Failure> {
        let usage = |message: &str| Err(Failure::Usage(message.to_owned()));
        match self.paths.is_empty() || self.paths.iter().any(|path| is_stdin(path)) {
            true if self.is_corpus() => usage("`-` is for a single input"),
            true if is_stdin(&grammar.grammar) => {
                usage("standard input cannot be both the grammar and the input")
            }
            true => Ok(vec![None]),
            false => Ok(files(&self.paths, &self.ext)?.into_iter().map(Some).collect()),
        }
    }
}

/// A path that is named counts whatever its ending. The files of a folder are sorted.
fn files(paths: &[PathBuf], endings: &[String]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        let (first, mut folders) = (files.len(), Vec::new());
        if path.is_dir() { &mut folders } else { &mut files }.push(path.clone());
        while let Some(folder) = folders.pop() {
            // Reading it as a file gives the reason, with the other messages.
            if list(&folder, endings, &mut folders, &mut files).is_err() {
                files.push(folder);
            }
        }
        files[first..].sort();
    }
    match (files.is_empty(), endings) {
        (false, _) => Ok(files),
        (true, []) => Err(Failure::Usage("the folders have no file".to_owned())),
        (true, _) => Err(Failure::Usage(format!("no file ends in {}", endings.join(" or ")))),
    }
}

fn list(
    folder: &Path,
    endings: &[String],
    folders: &mut Vec<PathBuf>,
    files: &mut Vec<PathBuf>,
) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (name, path) = (entry.file_name().to_string_lossy().to_lowercase(), entry.path());
        let ends_in = |ending: &String| {
            name.ends_with(&format!(".{}", ending.trim_start_matches('.').to_lowercase()))
        };
        // A link to a folder is not followed, since it may lead in a circle.
        if name.starts_with('.') {
            continue;
        } else if entry.file_type()?.is_dir() {
            folders.push(path);
        } else if (endings.is_empty() || endings.iter().any(ends_in)) && path.is_file() {
            files.push(path);
        }
    }
    Ok(())
}
