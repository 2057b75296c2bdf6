//! Finds, from the leaves up, the productions that can make each node and what each costs.
//!
//! Only a node's *signature* matters: its kind, its tokens' terminals, and which rules can make its
//! children at what cost. Few signatures are new, as in the tree automata of code generators.

use alloc::vec::Vec;

use hashbrown::HashMap;
use tbnf_runtime::tables::{KindId, ModeId, Tag, TerminalId};

use super::automaton::{Automaton, Edge, Step, Take};
use super::routes::Atlas;
use super::rules::{Cost, ProductionId, SymbolId, TOKEN, can_be_inserted};
use super::terms::{Content, TermId, Terms};
use crate::language::Language;

/// What it costs to take a text for a class that the main mode does not read it as.
const DOUBT: Cost = 16 * TOKEN;
/// The best so many ways to each state are followed.
const BEAM: usize = 4;

/// One way to make a node.
pub(super) struct Making {
    pub(super) symbol: SymbolId,
    pub(super) cost: Cost,
    /// `None` for the node of a terminal.
    pub(super) production: Option<ProductionId>,
    /// Each edge of the production's automaton by its state and its index there, with its element.
    pub(super) path: Vec<(u32, u32, Option<u32>)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Trait {
    tag: Tag,
    /// Its place among the node's elements in the source.
    rank: u32,
    content: Gist,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Gist {
    /// Indexes [`Matches::classes`].
    Node(u32),
    Empty,
    Text {
        literal: Option<TerminalId>,
        first: TerminalId,
        is_value: bool,
    },
}

#[derive(Default)]
pub(super) struct Matches {
    /// By term, its signature's number.
    of_terms: Vec<u32>,
    /// By signature, its makings and its class.
    makings: Vec<(Vec<Making>, u32)>,
    /// The rules that can make a node, each with its cost above the least.
    classes: Vec<Vec<(SymbolId, Cost)>>,
}

/// The terminal of the first token of a text in the main mode, and whether that is all of it.
pub(super) fn first_terminal(language: &Language<'_>, text: &str) -> (TerminalId, bool) {
    let read = language.read(ModeId::MAIN, text, 0, None);
    (read.terminal.unwrap_or(TerminalId::ILLEGAL), read.end == text.len())
}

impl Matches {
    /// Fails with a node that no production makes.
    pub(super) fn new(
        language: &Language<'_>,
        atlas: &Atlas<'_>,
        terms: &Terms<'_>,
    ) -> Result<Self, TermId> {
        let mut all = Matches { of_terms: alloc::vec![0; terms.terms.len()], ..Matches::default() };
        let (mut signatures, mut classes) =
            (HashMap::<(KindId, Vec<Trait>), u32>::new(), HashMap::new());
        let mut signature = (KindId(0), Vec::new());
        for id in terms.ids().rev() {
            signature.0 = terms[id].kind;
            all.describe(language, terms, id, &mut signature.1);
            if let Some(&known) = signatures.get(&signature) {
                all.of_terms[id.0 as usize] = known;
                continue;
            }
            let makings = Matcher { language, atlas, classes: &all.classes, traits: &signature.1 }
                .makings(signature.0);
            let least = makings.first().ok_or(id)?.cost;
            let mut class =
                Vec::from_iter(makings.iter().map(|own| (own.symbol, own.cost - least)));
            class.sort_unstable();
            class.dedup_by_key(|own| own.0);
            let class = *classes.entry(class).or_insert_with_key(|class| {
                all.classes.push(class.clone());
                all.classes.len() as u32 - 1
            });
            all.of_terms[id.0 as usize] = all.makings.len() as u32;
            signatures.insert(signature.clone(), all.makings.len() as u32);
            all.makings.push((makings, class));
        }
        Ok(all)
    }

    /// The cheapest first.
    pub(super) fn makings(&self, id: TermId) -> &[Making] {
        &self.makings[self.of_terms[id.0 as usize] as usize].0
    }

    fn describe(
        &self,
        language: &Language<'_>,
        terms: &Terms<'_>,
        id: TermId,
        traits: &mut Vec<Trait>,
    ) {
        let elements = terms.elements(id);
        let value = elements
            .iter()
            .take_while(|own| own.tag <= Tag::ATTACHED)
            .find(|own| own.tag == Tag::ATTACHED);
        traits.clear();
        traits.extend(elements.iter().map(|element| {
            let content = match element.content {
                Content::Node(child) => {
                    Gist::Node(self.makings[self.of_terms[child.0 as usize] as usize].1)
                }
                Content::Text("", _) => Gist::Empty,
                Content::Text(text, _) => Gist::Text {
                    literal: language.tables.literal(text),
                    first: first_terminal(language, text).0,
                    is_value: value.is_some_and(
                        |value| matches!(value.content, Content::Text(value, _) if value == text),
                    ),
                },
            };
            Trait { tag: element.tag, rank: 0, content }
        }));
        // The order between two fields matters only if one of them has several elements.
        if elements.first().map(|own| own.tag) != elements.last().map(|own| own.tag)
            && elements.windows(2).any(|pair| pair[0].tag == pair[1].tag)
        {
            let mut order = Vec::from_iter(0..elements.len());
            order.sort_by_key(|&index| match elements[index].content {
                Content::Node(child) => terms[child].span.start,
                Content::Text(_, start) => start,
            });
            order.into_iter().zip(0..).for_each(|(index, rank)| traits[index].rank = rank);
        }
    }
}

struct Matcher<'a> {
    language: &'a Language<'a>,
    atlas: &'a Atlas<'a>,
    classes: &'a [Vec<(SymbolId, Cost)>],
    traits: &'a [Trait],
}

/// One way through a part of an automaton.
#[derive(Clone)]
struct Walk {
    state: usize,
    cost: Cost,
    /// By field, the elements that are left.
    left: Vec<(Tag, core::ops::Range<u32>)>,
    /// In the list of all edges taken.
    last: Option<usize>,
}

impl Matcher<'_> {
    fn makings(&self, kind: KindId) -> Vec<Making> {
        let (productions, terminals) = &self.atlas.rules.makers[kind.index()];
        let of_terminal = |&terminal: &TerminalId| {
            let cost = match self.traits {
                [] if self.atlas.rules.cost(terminal.0.into()) <= 2 * TOKEN => 0,
                [Trait { tag: Tag::ATTACHED, content, .. }] => {
                    self.token_cost(*content, terminal)?
                }
                _ => return None,
            };
            Some(Making { symbol: terminal.0.into(), cost, production: None, path: Vec::new() })
        };
        let mut all = Vec::from_iter(
            productions
                .iter()
                .filter_map(|&id| self.making(id))
                .chain(terminals.iter().filter_map(of_terminal)),
        );
        all.sort_by_key(|making| making.cost);
        all
    }

