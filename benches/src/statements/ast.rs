//! The tree that the peers build, as their users would write it.

use std::fmt::Write;

pub type File<'s> = Vec<Program<'s>>;

#[derive(Clone)]
pub struct Program<'s>(pub &'s str, pub Vec<Statement<'s>>);

#[derive(Clone)]
pub enum Statement<'s> {
    Store(&'s str, Value<'s>),
    /// An absent branch is empty.
    If(Value<'s>, Vec<Statement<'s>>, Vec<Statement<'s>>),
}

#[derive(Clone)]
pub enum Value<'s> {
    Name(&'s str),
    Number(&'s str),
    Binary(Operator, Box<Value<'s>>, Box<Value<'s>>),
}

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Eq,
    Ne,
}

pub fn binary<'s>(left: Value<'s>, operator: Operator, right: Value<'s>) -> Value<'s> {
    Value::Binary(operator, Box::new(left), Box::new(right))
}

/// What our grammar's emit strings write, to check that all build the same tree.
pub fn code(file: &File<'_>) -> String {
    let (mut out, mut ifs) = (String::new(), 0);
    for Program(name, body) in file {
        let _ = writeln!(out, ".unit {name}");
        statements(body, &mut out, &mut ifs);
        out += ".done\n";
    }
    out
}

fn statements(all: &[Statement<'_>], out: &mut String, ifs: &mut usize) {
    for statement in all {
        match statement {
            Statement::Store(target, stored) => {
                *out += &format!("{}refer {target}\nwrite\n", value(stored))
            }
            Statement::If(test, yes, no) => {
                *ifs += 1;
                let n = *ifs;
                *out += &format!("ask_{n}:\n{}", value(test));
                for (branch, entry) in [
                    (yes, format!("unless no_{n}\nyes_{n}:\n")),
                    (no, format!("goto join_{n}\nno_{n}:\n")),
                ] {
                    *out += if branch.is_empty() { "" } else { &entry };
                    statements(branch, out, ifs);
                }
                *out += &format!("join_{n}:\n");
            }
        }
    }
}

fn value(node: &Value<'_>) -> String {
    match node {
        Value::Name(text) | Value::Number(text) => format!("push {text}\n"),
        Value::Binary(operator, left, right) => {
            format!(
                "{}{}{}\n",
                value(left),
                value(right),
                ["plus", "minus", "times", "over", "same", "differ"][*operator as usize]
            )
        }
    }
}
