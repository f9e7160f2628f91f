//! Typed, borrowed aggregates.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::Range;

use super::Data;
use super::data::or_stand_in;
use crate::ListRef;

/// An `ARRAY`, `LIST`, `SET` or `BAG` of `T`, whose elements are read as [`T::View`](Data::View).
///
/// A faulty element keeps its place, as a [stand-in](super::View#faulty-values).
pub struct List<'m, T>(Option<ListRef<'m>>, PhantomData<fn() -> T>);

impl<'m, T: Data> List<'m, T> {
    pub(super) fn new(elements: Option<ListRef<'m>>) -> Self {
        Self(elements, PhantomData)
    }

    /// `None` for a stand-in.
    pub(super) fn untyped(self) -> Option<ListRef<'m>> {
        self.0
    }

    /// The number of elements.
    pub fn len(self) -> usize {
        self.0.map_or(0, ListRef::len)
    }

    /// Whether there are no elements.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The element at `index`, counted from 0 whatever the schema's bounds.
    pub fn get(self, index: usize) -> Option<T::View<'m>> {
        self.0?.get(index).map(or_stand_in::<T>)
    }

    /// The elements in stored order.
    pub fn iter(self) -> Elements<'m, T> {
        Elements { list: self, remaining: 0..self.len() }
    }

    /// A copy that can be written to an attribute; `None` if it would need a stand-in.
    pub fn to_vec(self) -> Option<Vec<T>> {
        self.0?.iter().map(T::from_value).collect()
    }
}

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for List<'_, T> {}

impl<T: Data> fmt::Debug for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.untyped().into_iter().flatten()).finish()
    }
}

impl<'m, T: Data> IntoIterator for List<'m, T> {
    type Item = T::View<'m>;
    type IntoIter = Elements<'m, T>;

    fn into_iter(self) -> Elements<'m, T> {
        self.iter()
    }
}

/// The iterator of a [`List`].
pub struct Elements<'m, T> {
    list: List<'m, T>,
    remaining: Range<usize>,
}

impl<'m, T: Data> Iterator for Elements<'m, T> {
    type Item = T::View<'m>;

    fn next(&mut self) -> Option<Self::Item> {
        self.list.get(self.remaining.next()?)
    }

    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        self.list.get(self.remaining.nth(skipped)?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl<T: Data> DoubleEndedIterator for Elements<'_, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.list.get(self.remaining.next_back()?)
    }
}

impl<T: Data> ExactSizeIterator for Elements<'_, T> {}

impl<T: Data> FusedIterator for Elements<'_, T> {}

impl<T> Clone for Elements<'_, T> {
    fn clone(&self) -> Self {
        Self { list: self.list, remaining: self.remaining.clone() }
    }
}

impl<T> fmt::Debug for Elements<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Elements").field("remaining", &self.remaining).finish()
    }
}
