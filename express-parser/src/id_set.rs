//! A sparse bit set of ids. Its size follows what it holds, not the largest id, so a set per schema
//! or per entity stays small in a large library.

/// Words of 64 ids, sorted by word number. No word is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct IdSet(Vec<(u32, u64)>);

impl IdSet {
    fn find(&self, id: u32) -> Result<usize, usize> {
        self.0.binary_search_by_key(&(id / 64), |word| word.0)
    }

    pub(crate) fn contains(&self, id: u32) -> bool {
        self.find(id).is_ok_and(|at| self.0[at].1 >> (id % 64) & 1 == 1)
    }

    /// Adds `id`, and says whether it is new.
    pub(crate) fn insert(&mut self, id: u32) -> bool {
        let bit = 1 << (id % 64);
        match self.find(id) {
            Ok(at) => {
                let new = self.0[at].1 & bit == 0;
                self.0[at].1 |= bit;
                new
            }
            Err(at) => {
                self.0.insert(at, (id / 64, bit));
                true
            }
        }
    }

    /// Adds all of `other`, and says whether anything is new.
    pub(crate) fn union(&mut self, other: &Self) -> bool {
        let mut merged = Vec::with_capacity(self.0.len().max(other.0.len()) + 1);
        let mut mine = self.0.iter().copied().peekable();
        let mut grew = false;
        for &(number, bits) in &other.0 {
            merged.extend(std::iter::from_fn(|| mine.next_if(|word| word.0 < number)));
            let old = mine.next_if(|word| word.0 == number).map_or(0, |word| word.1);
            grew |= bits & !old != 0;
            merged.push((number, old | bits));
        }
        if grew {
            merged.extend(mine);
            self.0 = merged;
        }
        grew
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        let (small, large) =
            if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        small.0.iter().any(|&(number, bits)| {
            large.find(number * 64).is_ok_and(|at| large.0[at].1 & bits != 0)
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.1.count_ones() as usize).sum()
    }

    /// The ids in ascending order.
    pub(crate) fn iter(&self) -> Ids<'_> {
        Ids { words: &self.0, word: (0, 0) }
    }
}

pub(crate) struct Ids<'a> {
    words: &'a [(u32, u64)],
    /// The number of the word at hand, and those of its bits that are still to come.
    word: (u32, u64),
}

impl Iterator for Ids<'_> {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        while self.word.1 == 0 {
            self.word = *self.words.split_off_first()?;
        }
        let (number, bits) = self.word;
        // Clears the lowest bit that is set.
        self.word.1 = bits & (bits - 1);
        Some(number * 64 + bits.trailing_zeros())
    }
}

impl FromIterator<u32> for IdSet {
    fn from_iter<I: IntoIterator<Item = u32>>(ids: I) -> Self {
        let mut all = Vec::new();
        for id in ids {
            all.push(id);
        }
        Self::from_ids(all)
    }
}

impl IdSet {
    fn from_ids(mut ids: Vec<u32>) -> Self {
        ids.sort_unstable();
        let word =
            |run: &[u32]| (run[0] / 64, run.iter().fold(0, |bits, id| bits | 1 << (id % 64)));
        Self(ids.chunk_by(|a, b| a / 64 == b / 64).map(word).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::IdSet;

    fn set(ids: &[u32]) -> IdSet {
        let mut set = IdSet::default();
        for &id in ids {
            assert!(set.insert(id));
        }
        set
    }

    #[test]
    fn union_merges_words_and_reports_growth() {
        let mut left = set(&[700, 1, 64]);
        assert!(left.union(&set(&[65, 200, 9000])));
        assert!(!left.union(&set(&[1, 200])));
        assert_eq!(left.iter().collect::<Vec<_>>(), [1, 64, 65, 200, 700, 9000]);
        assert!(left.contains(700) && !left.contains(701));
        assert!(left.intersects(&set(&[9000])) && !left.intersects(&set(&[2, 66])));
    }
}
