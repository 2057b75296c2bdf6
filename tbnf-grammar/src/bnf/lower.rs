//! Spells out options, groups and lists, without adding conflicts.
//!
//! A helper rule adds a conflict when it must be reduced before the parser knows which alternative
//! it is in. So options and groups become variants of their production. Where there would be too
//! many, the variants of the production's *end* move into a tail: a right-linear helper that is
//! reduced only where the whole production would be.
//!
//! Lists are left-recursive helpers, to keep the stack flat. Where that does cause a conflict, the
//! caller names the alternative as `flat`, and its lists become tails too.

use std::collections::{BTreeSet, HashMap, HashSet};

use tbnf_tables::{Step, Tag, TerminalId, Value};

use super::{Bnf, ItemId, Nonterminal, Origin, Production, ProductionId, Role, Slot, SymbolId};
use crate::check::{Alternative, Gather, Grammar, Leaf, LevelId, Symbol};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::notation::item::{self, Item, Repeat};
use crate::source::Span;

/// The most variants that are spelt out at once. A tail cannot see the operator before it, so a
/// rule with precedence gets more.
const VARIANTS: usize = 12;
const VARIANTS_WITH_PRECEDENCE: usize = 256;

/// The ways in which a production can end, each last symbol first.
type Endings = Vec<Vec<Slot>>;
type Lowered<T> = Result<T, Diagnostic>;

/// What holds for all productions made for one alternative.
#[derive(Clone, Copy)]
struct Context {
    origin: Origin,
    span: Span,
    forced_level: Option<LevelId>,
    last_level: Option<LevelId>,
    preferred: bool,
    flat: bool,
}

struct Lowering<'a> {
    grammar: &'a Grammar,
    bnf: Bnf,
    context: Context,
    shared: HashMap<String, SymbolId>,
    /// For each helper, the level of its last terminal that has one.
    helper_levels: HashMap<SymbolId, LevelId>,
    symbols_written: usize,
}

pub(crate) fn lower(grammar: &Grammar, flat: &BTreeSet<Origin>) -> Lowered<Bnf> {
    let origin = Origin(grammar.starts[0], 0);
    let context = Context {
        origin,
        span: Span::default(),
        forced_level: None,
        last_level: None,
        preferred: false,
        flat: false,
    };
    let bnf = Bnf { terminals: grammar.terminals.len(), ..Bnf::default() };
    let mut lowering = Lowering {
        grammar,
        bnf,
        context,
        shared: HashMap::new(),
        helper_levels: HashMap::new(),
        symbols_written: 0,
    };
    for rule in &grammar.rules {
        lowering.nonterminal(Role::Rule, rule.name.text.clone());
    }
    for &rule in &grammar.starts {
        lowering.context.origin = Origin(rule, 0);
        let start = lowering.nonterminal(Role::Start, "<start>".to_owned());
        lowering.bnf.starts.push(ProductionId::at(lowering.bnf.productions.len()));
        let ending =
            [TerminalId::END.into(), lowering.bnf.rule_symbol(rule)].map(Slot::bare).to_vec();
        lowering.define(start, vec![ending], &[], Value::Unchanged)?;
    }
    let numbered = |rule: crate::check::RuleId| {
        grammar.rules[rule.index()]
            .alternatives
            .iter()
            .enumerate()
            .map(move |(index, alternative)| (Origin(rule, index), alternative))
    };
    let mut alternatives: Vec<_> = grammar.rule_ids().flat_map(numbered).collect();
    alternatives.sort_by_key(|(_, alternative)| alternative.written.span.start);
    for (origin, alternative) in alternatives {
        lowering.alternative(origin, alternative, flat.contains(&origin))?;
    }
    Ok(lowering.bnf)
}

