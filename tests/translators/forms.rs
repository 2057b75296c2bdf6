//! The three forms of the macro, and emit strings.

use tbnf::__private::Syntax;
use tbnf::{Grammar, tbnf};

tbnf! {
    /// Doc comments and attributes go onto the module.
    pub mod calc {
        { '+' '-' } <<;
        { '*' "//" } <<;
        Goal -> Exp <eof>;
        Exp  -> lhs=Exp '+'  rhs=Exp  *> add     emit(,,"ADD\n")
             -> lhs=Exp '-'  rhs=Exp  *> sub     emit(,,"SUB\n")
             -> lhs=Exp '*'  rhs=Exp  *> mul     emit(,,"MUL\n")
             -> lhs=Exp "//" rhs=Exp  *> div     emit(,,"DIV\n")
             -> <integer>             *> int(1)  emit(,,"LOAD %s\n")
             -> '(' Exp ')';
    }
}

tbnf! { mod verbatim = r#"
    { '+' '-' } <<
    { '*' '//' } <<
    Goal : Exp ;
    Exp  : lhs=Exp '+' rhs=Exp *> add emit("ADD\n") | lhs=Exp '-'  rhs=Exp *> sub emit("SUB\n")
         | lhs=Exp '*' rhs=Exp *> mul emit("MUL\n") | lhs=Exp '//' rhs=Exp *> div emit("DIV\n")
         | <integer> *> int(1) emit("LOAD %s\n")
         | '(' Exp ')' ;
"#; }

tbnf! { mod from_file = file("tests/grammars/sums.tbnf"); }

#[test]
fn all_forms_give_the_same_tables() {
    assert_eq!(calc::Grammar::SYNTAX.tables(), verbatim::Grammar::SYNTAX.tables());
    assert_eq!(calc::Grammar::SYNTAX.tables(), from_file::Grammar::SYNTAX.tables());
}

#[test]
fn text_becomes_a_tree_code_and_a_value() {
    use calc::ast::Exp;
    fn eval(e: Exp) -> i64 {
        match e {
            Exp::Add(n) => eval(n.lhs()) + eval(n.rhs()),
            Exp::Sub(n) => eval(n.lhs()) - eval(n.rhs()),
            Exp::Mul(n) => eval(n.lhs()) * eval(n.rhs()),
            Exp::Div(n) => eval(n.lhs()) / eval(n.rhs()),
            Exp::Int(n) => n.text().parse().unwrap(),
        }
    }
    let tree = calc::parse("(1 + 2) * 9 // 2").unwrap();
    assert_eq!(
        tree.to_string(),
        "+ root\n  + div\n    + mul\n    | + add\n    | | + int (1)\n    | | + int (2)\n    | + int (9)\n    + int (2)\n"
    );
    assert_eq!(tree.emit(), "LOAD 1\nLOAD 2\nADD\nLOAD 9\nMUL\nLOAD 2\nDIV\n");
    assert_eq!(eval(tree.ast().exp()), 13);
}

#[test]
fn any_writer_takes_the_code() {
    let input = "1 + ".repeat(5000) + "1";
    let (tree, mut text, mut bytes) = (calc::parse(&input).unwrap(), String::new(), Vec::new());
    tree.emit_to(&mut text).unwrap();
    tree.emit_to(&mut bytes).unwrap();
    assert!(text == tree.emit() && bytes == text.as_bytes());
    assert!(tree.emit_to(&mut &mut [0; 100][..]).is_err());
}

#[test]
fn counters_belong_to_names_and_strings_to_rules() {
    tbnf! { mod lists {
        Goal -> List*;
        List -> '(' Item* ')' *> list emit("<&0 ", "|", " &0>")
             -> '[' Item* ']' *> list emit("[&0 ", "&&", "%%]");
        Item -> List | <string> *> item(1) emit("&2.&1.&0=%s");
    } }
    let tree = lists::parse(r#"("%s" ["&0" "b"]) ()"#).unwrap();
    assert_eq!(tree.emit(), r#"<1 1.1.1="%s"|[2 1.2.2="&0"&1.2.3="b"%] 1><3  3>"#);
    assert_eq!(tree.emit(), tree.emit());
}

#[test]
fn a_lexical_grammar_can_define_the_classes() {
    tbnf! {
        #[tbnf(lexer = "tests/grammars/words.lgr")]
        mod words { Goal -> Word+; Word -> <word> *> word(1) emit("%s;"); }
    }
    assert_eq!(words::parse("ab-c\r\nd").unwrap().emit(), "ab-c;d;");
}

#[test]
fn a_lenient_grammar_shifts() {
    tbnf! {
        #[tbnf(lenient)]
        #[allow(deprecated)]
        mod loose { Exp -> Exp '-' Exp *> sub emit("(", "-", ")") | One; One -> Unit *> one emit("1"); }
    }
    assert_eq!(loose::parse("Unit - Unit - Unit").unwrap().emit(), "(1-(1-1))");
}
