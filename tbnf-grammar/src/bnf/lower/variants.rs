//! Options, groups and bounded lists, as variants of their production or of its tail.

use tbnf_tables::Value;

use super::state::{Endings, Lowered, Lowering, one_ending};
use crate::bnf::productions::{Role, Slot};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::notation::item::{Item, Repeat};

/// The most variants that are expanded in one production. A tail cannot see the operator before it,
/// and so loses its precedence, so an alternative with precedence has a higher limit.
const VARIANTS: usize = 12;
const VARIANTS_WITH_PRECEDENCE: usize = 256;

impl Lowering<'_> {
    fn spend(&mut self, symbols: usize) -> Lowered<()> {
        self.symbols_written += symbols;
        if self.symbols_written > limits::SYMBOLS {
            return Err(Diagnostic::limit(
                self.context.span,
                "symbols, with options and lists expanded",
                limits::SYMBOLS,
            ));
        }
        Ok(())
    }

    fn copy(&mut self, endings: &Endings) -> Lowered<Endings> {
        self.spend(endings.iter().map(|ending| ending.slots.len() + 1).sum())?;
        Ok(endings.clone())
    }

    pub(super) fn prepend(&mut self, slot: Slot, mut endings: Endings) -> Lowered<Endings> {
        self.spend(endings.len())?;
        for (index, ending) in endings.iter_mut().enumerate() {
            ending.slots.push(slot);
            ending.shared += usize::from(index > 0);
        }
        Ok(endings)
    }

    /// Moves `endings` into a tail if multiplying them by `ways` would give too many variants.
    fn bundle(&mut self, endings: Endings, ways: usize) -> Lowered<Endings> {
        let has_precedence =
            self.context.last_level.is_some() && self.context.forced_level.is_none();
        let most = if has_precedence { VARIANTS_WITH_PRECEDENCE } else { VARIANTS };
        if endings.len() == 1 || ways == 1 || endings.len().saturating_mul(ways) <= most {
            return Ok(endings);
        }
        let tail = self.nonterminal(Role::Tail, "...".to_owned());
        self.define(tail, endings, &[], Value::Unchanged)?;
        Ok(one_ending(&[Slot::bare(tail)]))
    }

    pub(super) fn sequence(&mut self, items: &[Item<Slot>], endings: Endings) -> Lowered<Endings> {
        items.iter().rev().try_fold(endings, |endings, item| self.item(item, endings))
    }

    /// Returns the endings that consist of `item` followed by one of `endings`.
    pub(super) fn item(&mut self, item: &Item<Slot>, endings: Endings) -> Lowered<Endings> {
        let endings = self.bundle(endings, ways(item))?;
        match item {
            Item::Leaf(slot) => self.prepend(*slot, endings),
            Item::Group { alternatives, reversed: true } => {
                let slot = self.reversed_group(item, alternatives)?;
                self.prepend(slot, endings)
            }
            Item::Group { alternatives, .. } if alternatives.len() == 1 => {
                self.sequence(&alternatives[0], endings)
            }
            Item::Group { alternatives, .. } => {
                let mut all = Vec::new();
                for items in alternatives {
                    let own = self.copy(&endings)?;
                    all.extend(self.sequence(items, own)?);
                }
                Ok(all)
            }
            Item::Repeat(repeat) if repeat.min == 0 => {
                let own = self.copy(&endings)?;
                Ok([self.at_least_one(repeat, own)?, endings].concat())
            }
            Item::Repeat(repeat) => self.at_least_one(repeat, endings),
        }
    }

    fn at_least_one(&mut self, repeat: &Repeat<Slot>, endings: Endings) -> Lowered<Endings> {
        let min = repeat.min.max(1);
        let another = |this: &mut Self, endings| {
            let endings = this.item(&repeat.body, endings)?;
            this.sequence(repeat.separator.as_slice(), endings)
        };
        // Endings are built from right to left, so begin with the last required element and
        // everything after it.
        let mut rest = match repeat.max {
            Some(max) => {
                let mut rest = self.copy(&endings)?;
                for _ in min..max {
                    let longer = self.bundle(rest, 2)?;
                    rest = [another(self, longer)?, self.copy(&endings)?].concat();
                }
                self.item(&repeat.body, rest)?
            }
            None if self.context.flat && !repeat.reversed => {
                let tail = self.nonterminal(Role::Tail, "...".to_owned());
                let again = another(self, one_ending(&[Slot::bare(tail)]))?;
                self.define(tail, [again, endings].concat(), &[], Value::Unchanged)?;
                self.item(&repeat.body, one_ending(&[Slot::bare(tail)]))?
            }
            None => {
                let list = self.list(repeat)?;
                self.prepend(list, endings)?
            }
        };
        for _ in 1..min {
            let separated = self.sequence(repeat.separator.as_slice(), rest)?;
            rest = self.item(&repeat.body, separated)?;
        }
        Ok(rest)
    }
}

/// How many variants an item has by itself.
fn ways(item: &Item<Slot>) -> usize {
    match item {
        Item::Leaf(_) | Item::Group { reversed: true, .. } => 1,
        Item::Group { alternatives, .. } => alternatives
            .iter()
            .map(|items| items.iter().map(ways).fold(1, usize::saturating_mul))
            .fold(0, usize::saturating_add),
        Item::Repeat(repeat) => {
            let present = repeat
                .max
                .map_or(1, |max| ways(&repeat.body).saturating_mul(max + 1 - repeat.min.max(1)));
            present.saturating_add(usize::from(repeat.min == 0))
        }
    }
}
