//! Which warnings are hidden, and which are errors.

use express_host::codes::{self, Grade};
use express_parser::Severity;

/// Stands for the code of any warning.
const ALL_WARNINGS: &str = "warnings";

/// Lists of allowed and denied codes. Of two that bear on a warning, the one added first decides.
#[derive(Clone, Debug, Default)]
pub struct Levels(Vec<Layer>);

#[derive(Clone, Debug)]
struct Layer {
    allow: Vec<String>,
    deny: Vec<String>,
}

impl Levels {
    /// Adds lists that give way to the earlier ones.
    pub fn then(mut self, allow: &[String], deny: &[String]) -> Self {
        self.0.push(Layer { allow: allow.to_vec(), deny: deny.to_vec() });
        self
    }

    /// The severity to show a finding with; `None` if it is allowed.
    pub fn apply(&self, severity: Severity, code: &str) -> Option<Severity> {
        match severity {
            Severity::Warning => self.of(&[code, ALL_WARNINGS]).unwrap_or(Some(severity)),
            other => Some(other),
        }
    }

    /// What the lists say of a code by its name, if anything.
    pub fn named(&self, code: &str) -> Option<Option<Severity>> {
        self.of(&[code])
    }

    /// Within a layer, an earlier name outranks a later one, and denying wins a tie.
    fn of(&self, names: &[&str]) -> Option<Option<Severity>> {
        for layer in &self.0 {
            for name in names {
                if layer.deny.iter().any(|code| code == name) {
                    return Some(Some(Severity::Error));
                } else if layer.allow.iter().any(|code| code == name) {
                    return Some(None);
                }
            }
        }
        None
    }
}

/// The grade of a code under each subject that has it.
///
/// # Errors
/// What to say if there is no such code.
pub fn grades(code: &str) -> Result<Vec<Grade>, String> {
    let all = codes::ALL.concat();
    let found: Vec<_> =
        all.iter().filter(|each| each.name == code).map(|each| each.grade).collect();
    if !found.is_empty() {
        return Ok(found);
    }
    Err(match express_parser::closest(code, all.iter().map(|each| each.name)) {
        Some(close) => format!("there is no code `{code}`; did you mean `{close}`?"),
        None => format!("there is no code `{code}`; `expressc explain` lists them"),
    })
}

/// The code, if it can be denied.
///
/// # Errors
/// What to say if not.
pub fn deniable(code: &str) -> Result<String, String> {
    if code != ALL_WARNINGS {
        grades(code)?;
    }
    Ok(code.to_owned())
}

/// The code, if it can be allowed.
///
/// # Errors
/// What to say if not.
pub fn allowable(code: &str) -> Result<String, String> {
    if code != ALL_WARNINGS && !grades(code)?[0].can_warn() {
        return Err(format!("`{code}` is an error, and only warnings can be allowed"));
    }
    Ok(code.to_owned())
}

/// The same for a command that only uses a schema, and goes on past some of its errors with a warning.
///
/// # Errors
/// What to say if not.
pub fn allowable_beside_schema(code: &str) -> Result<String, String> {
    let can_warn = code != ALL_WARNINGS && grades(code)?.iter().any(|grade| grade.can_warn());
    match can_warn || codes::schema::NAMES.contains(&code) {
        true => Ok(code.to_owned()),
        false => allowable(code),
    }
}
