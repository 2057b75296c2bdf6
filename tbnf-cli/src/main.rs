//! The `tbnf` command: the tools that a grammar can drive with no compile step.

mod arguments;
mod check;
mod doc;
mod fix;
mod fmt;
mod generate;
mod grammar;
mod import;
mod inputs;
mod lsp;
mod output;
mod paint;
mod rewrite;
mod run;

use std::process::ExitCode;

use clap::Parser;

use crate::arguments::{Arguments, Command};
use crate::output::{Failure, Output};

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let mut output = Output::new();
    let result = match &command {
        Command::Check(arguments) => check::check(arguments, &mut output),
        Command::Run(arguments) => run::run(arguments, &mut output),
        Command::Fmt(arguments) => fmt::fmt(arguments, &mut output),
        Command::Generate(arguments) => generate::generate(arguments, &mut output),
        Command::Doc(arguments) => doc::doc(arguments, &mut output),
        Command::Import(arguments) => import::import(arguments, &mut output),
        Command::Lsp(arguments) => lsp::serve(arguments, &mut output),
    };
    match result.and(output.flush()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::from(1),
        Err(Failure::Unreadable) => ExitCode::from(2),
        Err(Failure::Usage(message)) => {
            output.message(&format!("error: {message}"));
            ExitCode::from(2)
        }
    }
}
