//! A finding of any kind as the reports take it: on a schema, a mapping or data.

use std::path::Path;
use std::rc::Rc;

use express_eval::causes::Cause;
use express_host::codes::rule::NOT_EVALUATED;
use express_parser::Diagnostic;
use express_project::FileName;
use express_project::baseline::{Key, Outline, Violation};
use express_runtime::{ConstraintName, Finding, Instance, Model, Severity};

use super::object::Object;
use super::place::Place;
use super::statement::{Statement, Statements};
use crate::catalogue::Entry as Published;
use crate::catalogue::errata::Erratum;

/// The data file that some findings are on.
#[derive(Clone)]
pub struct Data<'a> {
    pub(super) file: Rc<FileName>,
    /// `None` if the file gave no model.
    pub(super) model: Option<&'a Model>,
    pub(super) statements: Option<&'a Statements>,
    /// The catalogue's entry that the model's schema is a copy of.
    pub(super) published: Option<&'static Published>,
}

impl<'a> Data<'a> {
    pub fn new(file: FileName, model: &'a Model, statements: Option<&'a Statements>) -> Self {
        Self { file: Rc::new(file), model: Some(model), statements, published: None }
    }

    pub fn of_published(self, published: Option<&'static Published>) -> Self {
        Self { published, ..self }
    }

    /// A file that gave no model.
    pub fn unread(file: FileName) -> Self {
        Self { file: Rc::new(file), model: None, statements: None, published: None }
    }

    /// The same for a file on disk.
    pub fn at(path: &Path) -> Self {
        Self::unread(path.into())
    }
}

pub(super) struct Entry<'m> {
    pub(super) severity: Severity,
    pub(super) code: &'static str,
    pub(super) message: String,
    pub(super) place: Place,
    pub(super) related: Vec<Place>,
    pub(super) notes: Vec<String>,
    pub(super) help: Option<String>,
    /// On source text: what draws the excerpt.
    pub(super) diagnostic: Option<Box<Diagnostic>>,

    // The rest is for findings on data.
    pub(super) schema: Option<&'m str>,
    /// The number after `#`, and the instance if the model holds it.
    pub(super) instance: Option<u64>,
    pub(super) record: Option<Instance<'m>>,
    pub(super) attribute: Option<String>,
    pub(super) constraint: Option<String>,
    pub(super) rule: Option<String>,
    pub(super) statement: Option<Rc<Statement>>,
    pub(super) at_fault: Vec<Instance<'m>>,
    /// The instances that only make a global rule apply.
    pub(super) conditions: Vec<Instance<'m>>,
    pub(super) erratum: Option<&'static Erratum>,
    pub(super) causes: Vec<Cause>,
    pub(super) object: Option<Object<'m>>,
    pub(super) count: usize,
    pub(super) withheld: Vec<ConstraintName>,
}

impl<'m> Entry<'m> {
    /// A finding with nothing but its place to say.
    pub(super) fn new(
        severity: Severity,
        code: &'static str,
        message: String,
        place: Place,
    ) -> Self {
        Entry {
            severity,
            code,
            message,
            place,
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            diagnostic: None,
            schema: None,
            instance: None,
            record: None,
            attribute: None,
            constraint: None,
            rule: None,
            statement: None,
            at_fault: Vec::new(),
            conditions: Vec::new(),
            erratum: None,
            causes: Vec::new(),
            object: None,
            count: 1,
            withheld: Vec::new(),
        }
    }

    pub(super) fn of_diagnostic(diagnostic: Diagnostic) -> Self {
        let Diagnostic { severity, code, message, primary, related, notes, help, .. } = &diagnostic;
        let entry = Entry::new(*severity, code, message.clone(), Place::of_label(primary));
        Entry {
            related: related.iter().map(Place::of_label).collect(),
            notes: notes.clone(),
            help: help.clone(),
            diagnostic: Some(Box::new(diagnostic)),
            ..entry
        }
    }

