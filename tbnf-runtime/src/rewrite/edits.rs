//! Collects edits, and applies them.

use alloc::collections::BTreeMap;
use alloc::string::String;
use core::cmp::Reverse;
use core::fmt;
use core::ops::{Range, RangeBounds, RangeInclusive};

use super::map::{SourceMap, Stretch};
use crate::region::Region;

/// Edits of a tree's source. Text that no edit touches stays as it is, comments included.
///
/// An edit of a region replaces all edits inside it. To keep those, build it from [`Rewrite::text`].
/// Text that is inserted before or after a region is inside every larger one.
///
/// # Example
///
/// ```
/// tbnf::tbnf! {
///     mod calc {
///         %comment "#";
///         Exp -> lhs=Exp '-' rhs=Int +> sub | Int;
///         Int -> <int> +> int;
///     }
/// }
///
/// let tree = calc::parse("1 - 2 - 3 # left first")?;
/// let mut edit = tree.rewrite();
/// for (moment, node) in tree.walk() {
///     if moment == tbnf::Moment::Leave && node.kind() == calc::Kind::Sub {
///         edit.replace(node, format!("({})", edit.text(node)));
///     }
/// }
/// assert_eq!(edit.finish()?, "((1 - 2) - 3) # left first");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rewrite<'s> {
    source: &'s str,
    /// None of them is inside a replacement. The last is first, since most edits are made in source
    /// order, and the map searches each of its nodes from the front.
    edits: BTreeMap<Reverse<Key>, Edit>,
    made: u32,
    error: Option<RewriteError>,
}

/// The order of edits in the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    at: u32,
    side: Side,
    /// Among insertions at one place, that of an inner region is nearer to its text.
    nesting: u32,
    number: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    After,
    Before,
    Instead,
}

#[derive(Clone, Debug)]
struct Edit {
    region: Range<u32>,
    text: String,
    replaces: bool,
}

/// Why the edits of a [`Rewrite`] cannot be applied.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RewriteError {
    /// Two edits overlap, and neither contains the other.
    Overlap(Range<usize>, Range<usize>),
    /// A range is reversed, leaves the source or cuts a character.
    OutOfSource(Range<usize>),
}

impl fmt::Display for RewriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overlap(first, second) => {
                write!(f, "the edits of bytes {first:?} and {second:?} partly overlap")
            }
            Self::OutOfSource(range) => {
                write!(f, "the bytes {range:?} are not a part of the source")
            }
        }
    }
}

impl core::error::Error for RewriteError {}

