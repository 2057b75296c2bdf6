//! `Diagnostic`, and the decoders that return it.

use tbnf::{Diagnostic, decode_char, decode_string};

tbnf::tbnf! {
    #[tbnf(owned)]
    mod lang {
        Goal -> Stmt*                          +> goal;
        Stmt -> let <id> '=' Exp ';'           +> let(2);
        Exp  -> text=(<string> | <char>)       +> text
             -> '(' items=Exp* ')'             +> list
             -> '-' Exp                        +> minus;
    }
}

#[test]
fn anything_with_a_span_is_a_place() {
    use lang::owned::{ast::Exp, node};
    let tree = lang::parse("let x = -'a';").unwrap();
    let stmt = tree.ast().stmt().next().unwrap();
    let mut owned = node::Let::from(stmt);
    let Exp::Minus(minus) = owned.exp.clone() else { panic!() };
    let Exp::Text(text) = &*minus.exp else { panic!() };
    let spans = [
        Diagnostic::error(stmt, ""),
        Diagnostic::error(*stmt, ""),
        Diagnostic::error(stmt.exp(), ""),
        Diagnostic::error(stmt.value_token().unwrap(), ""),
        Diagnostic::error(&mut owned, ""),
        Diagnostic::error(&owned.exp, ""),
        Diagnostic::error(&minus.exp, ""),
        Diagnostic::error(&text.text, ""),
        Diagnostic::error(&text.span, ""),
        Diagnostic::error(1..2, ""),
    ];
    assert_eq!(
        spans.map(|diagnostic| diagnostic.span()),
        [0..13, 0..13, 8..12, 4..5, 0..13, 8..12, 9..12, 9..12, 9..12, 1..2]
    );
    assert_eq!(stmt.exp().value_token(), None);
}

#[test]
fn labels_run_over_several_lines() {
    let source = "let x = (\n\t'a' (\n\t\t\"日本\" 'b'\n\t)\n\n\n\n\n\n);\n";
    let expected = "\
warning: too deep
  --> a.lang:2:6
   |
 1 |     let x = (
   |  ___________-
 2 | |       'a' (
   | |  _________^
 3 | | |         \"日本\" 'b'
   | | |                --- the second
   | | |                    character
 4 | | |     )
   | | |_____^ the inner list
...  |
10 | |   );
   | |___- the outer list
   |
   = note: flatten it,
           or leave it
";
    for source in [source.to_owned(), source.replace('\n', "\r\n"), format!("\u{feff}{source}")] {
        let tree = lang::parse(&source).unwrap();
        let outer = tree.ast().stmt().next().unwrap().exp();
        let inner = outer.children().last().unwrap();
        let warning = Diagnostic::warning(inner, "too deep")
            .label(outer, "the outer list")
            .label(inner.children().last().unwrap(), "the second\ncharacter")
            .label(inner, "the inner list")
            .note("flatten it,\nor leave it");
        assert_eq!(warning.render("a.lang", &source), expected);
    }
}

#[test]
fn a_label_that_ends_with_its_line_stays_on_it() {
    let shown = Diagnostic::error(2..5, "bad").render("f", "a\nb\r\nc");
    assert_eq!(shown, "error: bad\n --> f:2:1\n  |\n2 | b\n  | ^\n");
}

#[test]
fn no_place_makes_rendering_fail() {
    let source = "\u{feff}é\r\n日\r本\n\n";
    let offsets = || (0..source.len() + 3).chain([u32::MAX as usize, usize::MAX]);
    for range in offsets().flat_map(|start| offsets().map(move |end| start..end)) {
        let shown = Diagnostic::error(&range, "bad").label(4..12, "other").render("f", source);
        assert!(shown.starts_with("error: bad\n") && shown.contains("other"), "{range:?}");
        assert_eq!(shown.contains('^'), range.start <= source.len(), "{range:?}");
    }
    let outside = Diagnostic::error(9..10, "bad").label(9..10, "here").render("f", "a");
    assert_eq!(outside, "error: bad\n --> f\n  |\n  = note: here\n");
}

#[test]
fn other_errors_convert_and_look_the_same() {
    let source = "let x = ('a'\nlet y = 'b';";
    let syntax = lang::parse(source).unwrap_err();
    assert_eq!(Diagnostic::from(&syntax).render("f", source), syntax.render("f", source));
    let tree = lang::parse("let x = 'a';").unwrap();
    let action = tree.root().error("no");
    assert_eq!(Diagnostic::from(action.clone()).render("f", source), action.render("f", source));
    let boxed: Box<dyn std::error::Error + Send + Sync> = Diagnostic::from(action).into();
    assert_eq!(boxed.to_string(), "no");
}

#[test]
fn miette_gets_the_labels_the_notes_and_the_severity() {
    use miette::Diagnostic as _;
    let warning = Diagnostic::warning(1..2, "twice").label(0..1, "first").note("keep one");
    let labels = warning.labels().unwrap().map(|label| (label.primary(), label.offset()));
    assert_eq!(Vec::from_iter(labels), [(true, 1), (false, 0)]);
    assert_eq!(warning.severity(), Some(miette::Severity::Warning));
    assert_eq!(warning.help().unwrap().to_string(), "keep one");
}

/// The value of a literal, or the text at fault.
fn decoded<T>(
    literal: &str,
    decode: impl Fn(tbnf::Token<'_>) -> Result<T, Diagnostic>,
) -> Result<T, String> {
    let source = format!("let x = {literal};");
    let tree = lang::parse(&source).unwrap();
    let lang::ast::Exp::Text(text) = tree.ast().stmt().next().unwrap().exp() else { panic!() };
    decode(text.text()).map_err(|error| source[error.span()].to_owned())
}

#[test]
fn strings_and_characters_are_decoded() {
    let string = |literal| decoded(literal, |token| decode_string(token).map(String::from));
    assert_eq!(string(r#""""#).unwrap(), "");
    assert_eq!(string(r#""\u{1_F600}""#).unwrap(), "😀");
    assert_eq!(string(r#""é\n\r\t\0\\\'\"\x41\xe9\u{1F600}z""#).unwrap(), "é\n\r\t\0\\'\"Aé😀z");
    for (literal, at_fault) in [
        (r#""é\é""#, r"\é"),
        (r#""\n\x4""#, r"\x4"),
        (r#""\u00e9 ""#, r"\u00e9"),
        (r#""a\u{D800}""#, r"\u{D800}"),
        (r#""\u{1234567}b""#, r"\u{1234567}"),
        (r#""\u{}""#, r"\u{}"),
        (r#""\u{41""#, r"\u{41"),
    ] {
        assert_eq!(string(literal).unwrap_err(), at_fault);
    }
    let character = |literal| decoded(literal, |token| decode_char(token));
    assert_eq!([r"'\''", "'日'", r"'\u{41}'"].map(character), [Ok('\''), Ok('日'), Ok('A')]);
    assert_eq!([r"'\q'", "\"ab\""].map(character), [Err(r"\q".into()), Err("\"ab\"".into())]);

    let owned = lang::owned::Token { text: r#""a\z""#.into(), terminal: None, span: 10..15 };
    assert_eq!(decode_string(&owned).unwrap_err().span(), 12..14);
    assert!(decode_string(&lang::owned::Token::from("\"")).is_err());
}
