//! Instance comparison (`:=:`), value comparison (`=`) and order.
//!
//! Value comparison follows references from a work list, and takes a pair of instances that it has
//! met before as equal, so it ends on chains of any length and on cycles.

use std::cmp::Ordering;
use std::rc::Rc;

use express_dictionary::{Base, TypeWalks};
use rustc_hash::FxHashSet;

use crate::Logical::{self, False, True, Unknown};
use crate::rules::machine::Machine;
use crate::rules::values::cost::{COMPARED_PER_STEP, MOVED_PER_STEP};
use crate::rules::values::{Aggregate, Bulk, Outcome, Tag, Value, compare_numbers};

/// The pairs of instances that are taken as equal, and the order in which they were.
#[derive(Default)]
struct Assumed {
    pairs: FxHashSet<(u32, u32)>,
    order: Vec<(u32, u32)>,
    /// How many comparisons of sets and bags are under way.
    nesting: u32,
}

impl<'m> Machine<'m> {
    /// `left :=: right`
    #[inline]
    pub(crate) fn same(&mut self, left: &Value<'m>, right: &Value<'m>) -> Outcome<Logical> {
        match (left, right) {
            (Value::Instance(a), Value::Instance(b)) => Ok((a == b).into()),
            _ if self.are_apart(left.tag(), right.tag()) => Ok(False),
            (Value::Aggregate(a, _), Value::Aggregate(b, _)) => self.same_aggregates(a, b),
            _ => Ok(self.same_simple(left, right)),
        }
    }

    /// Whether their types alone tell two values apart, as they do in a select.
    #[inline]
    fn are_apart(&self, left: Tag, right: Tag) -> bool {
        (left.is_chosen() || right.is_chosen())
            && left.id().zip(right.id()).is_some_and(|(a, b)| !self.dictionary.are_related(a, b))
    }

    fn same_simple(&mut self, left: &Value<'m>, right: &Value<'m>) -> Logical {
        match (left, right) {
            (Value::Unset, _) | (_, Value::Unset) => return Unknown,
            (Value::Name(a), Value::Name(b)) => a == b,
            (Value::Name(name), other) | (other, Value::Name(name)) => {
                other.as_str().is_some_and(|text| self.resolve(text) == Some(*name))
            }
            (Value::Item(a, _), Value::Item(b, _)) => a == b,
            (Value::Built(a), Value::Built(b)) => Rc::ptr_eq(a, b),
            _ => self.order(left, right) == Some(Ordering::Equal),
        }
        .into()
    }

    fn same_aggregates(&mut self, left: &Aggregate<'m>, right: &Aggregate<'m>) -> Outcome<Logical> {
        if left.len() != right.len() {
            return Ok(False);
        }
        self.spend(left.len())?;
        if left.is_unordered() || right.is_unordered() {
            return self.is_subset(left, right);
        }
        let mut verdict = have_same_indices(left, right);
        for (a, b) in left.items().iter().zip(right.items()) {
            if verdict == False {
                break;
            }
            verdict = verdict & self.same(a, b)?;
        }
        Ok(verdict)
    }

    /// `left = right`
    #[inline]
    pub(crate) fn equal(&mut self, left: &Value<'m>, right: &Value<'m>) -> Outcome<Logical> {
        match left {
            Value::Instance(_) | Value::Built(_) | Value::Aggregate(..) => {
                self.equal_within(left, right, &mut Assumed::default())
            }
            _ => Ok(self.same_simple(left, right)),
        }
    }

    fn equal_within(
        &mut self,
        left: &Value<'m>,
        right: &Value<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        let mut pending = Vec::new();
        let mut verdict = self.equal_outside(left, right, &mut pending, assumed)?;
        while verdict != False
            && let Some((a, b)) = pending.pop()
        {
            self.spend(1)?;
            verdict = verdict & self.equal_outside(&a, &b, &mut pending, assumed)?;
        }
        Ok(verdict)
    }

