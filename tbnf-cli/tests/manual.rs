//! Runs the commands of the manual, and compares what they print.
//!
//! A listing whose first line is a comment with a file's name is saved under that name, and each
//! `$` line of a `console` listing runs beside those files. `TBNF_MANUAL=overwrite` writes what was
//! printed into the pages.

#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const FENCE: &str = "\n```";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// What the tutorial's `cargo new` and `cargo add` make, with the versions that we have built.
/// The pages share a target folder, so each crate has its page's name.
fn new_crate(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("manual").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let manifest = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n\
         [dependencies]\ntbnf = {{ path = {:?}, features = [\"names\"] }}\n[workspace]",
        root()
    );
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    folder
}

fn run(command: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_tbnf")).parent().unwrap();
    let output = Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {command}")])
        .current_dir(folder)
        .env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()))
        .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap())
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CARGO_NET_OFFLINE", "true")
        .output()
        .unwrap();
    String::from_utf8(output.stdout).unwrap()
}

fn file_name(listing: &str) -> Option<&str> {
    let first = listing.lines().next()?;
    let name = first.strip_prefix("// ").or(first.strip_prefix("# "))?;
    (name.contains('.') && !name.contains(' ')).then_some(name)
}

/// The page, with the true output after each command.
fn followed(page: &str, folder: &Path) -> String {
    let mut pieces: Vec<_> = page.split(FENCE).map(str::to_owned).collect();
    for piece in pieces.iter_mut().skip(1).step_by(2) {
        let (language, listing) = piece.split_once('\n').unwrap();
        if let Some(name) = file_name(listing) {
            fs::write(folder.join(name), format!("{listing}\n")).unwrap();
        } else if language == "console" {
            let commands = listing.lines().filter_map(|line| line.strip_prefix("$ "));
            let transcript: String =
                commands.map(|command| format!("$ {command}\n{}", run(command, folder))).collect();
            *piece = format!("console\n{}", transcript.trim_end());
        }
    }
    pieces.join(FENCE)
}

#[test]
fn commands_print_what_the_manual_shows() {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    for path in pages.chain([root().join("README.md")]) {
        let page = fs::read_to_string(&path).unwrap();
        let actual = followed(&page, &new_crate(path.file_stem().unwrap().to_str().unwrap()));
        if std::env::var_os("TBNF_MANUAL").is_some_and(|value| value == "overwrite") {
            fs::write(&path, &actual).unwrap();
            continue;
        }
        for (shown, printed) in page.split(FENCE).zip(actual.split(FENCE)) {
            assert!(shown == printed, "{} shows {shown}\n\nbut has {printed}", path.display());
        }
    }
}
