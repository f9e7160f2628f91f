//! The identity of constructed instances in a remembered result.
//!
//! Each run of a constructor makes an instance of its own, which `:=:` tells from all others. So a
//! result that is taken from the memo gets copies of those that the call made. No argument of a
//! remembered call is a constructed instance, so the only others are those of constants.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::construct::Built;
use super::machine::Machine;
use super::stop::Outcome;
use super::value::Value;

/// Marks the constructed instances in the value of a constant.
pub(super) fn make_constant(value: &Value<'_>) {
    let parts = match value {
        Value::Built(built) if !built.is_constant.replace(true) => &built.values[..],
        Value::Aggregate(all, _) => all.items(),
        _ => &[],
    };
    for part in parts {
        make_constant(part);
    }
}

impl<'m> Machine<'m> {
    /// The value as another run of the call would give it.
    pub(super) fn afresh(&mut self, value: &Value<'m>) -> Outcome<Value<'m>> {
        self.spend(value.bulk().size as usize)?;
        Ok(copy(value, &mut FxHashMap::default()))
    }
}

/// `copies` keeps an instance that comes twice one instance.
fn copy<'m>(value: &Value<'m>, copies: &mut FxHashMap<*const Built<'m>, Value<'m>>) -> Value<'m> {
    match value {
        Value::Built(built) if !built.is_constant.get() => {
            if let Some(known) = copies.get(&Rc::as_ptr(built)) {
                return known.clone();
            }
            let values = built.values.iter().map(|part| copy(part, copies)).collect();
            let (shape, bulk, is_constant) = (built.shape, built.bulk, false.into());
            let new = Value::Built(Rc::new(Built { shape, values, bulk, is_constant }));
            copies.insert(Rc::as_ptr(built), new.clone());
            new
        }
        Value::Aggregate(all, tag) if value.has_built() => {
            let mut new = all.with(all.items().iter().map(|item| copy(item, copies)).collect());
            new.was_set = all.was_set;
            new.into_value().tagged(*tag)
        }
        _ => value.clone(),
    }
}
