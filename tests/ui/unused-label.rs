#![deny(deprecated)]

tbnf::tbnf! { mod tokens {
    Goal -> Pair;
    Pair -> key=<identifier> ':' <integer>;
} }

tbnf::tbnf! { mod text = r##"
    Goal -> Pair;
    Pair -> key=<identifier> ':' <integer>;
"##; }

fn main() {}
