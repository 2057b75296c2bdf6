//! Gets the grammar's text, whichever form it came in.

use std::path::PathBuf;
use std::sync::LazyLock;

use proc_macro2::Span;
use syn::LitStr;
use tbnf_grammar::{Code, FileId, LineColumn, Source, Sources};

use crate::input::{Body, Input};
use crate::token_form::{self, SpanMap};

pub(crate) struct Grammar {
    pub(crate) sources: Sources,
    /// In the token form, where each token of the text came from.
    pub(crate) tokens: Option<SpanMap>,
    /// The spans that rustc underlines for an error in the grammar, and for one in the lexical
    /// grammar.
    pub(crate) anchors: [Span; 2],
}

impl Grammar {
    pub(crate) fn load(input: &Input) -> syn::Result<Self> {
        let (mut grammar, tokens, anchor) = match &input.body {
            Body::Tokens(stream) => {
                let (text, map) = token_form::to_text(stream.clone())?;
                (Source::new("grammar", &text), Some(map), input.name.span())
            }
            Body::Text(literal) if is_file_name(&literal.value()) => {
                let message = format!(
                    "this is no grammar; to read a file, write `file({})`",
                    literal.token()
                );
                return Err(syn::Error::new(literal.span(), message));
            }
            Body::Text(literal) => (from_literal(literal), None, input.name.span()),
            Body::File(path) => (from_file(path)?, None, path.span()),
        };
        let lexer = input.lexer.as_ref().map(from_file).transpose()?;
        let anchors = [anchor, input.lexer.as_ref().map_or(anchor, LitStr::span)];
        if grammar.path.is_none() {
            grammar.folder.0 = crate_root();
        }
        let mut sources = Sources::new(grammar, lexer);
        sources.read_includes(&mut Source::read);
        Ok(Grammar { sources, tokens, anchors })
    }

    /// The paths of the files that were read.
    pub(crate) fn files(&self) -> impl Iterator<Item = String> {
        let paths = self.sources.files().filter_map(|file| self.sources[file].path.as_ref());
        paths.map(|path| path.to_string_lossy().into_owned())
    }

    /// In the token form, the span for a generated name that is written at `span`.
    pub(crate) fn name_span(&self, span: tbnf_grammar::Span) -> Option<Span> {
        static IS_IN_EDITOR: LazyLock<bool> = LazyLock::new(|| {
            let program = std::env::current_exe().unwrap_or_default();
            program.file_name().is_some_and(|name| name.to_string_lossy().contains("rust-analyzer"))
        });
        let tokens = self.tokens.as_ref().filter(|_| span.file == FileId::MAIN)?;
        let written = tokens.ends(self.sources.range(span))?.0;
        // With the macro's context, lints leave the name alone, but rust-analyzer offers the macro as
        // a second definition.
        Some(if *IS_IN_EDITOR { written } else { Span::call_site().located_at(written) })
    }

    pub(crate) fn is_token_form(&self) -> bool {
        self.tokens.is_some()
    }
}

/// Whether `text` looks like a path: it has a grammar file's extension, and neither the arrow nor
/// the colon that a rule needs.
fn is_file_name(text: &str) -> bool {
    (text.ends_with(".tbnf") || text.ends_with(".grm")) && !text.contains(['>', ':'])
}

fn from_literal(literal: &LitStr) -> Source {
    let (written, text) = (literal.token().to_string(), literal.value());
    let opener = written.find('"').map_or(0, |quote| quote + 1);
    // If the literal has escapes, lines and columns in its value do not match those in the file.
    if !written[opener..].starts_with(&text) {
        return Source::new("grammar text", &text);
    }
    let span = literal.span().unwrap();
    let mut source = Source::new(span.file(), &text);
    source.origin = LineColumn { line: span.line().max(1), column: span.column().max(1) + opener };
    source
}

fn crate_root() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default()
}

fn from_file(literal: &LitStr) -> syn::Result<Source> {
    let name = literal.value();

    let fail = |code: Code, message: String| {
        syn::Error::new(literal.span(), format!("[{}] {message}", code.name()))
    };
    let unreadable = |error| {
        fail(
            Code::UnreadableFile,
            format!(
                "cannot read `{name}`: {error}\nhelp: a relative path starts in the folder of the crate's Cargo.toml"
            ),
        )
    };
    Source::read(&name, &crate_root().join(&name))
        .map_err(unreadable)?
        .map_err(|why| fail(Code::Encoding, format!("cannot read `{name}`: {why}")))
}
