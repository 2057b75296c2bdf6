tbnf::tbnf! { mod tokens {
    Exp  -> Term | a;
    Term -> Exp;
} }

tbnf::tbnf! { mod text = r##"
    Exp  -> Term | a;
    Term -> Exp;
"##; }

fn main() {}
