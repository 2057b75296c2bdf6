//! The comments of owned nodes.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

use hashbrown::HashMap;
use tbnf_runtime::tables::Tag;
use tbnf_runtime::{Aside, NodeId, RawRef, Span};

use crate::language::LINE_ENDS;

/// The comments of an owned node, which `to_source` writes back. It acts as a `Vec`, and `Default`
/// gives an empty one. Comparisons of nodes ignore it.
///
/// # Example
///
/// ```
/// use tbnf::{Comment, CommentPlace};
///
/// tbnf::tbnf! { #[tbnf(owned, print)] mod moves { %comment "#"; Move -> go <int> ';' +> go(2); } }
///
/// let mut go: moves::owned::node::Go = moves::parse("go 1 ;  # far")?.ast().into();
/// assert_eq!(go.comments[0].place, CommentPlace::After);
/// go.comments.push(Comment { text: "# First".into(), place: CommentPlace::Above });
/// assert_eq!(go.to_source(80).unwrap(), "# First\ngo 1; # far\n");
/// # Ok::<(), tbnf::ParseError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Comments(Vec<Comment>);

/// One of a node's [`Comments`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    /// All of it, with its opener and its closer.
    pub text: String,
    /// Where it stands.
    pub place: CommentPlace,
}

/// Where a [`Comment`] stands. If no line may end there, it moves to the next place where one may.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CommentPlace {
    /// On a line of its own before the node.
    Above,
    /// Before the node, on its first line.
    Before,
    /// Before the last token of a node that has no children.
    Inside,
    /// After the node, on its last line.
    After,
    /// On a line of its own after the node.
    Below,
}

impl Aside for Comments {}

impl Deref for Comments {
    type Target = Vec<Comment>;

    fn deref(&self) -> &Vec<Comment> {
        &self.0
    }
}

impl DerefMut for Comments {
    fn deref_mut(&mut self) -> &mut Vec<Comment> {
        &mut self.0
    }
}

impl From<Vec<Comment>> for Comments {
    fn from(comments: Vec<Comment>) -> Self {
        Comments(comments)
    }
}

/// Each comment of a subtree, with the one node that it belongs to.
#[derive(Default)]
pub struct Attached(HashMap<NodeId, Comments>);

