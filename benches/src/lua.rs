//! The Lua example's grammar against full_moon and a bare scan.

use fastrand::Rng;
use full_moon::visitors::Visitor;
use logos::{Lexer, Logos};
use tbnf::Moment;

use crate::TEN_MEGABYTES;
use crate::race::{contestant, run};
use crate::statements::input::{fill, name};

tbnf::tbnf! { pub mod lua = file("../examples/lua/lua.tbnf"); }

/// How much of `rest` belongs to the long bracket that `opener` begins.
fn long_bracket(opener: &str, rest: &str) -> Option<usize> {
    let closer = format!("]{}]", opener.trim_matches(['-', '[']));
    rest.find(&closer).map(|at| at + closer.len())
}

macro_rules! tokens {
    ($($variant:ident $text:literal)*) => {
        #[derive(Logos)]
        #[logos(skip r"[ \t\r\n]+", skip(r"--([^\[\n][^\n]*)?", allow_greedy = true))]
        pub enum Token {
            $(#[token($text)] $variant,)*
            #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
            #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?|0[xX][0-9A-Fa-f]+")] Number,
            #[regex(r#""([^"\\\n]|\\.)*"|'([^'\\\n]|\\.)*'"#)] Text,
            #[regex(r"(--)?\[=*\[", finish_long)] Long,
        }
    };
}

tokens! {
    And "and" Break "break" Do "do" Else "else" Elseif "elseif" End "end" False "false" For "for" Function "function"
    Goto "goto" If "if" In "in" Local "local" Nil "nil" Not "not" Or "or" Repeat "repeat" Return "return" Then "then"
    True "true" Until "until" While "while" Plus "+" Minus "-" Star "*" Slash "/" Floor "//" Percent "%" Caret "^"
    Hash "#" Amp "&" Tilde "~" Pipe "|" Left "<<" Right ">>" Eq "==" Ne "~=" Le "<=" Ge ">=" Lt "<" Gt ">" Assign "="
    Open "(" Close ")" OpenBrace "{" CloseBrace "}" OpenSquare "[" CloseSquare "]" Label "::" Semicolon ";" Colon ":"
    Comma "," Dot "." Join ".." Dots "..."
}

fn finish_long(lexer: &mut Lexer<'_, Token>) -> bool {
    long_bracket(lexer.slice(), lexer.remainder()).map(|len| lexer.bump(len)).is_some()
}

fn list(rng: &mut Rng, item: impl Fn(&mut Rng) -> String) -> String {
    (0..rng.usize(..4)).map(|_| item(rng)).collect::<Vec<_>>().join(", ")
}

fn call(rng: &mut Rng, depth: usize) -> String {
    let callee = if rng.bool() {
        name(rng)
    } else {
        format!("{}{}{}", name(rng), rng.choice([".", ":"]).unwrap(), name(rng))
    };
    format!("{callee}({})", list(rng, |rng| expression(rng, depth)))
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    match rng.usize(..if depth == 0 { 8 } else { 16 }) {
        0..3 => name(rng),
        3 => format!("{}.{}", name(rng), name(rng)),
        4 | 5 => rng.u32(..500).to_string(),
        6 => format!("\"{} {}\"", name(rng), name(rng)),
        7 => rng
            .choice(["nil", "true", "false", "0.5", "'\\n'", "[[a long\nstring]]"])
            .unwrap()
            .to_owned(),
        8 | 9 => call(rng, depth - 1),
        10 => format!(
            "{{ {} }}",
            list(rng, |rng| format!("{} = {}", name(rng), expression(rng, depth - 1)))
        ),
        11 => format!("{} ({})", rng.choice(["not", "#"]).unwrap(), expression(rng, depth - 1)),
        _ => format!(
            "{} {} {}",
            expression(rng, depth - 1),
            rng.choice(["+", "-", "*", "..", "==", "<", "and", "or"]).unwrap(),
            expression(rng, depth - 1)
        ),
    }
}

fn block(rng: &mut Rng, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let statement = |rng: &mut Rng| match rng.usize(..if depth > 3 { 8 } else { 12 }) {
        0..3 => format!("local {} = {}", name(rng), expression(rng, 2)),
        3 | 4 => format!("{}[{}] = {}", name(rng), name(rng), expression(rng, 2)),
        5 | 6 => call(rng, 1),
        7 => format!("-- the {} of each {} and its {}", name(rng), name(rng), name(rng)),
        8 | 9 => format!(
            "if {} then\n{}{indent}else\n{}{indent}end",
            expression(rng, 1),
            block(rng, depth + 1),
            block(rng, depth + 1)
        ),
        10 => format!(
            "for {}, {} in {} do\n{}{indent}end",
            name(rng),
            name(rng),
            call(rng, 0),
            block(rng, depth + 1)
        ),
        _ => format!("while {} do\n{}{indent}end", expression(rng, 1), block(rng, depth + 1)),
    };
    (0..rng.usize(1..5)).map(|_| format!("{indent}{}\n", statement(rng))).collect()
}

pub fn function(rng: &mut Rng) -> String {
    format!(
        "function {}({})\n{}  return {}\nend\n\n",
        name(rng),
        list(rng, name),
        block(rng, 1),
        expression(rng, 1)
    )
}

/// Calls and table constructors.
#[derive(Debug, Default, PartialEq)]
struct Census(usize, usize);

impl Visitor for Census {
    fn visit_call(&mut self, _: &full_moon::ast::Call) {
        self.0 += 1;
    }

    fn visit_table_constructor(&mut self, _: &full_moon::ast::TableConstructor) {
        self.1 += 1;
    }
}

pub fn race() {
    let text = &fill(TEN_MEGABYTES, function);
    let (ours, theirs) = (|| lua::parse(text).unwrap(), || full_moon::parse(text).unwrap());
    let count = |kinds: &[lua::Kind]| {
        ours()
            .walk()
            .filter(|(moment, node)| *moment == Moment::Enter && kinds.contains(&node.kind()))
            .count()
    };
    let mut census = Census::default();
    census.visit_ast(&theirs());
    assert_eq!(
        census,
        Census(count(&[lua::Kind::Call, lua::Kind::MethodCall]), count(&[lua::Kind::Table]))
    );
    let floor = || Token::lexer(text).map(Result::unwrap).count();
    run(
        "Lua, 10 MB",
        &[
            contestant("bare logos scan", floor),
            contestant("tbnf", ours),
            contestant("full_moon", theirs),
        ],
    );
    let tree = ours();
    run("Lua's names", &[contestant("parse", ours), contestant("names", || tree.names())]);
}
