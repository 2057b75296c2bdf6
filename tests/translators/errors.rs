//! What a syntax error says.

use tbnf::{ParseError, tbnf};

tbnf! { pub mod toy {
    %comment "/*" "*/";
    %name Exp "an expression";
    %name <identifier> "a name";
    { '<' } <>;
    { '+' } <<;
    { '*' } <<;
    Goal  -> Stmt* <eof>;
    Stmt  -> let name=<identifier> '=' Exp ';'        +> let
          -> print Exp/','+ ';'                       +> print
          -> while Exp Block                          +> while
          -> if Exp Block [else otherwise=Block]      +> if;
    Block -> '{' Stmt* '}'                            +> block;
    Exp   -> Exp ('<' | '+' | '*') Exp                +> binary(2)
          -> (<identifier> | <integer> | <string>)    +> atom(1)
          -> '(' Exp ')';
} }

fn error(text: &str) -> ParseError {
    toy::parse(text).unwrap_err()
}

#[test]
fn a_message_says_what_was_found_and_expected() {
    for (text, expected) in [
        ("let a = ;", "1:9: expected an expression, found `;`"),
        ("let if = 1;", "1:5: expected a name, found `if`, which is a reserved word"),
        ("let 12", "1:5: expected a name, found integer `12`"),
        ("print a < b < c;", "1:13: `<` cannot be chained with the `<` before it; add brackets"),
        (
            "print (a;",
            "1:9: expected `<`, `+`, `*` or `)`, found `;` (the `(` at 1:7 is still open)",
        ),
        (
            "if a {\n print 1;",
            "2:10: missing `}`: expected `let`, `print`, `while`, `if` or `}`, found end of input (the `{` at 1:6 is still open)",
        ),
        ("print \"abc;\nprint 1;", "1:7: unclosed string"),
        ("print 1; /* a", "1:10: unclosed comment"),
        ("p\0r\0", "1:1: expected `let`, `print`, `while`, `if` or end of input, found `p`"),
        (
            "\0p\0r",
            "1:1: illegal character `\\u{0}`; the text may be UTF-16 that was read as UTF-8",
        ),
    ] {
        assert_eq!(error(text).to_string(), expected);
    }
    assert_eq!(error("let a = ;").expected(), ["a name", "integer", "string", "`(`"]);
    assert_eq!((error("let 12").found(), error("let").found()), (Some("12"), None));
}

#[test]
fn lines_and_columns_count_characters() {
    for (text, place) in [
        ("print 1;\r\n\tprint \"é日\" )", (2, 13)),
        ("print 1;\r\r)", (3, 1)),
        ("\u{feff})", (1, 1)),
    ] {
        let error = error(text);
        assert_eq!(((error.line(), error.column()), &text[error.span()]), (place, ")"));
    }
}

#[test]
fn a_byte_order_mark_inside_the_text_does_not_cut_the_line_short() {
    let text = "\u{feff}print 1;\u{feff}print 2;";
    let report = error(text).render("", text);
    assert!(report.contains("| print 1;\u{fffd}print 2;\n"), "{report}");
}

#[test]
fn a_repl_can_tell_when_to_read_on() {
    assert_eq!(
        ["if a {", "let a =", "/* a", "print \"a"].map(|text| error(text).is_incomplete()),
        [true; 4]
    );
    assert_eq!(["if {", "print \"a\n", "?"].map(|text| error(text).is_incomplete()), [false; 3]);
}

