//! An LR(1) parser generator in one macro.

#![no_std]

extern crate alloc;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use tbnf_runtime::{
    ActionError, Children, Emitter, Error, Fields, Flow, Grammar, Input, Moment, Node, NodeId,
    Output, ParseError, Parser, Pass, Recovered, Scan, Scopes, SideTable, Symbol, Token, Tree,
    View, Walk,
};

/// Compiles a grammar into a module.
#[macro_export]
macro_rules! tbnf {
    // Passing `$crate` lets generated code find us under any name.
    ($($input:tt)*) => {
        $crate::__private::tbnf! { $crate; $($input)* }
    };
}
