//! Writes lazy loops as greedy ones, where that is easy.
//!
//! A lazy pattern has a slower automaton of its own. It also prefers its earlier choices, whereas ANTLR
//! takes the longest of those that have no lazy loop.

use super::pattern::{Pattern, Set, class_of};
use super::syntax::Times;

/// The patterns for the same tokens that TBNF takes.
pub(super) struct Parts {
    /// Every match that passes no lazy loop, of which the longest must win.
    pub(super) greedy: Pattern,
    pub(super) lazy: Pattern,
    /// The matches that only the end of the input can follow.
    pub(super) last: Pattern,
    /// In ANTLR, a token that lacks its closer runs to the end of the input.
    pub(super) loses_end: bool,
}

pub(super) fn split(pattern: Pattern) -> Parts {
    let choices = if let Pattern::Choice(all) = pattern { all } else { vec![pattern] };
    let (lazy, greedy): (Vec<_>, Vec<_>) =
        choices.into_iter().map(less_lazy).partition(Pattern::is_lazy);
    let lazy = Pattern::choice(lazy);
    let (mut anywhere, mut last) = (Vec::new(), Vec::new());
    for choice in greedy.into_iter().chain([without_lazy(&lazy)]) {
        if reads_to_end(&choice) {
            anywhere.push(choice.with_end_as(&Pattern::EMPTY));
        } else {
            last.push(choice.up_to_end());
            anywhere.push(choice.with_end_as(&Pattern::NOTHING));
        }
    }
    Parts {
        greedy: Pattern::choice(anywhere).not_empty(),
        last: Pattern::sequence([Pattern::choice(last).not_empty(), Pattern::EndOfInput]),
        loses_end: lazy.needs_end(),
        lazy: lazy_first(lazy.with_end_as(&Pattern::NOTHING)).not_empty(),
    }
}

/// Whether the longest match can do without `EOF`, as in `~[\n]* ('\n' | EOF)`: wherever the loop stops
/// earlier, another choice goes on.
fn reads_to_end(pattern: &Pattern) -> bool {
    let Pattern::Sequence(parts) = pattern else { return false };
    let [.., Pattern::Repeat { body, times: Times::Any | Times::Some, .. }, end] = &parts[..]
    else {
        return false;
    };
    let Pattern::Set(body) = &**body else { return false };
    let closers = first_characters(&end.clone().with_end_as(&Pattern::NOTHING), true);
    let line_end = Set::new(class_of(closers.has('\n').then_some('\r')));
    body.clone().union(closers).union(line_end).negated().characters().ranges().is_empty()
}

fn without_lazy(pattern: &Pattern) -> Pattern {
    match pattern {
        Pattern::Sequence(all) => Pattern::sequence(all.iter().map(without_lazy)),
        Pattern::Choice(all) => Pattern::choice(all.iter().map(without_lazy)),
        Pattern::Repeat { is_lazy: true, .. } => Pattern::NOTHING,
        Pattern::Repeat { body, times, .. } => Pattern::repeat(without_lazy(body), *times, false),
        other => other.clone(),
    }
}

/// Moves each choice with a lazy loop before those that could otherwise end the match early.
fn lazy_first(pattern: Pattern) -> Pattern {
    match pattern {
        Pattern::Sequence(all) => Pattern::Sequence(all.into_iter().map(lazy_first).collect()),
        Pattern::Choice(mut all) => {
            all.sort_by_key(|choice| !choice.is_lazy());
            Pattern::Choice(all.into_iter().map(lazy_first).collect())
        }
        Pattern::Repeat { body, times, is_lazy: false } => {
            Pattern::repeat(lazy_first(*body), times, false)
        }
        other => other,
    }
}

fn less_lazy(pattern: Pattern) -> Pattern {
    let mut parts = pattern.into_parts();
    // Nothing after it asks for more.
    while let Some(Pattern::Repeat { body, times, .. }) =
        parts.pop_if(|last| matches!(last, Pattern::Repeat { is_lazy: true, .. }))
    {
        parts.extend(body.into_parts().into_iter().filter(|_| times == Times::Some));
    }
    let at = parts.iter().position(Pattern::is_lazy).unwrap_or(0);
    if let [Pattern::Repeat { body, times, is_lazy: true }, rest @ ..] = &parts[at..]
        && let (Pattern::Set(body), Times::Any | Times::Some) = (&**body, times)
        && let Some(closers) = closers(&Pattern::sequence(rest.to_vec()))
    {
        let first = (*times == Times::Some).then(|| Pattern::Set(body.clone()));
        let greedy =
            Pattern::repeat(Pattern::set(body.clone().without(closers)), Times::Any, false);
        parts.splice(at..=at, first.into_iter().chain([greedy]));
    }
    Pattern::sequence(parts)
}

/// The characters at the first of which the `rest` after a lazy loop matches, if it matches nowhere else.
fn closers(rest: &Pattern) -> Option<Set> {
    let (first, whole) = (first_characters(rest, false), first_characters(rest, true));
    let mut others = first.without(whole.clone()).characters();
    // Before a line feed, it makes no difference who takes a carriage return.
    others.difference(&class_of(whole.has('\n').then_some('\r')));
    (others.ranges().is_empty() && !rest.can_be_empty(false) && !rest.is_lazy()).then_some(whole)
}

/// The characters that can begin a match, or that can be all of one.
fn first_characters(pattern: &Pattern, is_whole: bool) -> Set {
    let parts = pattern.children();
    let can_be_empty = |parts: &[Pattern]| parts.iter().all(|part| part.can_be_empty(false));
    let counts = |&index: &usize| {
        !matches!(pattern, Pattern::Sequence(_))
            || can_be_empty(&parts[..index]) && (!is_whole || can_be_empty(&parts[index + 1..]))
    };
    let own = if let Pattern::Set(set) = pattern { set.clone() } else { Set::new(class_of([])) };
    (0..parts.len())
        .filter(counts)
        .map(|index| first_characters(&parts[index], is_whole))
        .fold(own, Set::union)
}

/// Any text up to the first `closer`, if that is a character, perhaps repeated, and at most one other.
pub(super) fn up_to(closer: &str) -> Option<Pattern> {
    let first = closer.chars().next()?;
    let (last, one) = (closer.trim_start_matches(first), Pattern::text(&first.to_string()));
    let run = closer.chars().count() - last.chars().count();
    let but =
        |others: &str| Pattern::Set(Set::new(class_of(others.chars().chain([first]))).negated());
    let fewer = std::iter::repeat_n(Pattern::repeat(one.clone(), Times::Optional, false), run - 1);
    let short = Pattern::sequence(fewer.chain([but("")]));
    let long =
        std::iter::repeat_n(one.clone(), run - 1).chain([Pattern::repeat(one, Times::Some, false)]);
    let (body, end) = match (last.chars().count(), Pattern::sequence(long)) {
        (0, _) => (short, Pattern::text(closer)),
        (1, long) => (
            Pattern::choice([short, Pattern::sequence([long.clone(), but(last)])]),
            Pattern::sequence([long, Pattern::text(last)]),
        ),
        _ => return None,
    };
    Some(Pattern::sequence([Pattern::repeat(body, Times::Any, false), end]))
}
