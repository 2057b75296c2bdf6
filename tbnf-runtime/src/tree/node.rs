//! Nodes of any kind, and the ways to get from one to others.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

use super::raw::{RawRef, RawTree};
use super::token::Token;
use super::walk::{Flow, Moment, RawWalk};
use crate::arena::Link;
use crate::enumerated::Enumerated;
use crate::error::ActionError;
use crate::span::RawToken;
use crate::symbols::Symbol;

/// Identifies a node within its tree, without borrowing the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(super) Link);

/// A node of any kind. `K` is the grammar's `Kind`.
///
/// Every typed view dereferences to it, and so has these methods too.
///
/// # Example
///
/// ```
/// tbnf::tbnf! {
///     mod calls {
///         Call -> <identifier> '(' Arg/','* ')'  +> call(1);
///         Arg  -> <integer>                      +> number(1);
///     }
/// }
///
/// let tree = calls::parse("max(1, 20)")?;
/// let call = tree.root();
/// assert_eq!((call.kind(), call.value()), (calls::Kind::Call, "max"));
///
/// let last = call.children().last().unwrap();
/// assert_eq!((last.text(), last.span()), ("20", 7..9));
/// assert_eq!(last.parent(), Some(call));
/// assert!(last.cast::<calls::node::Number>().is_some());
/// # Ok::<(), tbnf::ParseError>(())
/// ```
pub struct Node<'t, K> {
    pub(crate) raw: RawRef<'static, 't>,
    kind: PhantomData<K>,
}

impl<'t, K> Node<'t, K> {
    #[inline(always)]
    pub(crate) fn new(raw: RawRef<'static, 't>) -> Self {
        Node { raw, kind: PhantomData }
    }

    pub(crate) fn at(tree: &'t RawTree<'static, 't>, id: NodeId) -> Option<Self> {
        let visible = tree.nodes.get(id.0)?.shape.token().is_none();
        visible.then(|| Node::new(RawRef { tree, link: id.0 }))
    }

    /// The node's identity, for a [`SideTable`](crate::SideTable).
    pub fn id(self) -> NodeId {
        NodeId(self.raw.link)
    }

    /// Its kind: the node name that the grammar gave it.
    #[inline]
    pub fn kind(self) -> K
    where
        K: Enumerated,
    {
        K::ALL[self.raw.shape().kind.index()]
    }

    /// Its name as shown when the tree is displayed.
    pub fn label(self) -> &'static str {
        self.raw.name()
    }

    /// The byte range that it covers in the source.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.raw.span().range()
    }

    /// The source text that it covers.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.raw.tree.source[self.raw.data().span.range()]
    }

    /// The text attached by `name(n)`, or `""` if there is none.
    #[inline]
    pub fn value(self) -> &'t str {
        self.raw.value()
    }

    /// The attached text with its place, for an error about it alone.
    pub fn value_token(self) -> Option<Token<'t>> {
        let token = RawToken { span: self.raw.attached()?, ..RawToken::default() };
        Some(Token::in_tree(self.raw.tree, token))
    }

    /// The id of the attached text, if a `lookup()` token had that text.
    pub fn symbol(self) -> Option<Symbol> {
        self.raw.tree.symbols.find(&self.raw.tree.source, self.value())
    }

    /// Whether recovery inserted the attached token, or all of the node's tokens. The second test
    /// applies only to nodes that cannot match empty input.
    pub fn is_inserted(self) -> bool {
        let inserted = |span| {
            Token::in_tree(self.raw.tree, RawToken { span, ..RawToken::default() }).is_inserted()
        };
        let attached = self.raw.attached().filter(|_| !self.raw.shape().attaches_itself);
        attached.is_some_and(inserted)
            || !self.raw.shape().nullable && inserted(self.raw.data().span)
    }

    /// Its children in order.
    #[inline]
    pub fn children(self) -> Children<'t, K> {
        Children(self.raw.first_child().map(Node::new))
    }

    /// Its parent, or `None` for the top node. The first call on a tree walks the whole tree.
    pub fn parent(self) -> Option<Self> {
        self.raw.parent().map(Node::new)
    }

    /// Its tokens in order, if [`Parser::keep_tokens`](crate::Parser::keep_tokens) was set.
    pub fn tokens(
        self,
    ) -> impl DoubleEndedIterator<Item = Token<'t>> + ExactSizeIterator + Clone + use<'t, K> {
        self.raw.tree.tokens_in(self.raw.span())
    }

    /// The kept comments that stand directly before it, without those that end a line of code.
    pub fn comments_before(
        self,
    ) -> impl DoubleEndedIterator<Item = Token<'t>> + ExactSizeIterator + Clone + use<'t, K> {
        self.raw.tree.comment_tokens(self.raw.tree.comments_before(self.raw.span().start))
    }

    /// The kept comments that stand directly after it, on its last line.
    pub fn comments_after(
        self,
    ) -> impl DoubleEndedIterator<Item = Token<'t>> + ExactSizeIterator + Clone + use<'t, K> {
        self.raw.tree.comment_tokens(self.raw.tree.comments_after(self.raw.span()))
    }

    /// Wraps your own error with this node's span, line and column.
    pub fn error<E>(self, error: E) -> ActionError<E> {
        ActionError::at(error, self.raw.tree.place(self.raw.span()))
    }

    /// Converts to a typed view or a rule's enum. Returns `None` if that type cannot hold this
    /// node's kind.
    #[inline]
    pub fn cast<V: View<'t, Kind = K>>(self) -> Option<V> {
        V::cast(self)
    }

    /// Walks this node and all below it.
    pub fn walk(self) -> Walk<'t, K> {
        Walk::new(self)
    }

    /// Walks this node and all below it with an implementation of the module's `Visitor`. Returns
    /// [`Flow::Stop`] if the visitor stopped the walk.
    pub fn visit<V: ?Sized>(self, visitor: &mut V) -> Flow
    where
        K: CallVisitor<'t, V>,
    {
        let mut walk = self.walk();
        while let Some((moment, node)) = walk.next() {
            match K::visit(visitor, moment, node) {
                Flow::Continue => {}
                Flow::Skip => walk.skip_children(),
                Flow::Stop => return Flow::Stop,
            }
        }
        Flow::Continue
    }
}

