//! Entity values that belong to no model: those of constructors, of `||`, and changed copies.

use std::cell::Cell;
use std::rc::Rc;

use express_dictionary::code::Op;
use express_dictionary::{Layout, Tables};

use super::fit::Strictness;
use super::indexing::no_whole;
use crate::EntityId;
use crate::rules::machine::{Access, Declared, Machine, Union};
use crate::rules::values::{Built, Bulk, Outcome, Stop, Value, damaged};

impl<'m> Machine<'m> {
    fn built(&mut self, shape: u32, values: Vec<Value<'m>>) -> Outcome<Value<'m>> {
        let bulk = Bulk::of(&values);
        self.admit(bulk)?;
        self.spend(values.len())?;
        Ok(Value::Built(Rc::new(Built { shape, values, bulk, is_constant: Cell::new(false) })))
    }

    pub(crate) fn construct(&mut self, entity: EntityId, count: u32) -> Outcome<Value<'m>> {
        let layout = self.dictionary.layout(entity);
        let mut values = vec![Value::Unset; layout.slots().len()];
        let own = layout.own_slots(entity).ok_or_else(damaged)?;
        let first = self.stack.len().checked_sub(count as usize).ok_or_else(damaged)?;
        for (slot, at) in own.zip(first..self.stack.len()) {
            let argument = std::mem::take(&mut self.stack[at]);
            let def = self.dictionary.attribute_def(layout.slots()[slot].origin());
            self.require(&argument, &def.ty, Strictness::Bounds)?;
            values[slot] = self.conform(argument, &def.ty)?;
        }
        self.stack.truncate(first);
        self.built(entity.index() as u32, values)
    }

    /// What an entity value stores in a slot of its layout.
    pub(crate) fn stored_slot(&mut self, owner: &Value<'m>, slot: usize) -> Outcome<Value<'m>> {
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

    pub(crate) fn part(&mut self, whole: &Value<'m>, entity: EntityId) -> Outcome<Value<'m>> {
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
    pub(crate) fn combine(&mut self, left: &Value<'m>, right: &Value<'m>) -> Outcome<Value<'m>> {
        let (Some(first), Some(second)) = (self.shape(left), self.shape(right)) else {
            return self.inapplicable("||", &[left, right]);
        };
        let union = self.union(first, second);
        let mut values = vec![Value::Unset; union.slot_count];
        for (operand, targets) in [left, right].into_iter().zip(&union.targets) {
            for (source, &target) in targets.iter().enumerate() {
                let value = self.stored_slot(operand, source)?;
                if !value.is_unset() {
                    values[target as usize] = value;
                }
            }
        }
        self.built(union.shape, values)
    }

    fn union(&mut self, first: u32, second: u32) -> Rc<Union> {
        if let Some(known) = self.caches.unions.get(&(first, second)) {
            return known.clone();
        }
        let leaves = [self.layout(first).leaves(), self.layout(second).leaves()].concat();
        let layout = Layout::new(self.dictionary, &leaves);
        let targets = [first, second].map(|shape| {
            let slots = self.layout(shape).slots().iter();
            let targets = slots.filter_map(|slot| layout.slot_of(self.dictionary, slot.origin()));
            targets.map(|at| at as u32).collect()
        });
        let slot_count = layout.slots().len();
        let union = Rc::new(Union { shape: self.shape_for(layout), slot_count, targets });
        self.caches.unions.insert((first, second), union.clone());
        union
    }

    fn shape_for(&mut self, layout: Layout) -> u32 {
        if let [only] = layout.leaves() {
            return only.index() as u32;
        }
        let layouts = &mut self.caches.layouts;
        let known = layouts.iter().position(|other| other.leaves() == layout.leaves());
        let at = known.unwrap_or_else(|| {
            layouts.push(layout);
            layouts.len() - 1
        });
        self.caches.first_own_shape + at as u32
    }

    /// Gives a copy with one attribute changed. The model's instance stays as it is.
    pub(crate) fn set_attribute(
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
