//! The sizes that bounds and widths allow, for stored and computed values alike.

use express_dictionary::defs::AggregateKind;
use express_host::wording::counted;

/// `None` is no limit. The size of an array may be beyond 64 bits.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    least: Option<i128>,
    most: Option<i128>,
}

impl Sizes {
    #[inline]
    pub(crate) fn of_aggregate(
        kind: AggregateKind,
        lower: Option<i64>,
        upper: Option<i64>,
    ) -> Sizes {
        let (least, most) = (lower.map(i128::from), upper.map(i128::from));
        if kind != AggregateKind::Array {
            return Sizes { least, most };
        }
        let exact = least.zip(most).map(|(first, last)| last - first + 1);
        Sizes { least: exact, most: exact }
    }

    #[inline]
    pub(crate) fn of_width(width: Option<i64>, is_fixed: bool) -> Sizes {
        let most = width.map(i128::from);
        Sizes { least: most.filter(|_| is_fixed), most }
    }

    /// What is wrong with a value of `size` such units, if anything.
    #[inline]
    pub(crate) fn problem(self, size: usize, unit: &str) -> Option<String> {
        let (relation, limit) = match (self.least, self.most) {
            (Some(least), _) if (size as i128) < least => ("at least", least),
            (_, Some(most)) if size as i128 > most => ("at most", most),
            _ => return None,
        };
        let relation = if self.least == self.most { "exactly" } else { relation };
        Some(format!("has {}, but must have {relation} {limit}", counted(size, unit)))
    }
}
