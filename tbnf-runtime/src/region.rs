//! What an edit or a diagnostic can be about.

use core::ops::{Deref, Range};

use crate::owned::{Boxed, Nested, OwnedToken};
use crate::tree::{Node, Token};

/// A part of the source: a node, a view, a token, an owned node or token, or a byte range. A
/// reference to any of them will do. Do not implement it.
///
/// `Sort` only keeps the implementations apart, and is always inferred.
pub trait Region<Sort> {
    #[doc(hidden)]
    fn range(self) -> Range<usize>;
}

/// The sort of a [`Region`] whose type is named in its implementation.
pub enum Plain {}
pub enum Typed {}
pub enum Owned {}
pub enum Borrowed {}
pub enum BorrowedView {}

macro_rules! regions {
    ($($sort:ty: <$($lifetime:lifetime,)? $($name:ident $(: $bound:path)?),*> $($type:ty),+ => |$own:ident| $range:expr;)*) => {$(
        regions!(@each $sort, [$($lifetime,)? $($name $(: $bound)?),*], |$own| $range, $($type),+);
    )*};
    (@each $sort:ty, [$($generics:tt)*], |$own:ident| $range:expr, $type:ty $(, $more:ty)*) => {
        impl<$($generics)*> Region<$sort> for $type {
            #[allow(clippy::needless_borrow, reason = "one expression serves a value and its references")]
            fn range(self) -> Range<usize> {
                let $own = self;
                $range
            }
        }
        regions!(@each $sort, [$($generics)*], |$own| $range $(, $more)*);
    };
    (@each $sort:ty, $generics:tt, |$own:ident| $range:expr) => {};
}

regions! {
    Plain: <> Range<usize>, &Range<usize> => |range| range.start..range.end;
    Plain: <> Token<'_>, &Token<'_> => |token| token.span();
    Plain: <K> Node<'_, K> => |node| node.span();
    Typed: <'t, K, V: Deref<Target = Node<'t, K>>> V => |view| view.deref().span();
    BorrowedView: <'t, K, V: Deref<Target = Node<'t, K>>> &V => |view| V::deref(view).span();
    Plain: <T> OwnedToken<T>, &OwnedToken<T>, &mut OwnedToken<T> => |token| token.span.clone();
    Plain: <T: Nested> Boxed<T>, &Boxed<T>, &mut Boxed<T> => |boxed| T::source_range(&boxed);
    Owned: <T: Nested> T => |node| node.source_range();
    Borrowed: <T: Nested> &T, &mut T => |node| T::source_range(&node);
}
