//! Under `%ordered`, finds the alternatives that never win because earlier ones match all that they do.
//!
//! That is undecidable. This search unfolds a few rules on both sides, and says nothing if it runs out
//! of steps.

use crate::automaton::Automaton;
use crate::bnf::{Bnf, ProductionId, Role, SymbolId};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::resolve::Grammar;
use crate::support::{Bits, Row};

const STEPS: usize = 30_000;
const STEPS_PER_PAIR: usize = 300;
const MOST_UNFOLDINGS: usize = 8;

struct Search<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    /// Pairs of a wide and a narrow symbol that are being compared. Within the narrow one's productions
    /// the wide one may be taken to cover it, by induction on the size of a derivation.
    assumed: Vec<[SymbolId; 2]>,
    /// What is left for the pair of productions at hand, and for all.
    steps: usize,
    total_steps: usize,
}

pub(super) fn report(grammar: &Grammar, automaton: &Automaton, report: &mut Report) {
    let bnf = &automaton.bnf;
    // `~>` can rule out a derivation anywhere.
    if bnf.productions.iter().any(|production| production.preferred) {
        return;
    }
    let mut search =
        Search { grammar, automaton, assumed: Vec::new(), steps: 0, total_steps: STEPS };
    for rule in bnf.nonterminals.iter().filter(|nonterminal| nonterminal.role == Role::Rule) {
        let (origin, mut passed) = (|id| bnf.production(id).origin, 0);
        for own in rule.productions.chunk_by(|&a, &b| origin(a) == origin(b)) {
            let (earlier, written) =
                (&rule.productions[..passed], &grammar[origin(own[0])].written);
            passed += own.len();
            // Another copy of a rule with parameters may need the alternative.
            if written.prefer.is_some()
                || written.body.copy.is_some()
                || report.has(Code::DuplicateAlternative, written.body)
            {
                continue;
            }
            let winners = own
                .iter()
                .map(|&id| earlier.iter().copied().find(|&other| search.shadows(other, id)));
            let Some(winners) = winners.collect::<Option<Vec<_>>>() else { continue };
            let message = "no input is read as this alternative: under `%ordered`, an earlier one always wins";
            let mut warning =
                Diagnostic::warning(Code::UnreachableAlternative, written.body, message);
            for same in winners.chunk_by(|&a, &b| origin(a) == origin(b)).take(3) {
                warning = warning
                    .label(grammar[origin(same[0])].written.body, "this matches the same text");
            }
            report.add(warning.help("put it first, or remove it"));
        }
    }
}

fn symbols(bnf: &Bnf, id: ProductionId) -> impl Iterator<Item = SymbolId> {
    bnf.production(id).slots.iter().map(|slot| slot.symbol)
}

impl Search<'_> {
    fn shadows(&mut self, wide: ProductionId, narrow: ProductionId) -> bool {
        let Automaton { bnf, analysis, .. } = self.automaton;
        // Most pairs begin with different keywords.
        if let ([wide, ..], [narrow, ..]) =
            (&bnf.production(wide).slots[..], &bnf.production(narrow).slots[..])
            && bnf.is_terminal(narrow.symbol)
            && analysis.shortest(wide.symbol) > 0
            && !analysis.first(wide.symbol).has(narrow.symbol.index())
        {
            return false;
        }
        let steps = STEPS_PER_PAIR.min(self.total_steps);
        if steps == 0 || !self.is_certain(wide) {
            return false;
        }
        self.steps = steps;
        let [wide, narrow] = [wide, narrow].map(|id| Vec::from_iter(symbols(bnf, id)));
        let is_covered = self.covers(&wide, &narrow, MOST_UNFOLDINGS);
        self.total_steps -= steps - self.steps;
        is_covered
    }

    /// Whether precedence cannot rule a production out.
    fn is_certain(&self, id: ProductionId) -> bool {
        self.automaton.bnf.production(id).level.is_none()
    }

    /// Whether `wide` is sure to match all that `narrow` does, with as many `%prefer`.
    fn covers(&mut self, wide: &[SymbolId], narrow: &[SymbolId], unfoldings: usize) -> bool {
        let bnf = &self.automaton.bnf;
        let common = wide.iter().zip(narrow).take_while(|(a, b)| a == b).count();
        if common == wide.len() && common == narrow.len() {
            return true;
        } else if self.steps == 0 || unfoldings == 0 {
            return false;
        }
        self.steps -= 1;
        if !self.may_cover(wide, narrow) {
            return false;
        } else if common > 0 && self.covers(&wide[common..], &narrow[common..], unfoldings) {
            return true;
        }
        let unfolded =
            |id, rest: &[SymbolId]| Vec::from_iter(symbols(bnf, id).chain(rest.iter().copied()));
        let productions = |symbols: &[SymbolId]| {
            let rule = symbols.first().filter(|&&first| !bnf.is_terminal(first));
            rule.map_or(&[][..], |&rule| &bnf.nonterminal(rule).productions)
        };
        if let ([a, wide_rest @ ..], [b, narrow_rest @ ..]) = (wide, narrow)
            && common == 0
            && self.includes(*a, *b, unfoldings - 1)
            && self.covers(wide_rest, narrow_rest, unfoldings - 1)
        {
            return true;
        }
        productions(wide).iter().any(|&id| {
            self.steps > 0
                && self.is_certain(id)
                && self.covers(&unfolded(id, &wide[1..]), narrow, unfoldings - 1)
        }) || wide.len() > 1
            && !productions(narrow).is_empty()
            && productions(narrow).iter().all(|&id| {
                !bnf.has_prefer(self.grammar, id)
                    && self.covers(wide, &unfolded(id, &narrow[1..]), unfoldings - 1)
            })
    }

    fn includes(&mut self, wide: SymbolId, narrow: SymbolId, unfoldings: usize) -> bool {
        let bnf = &self.automaton.bnf;
        if bnf.is_terminal(narrow) || self.assumed.contains(&[wide, narrow]) {
            return !bnf.is_terminal(narrow);
        }
        self.assumed.push([wide, narrow]);
        let is_included = bnf.nonterminal(narrow).productions.iter().all(|&id| {
            !bnf.has_prefer(self.grammar, id)
                && self.covers(&[wide], &Vec::from_iter(symbols(bnf, id)), unfoldings)
        });
        self.assumed.pop();
        is_included
    }

    /// False if `narrow` can be shorter, or begin in more ways.
    fn may_cover(&self, wide: &[SymbolId], narrow: &[SymbolId]) -> bool {
        let Automaton { bnf, analysis, .. } = self.automaton;
        let [wide_length, narrow_length] = [wide, narrow].map(|symbols| {
            symbols.iter().map(|&symbol| u64::from(analysis.shortest(symbol))).sum::<u64>()
        });
        wide_length <= narrow_length && {
            let [mut wide_first, narrow_first] = [wide, narrow].map(|symbols| {
                let empty =
                    symbols.iter().take_while(|&&symbol| analysis.shortest(symbol) == 0).count();
                let mut first = Bits::new(bnf.terminals);
                symbols
                    .iter()
                    .take(empty + 1)
                    .for_each(|&symbol| _ = first.absorb(analysis.first(symbol)));
                first
            });
            !wide_first.absorb(&narrow_first)
        }
    }
}
