//! `tbnf check` and `tbnf run`

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::{fine, finish, spawn, tbnf};

const SUMS: &str = "{ '+' } <<;\n%start Sum Number;\nSum -> Sum '+' Sum *> add emit(\"add\\n\") | Number;\nNumber -> <int> *> int(1) emit(\"push %s\\n\");";

#[test]
fn run_prints_what_is_asked_for() {
    assert_eq!(tbnf("run GRAMMAR", SUMS, "1 + 2"), fine("push 1\npush 2\nadd\n"));
    assert_eq!(
        tbnf("run GRAMMAR - --print tree", SUMS, "1 + 2"),
        fine("+ add\n  + int (1)\n  + int (2)\n")
    );
    assert_eq!(
        tbnf("run GRAMMAR --derivation", SUMS, "1"),
        fine("+ Sum\n  + Number\n    + int (1)\n")
    );
    assert_eq!(tbnf("run GRAMMAR --start Number", SUMS, "1 + 2").0, 1);
    assert!(tbnf("run GRAMMAR --print dot", SUMS, "1").1.starts_with("digraph"));
    assert!(tbnf("run GRAMMAR --print svg", SUMS, "1").1.starts_with("<svg"));
    let exported: Value =
        serde_json::from_str(&tbnf("run GRAMMAR --print json", SUMS, "1").1).unwrap();
    assert_eq!(
        exported,
        json!({ "format": 1, "nodes": [{ "name": "int", "value": "1", "span": [0, 1], "children": [] }] })
    );
    assert_eq!(
        tbnf("run GRAMMAR --trace", SUMS, "1").2,
        "shift   1\nreduce  Number -> <int>\nreduce  Sum -> Number\n"
    );
}

#[test]
fn run_reports_every_error_and_emits_nothing() {
    let (status, output, errors) = tbnf("run GRAMMAR", SUMS, "1 2 + 3 + 4 +\n5 + ? 6");
    assert_eq!((status, &*output, errors.matches("error: ").count()), (1, "", 2));
    assert!(errors.contains("--> <stdin>:2:5") && !errors.contains('\x1b'), "{errors}");
    let record: Value =
        serde_json::from_str(&tbnf("run GRAMMAR --format json --max-errors 1", SUMS, "1 2 3 ?").2)
            .unwrap();
    assert_eq!(
        (&record["labels"][0]["column"], &record["expected"]),
        (&json!(3), &json!(["`+`", "end of input"]))
    );
    assert!(tbnf("run GRAMMAR --max-depth 2", SUMS, "1 + 2").2.contains("limit of 2"));
}

#[test]
fn run_says_that_it_passes_over_actions() {
    let (status, _, remarks) = tbnf("run GRAMMAR", "Goal -> a => shout();", "a");
    assert!(
        status == 0 && remarks.contains("passing over") && remarks.contains("shout"),
        "{remarks}"
    );
}

#[test]
fn an_input_is_decoded_or_its_encoding_is_named() {
    let run = |input: &[u8]| finish(spawn("run GRAMMAR", SUMS, input));
    for input in [&b"\xef\xbb\xbf7\r\n"[..], b"\xff\xfe7\0", b"\xfe\xff\x007", b"7\n\x1a"] {
        assert_eq!(run(input), fine("push 7\n"));
    }
    for (input, cause) in [(&b"7\n\xe9"[..], "line 2 is not UTF-8"), (b"7\0 \0", "UTF-16")] {
        assert!(matches!(run(input), (1, _, errors) if errors.contains(cause)));
    }
}

