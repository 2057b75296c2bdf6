//! The tree of one input, with its grammar's types.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;
use core::marker::PhantomData;

use tbnf_tables::ActionId;

use crate::error::ActionError;
use crate::export::Export;
use crate::grammar::{DeclaresNames, Grammar};
use crate::rewrite::Rewrite;
use crate::span::Span;
use crate::symbols::Symbol;
use crate::tree::{
    CallVisitor, Emitter, Flow, Node, NodeId, Output, Pass, RawTree, Token, Walk, required,
    run_pass,
};

/// Calls the methods of the generated `NodeActions` trait on an `A`.
pub trait CallNodeActions<A>: Sized {
    /// The actions' error.
    type Error;

    /// Calls a node action.
    fn act(
        actions: &mut A,
        action: ActionId,
        node: Node<'_, Self>,
        out: &mut Emitter<'_>,
    ) -> Result<(), Self::Error>;
}

/// The tree of one input. `Display` prints it indented, one node per line.
///
/// It is a flat arena, so no depth can overflow the stack in dropping, cloning or printing it.
///
/// # Example
///
/// ```
/// tbnf::tbnf! {
///     mod calc {
///         Sum -> lhs=Int '+' rhs=Int  *> add    emit("ADD");
///         Int -> <integer>            *> int(1) emit("%s ");
///     }
/// }
///
/// let tree = calc::parse("1 + 2")?;
/// assert_eq!(tree.ast().rhs().value(), "2");
/// assert_eq!(tree.emit(), "1 2 ADD");
/// assert_eq!(tree.to_string(), "+ add\n  + int (1)\n  + int (2)\n");
/// # Ok::<(), tbnf::ParseError>(())
/// ```
pub struct Tree<'s, G> {
    pub(crate) raw: RawTree<'static, 's>,
    grammar: PhantomData<fn() -> G>,
}

impl<'s, G: Grammar> Tree<'s, G> {
    pub(crate) fn new(raw: RawTree<'static, 's>) -> Self {
        Tree { raw, grammar: PhantomData }
    }

