tbnf::tbnf! { mod tokens {
    Goal -> a 1@5000;
} }

tbnf::tbnf! { mod text = r##"
    Goal -> a 1@5000;
"##; }

fn main() {}
