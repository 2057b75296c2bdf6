//! Runs the two peers that need a build script.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    lalrpop::process_src()?;
    lrlex::CTLexerBuilder::new()
        .lrpar_config(|parser| {
            let parser = parser.yacckind(cfgrammar::yacc::YaccKind::Grmtools);
            parser.grammar_in_src_dir("statements/grmtools.y").expect("the file is in src")
        })
        .lexer_in_src_dir("statements/grmtools.l")?
        .build()?;
    println!("cargo::rerun-if-changed=src/statements");
    Ok(())
}
