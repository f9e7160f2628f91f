//! Says what an instance of one dictionary is in another, by the names of the declarations.

use std::rc::Rc;

use express_dictionary::defs::Type;
use express_dictionary::{Base, Layout, Slot, Tables, TypeWalks};
use express_host::codes::data as code;
use rustc_hash::FxHashMap;

use super::matching::Matching;
use super::{Instance, Value, ValueRef};
use crate::{Dictionary, EntityId, Finding, TypeId};

/// An instance to be made. Its references are still those of the other model.
pub(super) struct Plan {
    pub(super) entities: Vec<EntityId>,
    pub(super) values: Vec<Value>,
    /// The record as it was read, if it is not well formed.
    pub(super) written: Option<Value>,
}

impl Plan {
    /// Visits each value that holds no other.
    pub(super) fn each_leaf(&mut self, visit: &mut dyn FnMut(&mut Value)) {
        each_leaf(&mut self.values, visit);
        each_leaf(self.written.as_mut_slice(), visit);
    }
}

fn each_leaf(values: &mut [Value], visit: &mut dyn FnMut(&mut Value)) {
    for value in values {
        match value {
            Value::List(items) => each_leaf(items, visit),
            Value::Typed(_, inner) | Value::Named(_, inner) => {
                each_leaf(std::slice::from_mut(inner), visit)
            }
            _ => visit(value),
        }
    }
}

/// What the instances of one shape become.
struct Counterpart {
    layout: Layout,
    /// For each slot of the original, the one that takes its value.
    slots: Vec<Option<usize>>,
}

pub(super) struct Translator<'d> {
    from: &'d Dictionary,
    to: &'d Dictionary,
    /// Whether both are of one schema. Values are then copied as they are, even faulty ones.
    is_same: bool,
    shapes: FxHashMap<u32, Option<Rc<Counterpart>>>,
    /// The numbers of the `@` names in the values so far.
    pub(super) value_names: Vec<u64>,
    pub(super) losses: Vec<Finding>,
    /// What the attribute at hand has lost.
    lacking: Vec<String>,
}

impl<'d> Translator<'d> {
    pub(super) fn new(from: &'d Dictionary, to: &'d Dictionary) -> Self {
        let is_same = from.same(to) || from.defs() == to.defs();
        Translator {
            from,
            to,
            is_same,
            shapes: FxHashMap::default(),
            value_names: Vec::new(),
            losses: Vec::new(),
            lacking: Vec::new(),
        }
    }

    /// `None` if it has no counterpart. The records that the plan refers to are added to `needed`.
    pub(super) fn instance(
        &mut self,
        instance: Instance<'_>,
        needed: &mut Vec<u32>,
    ) -> Option<Plan> {
        let Some(counterpart) = self.counterpart(instance) else {
            let message = match instance.is_well_formed() {
                true => {
                    format!("`{}` has no `{}`", self.to.name(), instance.layout().name(self.from))
                }
                false => format!("#{} does not fit its own schema", instance.name()),
            };
            self.losses.push(loss(instance, None, message));
            return None;
        };
        let mut values = vec![Value::Unset; counterpart.layout.slots().len()];
        for (at, (slot, value)) in
            instance.layout().slots().iter().zip(instance.values()).enumerate()
        {
            let def = self.from.attribute_def(slot.latest());
            match (counterpart.slots[at], value) {
                (Some(target), _) if self.is_same => values[target] = value.to_value(),
                (_, ValueRef::Unset) | (None, ValueRef::Derived) => {}
                (Some(_), ValueRef::Derived) => self.lacking.push("derivation of it".into()),
                (Some(target), _) => {
                    let wanted = self.to.attribute_def(counterpart.layout.slots()[target].origin());
                    values[target] =
                        self.value(value, &def.ty, self.to.base(&wanted.ty)).unwrap_or_default();
                }
                (None, _) => self.lacking.push("such explicit attribute".into()),
            }
            self.lacking.dedup();
            for what in self.lacking.drain(..) {
                let (attribute, schema) = (self.from.attribute_info(slot.latest()), self.to.name());
                let message =
                    format!("`{attribute:?}` is not copied whole: `{schema}` has no {what}");
                self.losses.push(loss(instance, Some(&def.name), message));
            }
        }
        let written = instance.as_written().map(as_keywords);
        let mut plan = Plan { entities: counterpart.layout.leaves().to_vec(), values, written };
        plan.each_leaf(&mut |value| match value {
            Value::Reference(id) => needed.push(id.index),
            Value::External(name) => self.value_names.extend(value_number(name)),
            _ => {}
        });
        Some(plan)
    }

