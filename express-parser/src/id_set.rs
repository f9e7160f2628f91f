//! A sparse bit set of ids. Its size follows what it holds, not the largest id, so a set per schema
//! or per entity stays small in a large library. So does a long stretch of ids with no gap, which is
//! what a schema at the end of a chain of imports sees.

/// Sorted and apart. Two runs that touch have different bits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct IdSet(Vec<Run>);

/// The words of 64 ids from number `start` up to `end`, which all have these bits, and not none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Run {
    start: u32,
    end: u32,
    bits: u64,
}

impl Run {
    fn of(id: u32) -> Run {
        Run { start: id / 64, end: id / 64 + 1, bits: 1 << (id % 64) }
    }
}

impl IdSet {
    /// The runs that do not end before a word.
    fn from(&self, word: u32) -> &[Run] {
        &self.0[self.0.partition_point(|run| run.end <= word)..]
    }

    pub(crate) fn contains(&self, id: u32) -> bool {
        let own = Run::of(id);
        self.from(own.start)
            .first()
            .is_some_and(|run| run.start <= own.start && run.bits & own.bits != 0)
    }

    /// Adds `id`, and says whether it is new.
    pub(crate) fn insert(&mut self, id: u32) -> bool {
        let own = Run::of(id);
        // Ids mostly come in order, and then only the last run can change.
        match self.0.last().copied() {
            _ if self.contains(id) => return false,
            Some(last) if (last.start, last.end) == (own.start, own.end) => {
                self.0.pop();
                self.push(Run { bits: last.bits | own.bits, ..own });
            }
            Some(last) if last.end > own.start => _ = self.union(&IdSet(vec![own])),
            _ => self.push(own),
        }
        true
    }

    /// Adds a run that lies after all others.
    fn push(&mut self, run: Run) {
        match self.0.last_mut() {
            Some(last) if last.end == run.start && last.bits == run.bits => last.end = run.end,
            _ => self.0.push(run),
        }
    }

    fn includes(&self, other: &Self) -> bool {
        let mut own = &self.0[..];
        for wanted in &other.0 {
            let mut word = wanted.start;
            while word < wanted.end {
                match own {
                    [run, rest @ ..] if run.end <= word => own = rest,
                    [run, ..] if run.start <= word && wanted.bits & !run.bits == 0 => {
                        word = run.end
                    }
                    _ => return false,
                }
            }
        }
        true
    }

    /// Adds all of `other`, and says whether anything is new.
    pub(crate) fn union(&mut self, other: &Self) -> bool {
        // Most imports bring what another has brought, and to find that out needs no new set.
        if self.includes(other) {
            return false;
        }
        if other.includes(self) {
            self.0.clone_from(&other.0);
            return true;
        }
        let mut merged = IdSet(Vec::with_capacity(self.0.len().max(other.0.len()) + 1));
        let (mut sides, mut start) = ([&self.0[..], &other.0[..]], 0);
        while let Some(first) = sides.iter().filter_map(|side| Some(side.first()?.start)).min() {
            // The next piece lasts until a run starts or ends on either side.
            let mut piece = Run { start: first.max(start), end: u32::MAX, bits: 0 };
            for run in sides.iter().filter_map(|side| side.first()) {
                if run.start <= piece.start {
                    (piece.end, piece.bits) = (piece.end.min(run.end), piece.bits | run.bits);
                } else {
                    piece.end = piece.end.min(run.start);
                }
            }
            merged.push(piece);
            start = piece.end;
            for side in &mut sides {
                if side.first().is_some_and(|run| run.end == start) {
                    *side = &side[1..];
                }
            }
        }
        *self = merged;
        true
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        let (small, large) =
            if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        small.0.iter().any(|own| {
            large
                .from(own.start)
                .iter()
                .take_while(|run| run.start < own.end)
                .any(|run| run.bits & own.bits != 0)
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.0
            .iter()
            .map(|run| (run.end - run.start) as usize * run.bits.count_ones() as usize)
            .sum()
    }

    /// The ids in ascending order.
    pub(crate) fn iter(&self) -> Ids<'_> {
        Ids { runs: &self.0, run: Run::default(), left: 0 }
    }
}

pub(crate) struct Ids<'a> {
    runs: &'a [Run],
    /// It starts with the word at hand.
    run: Run,
    /// The bits of that word that are still to come.
    left: u64,
}

impl Iterator for Ids<'_> {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        if self.left == 0 {
            self.run.start += 1;
            if self.run.start >= self.run.end {
                self.run = *self.runs.split_off_first()?;
            }
            self.left = self.run.bits;
        }
        let id = self.run.start * 64 + self.left.trailing_zeros();
        // Clears the lowest bit that is set.
        self.left &= self.left - 1;
        Some(id)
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
        let mut set = Self::default();
        for word in ids.chunk_by(|a, b| a / 64 == b / 64) {
            set.push(Run {
                bits: word.iter().fold(0, |bits, &id| bits | Run::of(id).bits),
                ..Run::of(word[0])
            });
        }
        set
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
    fn runs_are_split_and_joined_again() {
        let ranges = [0..0, 0..640, 64..128, 100..900, 639..641, 2000..2300];
        let sets = ranges
            .iter()
            .flat_map(|ids| [1, 2, 3].map(|step| ids.clone().step_by(step).collect::<Vec<u32>>()));
        for (a, b) in sets.clone().flat_map(|a| sets.clone().map(move |b| (a.clone(), b))) {
            let all: std::collections::BTreeSet<_> = a.iter().chain(&b).copied().collect();
            let (mut united, mut inserted) = (set(&a), set(&a));
            assert_eq!(united.intersects(&set(&b)), all.len() < a.len() + b.len());
            assert_eq!(united.union(&set(&b)), all.len() > a.len());
            assert_eq!(
                b.iter().rev().filter(|&&id| inserted.insert(id)).count(),
                all.len() - a.len()
            );
            assert!(united.iter().eq(all.iter().copied()) && united.len() == all.len());
            assert!(united == inserted && united == all.into_iter().collect());
        }
        assert_eq!(set(&(0..64_000).collect::<Vec<_>>()).0.len(), 1);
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
