//! Conflicts that are settled while parsing.

use tbnf::{Error, Scan, Token, tbnf};

tbnf! { mod arrows {
    %lookahead;
    { "=>" '=' } >>;
    { '+' } <<;
    Goal  -> Exp/';'+;
    Exp   -> '(' Param/','* ')' "=>" Exp  +> lambda
          -> '(' Exp/','+ ')'             +> tuple
          -> <id> '=' Exp                 +> assign(1)
          -> Exp '+' Exp                  +> add
          -> <id>                         +> variable(1);
    Param -> <id> ['=' Exp]               +> param(1);
} }

#[test]
fn the_error_is_that_of_the_furthest_readings_together() {
    let error = arrows::parse("(a, b) c").unwrap_err();
    assert_eq!(
        (error.span(), error.expected()),
        (7..8, &["`;`", "`=>`", "`+`", "end of input"][..])
    );
    let error = arrows::parse("(a, b) =>").unwrap_err();
    assert!(error.is_incomplete() && error.expected() == ["`(`", "id"]);
    let error = arrows::parse("(a, b ? c)").unwrap_err();
    assert_eq!(error.expected(), ["`,`", "`)`", "`=`", "`+`"]);
    assert_eq!(arrows::parse("(a, b").unwrap_err().unclosed(), Some(0..1));
}

#[test]
fn recovery_repairs_the_reading_that_goes_on() {
    for (text, top) in
        [("(a, b c) => a; x", "lambda"), ("(a, b c) + a; x", "add"), ("(a, ? b) => a", "lambda")]
    {
        let recovered = arrows::parse_recovering(text);
        assert_eq!(recovered.errors.len(), 1, "{text}");
        assert_eq!(recovered.tree.unwrap().root().children().next().unwrap().label(), top);
    }
}

#[test]
fn nested_conflicts_share_their_work_and_use_no_recursion() {
    let depth = 30_000;
    let text = format!(
        "{}x{}",
        "(a = ".repeat(depth),
        ") => b".repeat(depth / 2) + &")".repeat(depth / 2)
    );
    let tree = arrows::parse(&text).unwrap();
    let count = |label| {
        tree.walk()
            .filter(|(moment, node)| *moment == tbnf::Moment::Enter && node.label() == label)
            .count()
    };
    assert_eq!((count("lambda"), count("tuple")), (depth / 2, depth / 2));
}

// The shortest input with two trees is too long for the build to find.
tbnf! { mod late {
    %lookahead;
    Goal  -> Left x 120@120 | Right x 120@120 [y] | Sum;
    Left  -> a +> left;
    Right -> a +> right;
    Sum   -> '+';
} }

#[test]
fn a_tie_is_an_error_that_shows_both_readings() {
    let text = format!("a{}", " x".repeat(120));
    let error = late::parse(&text).unwrap_err();
    let message = error.message();
    assert!(
        message.contains("ambiguous")
            && message.contains("Left(a)")
            && message.contains("Right(a)"),
        "{message}"
    );
    assert_eq!(error.span(), 0..text.len());
    assert!(late::parse(&(text + " y")).is_ok());
}

tbnf! { #[tbnf(lenient, lookahead)] #[allow(deprecated)] mod sums {
    Sum -> Sum '+' Sum +> add | <int> +> int(1);
} }

#[test]
fn under_lenient_a_tie_goes_to_the_shift() {
    assert_eq!(
        format!("{:?}", sums::parse("1+2+3").unwrap()),
        r#"add@0..5 [int@0..1 "1", add@2..5 [int@2..3 "2", int@4..5 "3"]]"#
    );
}

#[test]
fn too_many_readings_get_an_error_of_their_own() {
    let error = sums::parse(&["1"; 3000].join("+")).unwrap_err();
    assert!(error.message().contains("work limit"), "{error}");
}

tbnf! { mod logged {
    %lookahead Label;
    <int> => seen();
    Goal  -> (Label ':' <int> go | Name ':' <int> '=')*;
    Label -> <id> => label(1);
    Name  -> <id> => name(1);
} }

#[derive(Default)]
struct Log(Vec<String>);

impl logged::Actions for Log {
    type Error = ();

    fn label(&mut self, id: Token<'_>) -> Result<(), ()> {
        self.0.push(format!("label {id}"));
        Ok(())
    }

    fn name(&mut self, id: Token<'_>) -> Result<(), ()> {
        self.0.push(format!("name {id}"));
        Ok(())
    }

    fn seen(&mut self, token: &mut Scan<'_, logged::Terminal>) -> Result<(), ()> {
        self.0.push(token.text().to_owned());
        Ok(())
    }
}

#[test]
fn only_the_winners_actions_run_and_each_once() {
    let mut log = Log::default();
    logged::evaluate(&mut log, "a: 1 go b: 2 =").unwrap();
    assert_eq!(log.0, ["1", "label a", "2", "name b"]);

    let mut log = Log::default();
    let Err(Error::Syntax(error)) = logged::evaluate(&mut log, "a: 1 2") else { panic!() };
    assert_eq!((error.expected(), &*log.0.concat()), (&["`go`", "`=`"][..], "12"));
}

tbnf! { mod outside {
    %external;
    %lookahead;
    Goal  -> Label ':' go | Name ':' '=';
    Label -> <name> +> label;
    Name  -> <name> +> name;
} }

#[test]
fn tokens_can_come_from_another_lexer() {
    use outside::Terminal::{Colon, Eq, Name};
    let tree = outside::parse("a:=", [(Name, 0..1), (Colon, 1..2), (Eq, 2..3)]).unwrap();
    assert_eq!(tree.to_string(), "+ root\n  + name\n");
}

#[test]
fn a_long_search_needs_little_memory() {
    let names = ["a", "b = (c, d) => (e)"].repeat(10_000).join(", ");
    let mut parser = arrows::Parser::new().max_lookahead_memory(2 << 20);
    for (ending, top, last) in [(" => a", "lambda", "variable"), ("", "tuple", "assign")] {
        let text = format!("({names}){ending}");
        let tree = parser.parse(&text).unwrap();
        let node = tree.root().children().next().unwrap();
        assert_eq!((node.label(), node.children().last().unwrap().label()), (top, last));
        assert_eq!(node.children().count(), 20_000 + usize::from(top == "lambda"));
    }
}

#[test]
fn too_much_memory_gets_an_error_of_its_own() {
    let mut parser = arrows::Parser::new().max_lookahead_memory(1 << 20);
    let text = format!("x; (a, b = {0}c{1})", "(".repeat(20_000), ")".repeat(20_000));
    let error = parser.parse(&text).unwrap_err();
    assert!(error.message().ends_with("its memory limit of 1 MiB"), "{error}");
    assert_eq!(error.span(), 5..6);
    assert!(parser.parse_recovering(&text).tree.is_none());
    assert!(parser.parse("(a, b) => c").is_ok() && arrows::parse(&text).is_ok());
}

tbnf! { #[tbnf(lenient, lookahead)] #[allow(deprecated)] mod blocks {
    Goal  -> Block*;
    Block -> Line+ +> block;
    Line  -> <id> ';' +> line;
} }

#[test]
fn of_two_readings_with_one_future_the_loser_goes_at_once() {
    let text = "a;".repeat(20_000);
    let tree = blocks::Parser::new().max_lookahead_memory(2 << 20).parse(&text).unwrap();
    let sizes: Vec<_> = tree.root().children().map(|block| block.children().count()).collect();
    assert_eq!(sizes, [20_000]);
}