    /// Compares what lies on the surface of two values, and adds their parts to `pending`.
    fn equal_outside(
        &mut self,
        left: &Value<'m>,
        right: &Value<'m>,
        pending: &mut Vec<(Value<'m>, Value<'m>)>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        match (left, right) {
            (Value::Instance(a), Value::Instance(b)) if a == b => return Ok(True),
            (Value::Built(a), Value::Built(b)) if Rc::ptr_eq(a, b) => return Ok(True),
            (Value::Aggregate(a, _), Value::Aggregate(b, _)) => {
                if a.len() != b.len() {
                    return Ok(False);
                } else if a.is_unordered() || b.is_unordered() {
                    return self.equal_unordered(a, b, assumed);
                }
                pending.extend(a.items().iter().cloned().zip(b.items().iter().cloned()).rev());
                return self.spend(a.len()).map(|()| have_same_indices(a, b));
            }
            _ => {}
        }
        let (Some(shape), Some(other)) = (self.shape(left), self.shape(right)) else {
            return Ok(self.same_simple(left, right));
        };
        if shape != other && self.layout(shape).leaves() != self.layout(other).leaves() {
            return Ok(False);
        }
        if let (&Value::Instance(a), &Value::Instance(b)) = (left, right) {
            if !assumed.pairs.insert((a, b)) {
                return Ok(True);
            }
            assumed.order.push((a, b));
        }
        for slot in (0..self.layout(shape).slots().len()).rev() {
            if self.layout(shape).slots()[slot].derived.is_none() {
                pending.push((self.stored_slot(left, slot)?, self.stored_slot(right, slot)?));
            }
        }
        Ok(True)
    }

    /// Pairs off the elements that are the same, then looks for an equal one for each of the rest.
    fn equal_unordered(
        &mut self,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        self.admit(Bulk { size: 0, nesting: assumed.nesting + 1 })?;
        let pairing = self.pair_off(left, right)?;
        let mut free: Vec<usize> =
            (0..right.len()).filter(|at| !pairing.taken.contains(at)).collect();
        let mut verdict = True;
        assumed.nesting += 1;
        for &at in &pairing.unpaired {
            let (mut best, mut found) = (False, None);
            for (place, &other) in free.iter().enumerate() {
                self.spend(1)?;
                let before = assumed.order.len();
                let equal = self.equal_within(&left.items()[at], &right.items()[other], assumed)?;
                if equal == True {
                    (best, found) = (True, Some(place));
                    break;
                }
                best = best | equal;
                for pair in assumed.order.drain(before..) {
                    assumed.pairs.remove(&pair);
                }
            }
            if let Some(place) = found {
                free.remove(place);
            }
            verdict = verdict & best;
            if verdict == False {
                break;
            }
        }
        assumed.nesting -= 1;
        Ok(verdict)
    }

    /// The order of two simple values or items, if they have one.
    #[inline]
    pub(crate) fn order(&mut self, left: &Value<'m>, right: &Value<'m>) -> Option<Ordering> {
        match (left, right) {
            (Value::Integer(a, _), Value::Integer(b, _)) => Some(a.cmp(b)),
            (Value::Real(a, _), Value::Real(b, _)) => a.partial_cmp(b),
            (Value::Integer(a, _), Value::Real(b, _)) => compare_numbers(*a, *b),
            (Value::Real(a, _), Value::Integer(b, _)) => {
                compare_numbers(*b, *a).map(Ordering::reverse)
            }
            (Value::Logical(a, _), Value::Logical(b, _)) => Some(a.cmp(b)),
            (Value::Binary(a, _), Value::Binary(b, _)) => {
                self.steps -= (a.len().min(b.len()) / MOVED_PER_STEP) as i64;
                Some(a.cmp(b))
            }
            (Value::Item(a, first), Value::Item(b, second)) => {
                [first, second].into_iter().find_map(|tag| {
                    let Base::Enumeration(_, items) = self.dictionary.base_of(tag.id()?) else {
                        return None;
                    };
                    let place = |item| items.iter().position(|i| i.eq_ignore_ascii_case(item));
                    Some(place(a)?.cmp(&place(b)?))
                })
            }
            _ => {
                let (a, b) = (self.text(left)?, self.text(right)?);
                self.steps -= (a.len().min(b.len()) / COMPARED_PER_STEP) as i64;
                Some(a.cmp(&b))
            }
        }
    }

    /// `{low < item < high}`, with `<=` where an end is included.
    pub(crate) fn interval(
        &mut self,
        [low, item, high]: [Value<'m>; 3],
        included: [bool; 2],
    ) -> Outcome<Value<'m>> {
        let holds = |order: Ordering, included| order.is_lt() || included && order.is_eq();
        let orders = self.order(&low, &item).zip(self.order(&item, &high));
        Ok(Value::logical(orders.map(|(a, b)| holds(a, included[0]) && holds(b, included[1]))))
    }
}

fn have_same_indices(left: &Aggregate<'_>, right: &Aggregate<'_>) -> Logical {
    (left.kind != right.kind || left.first == right.first).into()
}
