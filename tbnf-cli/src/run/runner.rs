//! Parses one input, and says what the user asked to see of it.

use std::io::{self, Write};
use std::path::Path;

use serde_json::json;
use tbnf_grammar::Interpreter;
use tbnf_names::Names;
use tbnf_runtime::tables::{Naming, Syntax};
use tbnf_runtime::{Engine, RawTree};

use crate::arguments::{Print, Run};
use crate::inputs::{self, Outcome};

/// A grammar that is ready to parse, on any thread.
pub(super) struct Runner<'a> {
    pub(super) arguments: &'a Run,
    pub(super) interpreter: &'a Interpreter,
    pub(super) naming: Option<&'a Naming>,
    pub(super) entry: usize,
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
        let (tables, format) = (self.interpreter.tables(), self.arguments.grammar.format);
        let message = |error| inputs::syntax_error(error, tables, (name, text), format);
        let messages = Vec::from_iter(recovered.errors.iter().map(message));
        // After errors, print the repaired tree, which helps to explain them, but not the code emitted
        // from it, which would mislead.
        let is_fit = print.is_some_and(|print| messages.is_empty() || print != Print::Emit);
        (messages, recovered.tree.filter(|_| is_fit))
    }

    /// Parses one of many files.
    pub(super) fn file(&self, engine: &mut Engine, path: Option<&Path>) -> Outcome {
        let (name, format, print) =
            (inputs::name(path), self.arguments.grammar.format, self.arguments.print);
        let text = match inputs::read(path, format) {
            Ok((_, text)) => text,
            Err(unread) => return unread.outcome(format),
        };
        let ((errors, tree), mut printed) = (self.parse(engine, (&name, &text), print), Vec::new());
        if let Some((tree, print)) = tree.zip(print) {
            // Writing to memory cannot fail.
            let _ = match print {
                Print::Json => write!(printed, "{{\"file\":{},\"tree\":", json!(name)),
                _ => writeln!(printed, "==> {name} <=="),
            };
            let _ = self.print(&tree, print, &mut printed);
            printed.pop_if(|last| *last == b'\n');
            printed.extend(if print == Print::Json { "}\n" } else { "\n" }.bytes());
        }
        Outcome { errors, printed, bytes: text.len(), ..Outcome::default() }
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
