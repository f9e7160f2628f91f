//! Reads and changes parts of aggregates, strings and binaries by position.
//!
//! Reading beyond the ends gives `?`. Writing there is a fault, but for a list, which grows: published
//! functions fill their lists that way.

use std::ops::Range;

use express_dictionary::defs::AggregateKind;

use super::fit::Strictness;
use crate::rules::machine::Machine;
use crate::rules::values::cost::{DECODED_PER_STEP, MOVED_PER_STEP};
use crate::rules::values::{Aggregate, Bulk, Outcome, Stop, Value};

/// The positions, from 0, of `[first:last]` in something of this length.
fn positions<'m>(first: &Value<'m>, last: &Value<'m>, len: usize) -> Option<Range<usize>> {
    let [first, last] = [first, last].map(|end| usize::try_from(end.as_integer()?).ok());
    let (first, last) = first.zip(last)?;
    (1 <= first && first <= last && last <= len).then(|| first - 1..last)
}

/// An assignment would be lost, since what it is to change is `?` and of no known type.
pub(crate) fn no_whole() -> Stop {
    Stop::fault("it assigns to a part of `?`")
}

impl<'m> Machine<'m> {
    #[inline]
    pub(crate) fn index(&mut self, whole: &Value<'m>, index: &Value<'m>) -> Outcome<Value<'m>> {
        let Value::Aggregate(all, _) = whole else { return self.range(whole, index, index) };
        let position = index.as_integer().and_then(|index| all.position(index));
        Ok(position.and_then(|at| all.items().get(at)).cloned().unwrap_or_default())
    }

    pub(crate) fn range(
        &mut self,
        whole: &Value<'m>,
        first: &Value<'m>,
        last: &Value<'m>,
    ) -> Outcome<Value<'m>> {
        let part = if let Value::Binary(bits, _) = whole {
            let part = positions(first, last, bits.len());
            self.spend(part.as_ref().map_or(0, Range::len))?;
            part.map(|part| Value::binary(part.filter_map(|at| bits.as_bits().get(at))))
        } else if let Some(text) = self.text(whole) {
            self.spend(text.len() / DECODED_PER_STEP)?;
            positions(first, last, text.chars().count()).map(|part| {
                Value::string(&text.chars().skip(part.start).take(part.len()).collect::<String>())
            })
        } else {
            None
        };
        Ok(part.unwrap_or_default())
    }

    pub(crate) fn set_index(
        &mut self,
        whole: Value<'m>,
        index: &Value<'m>,
        item: Value<'m>,
    ) -> Outcome<Value<'m>> {
        let Value::Aggregate(mut shared, tag) = whole else {
            return self.set_range(&whole, [index, index], item);
        };
        let position = index.as_integer().and_then(|index| shared.position(index));
        let fits = |at: &usize| *at < shared.len() || shared.kind != AggregateKind::Array;
        let Some(position) = position.filter(fits) else { return Err(self.outside(index)) };
        let all = self.own(&mut shared)?;
        if position >= all.len() {
            self.admit(Bulk { size: position as u64, nesting: 0 })?;
            self.spend(position - all.len())?;
            for _ in all.len()..=position {
                all.push(Value::Unset);
            }
        }
        let item = self.assigned(all, item)?;
        all.replace(position, item);
        self.admit(all.bulk)?;
        Ok(Value::Aggregate(shared, tag))
    }

    pub(crate) fn set_range(
        &mut self,
        whole: &Value<'m>,
        [first, last]: [&Value<'m>; 2],
        part: Value<'m>,
    ) -> Outcome<Value<'m>> {
        if whole.is_unset() {
            return Err(no_whole());
        }
        if let (Value::Binary(bits, tag), Value::Binary(new, _)) = (whole, &part) {
            self.afford(bits.len() + new.len())?;
            let old = positions(first, last, bits.len()).ok_or_else(|| self.outside(last))?;
            let mut all: Vec<bool> = bits.as_bits().iter().collect();
            all.splice(old, new.as_bits().iter());
            return Ok(Value::binary(all.into_iter()).tagged(*tag));
        }
        let Some((text, new)) = self.text(whole).zip(self.text(&part)) else {
            return self.inapplicable(":=", &[whole, &part]);
        };
        self.afford(text.len() + new.len())?;
        let mut all: Vec<char> = text.chars().collect();
        all.splice(
            positions(first, last, all.len()).ok_or_else(|| self.outside(last))?,
            new.chars(),
        );
        Ok(Value::string(&String::from_iter(all)).tagged(whole.tag()))
    }

    /// `INSERT(list, item, position)`
    pub(crate) fn insert(
        &mut self,
        list: Value<'m>,
        item: Value<'m>,
        after: &Value<'m>,
    ) -> Outcome<Value<'m>> {
        let (mut shared, tag) = match list {
            Value::Aggregate(shared, tag) => (shared, tag),
            Value::Unset => return Err(no_whole()),
            _ => return self.inapplicable("INSERT", &[&list]),
        };
        let position = after.as_integer().and_then(|after| usize::try_from(after).ok());
        let position =
            position.filter(|&at| at <= shared.len()).ok_or_else(|| self.outside(after))?;
        let all = self.own(&mut shared)?;
        self.spend((all.len() - position) / MOVED_PER_STEP)?;
        match self.assigned(all, item)? {
            item if position == all.len() => all.push(item),
            item => all.insert(position, item),
        }
        self.admit(all.bulk)?;
        Ok(Value::Aggregate(shared, tag))
    }

    /// `REMOVE(list, position)`
    pub(crate) fn remove(&mut self, list: Value<'m>, index: &Value<'m>) -> Outcome<Value<'m>> {
        let Value::Aggregate(mut shared, tag) = list else {
            return self.inapplicable("REMOVE", &[&list]);
        };
        let position = positions(index, index, shared.len()).ok_or_else(|| self.outside(index))?;
        self.spend((shared.len() - position.start) / MOVED_PER_STEP)?;
        self.own(&mut shared)?.remove(position.start);
        Ok(Value::Aggregate(shared, tag))
    }

    /// Adds `item : count` to an initializer.
    pub(crate) fn repeat(
        &mut self,
        initializer: Value<'m>,
        item: &Value<'m>,
        count: &Value<'m>,
    ) -> Outcome<Value<'m>> {
        let times = count.as_integer().and_then(|count| u64::try_from(count).ok());
        let (mut shared, tag, times) = match (initializer, times) {
            (Value::Aggregate(shared, tag), Some(times)) => (shared, tag, times),
            (Value::Unset, _) => return Ok(Value::Unset),
            _ if count.is_unset() => return Ok(Value::Unset),
            _ => return Err(Stop::fault(format!("{} is no repetition", self.show(count)))),
        };
        let Bulk { size, nesting } = item.bulk();
        let size = times.saturating_mul(size + 1).saturating_add(shared.bulk.size);
        self.admit(Bulk { size, nesting: nesting + 1 })?;
        self.spend(times as usize)?;
        let all = self.own(&mut shared)?;
        for _ in 0..times {
            all.push(item.clone());
        }
        Ok(Value::Aggregate(shared, tag))
    }

    /// An element that is assigned into an aggregate, as that one's type wants it.
    fn assigned(&mut self, all: &Aggregate<'m>, item: Value<'m>) -> Outcome<Value<'m>> {
        let Some(def) = all.declared else { return Ok(item) };
        self.require(&item, &def.element, Strictness::Widths)?;
        self.conform(item, &def.element)
    }

    fn outside(&self, index: &Value<'m>) -> Stop {
        Stop::fault(format!("a change at position {} is out of range", self.show(index)))
    }
}