#[test]
fn check_gives_figures_states_and_diagnostics() {
    let (status, report, _) = tbnf("check GRAMMAR --states", SUMS, "");
    assert!(
        status == 0 && report.starts_with("rules: 3\nterminals: 2\nstates: 10\nconflicts: 0 "),
        "{report}"
    );
    assert!(report.contains("precedence on '+': reduce Sum -> Sum '+' Sum, not shift"), "{report}");
    assert!(tbnf("check GRAMMAR --dot", SUMS, "").1.starts_with("digraph automaton"));

    let ambiguous = "\nE -> E '+' E | a";
    let (status, report, diagnostics) = tbnf("check GRAMMAR --format json", ambiguous, "");
    let record: Value = serde_json::from_str(&diagnostics).unwrap();
    assert_eq!(
        (status, &record["code"], &record["labels"][0]["line"]),
        (1, &json!("ambiguous"), &json!(2))
    );
    assert!(report.contains("conflicts: 1 (1 shift/reduce"));
    assert!(
        matches!(tbnf("check GRAMMAR --lenient", ambiguous, ""), (0, _, warnings) if warnings.starts_with("warning[ambiguous]"))
    );
}

#[test]
fn wrong_usage_and_missing_files_give_status_2() {
    for arguments in [
        "check",
        "check missing.tbnf",
        "check GRAMMAR --lexer .",
        "run GRAMMAR missing.txt",
        "run GRAMMAR --print pdf",
        "run GRAMMAR --start No",
    ] {
        assert!(
            matches!(tbnf(arguments, SUMS, ""), (2, _, errors) if errors.starts_with("error")),
            "{arguments}"
        );
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let mut child = spawn("run GRAMMAR", SUMS, ("1 + ".repeat(20_000) + "1").as_bytes());
    drop(child.stdout.take());
    assert_eq!(finish(child), fine(""));
}

#[test]
fn each_case_gives_its_tree() {
    let cases = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/cases")).unwrap();
    for case in cases.map(|entry| entry.unwrap().path()) {
        let expect = std::fs::read_to_string(case.join("expect.json"));
        let expect: serde_json::Value =
            serde_json::from_str(expect.as_deref().unwrap_or("{}")).unwrap();
        let texts = |key| expect[key].as_array().into_iter().flatten().flat_map(|it| it.as_str());
        let mut grammar = case.join("grammar.tbnf");
        if !case.join("input.txt").exists() {
            let (status, _, messages) =
                tbnf("check GRAMMAR", &std::fs::read_to_string(&grammar).unwrap(), "");
            let errors = expect["errors"].as_u64().unwrap_or(0) as usize;
            assert_eq!(
                (status, messages.matches("error[").count()),
                (i32::from(errors > 0), errors)
            );
            assert!(texts("says").all(|text| messages.contains(text)), "{messages}");
            let says_too_much = |one: &str| texts("never").all(|text| one.contains(text));
            assert!(expect["never"].is_null() || !messages.split("\n\n").any(says_too_much));
            continue;
        } else if case.file_name().unwrap().to_str().unwrap().starts_with("fix-")
            || expect["fix"] == true
        {
            write("case.tbnf", &std::fs::read_to_string(&grammar).unwrap());
            assert_eq!(tbnf("check --fix case.tbnf", "", "").0, 0, "{case:?}");
            grammar = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("case.tbnf");
        }
        let print = if case.join("names.txt").exists() { "names" } else { "tree" };
        let run = |input| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_tbnf"));
            command.arg("run").arg(&grammar).args([input, "--print", print]).current_dir(&case);
            command.args(
                expect["options"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .flat_map(|option| option.as_str()),
            );
            finish(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
        };
        if let Some(errors) = expect["errors"].as_u64() {
            let (status, tree, messages) = run("input.txt");
            assert_eq!(
                (status, messages.matches("error: ").count() as u64),
                (1, errors),
                "{case:?}"
            );
            assert!(texts("says").all(|text| messages.contains(text)), "{messages}");
            assert!(!texts("never").any(|text| messages.contains(text)), "{messages}");
            assert!(texts("shows").all(|text| tree.contains(text)), "{tree}");
            if let Ok(expected) = std::fs::read_to_string(case.join("tree.txt")) {
                assert_eq!(tree, expected);
            }
            continue;
        }
        let (status, printed, messages) = run("input.txt");
        let expected = std::fs::read_to_string(case.join(format!("{print}.txt"))).unwrap();
        assert_eq!((status, printed), (0, expected));
        match expect["warns"].as_str() {
            Some(code) => assert!(messages.starts_with(&format!("warning[{code}]")), "{messages}"),
            None => assert_eq!(messages, ""),
        }
        assert!(!case.join("rejected.txt").exists() || run("rejected.txt").0 == 1, "{case:?}");
    }
}

#[test]
fn lookahead_shows_in_counts_states_and_traces() {
    let grammar = "Goal -> Label ':' go | Name ':' '='; Label -> <id>; Name -> <id>;";
    let (status, report, _) = tbnf("check GRAMMAR --lookahead --states", grammar, "");
    assert!(
        status == 0 && report.contains("conflicts: 0") && report.contains("left to lookahead: 1")
    );
    assert!(report.contains("lookahead on ':': reduce Label -> <id>, or reduce Name -> <id>"));
    let (_, _, trace) = tbnf("run GRAMMAR --lookahead --trace", grammar, "a : =");
    assert!(trace.starts_with("shift   a\nreduce  Name -> <id>\nshift   :"), "{trace}");
}

fn write(name: &str, text: &str) {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

#[test]
fn messages_show_each_file_that_they_concern() {
    write("parts/ring.tbnf", "%include \"../parts/ring.tbnf\";");
    write(
        "parts/lists.tbnf",
        "Many!(X) -> X+;\nSum!(X) -> Sum!(X) '+' Sum!(X) | X;\nSpare!(X) -> X;",
    );
    for (grammar, expected) in [
        ("%include 'parts/none.tbnf'; Goal -> a;", &["cannot read `parts/none.tbnf`", "1:10"][..]),
        ("%include 'parts/ring.tbnf'; Goal -> a;", &["includes itself", "parts/ring.tbnf:1:10"]),
        (
            "%include 'parts/lists.tbnf'; Goal -> Many!(a, b);",
            &["takes 1 argument", "lists.tbnf:1:1"],
        ),
        (
            "%include 'parts/lists.tbnf'; Goal -> Many!([a]);",
            &["lists.tbnf:1:13", "this use, `Many!(a?)`"],
        ),
        (
            "%include 'parts/lists.tbnf'; Goal -> Sum!(a);",
            &["operators of `Sum!(a)`", "lists.tbnf:2:12", ".tbnf:1:38"],
        ),
        (
            "%include 'parts/lists.tbnf'; Goal -> Many!(a) Many!(a);",
            &["`Many!(a)` is written out from here"],
        ),
    ] {
        let (status, _, shown) = tbnf("check GRAMMAR", grammar, "");
        assert!(
            status == 1
                && expected.iter().all(|part| shown.contains(part))
                && !shown.contains("Spare`"),
            "{shown}"
        );
    }
}

#[test]
fn fix_keeps_comments_layout_encoding_and_line_ends() {
    let before =
        "// é\n\n  /// Sums\n  E -> E '-' E  +> sub\n    -> '-' E                 +> neg | x;\n";
    let after = "// é\n\n  { '-' } <<;\n  { PREFIX } >>;\n  /// Sums\n  E -> E '-' E  +> sub\n    -> '-' E %prec PREFIX    +> neg | x;\n";
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}{}\x1a", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let path = format!("{}/to-fix.tbnf", env!("CARGO_TARGET_TMPDIR"));
    for encode in encodings {
        std::fs::write(&path, encode(before)).unwrap();
        let (status, printed, _) = tbnf("check --fix GRAMMAR", "%include 'to-fix.tbnf';", "");
        assert!(
            status == 0
                && printed.starts_with("fixed to-fix.tbnf:3: ")
                && printed.contains("%prec PREFIX"),
            "{printed}"
        );
        assert_eq!(std::fs::read(&path).unwrap(), encode(after));
    }
}

#[test]
fn an_error_at_a_line_end_has_the_same_labels_with_crlf() {
    let grammar = r"Goal -> ('[' <id> ']' '\n' | '\n')*;";
    let [lf, crlf] =
        ["[a\n[b]\n", "[a\r\n[b]\r\n"].map(|text| tbnf("run GRAMMAR", grammar, text).2);
    assert!(lf.contains("missing `]`") && lf == crlf, "{lf}{crlf}");
}
