//! `tbnf run`

mod corpus;
mod input;
mod paths;

use std::path::Path;

use tbnf_grammar::{Compiled, Options, Packing};
use tbnf_runtime::Move;
use tbnf_runtime::tables::Piece;

use self::input::{Runner, Unread};
use crate::arguments::{Print, Run, is_stdin};
use crate::grammar;
use crate::output::{Failure, Output};

pub(crate) fn run(arguments: &Run, output: &mut Output) -> Result<(), Failure> {
    let inputs = &arguments.inputs;
    let is_corpus = inputs.len() > 1 || inputs.iter().any(|path| path.is_dir());
    let single = inputs.first().filter(|path| !is_stdin(path));
    if is_corpus && (arguments.trace || inputs.iter().any(|path| is_stdin(path))) {
        return Err(Failure::Usage("`--trace` and `-` are for a single input".to_owned()));
    } else if is_stdin(&arguments.grammar.grammar) && single.is_none() {
        return Err(Failure::Usage(
            "standard input cannot be both the grammar and the input".to_owned(),
        ));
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
        return run_one(&runner, compiled, single.map(AsRef::as_ref), output);
    }
    let files = paths::files(inputs, &arguments.ext)?;
    grammar::mention_actions(compiled, arguments.grammar.format, output);
    corpus::run(&runner, &files, output)
}

fn run_one(
    runner: &Runner<'_>,
    compiled: &Compiled,
    path: Option<&Path>,
    output: &mut Output,
) -> Result<(), Failure> {
    let Runner { arguments, interpreter, entry, .. } = *runner;
    let text = input::read(path, arguments.grammar.format).map_err(|unread| match unread {
        Unread::Unreadable(message) => Failure::Usage(message),
        Unread::Refused(message) => {
            output.message(&message);
            Failure::Reported
        }
    })?;
    grammar::mention_actions(compiled, arguments.grammar.format, output);
    if arguments.trace {
        tbnf_runtime::trace(interpreter, entry, &text, &mut |step| match step {
            Move::Shift(token) => {
                output.message(&format!("shift   {}", text[token].escape_debug()))
            }
            Move::Reduce(plan) => {
                output.message(&format!("reduce  {}", compiled.reduction_text(plan)))
            }
        });
    }
    let emits = compiled.tables.pieces.iter().any(|piece| !matches!(piece, Piece::Act(..)));
    let print = arguments.print.unwrap_or(if emits && !arguments.fields {
        Print::Emit
    } else {
        Print::Tree
    });
    let (errors, tree) =
        runner.parse(&mut runner.engine(), (&input::name(path), &text), Some(print));
    errors.iter().for_each(|error| output.message(error));
    tree.inspect(|tree| output.print(|out| runner.print(tree, print, out)));
    if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}
