#![deny(deprecated)]

tbnf::tbnf! { #[tbnf(owned, print)] mod tokens {
    Goal -> go <id> +> go;
} }

tbnf::tbnf! { #[tbnf(owned, print)] mod text = r#"
    Goal -> go <id> +> go;
"#; }

fn main() {}