    /// The top node, typed.
    pub fn ast(&self) -> G::Root<'_> {
        required(self.root().cast())
    }

    /// The top node, untyped.
    pub fn root(&self) -> Node<'_, G::Kind> {
        Node::new(self.raw.root())
    }

    /// The node with an id from this tree. For an id from another tree, the result is unspecified.
    pub fn node(&self, id: NodeId) -> Option<Node<'_, G::Kind>> {
        Node::at(&self.raw, id)
    }

    /// The text that was parsed.
    pub fn source(&self) -> &str {
        &self.raw.source
    }

    /// The tree with its own copy of the source: `Send + Sync + 'static`.
    pub fn into_owned(self) -> Tree<'static, G> {
        let raw = self.raw;
        Tree::new(RawTree {
            tables: raw.tables,
            source: Cow::Owned(raw.source.into_owned()),
            nodes: raw.nodes,
            root: raw.root,
            symbols: raw.symbols,
            comments: raw.comments,
            tokens: raw.tokens,
            insertions: raw.insertions,
            parents: raw.parents,
            lines: raw.lines,
            origin: (raw.origin.0.after(raw.origin.1), ""),
        })
    }

    /// The id of `text`, if a `lookup()` token had that text.
    pub fn symbol(&self, text: &str) -> Option<Symbol> {
        self.raw.symbols.find(&self.raw.source, text)
    }

    /// The comments in order, if [`Parser::keep_comments`](crate::Parser::keep_comments) was set.
    pub fn comments(&self) -> impl Iterator<Item = Token<'_>> {
        self.raw.comment_tokens(&self.raw.comments)
    }

    /// Every token that has text, in order, if [`Parser::keep_tokens`](crate::Parser::keep_tokens) was
    /// set. What lies between them is comments and skipped text.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Token<'_>> + ExactSizeIterator + Clone {
        self.raw.tokens_in(Span::new(0, self.source().len()))
    }

    /// The line and the column of a byte of the source, counted as in errors. An offset past the end
    /// counts as the end. The first call builds an index.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        self.raw.line_column(offset)
    }

    /// Resolves the names that the grammar declares, and returns a `tbnf::Names`. It needs the feature
    /// `names`, and takes time linear in the tree on each call.
    pub fn names(&self) -> <G::Kind as DeclaresNames>::Names<'_>
    where
        G::Kind: DeclaresNames,
    {
        G::Kind::names(&self.raw)
    }

    /// Begins a list of edits to the source.
    pub fn rewrite(&self) -> Rewrite<'_> {
        Rewrite::new(self.source())
    }

    /// The tree with the names of its fields, and the tokens in them, for a picture or for export.
    pub fn with_fields(&self) -> Export<'_> {
        self.raw.export(true)
    }

    /// Walks the tree depth first, visiting each node on entering it, between its children and on
    /// leaving it.
    pub fn walk(&self) -> Walk<'_, G::Kind> {
        self.root().walk()
    }

    /// Walks the tree with an implementation of the module's `Visitor`. Returns [`Flow::Stop`] if
    /// the visitor stopped the walk.
    pub fn visit<'t, V: ?Sized>(&'t self, visitor: &mut V) -> Flow
    where
        G::Kind: CallVisitor<'t, V>,
    {
        self.root().visit(visitor)
    }

    /// Runs an attribute pass, with `inherited` as the top node's inherited value. Returns that
    /// node's synthesized value.
    ///
    /// # Errors
    /// The first error of the pass, with the node at which it arose.
    pub fn run_pass<'t, P: Pass<'t, G::Kind>>(
        &'t self,
        pass: &mut P,
        inherited: P::Down,
    ) -> Result<P::Up, ActionError<P::Error>> {
        run_pass(self.root(), pass, inherited)
    }

    /// Returns the output of the emit strings. Node actions are skipped.
    pub fn emit(&self) -> String {
        self.raw.emit()
    }

    /// Writes the output of [`emit`](Self::emit) to a [`fmt::Write`] or a `std::io::Write`.
    ///
    /// # Errors
    /// Any error of the writer.
    pub fn emit_to<Sort, W: Output<Sort> + ?Sized>(&self, out: &mut W) -> Result<(), W::Error> {
        self.raw.emit_to(out)
    }

    /// Returns the output of the emit strings and of `actions`, which implements the module's
    /// `NodeActions`.
    ///
    /// # Errors
    /// The first error of an action, with the node at which it arose.
    pub fn emit_with<A>(
        &self,
        actions: &mut A,
    ) -> Result<String, ActionError<<G::Kind as CallNodeActions<A>>::Error>>
    where
        G::Kind: CallNodeActions<A>,
    {
        let act = |action, argument, node, out: &mut Emitter<'_>| {
            out.argument = argument;
            G::Kind::act(actions, action, Node::new(node), out)
                .map_err(|error| ActionError::at(error, self.raw.place(node.span())))
        };
        self.raw.run_emitter(act, usize::MAX, |_| Ok(()))
    }

    /// The tree in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        self.raw.export(false).to_dot()
    }

    /// The tree as a stand-alone SVG picture.
    pub fn to_svg(&self) -> String {
        self.raw.export(false).to_svg()
    }
}

impl<G> Clone for Tree<'_, G> {
    fn clone(&self) -> Self {
        Tree { raw: self.raw.clone(), grammar: PhantomData }
    }
}

impl<G> fmt::Display for Tree<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.raw.export(false), f)
    }
}

impl<G> fmt::Debug for Tree<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.raw, f)
    }
}

#[cfg(feature = "serde")]
impl<G> serde_core::Serialize for Tree<'_, G> {
    fn serialize<S: serde_core::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.raw.export(false).serialize(serializer)
    }
}
