//! `tbnf run`

mod runner;
mod stream;

use std::path::Path;

use tbnf_grammar::{Compiled, Options, Packing};
use tbnf_runtime::Move;
use tbnf_runtime::tables::Piece;

use self::runner::Runner;
use crate::arguments::{Print, Run};
use crate::grammar;
use crate::inputs::{self, Unread};
use crate::output::{Failure, Output};

pub(crate) fn run(arguments: &Run, output: &mut Output) -> Result<(), Failure> {
    let (files, is_corpus) =
        (arguments.inputs.files(&arguments.grammar)?, arguments.inputs.is_corpus());
    if is_corpus && (arguments.trace || arguments.stream) {
        let option = if arguments.trace { "--trace" } else { "--stream" };
        return Err(Failure::Usage(format!("`{option}` is for a single input")));
    }
    let packing = if arguments.trace { Packing::Traceable } else { Packing::Best };
    let options = Options {
        full_derivation: arguments.derivation,
        packing,
        ..arguments.grammar.dialect.options()
    };
    let (_, compiled) = &grammar::load(&arguments.grammar, options, output)?;
    let interpreter = &grammar::interpreter(compiled)?;
    let entry = grammar::entry(compiled, arguments.start.as_deref())?;
    let naming = compiled.naming.as_ref();
    if arguments.print == Some(Print::Names) && naming.is_none() {
        let message = "`--print names` needs a grammar with `%refer`, and its own tree";
        return Err(Failure::Usage(message.to_owned()));
    }
    let runner = Runner { arguments, interpreter, naming, entry };
    if !is_corpus {
        return run_one(&runner, compiled, files[0].as_deref(), output);
    }
    grammar::mention_actions(compiled, arguments.grammar.format, output);
    let runner = &runner;
    let worker = || {
        let mut engine = runner.engine();
        move |path| runner.file(&mut engine, path)
    };
    let totals = inputs::each(&files, worker, output);
    let summary = totals.summary(arguments.grammar.format, None);
    match arguments.print {
        Some(_) => output.message(&summary),
        None => output.print(|out| writeln!(out, "{summary}")),
    }
    totals.result()
}

fn run_one(
    runner: &Runner<'_>,
    compiled: &Compiled,
    path: Option<&Path>,
    output: &mut Output,
) -> Result<(), Failure> {
    let Runner { arguments, interpreter, entry, .. } = *runner;
    let emits = compiled.tables.pieces.iter().any(|piece| !matches!(piece, Piece::Act(..)));
    let print = arguments.print.unwrap_or(if emits && !arguments.fields {
        Print::Emit
    } else {
        Print::Tree
    });
    if arguments.stream {
        grammar::mention_actions(compiled, arguments.grammar.format, output);
        return stream::run(runner, path, print, output);
    }
    let (_, text) =
        inputs::read(path, arguments.grammar.format).map_err(|unread| match unread {
            Unread::Unreadable(message) => Failure::Usage(message),
            Unread::Refused(message) => {
                output.diagnostic(&message);
                Failure::Reported
            }
        })?;
    grammar::mention_actions(compiled, arguments.grammar.format, output);
    if arguments.trace {
        tbnf_runtime::trace(interpreter, entry, &text, &mut |step| match step {
            Move::Shift(token) if token.span.range().is_empty() => {}
            Move::Shift(token) => {
                output.message(&format!("shift   {}", text[token.span.range()].escape_debug()))
            }
            Move::Reduce(plan) => {
                output.message(&format!("reduce  {}", compiled.reduction_text(plan)))
            }
        });
    }
    let (errors, tree) =
        runner.parse(&mut runner.engine(), (&inputs::name(path), &text), Some(print));
    errors.iter().for_each(|error| output.diagnostic(error));
    tree.inspect(|tree| output.print(|out| runner.print(tree, print, out)));
    if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}