    fn making(&self, id: ProductionId) -> Option<Making> {
        let (rules, automaton) = (&self.atlas.rules, self.atlas.automaton(id));
        let production = rules.production(id);
        let (mut left, mut start) = (Vec::new(), 0);
        for field in self.traits.chunk_by(|one, other| one.tag == other.tag) {
            let range = start..start + field.len() as u32;
            start = range.end;
            left.extend(
                (!production.covered.of(&rules.printing.tags).contains(&field[0].tag))
                    .then_some((field[0].tag, range)),
            );
        }
        let reversed = production.reversed.of(&rules.printing.tags);
        let (mut walks, mut taken, mut best) = (
            alloc::vec![Walk { state: 0, cost: 0, left, last: None }],
            Vec::new(),
            None::<(Cost, usize)>,
        );
        walks.retain(|walk| can_finish(automaton, walk));
        while !walks.is_empty() {
            let mut longer = Vec::new();
            for walk in &walks {
                for (edge, index) in automaton.states[walk.state].edges.iter().zip(0..) {
                    let Some((next, element)) = self
                        .follow(walk, edge, reversed)
                        .filter(|(next, _)| can_finish(automaton, next))
                    else {
                        continue;
                    };
                    taken.push(((walk.state as u32, index, element), walk.last));
                    if edge.take.is_some() {
                        longer.push(Walk { last: Some(taken.len() - 1), ..next });
                    } else if best.is_none_or(|(cost, _)| next.cost < cost) {
                        best = Some((next.cost, taken.len() - 1));
                    }
                }
            }
            longer.sort_by_key(|walk| (walk.state, walk.cost));
            walks.clear();
            for walk in longer {
                let mut rivals = walks.iter().rev().take_while(|other| other.state == walk.state);
                if rivals.clone().count() < BEAM && rivals.all(|other| other.left != walk.left) {
                    walks.push(walk);
                }
            }
        }
        let (cost, last) = best?;
        let mut path = Vec::from_iter(
            core::iter::successors(Some(last), |&own| taken[own].1).map(|own| taken[own].0),
        );
        path.reverse();
        Some(Making { symbol: production.symbol, cost, production: Some(id), path })
    }

