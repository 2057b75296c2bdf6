//! Sorts the soft terminals into keywords, which fall back to a class, and all others.

use tbnf_tables::TerminalId;

use super::classes::Class;
use super::dfa::Dfa;
use super::modes::ModeMembers;
use super::plan::Lexer;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::resolve::{Grammar, TerminalKind, TokenAction};

/// Finds each soft literal the class that matches it too, in a mode that has both.
pub(super) fn find_hosts(
    grammar: &Grammar,
    classes: &[Class],
    mode: &ModeMembers,
    lexer: &mut Lexer,
) {
    let terminal = |id: TerminalId| &grammar.terminals[id.index()];
    let is_soft_literal = |id: &&TerminalId| {
        terminal(**id).soft.is_some() && terminal(**id).kind == TerminalKind::Literal
    };
    let soft: Vec<_> = mode.terminals.keys().filter(is_soft_literal).collect();
    let can_host = |class: &&Class| {
        let info = terminal(class.terminal);
        mode.terminals.get(&class.terminal).is_some()
            && info.soft.is_none()
            && !class.pattern.context.is_anchored
            && class.pattern.context.until.is_none()
            && !class.pattern.context.is_lazy
            && !matches!(info.action, Some(TokenAction::Ignore | TokenAction::Error))
    };
    let hosts: Vec<_> = classes.iter().filter(can_host).collect();
    let regexes = hosts.iter().map(|class| &*class.pattern.regex);
    let Some(dfa) = (!soft.is_empty()).then(|| Dfa::new(regexes)).flatten() else { return };
    for &id in soft {
        let unicode = || hosts.iter().find(|class| class.is_unicode && terminal(id).is_word());
        if let Some(host) =
            dfa.winner(terminal(id).text.as_bytes()).map(|index| &hosts[index]).or_else(unicode)
        {
            lexer.soft_hosts.get_or_insert(id, || host.terminal);
        }
    }
}

pub(super) fn check(grammar: &Grammar, lexer: &Lexer, is_external: bool, report: &mut Report) {
    for (id, terminal) in (0..).map(TerminalId).zip(&grammar.terminals) {
        let Some(span) = terminal.soft else { continue };
        let why = match (terminal.kind, lexer.host(id)) {
            (TerminalKind::Reserved | TerminalKind::Semantic, _) => "the lexer does not read it",
            (_, None) if is_external => {
                "under `%external`, only a keyword that has a class of names beside it can"
            }
            _ => continue,
        };
        let message = format!("`{}` cannot be soft: {why}", terminal.text);
        report
            .add(Diagnostic::error(Code::Misplaced, span, message).help("take it out of `%soft`"));
    }
}
