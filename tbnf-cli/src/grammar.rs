//! Reads and compiles the grammar, and reports its diagnostics.

use std::ops::Range;
use std::path::Path;

use serde_json::{Value, json};
use tbnf_grammar::{
    Code, Compilation, Compiled, Diagnostic, Interpreter, LineColumn, Options, Severity, Source,
    Sources, Span, Suggestion,
};

use crate::arguments::{Format, GrammarArguments, is_stdin};
use crate::output::{Failure, Output};

pub(crate) fn read_file(
    path: &Path,
    format: Format,
    output: &mut Output,
) -> Result<Source, Failure> {
    let name = if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() };
    let decoded = match is_stdin(path) {
        true => Source::read_from(&name, &mut std::io::stdin()),
        false => Source::read(&name, path),
    };
    let decoded =
        decoded.map_err(|error| Failure::Usage(format!("cannot read {name}: {error}")))?;
    decoded.map_err(|why| undecodable(&name, &why, format, output))
}

pub(crate) fn read(arguments: &GrammarArguments, output: &mut Output) -> Result<Sources, Failure> {
    let mut read = |path: &Path| read_file(path, arguments.format, output);
    let grammar = read(&arguments.grammar)?;
    let mut sources =
        Sources::new(grammar, arguments.dialect.lexer.as_deref().map(read).transpose()?);
    sources.read_includes(&mut Source::read);
    Ok(sources)
}

fn undecodable(name: &str, why: &str, format: Format, output: &mut Output) -> Failure {
    remark(Severity::Error, Code::Encoding.name(), &format!("{name}: {why}"), format, output);
    Failure::Reported
}

/// Prints a diagnostic that has no source location.
pub(crate) fn remark(
    severity: Severity,
    code: &str,
    message: &str,
    format: Format,
    output: &mut Output,
) {
    output.diagnostic(&remark_text(severity, code, message, format));
}

pub(crate) fn remark_text(severity: Severity, code: &str, message: &str, format: Format) -> String {
    match format {
        Format::Text => format!("{}[{code}]: {message}", word(severity)),
        Format::Json => record(severity, code, message, Vec::new(), &[], "").to_string(),
    }
}

pub(crate) fn compile(
    sources: &Sources,
    options: Options,
    format: Format,
    output: &mut Output,
) -> Compilation {
    let compilation = tbnf_grammar::compile(sources, options);
    for diagnostic in &compilation.diagnostics {
        output.message(&match format {
            Format::Text => diagnostic.render(sources, output.colour) + "\n",
            Format::Json => to_json(diagnostic, sources).to_string(),
        });
    }
    compilation
}

/// Reads and compiles a grammar that must have no error.
pub(crate) fn load(
    arguments: &GrammarArguments,
    options: Options,
    output: &mut Output,
) -> Result<(Sources, Compiled), Failure> {
    let sources = read(arguments, output)?;
    let compilation = compile(&sources, options, arguments.format, output);
    let has_errors = compilation.has_errors();
    Ok((sources, compilation.compiled.filter(|_| !has_errors).ok_or(Failure::Reported)?))
}

pub(crate) const NO_LEXER: &str = "the grammar has `%external`, so it has no lexer to run";

pub(crate) fn interpreter(compiled: &Compiled) -> Result<Interpreter, Failure> {
    Interpreter::new(compiled).ok_or_else(|| Failure::Usage(NO_LEXER.to_owned()))
}

pub(crate) fn entry(compiled: &Compiled, wanted: Option<&str>) -> Result<usize, Failure> {
    let names: Vec<_> =
        compiled.interface().entry_points.iter().map(|entry| &*entry.named.written).collect();
    let Some(wanted) = wanted else { return Ok(0) };
    let found = names.iter().position(|name| *name == wanted);
    found.ok_or_else(|| {
        Failure::Usage(format!(
            "`{wanted}` is not a start rule; the grammar has {}",
            names.join(", ")
        ))
    })
}

pub(crate) fn mention_actions(compiled: &Compiled, format: Format, output: &mut Output) {
    let interface = compiled.interface();
    let methods = interface.methods.iter().map(|method| &method.named);
    let all = interface
        .token_actions
        .iter()
        .chain(methods)
        .chain(interface.node_actions.iter().map(|action| &action.named));
    let mut names: Vec<_> = all.map(|named| &*named.written).collect();
    if names.len() > 8 {
        names.splice(7.., ["..."]);
    }
    if !names.is_empty() {
        let message = format!(
            "passing over the grammar's user actions, which are Rust code: {}",
            names.join(", ")
        );
        remark(Severity::Warning, "actions-skipped", &message, format, output);
    }
}

fn word(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    }
}

pub(crate) fn record(
    severity: Severity,
    code: &str,
    message: &str,
    labels: Vec<Value>,
    notes: &[String],
    help: &str,
) -> Value {
    json!({
        "severity": word(severity),
        "code": code,
        "message": message,
        "labels": labels,
        "notes": notes,
        "help": help,
    })
}

pub(crate) fn label(
    file: &str,
    LineColumn { line, column }: LineColumn,
    covered: &str,
    text: &str,
) -> Value {
    json!({ "file": file, "line": line, "column": column, "length": covered.chars().count(), "text": text })
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let place = |span: Span, text: &str| {
        let (source, Range { start, end }) = (&sources[span.file], sources.range(span));
        label(&source.name, source.position(start), &source.text()[start..end], text)
    };
    let labels = diagnostic.labels.iter().map(|label| place(label.span, &label.text));
    let mut record = record(
        diagnostic.severity,
        diagnostic.code.name(),
        &diagnostic.message,
        labels.collect(),
        &diagnostic.notes,
        &diagnostic.help,
    );
    let edits = |suggestion: &Suggestion| -> Value {
        suggestion.edits.iter().map(|edit| place(edit.span, &edit.text)).collect()
    };
    if let Some(fix) = diagnostic.fix() {
        record["edits"] = edits(fix);
    } else if !diagnostic.suggestions.is_empty() {
        let choice = |choice: &Suggestion| json!({ "title": choice.title, "edits": edits(choice) });
        record["choices"] = diagnostic.suggestions.iter().map(choice).collect();
    }
    record
}
