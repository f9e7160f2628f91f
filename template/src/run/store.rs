//! Puts a plan into the model, reusing what the uniqueness constraints say is there already.
//!
//! Frames are settled from the outside in, since what an inner call is about may turn out to exist.
//! A new instance is inserted as soon as all that it refers to is settled, so that later parts of the
//! same call can reuse it. An existing instance is never changed.

use express_dictionary::Tables;
use express_dictionary::defs::AggregateKind;
use express_runtime::{InstanceId, Model, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::{self, Index};
use super::pattern::{Extent, Fact, Pattern, Tracer, is_meaningful};
use super::plan::{Datum, Item, Plan, Thing, describe};
use super::search;
use crate::compile::Compiled;
use crate::types::listed;

pub(super) struct Store<'m> {
    pub(super) model: &'m mut Model,
    index: Index,
    /// The instances of constraints that the data cannot show: by template, constraint and arguments.
    remembered: FxHashMap<(usize, usize, Vec<Datum>), InstanceId>,
}

pub(super) struct Stored {
    pub(super) created: Vec<InstanceId>,
    pub(super) references: Vec<Datum>,
    /// A message for each reused instance that differs from its node.
    pub(super) conflicts: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Open,
    Reused,
    Reserved,
    Inserted,
}

impl<'m> Store<'m> {
    pub(super) fn new(model: &'m mut Model) -> Self {
        Self { model, index: Index::default(), remembered: FxHashMap::default() }
    }

    pub(super) fn store(&mut self, plan: &Plan, compiled: &Compiled<'_>) -> Stored {
        let count = plan.nodes.len();
        let (ids, fates) = (vec![None; count], vec![Fate::Open; count]);
        let mut settler = Settler { store: self, plan, compiled, ids, fates, created: Vec::new() };
        settler.frame(0);
        for node in 0..count {
            settler.insert_if_ready(node);
        }
        let mut conflicts: Vec<_> = (0..count).filter_map(|node| settler.conflict(node)).collect();
        conflicts.dedup();
        let references = plan.references.iter().map(|each| settler.settled(each)).collect();
        Stored { created: settler.created, references, conflicts }
    }
}

struct Settler<'a, 'm> {
    store: &'a mut Store<'m>,
    plan: &'a Plan,
    compiled: &'a Compiled<'a>,
    /// For each node, its instance once its fate is settled.
    ids: Vec<Option<InstanceId>>,
    fates: Vec<Fate>,
    created: Vec<InstanceId>,
}

impl Settler<'_, '_> {
    fn frame(&mut self, nth: usize) {
        let frame = &self.plan.frames[nth];
        if !frame.subjects.is_empty() {
            self.apply_constraints(nth);
        }
        for &node in &frame.created {
            self.reserve(node);
        }
        for &node in &frame.created {
            self.insert_if_ready(node);
        }
        for &call in &frame.calls {
            self.frame(call);
        }
        for &node in &frame.created {
            self.insert_if_ready(node);
        }
    }

    fn apply_constraints(&mut self, nth: usize) {
        let (frame, tracer) = (&self.plan.frames[nth], Tracer::new(self.compiled, self.plan, nth));
        let constraints = &self.compiled.programs[frame.template].constraints;
        for (position, (constraint, subject)) in constraints.iter().zip(&frame.subjects).enumerate()
        {
            let Some(subject) = subject.filter(|&node| self.fates[node] == Fate::Open) else {
                continue;
            };
            let pattern = tracer.pattern(constraint, subject, &self.ids);
            let has_value = |pattern: &Pattern| {
                pattern.0.iter().flat_map(|vertex| &vertex.facts).any(|fact| !fact.keys.is_empty())
            };
            if let Some(pattern) = pattern.filter(has_value) {
                let found = search::find(&pattern, self.store.model, &mut self.store.index);
                let pairs =
                    pattern.0.iter().map(|vertex| vertex.node).zip(found.into_iter().flatten());
                self.reuse(
                    pairs
                        .filter(|&(node, _)| node == subject || !self.plan.nodes[node].is_unique)
                        .collect(),
                );
            } else {
                let values =
                    constraint.inputs.iter().map(|&input| self.settled(&frame.inputs[input]));
                let key = (frame.template, position, values.collect());
                self.reuse(
                    self.store.remembered.get(&key).map(|&id| (subject, id)).into_iter().collect(),
                );
                self.reserve(subject);
                self.store.remembered.extend(self.ids[subject].map(|id| (key, id)));
            }
            // Another constraint, here or in the call that makes it, may still find it.
            if frame.created.binary_search(&subject).is_ok()
                && !frame.subjects[position + 1..].contains(&Some(subject))
            {
                self.reserve(subject);
                self.insert_if_ready(subject);
            }
        }
    }

