//! `tbnf run` and `tbnf check` on several paths.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::tbnf;

const GRAMMAR: &str = "Goal -> <int>/'+'+ +> sum(1);";

pub fn write(folder: &str, files: &[(&str, &[u8])]) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
    let _ = fs::remove_dir_all(&folder);
    for (name, bytes) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), bytes).unwrap();
    }
}

#[test]
fn a_folder_gives_the_errors_in_the_order_of_its_files_and_a_summary() {
    let names = Vec::from_iter((0..200).map(|number| format!("deep/{number:03}.sum")));
    let text = |number| if number % 50 == 7 { "1 +" } else { "1+2" }.as_bytes();
    let mut files = Vec::from_iter(names.iter().zip(0..).map(|(name, at)| (&**name, text(at))));
    files.extend([("a.SUM", &b"\xff"[..]), ("notes.txt", b"?"), (".git/x.sum", b"?")]);
    write("sums", &files);
    let (status, summary, errors) = tbnf("run GRAMMAR sums --ext sum", GRAMMAR, "");
    assert_eq!((status, &*summary), (1, "201 files, 600 bytes: 5 errors in 5 files\n"));
    let places =
        ["a.SUM", "007.sum", "057.sum", "107.sum", "157.sum"].map(|name| errors.find(name));
    assert!(places[0].is_some() && places.is_sorted(), "{errors}");
    assert!(tbnf("run GRAMMAR sums", GRAMMAR, "").1.starts_with("202 files"));
    assert_eq!(tbnf("run GRAMMAR sums --ext none", GRAMMAR, "").0, 2);
}

#[test]
fn several_files_print_what_is_asked_for_and_go_on_after_one_that_is_missing() {
    write("two", &[("a", b"1"), ("b", b"2+3")]);
    let (status, trees, summary) = tbnf("run GRAMMAR two/b two/a --print tree", GRAMMAR, "");
    assert_eq!(trees, "==> two/b <==\n+ sum (2+3)\n==> two/a <==\n+ sum (1)\n");
    assert_eq!((status, &*summary), (0, "2 files, 4 bytes: no errors\n"));
    let (status, trees, messages) =
        tbnf("run GRAMMAR two/none two/a --print json --format json", GRAMMAR, "");
    let tree: Value = serde_json::from_str(&trees).unwrap();
    assert_eq!((status, &tree["file"], &tree["tree"]["format"]), (2, &json!("two/a"), &json!(1)));
    let messages =
        Vec::from_iter(messages.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    assert_eq!(messages[0]["code"], "unreadable-file");
    assert_eq!(messages[1], json!({ "files": 2, "bytes": 1, "failed": 1, "errors": 1 }));
}

#[test]
fn check_takes_several_grammars_and_standard_input() {
    write("grammars", &[("good", GRAMMAR.as_bytes()), ("bad", b"Goal -> Missing;")]);
    let (status, report, errors) = tbnf("check grammars/bad - grammars/good", "", "G -> a;");
    assert!(status == 1 && errors.contains("grammars/bad:1:9"), "{errors}");
    assert!(
        report.matches("conflicts: 0").count() == 2 && report.contains("==> grammars/good <==")
    );
    assert_eq!(tbnf("check grammars/none grammars/bad", "", "").0, 2);
    assert!(tbnf("check -", "", "G -> Missing;").2.contains("<stdin>:1:6"));
    assert_eq!([tbnf("check - --fix", "", "G -> a;").0, tbnf("run -", "", "G -> a;").0], [2, 2]);
}

#[test]
fn a_stream_prints_each_item_before_the_next_comes() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let grammar = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/json/json.tbnf");
    let mut command = Command::new(env!("CARGO_BIN_EXE_tbnf"));
    command.args(["run", grammar, "--stream"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut printed = BufReader::new(child.stdout.take().unwrap()).lines();
    for (sent, expected) in [("[ ]", "[]"), ("\n[?]\ntrue", "true")] {
        child.stdin.as_mut().unwrap().write_all(sent.as_bytes()).unwrap();
        assert_eq!(printed.next().unwrap().unwrap(), expected);
    }
    let (status, _, errors) = crate::support::finish(child);
    assert!(
        status == 1 && errors.contains("<stdin>:2:2") && errors.contains("2 | [?]"),
        "{errors}"
    );
}
