tbnf::tbnf! { mod tokens {
    Goal -> a +> first
    Next -> b;
} }

tbnf::tbnf! { mod text = r##"
    Goal -> (a | b;
"##; }

fn main() {}
