//! Name resolution: turns the syntax into a [`Grammar`] of numbered rules and terminals.

mod context;
mod directives;
mod grammar;
mod names;
mod rules;
mod side_tables;

pub(crate) use grammar::*;
pub(crate) use names::Names;
pub(crate) use rules::Resolved;
pub(crate) use side_tables::{PerAlternative, PerLeaf};
use tbnf_tables::TerminalId;

use crate::diagnostic::{Code, Diagnostic, Report};
use crate::limits;
use crate::notation::syntax::File;
use crate::source::Span;

/// `lexical_classes` are those that a lexical grammar defines. Returns `None` if later stages would
/// have nothing to work on.
pub(crate) fn resolve(
    file: &File,
    lexical_classes: Vec<String>,
    report: &mut Report,
) -> Option<Resolved> {
    if file.rules.is_empty() {
        report.add(
            Diagnostic::error(Code::Notation, Span::default(), "the grammar has no rules")
                .help("write one, such as `Goal -> hello;`"),
        );
        return None;
    }
    let mut grammar =
        Grammar { tree_mode: file.tree_mode.unwrap_or_default(), ..Grammar::default() };
    let names = Names::new(&mut grammar, file, lexical_classes);
    let mut resolved = Resolved { grammar, names, whole: true };
    resolved.declare(file, report);
    resolved.define_rules(file, report);
    let grammar = &resolved.grammar;
    let too_many = [
        (grammar.terminals.len() - TerminalId::RESERVED, limits::TERMINALS, "terminals"),
        (grammar.rules.len(), limits::RULES, "rules"),
        (grammar.order.len(), limits::PRODUCTIONS, "alternatives"),
    ];
    if let Some(&(_, limit, what)) = too_many.iter().find(|(count, limit, _)| count > limit) {
        report.add(Diagnostic::limit(file.rules[0].name.span, what, limit));
        return None;
    }
    directives::apply(&mut resolved, file, report);
    Some(resolved)
}
