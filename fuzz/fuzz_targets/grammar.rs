//! Any bytes as a grammar file; after a NUL, if there is one, as its lexical grammar.

#![no_main]

use tbnf_grammar::{Options, Source, Sources};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut files =
        bytes.splitn(2, |&byte| byte == 0).map(|file| Source::from_bytes("fuzz", file).ok());
    let Some(grammar) = files.next().flatten() else { return };
    let sources = Sources::new(grammar, files.next().flatten());
    let options = Options {
        lenient: true,
        print: true,
        unparses: true,
        token_form: bytes.len().is_multiple_of(4),
        ..Options::default()
    };
    for diagnostic in tbnf_grammar::compile(&sources, options).diagnostics {
        assert!(diagnostic.render(&sources, false).contains(diagnostic.code.name()));
    }
});