    /// The walk after an edge, and the element that this takes.
    fn follow(&self, walk: &Walk, edge: &Edge, reversed: &[Tag]) -> Option<(Walk, Option<u32>)> {
        let indent = self.language.tables.indentation.as_ref().map(|rules| rules.indent);
        // Of two forms with as many tokens, that with an indented block is the usual one.
        let opens_block =
            edge.steps.iter().any(|step| matches!(step, Step::Token(id, _) if Some(*id) == indent));
        let mut cost = walk.cost + edge.cost - TOKEN / 8 * Cost::from(opens_block);
        let Some((take, state)) = edge.take else {
            return walk.left.is_empty().then(|| (Walk { cost, ..walk.clone() }, None));
        };
        let next = |(tag, range): &(Tag, core::ops::Range<u32>)| {
            if reversed.contains(tag) { range.end - 1 } else { range.start }
        };
        let head = |tag| walk.left.iter().find(|field| field.0 == tag).map(next);
        let (tag, is_value) = match take {
            Take::Token(Tag::NONE, ..) => (Tag::ATTACHED, false),
            Take::Token(tag, is_value, _) => (tag, is_value && head(Tag::ATTACHED).is_some()),
            Take::Node(tag, _) | Take::Text(tag, _) => (tag, false),
        };
        let element = head(tag);
        let content = element.map_or(Gist::Empty, |element| self.traits[element as usize].content);
        cost += match (take, content) {
            // Attached text that is empty is no element.
            (Take::Token(.., terminal), _)
                if tag == Tag::ATTACHED && self.traits.iter().all(|own| own.tag != tag) =>
            {
                self.token_cost(content, terminal)?
            }
            _ if element.is_none() => return None,
            (Take::Node(_, symbol), Gist::Node(class)) => {
                let through = |&(maker, cost): &(SymbolId, Cost)| {
                    Some(cost + self.atlas.route(symbol, maker, false)?.cost)
                };
                self.classes[class as usize].iter().filter_map(through).min()?
            }
            (Take::Token(_, true, _), Gist::Text { is_value: false, .. }) => return None,
            (Take::Token(.., terminal), _) => self.token_cost(content, terminal)?,
            (Take::Text(_, Some(terminal)), Gist::Text { first, .. }) => {
                if first == terminal {
                    0
                } else {
                    DOUBT
                }
            }
            (Take::Text(..), Gist::Text { .. } | Gist::Empty) => 0,
            _ => return None,
        };
        // Fields that are interleaved keep the order of their source if they can.
        let rank = |element: u32| self.traits[element as usize].rank;
        let others = walk.left.iter().filter(|field| field.0 != Tag::ATTACHED);
        cost += Cost::from(
            element.is_some_and(|own| others.map(next).any(|other| rank(other) < rank(own))),
        );
        let mut left = walk.left.clone();
        left.retain_mut(|(own, range)| {
            if *own == tag || is_value && *own == Tag::ATTACHED {
                _ = if reversed.contains(own) { range.next_back() } else { range.next() };
            }
            range.start < range.end
        });
        Some((Walk { state, cost, left, last: None }, element))
    }

    fn token_cost(&self, content: Gist, terminal: TerminalId) -> Option<Cost> {
        let terminals = &self.language.tables.terminals;
        match content {
            Gist::Node(_) => None,
            Gist::Empty => can_be_inserted(self.language, terminal).then_some(0),
            Gist::Text { literal, .. } if terminals[terminal.index()].is_literal() => {
                (literal == Some(terminal)).then_some(0)
            }
            Gist::Text { first, .. } if first == terminal => Some(0),
            Gist::Text { first, .. } if terminals[first.index()].soft_host() == Some(terminal) => {
                Some(1)
            }
            Gist::Text { .. } => Some(DOUBT),
        }
    }
}

fn can_finish(automaton: &Automaton, walk: &Walk) -> bool {
    walk.left.iter().all(|(tag, _)| automaton.states[walk.state].fields.binary_search(tag).is_ok())
}
