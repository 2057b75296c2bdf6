//! Checks a JavaScript file, and lists its imports and exports:
//! `cargo run --example javascript FILE`.

#[path = "../common/mod.rs"]
mod common;

use std::process::ExitCode;

use tbnf::Moment;

use crate::javascript::ast::{Binding, Declaration, Imported};
use crate::javascript::{Ast, Kind, Node};

tbnf::tbnf! { mod javascript = file("examples/javascript/javascript.tbnf"); }

/// The names that a pattern binds.
fn bound_names(pattern: Binding<'_>) -> Vec<&str> {
    let (mut pending, mut names) = (vec![*pattern], Vec::new());
    while let Some(node) = pending.pop() {
        match node.into() {
            Ast::Name(name) => names.push(name.text()),
            Ast::Default(default) => pending.push(*default.target()),
            Ast::Part(part) => pending.push(*part.target()),
            _ => pending.extend(node.children()),
        }
    }
    names.reverse();
    names
}

/// What one item of the program imports or exports.
fn describe(item: Node<'_>) -> Option<(&'static str, Vec<&str>, Option<&str>)> {
    Some(match item.into() {
        Ast::Import(import) => {
            let named = import.imported().map(|name| match name {
                Imported::ImportName(name) => {
                    name.imported().map_or(name.text(), |word| word.text())
                }
                Imported::Namespace(_) => "*",
            });
            let names = import.default().map(|_| "default").into_iter().chain(named).collect();
            ("import", names, Some(import.source().text()))
        }
        Ast::ExportAll(export) => {
            let name = export.exported().map_or("*", |word| word.text());
            ("export", vec![name], Some(export.source().text()))
        }
        Ast::ExportNames(export) => {
            let names = export.names().map(|name| name.exported().unwrap_or(name.local()).text());
            ("export", names.collect(), export.source().map(|source| source.text()))
        }
        Ast::ExportDefault(_) => ("export", vec!["default"], None),
        Ast::Export(export) => match export.declaration() {
            Declaration::FunctionDeclaration(function) => {
                ("export", vec![function.name().text()], None)
            }
            Declaration::ClassDeclaration(class) => ("export", vec![class.name().text()], None),
            Declaration::Variables(all) => (
                "export",
                all.variables().flat_map(|one| bound_names(one.target())).collect(),
                None,
            ),
        },
        _ => return None,
    })
}

fn list_bindings(name: &str, bytes: Vec<u8>) -> common::Outcome {
    let text = common::decode(name, bytes, false)?;
    let tree = common::tree(javascript::parse_recovering(&text), name, &text)?;
    let mut report = String::new();
    for (verb, names, source) in tree.root().children().filter_map(describe) {
        let source = source.map_or(String::new(), |source| format!(" from {source}"));
        report += &format!("{verb} {{{}}}{source}\n", names.join(", "));
    }
    let count = |kinds: &[Kind]| {
        tree.walk()
            .filter(|(moment, node)| *moment == Moment::Enter && kinds.contains(&node.kind()))
            .count()
    };
    let functions = count(&[Kind::Function, Kind::FunctionDeclaration, Kind::Arrow, Kind::Method]);
    let (classes, calls) = (count(&[Kind::Class, Kind::ClassDeclaration]), count(&[Kind::Call]));
    Ok(format!("{report}functions: {functions}, classes: {classes}, calls: {calls}\n"))
}

fn main() -> ExitCode {
    common::run(None, list_bindings)
}

#[cfg(test)]
mod tests {
    use super::{javascript, list_bindings};

    #[test]
    fn imports_and_exports_are_listed() {
        let text = "import a, {b as c, d} from 'm'\nexport * as e from 'n'\nexport {f as g}\n\
                    export const {h, i: [j = k()], ...l} = m, n = () => {}\nexport default class {}";
        assert_eq!(
            list_bindings("test", text.into()).unwrap(),
            "import {default, b, d} from 'm'\nexport {e} from 'n'\nexport {g}\nexport {h, j, l, n}\n\
             export {default}\nfunctions: 1, classes: 1, calls: 1\n"
        );
    }

    /// The kinds of the statements, and of the top of each expression.
    fn outline(text: &str) -> String {
        let tree = javascript::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let tops = tree.root().children().map(|item| match item.kind() {
            javascript::Kind::Expression => item.children().next().unwrap().label(),
            _ => item.label(),
        });
        tops.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_hard_parts_are_read_as_the_specification_says() {
        for (text, expected) in [
            ("a\n++\nb", "name prefix"),
            ("a\n(b)\n/c/g", "binary"),
            ("return\na", "return name"),
            ("do ; while (0) a; do ; while (0); b", "do name do name"),
            ("{} /a/.b; ({}) / a / b", "block member binary"),
            ("if (a) /=/.b; a /= b", "if assign"),
            ("`a${`${{}.b}$`}\\``", "template"),
            (
                "async\nfunction f() {} async (a) \n async (a) => b",
                "name function_declaration call arrow",
            ),
            ("(a, {b = 1}, ...[c]) => {}\n(a, b)", "arrow sequence"),
            ("[a.b, , {c: [d] = e}] = f; ({a} = b); [a, , b]", "assign assign array"),
            (
                "let\na; let [b] = c; let + 1; let: for (let in of) ;",
                "variables variables binary labelled",
            ),
            (
                "for (var a = 1 in b) ; for (async of => 1;;) ; for await (of of of) ;",
                "for_in for for_of",
            ),
            ("yield /a/g; await (a); yield\n*a", "yield unary binary"),
            (
                "class A { static; get\nb() {} static async *#c() {} d = 1\nstatic {} }",
                "class_declaration",
            ),
            ("a?.5:1; a?.[0]?.(); new new a()(); new a.b", "conditional call new new"),
            ("\\u{61}\u{200d}é$ = 0777 + 09.5 + 1_0n <!-- a\n--> b", "assign"),
            ("--> a\n /* b */ --> c\nd /*\n*/ --> e\nf --> g", "name binary"),
            ("01.a + 08.5.b", "binary"),
        ] {
            assert_eq!(outline(text), expected, "{text}");
        }
    }

    #[test]
    fn functions_that_are_cut_off_in_a_list_are_kept() {
        // Each list may still be a pattern, which the shortest ending does not finish.
        for count in [1, 2, 200] {
            let text = "function f(){\n  x=[a,\n".repeat(count);
            let tbnf::Recovered { tree, errors, .. } = javascript::parse_recovering(&text);
            let functions = tree.unwrap().to_string().matches("+ function").count();
            assert_eq!((errors.len(), functions), (1, count));
        }
    }

    #[test]
    fn a_line_full_of_errors_gets_few_messages() {
        let text = format!("x={}\nf(a, b);\ng(c);", "/[a;".repeat(5000));
        let errors = javascript::parse_recovering(&text).errors;
        assert!((2..=34).contains(&errors.len()), "{}", errors.len());
    }

    #[test]
    fn what_the_grammar_forbids_is_refused() {
        for text in [
            "a b",
            "throw\na",
            "a\n=> b",
            "(a.b) => c",
            "({a = 1})",
            "1 = a",
            "-a ** b",
            "a ?? b || c",
            "function () {}",
            "for (a\nb\n) ;",
            "if (a) else ;",
            "'\\x'",
            "a → b",
            "`${}`",
        ] {
            assert!(javascript::parse(text).is_err(), "{text}");
        }
    }
}
