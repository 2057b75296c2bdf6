//! Everything that generated code uses. It can change in any release.

pub use alloc::boxed::Box;
pub use alloc::string::String;
pub use alloc::vec::Vec;

pub use logos;
pub use tbnf_macros::tbnf;
#[cfg(feature = "names")]
pub use tbnf_names::Names;
#[cfg(feature = "print")]
pub use tbnf_print::{Attached, Comments, PrintError, Printer};
pub use tbnf_runtime::*;

/// The macro writes the tables with `Debug`, so every name that `Debug` prints must be in scope
/// here.
pub mod tables {
    pub use alloc::borrow::Cow::Borrowed;

    pub use tbnf_runtime::tables::*;
    pub use tbnf_runtime::tables::{
        Build::*, Follower::*, Grouping::*, Lexeme::*, Mark::*, ModeChange::*, NameRole::*,
        Piece::*, Step::*, Value::*,
    };
}

/// The same for the table of the feature `print`.
#[cfg(feature = "print")]
pub mod printing {
    pub use alloc::borrow::Cow::Borrowed;

    pub use tbnf_runtime::tables::*;
    pub use tbnf_runtime::tables::{
        Breaking::*,
        Kept::{Text, *},
        Makes::*,
        PrintedSymbol::{Terminal, *},
    };
}

/// Calls the visitor's `enter`, `between` or `leave` method, according to `moment`.
#[inline(always)]
pub fn by_moment<V: ?Sized, N>(
    visitor: &mut V,
    moment: Moment,
    node: N,
    enter: impl FnOnce(&mut V, N) -> Flow,
    between: impl FnOnce(&mut V, N) -> Flow,
    leave: impl FnOnce(&mut V, N) -> Flow,
) -> Flow {
    match moment {
        Moment::Enter => enter(visitor, node),
        Moment::Between => between(visitor, node),
        Moment::Leave => leave(visitor, node),
    }
}

/// Implements [`Syntax::scan`] with a logos lexer, whose token discriminants are pattern ids.
#[inline(always)]
pub fn scan<'s, T>(source: &'s [u8], at: usize, number: impl Fn(T) -> u16) -> Option<tables::Match>
where
    T: logos::Logos<'s, Source = [u8], Extras = ()>,
{
    let mut lexer = T::lexer(&source[at..]);
    let pattern = tables::PatternId(number(lexer.next()?.ok()?));
    Some(tables::Match { pattern, end: at + lexer.span().end })
}

/// Implements [`Syntax::reads_on`] with a logos lexer.
pub fn reads_on<'s, T: logos::Logos<'s, Source = [u8], Extras = ()>>(text: &'s [u8]) -> bool {
    logos::Lexer::<T>::new_partial(text).next().is_none()
}

/// What `Terminal::from_literal` returns.
pub fn terminal_of_literal<G: Grammar>(text: &str) -> Option<G::Terminal> {
    Some(G::Terminal::ALL[G::SYNTAX.tables().literal(text)?.index() - tables::TerminalId::RESERVED])
}

/// The terminal of an owned token. Its text decides where it can, since users change that alone.
pub fn terminal_of_token<G: Grammar>(token: &OwnedToken<G::Terminal>) -> Option<G::Terminal> {
    let is_class = |terminal: &G::Terminal| spelling::<G>(*terminal).is_empty();
    let literal = || terminal_of_literal::<G>(&token.text);
    token.terminal.filter(is_class).or_else(literal).or(token.terminal)
}

/// An owned token with the spelling of `terminal`.
pub fn token_of_terminal<G: Grammar>(terminal: G::Terminal) -> OwnedToken<G::Terminal> {
    OwnedToken { terminal: Some(terminal), ..spelling::<G>(terminal).into() }
}

fn spelling<G: Grammar>(terminal: G::Terminal) -> &'static str {
    let tables = G::SYNTAX.tables();
    tables.str(tables.terminals[terminal.index() + tables::TerminalId::RESERVED].spelling)
}