    pub(super) fn of_finding(data: &Data<'m>, finding: Finding) -> Self {
        let instance = |id| data.model?.get(id);
        let statement = data.statements.and_then(|statements| statements.of(&finding));
        let file = Rc::clone(&data.file);
        let place =
            Place { file, line: finding.line, column: finding.column, end: None, label: None };
        Entry {
            related: statement.iter().map(|stated| stated.place.clone()).collect(),
            notes: finding.notes,
            schema: data.model.map(|model| model.dictionary().name()),
            instance: finding.instance,
            record: finding.id.and_then(instance),
            attribute: finding.attribute,
            constraint: finding.constraint,
            rule: finding.rule,
            statement,
            at_fault: finding.at_fault.into_iter().filter_map(instance).collect(),
            conditions: finding.conditions.into_iter().filter_map(instance).collect(),
            count: finding.count,
            withheld: finding.withheld,
            ..Entry::new(finding.severity, finding.code, finding.message, place)
        }
    }

    /// The message, with the name of the object that it is about.
    pub(super) fn heading(&self) -> String {
        match self.object {
            Some(object) => format!("{} [{object}]", self.message),
            None => self.message.clone(),
        }
    }

    /// The causes, the notes and the erratum, for a format that does not tell them apart.
    pub(super) fn explanations(&self) -> Vec<String> {
        let mut lines: Vec<_> = self.causes.iter().map(|cause| cause.text.clone()).collect();
        lines.extend(self.notes.iter().cloned());
        lines.extend(self.erratum.map(Erratum::text));
        lines
    }

    /// The rule as the formatter lays it out, or else as the schema has it.
    pub(super) fn laid_out_rule(&self) -> Option<&str> {
        let laid_out = self.statement.as_ref().and_then(|stated| stated.laid_out.as_deref());
        laid_out.or(self.rule.as_deref())
    }

    /// What the schema remarks on the constraint.
    pub(super) fn remark(&self) -> Option<&str> {
        self.statement.as_ref()?.remark.as_deref()
    }

    /// A rule that fails after reading a faulty value is only named in the finding on that value. If that
    /// is excused, nothing would show that the rule has no verdict, and new faults could hide behind it.
    pub(super) fn without_verdict(&self, excuser: &str) -> Vec<Entry<'m>> {
        let holder = self.instance.map_or(String::new(), |name| format!(" of #{name}"));
        let warning = |constraint: String| {
            let message = format!(
                "`{constraint}` was not evaluated: it reads a faulty value{holder}, which {excuser} excuses"
            );
            Entry {
                constraint: Some(constraint),
                notes: vec![format!("that fault: {}", self.message)],
                schema: self.schema,
                instance: self.instance,
                record: self.record,
                ..Entry::new(Severity::Warning, NOT_EVALUATED, message, self.place.clone())
            }
        };
        self.withheld.iter().map(ToString::to_string).map(warning).collect()
    }

    /// What it is known by when lines move and instances are renumbered. A global rule is violated
    /// once by each instance at fault, so that one more of them is noticed.
    pub(super) fn violations(&self, outline: &Outline<'_>) -> Vec<Violation> {
        if let Some(diagnostic) = &self.diagnostic {
            return vec![outline.violation(diagnostic)];
        }
        // Stored baselines count both kinds.
        let instances = [&self.at_fault[..], &self.conditions].concat();
        if instances.is_empty() {
            return vec![Violation { count: self.count, ..self.violation_by(self.record) }];
        }
        instances.into_iter().map(|instance| self.violation_by(Some(instance))).collect()
    }

    fn violation_by(&self, instance: Option<Instance<'_>>) -> Violation {
        let subject = self.constraint.as_ref().or(self.attribute.as_ref());
        let entities = instance.iter().flat_map(|instance| instance.entities());
        let entities: Vec<_> = entities.map(|entity| entity.name()).collect();
        let key = Key {
            code: self.code.into(),
            subject: subject.map(|name| name.to_ascii_lowercase()).unwrap_or_default(),
            on: entities.join("+").to_ascii_lowercase(),
        };
        match instance {
            Some(instance) => Violation::new(key, &instance.to_string()),
            None => Violation::new(key, &self.message),
        }
    }
}

/// A record as its file has it, where reading has mended something.
pub(super) fn record_text(instance: Instance<'_>) -> String {
    instance.original_text().map_or_else(|| instance.to_string(), str::to_owned)
}
