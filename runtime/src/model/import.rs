//! Copies instances from another model, with all that they refer to.
//!
//! The copies are planned first, which alone can fail. Then each gets its name, and last its values.

use std::collections::BTreeMap;

use express_host::codes::data as code;
use rustc_hash::FxHashMap;

use super::envelope::Definition;
use super::record::{Record, State};
use super::translate::Translator;
use super::{Instance, InstanceId, Model, ModelError, Value};
use crate::Finding;

/// What [`Model::import`] has done.
#[derive(Clone, Debug)]
pub struct Imported {
    copies: BTreeMap<InstanceId, InstanceId>,
    losses: Vec<Finding>,
}

impl Imported {
    /// The copy of an instance of the other model, if it was copied.
    pub fn get(&self, original: impl Into<InstanceId>) -> Option<InstanceId> {
        self.copies.get(&original.into()).copied()
    }

    /// Each original with its copy, in the other model's order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (InstanceId, InstanceId)> {
        self.copies.iter().map(|(&original, &copy)| (original, copy))
    }

    /// What this schema has no counterpart for, and was left out: a `no-counterpart` finding on the
    /// original for each such instance or value. Within one schema there are none.
    pub fn losses(&self) -> &[Finding] {
        &self.losses
    }
}

impl Model {
    /// Copies `roots` from `other`, with all that they refer to. Each instance is copied once, so
    /// sharing and cycles are kept. A copy keeps its `#` name unless that is taken here.
    ///
    /// If `other` is of another schema, entities, attributes, types and items go by name. What has
    /// no counterpart is left out, and is among the [`losses`](Imported::losses).
    ///
    /// # Errors
    /// If a root is not in `other`, or a record that is needed could not be parsed. Nothing is then
    /// changed.
    pub fn import(
        &mut self,
        other: &Model,
        roots: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Result<Imported, ModelError> {
        let root = |id: InstanceId| Ok(other.get(id).ok_or(ModelError::NoSuchInstance)?.index);
        self.import_all(
            other,
            roots.into_iter().map(Into::into).map(root).collect::<Result<_, _>>()?,
        )
    }

    fn import_all(&mut self, other: &Model, mut pending: Vec<u32>) -> Result<Imported, ModelError> {
        let dictionary = self.dictionary.clone();
        let mut translator = Translator::new(other.dictionary(), &dictionary);
        // By the index in `other`. A name without an instance has no plan, and is still needed.
        let mut plans = BTreeMap::new();
        while let Some(index) = pending.pop() {
            if plans.contains_key(&index) {
                continue;
            }
            let plan = match other.at(index) {
                Some(broken) if broken.record().state == State::Broken => {
                    return Err(ModelError::Malformed(broken.name()));
                }
                Some(instance) => translator.instance(instance, &mut pending),
                None => None,
            };
            plans.insert(index, plan);
        }
        plans.retain(|&index, plan| plan.is_some() || other.at(index).is_none());

        let mut names = Names { records: FxHashMap::default(), values: FxHashMap::default() };
        let values = std::mem::take(&mut translator.value_names);
        // Those that are free come first, so that a new name takes none of them.
        for is_forced in [false, true] {
            for &index in plans.keys() {
                let original = other.records[index as usize];
                if !names.records.contains_key(&index)
                    && let Some(copy) = self.name_like(other, '#', original, is_forced)
                {
                    names.records.insert(index, self.id_at(copy));
                }
            }
            for &number in &values {
                let original = Record::new(number, State::External);
                if !names.values.contains_key(&number)
                    && let Some(copy) = self.name_like(other, '@', original, is_forced)
                {
                    names.values.insert(number, self.records[copy as usize].name);
                }
            }
        }

        let mut copies = BTreeMap::new();
        for (index, mut plan) in plans.into_iter().filter_map(|(index, plan)| Some((index, plan?)))
        {
            plan.values.iter_mut().chain(&mut plan.written).for_each(|value| names.apply(value));
            let (copy, shape) =
                (names.records[&index], self.shapes.intern(&dictionary, &plan.entities));
            self.put_as_written(copy.index, shape, &plan.values, plan.written.as_ref());
            copies.insert(other.id_at(index), copy);
        }
        let mut losses = translator.losses;
        express_host::order::sort_by_key(&mut losses, |loss| loss.id);
        Ok(Imported { copies, losses })
    }

    /// A record for the copy of `original`, under its name if that is free or else, if `is_forced`,
    /// under a new one. What `other`'s REFERENCE section says of it comes along.
    fn name_like(
        &mut self,
        other: &Model,
        sigil: char,
        original: Record,
        is_forced: bool,
    ) -> Option<u32> {
        let number = original.name;
        let is_free = number != 0
            && self.names.get(number).is_none()
            && !self.envelope.value_names.contains(&number);
        let name = if is_free { number } else { is_forced.then(|| self.unused_name())? };
        let is_its = |entry: &&Definition| {
            entry.name.strip_prefix(sigil).is_some_and(|digits| digits.parse() == Ok(number))
        };
        let entries = other.envelope.references.iter().flatten();
        let entry =
            (original.state == State::External).then(|| entries.clone().find(is_its)).flatten();
        if let Some(entry) = entry {
            let entry = Definition { name: format!("{sigil}{name}"), ..entry.clone() };
            self.envelope.references.get_or_insert_default().push(entry);
            self.envelope.value_names.extend(Some(name).filter(|_| sigil == '@'));
        }
        let state =
            if entry.is_some() && sigil == '#' { State::External } else { State::Undefined };
        Some(self.add_record(Record::new(name, state)))
    }

    /// A name that neither an instance nor a value of the REFERENCE section has had.
    pub(super) fn unused_name(&mut self) -> u64 {
        loop {
            let name = self.names.unused();
            if !self.envelope.value_names.contains(&name) {
                return name;
            }
        }
    }
}

/// What stands here for the other model's records, and for the numbers of its `@` names.
struct Names {
    records: FxHashMap<u32, InstanceId>,
    values: FxHashMap<u64, u64>,
}

impl Names {
    fn apply(&self, value: &mut Value) {
        match value {
            Value::Reference(id) => *id = self.records[&id.index],
            Value::List(items) => items.iter_mut().for_each(|item| self.apply(item)),
            Value::Typed(_, inner) | Value::Named(_, inner) => self.apply(inner),
            Value::External(name) => {
                if let Some(number) = value_number(name) {
                    *name = format!("@{}", self.values[&number]);
                }
            }
            _ => {}
        }
    }
}

/// The 12 of `@12`.
pub(super) fn value_number(name: &str) -> Option<u64> {
    name.strip_prefix('@')?.parse().ok()
}

/// A loss on an instance of the other model.
pub(super) fn loss(instance: Instance<'_>, attribute: Option<&str>, message: String) -> Finding {
    Finding {
        attribute: attribute.map(Into::into),
        ..Finding::error(code::NO_COUNTERPART, message).on(instance)
    }
}
