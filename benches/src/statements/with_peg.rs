//! rust-peg, on characters. Each token takes the blanks after it.

use super::ast::{File, Operator, Program, Statement, Value, binary};

peg::parser! {
    grammar language() for str {
        rule _ = quiet!{[' ' | '\t' | '\r' | '\n']*}
        rule letter() = ['a'..='z' | 'A'..='Z' | '_' | '0'..='9']
        rule keyword() = ("program" / "if" / "then" / "else" / "endif") !letter()
        rule name() -> &'input str = !keyword() name:$(['a'..='z' | 'A'..='Z' | '_'] letter()*) _ { name }

        pub rule file() -> File<'input> = _ programs:program()+ { programs }
        rule program() -> Program<'input> = "program" !letter() _ name:name() "{" _ body:statement()+ "}" _ { Program(name, body) }
        rule statement() -> Statement<'input>
            = target:name() "=" _ value:value() ";" _ { Statement::Store(target, value) }
            / "if" _ test:test() yes:("then" _ yes:statement()+ { yes })? no:("else" _ no:statement()+ { no })? "endif" _
              { Statement::If(test, yes.unwrap_or_default(), no.unwrap_or_default()) }
        rule test() -> Value<'input> = l:value() operator:("==" { Operator::Eq } / "!=" { Operator::Ne }) _ r:value() { binary(l, operator, r) }
        rule value() -> Value<'input> = precedence! {
            l:(@) "+" _ r:@ { binary(l, Operator::Add, r) }
            l:(@) "-" _ r:@ { binary(l, Operator::Sub, r) }
            --
            l:(@) "*" _ r:@ { binary(l, Operator::Mul, r) }
            l:(@) "/" _ r:@ { binary(l, Operator::Div, r) }
            --
            name:name() { Value::Name(name) }
            digits:$(['0'..='9']+) _ { Value::Number(digits) }
            "(" _ inner:value() ")" _ { inner }
        }
    }
}

pub fn parse(text: &str) -> File<'_> {
    language::file(text).unwrap()
}
