//! Turns an automaton into the runtime's tables.

mod blocks;
mod brackets;
mod context;
mod guide;
mod ints;
mod keywords;
mod lexicon;
mod moves;
mod order;
mod phrases;
mod plans;
mod pools;
mod rows;
mod units;
mod walk;

#[cfg(feature = "print")]
pub(crate) use brackets::brackets;
use plans::{IDLE, Planner};
use pools::{Pool, Strings};
use tbnf_tables::{self as tables, Forks, Mark, PlanId, TableEntry, Tables};
use units::Skipping;

use crate::actions::ValueTypes;
use crate::automaton::Automaton;
use crate::bnf::{Production, ProductionId, Role};
use crate::interface::NodeKind;
use crate::lexer::Lexer;
use crate::shapes::{EmitItem, Shape, Shaped};
use crate::support::Interner;

/// A dense table of over a megabyte is still faster than a packed one, since few of its rows are hot.
const MOST_DENSE_CELLS: usize = 768 * 1024;
/// The grammars of LRSTAR's users keep tables of about the size that LRSTAR gives them.
const MOST_LENIENT_CELLS: usize = 48 * 1024;

/// Which encoding the action and goto tables get.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Packing {
    /// Dense unless the grammar is very large.
    #[default]
    Best,
    /// Always packed.
    Packed,
    /// No reduction is skipped, and each plan has the number of its production, so that a trace can
    /// name it.
    Traceable,
}

/// How the tables are to be written.
pub(crate) struct Encoding<'a> {
    pub(crate) packing: Packing,
    pub(crate) is_lenient: bool,
    /// Whether a trace must show each reduction of a production, by a plan of its own.
    pub(crate) is_watched: &'a dyn Fn(&Production) -> bool,
}

/// Returns the tables, and the plan of each production.
pub(crate) fn pack(
    Shaped { grammar, nodes, .. }: &Shaped,
    kinds: &[NodeKind],
    types: &ValueTypes,
    lexer: &Lexer,
    automaton: &Automaton,
    Encoding { packing, is_lenient, is_watched }: Encoding<'_>,
) -> (Tables, Vec<PlanId>) {
    let bnf = &automaton.bnf;
    // The runtime then compares derivations, and must see each production in them.
    let is_ordered = grammar.ordered.is_some() && !automaton.forks.is_empty();
    let numbers_productions = is_ordered || packing == Packing::Traceable;
    let (mut planner, mut distinct) = (Planner::new(types, bnf), Interner::default());
    let mut number = |(production, index)| {
        let plan = planner.plan(production, bnf.has_prefer(grammar, ProductionId(index)));
        let is_watched = is_watched(production);
        let id = distinct.add((plan, (numbers_productions || is_watched).then_some(index)));
        (PlanId(id as u16), plan == IDLE && !is_watched)
    };
    let plans: Vec<_> = bnf.productions.iter().zip(0_u32..).map(&mut number).collect();

    let insertions = context::insertions(grammar, lexer, automaton);
    let (after_rules, after_masks) = context::after_rules(grammar, lexer);
    let rivals = context::rivals(grammar, lexer, &insertions);

    // Only dense tables skip unit reductions. Skipping makes entries differ from state to state,
    // which hurts row compression: a packed table depends on default entries.
    let (skipping, most) = match is_lenient {
        true => (Skipping::Certain, MOST_LENIENT_CELLS),
        false => (Skipping::All, MOST_DENSE_CELLS),
    };
    let skipping = if is_ordered { Skipping::Nothing } else { skipping };
    let build = |skipping, most_rows| rows::build(automaton, &plans, &rivals, skipping, most_rows);
    let may_be_dense =
        packing == Packing::Best && automaton.states.all.len() * bnf.terminals <= 2 * most;
    let dense = may_be_dense
        .then(|| build(skipping, most / bnf.terminals))
        .flatten()
        .and_then(|rows| Some((moves::dense(&rows, most)?, rows)));
    let ((moves, encoder), rows) = dense.unwrap_or_else(|| {
        let rows = build(Skipping::Nothing, usize::MAX).expect("there is no limit");
        (moves::packed(&rows), rows)
    });
    let (mut strings, mut pieces, mut numbers) =
        (Strings::default(), Pool::default(), Pool::default());
    let shapes =
        nodes.shapes.iter().map(|shape| shape_record(shape, &mut strings, &mut pieces)).collect();
    let phrases = phrases::phrases(grammar, automaton, &rows, &encoder, &mut strings, &mut numbers);
    let reclassifies =
        planner.marks.elements.iter().any(|mark| matches!(mark, Mark::Reclassify(..)));
    let tables = Tables {
        moves,
        encoding: encoder.encoding,
        forks: Forks {
            order: is_ordered.then(|| order::order(automaton, &rows, &encoder)),
            ..forks(automaton, &rows, &encoder, is_lenient || is_ordered, &mut strings)
        },
        guide: guide::guide(grammar, lexer, automaton, &rows, &encoder),
        starts: (0..bnf.starts.len() as u32).map(|row| encoder.state(row)).collect(),
        reductions: rows.reductions.into(),
        plans: distinct.values.into_iter().map(|(plan, _)| plan).collect(),
        registers: planner.registers(),
        parts: planner.parts.elements.into(),
        steps: planner.steps.elements.into(),
        marks: planner.marks.elements.into(),
        shapes,
        kinds: nodes.kinds.len() as u16,
        kinds_with_fields: kinds.iter().map(|kind| u8::from(!kind.fields.is_empty())).collect(),
        field_names: field_names(kinds, &mut strings).into(),
        pieces: pieces.elements.into(),
        terminals: lexicon::terminals(grammar, lexer, &mut strings).into(),
        lexicon: lexicon::lexicon(grammar, lexer, &mut strings),
        side_patterns: context::side_patterns(lexer, &mut numbers, &mut strings).into(),
        indentation: grammar.indentation.clone(),
        insertions: insertions.into(),
        after_rules: after_rules.into(),
        after_masks: after_masks.into(),
        phrases: phrases.into(),
        numbers: numbers.elements.into(),
        text: strings.text.into(),
        can_loop: automaton.analysis.can_loop,
        reclassifies,
    };
    (tables, plans.iter().map(|(id, _)| *id).collect())
}

