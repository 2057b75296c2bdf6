//! Diagnostics, decoders, the enums of terminals and the fields of enums.

use parsers::{decode_char, decode_string, Diagnostic};

parsers::tbnf! {
    #[tbnf(owned)]
    mod lang {
        Item -> name=<id> op=('=' | ':') text=<string>  +> set(1)
             -> name=<id> '?' letter=<char>             +> ask;
    }
}

fn main() -> Result<(), Diagnostic> {
    let source = r#"a: "b\n""#;
    let tree = lang::parse(source)?;
    let lang::ast::Item::Set(set) = tree.ast() else { unreachable!() };
    let mut owned = lang::owned::node::Set::from(set);
    match (set.op_kind(), owned.op_kind()) {
        (lang::terminal::SetOp::Colon, same) => owned.op = same.into(),
        (lang::terminal::SetOp::Eq, _) => unreachable!(),
    }
    assert_eq!(lang::Terminal::from(owned.op_kind()), lang::Terminal::Colon);
    assert_eq!(decode_string(set.text())?, decode_string(&owned.text)?);
    assert!(decode_char(set.text()).is_err());

    let warning =
        Diagnostic::warning(tree.ast().name(), "unused").label(&owned, "here").note("a note");
    assert!(warning.is_warning() && warning.render("f", source).contains("f:1:1"));
    assert_eq!(Diagnostic::error(set.value_token().unwrap(), "bad").span(), 0..1);
    assert_eq!(Diagnostic::from(set.error("bad")).to_string(), "bad");
    println!("ok");
    Ok(())
}
