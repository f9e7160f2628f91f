//! `expressc doc`

use std::path::PathBuf;

use clap::Args;
use express_host::wording::counted;

use crate::output::is_standard;
use crate::report::{self, Format};
use crate::schema_args::SchemaArgs;
use crate::status::{Outcome, Status};

/// Write a documentation site for a schema and all that it imports
#[derive(Args)]
#[command(after_help = "\
The site works from its folder, offline: open index.html.

Examples:
  expressc doc task_element_arm.exp -o site
  expressc doc modules/activity/arm.exp -I modules -o site")]
pub struct Doc {
    /// The schema, or `-` for standard input
    file: PathBuf,

    #[command(flatten)]
    schema: SchemaArgs,

    /// The folder for the site. An earlier site there is replaced, and other files are left alone
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// How to show the schema's faults
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Doc {
    pub fn run(self) -> Outcome {
        if is_standard(&self.output) {
            return Err("a site cannot go to standard output: name a folder".into());
        }
        let library = self.schema.load(&self.file)?;
        let Some(root) = self.schema.usable_root(&library, self.format)? else {
            return Ok(Status::Faulty);
        };
        let pages = counted(express_site::write(&root, &self.output)?.pages, "page");
        if self.format == Format::Text {
            let start = self.output.join("index.html");
            report::say(&format!("wrote {pages}: open {}\n", start.display()))?;
        }
        Ok(Status::Clean)
    }
}
