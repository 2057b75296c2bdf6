//! A production as a finite automaton over the elements of a node.
//!
//! Lists, and rules that do not always yield one node, are written out in place. Recursion at the start
//! or the end of such a rule becomes a loop, and any other is left out: the compiler has warned of it.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hashbrown::HashMap;
use tbnf_runtime::tables::{Kept, Makes, PrintedSymbol, Tag, TerminalId};

use super::rules::{Cost, MADE_UP, ProductionId, Rules, SymbolId};

/// Writing rules out in place can multiply them. What lies past this is left out.
const MOST_VISITS: usize = 200_000;

/// What happens between two elements.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// A token of which the tree has no trace, and its leaf if that is known.
    Token(TerminalId, Option<u32>),
    Reduce(ProductionId),
}

/// Takes the next element of a field.
#[derive(Clone, Copy)]
pub(super) enum Take {
    Node(Tag, SymbolId),
    /// If true, the token is the attached text too.
    Token(Tag, bool, TerminalId),
    /// Any tokens, with the terminal that the first is likely to be.
    Text(Tag, Option<TerminalId>),
}

pub(super) struct Edge {
    pub(super) cost: Cost,
    pub(super) steps: Vec<Step>,
    /// If the steps have no token, the cheapest that have one.
    pub(super) padded: Option<Vec<Step>>,
    /// With the state that it leads to. Without it, the production is complete.
    pub(super) take: Option<(Take, usize)>,
}

pub(super) struct Automaton {
    /// The first is the start.
    pub(super) states: Vec<State>,
}

#[derive(Default)]
pub(super) struct State {
    pub(super) edges: Vec<Edge>,
    /// The fields that can still be taken from, sorted.
    pub(super) fields: Vec<Tag>,
}

/// Where the elements of a rule that is written out come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Field {
    /// Each leaf says.
    Own,
    Nodes(Tag),
    Token(Tag, bool),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PointId(u32);

/// One use of a symbol.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Call {
    symbol: SymbolId,
    /// The leaf from which a helper counts.
    leaf: u32,
    field: Field,
    /// `None` for the automaton's own production.
    back: Option<PointId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Point {
    Before(Call),
    Inside(Call, ProductionId, usize),
    /// One of its productions is complete, and a left-recursive one may go on.
    After(Call),
}

enum Move {
    Pass(Cost, Vec<Step>, Point),
    Take(Take, Point),
    Accept,
}

struct Builder<'a> {
    rules: &'a Rules<'a>,
    points: Vec<Point>,
    ids: HashMap<Point, PointId>,
    /// The point of each state.
    stops: Vec<PointId>,
    states: HashMap<PointId, usize>,
    visits: usize,
}

impl Automaton {
    pub(super) fn new(rules: &Rules<'_>, production: ProductionId, field: Field) -> Self {
        let (points, ids, stops, states, visits) = Default::default();
        let mut builder = Builder { rules, points, ids, stops, states, visits };
        let call = Call { symbol: rules.production(production).symbol, leaf: 0, field, back: None };
        builder.stop(Point::Inside(call, production, 0));
        let mut states = Vec::new();
        while let Some(&point) = builder.stops.get(states.len()) {
            states.push(State { edges: builder.edges(point), fields: Vec::new() });
        }
        let mut automaton = Automaton { states };
        while automaton.spread_fields() {}
        automaton
    }

    fn spread_fields(&mut self) -> bool {
        let mut has_changed = false;
        for index in (0..self.states.len()).rev() {
            let mut fields = Vec::new();
            for (take, next) in self.states[index].edges.iter().filter_map(|edge| edge.take) {
                let (Take::Node(tag, _) | Take::Token(tag, ..) | Take::Text(tag, _)) = take;
                fields.extend(
                    [tag]
                        .into_iter()
                        .chain(matches!(take, Take::Token(_, true, _)).then_some(Tag::ATTACHED)),
                );
                fields.extend(&self.states[next].fields);
            }
            fields.sort_unstable();
            fields.dedup();
            has_changed |= core::mem::replace(&mut self.states[index].fields, fields)
                != self.states[index].fields;
        }
        has_changed
    }
}

