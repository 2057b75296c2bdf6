//! Lists the tokens of a tree, with the brackets that precedence needs.
//!
//! It goes from right to left, so that the token after a node is known when the node's turn comes. A
//! node gets brackets if the parser would not end it before that token, or would end the operator on
//! its left before the node's own.

use alloc::vec::Vec;

use hashbrown::HashSet;
use tbnf_runtime::tables::TerminalId;

use super::automaton::{Edge, Step, Take};
use super::matching::{Making, Matches, first_terminal};
use super::routes::{Atlas, Route, has_token};
use super::rules::{Cost, ProductionId, SymbolId};
use super::terms::{Content, TermId, Terms};
use crate::language::Language;

#[derive(Clone, Copy)]
pub(super) enum Out<'a> {
    /// With its leaf, if that is known. A text of several tokens is [`TerminalId::ILLEGAL`].
    Token(TerminalId, &'a str, Option<u32>),
    Begin(TermId),
    End(TermId),
}

/// An edge of a production's automaton.
type Site = (ProductionId, u32, u32);

/// What the check of an earlier text has shown to be needed, although the tables do not tell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Remedy {
    /// Brackets around the nodes of a production here.
    Brackets(Site, Option<ProductionId>),
    /// Another production than this for the nodes here.
    Avoid(Site, Option<ProductionId>),
    /// A token that could be left out, before the nodes here that begin with a terminal.
    Separator(Site, TerminalId),
}

