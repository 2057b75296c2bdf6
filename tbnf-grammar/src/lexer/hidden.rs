//! Reports patterns that others keep from ever being read.

use tbnf_tables::{Lexeme, TerminalId};

use super::candidate::{Candidate, Subject};
use super::dfa::Dfa;
use super::pattern;
use super::plan::Lexer;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::resolve::{Grammar, Symbol, TerminalKind};

const USE_A_MODE: &str = "give it a `%mode` that the token before it enters, or make it `%soft`";

/// `words` are the mode's keywords, which are not in its automaton.
pub(super) fn report(
    grammar: &Grammar,
    candidates: &[Candidate],
    words: &[TerminalId],
    lexer: &Lexer,
    dfa: &Dfa,
    report: &mut Report,
) {
    let is_keyword = |text: &[u8]| {
        words.iter().any(|word| grammar.terminals[word.index()].text.as_bytes() == text)
    };
    let takes_line = dfa.winner(b"a 1, (b)").filter(|&rule| {
        let meaning = candidates[rule].meaning;
        meaning.terminal != TerminalId::ILLEGAL && meaning.lexeme != Lexeme::Skip
    });
    let (winners, errors) = (dfa.winners(candidates.len()), report.errors());
    for (index, candidate) in candidates.iter().enumerate() {
        let Some(Subject { name, span }) = &candidate.subject else { continue };
        let all_matches = candidate.hir.as_ref().and_then(pattern::all_matches);
        let all_keywords = all_matches.is_some_and(|all| {
            all.literals().into_iter().flatten().all(|text| is_keyword(text.as_bytes()))
        });
        // A soft literal is read as its class wherever it cannot stand.
        let is_host = lexer.soft_hosts.iter().any(|&(_, host)| host == candidate.meaning.terminal);
        if !is_host && (all_keywords || !winners[index].contains(&index)) {
            let message = format!(
                "{name} can never be read: tokens of higher priority match all of its input"
            );
            let mut error = Diagnostic::error(Code::HiddenPattern, *span, message).help(
                "on equal length a literal wins, then the class declared first: declare this \
                 one earlier, or remove it",
            );
            for (rival, Subject { name, span }) in rivals(candidates, &winners[index], index) {
                error = error.label(*span, format!("{name} wins"));
                if takes_line == Some(rival) {
                    error = error.help(format!("{name} takes the rest of the line: {USE_A_MODE}"));
                }
            }
            report.add_downgradable(error);
        }
    }
    if let Some(rule) = takes_line.filter(|_| report.errors() == errors)
        && let Some(Subject { name, span }) = &candidates[rule].subject
    {
        let is_swallowed = |id: &TerminalId| {
            let terminal = &grammar.terminals[id.index()];
            terminal.kind == TerminalKind::Literal
                && dfa.winner(format!("{} a", terminal.text).as_bytes()) == Some(rule)
                && has_more_on_its_line(grammar, *id)
        };
        let mut members = words
            .iter()
            .copied()
            .chain(candidates.iter().map(|candidate| candidate.meaning.terminal));
        if let Some(hidden) = members.find(is_swallowed).map(|id| &grammar.terminals[id.index()]) {
            let message =
                format!("{name} takes the rest of the line, and so hides `{}`", hidden.text);
            report.add(
                Diagnostic::warning(Code::HiddenPattern, *span, message)
                    .label(hidden.span, "this is read only at the very end of a line")
                    .help(USE_A_MODE),
            );
        }
    }
}

/// The same for the last of `candidates` alone, which is read only in the first column.
pub(super) fn report_last(candidates: &[Candidate], dfa: &Dfa, report: &mut Report) {
    let index = candidates.len() - 1;
    let winners = &dfa.winners(candidates.len())[index];
    let Some(Subject { name, span }) = &candidates[index].subject else { return };
    if !winners.contains(&index) {
        let message = format!("{name} can never be read: other tokens win in the first column too");
        let mut error = Diagnostic::error(Code::HiddenPattern, *span, message).help(
            "on equal length a literal wins, then the class declared first: write the other as a \
             class, after this one",
        );
        for (_, Subject { name, span }) in rivals(candidates, winners, index) {
            error = error.label(*span, format!("{name} wins"));
        }
        report.add_downgradable(error);
    }
}

/// The few of the `winners` against the candidate `loser` that a message names.
fn rivals<'c>(
    candidates: &'c [Candidate],
    winners: &[usize],
    loser: usize,
) -> impl Iterator<Item = (usize, &'c Subject)> {
    let others = winners.iter().take(4).filter(move |&&rival| rival != loser);
    others.filter_map(|&rival| Some((rival, candidates[rival].subject.as_ref()?)))
}

/// Whether some rule has a terminal other than a line break straight after `id`.
fn has_more_on_its_line(grammar: &Grammar, id: TerminalId) -> bool {
    grammar.alternatives().any(|alternative| {
        alternative.leaves().windows(2).any(|pair| match (pair[0].symbol, pair[1].symbol) {
            (Symbol::Terminal(first), Symbol::Terminal(next))
                if pair[0].position != pair[1].position =>
            {
                first == id && !["\n", "newline"].contains(&&*grammar.terminals[next.index()].text)
            }
            _ => false,
        })
    })
}
