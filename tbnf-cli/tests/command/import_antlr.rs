//! `tbnf import` of ANTLR's grammars. CI also compares the trees with ANTLR's own.

use crate::support::tbnf;

const GRAMMARS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/antlr");

/// The result, which must pass `tbnf check`, and the warnings.
fn import(antlr: &str) -> (String, String) {
    let (status, result, warnings) = tbnf("import -", "", antlr);
    assert_eq!(status, 0, "{warnings}");
    let (status, _, errors) = tbnf("check -", "", &result);
    assert_eq!(status, 0, "{result}{errors}");
    (result, warnings)
}

/// The names and the attached texts of the nodes, or `None` for a syntax error.
fn nodes(grammar: &str, input: &str) -> Option<String> {
    let (status, tree, _) = tbnf("run GRAMMAR", grammar, input);
    let nodes = tree.lines().map(|line| line.split_once("+ ").unwrap().1);
    (status == 0).then(|| Vec::from_iter(nodes).join(", "))
}

#[test]
fn a_calculator_needs_only_precedence_and_keeps_its_labels_and_comments() {
    let antlr = std::fs::read_to_string(format!("{GRAMMARS}/Calc.g4")).unwrap();
    let (result, warnings) = import(&antlr);
    for line in [
        "// Operators of every shape, with labels.\n",
        "// Only ASCII digits count.\n<NUMBER> = r\"[0-9]+(\\.[0-9]+)?\";\n",
        "%comment \"#\";\n",
        "{ NEGATE } >>;\n{ '^' } >>;\n",
        "expr -> expr '(' [args=expr/','+] ')'  +> call\n",
        "     -> left=expr op=('+' | '-') right=expr  +> sum\n",
    ] {
        assert!(result.contains(line), "{line}{result}");
    }
    assert!(!result.contains("%ordered") && warnings.is_empty(), "{result}{warnings}");
    assert_eq!(import(&format!("\u{feff}{}", antlr.replace('\n', "\r\n"))).0, result);
}

