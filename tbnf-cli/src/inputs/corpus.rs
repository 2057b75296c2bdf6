//! Works on many files on all cores, and reports them in their order.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use serde_json::json;

use crate::arguments::Format;
use crate::output::{Failure, Output};

const BAR_WIDTH: usize = 30;

#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) errors: Vec<String>,
    pub(crate) printed: Vec<u8>,
    pub(crate) bytes: usize,
    pub(crate) is_unreadable: bool,
    /// The formatter has another text for it.
    pub(crate) is_changed: bool,
}

#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) changed: usize,
    files: usize,
    bytes: usize,
    failed: usize,
    errors: usize,
    unreadable: usize,
}

/// Each thread makes a `worker` of its own. `None` is standard input.
pub(crate) fn each<'f, W: FnMut(Option<&'f Path>) -> Outcome>(
    files: &'f [Option<PathBuf>],
    worker: impl Fn() -> W + Sync,
    output: &mut Output,
) -> Totals {
    let worker = &worker;
    let (next, mut totals) = (&AtomicUsize::new(0), Totals::default());
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        let (sender, outcomes) = mpsc::sync_channel(16 * cores);
        for sender in vec![sender; cores.min(files.len())] {
            scope.spawn(move || {
                let mut work = worker();
                let take =
                    || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&own| own < files.len());
                std::iter::from_fn(take)
                    .try_for_each(|index| sender.send((index, work(files[index].as_deref()))).ok())
            });
        }
        let mut early = BTreeMap::new();
        for (done, (index, outcome)) in (1..).zip(outcomes) {
            early.insert(index, outcome);
            while let Some(outcome) = early.remove(&totals.files) {
                totals.report(outcome, output);
            }
            let bar = "#".repeat(BAR_WIDTH * done / files.len());
            if files.len() > 1 {
                output.progress(&format!("[{bar:BAR_WIDTH$}] {done}/{} files", files.len()));
            }
        }
    });
    totals
}

impl Totals {
    fn report(&mut self, outcome: Outcome, output: &mut Output) {
        outcome.errors.iter().for_each(|error| output.diagnostic(error));
        if !outcome.printed.is_empty() {
            output.print(|out| out.write_all(&outcome.printed));
        }
        self.files += 1;
        self.changed += usize::from(outcome.is_changed);
        self.bytes += outcome.bytes;
        self.failed += usize::from(!outcome.errors.is_empty());
        self.errors += outcome.errors.len();
        self.unreadable += usize::from(outcome.is_unreadable);
    }

    pub(crate) fn result(&self) -> Result<(), Failure> {
        match self {
            Totals { unreadable: 1.., .. } => Err(Failure::Unreadable),
            Totals { failed: 1.., .. } => Err(Failure::Reported),
            _ => Ok(()),
        }
    }

    /// With a word for them, it counts the `changed` files too.
    pub(crate) fn summary(&self, format: Format, changed: Option<&str>) -> String {
        let Totals { files, bytes, failed, errors, .. } = *self;
        let count =
            |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let mut read = format!("{}, {}", count(files, "file"), count(bytes, "byte"));
        read.extend(changed.map(|word| format!(", {} {word}", self.changed)));
        match format {
            Format::Json => {
                let mut all =
                    json!({ "files": files, "bytes": bytes, "failed": failed, "errors": errors });
                changed.inspect(|_| all["changed"] = self.changed.into());
                all.to_string()
            }
            Format::Text if failed == 0 => format!("{read}: no errors"),
            Format::Text => {
                format!("{read}: {} in {}", count(errors, "error"), count(failed, "file"))
            }
        }
    }
}
