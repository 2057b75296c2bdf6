//! A grammar as people really save it gives the same tables.

use tbnf_grammar::{Code, Compilation, Options, Source};

const GRAMMAR: &str = "// Sums.\n{ '+' } <<\nSum -> Sum '+' Sum *> add emit(r\"a\nb\")\n    -> Name\nName -> 'é' +> name\n";

fn compile(bytes: &[u8]) -> Compilation {
    tbnf_grammar::compile(
        &Source::from_bytes("test.tbnf", bytes).unwrap().into(),
        Options::default(),
    )
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        "\u{feff}".encode_utf16().chain(GRAMMAR.encode_utf16()).flat_map(bytes).collect()
    };
    let variants: [Vec<u8>; 10] = [
        GRAMMAR.replace('\n', "\r\n").into(),
        GRAMMAR.replace('\n', "\r").into(),
        format!("\u{feff}{GRAMMAR}").into(),
        GRAMMAR.replace(' ', "\t").into(),
        GRAMMAR.replace(' ', "\u{a0}").into(),
        GRAMMAR.trim_end().into(),
        format!("{GRAMMAR}\x1a").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        [b"/* Wald\xe9n */ // \xff\n", GRAMMAR.as_bytes()].concat(),
    ];
    let clean = compile(GRAMMAR.as_bytes()).compiled.unwrap();
    for (number, bytes) in variants.iter().enumerate() {
        let compilation = compile(bytes);
        assert_eq!(compilation.diagnostics, [], "variant {number}");
        let compiled = compilation.compiled.unwrap();
        assert!(
            compiled.tables == clean.tables && compiled.lexer_modes == clean.lexer_modes,
            "variant {number}"
        );
    }
}

#[test]
fn other_encodings_are_named() {
    assert_eq!(compile(b"Goal -> 'caf\xe9';").diagnostics[0].code, Code::Encoding);
    assert!(Source::from_bytes("", b"G\0o\0").unwrap_err().contains("UTF-16"));
    assert!(Source::from_bytes("", b"\xff\xfe\0\0G\0\0\0").unwrap_err().contains("UTF-32"));
}
