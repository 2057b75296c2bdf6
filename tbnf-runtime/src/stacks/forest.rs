//! The derivations in the graph, with what has been found out about each.

use core::cmp::Ordering;

use super::graph::{Derivation, EdgeId, Graph, Stack};
use crate::span::Span;

/// What is known of an edge and its rivals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Verdict {
    pub(super) progress: Progress,
    /// The edge that holds the best derivation. The rest is about that.
    pub(super) winner: EdgeId,
    pub(super) tally: Tally,
    pub(super) span: Span,
    /// How many edges it has, as far as this can count.
    pub(super) size: u8,
    /// Its first part that can be read in two ways.
    pub(super) tie: Option<Tie>,
    /// Its last comparison with an older edge that was decided inside both.
    pub(super) compared: Option<(EdgeId, Ordering)>,
}

impl Verdict {
    pub(super) const NEW: Self = Verdict {
        progress: Progress::New,
        winner: EdgeId::NONE,
        tally: Tally { score: 0, words: 0, digest: 0 },
        span: Span::NOTHING,
        size: 1,
        tie: None,
        compared: None,
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    New,
    Open,
    Done,
    /// It is derived from itself, which only a lenient grammar allows.
    Cyclic,
}

/// Sums over a part of a reading.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    /// Its alternatives with `%prefer`.
    pub(super) score: u32,
    pub(super) words: u32,
    /// A hash of the words that are not as the lexer made them, or zero if there is none.
    pub(super) digest: u32,
}

impl Tally {
    pub(super) fn plus(self, other: Tally) -> Tally {
        Tally {
            score: self.score.saturating_add(other.score),
            words: self.words.wrapping_add(other.words),
            digest: self.digest.wrapping_add(other.digest),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Tie {
    /// These edges hold the two derivations.
    Between([EdgeId; 2]),
    /// They are gone, and their picture has this index.
    Drawn(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Forest<'a> {
    pub(super) stack: Stack<'a>,
    pub(super) graph: &'a Graph,
    /// By edge. It may be empty if no edge has a rival.
    pub(super) verdicts: &'a [Verdict],
}

impl Forest<'_> {
    /// The derivation that `edge` itself holds.
    #[inline(always)]
    pub(super) fn own(self, edge: EdgeId) -> Derivation {
        self.graph.edges[edge.index()].derivation
    }

    /// The best derivation of `edge`.
    #[inline(always)]
    pub(super) fn best(self, edge: EdgeId) -> Derivation {
        let winner = self.verdicts.get(edge.index()).map(|verdict| verdict.winner);
        self.own(winner.filter(|&winner| winner != EdgeId::NONE).unwrap_or(edge))
    }
}