fn contains(outer: &Range<u32>, inner: &Range<u32>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn wide(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// The same keys, in the order of [`Rewrite::edits`].
fn reversed(keys: impl RangeBounds<Key>) -> impl RangeBounds<Reverse<Key>> {
    (keys.end_bound().cloned().map(Reverse), keys.start_bound().cloned().map(Reverse))
}

impl Key {
    fn first_at(at: u32) -> Self {
        Key { at, side: Side::After, nesting: 0, number: 0 }
    }

    /// The keys of all edits that begin in `region` or at its end.
    fn touching(region: &Range<u32>) -> RangeInclusive<Key> {
        let last = Key { at: region.end, side: Side::Instead, nesting: u32::MAX, number: u32::MAX };
        Key::first_at(region.start)..=last
    }

    /// Whether the edit with this key is a part of the text of `outer`.
    fn is_inside(self, edit: &Edit, outer: &Range<u32>) -> bool {
        let is_same = edit.region == *outer;
        let is_at_edge = edit.region.is_empty() && (self.at == outer.start || self.at == outer.end);
        contains(outer, &edit.region) && if is_same { edit.replaces } else { !is_at_edge }
    }
}

impl<'s> Rewrite<'s> {
    pub(crate) fn new(source: &'s str) -> Self {
        Rewrite { source, edits: BTreeMap::new(), made: 0, error: None }
    }

    /// Puts `text` in the place of a region.
    pub fn replace<Sort>(&mut self, region: impl Region<Sort>, text: impl Into<String>) {
        self.add(region.range(), Side::Instead, text.into());
    }

    /// Removes a region.
    pub fn remove<Sort>(&mut self, region: impl Region<Sort>) {
        self.replace(region, String::new());
    }

    /// Adds `text` before a region, after what was added there earlier.
    pub fn insert_before<Sort>(&mut self, region: impl Region<Sort>, text: impl Into<String>) {
        self.add(region.range(), Side::Before, text.into());
    }

    /// Adds `text` after a region, after what was added there earlier.
    pub fn insert_after<Sort>(&mut self, region: impl Region<Sort>, text: impl Into<String>) {
        self.add(region.range(), Side::After, text.into());
    }

    /// The text of a region, with the edits inside it so far.
    pub fn text<Sort>(&self, region: impl Region<Sort>) -> String {
        let Some(region) = self.checked(&region.range()) else { return String::new() };
        let inside = self
            .in_order(Key::touching(&region))
            .filter(|(key, edit)| key.is_inside(edit, &region));
        self.apply(wide(&region), inside, |_| {})
    }

    /// The source with all edits.
    ///
    /// # Errors
    /// The first edit that partly overlaps another, or is not within the source.
    pub fn finish(self) -> Result<String, RewriteError> {
        self.error
            .clone()
            .map_or_else(|| Ok(self.apply(0..self.source.len(), self.in_order(..), |_| {})), Err)
    }

    /// The same, with the way back to the source.
    ///
    /// # Errors
    /// As for [`Rewrite::finish`].
    pub fn finish_with_map(self) -> Result<(String, SourceMap), RewriteError> {
        let mut map = SourceMap::default();
        let text =
            self.apply(0..self.source.len(), self.in_order(..), |piece| map.pieces.push(piece));
        self.error.map_or(Ok((text, map)), Err)
    }

    fn in_order(
        &self,
        keys: impl RangeBounds<Key>,
    ) -> impl DoubleEndedIterator<Item = (&Key, &Edit)> {
        self.edits.range(reversed(keys)).rev().map(|(Reverse(key), edit)| (key, edit))
    }

    fn checked(&self, range: &Range<usize>) -> Option<Range<u32>> {
        self.source.get(range.clone()).map(|_| range.start as u32..range.end as u32)
    }

    fn add(&mut self, range: Range<usize>, side: Side, text: String) {
        let Some(region) = self.checked(&range) else {
            self.error.get_or_insert(RewriteError::OutOfSource(range));
            return;
        };
        let (start, len) = (region.start, region.end - region.start);
        self.made = self.made.saturating_add(1);
        // The edits of an empty region come between those of the regions around it.
        let (at, order, nesting) = match side {
            Side::Before if len == 0 => (start, Side::After, u32::MAX - 2),
            Side::Instead if len == 0 => (start, Side::After, u32::MAX - 1),
            Side::After if len == 0 => (start, Side::After, u32::MAX),
            Side::Before => (start, side, u32::MAX - len),
            Side::Instead => (start, side, 0),
            Side::After => (region.end, side, len),
        };
        let key = Key { at, side: order, nesting, number: self.made };
        let edit = Edit { region, text, replaces: side == Side::Instead };
        let mut overlap = None;
        // Only the last edit before this one can be a replacement that reaches over it.
        let earlier = self.in_order(..Key::first_at(at)).next_back();
        let replacing = Key { side: Side::Instead, ..Key::first_at(edit.region.start) };
        let same_start = self.in_order(replacing..).next();
        for (_, other) in
            earlier.into_iter().chain(same_start).filter(|(key, _)| key.side == Side::Instead)
        {
            if other.region != edit.region && key.is_inside(&edit, &other.region) {
                return;
            } else if other.region.start < at && at < other.region.end {
                overlap = Some(wide(&other.region));
            }
        }
        if side == Side::Instead {
            let region = &edit.region;
            let is_replaced = |Reverse(key): &Reverse<Key>, other: &mut Edit| {
                let is_inside = key.is_inside(other, region);
                if !is_inside && region.start < key.at && key.at < region.end {
                    overlap = Some(wide(&other.region));
                }
                is_inside
            };
            self.edits.extract_if(reversed(Key::touching(region)), is_replaced).for_each(drop);
        }
        match overlap {
            Some(other) => _ = self.error.get_or_insert(RewriteError::Overlap(other, range)),
            None => _ = self.edits.insert(Reverse(key), edit),
        }
    }

    fn apply<'e>(
        &self,
        range: Range<usize>,
        edits: impl Iterator<Item = (&'e Key, &'e Edit)>,
        mut note: impl FnMut(Stretch),
    ) -> String {
        let (mut result, mut at) = (String::with_capacity(range.len()), range.start);
        let mut push = |text: &str, original, copied| {
            note(Stretch { start: result.len(), original, copied });
            result += text;
        };
        for (key, edit) in edits {
            let start = key.at as usize;
            push(&self.source[at..start], at, start - at);
            push(&edit.text, start, 0);
            at = if key.side == Side::Instead { edit.region.end as usize } else { start };
        }
        push(&self.source[at..range.end], at, range.end - at);
        result
    }
}
