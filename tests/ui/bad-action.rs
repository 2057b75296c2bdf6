tbnf::tbnf! { mod tokens {
    %value Number = Exp;
    Exp -> <integer>;
} }

tbnf::tbnf! { mod text = r##"
    %value Number = Exp;
    Exp -> <integer>;
"##; }

fn main() {}
