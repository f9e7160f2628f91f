//! `expressc extract`

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use express_host::codes::data::LEFT_BEHIND;
use express_host::wording::counted;
use express_runtime::{Finding, Instance, InstanceId, Model, ModelError, Severity};

use crate::data::copy::{self, Copying, Picked};
use crate::data::{self, DataArgs};
use crate::status::{Failure, Outcome};

/// Write some instances of a STEP or IFC file, and all that they refer to, as a new file
#[derive(Args)]
#[command(group(ArgGroup::new("roots").required(true).multiple(true)), after_help = "\
Instances keep their names. What only refers to them, such as an IFC relationship, is left behind
unless it is named too, or taken by --with-inverses.

Example:
  expressc extract house.ifc --schema IFC4.exp --entity IfcProject --instance 245 -o wall.ifc")]
pub struct Extract {
    /// A Part 21 or JSON file, or `-` for standard input
    #[arg(value_name = "DATA")]
    file: PathBuf,

    /// Take the instances of this entity and of its subtypes; may be repeated
    #[arg(long, value_name = "NAME", group = "roots")]
    entity: Vec<String>,

    /// Take the instance #N; may be repeated
    #[arg(long, value_name = "N", group = "roots", value_parser = data::instance_name)]
    instance: Vec<u64>,

    /// Also take what the taken instances hold in INVERSE attributes: all of it, or these entities
    #[arg(long, value_name = "ENTITY", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    with_inverses: Option<Vec<String>>,

    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    #[command(flatten)]
    data: DataArgs,
}

impl Extract {
    pub fn run(self) -> Outcome {
        copy::run(&self.data, std::slice::from_ref(&self.file), &self.output, &self)
    }

    fn roots(&self, model: &Model) -> Result<Vec<InstanceId>, Failure> {
        let (file, mut roots) = (data::name(&self.file), Vec::new());
        for entity in &self.entity {
            roots.extend(model.instances_named(entity)?.map(|instance| instance.id()));
        }
        for &name in &self.instance {
            roots
                .push(model.by_name(name).ok_or(format!("`{file}` has no instance #{name}"))?.id());
        }
        if roots.is_empty() {
            return Err(
                format!("`{file}` has no instance of `{}`", self.entity.join("` or `")).into()
            );
        }
        Ok(roots)
    }
}

impl Copying for Extract {
    fn pick(&self, model: &Model) -> Result<Picked, Failure> {
        let mut entities = Vec::new();
        for name in self.with_inverses.iter().flatten() {
            let entity = model.dictionary().entity(name);
            entities.push(entity.ok_or_else(|| ModelError::NoSuchEntity(name.clone()))?.id());
        }
        let is_wanted = |user: Instance<'_>| {
            self.with_inverses.is_some()
                && (entities.is_empty() || entities.iter().any(|&entity| user.is(entity)))
        };
        let mut roots = self.roots(model)?;
        let mut pending: Vec<_> = roots.iter().filter_map(|&id| model.get(id)).collect();
        let mut taken = HashSet::new();
        let mut passed_over = HashSet::new();
        while let Some(instance) = pending.pop() {
            if !taken.insert(instance.id()) {
                continue;
            }
            pending.extend(instance.references());
            for user in instance.inverses().into_iter().flat_map(|(_, users)| users) {
                if is_wanted(user) {
                    roots.push(user.id());
                    pending.push(user);
                } else {
                    passed_over.insert(user.id());
                }
            }
        }
        let left = passed_over.difference(&taken).filter_map(|&id| model.get(id));
        Ok(Picked { roots, notes: left_behind(left).into_iter().collect() })
    }
}

/// Counts them by entity.
fn left_behind<'m>(instances: impl Iterator<Item = Instance<'m>>) -> Option<Finding> {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for instance in instances {
        let entities: Vec<_> = instance.entities().map(|entity| entity.name()).collect();
        *counts.entry(entities.join("+")).or_default() += 1;
    }
    if counts.is_empty() {
        return None;
    }
    let total = counted(counts.values().sum(), "instance");
    let by_entity: Vec<_> =
        counts.iter().map(|(entity, count)| format!("{count} {entity}")).collect();
    let message = format!(
        "the result lacks {total} that its INVERSE attributes held: {}",
        by_entity.join(", ")
    );
    let mut note = Finding::new(Severity::Note, LEFT_BEHIND, message);
    note.notes
        .push("--with-inverses=ENTITY takes those of one entity, and --with-inverses all".into());
    Some(note)
}
