//! Parses preprocessed C11, and lists the typedef names and functions that it defines:
//! `cargo run --example c FILE`.

#[path = "../common/mod.rs"]
mod common;
mod names;

use std::process::ExitCode;

use crate::names::Names;

tbnf::tbnf! { mod c = file("examples/c/c.tbnf"); }

fn main() -> ExitCode {
    common::run(None, |name, bytes| {
        let (text, mut names) = (common::decode(name, bytes, true)?, Names::default());
        let recovered = c::Parser::new().parse_recovering_with(&mut names, &text);
        common::tree(recovered.map_err(|error| vec![error.render(name, &text)])?, name, &text)?;
        let typedefs = names.typedefs.iter().map(|name| format!("typedef {name}\n"));
        Ok(typedefs
            .chain(names.functions.iter().map(|name| format!("function {name}\n")))
            .collect())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each `T * x` in the code, whether it is a declaration.
    fn declarations(code: &str) -> Vec<bool> {
        let text = format!("typedef int T; {code}");
        let tree = c::parse_with(&mut Names::default(), &text)
            .unwrap_or_else(|error| panic!("{code}: {error}"));
        let entered = tree
            .walk()
            .filter(|(moment, node)| *moment == tbnf::Moment::Enter && node.text() == "T * x;");
        entered.map(|(_, node)| node.kind() == c::Kind::Declaration).collect()
    }

    #[test]
    fn typedef_names_have_the_scopes_of_the_standard() {
        for (code, expected) in [
            ("void f(void) { T * x; { int T; T * x; } T * x; }", &[true, false, true][..]),
            ("void f(int T) { T * x; } T * x;", &[false, true]),
            ("void f(int T); void g(int (*p)(int T)) { T * x; }", &[true]),
            ("int (*f(int a))(int T) { T * x; } int (*g(int T))(int a) { T * x; }", &[true, false]),
            ("void f(void) { enum { T = sizeof(T), U = T + 1 }; T * x; }", &[false]),
            ("void f(void) { for (int T = 0;;) if (1) T * x; T * x; }", &[false, true]),
            (
                "void f(void) { if (sizeof(enum { T })) T * x; else T * x; T * x; }",
                &[false, false, true],
            ),
            ("void f(void) { if (1) sizeof(enum { T }); else (T) 1; T * x; }", &[true]),
            ("void f(void) { T T = T + 1; T * x; }", &[false]),
            ("void f(void) { int T[sizeof(T *)], y = T[0]; T * x; }", &[false]),
            ("void f(int (T), T y) { T * x; }", &[true]),
            (
                "struct T { unsigned T : 2; const T : 3; }; void f(void) { T: goto T; T * x; }",
                &[true],
            ),
            ("int f(a, b) T a; T b; <% T * x; %>", &[true]),
        ] {
            assert_eq!(declarations(code), expected, "{code}");
        }
    }

    #[test]
    fn a_name_that_is_no_type_begins_no_declaration() {
        for code in [
            "T x;",
            "typedef int T; void f(int T) { T x; }",
            "void f(void) { { typedef int T; } T x; }",
        ] {
            assert!(c::parse_with(&mut Names::default(), code).is_err(), "{code}");
        }
    }
}
