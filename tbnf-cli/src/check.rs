//! `tbnf check`

use std::fmt;

use tbnf_grammar::{Options, Severity, Summary};

use crate::arguments::{Check, GrammarArguments, is_stdin};
use crate::output::{Failure, Output};
use crate::{fix, grammar};

pub(crate) fn check(arguments: &Check, output: &mut Output) -> Result<(), Failure> {
    if arguments.others.is_empty() {
        return check_one(arguments, &arguments.grammar, output);
    }
    let (paths, mut worst) =
        ([&arguments.grammar.grammar].into_iter().chain(&arguments.others), Ok(()));
    if paths.clone().filter(|path| is_stdin(path)).count() > 1 {
        return Err(Failure::Usage("standard input can be read only once".to_owned()));
    }
    for path in paths {
        if !arguments.dot {
            output.print(|out| {
                writeln!(out, "==> {} <==", path.display()).and_then(|()| out.flush())
            });
        }
        let grammar = GrammarArguments { grammar: path.clone(), ..arguments.grammar.clone() };
        match check_one(arguments, &grammar, output) {
            Err(Failure::Usage(message)) => {
                grammar::remark(
                    Severity::Error,
                    "unreadable-file",
                    &message,
                    grammar.format,
                    output,
                );
                worst = Err(Failure::Unreadable);
            }
            result => worst = worst.and(result),
        }
    }
    worst
}

fn check_one(
    arguments: &Check,
    grammar: &GrammarArguments,
    output: &mut Output,
) -> Result<(), Failure> {
    if arguments.fix && is_stdin(&grammar.grammar) {
        return Err(Failure::Usage(
            "`--fix` needs a file, and cannot change standard input".to_owned(),
        ));
    } else if arguments.fix {
        fix::fix(grammar, output)?;
    }
    let sources = grammar::read(grammar, output)?;
    let options = Options { thorough: true, ..grammar.dialect.options() };
    let compilation = grammar::compile(&sources, options, grammar.format, output);
    if let Some(compiled) = &compilation.compiled {
        let report = fmt::from_fn(|f| {
            if arguments.dot {
                return compiled.write_dot(f, tbnf_runtime::dot_string);
            }
            let Summary {
                rules,
                terminals,
                states,
                shift_reduce,
                reduce_reduce,
                left_to_lookahead,
                table_bytes,
            } = compiled.summary();
            writeln!(f, "rules: {rules}\nterminals: {terminals}\nstates: {states}")?;
            writeln!(
                f,
                "conflicts: {} ({shift_reduce} shift/reduce, {reduce_reduce} reduce/reduce)",
                shift_reduce + reduce_reduce
            )?;
            if left_to_lookahead > 0 {
                writeln!(f, "left to lookahead: {left_to_lookahead}")?;
            }
            writeln!(f, "table bytes: {table_bytes}")?;
            if arguments.states { compiled.write_states(f) } else { Ok(()) }
        });
        output.print(|out| write!(out, "{report}"));
    }
    if compilation.has_errors() { Err(Failure::Reported) } else { Ok(()) }
}
