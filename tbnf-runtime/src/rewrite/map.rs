//! The way back from rewritten text to its source.

use alloc::vec::Vec;

/// Leads from an offset in the result of a [`Rewrite`](crate::Rewrite) to one in its source, so that
/// a second pass can report errors at the user's own lines.
///
/// # Example
///
/// ```
/// tbnf::tbnf! { mod words { Goal -> first=<id> <id> +> pair; } }
///
/// let tree = words::parse("a\nb")?;
/// let mut edit = tree.rewrite();
/// edit.replace(tree.ast().first(), "x\ny");
/// let (text, map) = edit.finish_with_map()?;
/// assert_eq!(tree.line_column(map.original(text.find('b').unwrap())), (2, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    pub(super) pieces: Vec<Stretch>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stretch {
    /// Where it begins in the result, and in the source.
    pub(super) start: usize,
    pub(super) original: usize,
    /// The bytes that it copies, which are none if it is new text.
    pub(super) copied: usize,
}

impl SourceMap {
    /// Where a byte of the result comes from. For new text, that is where its edit begins.
    pub fn original(&self, offset: usize) -> usize {
        let before = &self.pieces[..self.pieces.partition_point(|piece| piece.start <= offset)];
        before.last().map_or(0, |piece| piece.original + piece.copied.min(offset - piece.start))
    }
}
