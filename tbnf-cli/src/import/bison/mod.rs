//! A Bison grammar as TBNF.
//!
//! `lex` and `read` make a `model` of the file. `prune` drops what Bison would only warn of, `names`
//! spells the symbols, and `write` makes the text. What depends on the conflicts is settled here, by
//! compiling that text.

mod lex;
mod model;
mod names;
mod prune;
mod read;
mod write;

use tbnf_grammar::{Code, Options, Severity, Source, Sources, survey};

use self::model::{Grammar, Remarks};
use self::names::Names;
use self::write::{Choices, Written};
use crate::output::{Failure, Output};

pub(super) fn import(
    source: Source,
    keywords: Option<&[String]>,
    output: &mut Output,
) -> Result<String, Failure> {
    let sources = Sources::from(source);
    let mut remarks = Remarks::default();
    let result = read::read(sources[tbnf_grammar::FileId::MAIN].text(), &mut remarks).and_then(
        |mut grammar| {
            prune::prune(&mut grammar, &mut remarks)?;
            grammar.make_keywords(keywords.unwrap_or_default(), &mut remarks);
            Ok(translate(&grammar, &mut remarks))
        },
    );
    remarks.0.extend(result.as_ref().err().map(|error| (**error).clone()));
    remarks.0.sort_by_key(|remark| remark.span());
    for remark in &remarks.0 {
        output.message(&(remark.render(&sources, output.colour) + "\n"));
    }
    result.map_err(|_| Failure::Reported)
}

fn translate(grammar: &Grammar, remarks: &mut Remarks) -> String {
    let (names, mut choices) = (Names::new(grammar), Choices::default());
    let sources = |written: &Written<'_>| Sources::from(Source::new("", &written.text));
    let attempt = |choices: &Choices| {
        let written = write::write(grammar, &names, choices);
        let found = survey(&sources(&written));
        (written, found)
    };
    let (mut written, mut found) = attempt(&choices);
    // A syntax tree has an enum of all that each rule can yield, which a huge grammar may not afford.
    if found.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Limit) {
        choices.is_derivation = true;
        (written, found) = attempt(&choices);
    }
    // Bison takes the level of an alternative's last terminal, and we that of the last which has one.
    let winners = found.winners.iter().filter_map(|span| written.origin(span.start));
    for alternative in winners.filter(|alternative| grammar.has_level_only_here(alternative)) {
        if grammar.is_glr {
            remarks.lost(
                alternative.at,
                "this alternative has no precedence in Bison, but gets that of an earlier token",
            );
        } else {
            choices.without_level.push(alternative.at);
        }
    }
    choices.keeps_order = found.depends_on_order;
    if choices.keeps_order || !choices.without_level.is_empty() {
        (written, found) = attempt(&choices);
    }
    for level in grammar.levels.iter().filter(|level| level.leaves_ties) {
        let is_own =
            |terminal: &str| level.members.iter().any(|&id| names.get(id) == Some(terminal));
        let ties = found.rulings.iter().filter(|ruling| ruling.is_tie && is_own(&ruling.terminal));
        for (alternative, tie) in
            ties.filter_map(|tie| Some((written.origin(tie.ending.start)?, tie)))
        {
            let message = format!(
                "in Bison, `%precedence` leaves a conflict between this alternative and {}; here the shift wins, as it does there by default",
                tie.terminal
            );
            remarks.lost(alternative.at, &message);
        }
    }
    choices.conflicts = found.conflicts;
    if found.conflicts > 0 && !grammar.expects_conflicts {
        remarks.lost(grammar.start_at, &format!("the grammar has conflicts, so it gets `%expect {};`, which settles them as Bison does", found.conflicts));
    }
    written = write::write(grammar, &names, &choices);
    // Only looking ahead adds errors that a survey does not find.
    let diagnostics = match grammar.is_glr {
        true => tbnf_grammar::compile(&sources(&written), Options::default()).diagnostics,
        false => survey(&sources(&written)).diagnostics,
    };
    for error in diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error) {
        let at = written
            .origin(error.span().start)
            .map_or(grammar.start_at, |alternative| alternative.at);
        remarks.lost(at, &format!("`tbnf check` will refuse the result: {}", error.message));
    }
    written.text
}
