//! The flags that raise or silence warnings.

use clap::Args;
use express_parser::Severity;

use crate::codes;

#[derive(Args, Clone, Default)]
pub struct Levels {
    /// Do not show the warning with this code, or with `warnings`, any
    #[arg(short = 'A', long, value_name = "CODE", value_delimiter = ',', value_parser = allowable)]
    allow: Vec<String>,

    /// Treat the warning with this code as an error, or with `warnings`, all
    #[arg(short = 'D', long, value_name = "CODE", value_delimiter = ',', value_parser = deniable)]
    deny: Vec<String>,
}

const ALL_WARNINGS: &str = "warnings";

fn deniable(code: &str) -> Result<String, String> {
    if code != ALL_WARNINGS {
        codes::find(code)?;
    }
    Ok(code.to_owned())
}

fn allowable(code: &str) -> Result<String, String> {
    if code != ALL_WARNINGS && !codes::find(code)?[0].grade.can_warn() {
        return Err(format!("`{code}` is an error, and only warnings can be allowed"));
    }
    Ok(code.to_owned())
}

impl Levels {
    /// What a warning with `code` becomes. A code outranks `warnings`, and `--deny` wins a tie.
    pub fn of_warning(&self, code: &str) -> Option<Severity> {
        let named = |name: &str| {
            let has = |codes: &[String]| codes.iter().any(|other| other == name);
            has(&self.deny).then_some(Some(Severity::Error)).or(has(&self.allow).then_some(None))
        };
        named(code).or_else(|| named(ALL_WARNINGS)).unwrap_or(Some(Severity::Warning))
    }
}
