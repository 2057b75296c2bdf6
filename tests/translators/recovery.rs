//! Repairs, and what happens where there is none.

use fastrand::Rng;
use tbnf::tbnf;

use crate::errors::toy;

/// What each message says before its expectations.
fn repairs(text: &str) -> Vec<String> {
    let recovered = toy::parse_recovering(text);
    assert!(recovered.tree.is_some(), "{text}");
    recovered
        .errors
        .iter()
        .map(|error| error.message().split(": expected").next().unwrap().to_owned())
        .collect()
}

#[test]
fn each_mistake_gets_one_message() {
    for (text, expected) in [
        ("print 1; print 2;", &[][..]),
        ("let a = 1 print a;", &["missing `;`"]),
        ("let a = = 1; print (a; if a print 1; }", &["stray `=`", "missing `)`", "missing `{`"]),
        ("let a + 1; print a;", &["`+` in place of `=`"]),
        (
            "print a ? b; print ?? 1; ?",
            &["illegal character `?`", "illegal characters `??`", "illegal character `?`"],
        ),
        ("print (\"abc);\nprint 1;", &["unclosed string"]),
        ("if a { /* b }", &["unclosed comment"]),
    ] {
        assert_eq!(repairs(text), expected, "{text}");
    }
    assert_eq!(repairs(&format!("if a {{ print {}1", "(".repeat(500))).len(), 1);
}

#[test]
fn an_inserted_token_is_known_as_such() {
    let tree = toy::parse_recovering("let = 1; let b = ;").tree.unwrap();
    let inserted = |stmt| match stmt {
        toy::ast::Stmt::Let(stmt) => {
            (stmt.name().is_inserted(), stmt.exp().is_inserted(), stmt.is_inserted())
        }
        other => panic!("{other:?}"),
    };
    assert_eq!(
        tree.ast().stmt().map(inserted).collect::<Vec<_>>(),
        [(true, false, false), (false, true, false)]
    );
}

#[test]
fn error_rules_guide_the_fallback() {
    tbnf! { mod guided {
        Goal -> Stmt*;
        Stmt -> go <int> ';' *> go(2) emit("%s ") | <error> ';' *> bad(1) emit("[%s] ") ;
    } }
    let text = format!("go 1; go {}; go 3;", "2 ".repeat(20).trim_end());
    let recovered = guided::parse_recovering(&text);
    assert_eq!(
        (recovered.errors.len(), recovered.tree.unwrap().emit()),
        (1, format!("1 [{}] 3 ", &text[6..text.len() - 7]))
    );
}

#[test]
fn errors_can_be_limited() {
    let text = "let a = 1 print a; ".repeat(10);
    let recovered = toy::Parser::new().max_errors(3).parse_recovering(&text);
    assert_eq!((recovered.errors.len(), recovered.tree.is_some()), (3, false));
    assert_eq!(toy::Parser::new().max_errors(3).parse_recovering("? ? ? ? ?").errors.len(), 3);
}

#[test]
fn garbage_ends_with_a_tree_and_errors_in_order() {
    let mut rng = Rng::with_seed(5);
    let words: Vec<_> =
        "let print while if else a 1 \" \n ( ) { } + < = ; , ? é".split(' ').collect();
    for length in (0..60).chain([3000]) {
        let text: String = (0..length % 20 + length / 100 * 100)
            .flat_map(|_| [*rng.choice(&words).unwrap(), " "])
            .collect();
        let recovered = toy::parse_recovering(&text);
        assert_eq!(
            recovered.errors.first().map(|error| error.span()),
            toy::parse(&text).err().map(|error| error.span()),
            "{text}"
        );
        assert!(
            recovered.tree.is_some()
                && recovered.errors.is_sorted_by_key(|error| error.span().start),
            "{text}"
        );
    }
}

#[test]
fn a_pattern_that_fails_to_close_is_one_error() {
    tbnf! { mod marked {
        %skip r"\s+|/\*[^*]*\*+([^*/][^*]*\*+)*/";
        <long> = r#""""[^"]*""""#;
        %mode main = '(' => push(inner);
        %mode inner = <set>;
        <set> = r"\{[^}]*\}";
        <tag> = r"<[^>]*>";
        <note> = r"\[[^\]\n]*\]";
        Goal -> (<id> | <tag> | <note> | <long> | <string> | '(' <set> | '/' | '*')*;
    } }
    assert!(marked::parse("a /* b */ <c\n> [d] / *").is_ok());
    assert_eq!(marked::parse("\"a").unwrap_err().message(), "unclosed string");
    for (piece, expected) in [
        ("/* a\n", "1:1: unclosed comment"),
        ("<a\n", "1:1: unclosed tag"),
        ("[a ", "1:1: unclosed note"),
        ("({a", "1:2: unclosed set"),
    ] {
        let errors = marked::parse_recovering(&piece.repeat(1000)).errors;
        assert_eq!(errors.iter().map(ToString::to_string).collect::<Vec<_>>(), [expected]);
    }
}
