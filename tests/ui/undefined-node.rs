tbnf::tbnf! { mod tokens {
    %define let.nmae;
    Goal -> let name=<id> +> let;
} }

tbnf::tbnf! { mod text = r##"
    %define let.nmae;
    Goal -> let name=<id> +> let;
"##; }

fn main() {}
