//! Applies the directives that make a token depend on its surroundings: `%indent`, `%insert` and
//! `%soft`.

use tbnf_tables::{self as tables, Indentation, TerminalId};

use super::grammar::Insertion;
use super::names::Names;
use super::rules::Resolved;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::limits;
use crate::notation::syntax::{File, Indent, Insert, Mention, Name, Spelling};

/// The classes that match no text, each with what it asks of the next token.
const CONDITIONS: [(&str, u8); 3] = [
    ("same_line", tables::Insertion::SAME_LINE),
    ("adjacent", tables::Insertion::ADJACENT),
    ("at_end", 0),
];

pub(super) fn apply(resolved: &mut Resolved, file: &File, report: &mut Report) {
    set_indentation(resolved, file, report);
    set_insertions(resolved, file, report);
    add_conditions(resolved, file);
    for mention in &file.soft {
        if let Some(id) = resolved.names.terminal(mention, report) {
            resolved.grammar.terminals[id.index()].soft = Some(mention.name.span);
        }
    }
}

fn set_indentation(
    Resolved { grammar, names, .. }: &mut Resolved,
    file: &File,
    report: &mut Report,
) {
    let Some(Indent { span, brackets }) = &file.indent else { return };
    let terminals = ["newline", "indent", "dedent"].map(|text| {
        let name = Name { text: text.to_owned(), span: *span };
        names.find_or_add(grammar, &Mention { spelling: Spelling::Class, name })
    });
    let [newline, indent, dedent] = terminals;
    let is_used =
        terminals.map(|id| std::mem::replace(&mut grammar.terminals[id.index()].used, true));
    let mut nesting = vec![0; grammar.terminals.len()];
    for (bracket, step) in brackets.iter().zip([1, -1].into_iter().cycle()) {
        let Some(id) = names.terminal(bracket, report) else { continue };
        if std::mem::replace(&mut nesting[id.index()], step) == -step {
            let message = format!("`{}` both opens and closes", bracket.name.text);
            let help = "list the brackets in pairs, each opener before its closer";
            report.add(Diagnostic::error(Code::Misplaced, bracket.name.span, message).help(help));
        }
    }
    terminals.iter().for_each(|id| nesting[id.index()] = Indentation::MADE);
    let has_continuations = file.soft.iter().any(|mention| names.find(mention) == Some(indent));
    let (keeps_newlines, keeps_blocks) =
        (is_used[0], is_used[1] || is_used[2] || has_continuations);
    grammar.indentation = Some(Indentation {
        newline,
        indent,
        dedent,
        keeps_newlines,
        keeps_blocks,
        nesting: nesting.into(),
    });
}

fn set_insertions(
    Resolved { grammar, names, .. }: &mut Resolved,
    file: &File,
    report: &mut Report,
) {
    if let Some(insert) =
        file.inserts.iter().filter(|insert| !insert.after.is_empty()).nth(limits::AFTER_RULES)
    {
        let error = Diagnostic::limit(
            insert.terminal.name.span,
            "rules of `%insert` with `after`",
            limits::AFTER_RULES,
        );
        return report.add(error.help("join those that insert the same terminal"));
    }
    for Insert { terminal: inserted, after, before: listed } in &file.inserts {
        let Some(terminal) = names.terminal(inserted, report) else { continue };
        if terminal.index() < TerminalId::RESERVED {
            let message = format!("`<{}>` cannot be inserted", inserted.name.text);
            report.add(
                Diagnostic::error(Code::Misplaced, inserted.name.span, message)
                    .help("insert a terminal of your own"),
            );
        }
        let anywhere = tables::Insertion::NEW_LINE | tables::Insertion::SAME_LINE;
        let (mut before, mut lines) = (Vec::new(), if listed.is_empty() { anywhere } else { 0 });
        for mention in listed {
            let line = match (mention.spelling, &*mention.name.text) {
                (Spelling::Class, "newline") => tables::Insertion::NEW_LINE,
                (Spelling::Class, "same_line") => tables::Insertion::SAME_LINE,
                (Spelling::Class, name @ "adjacent") if !is_own_class(names, file, name) => {
                    tables::Insertion::ADJACENT
                }
                _ => 0,
            };
            lines |= line;
            before.extend(if line == 0 {
                names.terminal(mention, report)
            } else {
                names.find(mention)
            });
        }
        let after = (!after.is_empty())
            .then(|| after.iter().filter_map(|mention| names.terminal(mention, report)).collect());
        grammar.insertions.push(Insertion { terminal, after, before, lines, is_built_in: false });
    }
}

/// Whether the grammar has a class of this name that is not the built-in one: it has a pattern, is
/// inserted, or comes from an external lexer.
fn is_own_class(names: &Names, file: &File, name: &str) -> bool {
    let is_inserted = |insert: &Insert| {
        insert.terminal.spelling == Spelling::Class && insert.terminal.name.text == name
    };
    names.class(name).is_some()
        && (names.is_defined(name)
            || file.external.is_some()
            || file.inserts.iter().any(is_inserted))
}

fn add_conditions(Resolved { grammar, names, .. }: &mut Resolved, file: &File) {
    for (name, lines) in CONDITIONS {
        if let Some(terminal) = names.class(name).filter(|_| !is_own_class(names, file, name)) {
            grammar.insertions.push(Insertion {
                terminal,
                after: None,
                before: Vec::from_iter((lines == 0).then_some(TerminalId::END)),
                lines,
                is_built_in: true,
            });
        }
    }
}
