//! Counts the functions, calls and composite literals of a Go file: `cargo run --example go FILE`.

#[path = "../common/mod.rs"]
mod common;

use std::process::ExitCode;

use tbnf::Moment;

use crate::go::Kind;

tbnf::tbnf! { mod go = file("examples/go/go.tbnf"); }

fn count(name: &str, bytes: Vec<u8>) -> common::Outcome {
    let text = common::decode(name, bytes, false)?;
    let tree = common::tree(go::parse_recovering(&text), name, &text)?;
    let nodes = || tree.walk().filter(|(moment, _)| *moment == Moment::Enter);
    let [functions, closures, calls, composites] =
        [Kind::Function, Kind::Closure, Kind::Call, Kind::Composite]
            .map(|kind| nodes().filter(|(_, node)| node.kind() == kind).count());
    Ok(format!(
        "{functions} functions, {closures} closures, {calls} calls, {composites} composite literals\n"
    ))
}

fn main() -> ExitCode {
    common::run(None, count)
}

#[cfg(test)]
mod tests {
    fn in_main(body: &str) -> super::common::Outcome {
        super::count("test", format!("package p\nfunc main() {{\n{body}\n}}").into())
    }

    #[test]
    fn a_brace_after_a_name_begins_the_body_of_a_control_statement() {
        for (body, calls, composites) in [
            ("if a == b { f() }", 1, 0),
            ("if a == (b{}) { f(c{{1}, 2: {}}) }", 1, 4),
            ("for _, v := range []T{{}} { _ = map[K]p.V[int]{} }", 0, 3),
            ("switch x := y.(type); x { case []int, *T: g([]byte(s), make(<-chan T)) }", 3, 0),
        ] {
            let expected = format!(
                "1 functions, 0 closures, {calls} calls, {composites} composite literals\n"
            );
            assert_eq!(in_main(body), Ok(expected), "{body}");
        }
    }

    #[test]
    fn semicolons_are_inserted_as_the_specification_says() {
        for body in
            ["f(a,\n)", "a = b +\nc", "L:\nf()", "return /* \n */ f()", "{ f() }", "var (a int)"]
        {
            assert!(in_main(body).is_ok(), "{body}");
        }
        for body in
            ["f(a\n)", "a = b\n= c", "if a {\n}\nelse {\n}", "f() /* */ g()", "_ = T{\n1\n}"]
        {
            assert_eq!(in_main(body).map_err(|errors| errors.len()), Err(1), "{body}");
        }
    }

    #[test]
    fn brackets_after_a_name_are_told_apart_by_what_follows() {
        let types = "type (A [N]T; B[P any] T; C[P *Q,] struct { a [N]T; b[T]; *c.d `e` }; D func(a []T, b[T]))";
        assert!(in_main(types).is_ok());
    }
}
