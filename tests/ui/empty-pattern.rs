tbnf::tbnf! { mod tokens {
    <digits> = r"[0-9]*";
    Goal -> <digits>;
} }

tbnf::tbnf! { mod text = r##"
    <digits> = r"[0-9]*";
    Goal -> <digits>;
"##; }

fn main() {}
