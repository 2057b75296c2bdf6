//! Options and lists add no conflict, and take no room to speak of.

use tbnf_grammar::{Code, Compiled, Options};

use crate::support::{compile, parser};

pub fn clean(text: &str) -> Compiled {
    let compilation = compile(text, Options::default());
    assert_eq!(compilation.diagnostics, [], "{text}");
    compilation.compiled.unwrap()
}

#[test]
fn unambiguous_rules_have_no_conflicts() {
    for (rules, inputs) in [
        ("[X] y | X z", &["x y", "y", "x z"][..]),
        ("X* a | X* b", &["a", "x x b"]),
        ("p=X+ a +> m | q=X+ b +> n", &["x x a", "x b"]),
        ("X+ a | X X b", &["x x a", "x x b"]),
        ("X+ a | (X | y)+ b", &["x x a", "x x b", "x y b"]),
        ("X/','+ [','] | X ',' X '!'", &["x, x,", "x, x !"]),
        ("X 2@4 | X X X X X", &["x x", "x x x x x"]),
        ("X 2@ a | X+ b", &["x x x a", "x b"]),
        ("(k=X ':' v=X)+ a +> m | (X ':' X)+ b +> n", &["x:x x:x a", "x:x b"]),
        ("X* X y", &["x y", "x x x y"]),
    ] {
        let mut parser = parser(&clean(&format!("Goal -> {rules}; X -> x +> x;")));
        for input in inputs {
            let tree =
                parser.parse(*input).unwrap_or_else(|error| panic!("{rules} on {input}: {error}"));
            assert_eq!(
                tree.root().children().count(),
                input.matches('x').count(),
                "{rules} on {input}"
            );
        }
    }
}

#[test]
fn many_options_stay_small_and_add_no_conflict() {
    let options: String = (0..25).map(|n| format!("[Part{n}] ")).collect();
    let parts: String = (0..25).map(|n| format!("Part{n} -> k{n} +> part{n};")).collect();
    let compiled = clean(&format!(
        "Goal ~> {options} end +> all; Goal -> Part3 Part20 other +> some; {parts}"
    ));
    assert!(compiled.summary().rules < 200, "{:?}", compiled.summary());
    let mut parser = parser(&compiled);
    assert_eq!(
        parser.parse("k0 k3 k20 k24 end").unwrap().to_string(),
        "+ all\n  + part24\n  + part20\n  + part3\n  + part0\n"
    );
    assert_eq!(parser.parse("k3 k20 other").unwrap().root().label(), "some");
    assert!(parser.parse("k20 k3 end").is_err());
}

#[test]
fn bounds_are_exact() {
    for (bounds, allowed) in [
        ("2@4", 2..=4),
        ("3@", 3..=99),
        ("@4", 0..=4),
        ("2@0", 2..=99),
        ("1@1", 1..=1),
        ("5@40", 5..=40),
    ] {
        for separator in ["", ","] {
            let written = if separator.is_empty() { "" } else { "/','" };
            let mut parser = parser(&clean(&format!("Goal -> x{written} {bounds} ';';")));
            for count in 0..45 {
                let input = vec!["x "; count].join(separator) + ";";
                assert_eq!(
                    parser.parse(&input).is_ok(),
                    allowed.contains(&count),
                    "{bounds} on {input}"
                );
            }
        }
    }
}

#[test]
fn a_reversed_group_reverses_its_items() {
    let mut parser = parser(&clean("Goal -> X (X Y+)~ X; X -> <id> +> x(1); Y -> <int> +> y(1);"));
    assert_eq!(
        parser
            .parse("a b 1 2 c")
            .unwrap()
            .root()
            .children()
            .map(|node| node.value())
            .collect::<String>(),
        "a12bc"
    );
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it is slow unoptimised, so it is left to CI and --release")]
fn past_a_limit_a_grammar_is_refused() {
    let doubling: String = (0..40).map(|n| format!("a{n} -> a{0} a{0}\n", n + 1)).collect();
    let chain: String = (0..1000).map(|n| format!("a{n} -> a{} | x y +> n{n}\n", n + 1)).collect();
    for text in [
        format!("{doubling}a40 -> ;"),
        format!("{chain}a1000 -> z +> z;"),
        format!("Goal -> {}x{};", "(".repeat(100_000), ")".repeat(100_000)),
        format!("Goal -> x{};", "?".repeat(100_000)),
        format!("Goal -> {};", "x ".repeat(1001)),
        "Goal -> x 1@99999999999999999999999;".to_owned(),
        "Goal -> ((x 1000@1000) 1000@1000) 1000@1000;".to_owned(),
        r#"<a> = "[ab]*a[ab]{30}"; Goal -> <a>;"#.to_owned(),
        format!("Goal -> x %[\"1-{}\"];", "(".repeat(100_000)),
        " ".repeat(5 << 20),
    ] {
        let diagnostics = compile(&text, Options::default()).diagnostics;
        assert!(
            diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Limit),
            "{}: {diagnostics:?}",
            &text[..30]
        );
    }
    let sources =
        crate::lexical::sources("Goal -> <a>;", &format!("<a> -> a0\n{doubling}a40 -> 'x'"));
    assert_eq!(
        tbnf_grammar::compile(&sources, Options::default()).diagnostics[0].code,
        Code::Limit
    );
}

#[test]
fn a_separator_can_be_optional() {
    let mut parser = parser(&clean("Goal -> a/[',']+ b;"));
    let verdicts = ["a a, a b", "a b", "a, b", "a,, a b"].map(|text| parser.parse(text).is_ok());
    assert_eq!(verdicts, [true, true, false, false]);
}
