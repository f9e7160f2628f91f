//! Reads attributes: finds what one means for the instance at hand, and converts stored values.

use std::rc::Rc;

use express_dictionary::code::Op;
use express_dictionary::defs::{AggregateKind, AggregateType, AttributeKind, Code, Type};
use express_dictionary::{Base, Layout, Tables, TypeWalks};

use super::aggregate::Aggregate;
use super::cost::SCANNED_PER_STEP;
use super::machine::{Machine, NESTING};
use super::stop::Outcome;
use super::value::{Bulk, Tag, Value};
use crate::{AttributeId, Dictionary, EntityId, Instance, ListRef, ValueRef};

/// A stored aggregate that holds more than this is converted once.
const LARGE: u64 = 32;

/// What an attribute is to the instances of one shape.
#[derive(Clone, Copy)]
pub(super) enum Access<'m> {
    Slot(u32, Declared<'m>),
    Derived(Code),
    /// By its latest declaration.
    Inverse(AttributeId),
    Absent,
}

/// A type with its defined types seen through.
#[derive(Clone, Copy)]
pub(super) struct Declared<'m> {
    /// `GENERIC` for a select or an enumeration.
    pub(super) plain: &'m Type,
    pub(super) tag: Tag,
    pub(super) is_select: bool,
}

impl<'m> Declared<'m> {
    #[inline]
    pub(super) fn new(dictionary: &'m Dictionary, ty: &'m Type) -> Declared<'m> {
        match *ty {
            Type::Defined(id) => Declared::defined(dictionary, id),
            _ => Declared { plain: ty, tag: Tag::NONE, is_select: false },
        }
    }

    pub(super) fn defined(dictionary: &'m Dictionary, id: crate::TypeId) -> Declared<'m> {
        let (plain, tag) = match dictionary.base_of(id) {
            Base::Plain(plain) => (plain, Tag::of(id)),
            Base::Enumeration(..) => (&Type::Generic, Tag::of(id)),
            Base::Select(_) => (&Type::Generic, Tag::NONE),
        };
        Declared { plain, tag, is_select: tag == Tag::NONE }
    }
}

impl<'m> Access<'m> {
    pub(super) fn new(dictionary: &'m Dictionary, layout: &Layout, attribute: AttributeId) -> Self {
        let Some(latest) = layout.latest(dictionary, attribute) else { return Access::Absent };
        let def = dictionary.attribute_def(latest);
        match def.kind {
            AttributeKind::Derived(code) => Access::Derived(code),
            AttributeKind::Inverse(_) => Access::Inverse(latest),
            AttributeKind::Explicit => match layout.slot_of(dictionary, latest) {
                Some(slot) => Access::Slot(slot as u32, Declared::new(dictionary, &def.ty)),
                None => Access::Absent,
            },
        }
    }
}

impl<'m> Machine<'m> {
    /// The shape of an entity value.
    #[inline]
    pub(super) fn shape(&self, value: &Value<'m>) -> Option<u32> {
        match value {
            Value::Instance(index) => Some(self.model.records[*index as usize].shape),
            Value::Built(built) => Some(built.shape),
            _ => None,
        }
    }

    /// What the attribute that `op` names is to a value of this [shape](Self::shape).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn access(&mut self, shape: Option<u32>, op: &'m Op) -> Access<'m> {
        let Some(shape) = shape else { return Access::Absent };
        match op {
            Op::Attribute(id) | Op::SetAttribute(id) => self.access_by_id(shape, *id),
            Op::AttributeNamed(name) | Op::SetAttributeNamed(name) => {
                self.access_by_name(shape, name)
            }
            _ => Access::Absent,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn access_by_id(&mut self, shape: u32, attribute: AttributeId) -> Access<'m> {
        match self.caches.access.get(&(shape, attribute)) {
            Some(&known) => known,
            None => self.first_access(shape, attribute),
        }
    }

