//! Finds the pairs of terminals that open and close something.

use tbnf_tables::{ModeChange, ModeId, TerminalId};

use crate::bnf::{Bnf, Production, SymbolId};
use crate::lexer::Lexer;
use crate::resolve::{Grammar, TerminalKind};
use crate::support::{Graph, sort_by_key};

/// These are brackets in any language that has both.
const BY_SHAPE: [(char, &str); 3] = [('(', ")"), ('[', "]"), ('{', "}")];

/// These end a statement or an item, even where they are as many as its `=`.
fn is_terminator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ';' | ',' | '.')
}

/// A symbol of a production, by its index there.
type Use<'a> = (&'a Production, usize);

struct Finder<'a> {
    grammar: &'a Grammar,
    bnf: &'a Bnf,
    /// By symbol.
    uses: Vec<Vec<Use<'a>>>,
    /// By symbol, a number that those share which can contain each other.
    components: Vec<u32>,
}

pub(crate) fn brackets(grammar: &Grammar, lexer: &Lexer, bnf: &Bnf) -> Vec<[TerminalId; 2]> {
    let (mut uses, mut edges) = (vec![Vec::new(); bnf.symbols()], Vec::new());
    for production in &bnf.productions {
        for (index, slot) in production.slots.iter().enumerate() {
            uses[slot.symbol.index()].push((production, index));
            edges.push((production.lhs.0, slot.symbol.0));
        }
    }
    let components = Graph::new(bnf.symbols(), &edges).components();
    let (finder, mut pairs) = (Finder { grammar, bnf, uses, components }, Vec::new());
    for (closer, _) in grammar.own_terminals() {
        let Some(text) = finder.spelling(closer.into()) else { continue };
        let mut openers = match BY_SHAPE.iter().find(|pair| pair.1 == text) {
            Some(&(mate, _)) => finder.by_shape(closer, mate),
            None if text.chars().all(is_terminator) => Vec::new(),
            None => finder.by_balance(closer).unwrap_or_default(),
        };
        for left in lexer.mode_rules.iter().filter(|rule| {
            (rule.terminal, rule.change) == (closer, ModeChange::Pop) && rule.mode != ModeId::MAIN
        }) {
            let entered = lexer.mode_rules.iter();
            let entered = entered.filter(|rule| rule.change == ModeChange::Push(left.mode));
            openers.extend(entered.map(|rule| SymbolId::from(rule.terminal)));
        }
        pairs.extend(openers.iter().map(|opener| [TerminalId(opener.0 as u16), closer]));
    }
    sort_by_key(&mut pairs, |&pair| pair);
    pairs.dedup();
    pairs
}

impl<'a> Finder<'a> {
    fn spelling(&self, symbol: SymbolId) -> Option<&'a str> {
        let terminal = self.grammar.terminals.get(symbol.index());
        let terminal = terminal.filter(|_| self.bnf.is_terminal(symbol))?;
        (terminal.kind == TerminalKind::Literal).then_some(&terminal.text)
    }

    fn literals_before(&self, (production, index): Use<'a>) -> impl Iterator<Item = SymbolId> {
        let before = production.slots[..index].iter().map(|slot| slot.symbol);
        before.filter(|&symbol| self.spelling(symbol).is_some())
    }

    /// The `mate` itself, and literals such as `${` that stand before the closer in a rule.
    fn by_shape(&self, closer: TerminalId, mate: char) -> Vec<SymbolId> {
        let all = (0..self.bnf.terminals).map(SymbolId::at);
        let is_mate = |text: &str| text.strip_prefix(mate) == Some("");
        let before = self.uses[closer.index()].iter().flat_map(|&at| self.literals_before(at));
        all.filter(|&symbol| self.spelling(symbol).is_some_and(is_mate))
            .chain(
                before.filter(|&symbol| {
                    self.spelling(symbol).is_some_and(|text| text.contains(mate))
                }),
            )
            .collect()
    }

    /// Literals of which any input has as many as it has of `closer`, if such pairs can nest.
    fn by_balance(&self, closer: TerminalId) -> Option<Vec<SymbolId>> {
        let own = &self.uses[closer.index()];
        own.iter().find(|(production, index)| index + 1 == production.slots.len())?;
        let mut open: Vec<Use<'a>> = Vec::new();
        for &at in own {
            // In `Body -> '(' Names ')' Block end`, the opener stands before each `Body`.
            let is_word = |symbol: SymbolId| self.grammar.terminals[symbol.index()].is_word();
            match is_word(closer.into()) && !self.literals_before(at).any(is_word) {
                true => open.extend(&self.uses[at.0.lhs.index()]),
                false => open.push(at),
            }
        }
        let (mut openers, mut nests) = (Vec::new(), false);
        while let Some(&at) = open.first() {
            let has = |at: Use<'a>, symbol| self.literals_before(at).any(|other| other == symbol);
            let count = |symbol: SymbolId| open.iter().filter(|&&at| has(at, symbol)).count();
            let opener = self
                .literals_before(at)
                .filter(|&symbol| count(symbol) == self.uses[symbol.index()].len())
                .min_by_key(|&symbol| std::cmp::Reverse(count(symbol)))?;
            let component = |symbol: SymbolId| self.components[symbol.index()];
            for (production, index) in open.extract_if(.., |&mut at| has(at, opener)) {
                let inside = production.slots[..=index].iter();
                let mut inside = inside.skip_while(|slot| slot.symbol != opener);
                nests |= inside.any(|slot| component(slot.symbol) == component(production.lhs));
            }
            openers.push(opener);
        }
        nests.then_some(openers)
    }
}
