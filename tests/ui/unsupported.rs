tbnf::tbnf! { mod tokens {
    Goal -> a b +> pair(1, 2);
} }

tbnf::tbnf! { mod text = r##"
    Goal -> a b +> pair(1, 2);
"##; }

fn main() {}
