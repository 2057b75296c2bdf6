tbnf::tbnf! { Goal -> a; }

tbnf::tbnf! { #[tbnf(lax)] mod options { Goal -> a; } }

tbnf::tbnf! { mod bytes { Goal -> b"a"; } }

fn main() {}
