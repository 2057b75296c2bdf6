%start File
%left "+" "-"
%left "*" "/"
%%
File -> Vec<Program<'input>>:
      Program { vec![$1] }
    | File Program { push($1, $2) }
    ;
Program -> Program<'input>: "program" Name "{" Statements "}" { Program($2, $4) } ;
Statements -> Vec<Statement<'input>>:
      Statement { vec![$1] }
    | Statements Statement { push($1, $2) }
    ;
Statement -> Statement<'input>:
      Name "=" Value ";" { Statement::Store($1, $3) }
    | "if" Test "then" Statements "endif" { Statement::If($2, $4, Vec::new()) }
    | "if" Test "else" Statements "endif" { Statement::If($2, Vec::new(), $4) }
    | "if" Test "then" Statements "else" Statements "endif" { Statement::If($2, $4, $6) }
    ;
Test -> Value<'input>:
      Value "==" Value { binary($1, Operator::Eq, $3) }
    | Value "!=" Value { binary($1, Operator::Ne, $3) }
    ;
Value -> Value<'input>:
      Value "+" Value { binary($1, Operator::Add, $3) }
    | Value "-" Value { binary($1, Operator::Sub, $3) }
    | Value "*" Value { binary($1, Operator::Mul, $3) }
    | Value "/" Value { binary($1, Operator::Div, $3) }
    | "NAME" { Value::Name($lexer.span_str($span)) }
    | "NUMBER" { Value::Number($lexer.span_str($span)) }
    | "(" Value ")" { $2 }
    ;
Name -> &'input str: "NAME" { $lexer.span_str($span) } ;
%%
use super::ast::{Operator, Program, Statement, Value, binary};

fn push<T>(mut list: Vec<T>, last: T) -> Vec<T> {
    list.push(last);
    list
}
