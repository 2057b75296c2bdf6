//! winnow, on characters, with `dispatch!` where its manual advises it for speed.

use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{alt, delimited, dispatch, opt, peek, preceded, repeat, terminated};
use winnow::error::ContextError;
use winnow::token::{any, one_of, take_while};
use winnow::{Parser, Result};

use super::ast::{File, Operator, Program, Statement, Value, binary};

fn token<'s, T>(
    inner: impl Parser<&'s str, T, ContextError>,
) -> impl Parser<&'s str, T, ContextError> {
    terminated(inner, multispace0)
}

fn name<'s>(input: &mut &'s str) -> Result<&'s str> {
    let word = token(take_while(1.., |c: char| c.is_ascii_alphanumeric() || c == '_'));
    word.verify(|word: &str| !matches!(word, "program" | "if" | "then" | "else" | "endif"))
        .parse_next(input)
}

fn atom<'s>(input: &mut &'s str) -> Result<Value<'s>> {
    dispatch! { peek(any);
        '0'..='9' => token(digit1).map(Value::Number),
        '(' => delimited(token('('), sum, token(')')),
        _ => name.map(Value::Name),
    }
    .parse_next(input)
}

fn chain<'s>(
    input: &mut &'s str,
    operand: impl Fn(&mut &'s str) -> Result<Value<'s>>,
    signs: [char; 2],
    operators: [Operator; 2],
) -> Result<Value<'s>> {
    let mut left = operand(input)?;
    while let Some(sign) = opt(token(one_of(signs))).parse_next(input)? {
        left = binary(left, operators[usize::from(sign == signs[1])], operand(input)?);
    }
    Ok(left)
}

fn sum<'s>(input: &mut &'s str) -> Result<Value<'s>> {
    chain(
        input,
        |input| chain(input, atom, ['*', '/'], [Operator::Mul, Operator::Div]),
        ['+', '-'],
        [Operator::Add, Operator::Sub],
    )
}

fn statements<'s>(input: &mut &'s str) -> Result<Vec<Statement<'s>>> {
    let store = (name, token('='), sum, token(';'))
        .map(|(target, _, value, _)| Statement::Store(target, value));
    let test = (sum, token(alt(("==".value(Operator::Eq), "!=".value(Operator::Ne)))), sum)
        .map(|(l, operator, r)| binary(l, operator, r));
    let branch =
        |word: &'static str| opt(preceded(token(word), statements)).map(Option::unwrap_or_default);
    let choice = delimited(token("if"), (test, branch("then"), branch("else")), token("endif"));
    repeat(1.., alt((store, choice.map(|(test, yes, no)| Statement::If(test, yes, no)))))
        .parse_next(input)
}

pub fn parse(text: &str) -> File<'_> {
    let program = (token("program"), name, delimited(token('{'), statements, token('}')))
        .map(|(_, name, body)| Program(name, body));
    preceded(multispace0, repeat(1.., program)).parse(text).unwrap()
}
