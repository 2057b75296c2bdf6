//! The typed parser.

use core::fmt;
use core::marker::PhantomData;

use tbnf_tables::Syntax;

use crate::actions::{Acting, CallActions};
use crate::drive::NoHooks;
use crate::engine::{Engine, Job, Recovered};
use crate::error::{ActionError, Error, ParseError};
use crate::grammar::Grammar;
use crate::input::Input;
use crate::read::Goal;
#[cfg(feature = "std")]
use crate::stream::{Items, Stream};
use crate::typed_tree::Tree;

/// A parser with options, which reuses its allocations from one input to the next.
///
/// The functions of a generated module, such as `parse`, each use a new one.
///
/// # Example
///
/// One parser with a depth limit reads several inputs:
///
/// ```
/// tbnf::tbnf! { mod lists { Item -> '(' Item* ')' +> list | <integer> +> number(1); } }
///
/// let mut parser = lists::Parser::new().max_depth(8);
/// for (text, items) in [("(1 2 3)", 3), ("((1) 2)", 2)] {
///     let tree = parser.parse(text)?;
///     assert_eq!(tree.root().children().count(), items);
///     parser.recycle(tree);
/// }
///
/// let error = parser.parse("((((((((((1))))))))))").unwrap_err();
/// assert_eq!(error.message(), "the input nests deeper than the limit of 8");
/// # Ok::<(), tbnf::ParseError>(())
/// ```
pub struct Parser<G> {
    engine: Engine,
    max_errors: usize,
    keep_comments: Option<bool>,
    max_item_bytes: Option<usize>,
    grammar: PhantomData<fn() -> G>,
}

impl<G> Default for Parser<G> {
    fn default() -> Self {
        Parser {
            engine: Engine::default(),
            max_errors: usize::MAX,
            keep_comments: None,
            max_item_bytes: None,
            grammar: PhantomData,
        }
    }
}

impl<G> fmt::Debug for Parser<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("max_depth", &self.engine.machine.max_depth)
            .field("max_errors", &self.max_errors)
            .finish_non_exhaustive()
    }
}

