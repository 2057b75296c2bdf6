//! Plain BNF: productions, their items and their symbols.

use tbnf_tables::{Step, TerminalId, Value};

use crate::build_steps::Gather;
use crate::resolve::{AlternativeId, Grammar, LevelId, RuleId};
use crate::support::id;

id! {
    /// The terminals, then the rules, then the helpers that lowering adds.
    SymbolId
}

id! {
    /// Indexes [`Bnf::productions`]. The order is the grammar's.
    ProductionId
}

id! {
    /// A production with a dot in it. Moving the dot past a symbol adds one to the id.
    ItemId
}

/// A symbol of a production, and what the reduction does with its nodes, text and value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub(crate) symbol: SymbolId,
    pub(crate) gather: Option<Gather>,
    pub(crate) covers: bool,
    pub(crate) is_measured: bool,
    pub(crate) argument: Option<u16>,
    pub(crate) reclassify: Option<TerminalId>,
    pub(crate) leaf: LeafOffset,
}

/// Which leaf of its alternative a slot is, counted in a helper from the helper's first. Only printing
/// reads it, so it must not keep slots apart: all offsets compare, hash and print alike.
#[derive(Clone, Copy, Default, Eq)]
pub(crate) struct LeafOffset(pub(crate) u32);

impl PartialEq for LeafOffset {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::hash::Hash for LeafOffset {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl std::fmt::Debug for LeafOffset {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Ok(())
    }
}

impl Slot {
    pub(super) fn bare(symbol: SymbolId) -> Self {
        Slot {
            symbol,
            gather: None,
            covers: false,
            is_measured: false,
            argument: None,
            reclassify: None,
            leaf: LeafOffset(0),
        }
    }
}

/// What a nonterminal is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Rule,
    /// `Start -> Rule <eof>`, which is never reduced.
    Start,
    /// The end of a production that has too many variants to expand.
    Tail,
    /// A left-recursive list, shared by all alternatives that contain the same list.
    List,
    /// A reversed group, or a symbol that is reclassified.
    Wrapper,
}

#[derive(Clone, Debug)]
pub(crate) struct Nonterminal {
    pub(crate) role: Role,
    /// For messages: a rule's name, or the piece of notation that a helper stands for.
    pub(crate) name: String,
    pub(crate) productions: Vec<ProductionId>,
    /// For a helper, the alternatives that use it.
    pub(crate) users: Vec<AlternativeId>,
    /// For a helper: conflicts in which it would end are settled while parsing.
    pub(crate) looks_ahead: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub(crate) lhs: SymbolId,
    pub(crate) slots: Vec<Slot>,
    pub(crate) first_item: ItemId,
    /// How many slots come before the first choice that it makes otherwise than the production of its
    /// symbol before it: of an alternative, of an option, or of whether a list goes on.
    pub(crate) shared: usize,
    /// The build steps that run once the slots' nodes are in their registers. A tail has none.
    pub(crate) finish: Vec<Step>,
    pub(crate) value: Value,
    pub(crate) level: Option<LevelId>,
    pub(crate) preferred: bool,
    pub(crate) origin: AlternativeId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bnf {
    pub(crate) terminals: usize,
    pub(crate) nonterminals: Vec<Nonterminal>,
    pub(crate) productions: Vec<Production>,
    /// For each item, its production and the symbol after the dot.
    pub(super) items: Vec<(ProductionId, Option<SymbolId>)>,
    pub(crate) starts: Vec<ProductionId>,
}

impl Bnf {
    pub(crate) fn symbols(&self) -> usize {
        self.terminals + self.nonterminals.len()
    }

    #[inline(always)]
    pub(crate) fn is_terminal(&self, symbol: SymbolId) -> bool {
        symbol.index() < self.terminals
    }

    #[inline(always)]
    pub(crate) fn nonterminal(&self, symbol: SymbolId) -> &Nonterminal {
        &self.nonterminals[symbol.index() - self.terminals]
    }

    pub(crate) fn role(&self, symbol: SymbolId) -> Option<Role> {
        (!self.is_terminal(symbol)).then(|| self.nonterminal(symbol).role)
    }

    pub(crate) fn rule_symbol(&self, rule: RuleId) -> SymbolId {
        SymbolId::at(self.terminals + rule.index())
    }

    #[inline(always)]
    pub(crate) fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id.index()]
    }

    /// The written alternatives that a production is a part of.
    pub(crate) fn origins(&self, id: ProductionId) -> impl Iterator<Item = AlternativeId> {
        let production = self.production(id);
        self.nonterminal(production.lhs).users.iter().copied().chain([production.origin])
    }

    /// Whether reducing a production completes an alternative with `%prefer`.
    pub(crate) fn has_prefer(&self, grammar: &Grammar, id: ProductionId) -> bool {
        let production = self.production(id);
        self.role(production.lhs) == Some(Role::Rule)
            && grammar[production.origin].written.prefer.is_some()
    }

    /// Whether two symbols are one rule, or copies of one rule with parameters.
    pub(crate) fn is_same_rule(&self, grammar: &Grammar, symbols: [SymbolId; 2]) -> bool {
        let [first, second] = symbols.map(|symbol| {
            let rule = grammar.rules.get(symbol.index().checked_sub(self.terminals)?)?;
            rule.instance_of.as_ref()
        });
        symbols[0] == symbols[1] || first.is_some() && first == second
    }

    pub(crate) fn item_count(&self) -> usize {
        self.items.len()
    }

    #[inline(always)]
    pub(crate) fn next_symbol(&self, item: ItemId) -> Option<SymbolId> {
        self.items[item.index()].1
    }

    #[inline(always)]
    pub(crate) fn production_of(&self, item: ItemId) -> ProductionId {
        self.items[item.index()].0
    }

    /// The symbols before the dot, and those after it.
    pub(crate) fn split(&self, item: ItemId) -> (&[Slot], &[Slot]) {
        let production = self.production(self.production_of(item));
        production.slots.split_at(item.index() - production.first_item.index())
    }

    pub(crate) fn last_item(&self, id: ProductionId) -> ItemId {
        let production = self.production(id);
        ItemId::at(production.first_item.index() + production.slots.len())
    }

    /// The first items of a nonterminal's productions.
    pub(crate) fn first_items(&self, symbol: SymbolId) -> impl Iterator<Item = ItemId> {
        self.nonterminal(symbol).productions.iter().map(|&id| self.production(id).first_item)
    }
}

impl ItemId {
    #[inline(always)]
    pub(crate) fn advanced(self) -> Self {
        ItemId(self.0 + 1)
    }

    #[inline(always)]
    pub(crate) fn retreated(self) -> Self {
        ItemId(self.0 - 1)
    }
}

impl From<TerminalId> for SymbolId {
    fn from(terminal: TerminalId) -> Self {
        SymbolId(terminal.0.into())
    }
}
