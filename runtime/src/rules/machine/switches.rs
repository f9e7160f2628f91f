//! The names of the optimisations, to turn each off and to count how often it helps.

/// One optimisation of the rule engine. It serves the project's tests and benchmarks.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimisation {
    Quick,
    Indexes,
    Caches,
    Memo,
    Trails,
    Contents,
    Probes,
    Shapes,
    Reach,
}

impl Optimisation {
    #[allow(missing_docs)]
    pub const ALL: &[Optimisation] = &[
        Self::Quick,
        Self::Indexes,
        Self::Caches,
        Self::Memo,
        Self::Trails,
        Self::Contents,
        Self::Probes,
        Self::Shapes,
        Self::Reach,
    ];
}

/// A set of optimisations. By default it has all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Switches(u32);

impl Switches {
    pub(crate) const NONE: Switches = Switches(0);

    #[inline]
    pub(crate) fn has(self, optimisation: Optimisation) -> bool {
        self.0 & 1 << optimisation as u32 != 0
    }

    pub(crate) fn without(self, optimisation: Optimisation) -> Switches {
        Switches(self.0 & !(1 << optimisation as u32))
    }
}

impl Default for Switches {
    fn default() -> Switches {
        Switches(u32::MAX)
    }
}

/// How often each optimisation has saved work.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Firings([u64; Optimisation::ALL.len()]);

impl Firings {
    #[inline]
    pub(super) fn add(&mut self, optimisation: Optimisation) {
        self.0[optimisation as usize] += 1;
    }

    pub(crate) fn include(&mut self, more: &Firings) {
        for (own, more) in self.0.iter_mut().zip(more.0) {
            *own += more;
        }
    }

    pub(crate) fn of(&self, optimisation: Optimisation) -> u64 {
        self.0[optimisation as usize]
    }
}
