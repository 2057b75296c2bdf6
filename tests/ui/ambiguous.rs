tbnf::tbnf! { mod tokens {
    Exp -> Exp '+' Exp | <integer>;
} }

tbnf::tbnf! { mod text = r##"
    Exp -> Exp '+' Exp | <integer>;
"##; }

fn main() {}
