//! `format` and `to_source`.

use tbnf::{Comment, CommentPlace, tbnf};

tbnf! {
    #[tbnf(owned, print)]
    mod tiny {
        %comment "//";
        %comment "/*" "*/";

        { THEN else } >>;
        { '<' } <>;
        { '+' '-' } <<;
        { '*' } <<;
        { NEGATION } >>;
        { '(' '.' } <<;

        Program -> Stmt*                                          +> program;
        Stmt    -> name=<id> '=' Exp ';'                          +> set
                -> if '(' Exp ')' then=Stmt %prec THEN            +> when
                -> if '(' Exp ')' then=Stmt else other=Stmt       +> when
                -> '{' Stmt* '}'                                  +> block;
        Exp     -> lhs=Exp op=('<' | '+' | '-' | '*') rhs=Exp     +> binary
                -> '-' Exp %prec NEGATION                         +> negate
                -> "--" <id>                                      +> decrement(2)
                -> callee=Exp '(' arguments=(Exp/','*) ')'        +> call
                -> Exp '.' <id>                                   +> member(3)
                -> (<int> | <float>)                              +> number(1)
                -> <id>                                           +> variable(1)
                -> '(' Exp ')';
    }
}

use tiny::owned::ast::{Exp, Stmt};
use tiny::owned::node::{Binary, Negate, Number, Program};

fn program(text: &str) -> Program {
    tiny::parse(text).unwrap().ast().into()
}

fn exp(text: &str) -> Exp {
    let Stmt::Set(set) = &program(&format!("x = {text};")).stmt[0] else { panic!() };
    set.exp.clone()
}

fn binary(lhs: Exp, op: &str, rhs: Exp) -> Exp {
    Binary {
        lhs: lhs.into(),
        op: op.into(),
        rhs: rhs.into(),
        span: 0..0,
        comments: Default::default(),
    }
    .into()
}

const MESSY: &str =
    "// Top\n\n\na=f ( 1,2 )  * - b ;if(a<1){b=a . c;// why\n\n\nc=/* in */2;}else d=- -a;";
const NEAT: &str = "// Top\n\na = f(1, 2) * -b;\nif (a < 1) {\n    b = a.c; // why\n\n    c = /* in */ 2;\n} else d = - -a;\n";

#[test]
fn a_grammar_alone_gives_a_layout() {
    assert_eq!(tiny::format(MESSY, 80).unwrap(), NEAT);
    assert_eq!(tiny::format(NEAT, 80).unwrap(), NEAT);
    assert_eq!(tiny::format("", 80).unwrap(), "");
    assert_eq!(tiny::format("  // alone", 80).unwrap(), "// alone\n");
}

#[test]
fn a_long_line_breaks_at_its_outermost_brackets() {
    let text = "x = outer(inner(first, second), third * fourth);";
    assert_eq!(tiny::format(text, 48).unwrap(), format!("{text}\n"));
    assert_eq!(
        tiny::format(text, 30).unwrap(),
        "x = outer(\n    inner(first, second),\n    third * fourth\n);\n"
    );
    assert_eq!(
        tiny::format("x = f(a, // one\nb);", 80).unwrap(),
        "x = f(\n    a, // one\n    b\n);\n"
    );
}

#[test]
fn line_ends_and_the_byte_order_mark_stay() {
    for end in ["\r\n", "\r"] {
        let [messy, neat] =
            [MESSY, NEAT].map(|text| format!("\u{feff}{}", text.replace('\n', end)));
        assert_eq!(tiny::format(&messy, 80).unwrap(), neat);
    }
}

#[test]
fn a_syntax_error_is_that_of_the_parse() {
    let error = tiny::format("a = 1;\nb = ;", 80).unwrap_err();
    assert_eq!(error.syntax_error(), tiny::parse("a = 1;\nb = ;").err().as_ref());
    assert_eq!(error.span(), 11..12);
}

#[test]
fn to_source_has_only_the_brackets_that_it_needs() {
    let source = |exp: Exp| exp.to_source(80).unwrap();
    assert_eq!(source(exp("((a) + (b * c)) - (d - e)")), "a + b * c - (d - e)");
    assert_eq!(source(binary(exp("a + b"), "*", exp("-c"))), "(a + b) * -c");
    assert_eq!(source(binary(exp("a < b"), "<", exp("c"))), "(a < b) < c");
    assert_eq!(source(exp("(-a)(b)")), "(-a)(b)");
    assert_eq!(
        source(Negate { exp: exp("-a").into(), span: 0..0, comments: Default::default() }.into()),
        "- -a"
    );
}

#[test]
fn to_source_keeps_comments() {
    let source = program(NEAT).to_source(80).unwrap();
    assert_eq!(source.replace("\n\n", "\n"), NEAT.replace("\n\n", "\n"));

    let mut swapped = program("// One\na = 1;\nb = 2; // two\n");
    swapped.stmt.swap(0, 1);
    assert_eq!(swapped.to_source(80).unwrap(), "b = 2; // two\n// One\na = 1;\n");
}

#[test]
fn a_tree_without_a_text_is_an_error_that_names_the_node() {
    let refusal = |exp: Exp| exp.to_source(80).unwrap_err().to_string();
    let number =
        |value: &str| Number { value: value.into(), span: 0..0, comments: Default::default() };
    for value in ["", "x", "1 + 1", "1 // more"] {
        assert_eq!(
            refusal(binary(exp("a"), "+", number(value).into())),
            "no text parses to this `Number`"
        );
    }
    assert_eq!(refusal(binary(exp("a"), "/", exp("b"))), "no text parses to this `Binary`");

    // Braces would make a node, so nothing can keep the `else` from the inner `if`.
    let (mut outer, inner) = (program("if (a) x = 1; else x = 2;"), program("if (b) x = 3;"));
    let Stmt::When(when) = &mut outer.stmt[0] else { panic!() };
    *when.then = inner.stmt[0].clone();
    assert_eq!(outer.to_source(80).unwrap_err().to_string(), "no text parses to this `When`");
}

