//! Messages about grammars: as rustc shows them, as the manual lists them, and their advice.

use std::path::Path;

use tbnf_grammar::{Code, Diagnostic, Options, Source};

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    tbnf_grammar::compile(&Source::new("test.tbnf", text).into(), Options::default()).diagnostics
}

#[test]
fn rustc_shows_each_code() {
    for code in Code::ALL {
        let shown =
            std::fs::read_to_string(format!("tests/ui/{}.stderr", code.name())).unwrap_or_default();
        let forms = if *code == Code::Encoding { 1 } else { 2 };
        assert!(
            std::env::var_os("TRYBUILD").is_some()
                || shown.matches(&format!("[{}]", code.name())).count() >= forms,
            "{}",
            code.name()
        );
    }
    let beside_the_test_crate = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild");
    std::fs::create_dir_all(&beside_the_test_crate).unwrap();
    std::fs::copy("tests/grammars/latin1.tbnf", beside_the_test_crate.join("latin1.tbnf")).unwrap();
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

/// A `tbnf` block has no diagnostics, and a `tbnf,code` block has just that code.
#[test]
fn grammars_in_the_manual_get_the_messages_that_it_says() {
    let pages = std::fs::read_dir("docs")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain(["README.md".into()]);
    let manual: String = pages
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    for block in manual.replace('\r', "").split("\n```tbnf").skip(1) {
        let (code, grammar) = block.split_once("\n```").unwrap().0.split_once('\n').unwrap();
        let print = code == ",not-invertible";
        let options = Options { print, unparses: print, ..Options::default() };
        let said =
            tbnf_grammar::compile(&Source::new("test.tbnf", grammar).into(), options).diagnostics;
        let codes: Vec<_> = said.iter().map(|diagnostic| diagnostic.code.name()).collect();
        assert_eq!(codes, Vec::from_iter(code.strip_prefix(',')), "{grammar}");
    }
    Code::ALL.iter().for_each(|code| {
        assert!(manual.contains(&format!("### `{}`", code.name())), "{}", code.name())
    });
}

#[test]
fn a_conflict_is_explained_in_the_users_rules() {
    let options: String = (0..20).map(|n| format!("[k{n}] ")).collect();
    let grammar = format!("Stmt -> if {options} Stmt [else Stmt] | b;");
    let sources = Source::new("test.tbnf", &grammar).into();
    let shown: String =
        diagnostics(&grammar).iter().map(|diagnostic| diagnostic.render(&sources, false)).collect();
    assert!(
        shown.contains("if if b • else b") && !shown.contains("─ ...") && !shown.contains("`...`"),
        "{shown}"
    );
}

#[test]
fn a_flood_of_one_mistake_is_counted() {
    let rules: String = (0..50).map(|n| format!("Spare{n} -> b;")).collect();
    let all = diagnostics(&format!("Goal -> a; {rules}"));
    assert_eq!(all.len(), 20);
    assert_eq!(all[19].notes, ["30 more like this are not shown"]);
}

#[test]
fn common_slips_get_the_right_advice() {
    for (grammar, advice) in [
        ("Goal ::= a b;", "`Goal -> …`"),
        ("# sums\nGoal -> a;", "`//`"),
        ("Goal -> {Item}; Item -> a;", "`Item*`"),
        ("Goal -> a { $$ = $1; }", "`=> add(1, 3)`"),
        ("Goal -> False | File; File -> a;", "write \"False\""),
        (r"Goal -> '\u{D800}';", "surrogates"),
        (r##"<s> = r"#.*?"; Goal -> <s>;"##, r"`#[^\n]*`"),
        ("Goal -> IDENT '=' a;", "`<identifier>`"),
        ("Goal -> <number>;", "`<integer>`"),
        ("Goal -> (a ('\\n' | <eof>))*;", "`%insert '\\n' before <eof>;`"),
        ("<rest> = r\"[^\\n]+\"; Goal -> <id> '=' <rest>;", "`%mode`"),
        ("%scope Goal; Goal -> a +> goal;", "`goal`"),
        ("%scope Stmt; Stmt -> a +> call;", "is a rule"),
        ("%define set; Goal -> <id> '=' +> set;", "`+> set(1)`"),
        ("%define set.key; Goal -> name=<id> +> set;", "its fields are `name`"),
        ("%define set inside; Goal -> <id> +> set(1);", "`%scope set;`"),
        ("%define set in types; %refer set in typse; Goal -> <id> +> set(1);", "`types`"),
        ("%define set onward throughout; Goal -> <id> +> set(1);", "keep one"),
        ("%refer set throughout; Goal -> <id> +> set(1);", "remove it"),
        ("Goal -> <id> . <id>;", "'.'"),
        ("Goal -> a <newline>;", "`%indent;`"),
        ("%value Vec<i64> = Goal; Goal -> a;", "`impl Actions`"),
        ("%value Error = Goal; Goal -> a => f();", "rename it"),
    ] {
        let all = diagnostics(grammar);
        assert!(all.iter().any(|diagnostic| diagnostic.help.contains(advice)), "{all:?}");
    }
}

#[test]
fn lookahead_reports_ties_and_what_it_does_not_need() {
    let two_tokens = "Goal -> Label ':' go | Name ':' '='; Label -> <id>; Name -> <id>";
    for (grammar, expected) in [
        ("%lookahead; E -> E '+' E | a;".to_owned(), vec![Code::Ambiguous]),
        ("%lookahead; G -> A | B; A -> a; B -> a;".to_owned(), vec![Code::Ambiguous]),
        ("%lookahead; G -> A | B | C; A -> a; B -> a; C -> a %prefer;".to_owned(), vec![]),
        (format!("%lookahead Goal Name; {two_tokens};"), vec![Code::UnusedLookahead]),
        (format!("%lookahead; {two_tokens} %prefer;"), vec![Code::UnusedLookahead]),
        (format!("%lookahead; {two_tokens}; Goal -> type <id>^{{t}} {{t}};"), vec![]),
    ] {
        let codes: Vec<_> =
            diagnostics(&grammar).iter().map(|diagnostic| diagnostic.code).collect();
        assert_eq!(codes, expected, "{grammar}");
    }
}

#[test]
fn ordered_choice_warns_of_an_alternative_that_never_wins() {
    for (rules, never_wins) in [
        ("G -> A | B; A -> <id>; B -> <id>;", Some("B")),
        ("G -> a* b | a a b;", Some("a a b")),
        ("G -> a a b | a* b;", None),
        ("G -> a | a b | A; A -> a | c;", None),
        ("G -> A | B %prefer; A -> <id>; B -> <id>;", None),
    ] {
        let grammar = format!("%ordered; {rules}");
        let warned = diagnostics(&grammar)
            .into_iter()
            .find(|found| found.code == Code::UnreachableAlternative);
        let text = warned.map(|found| &grammar[found.span().start..found.span().end]);
        assert_eq!(text, never_wins, "{grammar}");
    }
}

#[test]
fn many_long_literals_are_blamed_for_the_size_of_the_lexer() {
    let literals = (0..300).map(|n| format!("'w{n}{}'", " on".repeat(70)));
    let grammar = format!("Goal -> <int> | {};", literals.collect::<Vec<_>>().join(" | "));
    let found = diagnostics(&grammar).into_iter().find(|found| found.code == Code::Limit).unwrap();
    assert!(
        grammar[found.span().start..].starts_with("'w") && found.help.contains("300 literals"),
        "{found:?}"
    );
}
