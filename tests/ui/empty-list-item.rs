tbnf::tbnf! { mod tokens {
    Goal -> Line*;
    Line -> [a];
} }

tbnf::tbnf! { mod text = r##"
    Goal -> Line*;
    Line -> [a];
"##; }

fn main() {}
