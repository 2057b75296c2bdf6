//! Tools for Python 3.11: `cargo run --example python FILE [MODE]`.
//!
//! With no mode it lists the functions. `--defaults` finds default values that can be changed,
//! `--fields` lists the expressions in f-strings, and `--expand` prints the file with `a = a + (b)` in
//! place of `a += b`.

#[path = "../common/mod.rs"]
mod common;

use std::process::ExitCode;

use tbnf::{Moment, View};

use crate::python::ast::{Exp, Parameters};
use crate::python::node::{AugmentedAssign, Function, Parameter, Replacement};

tbnf::tbnf! { mod python = file("examples/python/python.tbnf"); }

/// As in `12: async fetch(url, /, *args, **options)`.
fn signature(tree: &python::Tree<'_>, function: Function<'_>) -> String {
    let parameters = function.parameters().map(|parameter| match parameter {
        Parameters::Parameter(plain) => plain.value().to_owned(),
        Parameters::Rest(rest) => format!("*{}", rest.value()),
        Parameters::Options(options) => format!("**{}", options.value()),
        Parameters::Slash(_) => "/".to_owned(),
        Parameters::Star(_) => "*".to_owned(),
    });
    let parameters = parameters.collect::<Vec<_>>().join(", ");
    let (line, _) =
        tree.line_column(function.is_async().unwrap_or(function.keyword()).span().start);
    let prefix = if function.is_async().is_some() { "async " } else { "" };
    format!("{line}: {prefix}{}({parameters})\n", function.name().text())
}

fn all<'t, V: View<'t, Kind = python::Kind>>(
    tree: &'t python::Tree<'_>,
) -> impl Iterator<Item = V> {
    tree.walk().filter(|(moment, _)| *moment == Moment::Enter).filter_map(|(_, node)| node.cast())
}

/// As in `3: a + b`, for each expression in an f-string.
fn fields(tree: &python::Tree<'_>) -> String {
    let line = |field: Replacement<'_>| {
        let span = field.value().span();
        format!("{}: {}\n", tree.line_column(span.start).0, tree.source()[span].escape_debug())
    };
    all(tree).map(line).collect()
}

/// Whether an expression can give a new list, set or dictionary, or a tuple that holds one.
fn is_mutable(exp: Exp<'_>) -> bool {
    let mut pending = vec![exp];
    while let Some(exp) = pending.pop() {
        match exp {
            Exp::List(_)
            | Exp::Set(_)
            | Exp::Dict(_)
            | Exp::ListComprehension(_)
            | Exp::SetComprehension(_)
            | Exp::DictComprehension(_) => return true,
            Exp::Conditional(choice) => pending.extend([choice.value(), choice.otherwise()]),
            Exp::Logical(choice) => pending.extend([choice.left(), choice.right()]),
            Exp::Named(named) => pending.push(named.value()),
            Exp::Tuple(tuple) => pending.extend(tuple.items()),
            Exp::Constant(_)
            | Exp::Number(_)
            | Exp::String(_)
            | Exp::Joined(_)
            | Exp::Lambda(_)
            | Exp::Generator(_) => {}
            // Only running the program tells what these give.
            Exp::Name(_)
            | Exp::Attribute(_)
            | Exp::Subscript(_)
            | Exp::Call(_)
            | Exp::Unary(_)
            | Exp::Binary(_)
            | Exp::Compare(_)
            | Exp::Starred(_)
            | Exp::Await(_)
            | Exp::Yield(_)
            | Exp::YieldFrom(_) => {}
        }
    }
    false
}

fn mutable_defaults(tree: &python::Tree<'_>) -> String {
    let found =
        all::<Parameter<'_>>(tree).filter(|parameter| parameter.default().is_some_and(is_mutable));
    let describe = |parameter: Parameter<'_>| {
        let (line, column) = tree.line_column(parameter.span().start);
        format!("{line}:{column}: all calls share the default of `{}`\n", parameter.name().text())
    };
    found.map(describe).collect()
}

fn expand(tree: &python::Tree<'_>) -> Result<String, tbnf::RewriteError> {
    let mut edit = tree.rewrite();
    for assign in all::<AugmentedAssign<'_>>(tree) {
        // Any other target would be evaluated twice.
        let Exp::Name(name) = assign.target() else { continue };
        let operator = assign.op();
        edit.replace(
            operator,
            format!("= {} {}", name.text(), operator.text().trim_end_matches('=')),
        );
        // The node of the value would leave out brackets around it.
        let first = assign.tokens().find(|token| token.span().start >= operator.span().end);
        edit.insert_before(first.expect("a value has a token"), "(");
        edit.insert_after(assign, ")");
    }
    edit.finish()
}

