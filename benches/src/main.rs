//! tbnf against its peers. docs/performance.md has the figures and says how to read them.
//!
//! `cargo run --release --manifest-path benches/Cargo.toml [-- SECTION…]`, where a section is
//! `speed`, `memory`, `recovery`, `mistakes`, `editor`, `stream`, `tables` or `build`; the default is all. `features`, `small`,
//! `trees`, `evaluate`, `lookahead`, `json`, `lua`, `python`, `format` and `javascript` are parts of `speed`.
//! `tables` and a part of `build` need LRSTAR's grammars, in the folder that `TBNF_CORPUS` names.

mod build_time;
mod chart;
mod editor;
mod evaluate;
mod javascript;
mod json;
mod large_grammar;
mod lookahead;
mod lua;
mod memory;
mod mistakes;
mod python;
mod race;
mod recovery;
mod statements;
mod stream;
mod tables;
mod typing;

use std::path::PathBuf;

const TEN_MEGABYTES: usize = 10_000_000;

fn corpus() -> Option<PathBuf> {
    let folder = std::env::var_os("TBNF_CORPUS").map(|folder| std::path::absolute(folder).unwrap());
    folder.or_else(|| {
        println!("TBNF_CORPUS is not set, so what needs LRSTAR's grammars is left out.");
        None
    })
}

fn main() {
    let mut arguments: Vec<_> = std::env::args().skip(1).collect();
    if arguments.is_empty() {
        arguments =
            ["speed", "memory", "recovery", "mistakes", "editor", "stream", "tables", "build"]
                .map(str::to_owned)
                .into();
    }
    // The measurements that need a process to themselves, and a hook for callgrind.
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["child", bytes] => return memory::child(bytes.parse().unwrap()),
        ["list", language, first] => return memory::list_child(language, first),
        ["long-stream"] => return stream::long(),
        ["large-grammar"] => return print!("{}", large_grammar::text()),
        ["first", name] => return statements::first(name),
        ["once", name] => return statements::once(name),
        _ => {}
    }
    for section in arguments {
        match &*section {
            "speed" => {
                chart::write(&statements::race());
                statements::race_fresh();
                statements::features::race();
                statements::race_small_inputs();
                statements::trees::race();
                evaluate::race();
                lookahead::race();
                json::race();
                lua::race();
                python::race();
                python::race_formatters();
                javascript::race();
            }
            "features" => statements::features::race(),
            "small" => statements::race_small_inputs(),
            "trees" => statements::trees::race(),
            "evaluate" => evaluate::race(),
            "lookahead" => lookahead::race(),
            "json" => json::race(),
            "lua" => lua::race(),
            "javascript" => javascript::race(),
            "python" => python::race(),
            "format" => python::race_formatters(),
            "editor" => editor::race(),
            "stream" => stream::race(),
            "memory" => memory::report(),
            "recovery" => recovery::report(),
            "mistakes" => mistakes::report(),
            "tables" => corpus().into_iter().for_each(|corpus| tables::report(&corpus)),
            "build" => build_time::report(corpus().as_deref()),
            other => panic!("there is no section `{other}`"),
        }
    }
}
