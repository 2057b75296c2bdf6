//! The enums of a field's terminals, and the fields of enums.

use lang::terminal::{BinaryOp, LiteralToken, UnarySigns};
use lang::{ast, owned};

tbnf::tbnf! {
    #[tbnf(owned)]
    mod lang {
        %ignore_case;
        %soft get;
        { '+' '-' } <<;
        Goal  -> Item*                                               +> goal;
        Item  -> let name=Word '=' body=Exp value=<id> ';'           +> let
              -> fun name=Word '(' body=Item* ')' value=<id>         +> fun;
        Word  -> <id> | get;
        Exp   -> lhs=Exp op=('+' | '-') rhs=Exp                      +> binary
              -> '[' signs=Sign* [op=(min | max)] Exp op_kind=<id> ']'  +> unary
              -> token=(<int> | <string>)                            +> literal;
        Sign  -> '!' | Tilde;
        Tilde -> '~';
    }
}

fn exp<'t>(tree: &'t lang::Tree<'_>) -> ast::Exp<'t> {
    let Some(ast::Item::Let(item)) = tree.ast().item().next() else { panic!() };
    item.body()
}

#[test]
fn a_choice_of_terminals_is_matched_exhaustively() {
    fn eval(exp: ast::Exp<'_>) -> i64 {
        match exp {
            ast::Exp::Binary(binary) => match binary.op_kind() {
                BinaryOp::Plus => eval(binary.lhs()) + eval(binary.rhs()),
                BinaryOp::Minus => eval(binary.lhs()) - eval(binary.rhs()),
            },
            ast::Exp::Unary(unary) => {
                unary.signs_kind().rev().fold(eval(unary.exp()), |value, sign| match sign {
                    UnarySigns::Bang => value * 10,
                    UnarySigns::Tilde => value + 1,
                })
            }
            ast::Exp::Literal(literal) => match literal.token_kind() {
                LiteralToken::Int => literal.token().text().parse().unwrap(),
                LiteralToken::String => 0,
            },
        }
    }
    assert_eq!(eval(exp(&lang::parse("let a = 9 - 2 + [!~ 3 x] + \"s\" v;").unwrap())), 47);

    let tree = lang::parse("let a = [MAX 1 x] v;").unwrap();
    let ast::Exp::Unary(unary) = exp(&tree) else { panic!() };
    // The user's own field keeps the name `op_kind`.
    assert_eq!(unary.op_kind().text(), "x");
    assert_eq!(unary.op_kind_().map(lang::Terminal::from), Some(lang::Terminal::Max));
    assert_eq!(owned::node::Unary::from(unary).op_kind_(), unary.op_kind_());
}

#[test]
fn a_token_that_recovery_inserted_has_its_terminal() {
    let tree = lang::parse_recovering("let a = 1 + v;").tree.unwrap();
    let ast::Exp::Binary(binary) = exp(&tree) else { panic!() };
    let ast::Exp::Literal(literal) = binary.rhs() else { panic!() };
    assert!(literal.token().is_inserted());
    assert_eq!(literal.token().terminal(), Some(lang::Terminal::from(literal.token_kind())));
    assert_eq!(owned::node::Literal::from(literal).token_kind(), literal.token_kind());
}

#[test]
fn an_owned_operator_is_read_and_set() {
    let parsed = |text| owned::ast::Exp::from(exp(&lang::parse(text).unwrap()));
    let owned::ast::Exp::Binary(mut binary) = parsed("let a = 1 + 2 v;") else { panic!() };
    assert_eq!(binary.op_kind(), BinaryOp::Plus);
    binary.op.text = "-".into();
    assert_eq!(binary.op_kind(), BinaryOp::Minus);
    binary.op = BinaryOp::Plus.into();
    assert_eq!(parsed("let a = 1 + 2 v;"), binary.into());
}

#[test]
fn an_enum_has_the_fields_of_all_its_variants() {
    let tree = lang::parse("let a = 1 v; fun get (let b = 2 v; let c = 3 v;) w").unwrap();
    let items: Vec<ast::Item<'_>> = tree.ast().item().collect();
    assert_eq!(Vec::from_iter(items.iter().map(|item| item.name().text())), ["a", "get"]);
    assert_eq!(items[1].name_kind(), lang::terminal::LetName::Get);
    let bodies = |item: ast::Item<'_>| {
        item.body().map(|body: lang::Ast<'_>| body.label()).collect::<Vec<_>>()
    };
    assert_eq!([bodies(items[0]), bodies(items[1])], [vec!["literal"], vec!["let", "let"]]);
    // It is still the attached text.
    assert_eq!(items[0].value(), "");
}
