//! Reads a whole file, and the files that it includes.

use super::cursor::{Cursor, Parsed};
use super::parser::Parser;
use super::token::{self, Kind};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::{FileId, Unread};

impl Parser<'_, '_> {
    pub(super) fn read_file(&mut self, file: FileId, token_form: bool) {
        let tokens = Cursor::new(token::tokenize(self.sources, file, self.report));
        let outer = (
            std::mem::replace(&mut self.tokens, tokens),
            std::mem::replace(&mut self.token_form, token_form),
        );
        self.open.push(file);
        self.read.push(file);
        while self.tokens.kind() != Kind::End {
            let start = self.tokens.at;
            let result = if self.head_ahead() { self.rule() } else { self.declaration() };
            if let Err(error) = result {
                self.recover(error, start);
            }
        }
        self.open.pop();
        self.file.name_uses.append(&mut self.tokens.name_uses);
        (self.tokens, self.token_form) = outer;
    }

    /// Parses the rest of an `%include`, and then its file.
    pub(super) fn include(&mut self) -> Parsed<()> {
        let name = self.tokens.word("a path in quotes")?;
        let unread = |code, why: &str| {
            Diagnostic::error(code, name.span, format!("cannot read `{}`: {why}", name.text))
        };
        let error = match self.sources.includes.get(&(name.span.file, name.text.clone())) {
            Some(Ok(file)) if self.open.contains(file) => {
                let message = format!("`{}` includes itself", self.sources[*file].name);
                let chain = self.open.iter().skip_while(|open| *open != file).chain([file]);
                let chain: Vec<_> = chain.map(|&file| &*self.sources[file].name).collect();
                Diagnostic::error(Code::Misplaced, name.span, message)
                    .note(chain.join(" includes "))
                    .help("remove this line: a rule can use the rules of every file that is read")
            }
            Some(Ok(file)) if self.read.contains(file) => return Ok(()),
            Some(Ok(_)) if self.open.len() > limits::NESTING => {
                Diagnostic::limit(name.span, "levels of included files", limits::NESTING)
            }
            Some(&Ok(file)) => {
                self.read_file(file, false);
                return Ok(());
            }
            Some(Err(Unread::TooMany)) => {
                let what = format!("included files, of {} bytes in all", limits::TEXT_BYTES);
                Diagnostic::limit(name.span, &what, limits::FILES)
            }
            Some(Err(Unread::Encoding(why))) => {
                unread(Code::Encoding, why).help("save it as UTF-8")
            }
            Some(Err(Unread::Io(why))) => unread(Code::UnreadableFile, why).help(
                "a path starts at the including file, or in Rust source at the crate's Cargo.toml",
            ),
            None => unread(Code::UnreadableFile, "this grammar is not in a file").help("remove it"),
        };
        self.report.add(error);
        Ok(())
    }
}
