//! `tbnf fmt`

use std::path::Path;

use serde_json::json;
use tbnf_grammar::{Options, Severity};
use tbnf_print::Language;
use tbnf_runtime::tables::{Syntax, Tables};

use crate::arguments::{Fmt, Format};
use crate::grammar;
use crate::inputs::{self, Outcome};
use crate::output::{Failure, Output};
use crate::rewrite::{Rewrite, encoded_like};

struct Formatter<'a> {
    arguments: &'a Fmt,
    language: Language<'a>,
    tables: &'a Tables,
    entry: usize,
    /// Each file's text follows a line with its name.
    has_headings: bool,
}

pub(crate) fn fmt(arguments: &Fmt, output: &mut Output) -> Result<(), Failure> {
    let (Fmt { inputs, check, write, .. }, format) = (arguments, arguments.grammar.format);
    let files = inputs.files(&arguments.grammar)?;
    if *write && files.iter().any(Option::is_none) {
        return Err(Failure::Usage(
            "`--write` needs a file, and cannot change standard input".to_owned(),
        ));
    }
    let options = Options { print: true, ..arguments.grammar.dialect.options() };
    let (_, compiled) = &grammar::load(&arguments.grammar, options, output)?;
    let interpreter = &grammar::interpreter(compiled)?;
    let (printing, entry) = (
        compiled.printing.as_ref().expect("the options ask for it"),
        grammar::entry(compiled, arguments.start.as_deref())?,
    );
    let worker = || {
        let formatter = Formatter {
            arguments,
            language: Language::new(interpreter, printing),
            tables: interpreter.tables(),
            entry,
            has_headings: inputs.is_corpus(),
        };
        move |path| formatter.file(path)
    };
    let totals = inputs::each(&files, worker, output);
    if inputs.is_corpus() {
        let verb = if *write { "formatted" } else { "to format" };
        output.message(&totals.summary(format, (*check || *write).then_some(verb)));
    }
    totals.result().and(if *check && totals.changed > 0 { Err(Failure::Reported) } else { Ok(()) })
}

impl Formatter<'_> {
    fn file(&self, path: Option<&Path>) -> Outcome {
        let Fmt { width, check, write, .. } = *self.arguments;
        let (name, format) = (inputs::name(path), self.arguments.grammar.format);
        let (bytes, text) = match inputs::read(path, format) {
            Ok(read) => read,
            Err(unread) => return unread.outcome(format),
        };
        let mut outcome = Outcome { bytes: text.len(), ..Outcome::default() };
        let formatted = match tbnf_print::format(&self.language, self.entry, &text, width) {
            Ok(formatted) => formatted,
            Err(error) => {
                outcome.errors.push(match error.syntax_error() {
                    Some(error) => inputs::syntax_error(error, self.tables, (&name, &text), format),
                    None if format == Format::Text => error.render(&name, &text),
                    None => grammar::remark_text(
                        Severity::Error,
                        "unprintable",
                        &format!("{name}: {error}"),
                        format,
                    ),
                });
                return outcome;
            }
        };
        let is_changed = formatted != text;
        match path {
            _ if check && is_changed => {
                let same =
                    text.bytes().zip(formatted.bytes()).take_while(|(old, new)| old == new).count();
                let line =
                    1 + text.as_bytes()[..same].iter().filter(|&&byte| byte == b'\n').count();
                outcome.printed = match format {
                    Format::Text => format!("{name}:{line}: not formatted\n").into(),
                    Format::Json => format!("{}\n", json!({ "file": name, "line": line })).into(),
                };
            }
            Some(path) if write && is_changed => {
                // A link stays a link.
                let (real, bytes) =
                    (tbnf_grammar::real_path(path), encoded_like(&bytes, formatted));
                if let Err(error) = Rewrite::prepare(&real, &bytes).and_then(Rewrite::finish) {
                    return inputs::Unread::Unreadable(format!("cannot write {name}: {error}"))
                        .outcome(format);
                }
            }
            _ if check || write => {}
            _ if self.has_headings => {
                outcome.printed = format!("==> {name} <==\n{formatted}").into()
            }
            _ => outcome.printed = encoded_like(&bytes, formatted),
        }
        Outcome { is_changed, ..outcome }
    }
}
