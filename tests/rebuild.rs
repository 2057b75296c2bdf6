//! Editing a grammar file, its lexical grammar or a file that it includes makes Cargo build again.

use std::path::Path;
use std::process::Command;

#[test]
fn an_edit_causes_a_rebuild() {
    let (root, folder) = (
        Path::new(env!("CARGO_MANIFEST_DIR")),
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("rebuild"),
    );
    let write = |name: &str, text: &str| std::fs::write(folder.join(name), text).unwrap();
    let run = || {
        let mut cargo = Command::new(env!("CARGO"));
        // The workspace's own build has most of the dependencies already.
        let output = cargo
            .args(["run", "--quiet", "--offline"])
            .current_dir(&folder)
            .env("CARGO_TARGET_DIR", folder.join("../.."))
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    std::fs::create_dir_all(folder.join("src")).unwrap();
    std::fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    write(
        "Cargo.toml",
        &format!(
            "[package]\nname = \"rebuild\"\nedition = \"2024\"\n[dependencies]\ntbnf = {{ path = {root:?} }}\n[workspace]"
        ),
    );
    write(
        "src/main.rs",
        r#"tbnf::tbnf! { #[tbnf(lexer = "g.lgr")] mod g = file("g.tbnf"); } fn main() { print!("{}", g::parse("aa").unwrap().emit()); }"#,
    );
    write("g.lgr", "<a> -> 'a'");
    write("g.tbnf", r#"Goal -> A+; A -> <a> *> a emit("x")"#);
    assert_eq!(run(), "xx");
    write("g.tbnf", r#"Goal -> A+; A -> <a> *> a emit("y")"#);
    assert_eq!(run(), "yy");
    write("g.lgr", "<a> -> 'a'+");
    assert_eq!(run(), "y");
    write("g.tbnf", r#"%include "src/a.tbnf"; Goal -> A+;"#);
    write("src/a.tbnf", r#"%include "b.tbnf";"#);
    for code in ["v", "w"] {
        write("src/b.tbnf", &format!(r#"A -> <a> *> a emit("{code}")"#));
        assert_eq!(run(), code);
    }
}
