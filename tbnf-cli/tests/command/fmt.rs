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
