//! The example grammars and tree-sitter's, with real files for each.

use std::path::{Path, PathBuf};
use std::process::Command;

use tbnf::{Moment, ParseError};

use super::kinds::File;

tbnf::tbnf! { mod go = file("../examples/go/go.tbnf"); }

pub struct Language {
    pub name: &'static str,
    folder: fn() -> PathBuf,
    ending: &'static str,
    read: fn(String) -> Option<File>,
    /// The errors, and how many functions the tree has.
    pub recover: fn(&str) -> (Vec<ParseError>, usize),
    pub peer: tree_sitter::Language,
    pub peer_functions: &'static [&'static str],
}

macro_rules! language {
    ($name:literal, $module:path, $ending:literal, $folder:expr, $kinds:pat, $peer:expr, $peer_functions:expr) => {{
        use $module as grammar;
        Language {
            name: $name,
            folder: || $folder,
            ending: $ending,
            read: |text| {
                let tree = grammar::Parser::new().keep_tokens(true).parse(&text).ok()?;
                let tokens = tree.tokens().map(|token| token.span()).collect();
                let comments = tree.comments().map(|comment| comment.span()).collect();
                Some(File { text, tokens, comments })
            },
            recover: |text| {
                use grammar::Kind::*;
                let tbnf::Recovered { tree, errors, .. } = grammar::parse_recovering(text);
                let entered = tree.iter().flat_map(|tree| tree.walk());
                let entered = entered.filter(|(moment, _)| *moment == Moment::Enter);
                (errors, entered.filter(|(_, node)| matches!(node.kind(), $kinds)).count())
            },
            peer: $peer.into(),
            peer_functions: $peer_functions,
        }
    }};
}

pub fn all() -> [Language; 4] {
    [
        language!(
            "Python",
            crate::python::python,
            "py",
            printed("python3", &["-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"]),
            Function,
            tree_sitter_python::LANGUAGE,
            &["function_definition"]
        ),
        language!(
            "JavaScript",
            crate::javascript::javascript,
            "js",
            printed("npm", &["root", "--global"]).join("npm"),
            Function | FunctionDeclaration | Method | Arrow,
            tree_sitter_javascript::LANGUAGE,
            &[
                "function_expression",
                "function_declaration",
                "generator_function",
                "generator_function_declaration",
                "method_definition",
                "arrow_function"
            ]
        ),
        language!(
            "Lua",
            crate::lua::lua,
            "lua",
            "/usr/share/nmap/nselib".into(),
            Body,
            tree_sitter_lua::LANGUAGE,
            &["function_declaration", "function_definition"]
        ),
        language!(
            "Go",
            go,
            "go",
            "/usr/share/go-1.19/src".into(),
            Function,
            tree_sitter_go::LANGUAGE,
            &["function_declaration", "method_declaration"]
        ),
    ]
}

fn printed(program: &str, arguments: &[&str]) -> PathBuf {
    let output = Command::new(program).args(arguments).output().map(|output| output.stdout);
    String::from_utf8(output.unwrap_or_default()).unwrap().trim().into()
}

fn find(folder: &Path, ending: &str, found: &mut Vec<PathBuf>) {
    for path in folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.ends_with("site-packages") && !path.ends_with("testdata") {
            find(&path, ending, found);
        } else if path.extension().is_some_and(|own| own == ending) {
            found.push(path);
        }
    }
}

impl Language {
    /// Those of 3 to 100 kB that are correct and have at least five functions.
    pub fn files(&self) -> Vec<File> {
        let mut paths = Vec::new();
        find(&(self.folder)(), self.ending, &mut paths);
        paths.sort();
        let texts = paths.iter().filter_map(|path| std::fs::read_to_string(path).ok());
        let texts = texts.filter(|text| (3_000..100_000).contains(&text.len()));
        texts.filter_map(self.read).filter(|file| (self.recover)(&file.text).1 >= 5).collect()
    }
}
