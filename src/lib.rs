//! An LR(1) parser generator in one macro. Write a grammar, and [`tbnf!`] gives you a parser, a
//! typed tree and a code emitter, with no build script.
//!
//! ```
//! tbnf::tbnf! {
//!     mod calc {
//!         { '+' } <<;
//!         { '*' } <<;
//!         Exp -> lhs=Exp '+' rhs=Exp  *> add    emit("ADD ")
//!             -> lhs=Exp '*' rhs=Exp  *> mul    emit("MUL ")
//!             -> <integer>            *> int(1) emit("%s ")
//!             -> '(' Exp ')';
//!     }
//! }
//!
//! let tree = calc::parse("(1 + 2) * 3")?;
//! assert_eq!(tree.emit(), "1 2 ADD 3 MUL ");
//!
//! let calc::ast::Exp::Mul(product) = tree.ast() else { panic!() };
//! assert_eq!(product.rhs().text(), "3");
//! # Ok::<(), tbnf::ParseError>(())
//! ```
//!
//! The types here are what all generated modules share:
//!
//! | To | Use |
//! |---|---|
//! | parse with options, or many times | [`Parser`], [`Input`] |
//! | read a tree | [`Tree`], [`Node`], [`Token`], [`Walk`], [`decode_string`], [`decode_char`] |
//! | change a tree or its source | [`Boxed`], [`List`], [`OwnedToken`], [`Rewrite`], [`SourceMap`] |
//! | compute over a tree | [`Pass`], [`SideTable`], [`Scopes`], [`Symbol`] |
//! | write actions | [`Scan`], [`Emitter`] |
//! | report errors | [`ParseError`], [`Recovered`], [`ActionError`], [`Error`], [`Diagnostic`] |
//!
//! The manual is in this package's `docs` folder; begin with `tutorial.md`.
//!
//! # Features
//!
//! - `std`, on by default: [`Tree::emit_to`] takes an `io::Write`. The rest needs only `alloc`.
//! - `serde`: `Serialize` for trees.
//! - `miette`: its `Diagnostic` for errors.
//! - `names`: declared names, and [`Tree::names`].
//! - `print`: the option `#[tbnf(print)]`, for a formatter and an unparser.

#![no_std]

extern crate alloc;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
mod decode;
mod diagnostic;
#[cfg(doctest)]
mod manual;

pub use decode::{decode_char, decode_string};
pub use diagnostic::Diagnostic;
#[cfg(feature = "names")]
pub use tbnf_names::{Name, Names};
#[cfg(feature = "print")]
pub use tbnf_print::{Comment, CommentPlace, Comments, PrintError};
#[cfg(feature = "std")]
pub use tbnf_runtime::Stream;
pub use tbnf_runtime::{
    ActionError, Boxed, Children, Emitter, Error, Export, Fields, Flow, Grammar, Input, List,
    Moment, Node, NodeId, Output, OwnedToken, ParseError, Parser, Pass, Recovered, Region, Rewrite,
    RewriteError, Scan, Scopes, SideTable, SourceMap, Symbol, Token, Tree, View, Walk,
};

/// Compiles a grammar into a module. A mistake in the grammar fails the build.
///
/// ```
/// use tbnf::tbnf;
///
/// // As Rust tokens. A literal of several characters takes double quotes.
/// tbnf! { pub mod tokens { Goal -> <integer> "==" <integer>; } }
/// // As text.
/// tbnf! { pub mod text = "Goal -> <integer> '==' <integer>"; }
/// // From a file, whose path starts at the crate's root.
/// tbnf! { pub mod json = file("examples/json/json.tbnf"); }
///
/// assert!(tokens::parse("1 == 2").is_ok() && text::parse("1 == 2").is_ok());
/// assert!(json::parse("[true]").is_ok());
/// ```
///
/// Attributes before `mod` go onto the module, except for these options:
///
/// - `#[tbnf(lenient)]`: conflicts and some other errors are warnings.
/// - `#[tbnf(lookahead)]`: conflicts are settled while parsing, as with `%lookahead;`.
/// - `#[tbnf(owned)]`: the module also gets an AST of plain structs and enums.
/// - `#[tbnf(print)]`: it gets `format`, and its owned nodes `to_source`. This needs the feature `print`.
/// - `#[tbnf(lexer = "x.lgr")]`: classes come from one of LRSTAR's lexical grammars.
/// - `#[tbnf(crate = path)]`: generated code reaches this crate by that path.
///
/// # The module
///
/// | Item | What it is |
/// |---|---|
/// | `parse`, `parse_recovering` | Build a tree; the second reports every syntax error |
/// | `Tree`, `Node`, `Parser` | [`Tree`], [`Node`] and [`Parser`] for this grammar |
/// | `Kind`, `Terminal` | Plain enums of the node names and the terminals |
/// | `node::*`, `ast::*`, `Ast` | A view for each node name, an enum for each rule, and one for all |
/// | `terminal::*` | An enum for each field that holds one of several terminals |
/// | `Visitor` | A typed walk, for [`Tree::visit`] |
/// | `Actions`, `parse_with`, `evaluate` | If the grammar has token or parse actions |
/// | `NodeActions` | If it has node actions, for [`Tree::emit_with`] |
/// | `owned::*` | With `#[tbnf(owned)]`: `node`, `ast` and `Ast` as owned types, and `VisitorMut` |
/// | `format` | With `#[tbnf(print)]`: lays a text out afresh |
/// | `start::*` | If `%start` names several rules, the functions for each |
/// | `Grammar` | Implements [`Grammar`], for generic code |
///
/// `docs/notation.md` in this package describes the notation.
#[macro_export]
macro_rules! tbnf {
    // Passing `$crate` lets generated code find us under any name.
    ($($input:tt)*) => {
        $crate::__private::tbnf! { $crate; $($input)* }
    };
}
