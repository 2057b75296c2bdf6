//! A graph-structured stack (Masaru Tomita, "Efficient Parsing for Natural Language").
//!
//! Readings that reach one state at one place share a node, so nested conflicts cost their sum and
//! not their product. The graph grows in *phases*: one for the reductions that a terminal causes, and
//! one for its shifts and the reductions fused with them. Only a node of the current phase can get
//! more edges. A reduction that passes such a node waits there and goes on along each new edge,
//! which makes empty rules and hidden left recursion need no special case.

use alloc::boxed::Box;
use alloc::vec::Vec;

use tbnf_tables::{Action, ReductionId, StateId, TableEntry, Tables, Target, TerminalId};

use super::node::StackNode;
use super::spines::Spines;
use super::steps::Branch;
use crate::stack::Frame;
use crate::word::{Origin, Word};

macro_rules! ids {
    ($($name:ident)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) struct $name(pub(super) u32);

        impl $name {
            #[inline(always)]
            pub(super) fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
ids!(EdgeId CellId PackId WaiterId WordId);

impl EdgeId {
    pub(super) const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub(super) fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

impl CellId {
    pub(super) const NONE: Self = Self(u32::MAX);
}

impl WaiterId {
    const NONE: Self = Self(u32::MAX);
}

/// The real stack, on which the graph stands.
#[derive(Clone, Copy)]
pub(super) struct Stack<'a> {
    pub(super) tables: &'a Tables,
    pub(super) frames: &'a [Frame],
    pub(super) spines: &'a Spines,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Symbol {
    /// It is on the real stack, at this depth.
    Frame(u32),
    Word(WordId),
    Rule(ReductionId),
    /// Only its steps are left, in this pack. Its children fill the gaps.
    Packed(PackId),
    /// The start rule and the end of the input.
    Input,
}

pub(super) const NO_BRANCH: Branch = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Derivation {
    pub(super) symbol: Symbol,
    pub(super) children: CellId,
    /// The action of a fork that shifted or reduced the symbol, or [`NO_BRANCH`].
    pub(super) branch: Branch,
}

/// One symbol of a stack.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) derivation: Derivation,
    /// Holds another derivation of the same symbol from the same text.
    rival: EdgeId,
    pub(super) below: StackNode,
    pub(super) target: TableEntry,
    /// The next edge from the same node, and the next one of this phase to the same node.
    pub(super) next_from: EdgeId,
    next_to: EdgeId,
}

impl Edge {
    #[inline(always)]
    pub(super) fn new(below: StackNode, target: TableEntry, derivation: Derivation) -> Self {
        let none = EdgeId::NONE;
        Edge { derivation, rival: none, below, target, next_from: none, next_to: none }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    state: StateId,
    phase: u32,
    /// The symbols below it on the path of first edges. A node of the real stack has phase 0.
    depth: u32,
    /// An edge that leads to an older node.
    pub(super) first_edge: EdgeId,
    waiters: WaiterId,
    /// The edges to this node that the phase `edges_to_phase` has made.
    edges_to: EdgeId,
    edges_to_phase: u32,
    /// Several paths are known to lead from here to the real stack.
    is_shared: bool,
}

/// A reduction that has popped down to `node`, and has `left` symbols to go.
#[derive(Clone, Copy, Debug)]
struct Pop {
    node: StackNode,
    left: u32,
    derivation: Derivation,
}

#[derive(Clone, Copy, Debug)]
struct Shift {
    node: StackNode,
    entry: TableEntry,
    derivation: Derivation,
}

/// Its memory is reused from one search to the next.
#[derive(Debug, Default)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    /// Linked lists of children, from left to right.
    pub(super) cells: Vec<(EdgeId, CellId)>,
    pub(super) packs: Vec<Box<[u8]>>,
    pub(super) words: Vec<Word>,
    waiters: Vec<(Pop, WaiterId)>,
    pops: Vec<Pop>,
    shifts: Vec<Shift>,
    phase: u32,
    /// The nodes of the current phase.
    fresh: Vec<StackNode>,
    /// Those of them that have several edges.
    pub(super) joined: Vec<StackNode>,
    /// The lookahead, in a phase of reductions.
    lookahead: Option<WordId>,
    pub(super) has_rivals: bool,
    /// The work that may still be done. When it has run out, the graph is incomplete.
    pub(super) budget: i64,
    /// The bytes that it may take, and how many of them are left for what [`Graph::size`] counts.
    limit: usize,
    room: usize,
    /// The size at which to collect next.
    collect_at: usize,
}

/// How much a graph with this limit grows at least before a collection: what fits the processor's
/// cache, or a small part of the limit.
fn least_garbage(limit: usize) -> usize {
    (limit >> 10).min(1 << 20)
}

impl Graph {
    pub(super) fn begin(&mut self, budget: i64, limit: usize) {
        self.packs.clear();
        (self.limit, self.room, self.collect_at) = (limit, limit, least_garbage(limit));
        self.nodes.clear();
        self.edges.clear();
        self.cells.clear();
        self.words.clear();
        self.shifts.clear();
        (self.phase, self.has_rivals, self.budget) = (0, false, budget);
    }

    /// Its bytes but for the packs, at most. An edge can have a node, a word and a verdict, and a
    /// cell a reduction that is under way.
    #[inline(always)]
    fn size(&self) -> usize {
        self.edges.len().saturating_mul(128).saturating_add(self.cells.len().saturating_mul(32))
    }

    /// Whether it has passed its limit of memory. Its budget has then run out too.
    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.size() > self.room
    }

    /// Whether it has passed a limit. No token then adds enough to the budget to hide that.
    #[inline(always)]
    fn must_stop(&mut self) -> bool {
        if self.budget < 0 || self.is_full() {
            self.budget = i64::MIN / 2;
        }
        self.budget < 0
    }

    #[inline(always)]
    pub(super) fn needs_collecting(&self) -> bool {
        self.size() > self.collect_at && self.budget >= 0
    }

    /// Goes on after a collection, which has left `bytes` outside the graph.
    pub(super) fn resume(&mut self, bytes: usize) {
        self.words.clear();
        for node in &mut self.nodes {
            (node.phase, node.edges_to_phase) = (node.phase.min(1), 0);
        }
        (self.phase, self.room) = (1, self.limit.saturating_sub(bytes));
        // A collection takes time for all that it keeps, so garbage in proportion must come first.
        let size = self.size();
        let garbage = (self.room.saturating_sub(size) / 2).clamp(size / 8, size);
        self.collect_at = size + garbage.max(least_garbage(self.limit));
    }

    /// Makes the reductions that `word` causes on these `tops`, and notes where it can be shifted.
    pub(super) fn reduce(&mut self, stack: Stack<'_>, tops: &[StackNode], word: Word) {
        let id = WordId(self.words.len() as u32);
        self.words.push(word);
        self.next_phase(Some(id));
        tops.iter().for_each(|&top| self.act(stack.tables, top, id));
        self.finish_pops(stack);
    }

    /// Makes the shifts that have been noted, and adds the nodes that they lead to to `tops`.
    pub(super) fn shift(&mut self, stack: Stack<'_>, tops: &mut Vec<StackNode>) {
        self.next_phase(None);
        for index in 0..self.shifts.len() {
            let Shift { node, entry, derivation } = self.shifts[index];
            if stack.tables.encoding.is_shift(entry) {
                self.link(stack.tables, node, entry, derivation);
            } else {
                let end = self.add_edge(node, entry, derivation);
                self.start_pop(end, node, 1, Symbol::Input);
            }
        }
        self.shifts.clear();
        self.finish_pops(stack);
        self.must_stop();
        tops.extend_from_slice(&self.fresh);
    }

    /// A state that would shift `terminal`, if any reading of `tops` can take it.
    pub(super) fn shifting_state(
        &mut self,
        stack: Stack<'_>,
        tops: &[StackNode],
        terminal: TerminalId,
    ) -> Option<StateId> {
        let (word, shifts) = (Word::empty(terminal, 0, Origin::Lexer), self.shifts.len());
        self.reduce(stack, tops, word);
        self.shifts.drain(shifts..).next().map(|shift| self.nodes[shift.node.index()].state)
    }

    #[inline(always)]
    pub(super) fn state(&self, node: StackNode) -> StateId {
        self.nodes[node.index()].state
    }

    /// The symbols on one stack of `top`.
    pub(super) fn height(&self, top: StackNode) -> usize {
        self.nodes[top.index()].depth as usize
    }

    /// Whether one path leads from `top` to the real stack, so that it stands for one reading.
    pub(super) fn is_one_stack(&mut self, top: StackNode) -> bool {
        let mut node = top;
        while !self.nodes[node.index()].is_shared {
            match self.edge_below(node) {
                Some(edge) => node = self.edges[edge.index()].below,
                None => return true,
            }
        }
        // Marks the way, so that it is walked only once.
        let mut passed = top;
        while passed != node {
            self.nodes[passed.index()].is_shared = true;
            passed = self.edges[self.nodes[passed.index()].first_edge.index()].below;
        }
        false
    }

    /// The symbols of one stack of `top`, from the top down to the real stack.
    pub(super) fn path(&self, top: StackNode) -> impl Iterator<Item = EdgeId> {
        core::iter::successors(self.edge_below(top), |edge| {
            self.edge_below(self.edges[edge.index()].below)
        })
    }

    pub(super) fn children(&self, derivation: Derivation) -> impl Iterator<Item = EdgeId> {
        let cell = |id: CellId| self.cells.get(id.index());
        core::iter::successors(cell(derivation.children), move |&&(_, next)| cell(next))
            .map(|&(edge, _)| edge)
    }

    pub(super) fn edges_from(&self, node: StackNode) -> impl Iterator<Item = EdgeId> {
        let next = |edge: &EdgeId| self.edges[edge.index()].next_from.some();
        core::iter::successors(self.nodes[node.index()].first_edge.some(), next)
    }

    /// Leaves `node`, which is of the phase that has just ended, only these of its `edges`.
    pub(super) fn set_edges(&mut self, node: StackNode, edges: &mut [EdgeId]) {
        edges.swap(0, edges.iter().position(|&edge| self.below(edge).0 < node.0).unwrap_or(0));
        for (index, edge) in edges.iter().enumerate() {
            self.edges[edge.index()].next_from =
                edges.get(index + 1).copied().unwrap_or(EdgeId::NONE);
        }
        let depth = self.nodes[self.below(edges[0]).index()].depth + 1;
        let node = &mut self.nodes[node.index()];
        (node.first_edge, node.depth, node.is_shared) = (edges[0], depth, edges.len() > 1);
    }

    #[inline(always)]
    pub(super) fn below(&self, edge: EdgeId) -> StackNode {
        self.edges[edge.index()].below
    }

    /// `edge`, and those that hold its other derivations.
    pub(super) fn rivals(&self, edge: EdgeId) -> impl Iterator<Item = EdgeId> {
        core::iter::successors(Some(edge), |&edge| self.next_rival(edge))
    }

    #[inline(always)]
    pub(super) fn next_rival(&self, edge: EdgeId) -> Option<EdgeId> {
        self.edges[edge.index()].rival.some()
    }

    fn edge_below(&self, node: StackNode) -> Option<EdgeId> {
        let node = &self.nodes[node.index()];
        (node.phase != 0).then_some(node.first_edge)
    }

    fn next_phase(&mut self, lookahead: Option<WordId>) {
        (self.phase, self.lookahead) = (self.phase + 1, lookahead);
        self.fresh.clear();
        self.joined.clear();
        self.waiters.clear();
    }

    #[inline(always)]
    fn add_node(
        &mut self,
        state: StateId,
        phase: u32,
        depth: u32,
        first_edge: EdgeId,
    ) -> StackNode {
        let (waiters, edges_to) = (WaiterId::NONE, EdgeId::NONE);
        self.nodes.push(Node {
            state,
            phase,
            depth,
            first_edge,
            waiters,
            edges_to,
            edges_to_phase: 0,
            is_shared: false,
        });
        StackNode(self.nodes.len() as u32 - 1)
    }

    #[inline(always)]
    pub(super) fn frame_node(&mut self, stack: Stack<'_>, depth: u32) -> StackNode {
        self.add_node(stack.frames[depth as usize].state, 0, depth, EdgeId::NONE)
    }

    #[inline(always)]
    fn add_edge(&mut self, below: StackNode, target: TableEntry, derivation: Derivation) -> EdgeId {
        self.edges.push(Edge::new(below, target, derivation));
        EdgeId(self.edges.len() as u32 - 1)
    }

    /// Starts each action that `node` has for a word.
    #[inline(always)]
    fn act(&mut self, tables: &Tables, node: StackNode, word: WordId) {
        let entry =
            tables.moves.action(self.nodes[node.index()].state, self.words[word.index()].terminal);
        let mut start = |entry: TableEntry, branch: Branch| {
            let derivation = |symbol| Derivation { symbol, children: CellId::NONE, branch };
            match tables.encoding.action(entry) {
                Action::Shift(_) | Action::Accept => {
                    self.shifts.push(Shift {
                        node,
                        entry,
                        derivation: derivation(Symbol::Word(word)),
                    });
                }
                Action::Reduce(id) => {
                    let left = tables.reductions[id.index()].len.into();
                    self.pops.push(Pop { node, left, derivation: derivation(Symbol::Rule(id)) });
                }
                Action::Ask | Action::Fork(_) => {}
            }
        };
        match tables.encoding.action(entry) {
            Action::Fork(fork) => {
                for branch in tables.forks.choices(fork).rev() {
                    start(tables.forks.entries[branch as usize], branch);
                }
            }
            _ => start(entry, NO_BRANCH),
        }
    }

    /// Starts a reduction whose last symbol is `last`, which stands on `node`.
    #[inline(always)]
    fn start_pop(&mut self, last: EdgeId, node: StackNode, left: u32, symbol: Symbol) {
        let derivation = Derivation { symbol, children: CellId::NONE, branch: NO_BRANCH };
        let pop = self.popped(Pop { node, left: left + 1, derivation }, last);
        self.pops.push(pop);
    }

    #[inline(always)]
    fn popped(&mut self, pop: Pop, edge: EdgeId) -> Pop {
        let derivation = Derivation { children: CellId(self.cells.len() as u32), ..pop.derivation };
        self.cells.push((edge, pop.derivation.children));
        self.budget -= 1;
        Pop { node: self.edges[edge.index()].below, left: pop.left - 1, derivation }
    }

    fn finish_pops(&mut self, stack: Stack<'_>) {
        let tables = stack.tables;
        while let Some(mut pop) = self.pops.pop() {
            if self.must_stop() {
                return self.pops.clear();
            }
            while pop.left > 0 {
                let first = self.first_edge(stack, pop);
                let mut other = self.edges[first.index()].next_from;
                while other != EdgeId::NONE {
                    let further = self.popped(pop, other);
                    self.pops.push(further);
                    other = self.edges[other.index()].next_from;
                }
                pop = self.popped(pop, first);
            }
            let target = match pop.derivation.symbol {
                Symbol::Rule(id) => tables
                    .moves
                    .goto(self.nodes[pop.node.index()].state, tables.reductions[id.index()].symbol),
                // No entry leads to a start state, so it can stand for the end of the parse.
                _ => TableEntry(tables.starts[0].0),
            };
            self.link(tables, pop.node, target, pop.derivation);
        }
    }

    /// The first edge of the node that `pop` has reached. The reduction waits there for later ones.
    #[inline(always)]
    fn first_edge(&mut self, stack: Stack<'_>, pop: Pop) -> EdgeId {
        let node = &mut self.nodes[pop.node.index()];
        if node.phase == self.phase {
            let waiter = WaiterId(self.waiters.len() as u32);
            self.waiters.push((pop, core::mem::replace(&mut node.waiters, waiter)));
        } else if node.first_edge == EdgeId::NONE {
            let (depth, state) = (node.depth, node.state);
            let below = self.frame_node(stack, depth - 1);
            let derivation = Derivation {
                symbol: Symbol::Frame(depth),
                children: CellId::NONE,
                branch: NO_BRANCH,
            };
            self.nodes[pop.node.index()].first_edge =
                self.add_edge(below, TableEntry(state.0), derivation);
        }
        self.nodes[pop.node.index()].first_edge
    }

    /// Pushes a symbol onto `below`.
    #[inline(always)]
    fn link(
        &mut self,
        tables: &Tables,
        below: StackNode,
        target: TableEntry,
        derivation: Derivation,
    ) {
        let edge = self.add_edge(below, target, derivation);
        let node = &mut self.nodes[below.index()];
        if core::mem::replace(&mut node.edges_to_phase, self.phase) != self.phase {
            node.edges_to = EdgeId::NONE;
        }
        let mut known = node.edges_to;
        while let Some(other) = self.edges.get_mut(known.index()) {
            if other.target == target {
                self.edges[edge.index()].rival = core::mem::replace(&mut other.rival, edge);
                self.has_rivals = true;
                return;
            }
            known = other.next_to;
        }
        self.edges[edge.index()].next_to = core::mem::replace(&mut node.edges_to, edge);
        self.budget -= 1;
        match tables.encoding.target(target) {
            Target::Reduction(id) => {
                self.start_pop(
                    edge,
                    below,
                    u32::from(tables.reductions[id.index()].len) - 1,
                    Symbol::Rule(id),
                );
            }
            Target::State(state) => {
                match self.fresh.iter().find(|node| self.nodes[node.index()].state == state) {
                    Some(&node) => self.join(node, edge),
                    None => {
                        let node = self.add_node(
                            state,
                            self.phase,
                            self.nodes[below.index()].depth + 1,
                            edge,
                        );
                        self.fresh.push(node);
                        if let Some(word) = self.lookahead {
                            self.act(tables, node, word);
                        }
                    }
                }
            }
        }
    }

    /// Gives a node of this phase another edge.
    fn join(&mut self, node: StackNode, edge: EdgeId) {
        if !core::mem::replace(&mut self.nodes[node.index()].is_shared, true) {
            self.joined.push(node);
        }
        let node = &self.nodes[node.index()];
        let (first, mut waiter) = (node.first_edge, node.waiters);
        self.edges[edge.index()].next_from =
            core::mem::replace(&mut self.edges[first.index()].next_from, edge);
        while let Some(&(pop, next)) = self.waiters.get(waiter.index()) {
            let pop = self.popped(pop, edge);
            self.pops.push(pop);
            waiter = next;
        }
    }
}
