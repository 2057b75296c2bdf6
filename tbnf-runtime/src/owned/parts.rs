//! A uniform view of all that an owned node holds, for walks that must not recurse.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use tbnf_tables::KindId;

use super::text::OwnedToken;
use crate::enumerated::Terminals;

/// An owned node, or anything that a field of one can hold.
pub trait Part {
    /// What it is, without its parts.
    fn outline(&self) -> Outline<'_>;

    /// A node's field, a list's element, or the content of an option or an enum.
    fn part(&self, _index: usize) -> Option<&dyn Part> {
        None
    }
}

/// What a [`Part`] is.
#[derive(Clone, Copy)]
pub enum Outline<'a> {
    /// A struct, with its kind, its name and the names of its fields.
    Node(KindId, &'static str, &'static [&'static str]),
    /// A variant of an enum, by name.
    Variant(&'static str),
    /// An `Option`.
    Optional,
    /// A list.
    List,
    /// A token.
    Token(TokenPart<'a>),
    /// Attached text.
    Text(&'a String),
    /// What comparisons ignore.
    Aside(&'a dyn Aside),
}

/// An [`OwnedToken`] of any grammar.
#[derive(Clone, Copy)]
pub struct TokenPart<'a> {
    /// Its text.
    pub text: &'a str,
    /// Where it began in its source.
    pub start: usize,
    pub(super) whole: &'a dyn fmt::Debug,
}

/// A span, or a node's comments.
pub trait Aside: fmt::Debug + core::any::Any {}

impl Aside for Range<usize> {}

impl<T: Aside> Part for T {
    fn outline(&self) -> Outline<'_> {
        Outline::Aside(self)
    }
}

impl Part for String {
    fn outline(&self) -> Outline<'_> {
        Outline::Text(self)
    }
}

impl<T: Terminals> Part for OwnedToken<T> {
    fn outline(&self) -> Outline<'_> {
        Outline::Token(TokenPart { text: &self.text, start: self.span.start, whole: self })
    }
}

impl<T: Part> Part for Option<T> {
    fn outline(&self) -> Outline<'_> {
        Outline::Optional
    }

    fn part(&self, index: usize) -> Option<&dyn Part> {
        Some(self.as_slice().get(index)?)
    }
}

impl<T: Part> Part for Vec<T> {
    fn outline(&self) -> Outline<'_> {
        Outline::List
    }

    fn part(&self, index: usize) -> Option<&dyn Part> {
        Some(self.get(index)?)
    }
}

/// Whether two values of one type are equal but for their spans.
pub(super) fn equal(left: &dyn Part, right: &dyn Part) -> bool {
    let (mut next, mut pending) = (Some((left, right)), Vec::new());
    while let Some((left, right)) = next {
        match (left.outline(), right.outline()) {
            (Outline::Variant(one), Outline::Variant(other)) if one != other => return false,
            (Outline::Token(one), Outline::Token(other)) if one.text != other.text => return false,
            (Outline::Text(one), Outline::Text(other)) if one != other => return false,
            _ => {}
        }
        for index in 0.. {
            match (left.part(index), right.part(index)) {
                (Some(left), Some(right)) => pending.push((left, right)),
                (None, None) => break,
                _ => return false,
            }
        }
        next = pending.pop();
    }
    true
}
