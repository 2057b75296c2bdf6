tbnf::tbnf! { mod tokens {
    Goal -> <identfier>;
} }

tbnf::tbnf! { mod text = r##"
    Goal -> <identfier>;
"##; }

fn main() {}