#[test]
fn a_comment_cannot_become_code() {
    let mut changed = program("a = 1;");
    changed.comments.push(Comment { text: "// x\nb = 2;".into(), place: CommentPlace::Above });
    assert!(changed.to_source(80).is_err());
}

#[test]
fn depth_does_not_overflow_the_stack() {
    for text in [
        format!("x = 1{};", " + 1".repeat(30_000)),
        format!("x = {}1{};", "f(".repeat(9_000), ")".repeat(9_000)),
    ] {
        let (tree, formatted) = (program(&text), tiny::format(&text, 80).unwrap());
        assert!(formatted.len() < 200 * text.len());
        assert!(program(&formatted) == tree && program(&tree.to_source(80).unwrap()) == tree);
    }
}

tbnf! {
    #[tbnf(print)]
    mod styled {
        %format indentation tab;
        %format blank_lines 0;
        %format tight '=' in pair;
        %format line before key in pair;

        Table -> '{' Pair/','* '}'            +> table;
        Pair  -> key=<id> '=' (<int> | Table) +> pair;
    }
}

#[test]
fn directives_change_the_style() {
    assert_eq!(
        styled::format("{a = 1,\n\nb = {c = 2}}", 80).unwrap(),
        "{\n\ta=1,\n\tb={\n\t\tc=2\n\t}\n}\n"
    );
}

tbnf! {
    #[tbnf(owned, print)]
    mod gaps {
        %indent except '(' ')';
        %comment "#";

        File -> Line*                                      +> file;
        Line -> Word+ <newline>                            +> line
             -> Word+ ':' <newline> <indent> Line+ <dedent> +> block;
        Word -> <id> <adjacent> '(' Word* ')'              +> call(1)
             -> '(' Word* ')'                              +> group
             -> <id>                                       +> word(1);
    }
}

tbnf! { #[tbnf(owned, print)] mod python = file("examples/python/python.tbnf"); }

#[test]
fn text_in_a_mode_is_not_taken_for_code() {
    let text = "a = f\"{b:03d}({c!r}'\"\nfrom . import d\n";
    let ast = python::owned::Ast::from(python::Ast::from(python::parse(text).unwrap().root()));
    assert_eq!(ast.to_source(80).unwrap(), text);
}

#[test]
fn gaps_that_mean_something_stay() {
    let (text, neat) = ("f(a)   f  (b):\n  c # d\n  e\ng", "f(a) f (b):\n    c # d\n    e\ng\n");
    assert_eq!(gaps::format(text, 80).unwrap(), neat);
    let file: gaps::owned::node::File = gaps::parse(text).unwrap().ast().into();
    assert_eq!(file.to_source(80).unwrap(), neat);
}

/// Checks that each text comes back from `format` and from `to_source` as it is.
macro_rules! stays {
    ($grammar:literal, $($text:literal),+) => {{
        tbnf! { #[tbnf(owned, print)] mod own = $grammar; }
        for text in [$($text),+] {
            let tree = own::owned::Ast::from(own::Ast::from(own::parse(text).unwrap().root()));
            assert_eq!(own::format(text, 80).unwrap(), text);
            assert_eq!(tree.to_source(80).unwrap(), text);
        }
    }};
}

#[test]
fn a_token_that_would_take_in_a_blank_gets_none() {
    stays!(
        r##"%comment "#"; <rest> = r"[^\n#]+"; %soft <rest>;
        Goal -> Pair* +> all; Pair -> key=<id> ':' value=<rest> '\n' +> pair;"##,
        "a:b\n",
        "a: b\n",
        "a: b # c\n"
    );
    stays!(
        r##"<here> = r"<<([A-Z]+)" until "\n$1\n"; Goal -> Run*; Run -> name=<id> text=<here> +> run;"##,
        "a <<E\nx\nE",
        "a <<E\nx\nE\n",
        "a <<E\nx\nE\nb <<E\nE\n"
    );
}

#[test]
fn doc_comments_that_are_tokens_stand_above_their_item() {
    stays!(
        r##"%comment "//"; %soft <doc>; <doc> = r"///[^\n]*";
        Goal -> Item* +> all; Item -> docs=<doc>* fn name=<id> ';' +> item;"##,
        "/// a\n/// b\nfn a;\n"
    );
}

#[test]
fn a_comment_stays_at_its_line_where_line_ends_are_tokens() {
    stays!(
        r##"%comment "#"; Goal -> Set/'\n'+ +> all; Set -> name=<id> '=' value=<int> +> set;"##,
        "a = 3 # c"
    );
    stays!(
        r##"%comment "#"; %indent; Goal -> (say Int <newline>)* +> all; Int -> <int> +> int(1);"##,
        "say 3\n# four\nsay 4\nsay 5\n"
    );
    stays!(
        r##"%comment "#"; Goal -> (say Int ';')* +> all; Int -> <int> +> int(1);"##,
        "say 3;\n# four\nsay 4;\nsay 5;\n"
    );
}

#[test]
fn a_stray_carriage_return_does_not_set_the_line_ends() {
    tbnf! { #[tbnf(print)] mod names { Goal -> (<id> ';')*; } }
    assert_eq!(names::format("a;\rb;\nc;\n", 80).unwrap(), "a;\nb;\nc;\n");
}
