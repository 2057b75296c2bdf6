//! Parses one input, and says what the user asked to see of it.

use std::io::{self, Read, Write};
use std::path::Path;

use tbnf_grammar::{Code, Interpreter, LineColumn, Severity};
use tbnf_names::Names;
use tbnf_runtime::tables::{Naming, Syntax, Tables};
use tbnf_runtime::{Engine, Label, ParseError, RawTree, Report};

use crate::arguments::{Format, Print, Run};
use crate::grammar;

/// Why an input has no text.
pub(super) enum Unread {
    /// The message for [`Failure::Usage`](crate::output::Failure::Usage).
    Unreadable(String),
    /// A diagnostic, in the format that was asked for.
    Refused(String),
}

/// A grammar that is ready to parse, on any thread.
pub(super) struct Runner<'a> {
    pub(super) arguments: &'a Run,
    pub(super) interpreter: &'a Interpreter,
    pub(super) naming: Option<&'a Naming>,
    pub(super) entry: usize,
}

pub(super) fn name(path: Option<&Path>) -> String {
    path.map_or("<stdin>".to_owned(), |path| path.display().to_string())
}

pub(super) fn read(path: Option<&Path>, format: Format) -> Result<String, Unread> {
    let name = name(path);
    let unreadable = |error| Unread::Unreadable(format!("cannot read {name}: {error}"));
    let refused = |code: Code, message: String| {
        Unread::Refused(grammar::remark_text(Severity::Error, code.name(), &message, format))
    };
    let too_large =
        || refused(Code::Limit, format!("{name} is too large: the limit is 4 GiB less one byte"));
    let reader: Box<dyn Read> =
        match path.map(std::fs::File::open).transpose().map_err(unreadable)? {
            Some(file) if file.metadata().is_ok_and(|about| about.len() > u32::MAX.into()) => {
                return Err(too_large());
            }
            Some(file) => Box::new(file),
            None => Box::new(io::stdin()),
        };
    let mut bytes = Vec::new();
    if reader.take(1 << 32).read_to_end(&mut bytes).map_err(unreadable)? as u64 > u32::MAX.into() {
        return Err(too_large());
    }
    tbnf_grammar::decode(&bytes).map_err(|why| refused(Code::Encoding, format!("{name}: {why}")))
}

impl<'a> Runner<'a> {
    pub(super) fn engine(&self) -> Engine {
        let (mut engine, Run { max_depth, max_lookahead_memory, .. }) =
            (Engine::default(), self.arguments);
        max_depth.iter().for_each(|&depth| engine.set_max_depth(depth));
        max_lookahead_memory.iter().for_each(|&bytes| engine.set_max_lookahead_memory(bytes));
        engine
    }

    /// The messages for the errors of a text, and its tree if that is fit to `print`.
    pub(super) fn parse<'t>(
        &self,
        engine: &mut Engine,
        (name, text): (&str, &'t str),
        print: Option<Print>,
    ) -> (Vec<String>, Option<RawTree<'a, 't>>) {
        let most = self.arguments.max_errors.map_or(usize::MAX, usize::from);
        let recovered = engine.parse(self.interpreter, self.entry, text, most);
        let message = |error| match self.arguments.grammar.format {
            Format::Text => match tbnf_runtime::grammar_help(error) {
                "" => error.render(name, text),
                help => format!("{}  = help: {help}\n", error.render(name, text)),
            },
            Format::Json => to_json(error, self.interpreter.tables(), name, text),
        };
        let messages = Vec::from_iter(recovered.errors.iter().map(message));
        // After errors, print the repaired tree, which helps to explain them, but not the code emitted
        // from it, which would mislead.
        let is_fit = print.is_some_and(|print| messages.is_empty() || print != Print::Emit);
        (messages, recovered.tree.filter(|_| is_fit))
    }

    pub(super) fn print(
        &self,
        tree: &RawTree<'_, '_>,
        print: Print,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let export = tree.export(self.arguments.fields);
        match print {
            Print::Emit => tree.emit_to(out),
            Print::Tree => write!(out, "{export}"),
            Print::Json => serde_json::to_writer(&mut *out, &export)
                .map_err(Into::into)
                .and_then(|()| writeln!(out)),
            Print::Dot => out.write_all(export.to_dot().as_bytes()),
            Print::Svg => out.write_all(export.to_svg().as_bytes()),
            Print::Names => self.naming.map_or(Ok(()), |naming| print_names(tree, naming, out)),
        }
    }
}

fn print_names(tree: &RawTree<'_, '_>, naming: &Naming, out: &mut dyn Write) -> io::Result<()> {
    let place = |offset| {
        let (line, column) = tree.line_column(offset);
        format!("{line}:{column}")
    };
    Names::<()>::untyped(tree, naming).uses().try_for_each(|name| {
        let definition = name.definition().map_or("?".to_owned(), |own| place(own.span().start));
        // Attached text can run over several lines.
        let text = name.text().replace(['\r', '\n'], " ");
        writeln!(out, "{} {text} {definition}", place(name.span().start))
    })
}

fn to_json(error: &ParseError, tables: &Tables, name: &str, text: &str) -> String {
    let place = |label: Label| {
        let (line, column) = label.position.unwrap_or_default();
        grammar::label(name, LineColumn { line, column }, &text[label.range], &label.text)
    };
    let mut record = grammar::record(
        Severity::Error,
        "syntax",
        &error.message(),
        Report::from(error).labels.into_iter().map(place).collect(),
        &[],
        tbnf_runtime::grammar_help(error),
    );
    record["expected"] = tbnf_runtime::expected_terminals(error)
        .iter()
        .map(|&id| tables.terminal_name(id))
        .collect();
    record.to_string()
}
