//! Reads attributes: finds what one means for the instance at hand, and converts stored values.

use std::rc::Rc;

use express_dictionary::code::Op;
use express_dictionary::defs::{AggregateKind, AggregateType, Type};

use crate::rules::machine::{Access, Declared, Doubt, Machine, NESTING, Optimisation};
use crate::rules::values::cost::SCANNED_PER_STEP;
use crate::rules::values::{Aggregate, Bulk, Outcome, Value};
use crate::{AttributeId, EntityId, Instance, ListRef, ValueRef};

/// A stored aggregate that holds more than this is converted once.
const LARGE: u64 = 32;

impl<'m> Machine<'m> {
    /// What the attribute that `op` names is to a value of this [shape](Self::shape).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn access(&mut self, shape: Option<u32>, op: &'m Op) -> Access<'m> {
        let Some(shape) = shape else { return Access::Absent };
        match self.caches.recent_access.get(op, shape) {
            Some(access) => access,
            None => self.look_up_access(shape, op),
        }
    }

    #[inline(never)]
    fn look_up_access(&mut self, shape: u32, op: &'m Op) -> Access<'m> {
        let access = match op {
            Op::Attribute(id) | Op::SetAttribute(id) => self.access_by_id(shape, *id),
            Op::AttributeNamed(name) | Op::SetAttributeNamed(name) => {
                self.access_by_name(shape, name)
            }
            _ => Access::Absent,
        };
        self.caches.recent_access.insert(op, shape, access);
        access
    }

    fn access_by_id(&mut self, shape: u32, attribute: AttributeId) -> Access<'m> {
        if let Some(&known) = self.caches.access.get(&(shape, attribute)) {
            return known;
        }
        let access = Access::new(self.dictionary, self.layout(shape), attribute);
        self.caches.access.insert((shape, attribute), access);
        access
    }

    fn access_by_name(&mut self, shape: u32, name: &'m str) -> Access<'m> {
        if let Some(&known) = self.caches.access_by_name.get(&(shape, name.as_ptr())) {
            return known;
        }
        let (dictionary, layout) = (self.dictionary, self.layout(shape));
        // Of two unrelated attributes with the name, neither is meant more than the other.
        let found = layout.find(dictionary, name).ok();
        let access = found.map_or(Access::Absent, |id| Access::new(dictionary, layout, id));
        self.caches.access_by_name.insert((shape, name.as_ptr()), access);
        access
    }

    /// An attribute of any kind.
    pub(crate) fn attribute(&mut self, index: u32, attribute: AttributeId) -> Outcome<Value<'m>> {
        let access = self.access_by_id(self.model.records[index as usize].shape, attribute);
        self.read(&Value::Instance(index), access)
    }

    #[inline]
    pub(crate) fn read(&mut self, owner: &Value<'m>, access: Access<'m>) -> Outcome<Value<'m>> {
        match (owner, access) {
            (Value::Instance(index), Access::Slot(slot, ty)) => self.slot(*index, slot, ty),
            (Value::Built(built), Access::Slot(slot, _)) => Ok(built.values[slot as usize].clone()),
            (_, Access::Inverse(attribute)) => self.inverse(owner, attribute),
            (_, Access::Derived(code)) => self.run(code, std::slice::from_ref(owner)),
            _ => Ok(Value::Unset),
        }
    }

    #[inline]
    pub(crate) fn slot(&mut self, index: u32, slot: u32, ty: Declared<'m>) -> Outcome<Value<'m>> {
        if self.is_faulty(index, slot) {
            self.doubt.get_or_insert(Doubt::at(index, slot));
        }
        match (Instance { model: self.model, index }).slot(slot as usize) {
            ValueRef::Reference(to) if to.instance().is_some() => Ok(Value::Instance(to.index)),
            stored @ (ValueRef::List(_) | ValueRef::Typed(_)) => {
                self.compound(stored, index, slot, ty)
            }
            stored => self.convert(stored, ty, Doubt::at(index, slot), 0),
        }
    }

    fn compound(
        &mut self,
        stored: ValueRef<'m>,
        index: u32,
        slot: u32,
        ty: Declared<'m>,
    ) -> Outcome<Value<'m>> {
        let is_flat = |list: ListRef<'_>| !matches!(list.get(0), Some(ValueRef::List(_)));
        let is_small =
            stored.as_list().is_none_or(|list| list.len() as u64 <= LARGE && is_flat(list));
        if is_small || !self.may_use(Optimisation::Caches) {
            return self.convert(stored, ty, Doubt::at(index, slot), 0);
        }
        if let Some(known) = self.caches.lists.get(&(index, slot)).cloned() {
            self.fired(Optimisation::Caches);
            return Ok(known);
        }
        let doubt = self.doubt.take();
        let value = self.convert(stored, ty, Doubt::at(index, slot), 0);
        if let (Ok(value), None) = (&value, self.doubt)
            && value.bulk().size > LARGE
        {
            self.caches.lists.insert((index, slot), value.clone());
        }
        self.doubt = doubt.or(self.doubt);
        value
    }

    /// A value of a defined type within an attribute of `holder`, to be `SELF` to the type's rules.
    pub(crate) fn stored(
        &mut self,
        stored: ValueRef<'m>,
        ty: crate::TypeId,
        holder: u32,
    ) -> Outcome<Value<'m>> {
        self.convert(
            stored,
            Declared::defined(self.dictionary, ty),
            Doubt { record: holder, slot: None },
            0,
        )
    }

    #[inline]
    fn convert(
        &mut self,
        stored: ValueRef<'m>,
        ty: Declared<'m>,
        at: Doubt,
        nesting: u32,
    ) -> Outcome<Value<'m>> {
        Ok(match stored {
            ValueRef::Real(value) if matches!(ty.plain, Type::Integer) && value.fract() == 0.0 => {
                Value::Integer(value as i64, ty.tag)
            }
            ValueRef::Real(value) => Value::Real(value, ty.tag),
            ValueRef::Integer(value) => Value::Integer(value, ty.tag),
            ValueRef::Logical(value) => Value::Logical(value, ty.tag),
            ValueRef::String(text) => Value::Str(text, ty.tag),
            ValueRef::Enumeration(item) => Value::Item(item, ty.tag),
            ValueRef::Binary(bits) => Value::Binary(Rc::new(bits.to_bits()), ty.tag),
            ValueRef::Reference(to) if to.instance().is_some() => Value::Instance(to.index),
            ValueRef::Reference(_) | ValueRef::External(_) => self.outside_value(stored, ty, at)?,
            ValueRef::Unset | ValueRef::Derived => Value::Unset,
            ValueRef::List(_) | ValueRef::Typed(_) => {
                self.convert_nested(stored, ty, at, nesting)?
            }
        })
    }

    /// The constant that a file names in the place of a value. Anything else is out of reach.
    #[cold]
    fn outside_value(
        &mut self,
        stored: ValueRef<'m>,
        ty: Declared<'m>,
        at: Doubt,
    ) -> Outcome<Value<'m>> {
        if let ValueRef::External(name) = stored
            && let Some(def) = self.model.named_constant(name)
        {
            let value = self.run(def.code, &[])?;
            return self.conform_to(value, ty);
        }
        self.doubt.get_or_insert(at);
        Ok(Value::Unset)
    }

    fn convert_nested(
        &mut self,
        stored: ValueRef<'m>,
        ty: Declared<'m>,
        at: Doubt,
        nesting: u32,
    ) -> Outcome<Value<'m>> {
        if nesting >= NESTING {
            self.admit(Bulk { size: 0, nesting: nesting + 1 })?;
        }
        match (stored, ty.plain) {
            (ValueRef::Typed(typed), _) => {
                let named =
                    typed.defined_type().map(|ty| Declared::defined(self.dictionary, ty.id()));
                let value = self.convert(typed.value(), named.unwrap_or(ty), at, nesting + 1)?;
                let tag = value.tag().chosen();
                Ok(value.tagged(tag))
            }
            (ValueRef::List(list), Type::Aggregate(def)) => {
                Ok(self.convert_list(list, Some(def), at, nesting)?.tagged(ty.tag))
            }
            (ValueRef::List(list), _) => self.convert_list(list, None, at, nesting),
            _ => Ok(Value::Unset),
        }
    }

    fn convert_list(
        &mut self,
        list: ListRef<'m>,
        def: Option<&'m AggregateType>,
        at: Doubt,
        nesting: u32,
    ) -> Outcome<Value<'m>> {
        self.spend(list.len() / SCANNED_PER_STEP)?;
        let element =
            Declared::new(self.dictionary, def.map_or(&Type::Generic, |def| &def.element));
        let mut items = Vec::with_capacity(list.len());
        for item in list {
            match item {
                ValueRef::Reference(to) if to.instance().is_some() => {
                    items.push(Value::Instance(to.index))
                }
                _ => items.push(self.convert(item, element, at, nesting + 1)?),
            }
        }
        let mut aggregate = Aggregate::new(def.map_or(AggregateKind::List, |def| def.kind), items);
        (aggregate.declared, aggregate.holder) = (def, Some(at.record));
        if let Some(def) = def.filter(|def| def.kind == AggregateKind::Array) {
            aggregate.first = self.bound(def.lower, Some(at.record))?.unwrap_or(1);
        }
        Ok(aggregate.into_value())
    }

    pub(crate) fn population(&mut self, entity: EntityId) -> Value<'m> {
        let model = self.model;
        let all = self.caches.populations.entry(entity).or_insert_with(|| {
            let instances = model.extent(entity).map(Value::Instance);
            Aggregate::new(AggregateKind::Set, instances.collect()).into_value()
        });
        all.clone()
    }

    #[inline]
    pub(crate) fn group(&self, value: Value<'m>, entity: EntityId) -> Value<'m> {
        if self.is_entity(&value, entity) { value } else { Value::Unset }
    }
}
