//! `expressc extract`

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use express_runtime::{InstanceId, Model};

use crate::data::{self, DataArgs, copy};
use crate::status::{Failure, Outcome};

/// Write some instances of a STEP or IFC file, and all that they refer to, as a new file
#[derive(Args)]
#[command(group(ArgGroup::new("roots").required(true).multiple(true)), after_help = "\
Instances keep their names. What only refers to them, such as an IFC relationship, must be named too.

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

    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    #[command(flatten)]
    data: DataArgs,
}

impl Extract {
    pub fn run(self) -> Outcome {
        copy::run(&self.data, std::slice::from_ref(&self.file), &self.output, &|model| {
            self.roots(model)
        })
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
