//! Runs the steps that style a grammar, and writes their result with its productions.

use tbnf_tables::{
    Kept, Makes, PlanId, PrintedLeaf, PrintedProduction, PrintedSymbol, Printing, Run, Tag,
    TerminalId,
};

use super::inverse::{Inverse, Inverter};
use super::neighbours::{Neighbours, Styles};
use super::{directives, lines, samples, spacing};
use crate::automaton::{Action, Automaton};
use crate::bnf::{Bnf, Production, Role};
use crate::diagnostic::Report;
use crate::interface::NodeKind;
use crate::lexer::Lexer;
use crate::notation::syntax::Format;
use crate::resolve::{Names, PerAlternative, PerLeaf, TerminalKind};
use crate::shapes::Shaped;
use crate::support::{Count, SortedMap, sort_by_key};
use crate::typed_ast::Child;
use crate::validate::Lengths;

/// A grammar with a style and a meaning for each leaf.
pub(crate) struct Printable {
    format: Format,
    styles: Styles,
    inverses: PerAlternative<Inverse>,
    samples: SortedMap<TerminalId, (String, bool)>,
}

/// With `warns_of_losses`, it says which alternatives `to_source` cannot write.
pub(crate) fn check(
    (shaped, children, names): (&Shaped, &PerLeaf<Option<Child>>, &Names),
    (lexer, brackets): (&Lexer, &[[TerminalId; 2]]),
    format: &Format,
    warns_of_losses: bool,
    report: &mut Report,
) -> Printable {
    let grammar = &shaped.grammar;
    // The rules around start rules are newer than the lengths that `validate` found.
    let lengths = &Lengths::new(grammar);
    let (near, mut styles) = (Neighbours::new(grammar, lengths, brackets), PerLeaf::new(grammar));
    let has_lines = lines::mark(&near, &mut styles);
    spacing::mark(&near, &has_lines, &mut styles);
    directives::apply((shaped, children, names), &format.rules, &mut styles, report);
    let samples = samples::samples(grammar, lexer);
    let has_one_text = &|id: TerminalId| {
        grammar.terminals[id.index()].kind == TerminalKind::Literal
            || grammar.is_layout(id)
            || grammar.insertions.iter().any(|own| own.terminal == id && !lexer.reads(id))
            || samples.get(&id).is_some_and(|(_, is_only)| *is_only)
    };
    let inverter = Inverter { yields: shaped.yields(), children, lengths, has_one_text };
    let inverses = inverter.invert(&mut styles, warns_of_losses.then_some(report));
    Printable { format: format.clone(), styles, inverses, samples }
}

impl Printable {
    /// Whether the formatter must see this production's reductions.
    pub(crate) fn watches(&self, shaped: &Shaped, bnf: &Bnf, production: &Production) -> bool {
        let is_rule = |symbol| bnf.role(symbol) == Some(Role::Rule);
        let [only] = production.slots[..] else { return true };
        !is_rule(production.lhs) || !is_rule(only.symbol) || {
            let leaf = shaped.grammar[production.origin].leaves()[only.leaf.0 as usize];
            PrintedLeaf { kept: Kept::Nothing, ..self.styles[leaf] } != PrintedLeaf::default()
        }
    }

