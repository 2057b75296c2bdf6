#![deny(deprecated)]

tbnf::tbnf! { mod tokens {
    <hex> = r"#[0-9a-f]+";
    Goal -> a;
} }

tbnf::tbnf! { mod text = r##"
    <hex> = r"#[0-9a-f]+";
    Goal -> a;
"##; }

fn main() {}
