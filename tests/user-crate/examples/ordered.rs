//! Uses `%ordered` and the limit on lookahead's memory, and prints "ok" if all is as it was.

parsers::tbnf! {
    /// Lines, which could be split into blocks in many ways.
    pub mod blocks {
        %ordered;
        Goal -> Block*;
        Block -> Line+ +> block;
        Line -> stop ';' +> stop
             -> Word+ ';' +> words;
        Word -> <id> | stop;
    }
}

fn main() {
    let tree = blocks::parse("stop; stop here;").unwrap();
    assert_eq!(tree.to_string(), "+ root\n  + block\n    + stop\n    + words\n");
    let text = "go;".repeat(100_000);
    assert!(blocks::Parser::new().parse(&text).is_ok());
    assert!(blocks::Parser::new().max_lookahead_memory(1000).parse(&text).is_err());
    println!("ok");
}
