//! Standard output and standard error.

use std::io::{self, BufWriter, IsTerminal, Stderr, StdoutLock, Write};
use std::time::{Duration, Instant};

const REDRAW_AFTER: Duration = Duration::from_millis(50);

/// Why the command does not end with status 0.
pub(crate) enum Failure {
    /// The grammar or the input is wrong, and the user has been told.
    Reported,
    /// One of several files cannot be read, and the user has been told.
    Unreadable,
    /// Wrong usage, or a file that cannot be read or written.
    Usage(String),
}

pub(crate) struct Output {
    out: BufWriter<StdoutLock<'static>>,
    err: BufWriter<Stderr>,
    /// The first error in writing to standard output.
    broken: Option<io::Error>,
    pub(crate) colour: bool,
    /// On a terminal, when the line of progress was last drawn, and whether it is still there.
    progress: Option<(Instant, bool)>,
}

impl Output {
    pub(crate) fn new() -> Self {
        let takes_escapes = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        let colour =
            takes_escapes && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Output {
            out: BufWriter::new(io::stdout().lock()),
            err: BufWriter::new(io::stderr()),
            broken: None,
            colour,
            progress: takes_escapes.then(|| (Instant::now(), false)),
        }
    }

    /// Writes a line on standard error. If that fails, there is nowhere left to say so.
    pub(crate) fn message(&mut self, line: &str) {
        self.erase_progress();
        let _ = writeln!(self.err, "{line}");
    }

    /// Writes a diagnostic that has no colour yet, and may be JSON.
    pub(crate) fn diagnostic(&mut self, text: &str) {
        match self.colour && !text.starts_with('{') {
            true => self.message(&crate::paint::paint(text)),
            false => self.message(text),
        }
    }

    /// On a terminal, shows a line until the next output takes its place.
    pub(crate) fn progress(&mut self, line: &str) {
        if self.progress.is_some_and(|(drawn, _)| drawn.elapsed() >= REDRAW_AFTER) {
            self.print(|out| out.flush());
            let _ = write!(self.err, "{line}").and_then(|()| self.err.flush());
            self.progress = Some((Instant::now(), true));
        }
    }

    fn erase_progress(&mut self) {
        if let Some((_, is_shown @ true)) = &mut self.progress {
            *is_shown = false;
            let _ = self.err.write_all(b"\r\x1b[K");
        }
    }

    /// Writes on standard output. [`Self::flush`] reports a failure.
    pub(crate) fn print(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        self.erase_progress();
        let _ = self.err.flush();
        if self.broken.is_none() {
            self.broken = write(&mut self.out).err();
        }
    }

    /// Nothing more can be written on standard output.
    pub(crate) fn is_broken(&self) -> bool {
        self.broken.is_some()
    }

    pub(crate) fn flush(&mut self) -> Result<(), Failure> {
        self.print(|out| out.flush());
        match self.broken.take() {
            // A broken pipe is not an error: the reader has stopped on purpose, as `head` does.
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::Usage(format!("cannot write the output: {error}")))
            }
            _ => Ok(()),
        }
    }
}
