tbnf::tbnf! { mod tokens {
    List -> List ',' a;
} }

tbnf::tbnf! { mod text = r##"
    List -> List ',' a;
"##; }

fn main() {}
