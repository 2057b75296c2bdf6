//! `tbnf fmt`

use crate::corpus::write;
use crate::support::{fine, tbnf};

const GRAMMAR: &str =
    r##"%comment "#"; Goal -> Call*; Call -> <id> '(' <int>/','* ')' ';' +> call(1);"##;

fn read(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"))).unwrap()
}

#[test]
fn it_prints_within_the_width() {
    assert_eq!(tbnf("fmt GRAMMAR", GRAMMAR, "f ( 1,2 ) ;g();# c"), fine("f(1, 2);\ng(); # c\n"));
    assert_eq!(tbnf("fmt GRAMMAR --width 6", GRAMMAR, "f(1,2);"), fine("f(\n    1,\n    2\n);\n"));
    let (status, printed, errors) = tbnf("fmt GRAMMAR", GRAMMAR, "f(1");
    assert!(status == 1 && printed.is_empty() && errors.contains("<stdin>:1:"), "{errors}");
    assert_eq!(tbnf("fmt GRAMMAR --write", GRAMMAR, "f();").0, 2);
}

#[test]
fn check_lists_files_and_write_changes_only_those_that_parse() {
    write("unformatted", &[("a", b"f();\n"), ("b", b"f();\ng( );\n"), ("c", b"f( ;")]);
    let (status, listed, _) = tbnf("fmt GRAMMAR unformatted/a unformatted/b --check", GRAMMAR, "");
    assert_eq!((status, &*listed), (1, "unformatted/b:2: not formatted\n"));
    assert_eq!(read("unformatted/b"), b"f();\ng( );\n");

    assert_eq!(tbnf("fmt GRAMMAR unformatted --write", GRAMMAR, "").0, 1);
    assert_eq!([read("unformatted/b"), read("unformatted/c")], [&b"f();\ng();\n"[..], b"f( ;"]);
    assert_eq!(tbnf("fmt GRAMMAR unformatted/b --check", GRAMMAR, ""), fine(""));
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        write("encoded", &[("a", &encode("\u{feff}f( );g(); # é\r\n"))]);
        assert_eq!(tbnf("fmt GRAMMAR encoded/a --write", GRAMMAR, ""), fine(""));
        assert_eq!(read("encoded/a"), encode("\u{feff}f();\r\ng(); # é\r\n"));
    }
}

#[test]
fn a_token_that_runs_to_the_line_feed_leaves_the_line_ends_as_they_are() {
    let grammar =
        r#"<doc> = r"///[^\n]*"; Goal -> Item*; Item -> <doc>* <id> '{' Item* '}' +> item(2);"#;
    for (text, formatted) in
        [("/// a\nb{}", "/// a\nb {}\n"), ("a{\n/// b\nc{}}", "a {\n    /// b\n    c {}\n}\n")]
    {
        for end in ["\n", "\r\n"] {
            let printed = tbnf("fmt GRAMMAR", grammar, &text.replace('\n', end));
            assert_eq!(printed, fine(&formatted.replace('\n', end)));
        }
    }
}

#[test]
fn only_the_blocks_around_kept_lines_keep_their_indentation() {
    let grammar = "%indent; Goal -> Stmt*; Lines -> <newline> <indent> (<id> <newline>)+ <dedent>;
        Stmt -> <id> <newline> +> name(1) | raw ':' body=Lines +> raw
             | do ':' <newline> <indent> Stmt+ <dedent> +> do;";
    for (unit, usual) in [("  ", "    "), ("\t", "\t")] {
        let kept = "do:\n>raw:\n>>b\n>>c\n>d\n".replace('>', unit);
        let printed = tbnf("fmt GRAMMAR", grammar, &format!("do :\n a\n{kept}"));
        assert_eq!(printed, fine(&format!("do:\n{usual}a\n{kept}")));
    }
}

#[test]
fn a_block_that_opens_in_a_line_is_aligned_by_characters() {
    let grammar = "%indent; %insert <indent> after do; Goal -> Stmt*;
        Stmt -> <string> <newline> +> text(1) | <string> do <indent> Stmt+ <dedent> +> block(1);";
    for name in ["ab", "日本", "e\u{301}"] {
        let (text, formatted) =
            ("\"NAME\"  do \"a\"\n         \"b\"\n", "\"NAME\" do \"a\"\n        \"b\"\n");
        let printed = tbnf("fmt GRAMMAR", grammar, &text.replace("NAME", name));
        assert_eq!(printed, fine(&formatted.replace("NAME", name)));
    }
}

#[test]
fn a_terminator_is_no_closing_bracket() {
    let grammar =
        "Goal -> Stmt*; Stmt -> <id> '=' <id> ';' +> set(1) | if <id> '{' Stmt* '}' ';' +> if;";
    assert_eq!(tbnf("fmt GRAMMAR", grammar, "a=b;"), fine("a = b;\n"));
    let (_, _, message) = tbnf("run GRAMMAR", grammar, "if a {\n  b = c;\n");
    assert!(message.contains("this `{` is still open"), "{message}");
}
