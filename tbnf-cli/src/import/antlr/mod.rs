//! An ANTLR 4 grammar as TBNF.
//!
//! `scanner`, `read` and `files` make the `syntax` of all files together. On the lexer's side,
//! `fragments` writes each rule out as a `pattern`, `lexemes` applies the commands, and `terminals`
//! chooses each one's form. On the parser's, `rules` makes the `model`, and `operators` gives it
//! precedence. What depends on the conflicts is settled here, by compiling the text that `write` makes.

mod delimited;
mod files;
mod fragments;
mod lazy;
mod lexemes;
mod model;
mod names;
mod neighbours;
mod operators;
mod pattern;
mod read;
mod regex;
mod rules;
mod scanner;
mod syntax;
mod terminals;
mod tokens_text;
mod write;

use std::collections::HashMap;
use std::path::Path;

pub(super) use read::is_antlr;
use tbnf_grammar::{Severity, Source, Sources, Survey, survey};

use self::files::Files;
use self::operators::{Operators, Ruling};
use self::syntax::{Grammar, Parsed, Remark};
use self::terminals::{TerminalId, Terminals};
use self::write::{Translation, Written};
use crate::output::{Failure, Output};

/// `folder` has the files that `source` names.
pub(super) fn import(
    source: Source,
    folder: &Path,
    start: Option<&str>,
    output: &mut Output,
) -> Result<String, Failure> {
    let (mut files, mut remarks) = (Files::new(source, folder), Vec::new());
    let grammar = files.load(&mut remarks);
    if let (Ok(grammar), Some(start)) = (&grammar, start)
        && !grammar.parser_rules().any(|rule| rule.name == start)
    {
        return Err(Failure::Usage(format!("the grammar has no parser rule `{start}`")));
    }
    let result = grammar.and_then(|grammar| translate(&grammar, start, &mut remarks));
    let text = result.map_err(|error| remarks.push(error));
    remarks.sort();
    remarks.dedup();
    let sources = Vec::from_iter(files.sources.into_iter().map(Sources::from));
    for remark in remarks {
        output.message(
            &(remark.diagnostic().render(&sources[remark.at.file.0], output.colour) + "\n"),
        );
    }
    text.map_err(|()| Failure::Reported)
}

fn translate(grammar: &Grammar, start: Option<&str>, remarks: &mut Vec<Remark>) -> Parsed<String> {
    let lexemes = lexemes::lexemes(grammar, remarks)?;
    let mut terminals = Terminals::new(lexemes.all, remarks);
    terminals.comments.extend(lexemes.footer);
    let rules = rules::translate(grammar, start, &mut terminals, &lexemes.literals, remarks)?;
    let (used, mut operators) = (rules.used_terminals(), Operators::new(&rules));
    let translation = |operators: &Operators, is_ordered| {
        let (mut rules, terminals) = (rules.clone(), &terminals);
        let (levels, Grammar { header, footer, .. }) =
            (operators.levels(&mut rules, terminals), grammar);
        Translation { header, footer, terminals, used: &used, rules, levels, is_ordered }
    };
    let compile = |translation: &Translation<'_>| {
        let written = translation.write();
        (survey(&Source::new("", &written.text).into()), written)
    };
    // Each round takes back a level or gives an alternative the lowest, so this ends.
    let (mut found, mut written) = loop {
        let (found, written) = compile(&translation(&operators, true));
        if !operators.correct(&rules, &rulings(&found, &written, &terminals)) {
            break (found, written);
        }
    };
    // Without `%ordered`, the compiler also tries to avoid conflicts by lowering lists in another way.
    let plain = (found.forks < 200).then(|| compile(&translation(&operators, false)));
    let mut last = translation(&operators, true);
    match plain.filter(|(plain, _)| plain.conflicts == 0) {
        Some(plain) => (found, written) = plain,
        None => operators.order(&mut last.rules),
    }
    for at in operators.ungrouped(&rules).filter(|_| found.forks > 0) {
        remarks.push(at.warning("this operator shares a token with another part of the grammar, so it may group to the left"));
    }
    for at in operators.repeated(&rules) {
        remarks.push(at.warning(
            "an earlier alternative has this operator too, so the tree may differ from ANTLR's",
        ));
    }
    for error in found.diagnostics.iter().filter(|own| own.severity == Severity::Error) {
        let origin = written.origin(error.span().start);
        let at = origin.map_or(grammar.at, |(rule, index)| rules[rule].alternatives[index].at);
        remarks.push(at.warning(format!("`tbnf check` will refuse the result: {}", error.message)));
    }
    Ok(if found.forks == 0 { written.text } else { last.write().text })
}

fn rulings(found: &Survey, written: &Written, terminals: &Terminals) -> Vec<Ruling> {
    let ids: HashMap<_, _> =
        terminals.all.iter().map(|own| &*own.written).zip((0..).map(TerminalId)).collect();
    let ruling = |ruling: &tbnf_grammar::Ruling| {
        let continuing = ruling
            .operators
            .as_ref()
            .map(|all| all.iter().filter_map(|span| written.origin(span.start)).collect());
        let (terminal, ending) =
            (*ids.get(&*ruling.terminal)?, written.origin(ruling.ending.start)?);
        Some(Ruling {
            terminal,
            ending,
            continuing,
            shifts: ruling.shifts,
            cuts_short: ruling.cuts_short,
        })
    };
    found.rulings.iter().filter_map(ruling).collect()
}
