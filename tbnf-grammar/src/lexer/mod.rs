//! Turns the terminals into the patterns of a lexical automaton.
//!
//! A keyword stays out of the automaton if some class matches it too: the class's tokens are looked
//! up in a hash table, with the same result. Hundreds of keywords in a logos automaton would take
//! minutes to build.

mod candidate;
mod classes;
mod delimited;
mod dfa;
mod effects;
mod hidden;
mod line_ends;
mod modes;
mod pattern;
mod plan;
mod planner;
mod soft;
mod until;

pub(crate) use dfa::{Dfa, DfaState};
pub(crate) use pattern::Follower;
pub use plan::Rule;
pub(crate) use plan::{Delimited, Lexer, Mode, Side};
pub(crate) use until::Until;

use crate::diagnostic::Report;
use crate::lgr::LexicalToken;
use crate::notation::syntax::File;
use crate::resolve::Resolved;

pub(crate) fn plan(
    resolved: &Resolved,
    file: &File,
    lexical: &[LexicalToken],
    report: &mut Report,
) -> Lexer {
    let mut lexer = Lexer {
        ignore_case: file.ignore_case,
        ends_at_ctrl_z: !file.skips.iter().any(|skip| skip.is_in("main")),
        ..Lexer::default()
    };
    let grammar = &resolved.grammar;
    if let Some(span) = file.external {
        classes::check_external(grammar, file, lexical, span, report);
        let host = classes::identifier(grammar);
        let words = grammar.own_terminals().filter(|(_, terminal)| terminal.is_word());
        lexer.keywords = words.map(|(id, _)| (id, host)).collect();
    } else {
        let classes = classes::patterns(grammar, lexical, report);
        let modes = modes::members(resolved, file, report);
        lexer.mode_rules = modes::rules(&modes);
        modes.iter().for_each(|mode| soft::find_hosts(grammar, &classes, mode, &mut lexer));
        let input = planner::Input { grammar, file, classes: &classes, lexical };
        modes.iter().for_each(|mode| planner::plan_mode(&input, mode, &mut lexer, report));
    }
    soft::check(grammar, &lexer, file.external.is_some(), report);
    if report.errors() == 0 {
        effects::check(resolved, file, &lexer, report);
    }
    lexer
}
