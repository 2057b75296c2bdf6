tbnf::tbnf! { mod tokens {
    Goal -> a b %["1-(2 2)"];
} }

tbnf::tbnf! { mod text = r##"
    Goal -> a b %["1-(2 2)"];
"##; }

fn main() {}
