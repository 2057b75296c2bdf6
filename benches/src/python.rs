//! The Python example's grammar against ruff's parser and formatter, on the standard library of `python3`.

use std::path::{Path, PathBuf};
use std::process::Command;

use ruff_python_ast::Stmt;
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use tbnf::Moment;

use crate::race::{contestant, run};

tbnf::tbnf! { #[tbnf(print)] pub mod python = file("../examples/python/python.tbnf"); }

fn read_sources(folder: &Path, sources: &mut Vec<String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.ends_with("site-packages") {
            read_sources(&path, sources);
        } else if path.extension().is_some_and(|ending| ending == "py") {
            sources.extend(std::fs::read_to_string(path));
        }
    }
}

struct Functions(usize);

impl StatementVisitor<'_> for Functions {
    fn visit_stmt(&mut self, statement: &Stmt) {
        self.0 += usize::from(statement.is_function_def_stmt());
        walk_stmt(self, statement);
    }
}

pub fn library_folder() -> PathBuf {
    let script = "import sysconfig; print(sysconfig.get_path('stdlib'), end='')";
    let folder = Command::new("python3").args(["-c", script]).output().unwrap().stdout;
    String::from_utf8(folder).unwrap().into()
}

/// The files that ruff accepts.
pub fn library() -> Vec<String> {
    let mut sources = Vec::new();
    read_sources(&library_folder(), &mut sources);
    sources.retain(|text| ruff_python_parser::parse_module(text).is_ok());
    sources
}

pub fn race() {
    let sources = library();
    for text in &sources {
        let mut theirs = Functions(0);
        theirs.visit_body(ruff_python_parser::parse_module(text).unwrap().suite());
        let tree = python::parse(text).unwrap();
        let entered = tree.walk().filter(|(moment, _)| *moment == Moment::Enter);
        let ours = entered.filter(|(_, node)| node.kind() == python::Kind::Function);
        assert_eq!(ours.count(), theirs.0);
    }
    let megabytes = sources.iter().map(String::len).sum::<usize>() / 1_000_000;
    let parsed = |parse: fn(&str) -> bool| sources.iter().filter(|text| parse(text)).count();
    run(
        &format!("Python's standard library, {} files, {megabytes} MB", sources.len()),
        &[
            contestant("tbnf", || parsed(|text| python::parse(text).is_ok())),
            contestant("ruff", || parsed(|text| ruff_python_parser::parse_module(text).is_ok())),
        ],
    );
    let text = std::fs::read_to_string(library_folder().join("_pydecimal.py")).unwrap();
    let language = tree_sitter_python::LANGUAGE.into();
    crate::typing::race("One Python file", &text, language, |text| python::parse(text).is_ok());
}

pub fn race_formatters() {
    let sources = library();
    let ours = |text: &str| python::format(text, 88).unwrap().len();
    let theirs = |text: &str| {
        let printed = ruff_python_formatter::format_module_source(text, Default::default());
        printed.map_or(0, |printed| printed.as_code().len())
    };
    let all =
        |format: &dyn Fn(&str) -> usize| sources.iter().map(|text| format(text)).sum::<usize>();
    run(
        "Formatting Python's standard library",
        &[contestant("tbnf", || all(&ours)), contestant("ruff", || all(&theirs))],
    );

    let nested = |depth: usize| format!("x = {}1{}\n", "f(a, ".repeat(depth), ")".repeat(depth));
    let (short, long) = (nested(10_000), nested(100_000));
    run(
        "Formatting nested calls",
        &[contestant("10,000", || ours(&short)), contestant("100,000", || ours(&long))],
    );
}