impl<G: Grammar> Parser<G> {
    /// A parser with no limit on depth or errors.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refuses input that needs more than `depth` symbols on the parser's stack at once. Each open
    /// bracket is one, and so is each operand or operator that waits for its right side.
    #[must_use]
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.engine.set_max_depth(depth);
        self
    }

    /// Refuses input for which `%lookahead` needs more than about so many `bytes` to decide a conflict.
    /// The default is 512 MiB.
    #[must_use]
    pub fn max_lookahead_memory(mut self, bytes: usize) -> Self {
        self.engine.set_max_lookahead_memory(bytes);
        self
    }

    /// In a [`stream`](Self::stream), refuses an item that needs more text than this, with the blanks
    /// and comments before it. The default is 1 GiB, and the most is 2 GiB.
    #[must_use]
    pub fn max_item_bytes(mut self, bytes: usize) -> Self {
        self.max_item_bytes = Some(bytes);
        self
    }

    /// Stops recovering, with no tree, at this many errors. 0 counts as 1.
    #[must_use]
    pub fn max_errors(mut self, errors: usize) -> Self {
        self.max_errors = errors.max(1);
        self
    }

    /// Keeps what `%comment` matches, for [`Tree::comments`]. That is the default only under
    /// `#[tbnf(owned, print)]`.
    #[must_use]
    pub fn keep_comments(mut self, keep: bool) -> Self {
        self.keep_comments = Some(keep);
        self
    }

    /// Keeps the tokens, for [`Tree::tokens`], and the comments too.
    #[must_use]
    pub fn keep_tokens(mut self, keep: bool) -> Self {
        self.engine.input.kept = keep.then(Default::default);
        self
    }

    /// Consumes a tree, and reuses its allocations for the next input.
    pub fn recycle(&mut self, tree: Tree<'_, G>) {
        self.engine.recycle(tree.raw);
    }

    /// Builds the tree, and calls no action.
    ///
    /// # Errors
    /// The first syntax error.
    pub fn parse<'s, 'i>(
        &mut self,
        input: impl Into<Input<'s, 'i, G::Terminal>>,
    ) -> Result<Tree<'s, G>, ParseError> {
        first_error(self.run(job::<G>(input.into(), 1)))
    }

    /// Builds a tree in spite of syntax errors, and calls no action.
    pub fn parse_recovering<'s, 'i>(
        &mut self,
        input: impl Into<Input<'s, 'i, G::Terminal>>,
    ) -> Recovered<Tree<'s, G>> {
        self.run(job::<G>(input.into(), self.max_errors))
    }

    /// Builds the tree, and calls token and parse actions.
    ///
    /// # Errors
    /// The first syntax error, or the error of an action.
    pub fn parse_with<'s, 'i, A>(
        &mut self,
        actions: &mut A,
        input: impl Into<Input<'s, 'i, G::Terminal>>,
    ) -> Result<Tree<'s, G>, Error<G::Error>>
    where
        G: CallActions<A>,
    {
        let (recovered, _) =
            self.run_with(actions, job::<G>(input.into(), 1), true).map_err(Error::Action)?;
        first_error(recovered).map_err(Error::Syntax)
    }

    /// Builds a tree in spite of syntax errors, and calls token and parse actions. A token that
    /// recovery inserted is passed to them with empty text.
    ///
    /// # Errors
    /// The error of an action, which ends the parse. It holds the syntax errors so far.
    pub fn parse_recovering_with<'s, 'i, A>(
        &mut self,
        actions: &mut A,
        input: impl Into<Input<'s, 'i, G::Terminal>>,
    ) -> Result<Recovered<Tree<'s, G>>, ActionError<G::Error>>
    where
        G: CallActions<A>,
    {
        Ok(self.run_with(actions, job::<G>(input.into(), self.max_errors), true)?.0)
    }

    /// Calls token and parse actions, builds no tree, and returns the start rule's value.
    ///
    /// # Errors
    /// The first syntax error, or the error of an action.
    pub fn evaluate<'s, 'i, A>(
        &mut self,
        actions: &mut A,
        input: impl Into<Input<'s, 'i, G::Terminal>>,
    ) -> Result<G::Output, Error<G::Error>>
    where
        G: CallActions<A>,
    {
        let (recovered, output) =
            self.run_with(actions, job::<G>(input.into(), 1), false).map_err(Error::Action)?;
        self.recycle(first_error(recovered).map_err(Error::Syntax)?);
        Ok(output.expect("the start rule of an accepted input has its value"))
    }

    /// Builds the tree of the longest prefix that is a sentence, and calls no action. Also returns the
    /// offset at which its last token ends.
    ///
    /// ```
    /// tbnf::tbnf! { mod sum { Sum -> <integer>/'+'+; } }
    ///
    /// let (tree, end) = sum::Parser::new().parse_prefix("1 + 2 + three")?;
    /// assert_eq!((tree.source(), end), ("1 + 2", 5));
    /// # Ok::<(), tbnf::ParseError>(())
    /// ```
    ///
    /// # Errors
    /// If no prefix is a sentence, the first syntax error.
    pub fn parse_prefix<'s, 'i>(
        &mut self,
        input: impl Into<Input<'s, 'i, G::Terminal>>,
    ) -> Result<(Tree<'s, G>, usize), ParseError> {
        first_error(self.run(Job { goal: Goal::Prefix, ..job::<G>(input.into(), 1) })).map(with_end)
    }

    /// The same with token and parse actions. Token actions also see tokens after the prefix.
    ///
    /// # Errors
    /// The first syntax error if no prefix is a sentence, or the error of an action.
    pub fn parse_prefix_with<'s, 'i, A>(
        &mut self,
        actions: &mut A,
        input: impl Into<Input<'s, 'i, G::Terminal>>,
    ) -> Result<(Tree<'s, G>, usize), Error<G::Error>>
    where
        G: CallActions<A>,
    {
        let job = Job { goal: Goal::Prefix, ..job::<G>(input.into(), 1) };
        let (recovered, _) = self.run_with(actions, job, true).map_err(Error::Action)?;
        first_error(recovered).map(with_end).map_err(Error::Syntax)
    }

    /// Parses one item after another from `reader`, which needs no buffer of its own.
    #[cfg(feature = "std")]
    pub fn stream<R: std::io::Read>(mut self, reader: R) -> Stream<G, R> {
        self.choose_comments();
        Stream::new(Items::new(self.engine, G::ENTRY, self.max_item_bytes), reader)
    }

    fn choose_comments(&mut self) {
        let input = &mut self.engine.input;
        input.lexer.keeps_comments =
            self.keep_comments.unwrap_or(G::KEEPS_COMMENTS) || input.kept.is_some();
    }

    fn run<'s>(&mut self, job: Job<'s, '_>) -> Recovered<Tree<'s, G>> {
        let source = job.source;
        self.choose_comments();
        let mut outcome = self.engine.run(G::SYNTAX, job, &mut NoHooks);
        name_expected::<G>(&mut outcome.errors);
        self.engine.finish(G::SYNTAX.tables(), source, outcome).map(Tree::new)
    }

    fn run_with<'s, A>(
        &mut self,
        actions: &mut A,
        job: Job<'s, '_>,
        builds_tree: bool,
    ) -> Result<Acted<'s, G, A>, ActionError<G::Error>>
    where
        G: CallActions<A>,
    {
        let source = job.source;
        self.choose_comments();
        let mut acting = Acting::<G, A>::new(actions, source, builds_tree);
        let mut outcome = self.engine.run(G::SYNTAX, job, &mut acting);
        name_expected::<G>(&mut outcome.errors);
        if let Some(failure) = acting.failure.take() {
            return Err(failure.after(outcome.errors));
        }
        let recovered = self.engine.finish(G::SYNTAX.tables(), source, outcome);
        Ok((recovered.map(Tree::new), acting.into_output()))
    }
}

type Acted<'s, G, A> = (Recovered<Tree<'s, G>>, Option<<G as CallActions<A>>::Output>);

fn job<'s, 'i, G: Grammar>(input: Input<'s, 'i, G::Terminal>, max_errors: usize) -> Job<'s, 'i> {
    Job {
        entry: G::ENTRY,
        source: input.source,
        external: input.external,
        max_errors,
        goal: Goal::Whole,
    }
}

fn with_end<G: Grammar>(tree: Tree<'_, G>) -> (Tree<'_, G>, usize) {
    let end = tree.source().len();
    (tree, end)
}

fn name_expected<G: Grammar>(errors: &mut [ParseError]) {
    errors.iter_mut().for_each(|error| crate::error::name_expected(error, G::SYNTAX.tables()));
}

fn first_error<T>(mut recovered: Recovered<T>) -> Result<T, ParseError> {
    recovered.tree.ok_or_else(|| recovered.errors.swap_remove(0))
}