    #[cold]
    fn first_access(&mut self, shape: u32, attribute: AttributeId) -> Access<'m> {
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
    pub(super) fn read(&mut self, owner: &Value<'m>, access: Access<'m>) -> Outcome<Value<'m>> {
        match (owner, access) {
            (Value::Instance(index), Access::Slot(slot, ty)) => self.slot(*index, slot, ty),
            (Value::Built(built), Access::Slot(slot, _)) => Ok(built.values[slot as usize].clone()),
            (_, Access::Inverse(attribute)) => self.inverse(owner, attribute),
            (_, Access::Derived(code)) => self.run(code, std::slice::from_ref(owner)),
            _ => Ok(Value::Unset),
        }
    }

    #[inline]
    pub(super) fn slot(&mut self, index: u32, slot: u32, ty: Declared<'m>) -> Outcome<Value<'m>> {
        if self.doubts.is_some_and(|doubts| doubts.values.contains(&(index, slot))) {
            self.doubt.get_or_insert((index, Some(slot)));
        }
        match (Instance { model: self.model, index }).slot(slot as usize) {
            ValueRef::Reference(to) if to.instance().is_some() => Ok(Value::Instance(to.index)),
            stored @ (ValueRef::List(_) | ValueRef::Typed(_)) => {
                self.compound(stored, index, slot, ty)
            }
            stored => self.convert(stored, ty, (index, Some(slot)), 0),
        }
    }

    fn compound(
        &mut self,
        stored: ValueRef<'m>,
        index: u32,
        slot: u32,
        ty: Declared<'m>,
    ) -> Outcome<Value<'m>> {
        if let Some(known) = self.caches.lists.get(&(index, slot)) {
            return Ok(known.clone());
        }
        let doubt = self.doubt.take();
        let value = self.convert(stored, ty, (index, Some(slot)), 0);
        if let (Ok(value), None) = (&value, self.doubt)
            && value.bulk().size > LARGE
            && !self.is_plain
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
        self.convert(stored, Declared::defined(self.dictionary, ty), (holder, None), 0)
    }

    #[inline]
    fn convert(
        &mut self,
        stored: ValueRef<'m>,
        ty: Declared<'m>,
        at: super::Doubt,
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
        at: super::Doubt,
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
        at: super::Doubt,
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
        at: super::Doubt,
        nesting: u32,
    ) -> Outcome<Value<'m>> {
        self.spend(list.len() / SCANNED_PER_STEP)?;
        let element =
            Declared::new(self.dictionary, def.map_or(&Type::Generic, |def| &def.element));
        let mut items = Vec::with_capacity(list.len());
        for item in list {
            items.push(self.convert(item, element, at, nesting + 1)?);
        }
        let mut aggregate = Aggregate::new(def.map_or(AggregateKind::List, |def| def.kind), items);
        (aggregate.declared, aggregate.holder) = (def, Some(at.0));
        if let Some(def) = def.filter(|def| def.kind == AggregateKind::Array) {
            aggregate.first = self.bound(def.lower, Some(at.0))?.unwrap_or(1);
        }
        Ok(aggregate.into_value())
    }

    pub(super) fn population(&mut self, entity: EntityId) -> Value<'m> {
        let model = self.model;
        let all = self.caches.populations.entry(entity).or_insert_with(|| {
            let instances = model.extent(entity).map(Value::Instance);
            Aggregate::new(AggregateKind::Set, instances.collect()).into_value()
        });
        all.clone()
    }

    #[inline]
    pub(super) fn group(&self, value: Value<'m>, entity: EntityId) -> Value<'m> {
        if self.is_entity(&value, entity) { value } else { Value::Unset }
    }

    #[inline]
    pub(super) fn is_entity(&self, value: &Value<'m>, entity: EntityId) -> bool {
        self.shape(value)
            .is_some_and(|shape| shape == entity.index() as u32 || self.layout(shape).is(entity))
    }
}