fn run(mode: Option<&str>, name: &str, bytes: Vec<u8>) -> common::Outcome {
    let text = common::decode(name, bytes, false)?;
    let mut parser = python::Parser::new().keep_tokens(mode == Some("--expand"));
    let tree = &common::tree(parser.parse_recovering(&text), name, &text)?;
    match mode {
        None => Ok(all(tree).map(|function| signature(tree, function)).collect()),
        Some("--defaults") => Ok(mutable_defaults(tree)),
        Some("--fields") => Ok(fields(tree)),
        Some("--expand") => expand(tree).map_err(|error| vec![format!("error: {error}")]),
        Some(other) => {
            Err(vec![format!("error: `{other}` is not --defaults, --fields or --expand")])
        }
    }
}

fn main() -> ExitCode {
    let mode = std::env::args_os().nth(2).map(|mode| mode.display().to_string());
    common::run(None, |name, bytes| run(mode.as_deref(), name, bytes))
}

#[cfg(test)]
mod tests {
    fn functions(text: &str) -> super::common::Outcome {
        super::run(None, "test", text.into())
    }

    #[test]
    fn functions_are_listed_with_line_and_parameters() {
        let text =
            "class A:\n  @wrap\n  async def f(a, /, b=1, *, c: int, **d):\n    def é(*e): pass";
        assert_eq!(functions(text).unwrap(), "3: async f(a, /, b, *, c, **d)\n4: é(*e)\n");
    }

    #[test]
    fn mutable_defaults_are_found() {
        let found = super::run(
            Some("--defaults"),
            "test",
            "def f(a=(), b=(1, []),\n c=x or {}): pass".into(),
        );
        assert_eq!(
            found.unwrap(),
            "1:13: all calls share the default of `b`\n2:2: all calls share the default of `c`\n"
        );
    }

    #[test]
    fn augmented_assignments_to_names_are_expanded() {
        let expanded =
            super::run(Some("--expand"), "test", "a += b # c\r\n(d) //= (e), f; g.h -= 1".into());
        assert_eq!(expanded.unwrap(), "a = a + (b) # c\r\n(d) = d // ((e), f); g.h -= 1");
    }

    #[test]
    fn f_strings_are_read_by_the_rules_of_3_12() {
        let fields = |text: &str| super::run(Some("--fields"), "test", text.into());
        for (text, expected) in [
            (r#"f"{a["k"]}{{b}}\N{DASH}" rf'\N{c}'"#, "1: a[\\\"k\\\"]\n1: c\n"),
            (
                "f'{a:={b}.{c!r}}{(d:=1)}{e=!s:>3}{f != g}'",
                "1: a\n1: b\n1: c\n1: d:=1\n1: e\n1: f != g\n",
            ),
            (
                "f'{\n  a # it's\n}' f\"\"\"\"\n{f'{b[1:]}'}\"\"\"",
                "2: a\n4: f\\'{b[1:]}\\'\n4: b[1:]\n",
            ),
        ] {
            assert_eq!(fields(text).as_deref(), Ok(expected), "{text}");
        }
        for text in ["f'{}'", "f'}'", "f'{a'", "f'{a b}'", "f'{a! r}'", "f'a\nb = 1"] {
            assert!(fields(text).is_err(), "{text}");
        }
    }

    #[test]
    fn the_hard_parts_parse() {
        for text in [
            "match = match(case)\nmatch (match):\n  case case if case: pass\n  case [*_] | {1: a}: pass",
            "match[x]: int\nmatch -x:\n\tcase A.b(c, d=-1+2j): pass",
            "with (a as b, c,): pass\nwith (a, b) as c, (d): pass\nwith (a).b: pass",
            "(a, [b, *c]), d.e = f = *g, h\nfor i, in j, : del (k), l[1:, ::2]",
            "x = 1 + \\\r\n  2 # c\r\n\x0c\r\n   # c\r\ny = [\n1if a else 2\n  ]",
            "x = Rb'\\'' f\"{a}\" '''a''b\n''' u\"\"",
        ] {
            assert_eq!(functions(text), Ok(String::new()), "{text}");
        }
    }

    #[test]
    fn one_mistake_gives_one_message() {
        for (text, message) in [
            ("a\n  b\nc\n", "unexpected indent"),
            ("if a:\n    b\n  c\nd\n", "matches no outer level"),
            ("if a:\n\tb\n        c\n", "tabs and spaces"),
            ("if a:\nb\nc\n", "expected an indented block"),
            ("def f():\n  g(a\n  return 1\nx = 2\n", "still open"),
            ("f() = 1\n", "found `=`"),
            ("f(a=1, b)\n", "found `)`"),
            ("x = 'a\ny = 1\n", "unclosed string"),
        ] {
            let errors = functions(text).unwrap_err();
            assert!(errors.len() == 1 && errors[0].contains(message), "{text}{}", errors.concat());
        }
    }
}
