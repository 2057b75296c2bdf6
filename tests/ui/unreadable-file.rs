tbnf::tbnf! { #[tbnf(lexer = "no/such/file.lgr")] mod tokens { Goal -> a; } }

tbnf::tbnf! { mod text = file("no/such/file.tbnf"); }

fn main() {}
