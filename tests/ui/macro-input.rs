tbnf::tbnf! { Goal -> a; }

tbnf::tbnf! { #[tbnf(lax)] mod options { Goal -> a; } }

tbnf::tbnf! { mod bytes { Goal -> b"a"; } }
tbnf::tbnf! { mod path = "src/grammar.tbnf"; }

fn main() {}
