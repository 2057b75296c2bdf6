//! A stream in terms of the generated types.

use alloc::string::String;
use core::fmt;
use core::marker::PhantomData;
use std::io::Read;

use tbnf_tables::Syntax;

use super::items::{Items, Loops, Plain};
use crate::actions::{Acting, CallActions, Values};
use crate::drive::{AnyLoop, ParseLoop};
use crate::error::{ActionError, Error, Origin, ParseError, Report, name_expected};
use crate::grammar::Grammar;
use crate::typed_tree::Tree;

/// The items of an input of any size, as [`Parser::stream`](crate::Parser::stream) returns them.
///
/// Each item is the longest run of tokens that is a sentence. Its tree borrows the stream, so this is
/// not an `Iterator`. The spans of a tree are in its own text, and those of an error in the stream.
///
/// # Example
///
/// ```
/// tbnf::tbnf! { mod moves { Move -> go <integer> ';' +> go(2); } }
///
/// let mut stream = moves::Parser::new().stream("go 1;\ngo go;\ngo 3;".as_bytes());
/// let mut all = Vec::new();
/// while let Some(item) = stream.next() {
///     all.push(match item {
///         Ok(tree) => tree.ast().value().to_owned(),
///         Err(error) => error.to_string(),
///     });
/// }
/// assert_eq!(all, ["1", "2:4: expected integer, found `go`", "3"]);
/// ```
pub struct Stream<G, R> {
    items: Items,
    reader: R,
    grammar: PhantomData<fn() -> G>,
}

impl<G: Grammar, R: Read> Stream<G, R> {
    pub(crate) fn new(items: Items, reader: R) -> Self {
        Stream { items, reader, grammar: PhantomData }
    }

    /// The next item or error, with no action called. After an error of the reader the stream ends,
    /// and after any other it goes on at the next item.
    #[expect(clippy::should_implement_trait, reason = "an item borrows the stream")]
    pub fn next(&mut self) -> Option<Result<Tree<'_, G>, ParseError>> {
        match self.items.advance(G::SYNTAX, &mut self.reader, &mut Plain(G::SYNTAX))? {
            Ok(part) => Some(Ok(Tree::new(self.items.tree(G::SYNTAX.tables(), part)))),
            Err(error) => Some(Err(named::<G>(error))),
        }
    }

    /// The same with token and parse actions, each of which runs once.
    pub fn next_with<A>(&mut self, actions: &mut A) -> Option<Result<Tree<'_, G>, Error<G::Error>>>
    where
        G: CallActions<A>,
    {
        let mut loops = WithActions::<G, A> { actions, values: Values::default(), failure: None };
        let item = self.items.advance(G::SYNTAX, &mut self.reader, &mut loops)?;
        Some(item.map(|part| Tree::new(self.items.tree(G::SYNTAX.tables(), part))).map_err(
            |error| match loops.failure {
                Some(failure) => Error::Action(failure),
                None => Error::Syntax(named::<G>(error)),
            },
        ))
    }

    /// The error that the stream has just returned, in rustc's style, with the lines that it concerns.
    pub fn render(&self, file_name: &str, error: impl Into<Report>) -> String {
        self.items.render(error.into(), file_name)
    }
}

impl<G, R> fmt::Debug for Stream<G, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}

fn named<G: Grammar>(error: Option<ParseError>) -> ParseError {
    let mut error = error.expect("no action has failed");
    name_expected(&mut error, G::SYNTAX.tables());
    error
}

struct WithActions<'a, G: CallActions<A>, A> {
    actions: &'a mut A,
    values: Values<G::Value>,
    failure: Option<ActionError<G::Error>>,
}

impl<G: CallActions<A>, A> Loops for WithActions<'_, G, A> {
    fn lend(
        &mut self,
        text: &str,
        item: (u32, Origin),
        work: &mut dyn FnMut(&mut dyn AnyLoop),
    ) -> Option<u32> {
        let mut hooks = Acting::<G, A>::new(self.actions, text, true);
        (hooks.item, hooks.values) = (Some(item), core::mem::take(&mut self.values));
        work(&mut ParseLoop { grammar: G::SYNTAX, hooks: &mut hooks });
        (self.values, self.failure) = (hooks.values, hooks.failure);
        Some((self.failure.as_ref()?.span().end - item.1.offset) as u32)
    }
}