impl Builder<'_> {
    fn id(&mut self, point: Point) -> PointId {
        *self.ids.entry(point).or_insert_with(|| {
            self.points.push(point);
            PointId(self.points.len() as u32 - 1)
        })
    }

    fn stop(&mut self, point: Point) -> usize {
        let id = self.id(point);
        *self.states.entry(id).or_insert_with(|| {
            self.stops.push(id);
            self.stops.len() - 1
        })
    }

    /// The cheapest ways from a point to each next element, by Dijkstra's algorithm.
    fn edges(&mut self, from: PointId) -> Vec<Edge> {
        // A visit is a point, whether a token is on the way there, the last steps, and the visit before.
        let mut visits = alloc::vec![(from, false, Vec::new(), None::<usize>)];
        let (mut queue, mut done) =
            (BinaryHeap::from([Reverse((0, 0))]), HashMap::<_, core::ops::Range<usize>>::new());
        let mut edges = Vec::<Edge>::new();
        while let Some(Reverse((cost, visit))) = queue.pop() {
            let (point, has_token, ..) = visits[visit];
            if done.contains_key(&(point, has_token)) || self.visits >= MOST_VISITS {
                continue;
            }
            self.visits += 1;
            let (twins, start) = (done.get(&(point, !has_token)).cloned(), edges.len());
            let steps = |visits: &[(_, _, Vec<Step>, Option<usize>)]| {
                let way = Vec::from_iter(core::iter::successors(Some(visit), |&own| visits[own].3));
                Vec::from_iter(way.into_iter().rev().flat_map(|own| visits[own].2.iter().copied()))
            };
            for step in self.moves(self.points[point.0 as usize]) {
                let take = match step {
                    Move::Pass(more, steps, next) => {
                        let has_token =
                            has_token || steps.iter().any(|step| matches!(step, Step::Token(..)));
                        visits.push((self.id(next), has_token, steps, Some(visit)));
                        queue.push(Reverse((cost + more, visits.len() - 1)));
                        continue;
                    }
                    Move::Take(take, next) => Some((take, self.stop(next))),
                    Move::Accept => None,
                };
                if twins.is_none() {
                    edges.push(Edge { cost, steps: steps(&visits), padded: None, take });
                }
            }
            twins
                .into_iter()
                .flatten()
                .filter(|_| has_token)
                .for_each(|twin| edges[twin].padded = Some(steps(&visits)));
            done.insert((point, has_token), start..edges.len());
        }
        edges
    }

    fn moves(&mut self, point: Point) -> Vec<Move> {
        let rules = self.rules;
        let productions = |call: Call, is_recursive: bool| {
            let passes = move |id: &ProductionId| {
                matches!(rules.production(*id).makes, Makes::NoNode | Makes::NodeUnlessSingle(_))
                    && rules.slots(*id).first().is_some_and(|first| first.0 == call.symbol)
                        == is_recursive
            };
            let own = rules.productions[call.symbol as usize].iter().copied().filter(passes);
            own.map(move |id| {
                Move::Pass(0, Vec::new(), Point::Inside(call, id, is_recursive.into()))
            })
        };
        match point {
            Point::Before(call) => productions(call, false).collect(),
            Point::After(Call { back: None, .. }) => alloc::vec![Move::Accept],
            Point::After(call @ Call { back: Some(back), .. }) => productions(call, true)
                .chain([Move::Pass(0, Vec::new(), self.points[back.0 as usize])])
                .collect(),
            Point::Inside(call, id, dot) => match rules.slots(id).get(dot) {
                None => {
                    alloc::vec![Move::Pass(0, alloc::vec![Step::Reduce(id)], Point::After(call))]
                }
                Some(&(symbol, offset)) => {
                    let first = if rules.sort(call.symbol) == PrintedSymbol::Helper {
                        call.leaf
                    } else {
                        rules.production(id).first_leaf
                    };
                    self.over(symbol, first + offset, call.field, Point::Inside(call, id, dot + 1))
                }
            },
        }
    }

    /// The ways over one symbol to the point `next`.
    fn over(&mut self, symbol: SymbolId, leaf: u32, field: Field, next: Point) -> Vec<Move> {
        let (rules, terminal) = (self.rules, self.rules.terminal(symbol));
        if rules.sort(symbol) == PrintedSymbol::Helper {
            return Vec::from_iter(self.call(symbol, leaf, field, next));
        }
        let kept = match (field, rules.printing.leaves[leaf as usize].kept) {
            (Field::Own, kept) => kept,
            (Field::Nodes(tag), Kept::Nodes(_)) => Kept::Nodes(tag),
            (Field::Nodes(_), _) => Kept::Nothing,
            (Field::Token(tag, is_value), _) => Kept::Token(tag, is_value),
        };
        let take = |take| Move::Take(take, next);
        match (kept, terminal) {
            (Kept::Nothing, _) if rules.cost(symbol) >= MADE_UP => Vec::new(),
            (Kept::Nothing, _) => {
                let mut terminals = Vec::new();
                rules.spell(symbol, &mut terminals);
                let steps =
                    terminals.into_iter().map(|id| Step::Token(id, terminal.and(Some(leaf))));
                alloc::vec![Move::Pass(rules.cost(symbol), steps.collect(), next)]
            }
            (Kept::Token(tag, is_value), Some(terminal)) => {
                alloc::vec![take(Take::Token(tag, is_value, terminal))]
            }
            (Kept::Token(tag, is_value), None) => {
                Vec::from_iter(self.call(symbol, 0, Field::Token(tag, is_value), next))
            }
            (Kept::Text(tag), _) => alloc::vec![take(Take::Text(tag, terminal))],
            // One of the covered leaves writes all the text.
            (Kept::Covered, _) => alloc::vec![
                take(Take::Text(Tag::ATTACHED, terminal)),
                Move::Pass(0, Vec::new(), next)
            ],
            (Kept::Nodes(tag), _) if rules.sort(symbol) != PrintedSymbol::Sequence => {
                alloc::vec![take(Take::Node(tag, symbol))]
            }
            (Kept::Nodes(tag), _) => {
                let makes_node = rules.productions[symbol as usize]
                    .iter()
                    .any(|&id| rules.production(id).makes != Makes::NoNode);
                let own = makes_node.then(|| take(Take::Node(tag, symbol)));
                own.into_iter().chain(self.call(symbol, 0, Field::Nodes(tag), next)).collect()
            }
        }
    }

    /// Enters a symbol. If an open call is of the same symbol, that begins again, provided that nothing
    /// is left to do in it.
    fn call(&mut self, symbol: SymbolId, leaf: u32, field: Field, next: Point) -> Option<Move> {
        let (mut open, mut is_last) = (Some(next), true);
        while let Some(Point::Inside(call, id, dot)) = open {
            is_last &= dot == self.rules.slots(id).len();
            if call.back.is_some()
                && (call.symbol, call.field) == (symbol, field)
                && (call.leaf == leaf || self.rules.sort(symbol) != PrintedSymbol::Helper)
            {
                return is_last.then_some(Move::Pass(0, Vec::new(), Point::Before(call)));
            }
            open = call.back.map(|back| self.points[back.0 as usize]);
        }
        Some(Move::Pass(
            0,
            Vec::new(),
            Point::Before(Call { symbol, leaf, field, back: Some(self.id(next)) }),
        ))
    }
}
