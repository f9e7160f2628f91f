//! The identity of constructed instances in a remembered result.
//!
//! Each run of a constructor makes an instance of its own, which `:=:` tells from all others. So a
//! result that is taken from the memo gets copies of those that the call made. No argument of a
//! remembered call is a constructed instance, so the only others are those of constants.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::rules::values::{Built, Value};

/// The value as another run of the call would give it.
pub(super) fn afresh<'m>(value: &Value<'m>) -> Value<'m> {
    copy(value, &mut FxHashMap::default())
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