impl<K> Clone for Node<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Node<'_, K> {}

/// Nodes are equal if they are the same node of the same tree.
impl<K> PartialEq for Node<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.raw.tree, other.raw.tree) && self.raw.link == other.raw.link
    }
}

impl<K> Eq for Node<'_, K> {}

impl<K> Hash for Node<'_, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.raw.link.hash(state);
    }
}

/// The children of a [`Node`].
#[derive(Clone, Debug)]
pub struct Children<'t, K>(Option<Node<'t, K>>);

impl<'t, K> Iterator for Children<'t, K> {
    type Item = Node<'t, K>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let child = self.0?;
        self.0 = child.raw.next_sibling().map(Node::new);
        Some(child)
    }
}

impl<K> FusedIterator for Children<'_, K> {}

/// A typed view of a node: a type of the module `node`, an enum of the module `ast`, or `Ast`.
pub trait View<'t>: Copy {
    /// The grammar's `Kind`.
    type Kind;

    /// Converts `node`, or returns `None` if this type cannot hold its kind.
    fn cast(node: Node<'t, Self::Kind>) -> Option<Self>;
}

/// Calls the methods of the generated `Visitor` trait on a `V`.
pub trait CallVisitor<'t, V: ?Sized>: Sized {
    /// Calls the method for this node's kind and this moment.
    fn visit(visitor: &mut V, moment: Moment, node: Node<'t, Self>) -> Flow;
}

/// An iterator over the events of a depth-first walk.
///
/// # Example
///
/// This collects the atoms that are not quoted:
///
/// ```
/// use tbnf::Moment;
///
/// tbnf::tbnf! {
///     mod lisp {
///         Item -> '(' Item* ')'  +> list
///              -> quote Item     +> quoted
///              -> <identifier>   +> atom(1);
///     }
/// }
///
/// let tree = lisp::parse("(f quote (a b) c)")?;
/// let (mut walk, mut atoms) = (tree.walk(), Vec::new());
/// while let Some((moment, node)) = walk.next() {
///     match (moment, node.kind()) {
///         (Moment::Enter, lisp::Kind::Quoted) => walk.skip_children(),
///         (Moment::Enter, lisp::Kind::Atom) => atoms.push(node.value()),
///         _ => {}
///     }
/// }
/// assert_eq!(atoms, ["f", "c"]);
/// # Ok::<(), tbnf::ParseError>(())
/// ```
#[derive(Clone)]
pub struct Walk<'t, K> {
    raw: RawWalk<'static, 't>,
    kind: PhantomData<K>,
}

impl<'t, K> Walk<'t, K> {
    pub(super) fn new(top: Node<'t, K>) -> Self {
        Walk { raw: RawWalk::new(top.raw), kind: PhantomData }
    }

    /// After [`Moment::Enter`] or [`Moment::Between`], skips the node's remaining children.
    pub fn skip_children(&mut self) {
        self.raw.skip_children();
    }
}

impl<'t, K> Iterator for Walk<'t, K> {
    type Item = (Moment, Node<'t, K>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.raw.next().map(|(moment, node)| (moment, Node::new(node)))
    }
}

impl<K> FusedIterator for Walk<'_, K> {}

impl<K> fmt::Debug for Walk<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk").field("depth", &self.raw.depth()).finish_non_exhaustive()
    }
}
