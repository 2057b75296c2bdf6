//! Interning, scoped tables and reclassification.

use std::convert::Infallible;

use tbnf::{Scopes, Token, tbnf};

#[test]
fn equal_text_has_an_equal_id() {
    tbnf! { mod names { <id> => lookup(); Goal -> Word*; Word -> (<id> | <int>) +> word(1); } }
    let tree = names::parse("a b a 1 c b").unwrap();
    let ids: Vec<_> =
        tree.ast().word().map(|word| word.symbol().map(tbnf::Symbol::index)).collect();
    assert_eq!(ids, [Some(0), Some(1), Some(0), None, Some(2), Some(1)]);
    assert_eq!((tree.symbol("c").map(tbnf::Symbol::index), tree.symbol("d")), (Some(2), None));
}

#[test]
fn the_grammar_alone_can_reclassify() {
    tbnf! { mod types {
        Goal -> Stmt*;
        Stmt -> typedef Type <identifier>^{typedef} ';'  *> typedef emit("t")
             -> Type '*' <identifier> ';'                *> declaration emit("d")
             -> <identifier> '*' <identifier> ';'        *> product emit("p")
             -> alias <identifier> ['!']                =+> alias(2, {typedef});
        Type -> int | {typedef};
    } }
    assert_eq!(types::parse("T * x; typedef int T; T * x; a * b;").unwrap().emit(), "ptdp");
    // `alias U` ends only when the next `U` has been read as its lookahead.
    assert_eq!(types::parse("alias U U * x;").unwrap().emit(), "d");
}

#[test]
fn a_lookahead_may_fit_only_once_it_is_reclassified() {
    tbnf! { mod once { Goal -> New {known}; New -> <id> ['!'] =+> new(1, {known}); } }
    assert!(once::parse("a a").is_ok());
    assert_eq!(once::parse("a b").unwrap_err().expected(), ["known", "`!`"]);
}

tbnf! { mod scoped {
    <identifier> => lookup();
    <operator> = r"[~!@]+" => lookup();
    Goal -> Stmt*;
    Stmt -> typedef int <identifier> ';'          => declare(3, {typedef})
         -> int (<identifier> | {typedef}) ';'    => declare(2, <identifier>)
         -> keyword <identifier>                  => declare(2, int)
         -> infix <operator> ';'                  => declare(2, '*')
         -> {typedef} '*' <identifier> ';'        *> declaration emit("d")
         -> <identifier> '*' <identifier> ';'     *> product emit("p")
         -> Open Stmt* '}'                        => close();
    Open -> '{'                                   => open();
} }

#[derive(Default)]
struct Names(Scopes<String, scoped::Terminal>);

impl scoped::Actions for Names {
    type Error = Infallible;

    fn declare(&mut self, name: Token<'_>, terminal: scoped::Terminal) -> Result<(), Infallible> {
        self.0.declare(name.to_string(), terminal);
        Ok(())
    }

    fn open(&mut self) -> Result<(), Infallible> {
        self.0.enter();
        Ok(())
    }

    fn close(&mut self) -> Result<(), Infallible> {
        self.0.leave();
        Ok(())
    }

    fn classify(&mut self, token: Token<'_>) -> Option<scoped::Terminal> {
        self.0.get(token.text()).copied()
    }
}

#[test]
fn actions_reclassify_by_scope() {
    let emit = |text| scoped::parse_with(&mut Names::default(), text).map(|tree| tree.emit()).ok();
    assert_eq!(emit("typedef int T; T * x; a * b; { int T; T * x; } T * x;").unwrap(), "dppd");
    assert_eq!(emit("keyword whole whole n; infix @@; a @@ b;").unwrap(), "p");
    assert_eq!(emit("{ infix @@; } a @@ b;"), None);
}

#[test]
fn a_scope_gives_back_what_it_declared() {
    let mut table = Scopes::new();
    table.declare("a", 1);
    table.enter();
    assert_eq!(
        [table.declare("a", 2), table.declare("b", 3), table.declare("a", 4)],
        [None, None, Some(2)]
    );
    assert_eq!((table.get("a"), table.depth()), (Some(&4), 1));
    assert_eq!(table.leave(), [("a", 4), ("b", 3)]);
    assert_eq!((table.leave(), table.get("a"), table.get("b")), (vec![], Some(&1), None));
}

#[test]
fn recovery_takes_a_lookahead_that_an_action_is_about_to_reclassify() {
    tbnf! { mod aliases {
        ';';
        <id> => lookup();
        Goal -> (Alias | Print)*;
        Alias -> alias <id> [';']  => alias(2);
        Print -> print <int>       *> print(2) emit("%s");
    } }
    struct Alias(String);
    impl aliases::Actions for Alias {
        type Error = Infallible;

        fn alias(&mut self, name: Token<'_>) -> Result<(), Infallible> {
            self.0 = name.to_string();
            Ok(())
        }

        fn classify(&mut self, token: Token<'_>) -> Option<aliases::Terminal> {
            (token.text() == self.0).then_some(aliases::Terminal::Print)
        }
    }
    assert_eq!(
        aliases::parse_with(&mut Alias(String::new()), "alias say say 1").unwrap().emit(),
        "1"
    );
    for (text, errors) in [("alias say say 1", 0), ("alias say other print 1", 1)] {
        let recovered =
            aliases::Parser::new().parse_recovering_with(&mut Alias(String::new()), text).unwrap();
        assert_eq!((recovered.errors.len(), &*recovered.tree.unwrap().emit()), (errors, "1"));
    }
}

#[test]
fn waiting_for_a_reclassification_hides_no_syntax_error() {
    tbnf! { mod lists { <id> => lookup(); Goal -> (List ';')*; List -> let <id> '=' <int>/','+ => list(2); } }
    struct Lists(Result<(), ()>);
    impl lists::Actions for Lists {
        type Error = ();

        fn list(&mut self, _: Token<'_>) -> Result<(), ()> {
            self.0
        }
    }
    let text = "let a = 1 b, 2, 3, 4; let c = 1;";
    let recovered = lists::Parser::new().parse_recovering_with(&mut Lists(Ok(())), text).unwrap();
    assert_eq!(recovered.errors, lists::parse_recovering(text).errors);
    let Err(tbnf::Error::Action(error)) = lists::parse_with(&mut Lists(Err(())), text) else {
        panic!()
    };
    assert_eq!(error.syntax_errors()[0].span(), 10..11);
}
