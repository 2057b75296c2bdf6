tbnf::tbnf! { mod tokens {
    Goal -> a +> add | b +> add_;
} }

tbnf::tbnf! { mod text = r##"
    Goal -> a +> add | b +> add_;
"##; }

fn main() {}
