tbnf::tbnf! { mod tokens {
    Goal -> a^^ b;
} }

tbnf::tbnf! { mod text = r##"
    Goal -> a^^ b;
"##; }

fn main() {}
