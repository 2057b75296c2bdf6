//! Parses many files on all cores, and reports them in their order.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use serde_json::json;
use tbnf_grammar::Severity;
use tbnf_runtime::Engine;

use super::input::{self, Runner, Unread};
use crate::arguments::{Format, Print};
use crate::grammar;
use crate::output::{Failure, Output};

const BAR_WIDTH: usize = 30;

#[derive(Default)]
struct Outcome {
    errors: Vec<String>,
    printed: Vec<u8>,
    bytes: usize,
    is_unreadable: bool,
}

#[derive(Default)]
struct Totals {
    files: usize,
    bytes: usize,
    failed: usize,
    errors: usize,
    unreadable: usize,
}

pub(super) fn run(
    runner: &Runner<'_>,
    files: &[PathBuf],
    output: &mut Output,
) -> Result<(), Failure> {
    let (next, mut totals) = (&AtomicUsize::new(0), Totals::default());
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        let (sender, outcomes) = mpsc::sync_channel(16 * cores);
        for sender in vec![sender; cores.min(files.len())] {
            scope.spawn(move || {
                let mut engine = runner.engine();
                let take =
                    || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&own| own < files.len());
                std::iter::from_fn(take).try_for_each(|index| {
                    sender.send((index, parse(runner, &mut engine, &files[index]))).ok()
                })
            });
        }
        let mut early = BTreeMap::new();
        for (done, (index, outcome)) in (1..).zip(outcomes) {
            early.insert(index, outcome);
            while let Some(outcome) = early.remove(&totals.files) {
                totals.report(outcome, output);
            }
            let bar = "#".repeat(BAR_WIDTH * done / files.len());
            output.progress(&format!("[{bar:BAR_WIDTH$}] {done}/{} files", files.len()));
        }
    });
    let summary = totals.summary(runner.arguments.grammar.format);
    match runner.arguments.print {
        Some(_) => output.message(&summary),
        None => output.print(|out| writeln!(out, "{summary}")),
    }
    match totals {
        Totals { unreadable: 1.., .. } => Err(Failure::Unreadable),
        Totals { failed: 1.., .. } => Err(Failure::Reported),
        _ => Ok(()),
    }
}

fn parse(runner: &Runner<'_>, engine: &mut Engine, path: &Path) -> Outcome {
    let (name, format, print) =
        (input::name(Some(path)), runner.arguments.grammar.format, runner.arguments.print);
    let text = match input::read(Some(path), format) {
        Ok(text) => text,
        Err(Unread::Refused(message)) => {
            return Outcome { errors: vec![message], ..Outcome::default() };
        }
        Err(Unread::Unreadable(message)) => {
            let message =
                grammar::remark_text(Severity::Error, "unreadable-file", &message, format);
            return Outcome { errors: vec![message], is_unreadable: true, ..Outcome::default() };
        }
    };
    let ((errors, tree), mut printed) = (runner.parse(engine, (&name, &text), print), Vec::new());
    if let Some((tree, print)) = tree.zip(print) {
        // Writing to memory cannot fail.
        let _ = match print {
            Print::Json => write!(printed, "{{\"file\":{},\"tree\":", json!(name)),
            _ => writeln!(printed, "==> {name} <=="),
        };
        let _ = runner.print(&tree, print, &mut printed);
        printed.pop_if(|last| *last == b'\n');
        printed.extend(if print == Print::Json { "}\n" } else { "\n" }.bytes());
    }
    Outcome { errors, printed, bytes: text.len(), is_unreadable: false }
}

impl Totals {
    fn report(&mut self, outcome: Outcome, output: &mut Output) {
        outcome.errors.iter().for_each(|error| output.message(error));
        if !outcome.printed.is_empty() {
            output.print(|out| out.write_all(&outcome.printed));
        }
        self.files += 1;
        self.bytes += outcome.bytes;
        self.failed += usize::from(!outcome.errors.is_empty());
        self.errors += outcome.errors.len();
        self.unreadable += usize::from(outcome.is_unreadable);
    }

    fn summary(&self, format: Format) -> String {
        let Totals { files, bytes, failed, errors, .. } = *self;
        let count =
            |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let read = format!("{}, {}", count(files, "file"), count(bytes, "byte"));
        match format {
            Format::Json => {
                json!({ "files": files, "bytes": bytes, "failed": failed, "errors": errors })
                    .to_string()
            }
            Format::Text if failed == 0 => format!("{read}: no errors"),
            Format::Text => {
                format!("{read}: {} in {}", count(errors, "error"), count(failed, "file"))
            }
        }
    }
}
