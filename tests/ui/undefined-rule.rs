tbnf::tbnf! { mod tokens {
    Goal -> print Expr;
    Exp  -> <integer>;
} }

tbnf::tbnf! { mod text = r##"
    Goal -> print Expr;
    Exp  -> <integer>;
"##; }

fn main() {}
