//! The language of Mann's paper: programs of assignments and `if` statements.

pub mod ast;
mod by_hand;
pub mod input;
mod lexer;
mod with_chumsky;
mod with_peg;
mod with_pest;
mod with_winnow;

use logos::Logos;

use crate::TEN_MEGABYTES;
use crate::race::{Contestant, contestant, run};

macro_rules! grammar {
    ($name:ident, $($declarations:tt)*) => {
        tbnf::tbnf! { pub mod $name {
            $($declarations)*
            { '+' '-' } <<;
            { '*' '/' } <<;
            File      -> Program+;
            Program   -> program <id> '{' Statement+ '}'   *> unit(2)   emit(".unit %s\n",,".done\n");
            Statement ~> Place '=' Value ';'               *> assign    emit("write\n")
                      -> if Test (Yes [No] | No) endif     *> choice    emit("ask_&0:\n",,"join_&0:\n");
            Yes       -> then Statement+                   *> yes       emit("unless no_&1\nyes_&1:\n",,);
            No        -> else Statement+                   *> no        emit("goto join_&1\nno_&1:\n",,);
            Place     -> <id>                              *> place(1)  emit("refer %s\n");
            Test      -> Value "==" Value                  *> same      emit("same\n")
                      -> Value "!=" Value                  *> differ    emit("differ\n");
            Value     -> Value '+' Value                   *> plus      emit("plus\n")
                      -> Value '-' Value                   *> minus     emit("minus\n")
                      -> Value '*' Value                   *> times     emit("times\n")
                      -> Value '/' Value                   *> over      emit("over\n")
                      -> <id>                              *> name(1)   emit("push %s\n")
                      -> <int>                             *> number(1) emit("push %s\n")
                      -> '(' Value ')';
        } }
    };
}

grammar!(ours,);
grammar!(interning, <id> => lookup(); <int> => lookup(););

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    with_lalrpop,
    "/statements/with_lalrpop.rs"
);
lrlex::lrlex_mod!("statements/grmtools.l");
lrpar::lrpar_mod!("statements/grmtools.y");

fn lalrpop(text: &str) -> ast::File<'_> {
    let tokens = lexer::Token::lexer(text)
        .spanned()
        .map(|(token, span)| token.map(|token| (span.start, token, span.end)));
    with_lalrpop::FileParser::new().parse(tokens).unwrap()
}

/// The tree, and the number of errors.
pub fn grmtools(text: &str) -> (Option<ast::File<'_>>, usize) {
    thread_local! {
        static LEXER: lrlex::LRNonStreamingLexerDef<lrlex::DefaultLexerTypes> = grmtools_l::lexerdef();
    }
    LEXER.with(|definition| {
        let (tree, errors) = grmtools_y::parse(&definition.lexer(text));
        (tree, errors.len())
    })
}

fn floor(text: &str) -> usize {
    lexer::Token::lexer(text).map(Result::unwrap).count()
}

fn our_contestants<'a>(text: &'a str, tree: &'a ours::Tree<'a>) -> Vec<Contestant<'a>> {
    vec![
        contestant("bare logos scan", || floor(text)),
        contestant("tbnf", || ours::parse(text).unwrap()),
        contestant("tbnf, with lookup()", || interning::parse(text).unwrap()),
        contestant("tbnf, emit alone", || tree.emit()),
    ]
}

pub fn race() -> Vec<(&'static str, f64)> {
    let text = &input::file(TEN_MEGABYTES);
    let (tree, code) = (ours::parse(text).unwrap(), ast::code(&by_hand::parse(text)));
    assert!(tree.emit() == code && interning::parse(text).unwrap().emit() == code);
    let peers: [fn(&str) -> ast::File<'_>; 6] = [
        lalrpop,
        with_peg::parse,
        with_winnow::parse,
        with_chumsky::parse,
        with_pest::parse,
        |text| grmtools(text).0.unwrap(),
    ];
    assert!(peers.iter().all(|parse| ast::code(&parse(text)) == code));
    let mut contestants = our_contestants(text, &tree);
    contestants.extend([
        contestant("by hand on logos", || by_hand::parse(text)),
        contestant("lalrpop on logos", || lalrpop(text)),
        contestant("peg", || with_peg::parse(text)),
        contestant("winnow", || with_winnow::parse(text)),
        contestant("chumsky on logos", || with_chumsky::parse(text)),
        contestant("pest (pairs only)", || with_pest::pairs(text)),
        contestant("grmtools", || grmtools(text)),
    ]);
    run("The paper's language, 10 MB", &contestants)
}

/// A quick race without the peers, for tuning.
pub fn race_ours() {
    let text = &input::file(TEN_MEGABYTES);
    run("The paper's language, 10 MB", &our_contestants(text, &ours::parse(text).unwrap()));
}

/// Does one thing once on 1 MB, so that callgrind can count its instructions.
pub fn once(name: &str) {
    let text = &input::file(TEN_MEGABYTES / 10);
    std::hint::black_box(match name {
        "nothing" => 0,
        "scan" => floor(text),
        "parse" => ours::parse(text).unwrap().root().span().end,
        "recovering" => ours::parse_recovering(text).errors.len(),
        "emit" => ours::parse(text).unwrap().emit().len(),
        other => panic!("there is no work called `{other}`"),
    });
}
