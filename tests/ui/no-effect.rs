#![deny(deprecated)]

tbnf::tbnf! { mod tokens {
    '~' => ignore();
    %insert ';' before '~';
    Goal -> a ';';
} }

tbnf::tbnf! { mod text = r#"
    '~' => ignore();
    %insert ';' before '~';
    Goal -> a ';';
"#; }

fn main() {}
