//! The trait through which generated code plugs into the runtime.

use tbnf_tables::Reductions;

use crate::enumerated::Enumerated;
use crate::tree::{RawTree, View};

/// One entry point of a grammar. `tbnf!` implements it for the module's `Grammar` type.
///
/// Use it as a bound in code that is generic over grammars. Do not implement it.
pub trait Grammar: 'static {
    /// The module's `Kind`.
    type Kind: Enumerated;
    /// The module's `Terminal`.
    type Terminal: Enumerated;
    /// The typed view of a tree's top node.
    type Root<'t>: View<'t, Kind = Self::Kind>;
    #[doc(hidden)]
    type Syntax: Reductions;
    #[doc(hidden)]
    const SYNTAX: &'static Self::Syntax;
    #[doc(hidden)]
    const ENTRY: usize;
    /// Its owned nodes carry their comments, so a parser keeps them unless it is told not to.
    #[doc(hidden)]
    const KEEPS_COMMENTS: bool = false;
}

/// The `Kind` of a grammar that has `%define` or `%refer`. `tbnf!` implements it.
#[diagnostic::on_unimplemented(
    message = "this grammar declares no names",
    note = "add `%define` and `%refer` to it, and turn on the feature `names` of tbnf"
)]
pub trait DeclaresNames {
    /// `tbnf::Names`, which is in a crate that this one does not know.
    type Names<'t>;

    /// Resolves the names of a tree.
    fn names<'t>(tree: &'t RawTree<'static, 't>) -> Self::Names<'t>;
}