impl Lowering<'_> {
    fn alternative(
        &mut self,
        origin: Origin,
        alternative: &Alternative,
        flat: bool,
    ) -> Lowered<()> {
        let (span, preferred) = (alternative.written.span, alternative.written.preferred);
        self.context = Context {
            origin,
            span,
            forced_level: alternative.level,
            last_level: None,
            preferred,
            flat,
        };
        let mut items: Vec<_> =
            alternative.items.iter().map(|item| item.map(&mut |leaf| self.slot(leaf))).collect();
        self.context.last_level = self.last_level(item::leaves(&items).into_iter().rev());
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
        let endings = self.sequence(&items, vec![Vec::new()])?;
        self.define(self.bnf.rule_symbol(origin.0), endings, &alternative.finish, alternative.value)
    }

    fn slot(&self, leaf: &Leaf) -> Slot {
        let symbol = match leaf.written.symbol {
            Symbol::Terminal(terminal) => terminal.into(),
            Symbol::Rule(rule) => self.bnf.rule_symbol(rule),
        };
        let reclassify = match leaf.written.reclassify {
            Some(Symbol::Terminal(terminal)) => Some(terminal),
            _ => None,
        };
        Slot {
            symbol,
            gather: leaf.gather,
            covers: leaf.covers,
            argument: leaf.is_argument.then_some(leaf.written.position),
            reclassify,
        }
    }

    fn reclassify_at_once(&mut self, slot: &mut Slot) -> Lowered<()> {
        let gather = (!self.bnf.is_terminal(slot.symbol)).then_some(Gather {
            register: 0,
            tag: Tag::NONE,
            leaf: None,
        });
        let inner = Slot { gather, reclassify: slot.reclassify.take(), ..Slot::bare(slot.symbol) };
        let name = self.name(inner.symbol);
        slot.symbol = self.helper(Role::Wrapper, format!("{inner:?}"), name, |this, symbol| {
            this.define(symbol, vec![vec![inner]], &[Step::Load(0)], Value::Unchanged)
        })?;
        Ok(())
    }

    fn name(&self, symbol: SymbolId) -> String {
        match self.grammar.terminals.get(symbol.index()) {
            Some(terminal) => terminal.written(),
            None => self.bnf.nonterminal(symbol).name.clone(),
        }
    }

    fn nonterminal(&mut self, role: Role, name: String) -> SymbolId {
        self.bnf.nonterminals.push(Nonterminal {
            role,
            name,
            productions: Vec::new(),
            users: Vec::new(),
        });
        SymbolId::at(self.bnf.symbols() - 1)
    }

    /// The helper that `key` describes, defined by `define` if it is new.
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

    fn last_level<'s>(&self, mut backwards: impl Iterator<Item = &'s Slot>) -> Option<LevelId> {
        backwards.find_map(|slot| match self.grammar.terminals.get(slot.symbol.index()) {
            Some(terminal) => terminal.level,
            None => self.helper_levels.get(&slot.symbol).copied(),
        })
    }

    fn define(
        &mut self,
        lhs: SymbolId,
        endings: Endings,
        finish: &[Step],
        value: Value,
    ) -> Lowered<()> {
        let (Context { origin, preferred, .. }, role) =
            (self.context, self.bnf.nonterminal(lhs).role);
        let (mut seen, is_alone) = (HashSet::new(), endings.len() == 1);
        for mut slots in endings.into_iter().filter(|slots| is_alone || seen.insert(slots.clone()))
        {
            let own_level = self.last_level(slots.iter());
            if let Some(level) = own_level.filter(|_| role != Role::Rule) {
                self.helper_levels.insert(lhs, level);
            }
            let level = self
                .context
                .forced_level
                .or(own_level)
                .or(self.context.last_level.filter(|_| role == Role::Tail));
            slots.reverse();
            let bnf = &mut self.bnf;
            let (id, first_item) =
                (ProductionId::at(bnf.productions.len()), ItemId::at(bnf.items.len()));
            bnf.items.extend(slots.iter().map(|slot| (id, Some(slot.symbol))).chain([(id, None)]));
            bnf.nonterminals[lhs.index() - bnf.terminals].productions.push(id);
            if slots.len() > usize::from(u16::MAX) {
                return Err(limits::exceeded(
                    self.context.span,
                    "symbols in one alternative, with its iterations spelt out",
                    u16::MAX.into(),
                ));
            }
            bnf.productions.push(Production {
                lhs,
                slots,
                first_item,
                finish: finish.to_vec(),
                value,
                level,
                preferred,
                origin,
            });
        }
        if self.bnf.productions.len() > limits::PRODUCTIONS {
            return Err(limits::exceeded(
                self.context.span,
                "alternatives, with options and lists spelt out",
                limits::PRODUCTIONS,
            ));
        }
        Ok(())
    }

    fn spend(&mut self, symbols: usize) -> Lowered<()> {
        self.symbols_written += symbols;
        if self.symbols_written > limits::SYMBOLS {
            return Err(limits::exceeded(
                self.context.span,
                "symbols, with options and lists spelt out",
                limits::SYMBOLS,
            ));
        }
        Ok(())
    }

    fn copy(&mut self, endings: &Endings) -> Lowered<Endings> {
        self.spend(endings.iter().map(|ending| ending.len() + 1).sum())?;
        Ok(endings.clone())
    }

    fn prepend(&mut self, slot: Slot, mut endings: Endings) -> Lowered<Endings> {
        self.spend(endings.len())?;
        endings.iter_mut().for_each(|ending| ending.push(slot));
        Ok(endings)
    }

    /// Moves `endings` into a tail if `ways` variants of each would be too many.
    fn bundle(&mut self, endings: Endings, ways: usize) -> Lowered<Endings> {
        let has_precedence =
            self.context.last_level.is_some() && self.context.forced_level.is_none();
        let most = if has_precedence { VARIANTS_WITH_PRECEDENCE } else { VARIANTS };
        if endings.len() == 1 || ways == 1 || endings.len().saturating_mul(ways) <= most {
            return Ok(endings);
        }
        let tail = self.nonterminal(Role::Tail, "...".to_owned());
        self.define(tail, endings, &[], Value::Unchanged)?;
        Ok(vec![vec![Slot::bare(tail)]])
    }

    fn sequence(&mut self, items: &[Item<Slot>], endings: Endings) -> Lowered<Endings> {
        items.iter().rev().try_fold(endings, |endings, item| self.item(item, endings))
    }

    /// The endings that begin with `item` and go on with one of `endings`.
    fn item(&mut self, item: &Item<Slot>, endings: Endings) -> Lowered<Endings> {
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
        // First what follows the last required element, and that element.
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
                let again = another(self, vec![vec![Slot::bare(tail)]])?;
                self.define(tail, [again, endings].concat(), &[], Value::Unchanged)?;
                self.item(&repeat.body, vec![vec![Slot::bare(tail)]])?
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

    fn list(&mut self, repeat: &Repeat<Slot>) -> Lowered<Slot> {
        let mut parts: Vec<_> =
            [&repeat.body].into_iter().chain(&repeat.separator).cloned().collect();
        let outer = detach(&mut parts);
        // `L -> L sep X`; a reversed list gives them in the opposite order, through registers.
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
            let first = this.item(&parts[0], vec![Vec::new()])?;
            let later = this.sequence(&parts[1..], first.clone())?;
            let later = this.prepend(Slot { gather, ..Slot::bare(list) }, later)?;
            this.define(list, [first, later].concat(), &finish, Value::Unchanged)
        })?;
        Ok(Slot { symbol, ..outer })
    }

    fn reversed_group(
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
                    let endings = this.sequence(items, vec![Vec::new()])?;
                    this.define(
                        symbol,
                        endings,
                        &load_in_order(items.len().clamp(1, u16::MAX.into()) as u16),
                        Value::Unchanged,
                    )
                })
            },
        )?;
        Ok(Slot { symbol, ..outer })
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

/// Takes from a helper's items all that its user can do instead, so that more users can share the
/// helper. Gives the user's slot, still without its symbol.
fn detach(items: &mut [Item<Slot>]) -> Slot {
    let slots = item::leaves(items);
    let gathers: Vec<_> = slots.iter().filter_map(|slot| slot.gather).collect();
    let one_tag = gathers.iter().all(|gather| gather.tag == gathers[0].tag);
    let gather = gathers.first().map(|first| Gather {
        tag: if one_tag { first.tag } else { Tag::NONE },
        leaf: None,
        ..*first
    });
    let outer =
        Slot { gather, covers: slots.iter().any(|slot| slot.covers), ..Slot::bare(SymbolId(0)) };
    for item in items {
        item.each_leaf_mut(&mut |slot| {
            slot.covers = false;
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
