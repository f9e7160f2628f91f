//! Copies instances from another model, with all that they refer to.
//!
//! The copies are planned first, which alone can fail. Then each gets its name, and last its values.

use express_host::order;
use rustc_hash::{FxHashMap, FxHashSet};

use super::envelope::Definition;
use super::record::{Record, State};
use super::translate::Translator;
use super::{InstanceId, Model, ModelError, Value};
use crate::Finding;

/// What [`Model::import`] has done.
#[derive(Clone, Debug)]
pub struct Imported {
    /// Sorted by the original.
    copies: Vec<(InstanceId, InstanceId)>,
    losses: Vec<Finding>,
}

impl Imported {
    /// The copy of an instance of the other model, if it was copied.
    pub fn get(&self, original: impl Into<InstanceId>) -> Option<InstanceId> {
        let original = original.into();
        let at = self.copies.binary_search_by_key(&original, |pair| pair.0).ok()?;
        Some(self.copies[at].1)
    }

    /// Each original with its copy, in the other model's order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (InstanceId, InstanceId)> {
        self.copies.iter().copied()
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
        let (mut plans, mut seen) = (Vec::new(), FxHashSet::default());
        // The numbers of the `@` names that the plans mention.
        let mut values = Vec::new();
        while let Some(index) = pending.pop() {
            if !seen.insert(index) {
                continue;
            }
            let mut plan = match other.at(index) {
                Some(broken) if broken.record().state == State::Broken => {
                    return Err(ModelError::Malformed(broken.name()));
                }
                Some(instance) => translator.instance(instance),
                None => None,
            };
            if let Some(plan) = &mut plan {
                plan.each_leaf(&mut |value| match value {
                    Value::Reference(id) => pending.push(id.index),
                    Value::External(name) => values.extend(value_number(name)),
                    _ => {}
                });
            }
            if plan.is_some() || other.at(index).is_none() {
                plans.push((index, plan));
            }
        }
        order::sort_by_key(&mut plans, |plan| plan.0);

        let mut names = Names { records: FxHashMap::default(), values: FxHashMap::default() };
        order::sort(&mut values);
        let entries = reference_entries(other);
        // Those that are free come first, so that a new name takes none of them.
        for is_forced in [false, true] {
            for &(index, _) in &plans {
                let original = other.records[index as usize];
                if !names.records.contains_key(&index)
                    && let Some(copy) = self.name_like(&entries, '#', original, is_forced)
                {
                    names.records.insert(index, self.id_at(copy));
                }
            }
            for &number in &values {
                let original = Record::new(number, State::External);
                if !names.values.contains_key(&number)
                    && let Some(copy) = self.name_like(&entries, '@', original, is_forced)
                {
                    names.values.insert(number, self.records[copy as usize].name);
                }
            }
        }

        let mut copies = Vec::new();
        for (index, plan) in plans {
            let Some(mut plan) = plan else { continue };
            plan.each_leaf(&mut |value| names.apply(value));
            let (copy, shape) =
                (names.records[&index], self.shapes.intern(&dictionary, &plan.entities));
            self.put_as_written(copy.index, shape, &plan.values, plan.written.as_ref());
            copies.push((other.id_at(index), copy));
        }
        let mut losses = translator.losses;
        order::sort_by_key(&mut losses, |loss| loss.id);
        Ok(Imported { copies, losses })
    }

    /// A record for the copy of `original`, under its name if that is free or else, if `is_forced`,
    /// under a new one. What the other model's REFERENCE section says of it comes along.
    fn name_like(
        &mut self,
        entries: &Entries<'_>,
        sigil: char,
        original: Record,
        is_forced: bool,
    ) -> Option<u32> {
        let number = original.name;
        let is_free = number != 0
            && self.names.get(number).is_none()
            && !self.envelope.value_names.contains(&number);
        let name = if is_free { number } else { is_forced.then(|| self.unused_name())? };
        let entry = entries.get(&(sigil, number)).filter(|_| original.state == State::External);
        if let Some(&entry) = entry {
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

/// The entries of a REFERENCE section, by the sigil and the number of their names.
type Entries<'m> = FxHashMap<(char, u64), &'m Definition>;

fn reference_entries(model: &Model) -> Entries<'_> {
    let mut entries = Entries::default();
    for entry in model.envelope.references.as_deref().unwrap_or_default() {
        let mut name = entry.name.chars();
        if let (Some(sigil), Ok(number)) = (name.next(), name.as_str().parse()) {
            entries.entry((sigil, number)).or_insert(entry);
        }
    }
    entries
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
fn value_number(name: &str) -> Option<u64> {
    name.strip_prefix('@')?.parse().ok()
}
