tbnf::tbnf! { mod several {
    Goal -> Stmnt <wrd> *> goal(4) emit("100%");
    Stmt -> a;
} }

tbnf::tbnf! { mod pasted = "Goal -> ‘a’ | b → c"; }

fn main() {}
