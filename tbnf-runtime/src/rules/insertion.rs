//! Finds the terminals of `%insert` after which a token can stand.

use tbnf_tables::{Action, Insertion, StateId, Tables, Target, TerminalId};

use super::context::{Chain, RuleMemory, Rules, Words};
use crate::read::line;
use crate::span::RawToken;
use crate::stacks::StackNode;
use crate::word::{Origin, Word};

/// The insertions that are listed for `token`, if the token before it ends at `end`.
#[inline(always)]
pub(super) fn listed<'t>(
    tables: &'t Tables,
    text: &str,
    end: u32,
    token: RawToken,
) -> impl Iterator<Item = &'t Insertion> + Clone + use<'t> {
    let index = token.terminal.index();
    let is_listed_anywhere = tables.insertions.iter().any(|insertion| insertion.before[index] != 0);
    let line = if is_listed_anywhere { line(text, end, token.span.start) } else { 0 };
    tables.insertions.iter().filter(move |insertion| insertion.before[index] & line != 0)
}

/// The terminal that [`find`] would give for `token` and the state after it, if two rows of the table are
/// enough to tell and the tokens after it stay the same. The token before it ends at `end`.
#[inline(always)]
pub(crate) fn plain_insertion(
    tables: &Tables,
    text: &str,
    state: StateId,
    end: u32,
    token: RawToken,
) -> Option<(TerminalId, StateId)> {
    if tables.insertions.last()?.is_eager
        || tables.adds_tokens()
        || tables.lexicon.has_lookup
        || tables.terminals[token.terminal.index()].soft
        || tables.action(state, token.terminal) != Action::Ask
    {
        return None;
    }
    let (terminal, action) = listed(tables, text, end, token)
        .map(|insertion| (insertion.terminal, tables.action(state, insertion.terminal)))
        .find(|&(_, action)| action != Action::Ask)?;
    let Action::Shift(Target::State(after)) = action else { return None };
    let is_plain = matches!(tables.action(after, token.terminal), Action::Shift(_));
    (is_plain && !tables.lexicon.changes_mode(terminal)).then_some((terminal, after))
}

/// Looks for the fewest of `terminals` after which one of `words` can stand on `top`. It leaves them
/// in the rules' memory, with the stacks that they lead to.
pub(super) fn find(
    rules: &mut Rules<'_, '_>,
    top: StackNode,
    terminals: impl Iterator<Item = TerminalId> + Clone,
    at: u32,
    words: Words,
) -> bool {
    let Rules { stacks, memory: RuleMemory { inserted, reached, chains, heights, .. }, .. } = rules;
    if !terminals.clone().any(|terminal| stacks.has_action(top, terminal)) {
        return false;
    }
    reached.clear();
    reached.push(top);
    chains.clear();
    chains.push(Chain { last: None, tops: 0..1 });
    heights.clear();
    let mut index = 0;
    while let Some(Chain { tops, .. }) = chains.get(index).cloned() {
        let (state, height) =
            (stacks.state(reached[tops.start]), stacks.height(reached[tops.start]));
        for terminal in terminals.clone() {
            let (first, last) = (reached.len(), Some((terminal, index)));
            stacks.feed(&reached[tops.clone()], Word::empty(terminal, at, Origin::Inserted));
            stacks.shift(reached);
            let fits =
                |&top: &StackNode| words.all().any(|word| stacks.can_take(top, word.terminal));
            if reached[first..].iter().any(fits) {
                let backwards = core::iter::successors(last, |&(_, before)| chains[before].last);
                inserted.clear();
                inserted.extend(backwards.map(|(terminal, _)| terminal));
                inserted.reverse();
                reached.drain(..first);
                return true;
            }
            // A terminal is inserted in the same state again only on a lower stack, so this ends.
            match heights.iter_mut().find(|known| (known.0, known.1) == (terminal, state)) {
                _ if reached.len() == first => continue,
                Some((.., lowest)) if *lowest <= height => continue,
                Some((.., lowest)) => *lowest = height,
                None => heights.push((terminal, state, height)),
            }
            chains.push(Chain { last, tops: first..reached.len() });
        }
        index += 1;
    }
    false
}
