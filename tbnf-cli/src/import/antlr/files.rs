//! Finds a grammar's lexer and its imports beside it, and makes one grammar of them all.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use tbnf_grammar::Source;

use super::read::read;
use super::syntax::{FileNumber, Grammar, Parsed, Place, Remark, Role, is_token_name};

const MOST_FILES: usize = 100;

pub(super) struct Files {
    folder: PathBuf,
    /// By [`FileNumber`].
    pub(super) sources: Vec<Source>,
    names: HashSet<String>,
}

impl Files {
    pub(super) fn new(main: Source, folder: &Path) -> Self {
        Files { folder: folder.to_owned(), sources: vec![main], names: HashSet::new() }
    }

    /// The parser's rules come first, and of each kind a file's own before those that it imports.
    pub(super) fn load(&mut self, remarks: &mut Vec<Remark>) -> Parsed<Grammar> {
        let first = self.with_imports(FileNumber(0), remarks)?;
        let other = match (first.role, first.lexer.clone()) {
            (Role::Lexer, _) => {
                let stem = first.name.strip_suffix("Lexer").unwrap_or(&first.name);
                let names = [format!("{stem}Parser"), stem.to_owned()];
                let is_there = |name: &&String| **name != first.name && self.path(name).is_file();
                let message =
                    "this grammar has only tokens: import the parser grammar that uses it";
                Some((
                    names.iter().find(is_there).ok_or(first.at.error(message))?.clone(),
                    first.at,
                ))
            }
            (Role::Parser, None) if first.lexer_rules().next().is_none() => {
                return Err(first.at.error("a parser grammar needs the option `tokenVocab`"));
            }
            (Role::Combined, Some((name, _))) if !self.path(&name).is_file() => None,
            (_, lexer) => lexer,
        };
        let other = other.map(|(name, at)| self.beside(&name, at, remarks)).transpose()?.flatten();
        let (mut parser, lexer) = match other {
            Some(other) if first.role == Role::Lexer => (other, first),
            Some(other) => (first, other),
            None => return Ok(first),
        };
        merge(&mut parser, lexer);
        Ok(parser)
    }

    fn path(&self, name: &str) -> PathBuf {
        let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
        self.folder.join(format!("{name}.g4"))
    }

    /// Returns `None` for a grammar that has been read already.
    fn beside(
        &mut self,
        name: &str,
        at: Place,
        remarks: &mut Vec<Remark>,
    ) -> Parsed<Option<Grammar>> {
        if !self.names.insert(name.to_owned()) {
            return Ok(None);
        } else if self.sources.len() == MOST_FILES {
            return Err(at.error(format!("the limit is {MOST_FILES} files")));
        }
        let (path, shown) = (self.path(name), self.path(name).display().to_string());
        let source = Source::read(&shown, &path).map_err(|error| error.to_string()).flatten();
        self.sources.push(source.map_err(|why| at.error(format!("cannot read {shown}: {why}")))?);
        self.with_imports(FileNumber(self.sources.len() - 1), remarks).map(Some)
    }

    fn with_imports(&mut self, file: FileNumber, remarks: &mut Vec<Remark>) -> Parsed<Grammar> {
        let mut grammar = read(self.sources[file.0].text(), file, remarks)?;
        self.names.insert(grammar.name.clone());
        let mut defined = HashSet::new();
        if let Some(again) = grammar.rules.iter().find(|rule| !defined.insert(&rule.name)) {
            return Err(again.at.error(format!("`{}` is defined twice", again.name)));
        }
        let ignores_case = grammar.ignores_case;
        for (name, at) in grammar.imports.clone() {
            if let Some(imported) = self.beside(&name, at, remarks)? {
                merge(&mut grammar, imported);
            }
        }
        for rule in grammar.rules.iter_mut().filter(|_| ignores_case) {
            rule.ignores_case.get_or_insert(true);
        }
        Ok(grammar)
    }
}

fn merge(grammar: &mut Grammar, mut other: Grammar) {
    let own: HashSet<_> = grammar.rules.iter().map(|rule| rule.name.clone()).collect();
    other.rules.retain(|rule| !own.contains(&rule.name));
    // Both files often begin with the same licence.
    other.header.retain(|comment| !grammar.header.contains(comment));
    match other.rules.first_mut().filter(|rule| is_token_name(&rule.name)) {
        Some(first) => drop(first.comments.splice(..0, other.header)),
        None => grammar.header.append(&mut other.header),
    }
    grammar.rules.append(&mut other.rules);
    grammar.footer.append(&mut other.footer);
}
