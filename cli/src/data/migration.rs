//! The flags of `convert` that move data to another version of its schema.

use std::path::PathBuf;

use clap::Args;
use express_runtime::{Migrated, Migration};

use super::{Compiled, DataArgs, Loaded};
use crate::status::Failure;
use crate::versions::{self, Version};

#[derive(Args)]
#[command(next_help_heading = "Migration")]
pub struct MigrationArgs {
    /// Move the data to this version of its schema
    #[arg(long, value_name = "NEW")]
    to_schema: Option<PathBuf>,

    /// Search this folder for the new schema's imports, in place of those of -I
    #[arg(long, value_name = "DIR", requires = "to_schema")]
    new_include: Vec<PathBuf>,

    /// The new root schema, in place of --root
    #[arg(long, value_name = "NAME", requires = "to_schema")]
    new_root: Option<String>,

    /// An entity, a type, `entity.attribute` or `type.item` has another name in the new schema
    #[arg(long, value_name = "OLD=NEW", requires = "to_schema", value_parser = old_and_new)]
    rename: Vec<(String, String)>,
}

fn old_and_new(text: &str) -> Result<(String, String), &'static str> {
    let (old, new) = text.split_once('=').ok_or("write the two names as OLD=NEW")?;
    Ok((old.trim().to_owned(), new.trim().to_owned()))
}

impl MigrationArgs {
    /// The new schema, if one is given.
    pub fn schema(&self, data: &DataArgs) -> Result<Option<Compiled>, Failure> {
        let imports = data.imports.for_version(&self.new_include, &self.new_root);
        self.to_schema.as_deref().map(|file| Compiled::new(file, &imports)).transpose()
    }

    /// `None` if the new schema has errors.
    pub fn migrate(&self, loaded: &Loaded, new: &Compiled) -> Result<Option<Migrated>, Failure> {
        let Some((dictionary, _)) = &new.usable else { return Ok(None) };
        versions::keep_apart(
            &Version { files: loaded.schema().files(), flag: "-I" },
            &Version { files: new.files(), flag: "--new-include" },
        )?;
        let mut migration = Migration::new();
        for (old, new) in &self.rename {
            migration = migration.rename(old, new);
        }
        Ok(Some(loaded.model.migrate(dictionary, &migration)?))
    }
}
