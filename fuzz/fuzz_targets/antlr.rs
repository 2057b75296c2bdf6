//! Any bytes as a grammar for ANTLR. Run it with `-- -close_fd_mask=2`, since the importer prints warnings.

#![no_main]
#![allow(dead_code, unused_imports, reason = "it has only a part of the command")]

#[path = "../../tbnf-cli/src/output.rs"]
mod output;
#[path = "../../tbnf-cli/src/paint.rs"]
mod paint;

#[path = "../../tbnf-cli/src/import"]
mod import {
    mod antlr;
    mod comments;
    mod text;

    pub fn run(source: tbnf_grammar::Source) {
        let output = &mut crate::output::Output::new();
        let _ = antlr::import(source, "/nowhere".as_ref(), None, output);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(source) = tbnf_grammar::Source::from_bytes("fuzz", bytes) {
        import::run(source);
    }
});
