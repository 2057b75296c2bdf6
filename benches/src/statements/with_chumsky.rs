//! chumsky on logos tokens, with its cheapest error type.

use chumsky::input::{Stream, ValueInput};
use chumsky::pratt::{infix, left};
use chumsky::prelude::*;
use logos::Logos;

use super::ast::{File, Operator, Program, Statement, Value, binary};
use super::lexer::Token;

fn parser<'s, I: ValueInput<'s, Token = Token<'s>, Span = SimpleSpan>>()
-> impl Parser<'s, I, File<'s>> {
    let name = select! { Token::Name(name) => name };
    let value = recursive(|value| {
        let leaf = select! { Token::Name(name) => Value::Name(name), Token::Number(digits) => Value::Number(digits) };
        leaf.or(value.delimited_by(just(Token::Open), just(Token::Close))).pratt((
            infix(
                left(1),
                select! { Token::Plus => Operator::Add, Token::Minus => Operator::Sub },
                |l, operator, r, _| binary(l, operator, r),
            ),
            infix(
                left(2),
                select! { Token::Star => Operator::Mul, Token::Slash => Operator::Div },
                |l, operator, r, _| binary(l, operator, r),
            ),
        ))
    });
    let statements = recursive(|statements| {
        let store =
            name.then(value.clone().delimited_by(just(Token::Assign), just(Token::Semicolon)));
        let test = group((
            value.clone(),
            select! { Token::Eq => Operator::Eq, Token::Ne => Operator::Ne },
            value,
        ));
        let branch = |word| {
            just(word).ignore_then(statements.clone()).or_not().map(Option::unwrap_or_default)
        };
        let choice = group((test, branch(Token::Then), branch(Token::Else)))
            .delimited_by(just(Token::If), just(Token::Endif));
        let choice = choice
            .map(|((l, operator, r), yes, no)| Statement::If(binary(l, operator, r), yes, no));
        store
            .map(|(target, value)| Statement::Store(target, value))
            .or(choice)
            .repeated()
            .at_least(1)
            .collect::<Vec<_>>()
    });
    let program = just(Token::Program)
        .ignore_then(name)
        .then(statements.delimited_by(just(Token::OpenBrace), just(Token::CloseBrace)));
    program.map(|(name, body)| Program(name, body)).repeated().collect()
}

pub fn parse(text: &str) -> File<'_> {
    parser().parse(Stream::from_iter(Token::lexer(text).map(Result::unwrap))).into_result().unwrap()
}
