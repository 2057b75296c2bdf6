//! What `%scope`, `%define` and `%refer` say. The parser does not read it.

use alloc::borrow::Cow;

use crate::ids::{Array, Run, Tag};

/// The declared names of a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Naming {
    /// By kind.
    pub kinds: Array<KindNaming>,
    /// Sorted by kind, by tag, and with the definitions first.
    pub rules: Array<NameRule>,
    /// The name spaces, of which the first is the default, and the names after `as`.
    pub words: Array<Cow<'static, str>>,
}

/// What one kind of node has to do with names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KindNaming {
    /// It opens a scope.
    pub is_scope: bool,
    /// In [`Naming::rules`].
    pub rules: Run,
}

/// One node or field that a `%define` or a `%refer` lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NameRule {
    /// The field, or [`Tag::ATTACHED`] for the node's own text.
    pub tag: Tag,
    /// What its tokens are.
    pub role: NameRole,
    /// In [`Naming::words`].
    pub space: u32,
    /// For a use, how many of the next rules give it other spaces to try.
    pub fallbacks: u32,
    /// A definition belongs to the node's own scope, and not to the one around it.
    pub is_inside: bool,
    /// In [`Naming::words`], the name that is defined in place of the token's text.
    pub implicit: Option<u32>,
}

/// A definition, by where it becomes visible, or a use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameRole {
    /// From the end of its node.
    AfterNode,
    /// From the name on.
    Onward,
    /// In its whole scope.
    Throughout,
    /// A use.
    Refers,
    /// A use, of which an editor warns if it has no definition.
    Requires,
}

impl NameRule {
    /// Whether it is from a `%define`.
    pub fn defines(&self) -> bool {
        self.role < NameRole::Refers
    }
}
