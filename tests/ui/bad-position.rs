tbnf::tbnf! { mod tokens {
    Goal -> let <identifier> +> let(3);
} }

tbnf::tbnf! { mod text = r##"
    Goal -> let <identifier> +> let(3);
"##; }

fn main() {}
