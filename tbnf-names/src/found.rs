//! The names and the scopes of one tree.

use alloc::vec::Vec;

use tbnf_runtime::tables::{NameRule, Naming};
use tbnf_runtime::{NodeId, Span};

/// Indexes [`Found::occurrences`], which are in the order of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NameId(pub(crate) u32);

impl NameId {
    pub(crate) const NONE: Self = Self(u32::MAX);

    pub(crate) fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

/// Indexes [`Found::scopes`]. A scope comes before those inside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ScopeId(pub(crate) u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    /// The first scope after those inside it.
    pub(crate) end: ScopeId,
}

/// A definition or a use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    pub(crate) span: Span,
    /// The node that the rule is about.
    pub(crate) node: NodeId,
    /// In [`Naming::rules`].
    pub(crate) rule: u32,
    /// The innermost scope around it.
    pub(crate) site: ScopeId,
    /// For a definition, the scope that it belongs to, and the offset from which it is visible.
    pub(crate) scope: ScopeId,
    pub(crate) visible_from: u32,
    /// For a use, its definition. For a definition, the first of its name in its scope.
    pub(crate) target: NameId,
    /// The next use of the same definition.
    pub(crate) next: NameId,
}

#[derive(Clone)]
pub(crate) struct Found<'t> {
    pub(crate) naming: &'t Naming,
    pub(crate) source: &'t str,
    pub(crate) ignores_case: bool,
    pub(crate) occurrences: Vec<Occurrence>,
    /// The definitions that are visible throughout their scopes, until they are bound.
    pub(crate) hoisted: Vec<NameId>,
    pub(crate) scopes: Vec<Scope>,
}

impl<'t> Found<'t> {
    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = NameId> + Clone + use<> {
        (0..self.occurrences.len() as u32).map(NameId)
    }

    #[inline]
    pub(crate) fn rule(&self, id: NameId) -> &'t NameRule {
        &self.naming.rules[self[id].rule as usize]
    }

    #[inline]
    pub(crate) fn text(&self, id: NameId) -> &'t str {
        match self.rule(id).implicit {
            Some(word) => &self.naming.words[word as usize],
            None => &self.source[self[id].span.range()],
        }
    }

    /// Whether `inner` is `outer` or lies in it.
    pub(crate) fn encloses(&self, outer: ScopeId, inner: ScopeId) -> bool {
        (outer..self.scopes[outer.0 as usize].end).contains(&inner)
    }
}

impl core::ops::Index<NameId> for Found<'_> {
    type Output = Occurrence;

    fn index(&self, id: NameId) -> &Occurrence {
        &self.occurrences[id.0 as usize]
    }
}

impl core::ops::IndexMut<NameId> for Found<'_> {
    fn index_mut(&mut self, id: NameId) -> &mut Occurrence {
        &mut self.occurrences[id.0 as usize]
    }
}
