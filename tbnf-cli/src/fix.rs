//! `tbnf check --fix`

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use tbnf_grammar::{Edit, FileId, Options, Source, Sources, real_path};

use crate::arguments::GrammarArguments;
use crate::grammar;
use crate::output::{Failure, Output};
use crate::rewrite::{Rewrite, encoded_like};

/// Each round removes a message, so only a fault of ours could use them all.
const MOST_ROUNDS: usize = 2000;

/// Applies one suggestion after another in memory, and then writes the files that have changed.
pub(crate) fn fix(arguments: &GrammarArguments, output: &mut Output) -> Result<(), Failure> {
    let mut sources = grammar::read(arguments, output)?;
    let (mut edited, mut report) = (BTreeMap::<PathBuf, Vec<u8>>::new(), String::new());
    let failed =
        |verb: &str, name: &str, error| Failure::Usage(format!("cannot {verb} {name}: {error}"));
    for _ in 0..MOST_ROUNDS {
        let diagnostics = tbnf_grammar::compile(
            &sources,
            Options { thorough: true, ..arguments.dialect.options() },
        )
        .diagnostics;
        let Some(suggestion) = diagnostics.iter().find_map(|diagnostic| diagnostic.fix()) else {
            break;
        };
        for edits in suggestion.edits.chunk_by(|a, b| a.span.file == b.span.file) {
            let source = &sources[edits[0].span.file];
            let path = source.path.clone().unwrap_or_default();
            let bytes = edited.remove(&path).map_or_else(|| read(&path), Ok);
            edited.insert(
                path,
                apply(&bytes.map_err(|error| failed("change", &source.name, error))?, edits),
            );
        }
        let first = suggestion.edits[0].span;
        let (source, line) = (&sources[first.file], sources[first.file].position(first.start).line);
        report += &format!("fixed {}:{line}: {suggestion}\n", source.name);
        sources = reread(&sources, &arguments.grammar, &edited);
    }
    // No file is changed until all are known to be writable.
    let unwritten = |path: &Path, error| failed("write", &path.display().to_string(), error);
    let mut ready = Vec::new();
    for (path, bytes) in &edited {
        ready.push((path, Rewrite::prepare(path, bytes).map_err(|error| unwritten(path, error))?));
    }
    for (path, rewrite) in ready {
        rewrite.finish().map_err(|error| unwritten(path, error))?;
    }
    output.print(|out| out.write_all(report.as_bytes()));
    Ok(())
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    match std::fs::metadata(path)? {
        about if !about.is_file() => Err(io::Error::other("it is not a regular file")),
        _ => std::fs::read(path),
    }
}

fn reread(old: &Sources, main: &Path, edited: &BTreeMap<PathBuf, Vec<u8>>) -> Sources {
    let mut read = |name: String, path: &Path| match edited.get(&real_path(path)) {
        Some(bytes) => Ok(Source::from_bytes(name, bytes).map(|source| source.stored_at(path))),
        None => Source::read(name, path),
    };
    let before = &old[FileId::MAIN];
    let grammar =
        read(before.name.clone(), main).ok().and_then(Result::ok).unwrap_or_else(|| before.clone());
    let mut sources = Sources::new(grammar, old.lexer().map(|lexer| old[lexer].clone()));
    sources.read_includes(&mut read);
    sources
}

/// Edits a file's bytes. The offsets of `edits` are in its text as [`Source`] has it.
fn apply(bytes: &[u8], edits: &[Edit]) -> Vec<u8> {
    if let ([0xff, 0xfe, ..] | [0xfe, 0xff, ..], Ok(text)) = (bytes, tbnf_grammar::decode(bytes)) {
        return encoded_like(
            bytes,
            String::from_utf8_lossy(&apply(text.as_bytes(), edits)).into_owned(),
        );
    }
    // For each byte of the text, where it is in the file.
    let (mut places, mut at) = (Vec::new(), 0);
    for chunk in bytes.utf8_chunks() {
        let start = if at == 0 && chunk.valid().starts_with('\u{feff}') { 3 } else { at };
        at += chunk.valid().len();
        places.extend(
            (start..at).filter(|&at| !(bytes[at] == b'\n' && bytes[..at].ends_with(b"\r"))),
        );
        places.extend([at; 3].into_iter().filter(|_| !chunk.invalid().is_empty()));
        at += chunk.invalid().len();
    }
    let line_end = match &bytes[bytes.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(0)..]
    {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    };
    let (mut edited, place) = (bytes.to_vec(), |at| places.get(at).copied().unwrap_or(bytes.len()));
    for Edit { span, text } in edits.iter().rev() {
        edited
            .splice(place(span.start)..place(span.end), text.replace('\n', line_end).into_bytes());
    }
    edited
}
