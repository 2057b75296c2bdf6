//! `tbnf run`

use std::io::Read;

use tbnf_grammar::{Packing, LineColumn, Options, Severity};
use tbnf_runtime::tables::{Piece, Tables};
use tbnf_runtime::{Engine, Move, ParseError, RawTree};

use crate::arguments::{Format, Print, Run};
use crate::grammar;
use crate::output::{Failure, Output};

pub(crate) fn run(arguments: &Run, output: &mut Output) -> Result<(), Failure> {
    let format = arguments.grammar.format;
    let packing = if arguments.trace { Packing::Traceable } else { Packing::Best };
    let options = Options {
        full_derivation: arguments.derivation,
        packing,
        ..arguments.grammar.dialect.options()
    };
    let (_, compiled) = &grammar::load(&arguments.grammar, options, output)?;
    let interpreter = grammar::interpreter(compiled)?;
    let entry = grammar::entry(compiled, arguments.start.as_deref())?;
    let (name, text) = read_input(arguments, output)?;
    grammar::mention_actions(compiled, format, output);

    if arguments.trace {
        tbnf_runtime::trace(&interpreter, entry, &text, &mut |step| match step {
            Move::Shift(token) => {
                output.message(&format!("shift   {}", text[token].escape_debug()))
            }
            Move::Reduce(plan) => {
                output.message(&format!("reduce  {}", compiled.reduction_text(plan)))
            }
        });
    }
    let mut engine = Engine::default();
    arguments.max_depth.into_iter().for_each(|depth| engine.set_max_depth(depth));
    let recovered = engine.parse(
        &interpreter,
        entry,
        &text,
        arguments.max_errors.map_or(usize::MAX, usize::from),
    );
    for error in &recovered.errors {
        output.message(&match format {
            Format::Text => match tbnf_runtime::grammar_help(error) {
                "" => error.render(&name, &text),
                help => format!("{}  = help: {help}\n", error.render(&name, &text)),
            },
            Format::Json => to_json(error, &compiled.tables, &name, &text),
        });
    }
    let emits = compiled.tables.pieces.iter().any(|piece| !matches!(piece, Piece::Act(..)));
    let print = arguments.print.unwrap_or(if emits && !arguments.fields {
        Print::Emit
    } else {
        Print::Tree
    });
    // After errors, print the repaired tree, which helps to explain them, but not the code emitted
    // from it, which would mislead.
    if let Some(tree) =
        recovered.tree.filter(|_| recovered.errors.is_empty() || print != Print::Emit)
    {
        print_tree(&tree, print, arguments.fields, output);
    }
    if recovered.errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}

fn read_input(arguments: &Run, output: &mut Output) -> Result<(String, String), Failure> {
    let path = arguments.input.as_deref().filter(|path| path.as_os_str() != "-");
    let name = path.map_or("<stdin>".to_owned(), |path| path.display().to_string());
    let unreadable = |error| Failure::Usage(format!("cannot read {name}: {error}"));
    let too_large = |output: &mut Output| {
        grammar::remark(
            Severity::Error,
            "limit",
            &format!("{name} is too large: the limit is 4 GiB less one byte"),
            arguments.grammar.format,
            output,
        );
        Err(Failure::Reported)
    };
    let reader: Box<dyn Read> =
        match path.map(std::fs::File::open).transpose().map_err(unreadable)? {
            Some(file) if file.metadata().is_ok_and(|about| about.len() > u32::MAX.into()) => {
                return too_large(output);
            }
            Some(file) => Box::new(file),
            None => Box::new(std::io::stdin()),
        };
    let mut bytes = Vec::new();
    if reader.take(1 << 32).read_to_end(&mut bytes).map_err(unreadable)? as u64 > u32::MAX.into() {
        return too_large(output);
    }
    let text = tbnf_grammar::decode(&bytes).map_err(|why| {
        grammar::undecodable(&name, &why.to_string(), arguments.grammar.format, output)
    })?;
    Ok((name, text))
}

fn to_json(error: &ParseError, tables: &Tables, name: &str, text: &str) -> String {
    let start = LineColumn { line: error.line(), column: error.column() };
    let place = grammar::label(name, start, &text[error.span()], "");
    let mut record = grammar::record(
        Severity::Error,
        "syntax",
        &error.message(),
        vec![place],
        &[],
        tbnf_runtime::grammar_help(error),
    );
    record["expected"] = tbnf_runtime::expected_terminals(error)
        .iter()
        .map(|&id| tables.terminal_name(id))
        .collect();
    record.to_string()
}

fn print_tree(tree: &RawTree<'_, '_>, print: Print, has_fields: bool, output: &mut Output) {
    let export = tree.export(has_fields);
    output.print(|out| match print {
        Print::Emit => tree.emit_to(out),
        Print::Tree => write!(out, "{export}"),
        Print::Json => serde_json::to_writer(&mut *out, &export)
            .map_err(Into::into)
            .and_then(|()| writeln!(out)),
        Print::Dot => out.write_all(export.to_dot().as_bytes()),
        Print::Svg => out.write_all(export.to_svg().as_bytes()),
    });
}