    fn counterpart(&mut self, instance: Instance<'_>) -> Option<Rc<Counterpart>> {
        let (from, to, is_same, layout) = (self.from, self.to, self.is_same, instance.layout());
        let find = || {
            if is_same {
                let slots = (0..layout.slots().len()).map(Some).collect();
                return Some(Rc::new(Counterpart { layout: layout.clone(), slots }));
            }
            let matching = Matching { from, to };
            let leaves = layout.leaves().iter().map(|&leaf| matching.entity(leaf));
            let own = Layout::new(to, &leaves.collect::<Option<Vec<_>>>()?);
            let stored_in = |slot: &Slot| {
                let at = own.slot_of(to, matching.attribute(slot.latest(), layout, &own)?)?;
                own.slots()[at].derived.is_none().then_some(at)
            };
            let slots = layout.slots().iter().map(stored_in).collect();
            Some(Rc::new(Counterpart { layout: own, slots }))
        };
        if !is_same && !instance.is_well_formed() {
            return None;
        }
        self.shapes.entry(instance.record().shape).or_insert_with(find).clone()
    }

    /// A value of the type `own`, for a place that wants `wanted`. `None` if it is left out.
    fn value(&mut self, value: ValueRef<'_>, own: &Type, wanted: Base<'_>) -> Option<Value> {
        match (value, wanted, own) {
            (ValueRef::Reference(to), ..) => match to.instance() {
                Some(target) if self.counterpart(target).is_none() => {
                    self.lack(format!("counterpart of #{}", target.name()))
                }
                _ => Some(value.to_value()),
            },
            (ValueRef::Typed(typed), ..) => match typed.defined_type() {
                Some(ty) => self.member(typed.value(), ty.id(), wanted),
                None => Some(as_keywords(value)),
            },
            (ValueRef::Unset | ValueRef::External(_), ..) => Some(value.to_value()),
            // The other schema has a select where this one has one of its members.
            (_, Base::Select(_), Type::Defined(ty))
                if !matches!(self.from.base(own), Base::Select(_)) =>
            {
                self.member(value, *ty, wanted)
            }
            (ValueRef::List(list), ..) => {
                let (own, wanted) = (self.from.base(own).element(), self.to.base(wanted.element()));
                Some(list.iter().filter_map(|item| self.value(item, own, wanted)).collect())
            }
            (ValueRef::Enumeration(item), Base::Enumeration(_, items), _)
                if !items.iter().any(|other| other.eq_ignore_ascii_case(item)) =>
            {
                self.lack(format!("item `{item}` there"))
            }
            _ => Some(value.to_value()),
        }
    }

    /// A value of a defined type, which has its keyword only where a select is wanted.
    fn member(&mut self, value: ValueRef<'_>, ty: TypeId, wanted: Base<'_>) -> Option<Value> {
        if !matches!(wanted, Base::Select(_) | Base::Plain(Type::Generic)) {
            return self.value(value, &Type::Defined(ty), wanted);
        }
        let Some(own) = (Matching { from: self.from, to: self.to }).ty(ty) else {
            return self.lack(format!("type `{}`", self.from.type_def(ty).name));
        };
        let inner = self.value(value, &Type::Defined(ty), self.to.base_of(own))?;
        Some(Value::Typed(own, Box::new(inner)))
    }

    fn lack(&mut self, what: String) -> Option<Value> {
        self.lacking.push(what);
        None
    }
}

/// A copy with each type by its name, which holds in any dictionary.
fn as_keywords(value: ValueRef<'_>) -> Value {
    match value {
        ValueRef::Typed(typed) => Value::named(typed.keyword(), as_keywords(typed.value())),
        ValueRef::List(list) => list.iter().map(as_keywords).collect(),
        _ => value.to_value(),
    }
}

/// The 12 of `@12`.
pub(super) fn value_number(name: &str) -> Option<u64> {
    name.strip_prefix('@')?.parse().ok()
}

/// A loss on an instance of the other model.
fn loss(instance: Instance<'_>, attribute: Option<&str>, message: String) -> Finding {
    Finding {
        attribute: attribute.map(Into::into),
        ..Finding::error(code::NO_COUNTERPART, message).on(instance)
    }
}
