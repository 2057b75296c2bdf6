tbnf::tbnf! { mod tokens {
    %skip r"#.*?";
    Goal -> a;
} }

tbnf::tbnf! { mod text = r##"
    %skip r"#.*?";
    Goal -> a;
"##; }

fn main() {}