impl Attached {
    /// The top node of a tree also gets the comments around it.
    pub fn new(top: RawRef<'_, '_>) -> Self {
        let (source, (_, all)) = (top.tree().source(), top.tree().lexemes());
        let within = |span: Span| {
            let rest = &all[all.partition_point(|comment| comment.start < span.start)..];
            &rest[..rest.partition_point(|comment| comment.start < span.end)]
        };
        let (mut attached, is_root) = (Attached::default(), top.id() == top.tree().root().id());
        let (before, after) = top.comments_around();
        let mut own = if is_root { all } else { within(Span { start: before, end: after }) };
        if own.is_empty() {
            return attached;
        }
        // The top node is the only child of an imagined parent.
        let (mut pending, mut children, mut parent) = (Vec::new(), alloc::vec![top], None);
        let (mut kept, mut holder) = (Vec::<Span>::new(), None);
        loop {
            let mut rest = &children[..];
            let mut previous = None;
            while let Some(&comment) = own.first() {
                // A comment in text that the node keeps is written with that text.
                if kept[..kept.partition_point(|span| span.start <= comment.start)]
                    .last()
                    .is_some_and(|span| comment.start < span.end)
                {
                    own = &own[1..];
                    continue;
                }
                while let [child, later @ ..] = rest
                    && code_end(source, all, child.extent()) <= comment.start
                {
                    (previous, rest) = (Some(*child), later);
                }
                let next = rest.first().copied();
                if let Some(child) = next.filter(|child| child.extent().start <= comment.start) {
                    let end = code_end(source, all, child.extent());
                    let (inner, later) = own.split_at(own.partition_point(|own| own.start < end));
                    pending.push((child, inner));
                    own = later;
                    continue;
                }
                let code =
                    source[..comment.start as usize].trim_end_matches([' ', '\t', '\u{feff}']);
                let begins_line = code.is_empty() || code.ends_with(LINE_ENDS);
                let text = &source[comment.range()];
                let rest_of_line = source[comment.end as usize..].trim_start_matches([' ', '\t']);
                let ends_line = rest_of_line.is_empty()
                    || rest_of_line.starts_with(LINE_ENDS)
                    || text.ends_with(LINE_ENDS);
                let (node, place) = match (previous, next) {
                    (Some(node), _) if !begins_line && (ends_line || next.is_none()) => {
                        (node, CommentPlace::After)
                    }
                    (_, Some(node)) => {
                        (node, if ends_line { CommentPlace::Above } else { CommentPlace::Before })
                    }
                    (Some(node), None) => (node, CommentPlace::Below),
                    (None, None) if let Some(parent) = parent => (parent, CommentPlace::Inside),
                    (None, None) => (top, CommentPlace::Above),
                };
                let is_leading = matches!(place, CommentPlace::Above | CommentPlace::Before);
                let node = match holder {
                    _ if place == CommentPlace::Inside => node,
                    Some((key, inner)) if key == (node.id(), is_leading) => inner,
                    _ => {
                        holder
                            .insert(((node.id(), is_leading), item_at_edge(node, all, is_leading)))
                            .1
                    }
                };
                let text = text.trim_end_matches(LINE_ENDS).into();
                attached.0.entry(node.id()).or_default().push(Comment { text, place });
                own = &own[1..];
            }
            let Some((node, inner)) = pending.pop() else { return attached };
            let is_child = |(tag, child): &(Tag, RawRef<'_, '_>)| {
                *tag != Tag::ATTACHED
                    && child.token().is_none()
                    && child.extent().start < child.extent().end
            };
            children.clear();
            children.extend(node.fields().filter(is_child).map(|(_, child)| child));
            children.sort_by_key(|child| child.extent().start);
            kept.clear();
            kept.extend(
                node.fields()
                    .filter_map(|(_, child)| Some(child.token()?.span))
                    .chain(node.attached()),
            );
            kept.sort_by_key(|span| span.start);
            (own, parent) = (inner, Some(node));
        }
    }

    /// The comments of a node, which it gets only once.
    pub fn take(&mut self, node: NodeId) -> Comments {
        if self.0.is_empty() {
            Comments::default()
        } else {
            self.0.remove(&node).unwrap_or_default()
        }
    }
}

/// A comment beside a list that has no brackets belongs to the first or the last item.
fn item_at_edge<'g, 't>(
    mut node: RawRef<'g, 't>,
    comments: &[Span],
    is_first: bool,
) -> RawRef<'g, 't> {
    let edge = |node: RawRef<'_, '_>| match is_first {
        true => node.extent().start,
        false => code_end(node.tree().source(), comments, node.extent()),
    };
    loop {
        let items = || {
            node.fields().filter(|(tag, child)| *tag != Tag::ATTACHED && child.token().is_none())
        };
        match if is_first { items().next() } else { items().last() } {
            Some((tag, item))
                if edge(item) == edge(node) && items().filter(|own| own.0 == tag).count() > 1 =>
            {
                node = item
            }
            _ => return node,
        }
    }
}

/// Where the last token of `span` ends, if the span goes on to the end of its line.
fn code_end(source: &str, comments: &[Span], span: Span) -> u32 {
    let trimmed =
        |end: u32| span.start + source[span.start as usize..end as usize].trim_end().len() as u32;
    let mut end = trimmed(span.end);
    while let Some(last) = comments[..comments.partition_point(|own| own.start < end)].last()
        && last.end >= end
        && last.start >= span.start
    {
        end = trimmed(last.start);
    }
    end
}
