//! Entity values that belong to no model: those of constructors, of `||`, and changed copies.

use std::cell::Cell;
use std::rc::Rc;

use express_dictionary::code::Op;
use express_dictionary::{Layout, Tables};
use rustc_hash::FxHashMap;

use super::attributes::{Access, Declared};
use super::fit::Strictness;
use super::indexing::no_whole;
use super::machine::Machine;
use super::stop::{Outcome, Stop, damaged};
use super::value::{Bulk, Value};
use crate::EntityId;

/// An entity value. The attributes of a supertype that no constructor gave are `?`.
#[derive(Clone)]
pub(crate) struct Built<'m> {
    pub(super) shape: u32,
    /// One for each slot of the shape's layout.
    pub(super) values: Vec<Value<'m>>,
    pub(super) bulk: Bulk,
    /// It is in the value of a constant.
    pub(super) is_constant: Cell<bool>,
}

/// The combinations of entities that `||` made. Their shapes follow those of the model.
#[derive(Default)]
pub(super) struct Shapes {
    layouts: Vec<Layout>,
    unions: FxHashMap<(u32, u32), u32>,
}

impl<'m> Machine<'m> {
    #[inline]
    pub(super) fn layout(&self, shape: u32) -> &Layout {
        match (shape as usize).checked_sub(self.model.shape_count()) {
            Some(own) => &self.caches.shapes.layouts[own],
            None => self.model.layout(shape),
        }
    }

    fn built(&mut self, shape: u32, values: Vec<Value<'m>>) -> Outcome<Value<'m>> {
        let bulk = Bulk::of(&values);
        self.admit(bulk)?;
        self.spend(values.len())?;
        Ok(Value::Built(Rc::new(Built { shape, values, bulk, is_constant: Cell::new(false) })))
    }

    pub(super) fn construct(&mut self, entity: EntityId, count: u32) -> Outcome<Value<'m>> {
        let layout = self.dictionary.layout(entity);
        let mut values = vec![Value::Unset; layout.slots().len()];
        let own = layout.own_slots(entity).ok_or_else(damaged)?;
        for (slot, argument) in own.zip(self.pop_many(count)?) {
            let def = self.dictionary.attribute_def(layout.slots()[slot].origin());
            self.require(&argument, &def.ty, Strictness::Bounds)?;
            values[slot] = self.conform(argument, &def.ty)?;
        }
        self.built(entity.index() as u32, values)
    }

    /// What an entity value stores in a slot of its layout.
    pub(super) fn stored_slot(&mut self, owner: &Value<'m>, slot: usize) -> Outcome<Value<'m>> {
        match *owner {
            Value::Built(ref built) => Ok(built.values[slot].clone()),
            Value::Instance(index) => {
                let layout = self.model.layout(self.model.records[index as usize].shape);
                let ty = &self.dictionary.attribute_def(layout.slots()[slot].latest()).ty;
                self.slot(index, slot as u32, Declared::new(self.dictionary, ty))
            }
            _ => Ok(Value::Unset),
        }
    }

    /// Copies what `from` has for the attributes that `entity` introduces to a value of `shape`.
    fn copy_part(
        &mut self,
        (from, entity): (&Value<'m>, EntityId),
        (shape, values): (u32, &mut [Value<'m>]),
    ) -> Outcome<()> {
        let source = self.shape(from).and_then(|from| self.layout(from).own_slots(entity));
        let target = self.layout(shape).own_slots(entity);
        for (source, target) in source.into_iter().flatten().zip(target.into_iter().flatten()) {
            let value = self.stored_slot(from, source)?;
            if !value.is_unset() {
                values[target] = value;
            }
        }
        Ok(())
    }

    pub(super) fn part(&mut self, whole: &Value<'m>, entity: EntityId) -> Outcome<Value<'m>> {
        if !self.is_entity(whole, entity) {
            return Ok(Value::Unset);
        }
        let mut values = vec![Value::Unset; self.dictionary.layout(entity).slots().len()];
        for &part in self.dictionary.layout(entity).entities() {
            self.copy_part((whole, part), (entity.index() as u32, &mut values))?;
        }
        self.built(entity.index() as u32, values)
    }

    /// `left || right`
    pub(super) fn combine(&mut self, left: &Value<'m>, right: &Value<'m>) -> Outcome<Value<'m>> {
        let (Some(first), Some(second)) = (self.shape(left), self.shape(right)) else {
            return self.inapplicable("||", &[left, right]);
        };
        let shape = self.union(first, second);
        let mut values = vec![Value::Unset; self.layout(shape).slots().len()];
        for (operand, own) in [(left, first), (right, second)] {
            for at in 0..self.layout(own).entities().len() {
                self.copy_part((operand, self.layout(own).entities()[at]), (shape, &mut values))?;
            }
        }
        self.built(shape, values)
    }

    fn union(&mut self, first: u32, second: u32) -> u32 {
        if let Some(&known) = self.caches.shapes.unions.get(&(first, second)) {
            return known;
        }
        let leaves = [self.layout(first).leaves(), self.layout(second).leaves()].concat();
        let layout = Layout::new(self.dictionary, &leaves);
        let own = &mut self.caches.shapes;
        let shape = if let [only] = layout.leaves() {
            only.index() as u32
        } else {
            let at = own.layouts.iter().position(|other| other.leaves() == layout.leaves());
            let at = at.unwrap_or_else(|| {
                own.layouts.push(layout);
                own.layouts.len() - 1
            });
            (self.model.shape_count() + at) as u32
        };
        own.unions.insert((first, second), shape);
        shape
    }

    /// Gives a copy with one attribute changed. The model's instance stays as it is.
    pub(super) fn set_attribute(
        &mut self,
        whole: Value<'m>,
        op: &'m Op,
        value: Value<'m>,
    ) -> Outcome<Value<'m>> {
        let (slot, ty) = match self.access(self.shape(&whole), op) {
            Access::Slot(slot, ty) => (slot as usize, ty),
            _ if whole.is_unset() => return Err(no_whole()),
            _ => return Err(Stop::fault("an assignment is to no explicit attribute")),
        };
        let shape = self.shape(&whole).ok_or_else(damaged)?;
        // Bounds are left out: a list in an attribute may be filled one element at a time.
        let attribute = self.layout(shape).slots()[slot].latest();
        self.require(&value, &self.dictionary.attribute_def(attribute).ty, Strictness::Widths)?;
        let mut values = match whole {
            Value::Built(built) => Rc::unwrap_or_clone(built).values,
            _ => (0..self.layout(shape).slots().len())
                .map(|slot| self.stored_slot(&whole, slot))
                .collect::<Outcome<_>>()?,
        };
        values[slot] = self.conform_to(value, ty)?;
        self.built(shape, values)
    }
}
