//! Says what an instance of one dictionary is in another, by the names of the declarations.

use std::rc::Rc;

use express_dictionary::defs::Type;
use express_dictionary::{Base, Layout, Slot, Tables, TypeWalks};
use express_host::codes::data as code;
use express_host::renames::pair_in_place;
use rustc_hash::FxHashMap;

use super::matching::Matching;
use super::renames::Renames;
use super::suits::suits;
use super::{Instance, Value, ValueRef};
use crate::{ConstraintName, Dictionary, EntityId, Finding, TypeId};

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
    /// Whether `to` is a version of `from`. An attribute is then followed where it was renamed in its
    /// place, and a value that its new type does not take is left out.
    is_migration: bool,
    renames: Renames,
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
            is_migration: false,
            renames: Renames::default(),
            losses: Vec::new(),
            lacking: Vec::new(),
        }
    }

    pub(super) fn migrating(from: &'d Dictionary, to: &'d Dictionary, renames: Renames) -> Self {
        let plain = Translator::new(from, to);
        let is_same = plain.is_same && renames.is_empty();
        Translator { is_migration: true, is_same, renames, ..plain }
    }

    fn matching(&self) -> Matching<'d> {
        Matching { from: self.from, to: self.to }
    }

    /// `None` if it has no counterpart.
    pub(super) fn instance(&mut self, instance: Instance<'_>) -> Option<Plan> {
        let Some(counterpart) = self.counterpart(instance) else {
            let message = match instance.is_well_formed() {
                true => {
                    format!("`{}` has no `{}`", self.to.name(), instance.layout().name(self.from))
                }
                false if self.is_migration => "a record does not fit the old schema".to_owned(),
                false => format!("#{} does not fit its own schema", instance.name()),
            };
            self.losses.push(Finding::error(code::NO_COUNTERPART, message).on(instance));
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
                (Some(_), ValueRef::Derived) if self.is_migration => {}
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
                let mut loss = Finding::error(code::NO_COUNTERPART, message).on(instance);
                loss.attribute = Some(def.name.to_string());
                if self.is_migration {
                    loss = loss.about(ConstraintName::of_attribute(attribute));
                }
                self.losses.push(loss);
            }
        }
        let written = instance.as_written().map(as_keywords);
        Some(Plan { entities: counterpart.layout.leaves().to_vec(), values, written })
    }

    fn counterpart(&mut self, instance: Instance<'_>) -> Option<Rc<Counterpart>> {
        if !self.is_same && !instance.is_well_formed() {
            return None;
        }
        let shape = instance.record().shape;
        if let Some(known) = self.shapes.get(&shape) {
            return known.clone();
        }
        let found = self.counterpart_of(instance.layout()).map(Rc::new);
        self.shapes.insert(shape, found.clone());
        found
    }

    fn counterpart_of(&self, layout: &Layout) -> Option<Counterpart> {
        if self.is_same {
            let slots = (0..layout.slots().len()).map(Some).collect();
            return Some(Counterpart { layout: layout.clone(), slots });
        }
        let (matching, to) = (self.matching(), self.to);
        let leaves = layout.leaves().iter().map(|&leaf| self.renames.entity(matching, leaf));
        let own = Layout::new(to, &leaves.collect::<Option<Vec<_>>>()?);
        // What the user has said comes first, and takes the slot from any namesake.
        let renamed = |slot: &Slot| own.slot_of(to, self.renames.attribute(slot.origin(), layout)?);
        let mut slots: Vec<_> = layout.slots().iter().map(renamed).collect();
        let taken = slots.clone();
        for (target, slot) in slots.iter_mut().zip(layout.slots()) {
            let namesake = || own.slot_of(to, matching.attribute(slot.latest(), layout, &own)?);
            *target = target.or_else(|| namesake().filter(|&at| !taken.contains(&Some(at))));
        }
        if self.is_migration {
            let successor = |slot: &Slot| self.renames.entity(matching, slot.origin().entity());
            let old_owners: Vec<_> = layout.slots().iter().map(successor).collect();
            let new_owners: Vec<_> =
                own.slots().iter().map(|it| Some(it.origin().entity())).collect();
            pair_in_place(&mut slots, &old_owners, &new_owners);
        }
        for target in &mut slots {
            *target = target.filter(|&at| own.slots()[at].derived.is_none());
        }
        Some(Counterpart { layout: own, slots })
    }

    /// A value of the type `own`, for a place that wants `wanted`. `None` if it is left out.
    fn value(&mut self, value: ValueRef<'_>, own: &Type, wanted: Base<'_>) -> Option<Value> {
        match (value, wanted, own) {
            (ValueRef::Reference(to), ..) => {
                let Some(target) = to.instance() else { return Some(value.to_value()) };
                let Some(counterpart) = self.counterpart(target) else {
                    return self.lack(match self.is_migration {
                        true => format!("counterpart of its `{}`", target.layout().name(self.from)),
                        false => format!("counterpart of #{}", target.name()),
                    });
                };
                if self.is_migration
                    && !suits(self.to, value, Some(&counterpart.layout), wanted)
                    && suits(self.from, value, Some(target.layout()), self.from.base(own))
                {
                    let name = target.layout().name(self.from);
                    return self.lack(format!("place there for an instance of `{name}`"));
                }
                Some(value.to_value())
            }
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
            // A value that was faulty before stays, for validation to report.
            _ if self.is_migration
                && !suits(self.to, value, None, wanted)
                && suits(self.from, value, None, self.from.base(own)) =>
            {
                self.lack(format!("place there for a value of `{}`", self.from.type_text(own)))
            }
            (ValueRef::List(list), ..) => {
                let (own, wanted) = (self.from.base(own).element(), self.to.base(wanted.element()));
                Some(list.iter().filter_map(|item| self.value(item, own, wanted)).collect())
            }
            (ValueRef::Enumeration(item), Base::Enumeration(_, items), _) => {
                if let Some(renamed) = self.renames.item(self.from.base(own), item) {
                    return Some(Value::Enumeration(renamed.into()));
                }
                match items.iter().any(|other| other.eq_ignore_ascii_case(item)) {
                    true => Some(value.to_value()),
                    false => self.lack(format!("item `{item}` there")),
                }
            }
            _ => Some(value.to_value()),
        }
    }

    /// A value of a defined type, which has its keyword only where a select is wanted.
    fn member(&mut self, value: ValueRef<'_>, ty: TypeId, wanted: Base<'_>) -> Option<Value> {
        if !matches!(wanted, Base::Select(_) | Base::Plain(Type::Generic)) {
            return self.value(value, &Type::Defined(ty), wanted);
        }
        let name = &self.from.type_def(ty).name;
        let Some(own) = self.renames.ty(self.matching(), ty) else {
            return self.lack(format!("type `{name}`"));
        };
        if let (Base::Select(select), true) = (wanted, self.is_migration) {
            let domain = self.to.select_domain(select);
            if !domain.has_keyword(self.to, own) && !domain.admits_type(self.to, own) {
                return self.lack(format!("place there for a value of `{name}`"));
            }
        }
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
