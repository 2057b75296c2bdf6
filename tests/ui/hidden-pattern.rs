tbnf::tbnf! { mod tokens {
    <word> = r"[a-z]+";
    <vowel> = r"[aeiou]";
    Goal -> <word> <vowel>;
} }

tbnf::tbnf! { mod text = r##"
    <word> = r"[a-z]+";
    <vowel> = r"[aeiou]";
    Goal -> <word> <vowel>;
"##; }

fn main() {}
