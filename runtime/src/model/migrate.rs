//! Moves a whole model to another version of its schema.
//!
//! The new model has a record for each of the old one's, at the same index. So references, sections
//! and ids need no translating.

use express_host::codes::data::NO_COUNTERPART;
use express_host::wording::counted;
use rustc_hash::FxHashMap;

use super::matching::Matching;
use super::record::{Record, State};
use super::renames::Renames;
use super::translate::Translator;
use super::{Model, ModelError, Value};
use crate::{Dictionary, Finding};

/// How many other causes a loss names.
const CAUSES: usize = 3;

/// What [`Model::migrate`] cannot find out from the two schemas.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Migration {
    renames: Vec<(String, String)>,
}

impl Migration {
    /// One in which all goes by name.
    pub fn new() -> Migration {
        Migration::default()
    }

    /// Gives an entity or a type another name, as in `rename("tool", "gadget")`; or an attribute or an
    /// enumeration's item, as in `rename("tool.maker", "producer")`.
    pub fn rename(mut self, old: impl Into<String>, new: impl Into<String>) -> Migration {
        self.renames.push((old.into(), new.into()));
        self
    }
}

/// A model under its new schema.
#[derive(Debug)]
#[non_exhaustive]
pub struct Migrated {
    /// It has the instance names, the order and the header of the original, whose ids it also takes.
    pub model: Model,
    /// A `no-counterpart` error for each attribute and each entity of which values were left out. Its
    /// `count` says on how many instances, and `at_fault` has them.
    pub losses: Vec<Finding>,
}

impl Model {
    /// A copy under another version of the schema.
    ///
    /// Entities, attributes, types and items go by name, as for [`import`](Self::import). An attribute
    /// that was renamed in its place keeps its value too. A value that has no place is among the
    /// losses. Nothing is invented, so a new mandatory attribute is unset, and validation reports it.
    ///
    /// ```
    /// # use express_runtime::{Dictionary, Migration, Model};
    /// # fn upgrade(model: &Model, new: &Dictionary) -> Result<(), Box<dyn std::error::Error>> {
    /// let migrated = model.migrate(new, &Migration::new().rename("tool.maker", "producer"))?;
    /// if migrated.losses.is_empty() {
    ///     migrated.model.write_file("new.stp")?;
    /// }
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    /// If a rename names what its schema does not have.
    pub fn migrate(&self, to: &Dictionary, migration: &Migration) -> Result<Migrated, ModelError> {
        let renames = Renames::new(Matching { from: self.dictionary(), to }, &migration.renames)?;
        let mut translator = Translator::migrating(self.dictionary(), to, renames);
        let mut model = self.without_instances(to);
        for instance in self.instances() {
            let index = instance.index;
            let Some(plan) = translator.instance(instance) else {
                model.records[index as usize].state = State::Removed;
                model.envelope.supersede(index);
                continue;
            };
            let shape = model.shapes.intern(to, &plan.entities);
            model.put_as_written(index, shape, &plan.values, plan.written.as_ref());
            let Some(migrated) = model.at(index) else { continue };
            // Text whose meaning is in doubt is written as it came, which is right only for the same record.
            if instance.original_text().is_some() && migrated.to_string() != instance.to_string() {
                model.envelope.forget_original(index);
                if !instance.is_understood() {
                    let message = "a record whose meaning is in doubt is written as it was guessed";
                    translator.losses.push(Finding::error(NO_COUNTERPART, message).on(instance));
                }
            }
        }
        Ok(Migrated { model, losses: grouped(translator.losses) })
    }

    /// A model of another schema with this one's envelope, in which each instance's name waits for it.
    fn without_instances(&self, dictionary: &Dictionary) -> Model {
        let waiting = |record: &Record| {
            let state = if record.is_instance() { State::Reserved } else { record.state };
            let mut empty = Record::new(record.name, state);
            empty.line = record.line;
            empty
        };
        let mut model = Model::new(dictionary);
        model.records = self.records.iter().map(waiting).collect();
        model.names = self.names.clone();
        model.stamps = self.stamps.fork(self.records.len() as u32);
        model.envelope = self.envelope.clone();
        let schema = dictionary.name().to_ascii_uppercase();
        model.header_mut().set_schema_identifiers([schema.as_str()]);
        for section in &mut model.envelope.sections {
            if let [_, schemas, ..] = &mut section.parameters[..] {
                *schemas = Value::List(vec![Value::String(schema.clone())]);
            }
        }
        model
    }
}

/// One finding for each attribute, and one for each other cause.
fn grouped(losses: Vec<Finding>) -> Vec<Finding> {
    let mut groups: Vec<Finding> = Vec::new();
    let mut positions = FxHashMap::default();
    for loss in losses {
        let key = loss.constraint.clone().unwrap_or_else(|| loss.message.clone());
        let position = *positions.entry(key).or_insert(groups.len());
        let Some(group) = groups.get_mut(position) else {
            groups.push(Finding { at_fault: Vec::from_iter(loss.id), ..loss });
            continue;
        };
        if group.at_fault.last() != loss.id.as_ref() {
            group.at_fault.extend(loss.id);
        }
        let is_new = loss.message != group.message && !group.notes.contains(&loss.message);
        if is_new && group.notes.len() < CAUSES {
            group.notes.push(loss.message);
        }
    }
    for group in &mut groups {
        group.count = group.at_fault.len();
        group.message += &format!(" ({})", counted(group.count, "instance"));
    }
    groups
}
