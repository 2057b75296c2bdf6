#![deny(deprecated)]

tbnf::tbnf! { mod tokens {
    goal  -> print value | show valeu;
    value -> <integer>;
} }

tbnf::tbnf! { mod text = r##"
    goal  -> print value | show valeu;
    value -> <integer>;
"##; }

fn main() {}
