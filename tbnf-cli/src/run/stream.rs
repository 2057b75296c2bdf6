//! `tbnf run --stream`

use std::cell::RefCell;
use std::io::{self, Read};
use std::path::Path;

use tbnf_runtime::{Items, Syntax};

use super::runner::Runner;
use crate::arguments::{Format, Print};
use crate::inputs;
use crate::output::{Failure, Output};

/// Shows what was printed before each read, since that may wait for long.
struct Flushing<'a, 'o> {
    reader: Box<dyn Read>,
    output: &'a RefCell<&'o mut Output>,
}

impl Read for Flushing<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.output.borrow_mut().print(|out| out.flush());
        self.reader.read(buffer)
    }
}

pub(super) fn run(
    runner: &Runner<'_>,
    path: Option<&Path>,
    print: Print,
    output: &mut Output,
) -> Result<(), Failure> {
    let (&Runner { arguments, interpreter, entry, .. }, name) = (runner, inputs::name(path));
    let reader: Box<dyn Read> = match path.map(std::fs::File::open) {
        Some(file) => {
            Box::new(file.map_err(|error| Failure::Usage(format!("cannot read {name}: {error}")))?)
        }
        None => Box::new(io::stdin().lock()),
    };
    let output = &RefCell::new(output);
    let (mut reader, mut errors) = (Flushing { reader, output }, 0);
    let mut items = Items::new(runner.engine(), entry, arguments.max_item_bytes);
    while errors < arguments.max_errors.map_or(usize::MAX, usize::from)
        && !output.borrow().is_broken()
        && let Some(item) = items.next(interpreter, &mut reader)
    {
        let mut output = output.borrow_mut();
        let error = match item {
            Ok(tree) => {
                output.print(|out| runner.print(&tree, print, out));
                continue;
            }
            Err(error) => error,
        };
        output.print(|out| out.flush());
        output.diagnostic(&match arguments.grammar.format {
            Format::Text => items.render((&error).into(), &name),
            Format::Json => inputs::to_json(&error, interpreter.tables(), &name, &|range| {
                items.text(range).unwrap_or("")
            }),
        });
        if error.io_error_kind().is_some() {
            return Err(Failure::Unreadable);
        }
        errors += 1;
    }
    if errors == 0 { Ok(()) } else { Err(Failure::Reported) }
}
