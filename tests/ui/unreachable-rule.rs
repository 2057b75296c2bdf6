tbnf::tbnf! { mod tokens {
    Goal  -> a;
    Spare -> b;
} }

tbnf::tbnf! { mod text = r##"
    Goal  -> a;
    Spare -> b;
"##; }

fn main() {}
