//! The helper rules that alternatives share: lists, reversed groups and reclassified symbols.

use tbnf_tables::{Step, Tag, Value};

use super::state::{Lowered, Lowering, one_ending};
use crate::bnf::productions::{Role, Slot, SymbolId};
use crate::build_steps::Gather;
use crate::notation::item::{self, Item, Repeat};

impl Lowering<'_> {
    /// Returns the helper rule that `key` identifies, and calls `define` first if it is new.
    fn helper(
        &mut self,
        role: Role,
        key: String,
        name: String,
        define: impl FnOnce(&mut Self, SymbolId) -> Lowered<()>,
    ) -> Lowered<SymbolId> {
        let key = format!("{key} {:?} {}", self.context.forced_level, self.context.preferred);
        let symbol = match self.shared.get(&key) {
            Some(&known) => known,
            None => {
                let symbol = self.nonterminal(role, name);
                self.shared.insert(key, symbol);
                define(self, symbol)?;
                symbol
            }
        };
        self.bnf.nonterminals[symbol.index() - self.bnf.terminals].users.push(self.context.origin);
        Ok(symbol)
    }

    pub(super) fn reclassify_at_once(&mut self, slot: &mut Slot) -> Lowered<()> {
        let gather = (!self.bnf.is_terminal(slot.symbol)).then_some(Gather {
            register: 0,
            tag: Tag::NONE,
            leaf: None,
        });
        let inner = Slot { gather, reclassify: slot.reclassify.take(), ..Slot::bare(slot.symbol) };
        let name = self.name(inner.symbol);
        slot.symbol = self.helper(Role::Wrapper, format!("{inner:?}"), name, |this, symbol| {
            this.define(symbol, one_ending(&[inner]), &[Step::Load(0)], Value::Unchanged)
        })?;
        Ok(())
    }

    pub(super) fn list(&mut self, repeat: &Repeat<Slot>) -> Lowered<Slot> {
        let mut parts: Vec<_> =
            [&repeat.body].into_iter().chain(&repeat.separator).cloned().collect();
        let outer = detach(&mut parts);
        // The helper is `L -> L sep X`. A reversed list puts the nodes of `X`, `sep` and `L` in
        // separate registers, to join them in that order.
        let register = |index: u16| if repeat.reversed { index } else { 0 };
        parts.iter_mut().zip(0..).for_each(|(part, index)| set_register(part, register(index)));
        let finish = load_in_order(register(2) + 1);
        let key = format!(
            "list {} {}",
            repeat.reversed,
            parts
                .iter()
                .map(|part| part.write(&|slot| format!("{slot:?}")))
                .collect::<Vec<_>>()
                .join("/")
        );
        let written = Item::Repeat(Box::new(Repeat { min: 1, ..repeat.clone() }))
            .write(&|slot| self.name(slot.symbol));
        let symbol = self.helper(Role::List, key, written, |this, list| {
            let gather =
                outer.gather.map(|_| Gather { register: register(2), tag: Tag::NONE, leaf: None });
            let first = this.item(&parts[0], one_ending(&[]))?;
            let later = this.sequence(&parts[1..], first.clone())?;
            let later = this.prepend(Slot { gather, ..Slot::bare(list) }, later)?;
            this.define(list, [first, later].concat(), &finish, Value::Unchanged)
        })?;
        if repeat.reversed {
            self.note_reversal(symbol);
        }
        Ok(Slot { symbol, ..outer })
    }

    pub(super) fn reversed_group(
        &mut self,
        group: &Item<Slot>,
        alternatives: &[Vec<Item<Slot>>],
    ) -> Lowered<Slot> {
        let mut inner = [Item::group(alternatives.to_vec())];
        let outer = detach(&mut inner);
        let written = group.write(&|slot| self.name(slot.symbol));
        let symbol = self.helper(
            Role::Wrapper,
            format!("reversed {}", inner[0].write(&|slot| format!("{slot:?}"))),
            written,
            |this, symbol| {
                let [Item::Group { alternatives, .. }] = &mut inner else { return Ok(()) };
                alternatives.iter_mut().try_for_each(|items| {
                    items
                        .iter_mut()
                        .rev()
                        .zip(0..=u16::MAX - 1)
                        .for_each(|(item, register)| set_register(item, register));
                    let endings = this.sequence(items, one_ending(&[]))?;
                    this.define(
                        symbol,
                        endings,
                        &load_in_order(items.len().clamp(1, u16::MAX.into()) as u16),
                        Value::Unchanged,
                    )
                })
            },
        )?;
        self.note_reversal(symbol);
        Ok(Slot { symbol, ..outer })
    }

    fn note_reversal(&mut self, helper: SymbolId) {
        self.bnf.nonterminals[helper.index() - self.bnf.terminals].looks_ahead =
            self.input.reversals_look_ahead;
    }
}

/// Moves the tree-building work that the calling production can do itself out of a helper's items,
/// so that more productions can share the helper. Returns the caller's slot for the helper, whose
/// symbol is still to be set.
fn detach(items: &mut [Item<Slot>]) -> Slot {
    let slots = item::leaves(items);
    let gathers: Vec<_> = slots.iter().filter_map(|slot| slot.gather).collect();
    let one_tag = gathers.iter().all(|gather| gather.tag == gathers[0].tag);
    let gather = gathers.first().map(|first| Gather {
        tag: if one_tag { first.tag } else { Tag::NONE },
        leaf: None,
        ..*first
    });
    let leaf = slots.first().map(|first| first.leaf).unwrap_or_default();
    let outer = Slot {
        gather,
        leaf,
        covers: slots.iter().any(|slot| slot.covers),
        ..Slot::bare(SymbolId(0))
    };
    for item in items {
        item.each_leaf_mut(&mut |slot| {
            (slot.covers, slot.leaf.0) = (false, slot.leaf.0 - leaf.0);
            slot.gather = slot.gather.map(|gather| Gather {
                register: 0,
                tag: if one_tag { Tag::NONE } else { gather.tag },
                ..gather
            });
        });
    }
    outer
}

fn set_register(item: &mut Item<Slot>, register: u16) {
    item.each_leaf_mut(&mut |slot| {
        slot.gather = slot.gather.map(|gather| Gather { register, ..gather })
    });
}

fn load_in_order(registers: u16) -> Vec<Step> {
    [Step::Load(0)]
        .into_iter()
        .chain((1..registers).flat_map(|register| [Step::Load(register), Step::Join]))
        .collect()
}
