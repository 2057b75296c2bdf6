//! A small language: its constants are folded on the owned AST, it is compiled by emit strings alone,
//! and it runs on a stack machine.
//!
//! `cargo run --example calc` runs a built-in program, and `… calc FILE` one of yours.

#[path = "../common/mod.rs"]
mod common;
mod fold;
mod machine;

use std::process::ExitCode;

use tbnf::tbnf;

tbnf! {
    #[tbnf(owned, print)]
    mod calc {
        %comment "#";
        %name Exp "an expression";

        { "==" "!=" '<' '>' "<=" ">=" } <>;
        { '+' '-' } <<;
        { '*' '/' '%' } <<;
        { NEGATION } >>;

        Program -> Stmt* <eof>;

        // `~>` puts the value before its target, as a stack machine wants them.
        Stmt    ~> Target '=' Exp ';'            +> assign
                -> print Exp ';'                 *> print  emit("print\n")
                -> if Exp Then [Else]            *> if     emit(,,"end_if_&0:\n")
                -> while Exp Body                *> while  emit("while_&0:\n",,"jump while_&0\nend_while_&0:\n");

        // `&1` is the parent statement's counter, so all labels of one statement share a number.
        Then    -> '{' Stmt* '}'                 *> then   emit("jump_if_zero else_&1\n",,"jump end_if_&1\nelse_&1:\n");
        Else    -> else '{' Stmt* '}'            +> else;
        Body    -> '{' Stmt* '}'                 *> body   emit("jump_if_zero end_while_&1\n",,);
        Target  -> <identifier>                  *> target(1)   emit("store %s\n");

        Exp     -> lhs=Exp ('+' | '-' | '*' | '/' | '%') rhs=Exp            *> binary(2) emit("apply %s\n")
                -> lhs=Exp ("==" | "!=" | '<' | '>' | "<=" | ">=") rhs=Exp  *> binary(2) emit("apply %s\n")
                -> '-' Exp %prec NEGATION        *> negate      emit("push 0\n",,"apply -\n")
                -> <integer>                     *> number(1)   emit("push %s\n")
                -> <identifier>                  *> variable(1) emit("load %s\n")
                -> '(' Exp ')';
    }
}

const SAMPLE: &str = "\
# The steps that Collatz's sequence takes from 27 down to 1.
n = 3 * 3 * 3;
steps = 0;
while n != 1 {
    if n % 2 == 0 { n = n / 2; } else { n = 3 * n + 1; }
    steps = steps + 1;
}
print steps;
";

fn main() -> ExitCode {
    common::run(Some(SAMPLE), |name, bytes| {
        let source = common::decode(name, bytes, false)?;
        let tree = common::tree(calc::parse_recovering(&source), name, &source)?;
        let folded = fold::fold(&tree);
        let tree = calc::parse(&folded).expect("`to_source` gives text that parses");
        let code = tree.emit();
        let result = machine::run(&code).map_err(|error| vec![format!("error: {error}")])?;
        Ok(format!(
            "--- source, folded\n{}\n--- tree\n{tree}--- code\n{code}--- result\n{result}",
            folded.trim_end()
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(source: &str) -> Result<String, String> {
        machine::run(&calc::parse(source).unwrap().emit())
    }

    #[test]
    fn programs_run() {
        assert_eq!(run(SAMPLE).unwrap(), "111\n");
        assert_eq!(
            run("print 8 - 4 - 2; print -2 * -3 + 1; if 1 > 2 { print 9; } print 1 <= 1;").unwrap(),
            "2\n7\n1\n"
        );
    }

    #[test]
    fn constants_are_folded() {
        let fold = |source| fold::fold(&calc::parse(source).unwrap());
        assert_eq!(
            fold("print (1 + 2) * -3 - x; # 1 + 1\nx = x * (2 < 3) / (1 / 0);"),
            "print -9 - x; # 1 + 1\nx = x * 1 / (1 / 0);\n"
        );
        let deep = format!("print 1{};", "+1".repeat(100_000));
        assert!(fold(&deep).replace([' ', '\n'], "") == deep.replace(' ', ""));
    }

    #[test]
    fn faults_are_errors() {
        assert_eq!(run("print 1 / 0;").unwrap_err(), "1 / 0 has no 64-bit result");
        assert_eq!(run("print x;").unwrap_err(), "`x` has no value yet");
    }
}
