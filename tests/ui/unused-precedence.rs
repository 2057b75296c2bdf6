#![deny(deprecated)]

tbnf::tbnf! { mod tokens {
    { '+' } <<;
    Goal -> a;
} }

tbnf::tbnf! { mod text = r##"
    { '+' } <<;
    Goal -> a;
"##; }

fn main() {}
