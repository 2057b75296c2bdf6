tbnf::tbnf! { pub mod calc {
    Exp -> Exp '+' Trem +> add | Term;
    Term -> <integer> +> int(1);
} }

use calc::ast::Exp;

struct Actions;

impl calc::Visitor<'_> for Actions {}

fn value(exp: Exp<'_>) -> i64 {
    match exp {
        Exp::Add(add) => value(add.exp()),
        Exp::Int(int) => int.text().parse().unwrap(),
    }
}

fn main() {
    let tree: calc::Tree<'_> = calc::parse("1").unwrap();
    println!("{} {:?}", value(tree.ast()), calc::Kind::Add);
}