    /// `plans` has the plan of each production.
    pub(crate) fn table(
        &self,
        shaped: &Shaped,
        kinds: &[NodeKind],
        automaton: &Automaton,
        plans: &[PlanId],
    ) -> Printing {
        let (grammar, bnf) = (&shaped.grammar, &automaton.bnf);
        let (mut leaves, mut tags) = (Vec::new(), Vec::new());
        let mut run = |own: &mut dyn Iterator<Item = Tag>| {
            let start = tags.len() as u32;
            tags.extend(own);
            Run(start, tags.len() as u32)
        };
        let fields =
            kinds.iter().map(|kind| run(&mut kind.fields.iter().map(|field| field.tag))).collect();
        let mut symbols = vec![PrintedSymbol::Terminal(None); bnf.terminals];
        let mut of_alternatives =
            PerAlternative::new(grammar, &(0, Run::default(), Run::default()));
        for alternative in grammar.alternatives() {
            let Inverse { reversed, covered, .. } = &self.inverses[alternative];
            of_alternatives[alternative] = (
                leaves.len() as u32,
                run(&mut reversed.iter().copied()),
                run(&mut covered.iter().copied()),
            );
            for leaf in alternative.leaves() {
                leaves.push(self.styles[leaf]);
                if let (Some(id), [kind]) = (leaf.terminal(), &shaped.yields().kinds(leaf)[..]) {
                    symbols[id.index()] = PrintedSymbol::Terminal(Some(*kind));
                }
            }
        }
        symbols.extend(shaped.yields().of_rules.iter().map(|own| match own.count {
            Count::ONE => PrintedSymbol::OneNode,
            _ => PrintedSymbol::Sequence,
        }));
        symbols.resize(bnf.symbols(), PrintedSymbol::Helper);

        let (mut productions, mut slots) = (Vec::new(), Vec::new());
        let mut of_plans = vec![None; plans.iter().map(|plan| plan.index() + 1).max().unwrap_or(0)];
        for ((production, plan), index) in bnf.productions.iter().zip(plans).zip(0..) {
            let (start, alternative) = (slots.len() as u32, &grammar[production.origin]);
            slots.extend(production.slots.iter().map(|slot| (slot.symbol.0, slot.leaf.0)));
            let (first_leaf, reversed, covered) = of_alternatives[alternative];
            let is_rule = bnf.role(production.lhs) == Some(Role::Rule);
            productions.push(PrintedProduction {
                symbol: production.lhs.0,
                slots: Run(start, slots.len() as u32),
                first_leaf,
                level: production.level.map_or(0, |level| level.0 + 1),
                makes: if is_rule { self.inverses[alternative].makes } else { Makes::NoNode },
                reversed,
                covered,
            });
            of_plans[plan.index()] = self.watches(shaped, bnf, production).then_some(index);
        }
        let [lost_reductions, lost_shifts] = lost_actions(automaton);
        let samples =
            self.samples.iter().map(|(id, (text, is_only))| (*id, text.clone().into(), *is_only));
        Printing {
            indentation: self.format.indentation.clone().unwrap_or(" ".repeat(4)).into(),
            blank_lines: self.format.blank_lines.unwrap_or(1),
            comment_spaces: self.format.comment_spaces.unwrap_or(1),
            leaves: leaves.into(),
            productions: productions.into(),
            slots: slots.into(),
            of_plans: of_plans.into(),
            symbols: symbols.into(),
            starts: grammar.starts.iter().map(|&start| bnf.rule_symbol(start).0).collect(),
            fields,
            tags: tags.into(),
            lost_reductions: lost_reductions.into(),
            lost_shifts: lost_shifts.into(),
            samples: samples.collect(),
        }
    }
}

/// The reductions that lose a decision in some state, and those to which a shift loses one.
fn lost_actions(automaton: &Automaton) -> [Vec<(u32, TerminalId)>; 2] {
    let [mut reductions, mut shifts] = [Vec::new(), Vec::new()];
    let reachable = automaton.decisions.iter().zip(&automaton.reachable).filter(|own| *own.1);
    for decision in reachable.flat_map(|(decisions, _)| decisions) {
        let tried = decision.actions();
        for &id in &decision.reductions {
            let is_tried = tried.contains(&Action::Reduce(id));
            reductions.extend((!is_tried).then_some((id.0, decision.terminal)));
            if decision.shift.is_some()
                && !tried.contains(&Action::Shift)
                && (is_tried || tried == [Action::Reject])
            {
                shifts.push((id.0, decision.terminal));
            }
        }
    }
    [reductions, shifts].map(|mut all| {
        sort_by_key(&mut all, |own| *own);
        all.dedup();
        all
    })
}
