tbnf::tbnf! { mod tokens {
    <word> = r"[a-z";
    Goal -> <word>;
} }

tbnf::tbnf! { mod text = r##"
    <word> = r"[a-z";
    Goal -> <word>;
"##; }

fn main() {}
