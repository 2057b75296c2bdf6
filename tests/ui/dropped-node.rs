#![deny(deprecated)]

tbnf::tbnf! { mod tokens {
    Call -> <identifier> '(' List ')' %["1-<3>"];
    List -> <integer>/','... %["BSEQ"];
} }

tbnf::tbnf! { mod text = r##"
    Call -> <identifier> '(' List ')' %["1-<3>"];
    List -> <integer>/','... %["BSEQ"];
"##; }

fn main() {}
