//! The productions made so far, and the steps that add to them.

use std::collections::{HashMap, HashSet};

use tbnf_tables::{Step, Value};

use crate::actions::Actions;
use crate::bnf::productions::{
    Bnf, ItemId, LeafOffset, Nonterminal, Production, ProductionId, Role, Slot, SymbolId,
};
use crate::build_steps::{BuildSteps, LeafSteps};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::resolve::{AlternativeId, Grammar, Leaf, LevelId, Symbol};
use crate::source::Span;

/// A grammar, with what its reductions must do.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) steps: &'a BuildSteps,
    pub(crate) actions: &'a Actions,
    /// A reversal needs a helper rule of its own, whose conflicts are not the user's doing.
    pub(crate) reversals_look_ahead: bool,
}

/// One variant of the end of a production.
#[derive(Clone)]
pub(super) struct Ending {
    /// The last symbol is first.
    pub(super) slots: Vec<Slot>,
    /// [`Production::shared`], against the variant before it. It is 0 for the first.
    pub(super) shared: usize,
}

/// In the order of their choices: earlier alternatives, present options and longer lists first.
pub(super) type Endings = Vec<Ending>;

pub(super) fn one_ending(slots: &[Slot]) -> Endings {
    vec![Ending { slots: slots.to_vec(), shared: 0 }]
}

pub(super) type Lowered<T> = Result<T, Diagnostic>;

/// What all the productions made from one alternative have in common.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) origin: AlternativeId,
    pub(super) span: Span,
    pub(super) forced_level: Option<LevelId>,
    pub(super) last_level: Option<LevelId>,
    pub(super) preferred: bool,
    pub(super) flat: bool,
}

pub(super) struct Lowering<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) input: Input<'a>,
    pub(super) bnf: Bnf,
    pub(super) context: Context,
    pub(super) shared: HashMap<String, SymbolId>,
    /// For each helper rule, the precedence level of its last terminal that has one.
    helper_levels: HashMap<SymbolId, LevelId>,
    pub(super) symbols_written: usize,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(input: Input<'a>) -> Self {
        let origin = AlternativeId { rule: input.grammar.starts[0], index: 0 };
        let context = Context {
            origin,
            span: Span::default(),
            forced_level: None,
            last_level: None,
            preferred: false,
            flat: false,
        };
        Lowering {
            grammar: input.grammar,
            input,
            bnf: Bnf { terminals: input.grammar.terminals.len(), ..Bnf::default() },
            context,
            shared: HashMap::new(),
            helper_levels: HashMap::new(),
            symbols_written: 0,
        }
    }

    pub(super) fn slot(&self, leaf: &Leaf, offset: u32) -> Slot {
        let symbol = match leaf.symbol {
            Symbol::Terminal(terminal) => terminal.into(),
            Symbol::Rule(rule) => self.bnf.rule_symbol(rule),
        };
        let LeafSteps { gather, covers, is_measured } = self.input.steps.leaves[leaf];
        let argument = self.input.actions.is_argument[leaf].then_some(leaf.position);
        Slot {
            symbol,
            gather,
            covers,
            is_measured,
            argument,
            reclassify: leaf.reclassify,
            leaf: LeafOffset(offset),
        }
    }

    pub(super) fn name(&self, symbol: SymbolId) -> String {
        match self.grammar.terminals.get(symbol.index()) {
            Some(terminal) => terminal.written(),
            None => self.bnf.nonterminal(symbol).name.clone(),
        }
    }

    pub(super) fn nonterminal(&mut self, role: Role, name: String) -> SymbolId {
        self.bnf.nonterminals.push(Nonterminal {
            role,
            name,
            productions: Vec::new(),
            users: Vec::new(),
            looks_ahead: false,
        });
        SymbolId::at(self.bnf.symbols() - 1)
    }

    pub(super) fn last_level<'s>(
        &self,
        mut backwards: impl Iterator<Item = &'s Slot>,
    ) -> Option<LevelId> {
        backwards.find_map(|slot| match self.grammar.terminals.get(slot.symbol.index()) {
            Some(terminal) => terminal.level,
            None => self.helper_levels.get(&slot.symbol).copied(),
        })
    }

    pub(super) fn define(
        &mut self,
        lhs: SymbolId,
        endings: Endings,
        finish: &[Step],
        value: Value,
    ) -> Lowered<()> {
        let (Context { origin, preferred, .. }, role) =
            (self.context, self.bnf.nonterminal(lhs).role);
        let (mut seen, is_alone) = (HashSet::new(), endings.len() == 1);
        let mut least_shared = usize::MAX;
        for Ending { mut slots, shared } in endings {
            least_shared = least_shared.min(shared);
            if !is_alone && !seen.insert(slots.clone()) {
                continue;
            }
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
                return Err(Diagnostic::limit(
                    self.context.span,
                    "symbols in one alternative, with its repetitions expanded",
                    u16::MAX.into(),
                ));
            }
            bnf.productions.push(Production {
                lhs,
                slots,
                first_item,
                shared: std::mem::replace(&mut least_shared, usize::MAX),
                finish: finish.to_vec(),
                value,
                level,
                preferred,
                origin,
            });
        }
        if self.bnf.productions.len() > limits::PRODUCTIONS {
            return Err(Diagnostic::limit(
                self.context.span,
                "alternatives, with options and lists expanded",
                limits::PRODUCTIONS,
            ));
        }
        Ok(())
    }
}
