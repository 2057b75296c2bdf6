//! The files of a grammar, and places in them.

use std::collections::HashMap;
use std::io::Read;
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};

use crate::encoding::{Undecodable, decode};

/// Identifies one of the [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

impl FileId {
    /// The grammar that the user named.
    pub const MAIN: Self = Self(0);
}

/// A range of bytes in one file. It only says where a message points, and is never used as an id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The file.
    pub file: FileId,
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
    /// In a copy of a rule with parameters, the use that it was made for.
    pub(crate) copy: Option<CopyId>,
}

/// Numbers the copies of rules with parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CopyId(pub(crate) u32);

impl Span {
    /// These bytes of a file.
    pub fn new(file: FileId, Range { start, end }: Range<usize>) -> Self {
        Span { file, start, end, copy: None }
    }

    /// The place in the text, which all copies of a rule with parameters share.
    pub(crate) fn as_written(self) -> Self {
        Span { copy: None, ..self }
    }

    /// Whether `inner` lies within this span, in the same copy of it.
    pub(crate) fn contains(self, inner: Span) -> bool {
        (self.file, self.copy) == (inner.file, inner.copy)
            && self.start <= inner.start
            && inner.end <= self.end
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.start), ..self }
    }

    /// The bytes `range` of this span, counted from its start.
    pub(crate) fn part(self, range: Range<usize>) -> Span {
        Span { start: self.start + range.start, end: self.start + range.end, ..self }
    }
}

/// A place in a file as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineColumn {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

/// One text, with every line ending in LF.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file's name, for messages.
    pub name: String,
    /// Where the text begins in its file, which may be a Rust file.
    pub origin: LineColumn,
    /// The file that it was read from, with no link or `..` in its path.
    pub path: Option<PathBuf>,
    /// Where the paths of its `%include` start, and that folder's name for messages.
    pub folder: (PathBuf, PathBuf),
    text: String,
    /// The file was not UTF-8, so U+FFFD in the text stands for bytes that were lost.
    pub(crate) lossy: bool,
}

impl Source {
    /// Text as an editor saved it: any line ends, perhaps a byte-order mark and a final Ctrl-Z.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let text =
            text.trim_end().strip_suffix('\x1a').map_or(text, |text| text.trim_end_matches('\x1a'));
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let (origin, folder) = (LineColumn { line: 1, column: 1 }, Default::default());
        Source { name: name.into(), origin, path: None, folder, text, lossy: false }
    }

    /// A file in UTF-8, or in UTF-16 with a byte-order mark. Invalid UTF-8 is allowed in comments.
    ///
    /// # Errors
    /// A sentence that names the file's encoding.
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Result<Self, String> {
        match decode(bytes) {
            Ok(text) => Ok(Source::new(name, &text)),
            Err(Undecodable::NotUtf8 { .. }) => {
                Ok(Source { lossy: true, ..Source::new(name, &String::from_utf8_lossy(bytes)) })
            }
            Err(error) => Err(error.to_string()),
        }
    }

    /// Reads a grammar file, without reading far past the limit on its size.
    ///
    /// # Errors
    /// The outer error is from reading the file. The inner is a sentence that names its encoding.
    pub fn read(name: impl Into<String>, path: &Path) -> std::io::Result<Result<Self, String>> {
        let source = Source::read_from(name, &mut std::fs::File::open(path)?)?;
        Ok(source.map(|source| source.stored_at(path)))
    }

    /// The same from any reader.
    ///
    /// # Errors
    /// As for [`Source::read`].
    pub fn read_from(
        name: impl Into<String>,
        reader: &mut dyn Read,
    ) -> std::io::Result<Result<Self, String>> {
        let mut bytes = Vec::new();
        // One byte of the text can take four in the file: UTF-16 doubles it, and so does CRLF.
        reader.take(4 * (crate::limits::TEXT_BYTES as u64 + 2)).read_to_end(&mut bytes)?;
        Ok(Source::from_bytes(name, &bytes))
    }

    /// Says which file the text is from.
    #[must_use]
    pub fn stored_at(self, path: &Path) -> Self {
        let folder = |path: &Path| path.parent().unwrap_or(path).to_owned();
        let folder = (folder(path), folder(self.name.as_ref()));
        Source { path: Some(real_path(path)), folder, ..self }
    }

    /// The text that spans refer to.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and column of a byte of the text.
    pub fn position(&self, offset: usize) -> LineColumn {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        match before.rsplit_once('\n') {
            Some((lines, last)) => LineColumn {
                line: self.origin.line + lines.matches('\n').count() + 1,
                column: last.chars().count() + 1,
            },
            None => {
                LineColumn { column: self.origin.column + before.chars().count(), ..self.origin }
            }
        }
    }
}

/// One name for each file. A pipe has none but the one given.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.to_owned())
}

/// Why an included file has no text.
#[derive(Clone, Debug)]
pub(crate) enum Unread {
    Io(String),
    Encoding(String),
    TooMany,
}

/// All the files of one grammar.
#[derive(Clone, Debug)]
pub struct Sources {
    files: Vec<Source>,
    lexer: Option<FileId>,
    /// The file that each `%include` names, by the file that it is in and its path.
    pub(crate) includes: HashMap<(FileId, String), Result<FileId, Unread>>,
}

impl Sources {
    /// A grammar, and its `.lgr` file if it has one.
    pub fn new(grammar: Source, lexer: Option<Source>) -> Self {
        let mut sources = Sources { files: vec![grammar], lexer: None, includes: HashMap::new() };
        sources.lexer = lexer.map(|lexer| sources.add(lexer));
        sources
    }

    pub(crate) fn add(&mut self, source: Source) -> FileId {
        self.files.push(source);
        FileId(self.files.len() as u32 - 1)
    }

    /// Replaces some bytes of a file's text.
    pub(crate) fn replace(&mut self, span: Span, text: &str) {
        self.files[span.file.0 as usize].text.replace_range(span.start..span.end, text);
    }

    /// Every file, the main one first.
    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    /// The `.lgr` file.
    pub fn lexer(&self) -> Option<FileId> {
        self.lexer
    }

    /// The byte range of a span, clamped to its file's text and rounded down to character
    /// boundaries.
    pub fn range(&self, span: Span) -> Range<usize> {
        let text = self[span.file].text();
        text.floor_char_boundary(span.start)..text.floor_char_boundary(span.end)
    }
}

impl Index<FileId> for Sources {
    type Output = Source;

    fn index(&self, file: FileId) -> &Source {
        &self.files[file.0 as usize]
    }
}

impl From<Source> for Sources {
    fn from(grammar: Source) -> Self {
        Sources::new(grammar, None)
    }
}
