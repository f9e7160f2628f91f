//! The flags that raise or silence warnings.

use clap::{Arg, Args};
use express_project::levels::{Levels, allowable, allowable_beside_schema, deniable};

use crate::settings;

#[derive(Args, Clone, Default)]
pub struct LevelArgs {
    /// Do not show the warning with this code, or with `warnings`, any
    #[arg(short = 'A', long, value_name = "CODE", value_delimiter = ',', value_parser = allowable)]
    allow: Vec<String>,

    /// Treat the warning with this code as an error, or with `warnings`, all
    #[arg(short = 'D', long, value_name = "CODE", value_delimiter = ',', value_parser = deniable)]
    deny: Vec<String>,
}

impl LevelArgs {
    /// The flags, and after them the settings.
    pub fn levels(&self) -> Levels {
        settings::current().levels_after(Levels::default().then(&self.allow, &self.deny))
    }

    /// Makes `--allow` take the errors of a schema that the command goes on past.
    pub fn beside_schema(allow: Arg) -> Arg {
        allow.value_parser(allowable_beside_schema)
    }
}
