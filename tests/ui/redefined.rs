tbnf::tbnf! { mod tokens {
    <word> = r"[a-z]+";
    <word> = r"[A-Z]+";
    Goal -> <word>;
} }

tbnf::tbnf! { mod text = r##"
    <word> = r"[a-z]+";
    <word> = r"[A-Z]+";
    Goal -> <word>;
"##; }

fn main() {}
