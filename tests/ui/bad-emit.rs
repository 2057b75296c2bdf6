tbnf::tbnf! { mod tokens {
    Goal -> <integer> *> number emit("push %s");
} }

tbnf::tbnf! { mod text = r##"
    Goal -> <integer> *> number emit("push %s");
"##; }

fn main() {}
