//! Hashes that prove two values different, so that only the others need to be compared.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::rules::machine::Machine;
use crate::rules::values::cost::COMPARED_PER_STEP;
use crate::rules::values::{Outcome, Value, mix};

/// How many references a digest follows: enough to reach the coordinates of a placement's point.
const HOPS: u32 = 2;

/// Equal for two values that are the same. `None` where a difference would prove nothing.
pub(crate) fn identity(value: &Value<'_>) -> Option<u64> {
    let is_vague =
        matches!(value, Value::Unset | Value::Name(_) | Value::Aggregate(..) | Value::Probe(_));
    (!is_vague).then(|| value.fingerprint())
}

impl<'m> Machine<'m> {
    /// A hash that differs only between values for which `=` is `FALSE`, if there is one.
    pub(crate) fn digest(&mut self, value: &Value<'m>) -> Outcome<Option<u64>> {
        self.digest_within(value, HOPS)
    }

    /// Looks at mandatory attributes alone, and follows `hops` references.
    fn digest_within(&mut self, value: &Value<'m>, hops: u32) -> Outcome<Option<u64>> {
        self.spend(1 + value.as_str().map_or(0, |text| text.len() / COMPARED_PER_STEP))?;
        if let Value::Aggregate(all, _) = value {
            // A sum, since two bags are equal in whatever order they hold their elements.
            let mut sum = all.len() as u64;
            for item in all.items() {
                let Some(digest) = self.digest_within(item, hops)? else { return Ok(None) };
                sum = sum.wrapping_add(mix(digest));
            }
            return Ok(Some(sum));
        }
        let Some(shape) = self.shape(value) else { return Ok(identity(value)) };
        let mut hash = FxBuildHasher.hash_one(self.layout(shape).leaves());
        if hops == 0 {
            return Ok(Some(hash));
        }
        for at in 0..self.layout(shape).slots().len() {
            let slot = &self.layout(shape).slots()[at];
            if !slot.optional && slot.derived.is_none() {
                let part = self.stored_slot(value, at)?;
                let Some(digest) = self.digest_within(&part, hops - 1)? else { return Ok(None) };
                hash = mix(hash ^ digest);
            }
        }
        Ok(Some(hash))
    }
}
