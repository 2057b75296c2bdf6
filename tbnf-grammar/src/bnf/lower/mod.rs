//! Expands options, groups and lists, without adding conflicts.
//!
//! A helper rule adds a conflict when it must be reduced before the parser knows which alternative
//! it is in. So options and groups become variants of their production. Where there would be too
//! many, the variants of the production's *end* move into a tail: a right-linear helper that is
//! reduced only where the whole production would be.
//!
//! Lists are left-recursive helpers, to keep the stack short. Where that does cause a conflict, the
//! caller puts the alternative in `flat`, and its lists become tails too.

mod helpers;
mod state;
mod variants;

pub(crate) use state::Input;
use state::{Context, Lowered, Lowering, one_ending};
use tbnf_tables::{TerminalId, Value};

use super::productions::{Bnf, ProductionId, Role, Slot};
use crate::notation::item::{self, Item};
use crate::resolve::{Alternative, AlternativeId};
use crate::support::SortedSet;

pub(crate) fn lower(input: Input<'_>, flat: &SortedSet<AlternativeId>) -> Lowered<Bnf> {
    let (grammar, mut lowering) = (input.grammar, Lowering::new(input));
    for rule in &grammar.rules {
        lowering.nonterminal(Role::Rule, rule.name.text.clone());
    }
    for &rule in &grammar.starts {
        lowering.context.origin = AlternativeId { rule, index: 0 };
        let start = lowering.nonterminal(Role::Start, "<start>".to_owned());
        lowering.bnf.starts.push(ProductionId::at(lowering.bnf.productions.len()));
        let ending = [TerminalId::END.into(), lowering.bnf.rule_symbol(rule)].map(Slot::bare);
        lowering.define(start, one_ending(&ending), &[], Value::Unchanged)?;
    }
    for id in &grammar.order {
        lowering.alternative(&grammar[*id], flat.contains(id))?;
    }
    Ok(lowering.bnf)
}

impl Lowering<'_> {
    fn alternative(&mut self, alternative: &Alternative, flat: bool) -> Lowered<()> {
        let mut offsets = 0..;
        let mut slot = |leaf: &_| self.slot(leaf, offsets.next().unwrap_or(0));
        let mut items: Vec<_> = alternative.items.iter().map(|item| item.map(&mut slot)).collect();
        self.context = Context {
            origin: alternative.id,
            span: alternative.written.span,
            forced_level: alternative.level,
            last_level: self.last_level(item::leaves(&items).into_iter().rev()),
            preferred: alternative.written.preferred,
            flat,
        };
        // The symbol is reclassified as soon as it is read, so that the rest of the rule sees it.
        if alternative.written.reclassify.is_none() && !matches!(items[..], [Item::Leaf(_)]) {
            let mut result = Ok(());
            for item in &mut items {
                item.each_leaf_mut(&mut |slot| {
                    if slot.reclassify.is_some() && result.is_ok() {
                        result = self.reclassify_at_once(slot);
                    }
                });
            }
            result?;
        }
        let endings = self.sequence(&items, one_ending(&[]))?;
        let Input { steps, actions, .. } = self.input;
        let lhs = self.bnf.rule_symbol(alternative.id.rule);
        self.define(lhs, endings, &steps.finish[alternative], actions.values[alternative])
    }
}
