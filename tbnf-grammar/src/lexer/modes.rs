//! Which terminals each lexer mode reads, and how they change the mode.

use tbnf_tables::{ModeChange, ModeId, ModeRule, TerminalId};

use crate::diagnostic::{Code, Diagnostic, Report};
use crate::notation::syntax::{self, File, ModeMember, Name};
use crate::resolve::Resolved;
use crate::support::SortedMap;

pub(super) struct ModeMembers {
    pub(super) name: String,
    pub(super) terminals: Members,
}

/// The terminals of a mode, each with its change of mode.
pub(super) type Members = SortedMap<TerminalId, Option<ModeChange>>;

pub(super) fn rules(modes: &[ModeMembers]) -> Vec<ModeRule> {
    let mut rules = Vec::new();
    for (mode, members) in (0..).map(ModeId).zip(modes) {
        let rule = |&(terminal, change): &(_, Option<_>)| {
            Some(ModeRule { mode, terminal, change: change? })
        };
        rules.extend(members.terminals.iter().filter_map(rule));
    }
    rules
}

/// For each mode, its terminals with their change of mode. The first is `main`, which also has
/// every terminal that no mode lists.
pub(super) fn members(resolved: &Resolved, file: &File, report: &mut Report) -> Vec<ModeMembers> {
    let mut names = vec!["main"];
    for mode in &file.modes {
        if !names.contains(&&*mode.name.text) {
            names.push(&mode.name.text);
        }
    }
    let index = |name: &str| names.iter().position(|known| *known == name);
    let find = |name: &Name, report: &mut Report| {
        report.take(index(&name.text).ok_or_else(|| {
            Diagnostic::error(
                Code::Misplaced,
                name.span,
                format!("there is no mode `{}`", name.text),
            )
            .help(format!("the modes are {}", names.join(", ")))
        }))
    };
    file.skips.iter().flat_map(|skip| &skip.modes).for_each(|name| _ = find(name, report));
    let mut modes = vec![SortedMap::default(); names.len()];
    for mode in &file.modes {
        for ModeMember { terminal, change } in &mode.members {
            let mut target = |name| find(name, report).map(|index| ModeId(index as u16));
            let change = change.as_ref().and_then(|change| match change {
                syntax::ModeChange::Pop => Some(ModeChange::Pop),
                syntax::ModeChange::Push(name) => target(name).map(ModeChange::Push),
                syntax::ModeChange::Switch(name) => target(name).map(ModeChange::Switch),
            });
            if let Some(id) = resolved.names.terminal(terminal, report) {
                modes[index(&mode.name.text).unwrap_or(0)].insert(id, change);
            }
        }
    }
    for (id, _) in resolved.grammar.own_terminals() {
        if !modes.iter().any(|members| members.get(&id).is_some()) {
            modes[0].insert(id, None);
        }
    }
    let named = |(name, terminals): (&str, _)| ModeMembers { name: name.to_owned(), terminals };
    names.iter().copied().zip(modes).map(named).collect()
}
