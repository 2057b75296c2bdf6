//! Uses the public API, and prints "ok" if all is as it was.

use logos::Logos;
use parsers::{Error, Flow, Input, Moment, ParseError, Pass, Recovered, SideTable};
use user_crate::calc::ast::{Exp, Stmt};
use user_crate::{calc, external, greets, promoted, stored, Machine, Own};

struct Count(usize);

impl<'t> calc::Visitor<'t> for Count {
    fn enter_int(&mut self, _: calc::node::Int<'t>) -> Flow {
        self.0 += 1;
        Flow::Continue
    }
}

impl<'t> Pass<'t, calc::Kind> for Count {
    type Down = ();
    type Up = usize;
    type Error = ();

    fn down(&mut self, _: calc::Node<'t>, (): &(), _: &[usize]) -> Result<(), ()> {
        Ok(())
    }

    fn up(&mut self, _: calc::Node<'t>, (): (), children: Vec<usize>) -> Result<usize, ()> {
        Ok(1 + children.iter().sum::<usize>())
    }
}

fn trees() {
    let tree: calc::Tree<'static> = calc::parse("a = 1 + 2;").unwrap().into_owned();
    assert_eq!(
        tree.to_string(),
        "+ root\n  + assign\n    + add\n    | + int (1)\n    | + int (2)\n    + name (a)\n"
    );
    assert_eq!(tree.emit(), "push 1\npush 2\nadd\naddress a\nstore\n");
    let Some(Stmt::Assign(assign)) = tree.ast().stmt().next() else { panic!() };
    let Exp::Add(add) = assign.exp() else { panic!() };
    assert_eq!(
        (add.kind(), add.span(), add.text(), add.lhs().value()),
        (calc::Kind::Add, 4..9, "1 + 2", "1")
    );
    assert_eq!(
        (add.children().count(), add.parent(), assign.name().symbol()),
        (2, Some(*assign), tree.symbol("a"))
    );
    assert!(matches!(calc::Ast::from(tree.root()), calc::Ast::Root(_)));
    assert_eq!(calc::Ast::from(add), calc::Ast::from(Exp::from(add)));
    assert_eq!(calc::Node::from(add).error("why").column(), 5);

    let (mut count, mut table, mut code) = (Count(0), SideTable::new(), String::new());
    assert_eq!(
        (tree.visit(&mut count), count.0, tree.run_pass(&mut count, ())),
        (Flow::Continue, 2, Ok(6))
    );
    for (_, node) in tree.walk().filter(|(moment, _)| *moment == Moment::Enter) {
        table.insert(node.id(), node.label());
    }
    tree.emit_to(&mut code).unwrap();
    assert!(
        table[add.id()] == "add"
            && code == tree.emit()
            && tree.to_dot().contains("add")
            && tree.to_svg().contains("add")
    );
}

fn actions() {
    let mut machine = Machine::default();
    let tree = calc::parse_with(&mut machine, "a = 2; `hi` b = a * (a + 1);").unwrap();
    assert!(tree.emit_with(&mut machine).unwrap().contains("note\n") && machine.notes == ["`hi`"]);
    assert_eq!(calc::start::exp::evaluate(&mut machine, "b + 1"), Ok(7));
    assert!(
        matches!(calc::evaluate(&mut machine, "c = d;"), Err(Error::Action(error)) if error.span() == (4..5))
    );
}

fn errors() {
    let error: ParseError = calc::parse("a = 1\n+").unwrap_err();
    assert_eq!(
        (error.span(), error.line(), error.column(), error.is_incomplete()),
        (7..7, 2, 2, true)
    );
    assert_eq!(error.expected(), ["identifier", "integer", "`(`"]);
    let Recovered { tree, errors } = calc::parse_recovering("a = 1 b = 2;");
    assert!(tree.is_some() && errors[0].render("f", "a = 1 b = 2;").contains("f:1:7"));

    let mut parser = calc::Parser::new().max_depth(50).max_errors(5).keep_comments(true);
    let tree = parser.parse("// nothing").unwrap();
    assert_eq!(tree.comments().count(), 1);
    parser.recycle(tree);
}

fn main() {
    trees();
    actions();
    errors();
    assert_eq!(stored::parse("LIST of (* (* *) *) of, b").unwrap().to_string(), "+ root\n  + list\n    + Items\n      + identifier (of)\n      + ,\n      + identifier (b)\n");
    assert_eq!(
        promoted::parse("1 + 2").unwrap().to_string(),
        "+ +\n  + integer (1)\n  + integer (2)\n"
    );
    let tokens = |text| {
        Own::lexer(text)
            .spanned()
            .map(|(token, span)| (token.ok().map(|_| external::Terminal::Word), span))
    };
    assert_eq!(external::parse("a b", tokens("a b")).unwrap().ast().word().count(), 2);
    assert!(external::Parser::new().parse(Input::tokens("a ?", tokens("a ?"))).is_err());
    assert!(greets("hello you") && !greets("hello"));
    println!("ok");
}
