//! Matches the side patterns: those that are soft, and those that look at the text around them.

use tbnf_tables::{Follower, Lexeme, Pattern, SidePattern, Tables, TerminalId, unicode_word};

use super::position::Choice;
use super::walk::Walker;

/// The soft terminals that the first two bytes at a choice do not rule out.
pub(crate) fn candidates(
    tables: &Tables,
    source: &str,
    choice: Choice,
) -> impl Iterator<Item = TerminalId> {
    let (walk_tables, source, at) =
        (&tables.lexicon.walk_tables, source.as_bytes(), choice.at as usize);
    let may_match = move |side: &&SidePattern| {
        let goes_on = |state: tbnf_tables::WalkStateId| {
            walk_tables.states[usize::from(state.0)].pattern.is_some()
                || walk_tables.next_state(state, source.get(at + 1)).is_some()
        };
        side.is_soft
            && side.mode == choice.mode
            && (!side.is_anchored || is_line_start(source, at))
            && (!choice.is_comment || side.comment_opener > 0 || side.until.is_some())
            && (side.is_unicode
                || walk_tables.first_state(side.automaton, source[at]).is_some_and(goes_on))
    };
    tables.side_patterns.iter().filter(may_match).map(|side| side.pattern.terminal)
}

pub(super) fn is_line_start(source: &[u8], at: usize) -> bool {
    match source[..at] {
        [.., b'\r'] => source.get(at) != Some(&b'\n'),
        [] | [.., b'\n'] | [0xef, 0xbb, 0xbf] => true,
        _ => false,
    }
}

/// The length of the longest match of `side` at `start`.
pub(super) fn length(
    tables: &Tables,
    walker: &mut Walker,
    side: &SidePattern,
    source: &str,
    start: usize,
) -> Option<usize> {
    if side.is_anchored && !is_line_start(source.as_bytes(), start) {
        return None;
    } else if side.is_unicode {
        return unicode_word(&source[start..]);
    }
    let (walk_tables, bytes) = (&tables.lexicon.walk_tables, source.as_bytes());
    let state = walk_tables.first_state(side.automaton, *bytes.get(start)?)?;
    let can_end = |end: usize| {
        let next = source[end..].chars().next();
        let is_among = |run: tbnf_tables::Run| {
            next.is_some_and(|next| {
                run.of(&tables.numbers).partition_point(|&bound| bound <= next.into()) % 2 == 1
            })
        };
        let is_word = |c: Option<char>| c.is_some_and(|c| c == '_' || c.is_alphanumeric());
        match side.follower {
            Follower::Anything => true,
            Follower::OneOf(class) => is_among(class),
            Follower::NoneOf(class) => !is_among(class),
            Follower::WordBoundary => is_word(source[..end].chars().next_back()) != is_word(next),
        }
    };
    Some(walker.longest_where(walk_tables, bytes, state, start + 1, &can_end)?.end - start)
}

/// Whether a side pattern beats a `rival` that matches the same `text`. A literal wins, then the class
/// that was declared first, and last what is skipped. But a line that is skipped for its first column is
/// skipped even if it has nothing else.
pub(super) fn wins_tie(tables: &Tables, side: &SidePattern, rival: Pattern, text: &[u8]) -> bool {
    let is_dropped = |pattern: Pattern| matches!(pattern.lexeme, Lexeme::Skip | Lexeme::Comment);
    let rank = |pattern: Pattern| {
        let is_keyword =
            pattern.lexeme == Lexeme::Word && tables.keyword(text, text.len()).is_some();
        let is_literal = is_keyword || tables.terminals[pattern.terminal.index()].is_literal();
        (!is_literal, is_dropped(pattern), pattern.terminal)
    };
    side.is_anchored && is_dropped(side.pattern) || rank(side.pattern) < rank(rival)
}