#[test]
fn an_error_renders_under_its_lines() {
    let text = "print (\"日本\" +\n\n\tb;\n";
    let expected = "\
error: missing `)`: expected `<`, `+`, `*` or `)`, found `;`
 --> a.toy:3:3
  |
1 | print (\"日本\" +
  |       - this `(` is still open
...
3 |     b;
  |      ^ missing `)`
";
    assert_eq!(toy::parse_recovering(text).errors[0].render("a.toy", text), expected);
    assert!(
        error("print \"日本\" )").render("", "print \"日本\" )").contains("\n  |              ^\n")
    );
    assert!(error(text).render("", "é").starts_with("error"));
    let long = format!("print {0} ) {0};", "a + ".repeat(10_000));
    assert!(error(&long).render("", &long).len() < 400);
}

#[test]
fn an_error_fits_other_error_types() {
    let boxed: Box<dyn std::error::Error + Send + Sync + 'static> = error("print (a;").into();
    let labels = miette::Diagnostic::labels(boxed.downcast_ref::<ParseError>().unwrap()).unwrap();
    assert_eq!(labels.map(|label| label.offset()).collect::<Vec<_>>(), [8, 6]);
}

#[test]
fn depth_can_be_limited() {
    let mut parser = toy::Parser::new().max_depth(20);
    let nested = |depth| format!("print {}1{};", "(".repeat(depth), ")".repeat(depth));
    assert!(parser.parse(&nested(15)).is_ok() && parser.parse(&"print 1;".repeat(100)).is_ok());
    assert_eq!(
        parser.parse(&nested(30)).unwrap_err().to_string(),
        "1:26: the input nests deeper than the limit of 20"
    );
    assert!(parser.parse_recovering(&nested(30)).tree.is_none());
}

#[test]
fn a_missing_semicolon_is_shown_at_the_end_of_its_line() {
    let text = "let a = 1\n\n/* b */\nprint a;";
    for error in [error(text), toy::parse_recovering(text).errors.remove(0)] {
        let shown = error.render("", text);
        assert!(
            shown.contains("1 | let a = 1\n  |          - missing `;`\n...\n4 | print a;"),
            "{shown}"
        );
        assert_eq!(&text[error.span()], "print");
    }
}

tbnf! { mod lines { Line -> <id> '=' <int> '\n'; } }

#[test]
fn crlf_gives_the_same_snippet() {
    let [lf, crlf] =
        ["b =\n", "b =\r\n"].map(|text| lines::parse(text).unwrap_err().render("", text));
    assert!(lf.contains("1 | b =") && lf == crlf, "{crlf}");
}

tbnf! { mod items {
    <quoted> = "'[a-z\\\\]*'";
    Goal -> (fn <id> Block)*;
    Block -> '{' Stmt* '}';
    Stmt -> if Exp Block | Exp ';';
    Exp -> Atom/("&&" | '+' | '-' | '*' | '/' | '<' | '>' | "==" | "!=" | "<=" | ">=" | "||")+;
    Atom -> <id> | <int> | <float> | <string> | <quoted> | true | false | nil | '(' Exp ')';
} }

#[test]
fn a_missing_brace_is_found_by_indentation() {
    for (text, line) in [
        ("fn a {\n  x;\nfn b {}", "fn a {"),
        ("fn a {\n  if x {\n    y;\n  z;\n}\nfn b {}", "  if x {"),
        ("fn a {\n  if x {\n    y;\n  }\n  if z {\n    y;\n}\n", "  if z {"),
        ("fn a {\nif x {\ny;\n}\nfn b {}", "fn a {"),
        ("fn a { x; fn b {}", "fn a {"),
    ] {
        let error = items::parse(text).unwrap_err();
        assert!(
            text[..error.unclosed().unwrap().end].ends_with(line)
                && !error.message().contains("reserved"),
            "{text}: {error}"
        );
    }
    assert!(items::parse("fn a { fn + 1; }").unwrap_err().message().contains("reserved"));
}

#[test]
fn input_is_incomplete_only_if_more_could_help() {
    let is_incomplete =
        |text: &str| items::parse(&format!("fn a {{ {text}")).unwrap_err().is_incomplete();
    assert_eq!(["1 &", "1 =", "\"a\\", "'a\\", "} f"].map(is_incomplete), [true; 5]);
    assert_eq!(["1 \"a", "&", "1 & ", "'A", "'A\\'", "} g"].map(is_incomplete), [false; 6]);
}

#[test]
fn a_long_list_is_shortened_without_a_name() {
    let message = |text| items::parse(text).unwrap_err().message();
    assert_eq!(message("fn a { if {"), "expected an exp, found `{`");
    assert_eq!(message("fn a { ;"), "expected a stmt or `}`, found `;`");
    assert_eq!(message("fn a { 1 2"), "expected an operator or `;`, found `2`");
}
