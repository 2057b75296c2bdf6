//! The formatter and the unparser.

use parsers::{Comment, CommentPlace, Comments, PrintError};

parsers::tbnf! {
    #[tbnf(owned, print)]
    mod lang {
        %comment "#";
        %format tight '=' in set;
        %format indentation 2;
        Goal -> Stmt*                     +> goal;
        Stmt -> name=<id> '=' <int> ';'   +> set(3)
             -> '{' Stmt* '}'             +> block;
    }
}

fn main() -> Result<(), PrintError> {
    assert_eq!(lang::format("{a = 1;}", 80)?, "{\n  a=1;\n}\n");
    let error = lang::format("a =", 80).unwrap_err();
    assert!(error.syntax_error().is_some() && error.span() == (3..3));
    assert!(error.render("file", "a =").starts_with("error"));

    let mut goal: lang::owned::node::Goal = lang::parse("a = 1;")?.ast().into();
    let comment = Comment { text: "# One".into(), place: CommentPlace::Above };
    goal.comments = Comments::from(vec![comment]);
    assert_eq!(goal.to_source(80)?, "# One\na=1;\n");
    println!("ok");
    Ok(())
}
