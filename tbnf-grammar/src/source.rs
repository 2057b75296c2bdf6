//! Grammar text: how it is decoded, and where a span lies in it.

use std::io::Read;
use std::ops::Range;

/// Bytes of a grammar. The text of a lexical grammar is numbered after the main one's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }
}

/// One text, with every line ending in LF.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file's name, for messages.
    pub name: String,
    /// The line and column, from 1, at which the text begins in its file.
    pub origin: (usize, usize),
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
        Source { name: name.into(), origin: (1, 1), text, lossy: false }
    }

    /// A file in UTF-8, or in UTF-16 with its mark. Other bytes may stand in comments.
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
    /// The file's, or a sentence that names its encoding.
    pub fn read(
        name: impl Into<String>,
        path: &std::path::Path,
    ) -> std::io::Result<Result<Self, String>> {
        let mut bytes = Vec::new();
        // UTF-16 takes two bytes for one, and CRLF two for one again.
        std::fs::File::open(path)?
            .take(4 * (crate::limits::TEXT_BYTES as u64 + 2))
            .read_to_end(&mut bytes)?;
        Ok(Source::from_bytes(name, &bytes))
    }

    /// The text that spans refer to.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and column, from 1, of a byte of the text.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        match before.rsplit_once('\n') {
            Some((lines, last)) => {
                (self.origin.0 + lines.matches('\n').count() + 1, last.chars().count() + 1)
            }
            None => (self.origin.0, self.origin.1 + before.chars().count()),
        }
    }
}

/// A grammar's text, and that of its lexical grammar if it has one.
#[derive(Clone, Debug)]
pub struct Sources {
    /// The grammar.
    pub grammar: Source,
    /// The `.lgr` file.
    pub lexer: Option<Source>,
}

impl Sources {
    pub(crate) fn lexer_offset(&self) -> usize {
        self.grammar.text.len() + 1
    }

    /// The text that a span lies in, and its bytes there.
    pub fn locate(&self, span: Span) -> (&Source, Range<usize>) {
        let (source, offset) = match &self.lexer {
            Some(lexer) if span.start >= self.lexer_offset() => (lexer, self.lexer_offset()),
            _ => (&self.grammar, 0),
        };
        let boundary = |at: usize| source.text.floor_char_boundary(at - offset);
        (source, boundary(span.start)..boundary(span.end))
    }
}

impl From<Source> for Sources {
    fn from(grammar: Source) -> Self {
        Sources { grammar, lexer: None }
    }
}

/// Why bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Undecodable {
    /// A byte that UTF-8 does not allow, and its line.
    #[expect(missing_docs, reason = "the variant's line says it")]
    NotUtf8 { byte: u8, line: usize },
    /// The encoding that the bytes seem to be in.
    Other(&'static str),
}

impl std::fmt::Display for Undecodable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Undecodable::NotUtf8 { byte, line } => {
                write!(
                    f,
                    "byte 0x{byte:02X} on line {line} is not UTF-8; the encoding may be Latin-1 or Windows-1252"
                )?;
            }
            Undecodable::Other(encoding) => write!(f, "the encoding is {encoding}")?,
        }
        f.write_str("; save the file as UTF-8")
    }
}

/// Decodes UTF-8, or UTF-16 with its byte-order mark.
///
/// # Errors
/// Any other encoding.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let (units, odd) = rest.as_chunks();
        let text: Result<String, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
        text.ok().filter(|_| odd.is_empty()).ok_or(Undecodable::Other("UTF-16, but damaged"))
    };
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(Undecodable::Other("UTF-32")),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] | [0, 1..=127, 0, 1..=127, ..] => {
            Err(Undecodable::Other("probably UTF-16 without a byte-order mark"))
        }
        _ => str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
            let (good, bad) = bytes.split_at(error.valid_up_to());
            Undecodable::NotUtf8 {
                byte: bad[0],
                line: 1 + good.iter().filter(|&&byte| byte == b'\n').count(),
            }
        }),
    }
}
