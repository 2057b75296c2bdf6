//! Recursive descent with precedence climbing. It panics on an error.

use logos::{Lexer, Logos};

use super::ast::{File, Operator, Program, Statement, Value, binary};
use super::lexer::Token;

struct Parser<'s> {
    lexer: Lexer<'s, Token<'s>>,
    next: Option<Token<'s>>,
}

pub fn parse(text: &str) -> File<'_> {
    let (mut parser, mut file) = (Parser { lexer: Token::lexer(text), next: None }, Vec::new());
    parser.bump();
    while parser.eat(Token::Program) {
        let Some(Token::Name(name)) = parser.bump() else { panic!("expected a name") };
        assert!(parser.eat(Token::OpenBrace));
        file.push(Program(name, parser.statements()));
        assert!(parser.eat(Token::CloseBrace));
    }
    assert!(parser.next.is_none());
    file
}

impl<'s> Parser<'s> {
    fn bump(&mut self) -> Option<Token<'s>> {
        std::mem::replace(&mut self.next, self.lexer.next().map(Result::unwrap))
    }

    fn eat(&mut self, token: Token<'s>) -> bool {
        self.next == Some(token) && self.bump().is_some()
    }

    fn statements(&mut self) -> Vec<Statement<'s>> {
        let mut all = Vec::new();
        loop {
            if let Some(Token::Name(target)) = self.next {
                self.bump();
                assert!(self.eat(Token::Assign));
                all.push(Statement::Store(target, self.value(0)));
                assert!(self.eat(Token::Semicolon));
            } else if self.eat(Token::If) {
                let left = self.value(0);
                let operator = if self.eat(Token::Eq) { Operator::Eq } else { Operator::Ne };
                assert!(matches!(operator, Operator::Eq) || self.eat(Token::Ne));
                let test = binary(left, operator, self.value(0));
                let [yes, no] = [Token::Then, Token::Else]
                    .map(|word| if self.eat(word) { self.statements() } else { Vec::new() });
                all.push(Statement::If(test, yes, no));
                assert!(self.eat(Token::Endif));
            } else {
                return all;
            }
        }
    }

    fn value(&mut self, least: u8) -> Value<'s> {
        let mut left = match self.bump() {
            Some(Token::Name(name)) => Value::Name(name),
            Some(Token::Number(number)) => Value::Number(number),
            Some(Token::Open) => Some(self.value(0)).filter(|_| self.eat(Token::Close)).unwrap(),
            other => panic!("unexpected {other:?}"),
        };
        loop {
            let (operator, level) = match self.next {
                Some(Token::Plus) if least == 0 => (Operator::Add, 1),
                Some(Token::Minus) if least == 0 => (Operator::Sub, 1),
                Some(Token::Star) if least < 2 => (Operator::Mul, 2),
                Some(Token::Slash) if least < 2 => (Operator::Div, 2),
                _ => return left,
            };
            self.bump();
            left = binary(left, operator, self.value(level));
        }
    }
}
