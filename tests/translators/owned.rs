//! `%enum`, and the owned AST.

use lang::owned::{VisitorMut, ast, node};
use serde_json::json;

tbnf::tbnf! {
    #[tbnf(owned)]
    mod lang {
        %enum Exp = Sum Product Atom;
        Goal    -> exp=Sum                                       +> goal;
        Sum     -> Product | lhs=Sum op=('+' | '-') rhs=Product  +> add;
        Product -> Atom | lhs=Product '*' rhs=Atom               +> mul;
        Atom    -> '(' Sum ')'
                -> <int>                                         +> int(1)
                -> '[' items=Sum/','* [';' span=Sum] ']'         +> list;
    }
}

fn owned(text: &str) -> ast::Exp {
    lang::parse(text).unwrap().ast().exp().into()
}

#[test]
fn the_rules_of_an_enum_share_its_type() {
    fn eval(exp: lang::ast::Exp<'_>) -> i64 {
        match exp {
            lang::ast::Exp::Add(add) if add.op().terminal() == Some(lang::Terminal::Plus) => {
                eval(add.lhs()) + eval(add.rhs())
            }
            lang::ast::Exp::Add(sub) => eval(sub.lhs()) - eval(sub.rhs()),
            lang::ast::Exp::Mul(mul) => eval(mul.lhs()) * eval(mul.rhs()),
            lang::ast::Exp::Int(int) => int.value().parse().unwrap(),
            lang::ast::Exp::List(list) => list
                .items()
                .rev()
                .map(eval)
                .fold(list.items().len() as i64, |all, one| all * 10 + one),
        }
    }
    assert_eq!(eval(lang::parse("1 + 2 * (7 - 4)").unwrap().ast().exp()), 7);
    assert_eq!(eval(lang::parse("[1, 2, 4; 9]").unwrap().ast().exp()), 3421);
}

#[test]
fn nodes_are_built_changed_and_compared_without_their_spans() {
    let int = |value: &str| ast::Exp::from(node::Int { value: value.into(), span: 0..0 });
    let by_hand =
        node::Add { lhs: int("1").into(), op: "-".into(), rhs: int("2").into(), span: 0..0 };
    assert_eq!(owned(" (1)-2"), by_hand.into());
    assert_ne!(owned("1 + 2"), owned("1 - 2"));

    struct Mirror;
    impl VisitorMut for Mirror {
        fn visit_add(&mut self, add: &mut node::Add) {
            add.walk_mut(self);
            std::mem::swap(&mut add.lhs, &mut add.rhs);
        }
    }
    let mut exp = owned("[1 + 2; 3 * (4 + 5 + 6)]");
    Mirror.visit_exp(&mut exp);
    assert_eq!(exp.clone(), owned("[2 + 1; 3 * (6 + (5 + 4))]"));
    // The user's field `span` keeps its name.
    let ast::Exp::List(node::List { span: Some(last), span_, .. }) = exp else { panic!() };
    assert_eq!((last.span(), span_), (8..23, 0..24));
}

#[test]
fn nodes_serialise_as_plain_records() {
    let int = |value, at: usize| json!({ "Int": { "value": value, "span": [at, at + 1] } });
    let add = json!({ "lhs": int("1", 0), "op": { "text": "+", "span": [1, 2] }, "rhs": int("2", 2), "span": [0, 3] });
    assert_eq!(json!(owned("1+2")), json!({ "Add": add }));
}

#[test]
fn a_million_nested_nodes_are_converted_and_dropped() {
    const DEPTH: usize = 1_000_000;
    for (open, close) in [("", "+1"), ("[", "]"), ("[1;2*", "]")] {
        let levels = if open.len() > 1 { DEPTH / 10 } else { DEPTH };
        let whole = owned(&format!("{}1{}", open.repeat(levels), close.repeat(levels)));
        let nested = std::iter::successors(Some(&whole), |exp| match exp {
            ast::Exp::Add(add) => Some(&add.lhs),
            ast::Exp::Mul(mul) => Some(&mul.rhs),
            ast::Exp::List(list) => list.span.as_deref().or(list.items.first()),
            ast::Exp::Int(_) => None,
        });
        assert_eq!(nested.count(), 1 + levels * (1 + open.matches('*').count()));
    }
}

#[test]
fn deep_nodes_are_cloned_compared_and_printed() {
    const DEPTH: usize = 100_000;
    for (open, close) in [("", "+1"), ("[", "]"), ("[1;2*", "]")] {
        let nest = |core| owned(&format!("{}{core}{}", open.repeat(DEPTH), close.repeat(DEPTH)));
        let (whole, other) = (nest("7"), nest("8"));
        let copy = whole.clone();
        assert!(copy == whole && copy != other);
        assert!(format!("{copy:?}") == format!("{other:?}").replace("\"8\"", "\"7\""));
    }
    let lines = format!("{:#?}", owned(&format!("1{}", "+1".repeat(3000))));
    assert!(lines.lines().all(|line| line.len() < 1000));
}

#[test]
fn boxes_and_lists_print_as_a_derive_would() {
    let ast::Exp::List(list) = owned("[1 - [], [2; 3], [4, 5 * 6]]") else { panic!() };
    assert_eq!(
        format!("{:?}", &list.items[1]),
        "List(List { items: [Int(Int { value: \"2\", span: 10..11 })], \
         span: Some(Int(Int { value: \"3\", span: 13..14 })), span_: 9..15 })"
    );
    // The outermost levels of a `Vec` are derived, and those of a `List` are not.
    let derived: &Vec<_> = &list.items;
    assert_eq!(format!("{:?}", list.items), format!("{derived:?}"));
    assert_eq!(format!("{:#?}", list.items), format!("{derived:#?}"));
}