fn field_names(kinds: &[NodeKind], strings: &mut Strings) -> Vec<tables::Text> {
    let mut names = Vec::new();
    for field in kinds.iter().flat_map(|kind| &kind.fields) {
        names.resize(names.len().max(field.tag.index() + 1), tables::Text(0, 0));
        names[field.tag.index()] = strings.add(&field.name);
    }
    names
}

fn forks(
    automaton: &Automaton,
    rows: &rows::Rows,
    encoder: &moves::Encoder,
    settles_ties: bool,
    strings: &mut Strings,
) -> Forks {
    let mut entries = Pool::default();
    let runs = rows
        .forks
        .iter()
        .map(|actions| entries.add(actions.iter().map(|&action| encoder.number(action)).collect()))
        .collect();
    let can_be_ambiguous = rows.forks.iter().any(|actions| actions.len() > 1) && !settles_ties;
    let rule_names = rows.reduced.iter().filter(|_| can_be_ambiguous).map(|&symbol| {
        let nonterminal = automaton.bnf.nonterminal(symbol);
        strings.add(if nonterminal.role == Role::Rule { &nonterminal.name } else { "" })
    });
    let entries = entries.elements.into_iter().map(TableEntry).collect();
    Forks { runs, entries, rule_names: rule_names.collect(), settles_ties, order: None }
}

fn shape_record(
    shape: &Shape,
    strings: &mut Strings,
    pieces: &mut Pool<tables::Piece>,
) -> tables::Shape {
    let mut piece = |piece: &EmitItem| match piece {
        EmitItem::Verbatim(text) => tables::Piece::Verbatim(strings.add(text)),
        EmitItem::AttachedText => tables::Piece::AttachedText,
        EmitItem::Counter(up) => tables::Piece::Counter(*up),
        EmitItem::Act(action, argument) => tables::Piece::Act(*action, strings.add(argument)),
    };
    let emit =
        shape.emit.each_ref().map(|string| pieces.add(string.iter().map(&mut piece).collect()));
    tables::Shape {
        kind: shape.kind,
        name: strings.add(&shape.label),
        attaches_itself: shape.attaches_itself,
        nullable: shape.nullable,
        emit,
    }
}
