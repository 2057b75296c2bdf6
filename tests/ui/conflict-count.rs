tbnf::tbnf! { mod tokens {
    %expect 1;
    Goal -> a;
} }

tbnf::tbnf! { mod text = r##"
    %expect 1;
    Goal -> a;
"##; }

fn main() {}
