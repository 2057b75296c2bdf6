//! The traits of [`Boxed`] and [`List`] that a derive would make recursive.

use alloc::vec::Vec;
use core::any::Any;
use core::fmt;

use super::cloning::{Cloning, Hole, Hollow};
use super::debug;
use super::nested::{Boxed, List, Nested};
use super::parts::{Outline, Part, equal};

const IS_ALIKE: &str = "a hole has its original's type";

impl<T: Nested> Hole for Boxed<T> {
    fn fill_from<'a>(&'a mut self, original: &'a dyn Any, work: &mut Cloning<'a>) {
        let original: &T = original.downcast_ref::<Self>().expect(IS_ALIKE);
        *self = Boxed::new(original.hollow());
        T::fill(self, original, work);
    }
}

impl<T: Nested> Hole for List<T> {
    fn fill_from<'a>(&'a mut self, original: &'a dyn Any, work: &mut Cloning<'a>) {
        let original: &Self = original.downcast_ref().expect(IS_ALIKE);
        *self = original.iter().map(T::hollow).collect();
        self.iter_mut().zip(original).for_each(|(copy, original)| copy.fill(original, work));
    }
}

impl<T: Hollow> Hollow for Option<T> {
    fn hollow(&self) -> Self {
        self.as_ref().map(T::hollow)
    }

    fn fill<'a>(&'a mut self, original: &'a Self, work: &mut Cloning<'a>) {
        self.iter_mut().zip(original).for_each(|(copy, original)| copy.fill(original, work));
    }
}

impl<T: Nested> Part for Boxed<T> {
    fn outline(&self) -> Outline<'_> {
        T::outline(self)
    }

    fn part(&self, index: usize) -> Option<&dyn Part> {
        T::part(self, index)
    }
}

impl<T: Nested> Part for List<T> {
    fn outline(&self) -> Outline<'_> {
        Outline::List
    }

    fn part(&self, index: usize) -> Option<&dyn Part> {
        Vec::part(self, index)
    }
}

macro_rules! deep_traits {
    ($($name:ident: $empty:expr;)*) => {$(
        impl<T: Nested> Hollow for $name<T> {
            fn hollow(&self) -> Self {
                $empty
            }

            fn fill<'a>(&'a mut self, original: &'a Self, work: &mut Cloning<'a>) {
                work.0.push((self, original));
            }
        }

        impl<T: Nested> Clone for $name<T> {
            fn clone(&self) -> Self {
                let (mut copy, mut work) = (self.hollow(), Cloning(Vec::new()));
                copy.fill_from(self, &mut work);
                while let Some((hole, original)) = work.0.pop() {
                    hole.fill_from(original, &mut work);
                }
                copy
            }
        }

        impl<T: Nested> PartialEq for $name<T> {
            fn eq(&self, other: &Self) -> bool {
                equal(self, other)
            }
        }

        impl<T: Nested> Eq for $name<T> {}

        impl<T: Nested> fmt::Debug for $name<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                debug::write(self, f)
            }
        }
    )*};
}

deep_traits! {
    Boxed: Boxed::empty();
    List: List::default();
}
