//! The productions, with the cheapest text of each symbol and the cheapest sentence around it.

use alloc::vec::Vec;

use tbnf_runtime::tables::{Makes, PrintedProduction, PrintedSymbol, Printing, TerminalId};

use crate::language::{Language, is_line_break};

/// Indexes [`Printing::symbols`].
pub(super) type SymbolId = u32;
/// Indexes [`Printing::productions`].
pub(super) type ProductionId = u32;
pub(super) type Cost = i64;

/// What a written token costs. Smaller costs only break ties.
pub(super) const TOKEN: Cost = 1 << 10;
/// What a class costs whose text is made up. That will do only around the node that is printed.
pub(super) const MADE_UP: Cost = 1 << 40;
const IMPOSSIBLE: Cost = 1 << 60;

pub(super) struct Rules<'g> {
    pub(super) printing: &'g Printing,
    /// By symbol.
    pub(super) productions: Vec<Vec<ProductionId>>,
    cheapest: Vec<(Cost, ProductionId)>,
    /// By symbol: the cost of the rest of a sentence, and the production and the slot that it is in.
    contexts: Vec<(Cost, Option<(ProductionId, usize)>)>,
    /// By terminal, its text if the tree has none.
    pub(super) texts: Vec<&'g str>,
    /// By kind, the productions that make it, and the terminals.
    pub(super) makers: Vec<(Vec<ProductionId>, Vec<TerminalId>)>,
}

impl<'g> Rules<'g> {
    pub(super) fn new(language: &Language<'g>) -> Self {
        let (printing, tables) = (language.printing, language.tables);
        let symbols = printing.symbols.len();
        let mut rules = Rules {
            printing,
            productions: alloc::vec![Vec::new(); symbols],
            cheapest: alloc::vec![(IMPOSSIBLE, 0); symbols],
            contexts: alloc::vec![(IMPOSSIBLE, None); symbols],
            texts: Vec::new(),
            makers: alloc::vec![Default::default(); printing.fields.len()],
        };
        for id in (0..tables.terminals.len() as u16).map(TerminalId) {
            let sample = printing.samples.iter().find(|sample| sample.0 == id);
            let (text, cost) = match (language.spelling(id), sample) {
                _ if tables.is_layout(id) => ("", 0),
                ("", Some((_, text, true))) => (&**text, TOKEN),
                // A terminator that is written is safer than one that is inserted.
                ("", _) if can_be_inserted(language, id) => ("", TOKEN + TOKEN / 4),
                ("", Some((_, text, false))) => (&**text, MADE_UP),
                ("", None) => ("", IMPOSSIBLE),
                (text, _) => (text, TOKEN),
            };
            rules.cheapest[id.index()].0 = if is_line_break(text) { TOKEN / 2 } else { cost };
            rules.texts.push(text);
            if let PrintedSymbol::Terminal(Some(kind)) = printing.symbols[id.index()] {
                rules.makers[kind.index()].1.push(id);
            }
        }
        for (id, production) in (0..).zip(&*printing.productions) {
            rules.productions[production.symbol as usize].push(id);
            if let Makes::Node(kind) | Makes::NodeUnlessSingle(kind) = production.makes {
                rules.makers[kind.index()].0.push(id);
            }
        }
        while rules.improve_texts() {}
        printing.starts.iter().for_each(|&start| rules.contexts[start as usize].0 = 0);
        while rules.improve_contexts() {}
        rules
    }

    pub(super) fn production(&self, id: ProductionId) -> &'g PrintedProduction {
        &self.printing.productions[id as usize]
    }

    pub(super) fn slots(&self, id: ProductionId) -> &'g [(SymbolId, u32)] {
        self.production(id).slots.of(&self.printing.slots)
    }

    pub(super) fn sort(&self, symbol: SymbolId) -> PrintedSymbol {
        self.printing.symbols[symbol as usize]
    }

    pub(super) fn terminal(&self, symbol: SymbolId) -> Option<TerminalId> {
        matches!(self.sort(symbol), PrintedSymbol::Terminal(_)).then_some(TerminalId(symbol as u16))
    }

    /// Of a symbol's cheapest text.
    pub(super) fn cost(&self, symbol: SymbolId) -> Cost {
        self.cheapest[symbol as usize].0
    }

    fn sum(&self, slots: &[(SymbolId, u32)]) -> Cost {
        slots.iter().fold(0, |all, &(symbol, _)| (all + self.cost(symbol)).min(IMPOSSIBLE))
    }

    fn improve_texts(&mut self) -> bool {
        let mut has_changed = false;
        for id in (0..self.printing.productions.len() as ProductionId).rev() {
            let (cost, symbol) = (self.sum(self.slots(id)), self.production(id).symbol);
            if cost < self.cost(symbol) {
                (self.cheapest[symbol as usize], has_changed) = ((cost, id), true);
            }
        }
        has_changed
    }

    fn improve_contexts(&mut self) -> bool {
        let mut has_changed = false;
        for id in 0..self.printing.productions.len() as ProductionId {
            let (slots, outer) =
                (self.slots(id), self.contexts[self.production(id).symbol as usize].0);
            for (index, &(symbol, _)) in slots.iter().enumerate().filter(|_| outer < IMPOSSIBLE) {
                let cost = outer + self.sum(&slots[..index]) + self.sum(&slots[index + 1..]);
                if cost < self.contexts[symbol as usize].0 {
                    (self.contexts[symbol as usize], has_changed) =
                        ((cost, Some((id, index))), true);
                }
            }
        }
        has_changed
    }

    /// Adds the terminals of the cheapest text of `symbol`.
    pub(super) fn spell(&self, symbol: SymbolId, out: &mut Vec<TerminalId>) {
        let mut pending = alloc::vec![symbol];
        while let Some(symbol) = pending.pop() {
            match self.terminal(symbol) {
                Some(terminal) => out.push(terminal),
                None => pending.extend(
                    self.slots(self.cheapest[symbol as usize].1).iter().rev().map(|slot| slot.0),
                ),
            }
        }
    }

    pub(super) fn context_cost(&self, symbol: SymbolId) -> Option<Cost> {
        Some(self.contexts[symbol as usize].0).filter(|&cost| cost < IMPOSSIBLE)
    }

    /// The entry point of the cheapest sentence with `symbol`, and the terminals before and after that.
    pub(super) fn context(
        &self,
        mut symbol: SymbolId,
    ) -> (usize, Vec<TerminalId>, Vec<TerminalId>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let (_, Some((id, index))) = self.contexts[symbol as usize] {
            let inner = core::mem::take(&mut before);
            self.slots(id)[..index].iter().for_each(|slot| self.spell(slot.0, &mut before));
            before.extend(inner);
            self.slots(id)[index + 1..].iter().for_each(|slot| self.spell(slot.0, &mut after));
            symbol = self.production(id).symbol;
        }
        (self.printing.starts.iter().position(|&start| start == symbol).unwrap_or(0), before, after)
    }
}

/// Whether a token of `terminal` can have no text.
pub(super) fn can_be_inserted(language: &Language<'_>, terminal: TerminalId) -> bool {
    let tables = language.tables;
    tables.is_layout(terminal)
        || tables
            .insertions
            .iter()
            .chain(&*tables.after_rules)
            .any(|rule| rule.terminal == terminal)
}
