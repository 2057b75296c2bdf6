// trybuild compiles this in a crate of its own; the test puts the file where that crate finds it.
tbnf::tbnf! { mod text = file("../latin1.tbnf"); }

fn main() {}
