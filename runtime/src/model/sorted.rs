//! A sorted sequence in which an insertion or a removal moves only a few elements.
//!
//! It starts as the one vector that it is made from, which is all that a model that is only read
//! pays for. The first change cuts that into short runs.

use std::slice;

/// A run is cut in two when it has twice as many elements.
const RUN: usize = 128;

#[derive(Clone, Debug)]
pub(crate) struct Sorted<T> {
    /// None is empty.
    runs: Vec<Vec<T>>,
    len: usize,
}

impl<T> Default for Sorted<T> {
    fn default() -> Self {
        Sorted { runs: Vec::new(), len: 0 }
    }
}

impl<T: Copy + Ord> Sorted<T> {
    /// `items` must be in order.
    pub(super) fn new(items: Vec<T>) -> Self {
        Sorted { len: items.len(), runs: if items.is_empty() { Vec::new() } else { vec![items] } }
    }

    #[inline]
    pub(super) fn iter(&self) -> Iter<'_, T> {
        Iter { front: [].iter(), middle: &self.runs, back: [].iter(), len: self.len }
    }

    pub(super) fn insert(&mut self, item: T) {
        self.len += 1;
        let Some(at) = self.short_run(item) else { return self.runs.push(vec![item]) };
        let run = &mut self.runs[at];
        run.insert(run.partition_point(|&other| other <= item), item);
    }

    /// Removes one element that equals `item`, if there is any.
    pub(super) fn remove(&mut self, item: T) {
        let Some(at) = self.short_run(item) else { return };
        if let Ok(position) = self.runs[at].binary_search(&item) {
            self.runs[at].remove(position);
            self.len -= 1;
            if self.runs[at].is_empty() {
                self.runs.remove(at);
            }
        }
    }

    /// The run where `item` is or belongs, once that has been cut if it was long.
    fn short_run(&mut self, item: T) -> Option<usize> {
        let last = self.runs.len().checked_sub(1)?;
        let at = self.runs[..last].partition_point(|run| run[run.len() - 1] < item);
        if self.runs[at].len() < 2 * RUN {
            return Some(at);
        }
        let long = std::mem::take(&mut self.runs[at]);
        self.runs.splice(at..=at, long.chunks(RUN).map(<[T]>::to_vec));
        self.short_run(item)
    }
}

/// The elements of a [`Sorted`], or of a slice.
#[derive(Clone, Debug)]
pub(crate) struct Iter<'a, T> {
    front: slice::Iter<'a, T>,
    middle: &'a [Vec<T>],
    back: slice::Iter<'a, T>,
    len: usize,
}

impl<'a, T> Iter<'a, T> {
    #[inline]
    pub(crate) fn of(items: &'a [T]) -> Self {
        Iter { front: items.iter(), middle: &[], back: [].iter(), len: items.len() }
    }
}

impl<T: Copy> Iterator for Iter<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        if self.front.len() == 0 {
            let Some(run) = self.middle.split_off_first() else { return self.back.next().copied() };
            self.front = run.iter();
        }
        self.front.next().copied()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl<T: Copy> DoubleEndedIterator for Iter<'_, T> {
    fn next_back(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        if self.back.len() == 0 {
            let Some(run) = self.middle.split_off_last() else {
                return self.front.next_back().copied();
            };
            self.back = run.iter();
        }
        self.back.next_back().copied()
    }
}

impl<T: Copy> ExactSizeIterator for Iter<'_, T> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_a_sorted_vector_through_changes() {
        let mut expected: Vec<u32> = (0..1000).map(|n| n / 2).collect();
        let mut sorted = Sorted::new(expected.clone());
        for turn in 0..9000_u32 {
            let item = turn.wrapping_mul(2_654_435_761) % 600;
            // It grows at first, and then shrinks until runs are empty.
            match expected.binary_search(&item) {
                Ok(at) | Err(at) if turn < 2000 && turn % 3 > 0 => {
                    expected.insert(at, item);
                    sorted.insert(item);
                }
                found => {
                    found.into_iter().for_each(|at| _ = expected.remove(at));
                    sorted.remove(item);
                }
            }
            if turn % 97 == 0 {
                assert!(sorted.iter().rev().eq(expected.iter().rev().copied()));
                let mut both_ends = sorted.iter();
                assert_eq!(both_ends.next_back(), expected.last().copied());
                assert!(
                    both_ends.eq(expected.iter().copied().take(expected.len().saturating_sub(1)))
                );
            }
        }
        assert!(sorted.runs.len() < 8 && sorted.iter().eq(expected));
    }
}