#[derive(Clone, Copy)]
enum Task<'a> {
    Out(Out<'a>),
    /// Kept text, of any number of tokens.
    Text(&'a str),
    Steps(&'a [Step]),
    /// The steps of an edge, before a node.
    Edge(&'a Edge, Site, Option<TermId>),
    /// A node as a symbol. It can be the first part of the last operand of a production.
    Node(TermId, SymbolId, Option<ProductionId>, Option<Site>),
}

pub(super) struct Emitter<'a> {
    pub(super) language: &'a Language<'a>,
    pub(super) atlas: &'a Atlas<'a>,
    pub(super) terms: &'a Terms<'a>,
    pub(super) matches: &'a Matches,
}

pub(super) struct Emitted<'a> {
    pub(super) tokens: Vec<Out<'a>>,
    /// By term, the remedies that would change its text.
    pub(super) remedies: Vec<[Option<Remedy>; 3]>,
}

impl<'a> Emitter<'a> {
    /// The tokens of the top node as `symbol`, between those of a context.
    pub(super) fn emit(
        &self,
        symbol: SymbolId,
        [before, after]: [&[TerminalId]; 2],
        applied: &HashSet<Remedy>,
    ) -> Emitted<'a> {
        let texts = &self.atlas.rules.texts;
        let bare = |&id: &TerminalId| Task::Out(Out::Token(id, texts[id.index()], None));
        let top = Task::Node(TermId::default(), symbol, None, None);
        let mut tasks =
            Vec::from_iter(before.iter().map(bare).chain([top]).chain(after.iter().map(bare)));
        let (mut tokens, mut remedies) =
            (Vec::new(), alloc::vec![[None; 3]; self.terms.terms.len()]);
        let mut next = TerminalId::END;
        while let Some(task) = tasks.pop() {
            match task {
                Task::Out(out) => {
                    next = if let Out::Token(terminal, ..) = out { terminal } else { next };
                    tokens.push(out);
                }
                Task::Text(text) => {
                    let is_whole;
                    (next, is_whole) = first_terminal(self.language, text);
                    tokens.push(Out::Token(
                        if is_whole { next } else { TerminalId::ILLEGAL },
                        text,
                        None,
                    ));
                }
                Task::Steps(steps) => tasks.extend(steps.iter().filter_map(|step| match *step {
                    Step::Token(id, leaf) => {
                        Some(Task::Out(Out::Token(id, texts[id.index()], leaf)))
                    }
                    Step::Reduce(_) => None,
                })),
                Task::Edge(edge, site, node) => {
                    let remedy =
                        edge.padded.as_ref().and(node).map(|_| Remedy::Separator(site, next));
                    let padded = edge
                        .padded
                        .as_ref()
                        .filter(|_| remedy.is_some_and(|own| applied.contains(&own)));
                    node.inspect(|node| remedies[node.0 as usize][1] = remedy);
                    tasks.push(Task::Steps(padded.unwrap_or(&edge.steps)));
                }
                Task::Node(id, symbol, left, site) => {
                    let is_barred = |making: &Making, has_brackets: bool| {
                        site.is_some_and(|site| {
                            !has_brackets
                                && applied.contains(&Remedy::Brackets(site, making.production))
                                || applied.contains(&Remedy::Avoid(site, making.production))
                        })
                    };
                    let (making, route) = self.choose(id, symbol, (left, next), is_barred);
                    remedies[id.0 as usize][2] = site
                        .filter(|_| self.matches.makings(id).len() > 1)
                        .map(|site| Remedy::Avoid(site, making.production));
                    let other = self
                        .atlas
                        .route(symbol, making.symbol, true)
                        .filter(|other| !core::ptr::eq(*other, route));
                    remedies[id.0 as usize][0] = site
                        .filter(|_| other.is_some())
                        .map(|site| Remedy::Brackets(site, making.production));
                    tasks.extend([Task::Steps(&route.before), Task::Out(Out::Begin(id))]);
                    self.expand(id, making, left.filter(|_| !has_token(&route.before)), &mut tasks);
                    tasks.extend([Task::Out(Out::End(id)), Task::Steps(&route.after)]);
                }
            }
        }
        tokens.reverse();
        Emitted { tokens, remedies }
    }

    /// The cheapest way that the parser would follow, or if there is none, the cheapest.
    fn choose(
        &self,
        id: TermId,
        symbol: SymbolId,
        (left, next): (Option<ProductionId>, TerminalId),
        is_barred: impl Fn(&Making, bool) -> bool,
    ) -> (&'a Making, &'a Route) {
        let mut best = None::<((bool, Cost), _)>;
        for making in self.matches.makings(id) {
            if best.is_some_and(|((is_misread, cost), _)| !is_misread && cost <= making.cost) {
                break;
            }
            for needs_brackets in [false, true] {
                let Some(route) = self.atlas.route(symbol, making.symbol, needs_brackets) else {
                    break;
                };
                let is_misread =
                    is_barred(making, needs_brackets) || self.is_misread(making, route, left, next);
                let rank = (is_misread, making.cost + route.cost);
                best = best.filter(|(known, _)| *known <= rank).or(Some((rank, (making, route))));
                if !is_misread {
                    break;
                }
            }
        }
        tbnf_runtime::required(best).1
    }

    fn edge(&self, making: &Making, index: usize) -> Option<&'a Edge> {
        let (state, edge, _) = *making.path.get(index)?;
        Some(&self.atlas.automaton(making.production?).states[state as usize].edges[edge as usize])
    }

    fn is_misread(
        &self,
        making: &Making,
        route: &Route,
        left: Option<ProductionId>,
        mut next: TerminalId,
    ) -> bool {
        let printing = self.language.printing;
        let last = self
            .edge(making, making.path.len().wrapping_sub(1))
            .map_or(&[][..], |edge| &edge.steps);
        for step in last.iter().chain(&route.after).rev() {
            match *step {
                Step::Token(terminal, _) => next = terminal,
                Step::Reduce(id) if printing.lost_reductions.binary_search(&(id, next)).is_ok() => {
                    return true;
                }
                Step::Reduce(_) => {}
            }
        }
        let operator = || {
            let (first, second) = (self.edge(making, 0)?, self.edge(making, 1)?);
            (matches!(first.take, Some((Take::Node(..), _)))
                && !has_token(&first.steps)
                && !has_token(&route.before))
            .then_some(())?;
            let written = second
                .steps
                .iter()
                .find_map(|step| if let Step::Token(id, _) = step { Some(*id) } else { None });
            written.or_else(|| match second.take?.0 {
                Take::Token(.., terminal) => Some(terminal),
                Take::Text(_, terminal) => terminal,
                // Under `%tree`, an operator is a node.
                Take::Node(_, symbol) => self.atlas.rules.terminal(symbol),
            })
        };
        left.is_some_and(|left| {
            operator().is_some_and(|operator| {
                printing.lost_shifts.binary_search(&(left, operator)).is_ok()
            })
        })
    }

    /// Adds the tasks for the parts of a node, from left to right.
    fn expand(
        &self,
        id: TermId,
        making: &'a Making,
        left: Option<ProductionId>,
        tasks: &mut Vec<Task<'a>>,
    ) {
        let elements = self.terms.elements(id);
        let Some(production) = making.production else {
            let terminal = TerminalId(making.symbol as u16);
            let text = match elements.first().map(|own| own.content) {
                Some(Content::Text(text, _)) => text,
                _ => self.atlas.rules.texts[terminal.index()],
            };
            return tasks.push(Task::Out(Out::Token(terminal, text, None)));
        };
        for (index, &(state, number, element)) in making.path.iter().enumerate() {
            let (edge, site) =
                (tbnf_runtime::required(self.edge(making, index)), (production, state, number));
            let content =
                element.map_or(Content::Text("", 0), |element| elements[element as usize].content);
            tasks.push(Task::Edge(
                edge,
                site,
                if let Content::Node(child) = content { Some(child) } else { None },
            ));
            tasks.extend(match (edge.take.map(|take| take.0), content) {
                (Some(Take::Node(_, symbol)), Content::Node(child)) => {
                    let ended =
                        self.edge(making, index + 1).and_then(|next| match next.steps.first() {
                            Some(&Step::Reduce(id)) => Some(id),
                            _ => None,
                        });
                    let is_first = index == 0 && !has_token(&edge.steps);
                    Some(Task::Node(child, symbol, if is_first { left } else { ended }, Some(site)))
                }
                (Some(Take::Token(.., terminal)), Content::Text(text, _)) => {
                    Some(Task::Out(Out::Token(terminal, text, None)))
                }
                (_, Content::Text(text, _)) if !text.is_empty() => Some(Task::Text(text)),
                _ => None,
            });
        }
    }
}
