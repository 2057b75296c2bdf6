//! The typed AST, visitors and attribute passes.

use tbnf::{Flow, Moment, Pass, SideTable, tbnf};

tbnf! { mod shop {
    Goal   -> Order*;
    Order  -> order name=<id> [count=<int>] '(' wanted=Item* '|' spare=Item* ')' [Note]  +> order
           ~> rush wanted=Item/','+ Extras                                             +> order
           -> table '{' (keys=Item op=('=' | ':') values=Value)/','* '}'                +> table;
    Extras -> | with Item Item;
    Item   -> <id>      +> item(1);
    Note   -> <string>  +> note(1);
    Value  -> Item | Note;
} }

fn values<'t>(items: impl Iterator<Item = shop::node::Item<'t>>) -> String {
    items.map(|item| item.value()).collect()
}

#[test]
fn fields_follow_the_grammar() {
    let tree =
        shop::parse(r#"order p (a b | c) "hi"  order q 2 (| d)  rush e, f with g h"#).unwrap();
    let summary = |order| {
        let shop::ast::Order::Order(order) = order else { panic!("{order:?}") };
        let tokens = [order.name(), order.count()].map(|token| token.map(|token| token.text()));
        (
            tokens,
            [values(order.wanted()), values(order.spare()), values(order.extras())].join("/"),
            order.note().map(|note| note.text()),
        )
    };
    let orders: Vec<_> = tree.ast().order().map(summary).collect();
    assert_eq!(orders[0], ([Some("p"), None], "ab/c/".to_owned(), Some("\"hi\"")));
    assert_eq!(orders[1], ([Some("q"), Some("2")], "/d/".to_owned(), None));
    assert_eq!(orders[2], ([None, None], "ef//gh".to_owned(), None));
}

#[test]
fn labels_inside_a_list_are_parallel_fields() {
    let tree = shop::parse(r#"table { a = "x", b : c }"#).unwrap();
    let table: shop::node::Table<'_> = tree.root().children().next().unwrap().cast().unwrap();
    assert_eq!(values(table.keys()), "ab");
    assert_eq!(table.op().map(|op| op.span()).collect::<Vec<_>>(), [10..11, 19..20]);
    assert_eq!(
        table.values().map(|value| value.kind()).collect::<Vec<_>>(),
        [shop::Kind::Note, shop::Kind::Item]
    );
    assert_eq!(table.children().count(), 4);
    assert!(table.cast::<shop::ast::Value<'_>>().is_none());
}

#[test]
fn spans_are_exact_beside_what_is_empty() {
    tbnf! { mod gaps { Goal -> '(' Inner ')'; Inner -> Gap [x] y [z] Gap +> inner; Gap -> +> gap; } }
    let tree = gaps::parse("(  y  )").unwrap();
    let inner = tree.ast().inner();
    assert_eq!(
        (inner.span(), inner.gap().map(|gap| gap.span()).collect::<Vec<_>>()),
        (3..4, vec![3..3, 4..4])
    );
}

#[test]
fn any_name_will_do() {
    tbnf! { mod awkward {
        Option -> Box Kind Self type super=Node crate=Value? +> Option;
        Box    -> a +> Box | b +> Target | c +> Some | d +> None;
        Kind   -> e +> Kind;
        Self   -> f +> Self;
        type   -> g +> if | h +> type;
        Node   -> i Value +> Node(1);
        Value  -> j +> Ast;
    } }
    let tree = awkward::parse("b e f g i j").unwrap();
    let top: awkward::node::Option<'_> = tree.ast();
    assert!(matches!(
        (top.r#box(), top.r#type()),
        (awkward::ast::Box::Target(_), awkward::ast::Type::If(_))
    ));
    // A field takes the place of the common method of its name, which `*view` still has.
    assert_eq!((top.kind().text(), (*top).kind()), ("e", awkward::Kind::Option));
}

#[derive(Default)]
struct Log(String);

impl<'t> shop::Visitor<'t> for Log {
    fn enter_item(&mut self, item: shop::node::Item<'t>) -> Flow {
        self.0 += item.value();
        if item.value() == "stop" { Flow::Stop } else { Flow::Continue }
    }

    fn enter_table(&mut self, _: shop::node::Table<'t>) -> Flow {
        Flow::Skip
    }

    fn between_order(&mut self, _: shop::node::Order<'t>) -> Flow {
        self.0 += ",";
        Flow::Continue
    }

    fn leave(&mut self, node: shop::Node<'t>) -> Flow {
        self.0 += &node.label()[..1].to_uppercase();
        Flow::Continue
    }
}

#[test]
fn a_visitor_can_skip_and_stop() {
    let (tree, mut log) =
        (shop::parse("rush a, b table { x = y } rush stop, z").unwrap(), Log::default());
    assert_eq!((tree.visit(&mut log), &*log.0), (Flow::Stop, "aI,bIOTstop"));
}

#[test]
fn an_owned_tree_crosses_threads_with_its_side_table() {
    let tree = shop::parse(&String::from("rush a, bc")).unwrap().into_owned();
    let mut lengths = SideTable::new();
    let ids: Vec<_> = tree
        .walk()
        .filter(|(moment, _)| *moment == Moment::Leave)
        .map(|(_, node)| node.id())
        .collect();
    ids.iter()
        .for_each(|&id| assert_eq!(lengths.insert(id, tree.node(id).unwrap().text().len()), None));
    let shared = std::sync::Arc::new(tree);
    assert_eq!(
        std::thread::spawn(move || lengths[shared.node(ids[1]).unwrap().parent().unwrap().id()])
            .join()
            .unwrap(),
        10
    );
}

tbnf! { mod blocks {
    Block -> '{' Stmt* '}'  +> block;
    Stmt  -> var <id> ';'   +> declare(2)
          -> <id> ';'       +> use(1)
          -> Block;
} }

/// The declared names go down; a declaration hands its name up to its later siblings.
struct DeclareBeforeUse;

impl<'t> Pass<'t, blocks::Kind> for DeclareBeforeUse {
    type Down = Vec<&'t str>;
    type Up = Option<&'t str>;
    type Error = String;

    fn down(
        &mut self,
        _: blocks::Node<'t>,
        outer: &Self::Down,
        earlier: &[Self::Up],
    ) -> Result<Self::Down, String> {
        Ok(outer.iter().chain(earlier.iter().flatten()).copied().collect())
    }

    fn up(
        &mut self,
        node: blocks::Node<'t>,
        declared: Self::Down,
        _: Vec<Self::Up>,
    ) -> Result<Self::Up, String> {
        match node.into() {
            blocks::Ast::Declare(name) => Ok(Some(name.value())),
            blocks::Ast::Use(name) if !declared.contains(&name.value()) => {
                Err(format!("{} is not declared", name.value()))
            }
            _ => Ok(None),
        }
    }
}

#[test]
fn declared_names_are_inherited() {
    let check = |text| {
        blocks::parse(text)
            .unwrap()
            .run_pass(&mut DeclareBeforeUse, Vec::new())
            .map(drop)
            .map_err(|error| error.to_string())
    };
    assert_eq!(check("{ var a; { a; var b; b; } a; }"), Ok(()));
    assert_eq!(check("{ { var b; }\n b; }"), Err("2:2: b is not declared".to_owned()));
    assert_eq!(check("{ a; var a; }"), Err("1:3: a is not declared".to_owned()));
}

tbnf! { mod left_first { Exp -> lhs=Exp '-' rhs=Int *> sub emit("sub ") | Int; Int -> <int> *> int(1) emit("%s "); } }
tbnf! { mod right_first { Exp -> lhs=Int '-' rhs=Exp *> sub emit("sub ") | Int; Int -> <int> *> int(1) emit("%s "); } }

#[test]
fn stack_code_follows_the_association() {
    let run = |code: String| {
        code.split_whitespace().fold(Vec::new(), |mut stack: Vec<i32>, word| {
            let value =
                word.parse().unwrap_or_else(|_| -stack.pop().unwrap() + stack.pop().unwrap());
            [stack, vec![value]].concat()
        })
    };
    assert_eq!(run(left_first::parse("8 - 4 - 2").unwrap().emit()), [2]);
    assert_eq!(run(right_first::parse("8 - 4 - 2").unwrap().emit()), [6]);
}

#[test]
fn one_pass_serves_two_grammars() {
    macro_rules! evaluate_with {
        ($grammar:ident) => {{
            fn value(node: $grammar::Node<'_>) -> i32 {
                match node.into() {
                    $grammar::Ast::Sub(sub) => value(*sub.lhs()) - value(*sub.rhs()),
                    $grammar::Ast::Int(int) => int.value().parse().unwrap(),
                }
            }
            value($grammar::parse("8 - 4 - 2").unwrap().root())
        }};
    }
    assert_eq!((evaluate_with!(left_first), evaluate_with!(right_first)), (2, 6));
}

#[test]
fn a_rules_type_converts_to_a_wider_one() {
    let tree = left_first::parse("8 - 4").unwrap();
    let left_first::ast::Exp::Sub(sub) = tree.ast() else { panic!() };
    assert!(matches!(sub.rhs().into(), left_first::ast::Exp::Int(int) if int.value() == "4"));

    tbnf! { mod layers { Exp -> Atom | '-' Atom +> negate; Atom -> <id> +> name(1) | <int> +> int(1); } }
    let tree = layers::parse("-4").unwrap();
    let layers::ast::Exp::Negate(negate) = tree.ast() else { panic!() };
    assert!(matches!(negate.atom().into(), layers::ast::Exp::Int(int) if int.value() == "4"));
}

#[test]
fn each_start_rule_is_an_entry_point() {
    tbnf! { mod parts {
        %start Program Exp Names;
        Program -> (Names '=' Exp ';')* <eof>;
        Names   -> Name/','+;
        Exp     -> Name | '-' Exp +> negate;
        Name    -> <id> +> name(1);
    } }
    assert_eq!(parts::parse("a, b = -c;").unwrap().ast().names().count(), 2);
    assert!(matches!(parts::start::exp::parse("-c").unwrap().ast(), parts::ast::Exp::Negate(_)));
    assert_eq!(
        parts::start::names::parse("a, b").unwrap().to_string(),
        "+ root\n  + name (a)\n  + name (b)\n"
    );
    assert!(parts::start::program::parse("-c").is_err());
}

#[test]
fn a_view_converts_to_all_that_can_hold_it() {
    let tree = shop::parse("rush a").unwrap();
    let item: shop::node::Item<'_> = tree.walk().find_map(|(_, node)| node.cast()).unwrap();
    let value = shop::ast::Value::from(item);
    assert!(matches!(value, shop::ast::Value::Item(same) if same == item));
    assert_eq!([shop::Ast::from(item), value.into()], [shop::Ast::Item(item); 2]);
    assert_eq!([shop::Node::from(item), value.into()], [*item; 2]);
    assert_eq!(item.error("unknown").to_string(), "1:6: unknown");
}
