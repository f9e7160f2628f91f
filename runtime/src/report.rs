//! Findings on data, and the report that holds them.

use std::fmt;
use std::time::Duration;

use express_dictionary::AttributeInfo;
pub use express_host::codes::Severity;
use express_host::codes::data::EXTERNAL_VALUE;
use express_host::codes::rule::{NOT_EVALUATED, UNMATCHED_PATTERN};
use express_host::order;

use crate::InstanceId;

/// The name of a constraint, in its two parts. It prints as `Declaration.Label`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct ConstraintName {
    /// The entity, the type or the global rule that states it.
    pub declaration: String,
    /// A rule's label or an attribute's name. Empty for the declaration as a whole.
    pub label: String,
}

impl ConstraintName {
    pub(crate) fn new(declaration: &str, label: &str) -> ConstraintName {
        ConstraintName { declaration: declaration.into(), label: label.into() }
    }

    pub(crate) fn of_attribute(attribute: AttributeInfo<'_>) -> ConstraintName {
        ConstraintName::new(attribute.entity().name(), attribute.name())
    }
}

impl fmt::Display for ConstraintName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.label.is_empty() { "" } else { "." };
        write!(f, "{}{dot}{}", self.declaration, self.label)
    }
}

/// One thing that reading or validation found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// The kind of finding, as a stable kebab-case name such as `aggregate-size`.
    pub code: &'static str,
    /// What is wrong, in one line.
    pub message: String,
    /// The instance at fault.
    pub id: Option<InstanceId>,
    /// The name of that instance: the number after `#`.
    pub instance: Option<u64>,
    /// The line in the file, from 1.
    pub line: Option<u32>,
    /// The column in characters, from 1, where the finding is about one spot of the text.
    pub column: Option<u32>,
    /// The attribute at fault.
    pub attribute: Option<String>,
    /// The constraint: `Declaration.Label` for a rule, `Entity.attribute` for an attribute's type.
    pub constraint: Option<String>,
    /// The same in its two parts.
    pub constraint_name: Option<ConstraintName>,
    /// The constraint as the schema states it.
    pub rule: Option<String>,
    /// For a global rule that counts instances and finds too many, those instances.
    pub at_fault: Vec<InstanceId>,
    /// For such a rule, the instances that only make it apply: those that `a` counts in `NOT a OR b`.
    pub conditions: Vec<InstanceId>,
    /// How many faults it stands for. Like faults within one attribute are one finding.
    pub count: usize,
    /// The constraints that got no verdict, because they failed after reading this faulty value.
    pub withheld: Vec<ConstraintName>,
    /// Further lines that help to act on it.
    pub notes: Vec<String>,
}

impl Finding {
    /// A finding with no place yet, such as one of a check of your own.
    pub fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Finding {
        Finding {
            severity,
            code,
            message: message.into(),
            id: None,
            instance: None,
            line: None,
            column: None,
            attribute: None,
            constraint: None,
            constraint_name: None,
            rule: None,
            at_fault: Vec::new(),
            conditions: Vec::new(),
            count: 1,
            withheld: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(crate) fn error(code: &'static str, message: impl Into<String>) -> Finding {
        Finding::new(Severity::Error, code, message)
    }

    pub(crate) fn warning(code: &'static str, message: impl Into<String>) -> Finding {
        Finding::new(Severity::Warning, code, message)
    }

    /// Says that `constraint` was not checked, and why.
    pub(crate) fn not_evaluated(constraint: ConstraintName, cause: &str) -> Finding {
        let message = format!("`{constraint}` was not evaluated: {cause}");
        Finding::warning(NOT_EVALUATED, message).about(constraint)
    }

    /// The same for one that failed after reading a faulty value, which has no finding to name it.
    pub(crate) fn without_verdict(constraint: ConstraintName, cause: &str) -> Finding {
        Finding { withheld: vec![constraint.clone()], ..Finding::not_evaluated(constraint, cause) }
    }

    pub(crate) fn about(self, name: ConstraintName) -> Finding {
        Finding { constraint: Some(name.to_string()), constraint_name: Some(name), ..self }
    }
}

/// One line, such as `error[aggregate-size]: #7 (line 12): …`. The alternate form `{:#}` adds the
/// rule and the notes on further lines.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: ", self.severity, self.code)?;
        match (self.instance, self.line) {
            (Some(name), Some(line)) => write!(f, "#{name} (line {line}): ")?,
            (Some(name), None) => write!(f, "#{name}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)?;
        if f.alternate() {
            self.rule.iter().try_for_each(|rule| write!(f, "\n  rule: {rule}"))?;
            self.notes.iter().try_for_each(|note| write!(f, "\n  note: {note}"))?;
        }
        Ok(())
    }
}

/// What one constraint cost: see [`ValidationOptions::timings`](crate::ValidationOptions::timings).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// `Declaration.Label`, or a global rule's name for its statements. It can be given as a pattern.
    pub constraint: String,
    /// Summed over the threads. Work that constraints share counts for the first to need it.
    pub time: Duration,
    /// How often it was checked.
    pub runs: u64,
}

/// All that one run of validation found: first what concerns the file, then each instance in the
/// model's order, then the population as a whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Report {
    findings: Vec<Finding>,
    pub(crate) timings: Vec<Timing>,
}

impl Report {
    /// Puts findings in order. Those on one instance keep the order that they have.
    pub(crate) fn new(mut findings: Vec<Finding>) -> Report {
        order::sort_by_key(&mut findings, |finding| match (finding.id, finding.line) {
            (None, Some(line)) => (0, line),
            (Some(id), _) => (1, id.index),
            (None, None) => (2, 0),
        });
        Report { findings, timings: Vec::new() }
    }

    /// The cost of each constraint that ran code, the most expensive first. Empty unless it was
    /// [asked for](crate::ValidationOptions::timings).
    pub fn timings(&self) -> &[Timing] {
        &self.timings
    }

    /// Whether no error was found. See also [`Report::is_complete`].
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// Whether all that was asked for was checked: no finding has the code `not-evaluated`,
    /// `external-value` or `unmatched-pattern`.
    pub fn is_complete(&self) -> bool {
        self.iter().all(|finding| {
            ![NOT_EVALUATED, EXTERNAL_VALUE, UNMATCHED_PATTERN].contains(&finding.code)
        })
    }

    /// `Ok` if it is [valid](Report::is_valid) and [complete](Report::is_complete), for use with `?`.
    ///
    /// # Errors
    /// The report itself, which prints its findings.
    pub fn into_result(self) -> Result<(), Report> {
        if self.is_valid() && self.is_complete() { Ok(()) } else { Err(self) }
    }

    /// Whether nothing at all was found.
    pub fn is_empty(&self) -> bool {
        self.findings.is_empty()
    }

    /// The number of findings of all severities.
    pub fn len(&self) -> usize {
        self.findings.len()
    }

    /// All findings.
    pub fn iter(&self) -> std::slice::Iter<'_, Finding> {
        self.findings.iter()
    }

    /// The findings that are errors.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.iter().filter(|finding| finding.severity == Severity::Error)
    }
}

impl IntoIterator for Report {
    type Item = Finding;
    type IntoIter = std::vec::IntoIter<Finding>;
    fn into_iter(self) -> Self::IntoIter {
        self.findings.into_iter()
    }
}

impl<'a> IntoIterator for &'a Report {
    type Item = &'a Finding;
    type IntoIter = std::slice::Iter<'a, Finding>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// Each finding with its rule and notes.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|finding| writeln!(f, "{finding:#}"))
    }
}

impl std::error::Error for Report {}
