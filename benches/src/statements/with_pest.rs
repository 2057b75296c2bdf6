//! pest. Only its pairs are timed; the tree is built from them to check the result.

use pest::Parser;
use pest::iterators::{Pair, Pairs};
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::ast::{File, Operator, Program, Statement, Value, binary};

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
WHITESPACE = _{ " " | "\n" | "\t" | "\r" }
letter  = _{ ASCII_ALPHANUMERIC | "_" }
name    = @{ !(("program" | "if" | "then" | "else" | "endif") ~ !letter) ~ (ASCII_ALPHA | "_") ~ letter* }
number  = @{ ASCII_DIGIT+ }
add = { "+" }  sub = { "-" }  mul = { "*" }  div = { "/" }  eq = { "==" }  ne = { "!=" }
atom    = _{ name | number | "(" ~ value ~ ")" }
value   = { atom ~ ((add | sub | mul | div) ~ atom)* }
test    = { value ~ (eq | ne) ~ value }
yes     = { ("then" ~ (store | choice)+)? }
no      = { ("else" ~ (store | choice)+)? }
store   = { name ~ "=" ~ value ~ ";" }
choice  = { "if" ~ test ~ yes ~ no ~ "endif" }
program = { "program" ~ name ~ "{" ~ (store | choice)+ ~ "}" }
file    = _{ SOI ~ program+ ~ EOI }
"#]
struct Language;

pub fn pairs(text: &str) -> Pairs<'_, Rule> {
    Language::parse(Rule::file, text).unwrap()
}

pub fn parse(text: &str) -> File<'_> {
    let level = |a, b| Op::infix(a, Assoc::Left) | Op::infix(b, Assoc::Left);
    let pratt = PrattParser::new()
        .op(level(Rule::eq, Rule::ne))
        .op(level(Rule::add, Rule::sub))
        .op(level(Rule::mul, Rule::div));
    let programs = pairs(text).filter(|pair| pair.as_rule() == Rule::program).map(Pair::into_inner);
    programs
        .map(|mut parts| Program(parts.next().unwrap().as_str(), statements(parts, &pratt)))
        .collect()
}

fn statements<'s>(pairs: Pairs<'s, Rule>, pratt: &PrattParser<Rule>) -> Vec<Statement<'s>> {
    let statement = |pair: Pair<'s, Rule>| {
        let (rule, mut parts) = (pair.as_rule(), pair.into_inner());
        let mut next = || parts.next().unwrap();
        match rule {
            Rule::store => Statement::Store(next().as_str(), value(next(), pratt)),
            _ => Statement::If(
                value(next(), pratt),
                statements(next().into_inner(), pratt),
                statements(next().into_inner(), pratt),
            ),
        }
    };
    pairs.map(statement).collect()
}

fn value<'s>(pair: Pair<'s, Rule>, pratt: &PrattParser<Rule>) -> Value<'s> {
    let operator = |sign: Pair<'_, Rule>| match sign.as_rule() {
        Rule::add => Operator::Add,
        Rule::sub => Operator::Sub,
        Rule::mul => Operator::Mul,
        Rule::div => Operator::Div,
        Rule::eq => Operator::Eq,
        _ => Operator::Ne,
    };
    match pair.as_rule() {
        Rule::name => Value::Name(pair.as_str()),
        Rule::number => Value::Number(pair.as_str()),
        _ => pratt
            .map_primary(|inner| value(inner, pratt))
            .map_infix(|l, sign, r| binary(l, operator(sign), r))
            .parse(pair.into_inner()),
    }
}