#[test]
fn the_lexer_the_parser_and_the_imports_are_found_beside_the_file() {
    let [from_parser, from_lexer] =
        ["Parser", "Lexer"].map(|part| tbnf(&format!("import {GRAMMARS}/Page{part}.g4"), "", ""));
    assert_eq!(from_parser, from_lexer);
    assert_eq!(
        nodes(&from_parser.1, r#"é "a\"{" { $x %note% | up }"#).unwrap(),
        r#"page, part (é), part ("a\"{"), part, code"#
    );
}

#[test]
fn each_token_is_the_one_that_antlr_reads() {
    for (tokens, input, expected) in [
        // Of two matches of one length, the earlier rule wins.
        ("A: [a-z]+; B: 'if' | 'IF';", "if IF", Some("a (if), b (IF)")),
        ("B: 'if'; A: [a-z]+;", "if iff", Some("b (if), a (iff)")),
        ("S: 'rem' -> skip; A: [a-z]+; B: '!';", "rem x", Some("a (x)")),
        ("A: [a-z]+; B: '!'; GOTO: 'goto!';", "goto!", None),
        ("B: [iI] [fF]; A: [a-zA-Z]+;", "iF fi", Some("b (iF), a (fi)")),
        ("A options { caseInsensitive = true; }: 'é' [a-c]; B: 'x';", "ÉC", Some("a (ÉC)")),
        (
            r"A: '\uD83D\uDE00' | [\u{1F601}-\u{1F602}]; B: ~('a'..'z' | [ \p{So}]);",
            "😀😂 Z",
            Some("a (😀), a (😂), b (Z)"),
        ),
        (
            "A: '<' .*? '>'; B: '<<' .*? '>>' '!';",
            "<a><b> <<c>>d>>!",
            Some("a (<a>), a (<b>), b (<<c>>d>>!)"),
        ),
        (
            "C: '/*' .*? '*/' -> skip; A: '/' .*? '/'; B: '*';",
            "/* x **/ /y/ *",
            Some("a (/y/), b (*)"),
        ),
        ("A: '(' (A | [a-z])* ')'; B: [0-9] B?;", "(a(b(c))) 123", Some("a ((a(b(c)))), b (123)")),
        (
            "A: '#' ([a-z] | [a-z] [0-9] | '{' .*? '}' '!'); B: .;",
            "#a1#{}}!",
            Some("a (#a1), a (#{}}!)"),
        ),
        (r"A: '\'' ('\\' . | .)*? '\''; B: '\'\'' | '!';", "''", Some("a ('')")),
        (r"A: '\'' ('\\' . | .)*? '\''; B: '\'\'';", "''", Some("a ('')")),
        // `EOF` in a rule holds only at the end, where it beats a rule without it.
        ("A: [a-z]+; B: [a-z]+ EOF;", "x y", Some("a (x), b (y)")),
        ("A: '.'; B: '.' EOF;", ". .", Some("a (.), b (.)")),
        (
            "A: [a-z]; B: '#'; C: '#' [a-z]* (';' | EOF) -> skip;",
            "#x y #z; #z",
            Some("b (#), a (x), a (y)"),
        ),
        ("A: '(' ('x' | EOF)+; B: '(';", "( (x (", Some("b ((), a ((x), a (()")),
        ("A: '#' ~[;]* (';' | EOF); B: '!';", "#x; #y", Some("a (#x;), a (#y)")),
        ("A: '<<' .*? '>>'; B: '<';", "<<x>> <<", Some("a (<<x>>), b (<), b (<)")),
        ("A: [a-z]* '-'?; B: '!' | EOF;", "ab- -", Some("a (ab-), a (-)")),
    ] {
        let antlr = format!("grammar T; s: (a | b)* EOF; a: A; b: B; {tokens} W: ' ' -> skip;");
        let (result, _) = import(&antlr);
        assert_eq!(nodes(&result, input), expected.map(|nodes| format!("s, {nodes}")), "{result}");
    }
}

#[test]
fn precedence_does_not_cut_an_operand_short_that_a_longer_alternative_needs() {
    let (result, _) =
        import("grammar T; e: e '<' e '>' #apply | e '<' e #less | e '|' e #or | 'x' #x;");
    assert_eq!(nodes(&result, "x<x|x>").unwrap(), "apply, x (x), or, x (x), x (x)");
    assert_eq!(nodes(&result, "x<x|x").unwrap(), "or, less, x (x), x (x), x (x)");
}

#[test]
fn what_cannot_be_kept_is_warned_of() {
    for (rules, warning) in [
        ("e: <assoc=right> e '?' e ':' e | e '?' | 'x';", "may group to the left"),
        ("s: 'x'; C: '/*' .*? ('*/' | EOF) -> skip;", "does not end at `EOF`"),
        ("e: e '-' e | '-' e | e e | 'x';", "has this operator too"),
        ("s: A; A: '(' A* ')';", "nests only 8 deep"),
        ("s: A; A: 'a' -> popMode, popMode;", "change the mode only once"),
    ] {
        let (_, warnings) = import(&format!("grammar T; {rules}"));
        assert!(warnings.contains(warning), "{warnings}");
    }
}

#[test]
fn the_start_rule_can_be_chosen_and_the_others_stay_as_comments() {
    let antlr = "grammar T; part: 'a'; whole: part+ EOF; other: 'b' EOF;";
    assert!(import(antlr).0.contains("%start whole other;"));
    let (_, result, warnings) = tbnf("import - --start part", "", antlr);
    assert!(
        result.contains("\n// whole -> part+ <eof>") && warnings.contains("`whole`"),
        "{result}"
    );
    assert_eq!(nodes(&result, "a").unwrap(), "part (a)");
    assert_eq!(tbnf("import - --start none", "", antlr).0, 2);
}

#[test]
fn code_is_dropped_with_a_warning_at_each_line() {
    let (result, warnings) = import(
        "grammar T;\noptions { superClass = Base; }\n@members { char c = '}'; /* } */ }\n\
         s returns [int n] : t[1]\n {ok()}?<fail='no'> INDENT\n { $n = \"}\"; } ;\n\
         t[int k] : 'x';\ncatch [E e] { }",
    );
    for line in 2..=8 {
        assert!(warnings.contains(&format!("<stdin>:{line}:")), "{line}{warnings}");
    }
    assert!(warnings.contains("no text is read as `INDENT`") && result.contains("s -> t <INDENT>"));
}

#[test]
fn a_mistake_is_a_located_error() {
    let doubling: String = (0..40).map(|n| format!("fragment F{n}: F{0} F{0};", n + 1)).collect();
    for (antlr, place, message) in [
        ("grammar T;\ns: 'a'\nt: 'b';", "3:1", "expected `|` or `;`"),
        ("grammar T;\ns: ('a';", "2:8", "expected `)`"),
        ("grammar T;\ns: 'a;", "2:4", "never closed"),
        ("grammar T;\ns: 'a' { x;", "2:8", "never closed"),
        ("grammar T;\ns: A; /* A", "2:7", "comment is never closed"),
        ("grammar T;\ns: t;", "2:4", "no rule `t`"),
        ("grammar T;\ns: A; A: B;", "2:10", "no lexer rule `B`"),
        ("grammar T;\ns: A; A: [z-a];", "2:10", "ends before it begins"),
        ("grammar T;\ns: A; A: [\\p{None}];", "2:10", "property"),
        ("grammar T;\ns: A; A: '\\u12';", "2:11", "hexadecimal"),
        ("grammar T;\ns: A; A: 'a' -> pushMode(M);", "2:17", "no mode `M`"),
        ("grammar T;\ns: 'a'; s: 'b';", "2:9", "defined twice"),
        ("grammar T;\nimport Absent;", "2:8", "cannot read Absent.g4"),
        ("lexer grammar T;\nA: 'a';", "1:15", "only tokens"),
        (&format!("grammar T;\ns: {}", "(".repeat(100_000)), "2:35", "nesting"),
        (&format!("grammar T;\ns: A; A: F0; {doubling} fragment F40: 'a';"), "2:7", "too large"),
    ] {
        let (status, result, errors) = tbnf("import -", "", antlr);
        let is_right = errors.contains(&format!("<stdin>:{place}\n")) && errors.contains(message);
        assert!(status == 1 && result.is_empty() && is_right, "{antlr}\n{errors}");
    }
}

#[test]
fn an_operator_of_two_alternatives_gets_a_warning() {
    let grammar = "grammar E; s: e EOF; e: N | e '*' e | e '+' e\n| e ('+' | '*') e; N: [0-9];";
    let (status, _, warnings) = crate::support::tbnf("import GRAMMAR", grammar, "");
    assert!(
        status == 0 && warnings.contains("has this operator too") && warnings.contains(":2:"),
        "{warnings}"
    );
}
