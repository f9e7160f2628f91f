//! What assignment does to a value, also to a result: it takes the target's kind of aggregate, first
//! index and defined type. Nothing is refused here: [`super::fit`] does that.

use std::rc::Rc;

use express_dictionary::defs::{AggregateKind, AggregateType, Bound, Type};
use express_dictionary::{Base, TypeWalks};

use crate::TypeId;
use crate::rules::machine::{Declared, Machine};
use crate::rules::values::{Aggregate, Outcome, Stop, Tag, Value};

impl<'m> Machine<'m> {
    #[inline]
    pub(crate) fn conform(&mut self, value: Value<'m>, ty: &'m Type) -> Outcome<Value<'m>> {
        match value {
            Value::Instance(_) | Value::Built(_) | Value::Unset => Ok(value),
            _ => self.conform_to(value, Declared::new(self.dictionary, ty)),
        }
    }

    pub(crate) fn conform_to(&mut self, value: Value<'m>, ty: Declared<'m>) -> Outcome<Value<'m>> {
        // A value keeps a defined type that is narrower than the target's.
        let tag = match (value.tag().id(), ty.tag.id()) {
            (Some(own), Some(id)) if !self.dictionary.type_chain(own).any(|link| link == id) => {
                ty.tag
            }
            (Some(_), _) => value.tag(),
            (None, _) => ty.tag,
        };
        let tag = if ty.is_select { tag.chosen() } else { tag };
        Ok(match (value, ty.plain) {
            (Value::Integer(value, _), Type::Real) => Value::Real(value as f64, tag),
            (real @ Value::Real(..), Type::Integer) => {
                real.as_integer().map_or(real, Value::integer).tagged(tag)
            }
            (Value::Aggregate(all, _), Type::Aggregate(def)) => self.recast(all, def)?.tagged(tag),
            (value, _) => value.tagged(tag),
        })
    }

    /// An aggregate argument acts as its parameter's kind, and keeps its own types to `TYPEOF`.
    pub(crate) fn pass(&mut self, value: Value<'m>, ty: &'m Type) -> Outcome<Value<'m>> {
        let plain = Declared::new(self.dictionary, ty).plain;
        let (all, tag, def) = match (value, plain) {
            (Value::Aggregate(all, tag), Type::Aggregate(def)) => (all, tag, def),
            (value, _) => return Ok(value),
        };
        let widens = all.kind == AggregateKind::Set && def.kind == AggregateKind::Bag;
        let mut value = self.recast(all, def)?.tagged(tag);
        if let (Value::Aggregate(bag, _), true) = (&mut value, widens) {
            self.own(bag)?.was_set = true;
        }
        Ok(value)
    }

    fn recast(&mut self, all: Rc<Aggregate<'m>>, def: &'m AggregateType) -> Outcome<Value<'m>> {
        let kind = if def.kind == AggregateKind::General { all.kind } else { def.kind };
        let is_empty_bag = kind == AggregateKind::Bag
            && all.len() == 0
            && !matches!(def.element, Type::Aggregate(_) | Type::Defined(_));
        let value = if kind == all.kind && (all.is_settled() || is_empty_bag) {
            Value::Aggregate(all, Tag::NONE)
        } else {
            self.spend(all.len())?;
            let mut recast = Aggregate::new(kind, Vec::with_capacity(all.len()));
            recast.declared = Some(def);
            recast.first = if kind == AggregateKind::Array { all.first } else { 1 };
            for item in all.items() {
                let item = self.conform(item.clone(), &def.element)?;
                self.add(&mut recast, item)?;
            }
            recast.into_value()
        };
        if def.kind != AggregateKind::Array {
            return Ok(value);
        }
        // A bound that needs an instance is not at hand here: the code sets it afterwards.
        let ends = [self.bound(def.lower, None)?, self.bound(def.upper, None)?];
        self.rebase(value, ends)
    }

    /// Gives an array its first index, and `?` for each element that it lacks up to the last.
    pub(crate) fn rebase(
        &mut self,
        value: Value<'m>,
        [first, last]: [Option<i64>; 2],
    ) -> Outcome<Value<'m>> {
        let (Value::Aggregate(array, _), Some(first)) = (&value, first) else { return Ok(value) };
        let size =
            last.and_then(|last| u64::try_from(last.saturating_sub(first).saturating_add(1)).ok());
        let lacking = size.unwrap_or(0).saturating_sub(array.len() as u64);
        if array.first == first && lacking == 0 {
            return Ok(value);
        }
        match self.repeat(value, &Value::Unset, &Value::integer(lacking as i64))? {
            Value::Aggregate(mut array, tag) => {
                self.own(&mut array)?.first = first;
                Ok(Value::Aggregate(array, tag))
            }
            other => Ok(other),
        }
    }

    /// Calls `visit` with each part of a value that is of a defined type, and with that type.
    pub(crate) fn typed_parts(
        &self,
        value: &Value<'m>,
        ty: &Type,
        visit: &mut impl FnMut(TypeId, &Value<'m>),
    ) {
        let dictionary = self.dictionary;
        let declared = if let Type::Defined(id) = ty { Some(*id) } else { None };
        // In a select, the value itself says which member it is of.
        let member = match value.tag().id() {
            Some(id) if matches!(dictionary.base(ty), Base::Select(_)) => Some(id),
            _ => None,
        };
        if !value.is_unset() {
            for id in declared.into_iter().chain(member).flat_map(|id| dictionary.type_chain(id)) {
                visit(id, value);
            }
        }
        let base = member.map_or(dictionary.base(ty), |id| dictionary.base_of(id));
        if let (Value::Aggregate(all, _), Base::Plain(Type::Aggregate(def))) = (value, base) {
            for item in all.items() {
                self.typed_parts(item, &def.element, visit);
            }
        }
    }

    /// A bound of a type in the dictionary, with the record that holds the value as `SELF`.
    pub(crate) fn bound(&mut self, bound: Bound, holder: Option<u32>) -> Outcome<Option<i64>> {
        match bound {
            Bound::Fixed(value) => Ok(Some(value)),
            Bound::Unbounded => Ok(None),
            Bound::Computed(code) => {
                let value = self.run(code, &[holder.map_or(Value::Unset, Value::Instance)])?;
                match value.as_integer() {
                    None if !value.is_unset() => {
                        Err(Stop::fault(format!("the bound {} is no integer", self.show(&value))))
                    }
                    bound => Ok(bound),
                }
            }
        }
    }
}
