//! Groups the conflicts that have one cause.
//!
//! That two rules end alike is not yet a cause. `Type -> <id>` and `Exp -> <id>` may clash before `(`
//! because of conversions and calls, and before `{` because of literals and blocks, and each has its
//! own cure. So a cause is what ends, together with what goes on in each reading.

use super::context::Contexts;
use super::explainer::{Cause, Explainer};
use crate::automaton::{Action, Conflict, StateId};
use crate::bnf::{ItemId, ProductionId, Role, SymbolId};
use crate::source::Span;
use crate::support::{SortedMap, SortedSet, sort_by_key};

/// The steps of one search for a stack, and the reductions that are followed from there.
const STEPS: usize = 10_000;
const REDUCTIONS: usize = 300;

pub(super) struct Group<'a> {
    pub(super) cause: Cause,
    /// In the order of their states and terminals.
    pub(super) members: Vec<&'a Conflict>,
}

/// A production, as a user would tell it from others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    /// By its place, which the copies of a rule with parameters share.
    Alternative(Span),
    List(SymbolId),
    /// Any operator of the rule that is defined here, after its left operand.
    Operators(Span),
}

type Parts = SortedSet<Part>;

/// At most `most` groups. Operators come first, since precedence often removes other conflicts too.
/// Once the `steps` are used up, conflicts before different terminals stay apart.
pub(super) fn group<'a>(
    explainer: Explainer<'a>,
    contexts: &mut Contexts<'_>,
    conflicts: &'a [Conflict],
    most: usize,
    mut steps: usize,
) -> Vec<Group<'a>> {
    let mut kinds = explainer.by_cause(conflicts);
    sort_by_key(&mut kinds, |(cause, _)| !matches!(cause, Cause::Operators(_)));
    let (mut groups, mut known) = (Vec::<Group<'_>>::new(), SortedMap::default());
    for (cause, members) in kinds {
        if groups.len() == most {
            break;
        } else if matches!(cause, Cause::Operators(_)) {
            groups.push(Group { cause, members });
            continue;
        }
        // The same rivals before the same terminal are one conflict, in several states.
        let mut alike = SortedMap::<_, Vec<_>>::default();
        for conflict in members {
            let key = (conflict.terminal, rivals(explainer, conflict));
            alike.get_or_insert(key, Vec::new).push(conflict);
        }
        for ((terminal, rivals), members) in alike {
            let conflict = contexts.nearest(&members);
            let mut left = steps.min(STEPS);
            steps -= left;
            let stack = contexts.find(conflict, &mut left);
            steps += left;
            let onward = stack.and_then(|stack| continuations(explainer, conflict, &stack));
            let index = *known.get_or_insert((rivals, onward.ok_or(terminal)), || groups.len());
            match groups.get_mut(index) {
                Some(group) => group.members.extend(members),
                None if index < most => groups.push(Group { cause: cause.clone(), members }),
                None => {}
            }
        }
    }
    for group in &mut groups {
        sort_by_key(&mut group.members, |member| (member.state, member.terminal));
    }
    groups
}

fn part(Explainer { grammar, automaton }: Explainer<'_>, id: ProductionId) -> Part {
    let production = automaton.bnf.production(id);
    match automaton.bnf.role(production.lhs) {
        Some(Role::List) => Part::List(production.lhs),
        _ => Part::Alternative(grammar[production.origin].written.body.as_written()),
    }
}

/// What ends at the conflict, and whether something continues.
fn rivals(explainer: Explainer<'_>, conflict: &Conflict) -> (Vec<Part>, bool) {
    (conflict.reductions.iter().map(|&id| part(explainer, id)).collect(), conflict.shift)
}

/// For each action, the productions that were begun before the conflict's terminal and go on with it.
/// Where two readings are one again before the terminal, what follows plays no part and is left out.
fn continuations(
    explainer: Explainer<'_>,
    conflict: &Conflict,
    stack: &[StateId],
) -> Option<Vec<Vec<Part>>> {
    let shifting = |action| shifting_stacks(explainer, conflict, stack, action);
    let readings = conflict.actions().into_iter().map(shifting).collect::<Option<Vec<_>>>()?;
    let is_own =
        |stack: &&Vec<StateId>| readings.iter().filter(|own| own.contains(stack)).count() == 1;
    let parts = |stacks: &Vec<Vec<StateId>>| {
        let own = stacks.iter().filter(is_own);
        let tops = own.map(|stack| &explainer.automaton.states[stack[stack.len() - 1]]);
        let items = tops.flat_map(|top| &top.core.kernel);
        Parts::from_iter(items.filter_map(|&item| continuing(explainer, conflict, item))).to_vec()
    };
    Some(readings.iter().map(parts).collect())
}

/// The stacks on which the conflict's terminal is shifted, if the parser takes `action` first.
fn shifting_stacks(
    Explainer { automaton, .. }: Explainer<'_>,
    conflict: &Conflict,
    stack: &[StateId],
    action: Action,
) -> Option<Vec<Vec<StateId>>> {
    let (mut pending, mut shifting) = (vec![(stack.to_vec(), action)], Vec::new());
    for _ in 0..REDUCTIONS {
        match pending.pop() {
            None => return Some(shifting),
            Some((stack, Action::Shift)) => shifting.push(stack),
            Some((mut stack, action)) => {
                automaton.apply(&mut stack, action, conflict.terminal);
                let next = automaton.rival_actions(stack[stack.len() - 1], conflict.terminal);
                pending.extend(next.into_iter().map(|action| (stack.clone(), action)));
            }
        }
    }
    None
}

fn continuing(explainer: Explainer<'_>, conflict: &Conflict, item: ItemId) -> Option<Part> {
    let (Explainer { grammar, automaton }, bnf) = (explainer, &explainer.automaton.bnf);
    let id = bnf.production_of(item);
    let production = bnf.production(id);
    automaton.analysis.goes_on_with(bnf, item, conflict.terminal).then(|| match bnf.split(item).0 {
        [left] if left.symbol == production.lhs && bnf.role(left.symbol) == Some(Role::Rule) => {
            let rule = &grammar.rules[production.origin.rule.index()];
            Part::Operators(rule.name.span.as_written())
        }
        _ => part(explainer, id),
    })
}
