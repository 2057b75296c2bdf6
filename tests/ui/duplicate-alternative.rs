tbnf::tbnf! { mod tokens {
    Goal -> a b +> first | a b +> second;
} }

tbnf::tbnf! { mod text = r##"
    Goal -> a b +> first | a b +> second;
"##; }

fn main() {}
