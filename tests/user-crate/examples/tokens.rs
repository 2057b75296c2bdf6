//! Uses anchors, `until`, `switch`, insertions and conditions on the next token, and prints "ok" if all
//! is as it was.

parsers::tbnf! {
    /// Calls, one to a line.
    pub mod calls {
        %skip r"[ \t\r\n]+";
        %skip r"^\*[^\r\n]*";
        %insert ';' after <id> ')' before <newline> <eof>;
        %mode main = '`' => push(tag);
        %mode tag = <tag>, ':' => switch(text);
        %mode text = <text>, '`' => pop;
        <long> = r"\[(=*)\[" until "]$1]";
        <tag> = "[A-Z]+";
        <text> = "[^`]+";
        Goal -> (Call ';')*;
        Call -> <id> <adjacent> '(' Argument* ')' +> call(1)
             -> stop [<same_line> <id>] +> stop;
        Argument -> <long> +> long(1)
                 -> '`' <tag> ':' <text> '`' +> tagged(4);
    }
}

fn main() {
    let tree = calls::parse("* f(\nf([=[]]]=] `A:b c`)\nstop x").unwrap();
    assert_eq!(
        tree.to_string(),
        "+ root\n  + call (f)\n  | + long ([=[]]]=])\n  | + tagged (b c)\n  + stop\n"
    );
    assert!(calls::parse("f ()").is_err());
    println!("ok");
}