    /// Takes existing instances for nodes, and with them what they refer to in place of the nodes'
    /// own parts, which nothing would refer to.
    fn reuse(&mut self, mut pending: Vec<(usize, InstanceId)>) {
        let mut next = 0;
        while let Some(&(node, id)) = pending.get(next) {
            next += 1;
            let Some(instance) =
                self.store.model.get(id).filter(|_| self.fates[node] == Fate::Open)
            else {
                continue;
            };
            (self.ids[node], self.fates[node]) = (Some(id), Fate::Reused);
            for assignments in &self.plan.nodes[node].slots {
                let Some(&first) = assignments.first() else { continue };
                let items = assignments.iter().flat_map(|&each| &self.plan.assignments[each].items);
                for (item, value) in
                    items.zip(index::elements(instance, self.plan.assignments[first].attribute))
                {
                    if let (&Item::Planned(part), Some(found)) = (item, value.as_instance())
                        && !self.plan.nodes[part].is_unique
                        && found.is(self.plan.nodes[part].entity)
                    {
                        pending.push((part, found.id()));
                    }
                }
            }
        }
    }

    fn reserve(&mut self, node: usize) {
        if self.fates[node] == Fate::Open {
            let id = self.store.model.reserve();
            (self.ids[node], self.fates[node]) = (Some(id), Fate::Reserved);
            self.created.push(id);
        }
    }

    fn insert_if_ready(&mut self, node: usize) {
        let (Fate::Reserved, Some(id)) = (self.fates[node], self.ids[node]) else { return };
        let Some(values) = self.values(node) else { return };
        // It cannot fail: the id is reserved, and there is a value for each slot.
        let _ = self.store.model.replace(id, &[self.plan.nodes[node].entity], values);
        if let Some(instance) = self.store.model.get(id) {
            self.store.index.add(instance);
        }
        self.fates[node] = Fate::Inserted;
    }

    /// The values of a node, if all that it refers to is settled.
    fn values(&self, node: usize) -> Option<Vec<Value>> {
        let (types, node) = (self.compiled.types(), &self.plan.nodes[node]);
        let mut values = Vec::new();
        for (slot, assignments) in
            types.dictionary.layout(node.entity).slots().iter().zip(&node.slots)
        {
            let kind = types.aggregate(types.slot_type(slot)).map(|aggregate| aggregate.kind);
            let (mut items, mut seen) = (Vec::new(), FxHashSet::default());
            for item in assignments.iter().flat_map(|&each| &self.plan.assignments[each].items) {
                let value = match item {
                    Item::Value(value) => value.clone(),
                    Item::Planned(node) => self.ids[*node]?.into(),
                };
                // Two nodes may have turned out to be one instance.
                if !matches!((kind, &value), (Some(AggregateKind::Set), Value::Reference(id)) if !seen.insert(*id))
                {
                    items.push(value);
                }
            }
            let is_left = items.is_empty() && (slot.optional || slot.derived.is_some());
            values.push(if kind.is_some() && !is_left {
                Value::List(items)
            } else {
                items.pop().unwrap_or_default()
            });
        }
        Some(values)
    }

    fn settled(&self, datum: &Datum) -> Datum {
        let settled = |&thing: &Thing| match thing {
            Thing::Planned(node) => self.ids[node].map_or(thing, Thing::Existing),
            existing => existing,
        };
        match datum {
            Datum::Things(things) => Datum::Things(things.iter().map(settled).collect()),
            other => other.clone(),
        }
    }

    fn conflict(&self, node: usize) -> Option<String> {
        let instance =
            self.store.model.get(self.ids[node].filter(|_| self.fates[node] == Fate::Reused)?)?;
        let types = self.compiled.types();
        let differs = |&assignment: &usize| {
            let assignment = &self.plan.assignments[assignment];
            let fact = Fact::of(assignment, self.plan, &self.ids, types)
                .filter(|_| is_meaningful(assignment));
            fact.is_some_and(|fact| {
                let extent =
                    if fact.extent == Extent::Collection { Extent::Part } else { fact.extent };
                !Fact { extent, ..fact }
                    .holds(&index::keys(instance, assignment.attribute).collect::<Vec<_>>())
            })
        };
        let slots = types
            .dictionary
            .layout(self.plan.nodes[node].entity)
            .slots()
            .iter()
            .zip(&self.plan.nodes[node].slots);
        let differing = slots.filter(|(_, assignments)| assignments.iter().any(differs));
        let names =
            listed(differing.map(|(slot, _)| &types.dictionary.attribute_def(slot.latest()).name));
        (!names.is_empty()).then(|| {
            format!(
                "{} is reused, and keeps its own {names} in place of this call's",
                describe(instance)
            )
        })
    }
}
