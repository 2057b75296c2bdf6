//! What tbnf costs in a user's dev build, against a crate that has only logos.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::race::{median, milliseconds};

const LOGOS_ONLY: &str = r#"
use logos::Logos;
#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
enum Token {
    #[token("+")] Plus, #[token("-")] Minus, #[token("*")] Star, #[token("//")] Slash,
    #[token("(")] Open, #[token(")")] Close, #[regex("[0-9]+")] Number,
}
fn main() { println!("{}", Token::lexer("1 + 2").count()); }
"#;

const PEST: &str = r##"
use pest::Parser;
#[derive(pest_derive::Parser)]
#[grammar_inline = r#"sum = { product ~ ("+" ~ product)* } product = { atom ~ ("*" ~ atom)* }
    atom = { ASCII_DIGIT+ | "(" ~ sum ~ ")" }"#]
struct Sums;
fn main() { println!("{:?}", Sums::parse(Rule::sum, "1")); }
"##;

const LALRPOP: &str = r#"
lalrpop_util::lalrpop_mod!(sums);
fn main() { println!("{:?}", sums::SumParser::new().parse("1")); }
"#;

const LALRPOP_GRAMMAR: &str = r#"
grammar;
pub Sum: i64 = { <a:Sum> "+" <b:Product> => a + b, Product };
Product: i64 = { <a:Product> "*" <b:Atom> => a * b, Atom };
Atom: i64 = { r"[0-9]+" => <>.parse().unwrap(), "(" <Sum> ")" };
"#;

struct Crate(PathBuf);

impl Crate {
    fn new(name: &str, dependency: &str, main: &str) -> Self {
        let folder = std::env::temp_dir().join(format!("tbnf-bench-{}-{name}", std::process::id()));
        std::fs::create_dir_all(folder.join("src")).unwrap();
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n[dependencies]\n{dependency}\n[workspace]\n"
        );
        std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        std::fs::write(folder.join("src/main.rs"), main).unwrap();
        let made = Crate(folder);
        made.cargo("fetch", true);
        made
    }

    fn cargo(&self, command: &str, incremental: bool) -> f64 {
        let mut cargo = Command::new("cargo");
        cargo
            .args([command, "--quiet"])
            .current_dir(&self.0)
            .env("CARGO_TARGET_DIR", self.0.join("target"));
        cargo.env("CARGO_INCREMENTAL", if incremental { "1" } else { "0" });
        milliseconds(|| assert!(cargo.status().unwrap().success())) / 1000.0
    }

    /// Cargo builds a dependency from a registry or from git without incremental state, and so must
    /// we for the one by path.
    fn cold(&self) -> f64 {
        self.cargo("clean", false);
        self.cargo("build", false)
    }

    fn after_edit(&self, round: usize) -> f64 {
        let main = self.0.join("src/main.rs");
        std::fs::write(
            &main,
            format!("{}\nconst _: usize = {round};", std::fs::read_to_string(&main).unwrap()),
        )
        .unwrap();
        self.cargo("build", true)
    }
}

impl Drop for Crate {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(&self.0);
    }
}

pub fn report(corpus: Option<&Path>) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let with_grammar = |name, attributes: &str, grammar: &Path| {
        let main = format!(
            "tbnf::tbnf! {{ {attributes} mod g = file({grammar:?}); }}\nfn main() {{ println!(\"{{:?}}\", g::parse(\"1\").map(|tree| tree.emit())); }}"
        );
        Crate::new(name, &format!("tbnf = {{ path = {root:?} }}"), &main)
    };
    let lalrpop = "lalrpop-util = { version = \"0.23\", features = [\"lexer\", \"unicode\"] }\n\
        [build-dependencies]\nlalrpop = \"0.23\"";
    let crates = [
        Crate::new("only-logos", "logos = \"0.16.2\"", LOGOS_ONLY),
        with_grammar("calc", "", &root.join("tests/grammars/sums.tbnf")),
        Crate::new("with-pest", "pest = \"2\"\npest_derive = \"2\"", PEST),
        Crate::new("with-lalrpop", lalrpop, LALRPOP),
    ];
    std::fs::write(crates[3].0.join("src/sums.lalrpop"), LALRPOP_GRAMMAR).unwrap();
    std::fs::write(crates[3].0.join("build.rs"), "fn main() { lalrpop::process_src().unwrap() }")
        .unwrap();
    let rounds: Vec<_> = (0..3).map(|_| crates.each_ref().map(Crate::cold)).collect();
    let cold = |which: usize| median(rounds.iter().map(|round| round[which]).collect());
    let logos = cold(0);
    println!("\nDev builds");
    for (which, name) in ["logos alone", "tbnf", "pest", "lalrpop"].into_iter().enumerate() {
        println!("  cold, {name:<15}{:>5.1} s{:>7.2}x", cold(which), cold(which) / logos);
    }
    let cobol = corpus.map(|corpus| {
        with_grammar(
            "cobol",
            "#[tbnf(lenient)] #[allow(deprecated)]",
            &corpus.join("lrstar24/COBOL.grm"),
        )
    });
    let large = with_grammar("large", "", Path::new("large.tbnf"));
    std::fs::write(large.0.join("large.tbnf"), crate::large_grammar::text()).unwrap();
    let all = [("calc ", Some(&crates[1])), ("COBOL", cobol.as_ref()), ("large", Some(&large))];
    for (name, edited) in all {
        if let Some(edited) = edited {
            edited.cargo("build", true);
            let time = median((0..3).map(|round| edited.after_edit(round)).collect());
            println!("  after an edit, {name} {time:>5.1} s{:>7.2}x", time / logos);
        }
    }
}
