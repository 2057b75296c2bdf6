//! Stacks that are copied and compared as one number.

use alloc::vec::Vec;
use core::hash::Hash;
use core::marker::PhantomData;

use hashbrown::HashMap;

/// One stack of a [`SharedStacks`]. Equal stacks have equal ids, and the default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct StackId<T>(u32, PhantomData<T>);

impl<T> StackId<T> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone, Copy, Debug)]
struct Cell<T> {
    value: T,
    below: StackId<T>,
    height: u32,
    /// The first stack that was made on top of this one. Most pushes find it, and need no hash.
    first_above: StackId<T>,
}

/// Holds every stack that a parse has made. The top of the empty one is `T::default()`.
#[derive(Debug, Default)]
pub(crate) struct SharedStacks<T> {
    cells: Vec<Cell<T>>,
    first_above_empty: StackId<T>,
    others: HashMap<(StackId<T>, T), StackId<T>>,
}

impl<T: Copy + Default + Eq + Hash> SharedStacks<T> {
    pub(crate) fn clear(&mut self) {
        if !self.cells.is_empty() {
            self.cells.clear();
            self.others.clear();
            self.first_above_empty = StackId::default();
        }
    }

    #[inline(always)]
    fn cell(&self, stack: StackId<T>) -> Option<&Cell<T>> {
        self.cells.get((stack.0 as usize).wrapping_sub(1))
    }

    #[inline(always)]
    pub(crate) fn top(&self, stack: StackId<T>) -> T {
        self.cell(stack).map_or(T::default(), |cell| cell.value)
    }

    #[inline(always)]
    pub(crate) fn pop(&self, stack: StackId<T>) -> StackId<T> {
        self.cell(stack).map_or(stack, |cell| cell.below)
    }

    pub(crate) fn height(&self, stack: StackId<T>) -> u32 {
        self.cell(stack).map_or(0, |cell| cell.height)
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, below: StackId<T>, value: T) -> StackId<T> {
        let first = self.cell(below).map_or(self.first_above_empty, |cell| cell.first_above);
        match self.cell(first) {
            Some(cell) if cell.value == value => first,
            _ => self.push_another(below, value),
        }
    }

    pub(crate) fn replace_top(&mut self, stack: StackId<T>, value: T) -> StackId<T> {
        self.push(self.pop(stack), value)
    }

    #[inline(never)]
    fn push_another(&mut self, below: StackId<T>, value: T) -> StackId<T> {
        let (new, height) =
            (StackId(self.cells.len() as u32 + 1, PhantomData), self.height(below) + 1);
        let first = match self.cells.get_mut((below.0 as usize).wrapping_sub(1)) {
            Some(cell) => &mut cell.first_above,
            None => &mut self.first_above_empty,
        };
        let stack = match first.is_empty() {
            true => first,
            false => self.others.entry((below, value)).or_default(),
        };
        if !stack.is_empty() {
            return *stack;
        }
        *stack = new;
        self.cells.push(Cell { value, below, height, first_above: StackId::default() });
        new
    }
}

#[cfg(test)]
mod tests {
    use super::{SharedStacks, StackId};

    #[test]
    fn equal_stacks_have_one_id() {
        let (mut stacks, empty) = (SharedStacks::default(), StackId::default());
        let [one, two] = [1_u8, 2].map(|value| stacks.push(empty, value));
        let both = stacks.push(two, 1);
        assert!(one != two && both != one);
        assert_eq!([1, 2].map(|value| stacks.push(empty, value)), [one, two]);
        assert_eq!(stacks.replace_top(one, 2), two);
        assert_eq!((stacks.top(both), stacks.pop(both), stacks.height(both)), (1, two, 2));
        assert_eq!((stacks.top(empty), stacks.pop(empty)), (0, empty));
    }
}
