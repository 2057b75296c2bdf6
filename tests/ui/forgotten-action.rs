tbnf::tbnf! { mod calc {
    %value Number = Exp;
    Exp -> <integer> => number(1);
} }

struct Forgetful;

impl calc::Actions for Forgetful {
    type Number = i64;
    type Error = ();
}

fn main() {}
