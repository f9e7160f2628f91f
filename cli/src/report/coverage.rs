//! What a run covered, and with what result. Every summary is made from this.

use std::collections::BTreeSet;
use std::ops::Sub;
use std::path::PathBuf;
use std::rc::Rc;

use express_host::codes::rule::NOT_EVALUATED;
use express_host::wording::counted;
use express_project::FileName;
use express_runtime::Severity;

use super::entry::Entry;

/// How many schemas a summary names.
const NAMED_SCHEMAS: usize = 3;

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub(super) errors: usize,
    pub(super) warnings: usize,
    /// The findings that say that a constraint got no verdict.
    pub(super) not_evaluated: usize,
    /// The findings that a baseline excuses, or has recorded.
    pub(super) known: usize,
    /// The findings that are known faults of the schema, and those of them that are only notes.
    pub(super) errata: usize,
    excused_errata: usize,
}

impl Counts {
    pub(super) fn add(&mut self, entry: &Entry<'_>) {
        match entry.severity {
            Severity::Error => self.errors += 1,
            Severity::Warning => self.warnings += 1,
            Severity::Note => {}
        }
        self.not_evaluated += usize::from(entry.code == NOT_EVALUATED);
        if entry.erratum.is_some() {
            self.errata += 1;
            self.excused_errata += usize::from(entry.severity == Severity::Note);
        }
    }

    fn text(self) -> String {
        let text =
            format!("{}, {}", counted(self.errors, "error"), counted(self.warnings, "warning"));
        let errata = counted(self.errata, "known fault");
        match (self.errata, self.excused_errata) {
            (0, _) => text,
            (_, 0) => format!("{text}; {errata} of the schema among them, which --errata excuses"),
            _ => format!("{text}; {errata} of the schema excused as errata"),
        }
    }
}

impl Sub for Counts {
    type Output = Counts;

    fn sub(self, before: Counts) -> Counts {
        Counts {
            errors: self.errors - before.errors,
            warnings: self.warnings - before.warnings,
            not_evaluated: self.not_evaluated - before.not_evaluated,
            known: self.known - before.known,
            errata: self.errata - before.errata,
            excused_errata: self.excused_errata - before.excused_errata,
        }
    }
}

/// The schema that a data file was validated under.
pub struct SchemaUsed {
    pub name: String,
    pub file: PathBuf,
}

/// One data file of a run of `validate`.
pub(super) struct FileResult {
    pub(super) file: Rc<FileName>,
    /// `None` if it was not validated.
    pub(super) schema: Option<SchemaUsed>,
    pub(super) counts: Counts,
    /// How many of the schema's constraints the flags and the settings left out.
    pub(super) left_out: usize,
}

impl FileResult {
    /// A word that programs can rely on.
    pub(super) fn verdict(&self) -> &'static str {
        if self.schema.is_none() {
            "not-validated"
        } else if self.counts.errors > 0 {
            "failed"
        } else if self.left_out > 0 || self.counts.not_evaluated > 0 {
            "passed-in-part"
        } else if self.counts.known > 0 {
            "passed-with-baseline"
        } else if self.counts.errata > 0 {
            "passed-with-errata"
        } else {
            "passed"
        }
    }

    /// Such as "failed under `IFC4`: 2 errors, 0 warnings".
    pub(super) fn text(&self) -> String {
        let verdict = self.verdict().replace('-', " ");
        let Some(schema) = &self.schema else { return verdict };
        let mut text = format!("{verdict} under `{}`: {}", schema.name, self.counts.text());
        if self.counts.known > 0 {
            text += &format!("; {} in the baseline", counted(self.counts.known, "finding"));
        }
        text + &not_checked(self.left_out)
    }
}

#[derive(Default)]
pub(super) struct Coverage {
    /// Over the whole run.
    pub(super) counts: Counts,
    pub(super) files: Vec<FileResult>,
    /// Why some files were not checked.
    pub(super) failures: Vec<String>,
    /// Whether a file could not be read, or its schema not used.
    pub(super) is_incomplete: bool,
}

impl Coverage {
    /// The last line, after what was `done`. `of_baseline` says what became of that, if there is one.
    pub(super) fn summary(&self, done: &str, of_baseline: Option<&str>) -> String {
        let mut summary = format!("{done}: {}", self.counts.text());
        if let Some(words) = of_baseline {
            summary += &format!("; {words}");
        }
        let mut schemas = BTreeSet::new();
        let mut left_out = 0;
        for file in &self.files {
            // The same constraints are left out for all files of one schema.
            if let Some(schema) = &file.schema
                && schemas.insert((&schema.name, &schema.file))
            {
                left_out += file.left_out;
            }
        }
        summary += &not_checked(left_out);
        let mut names: Vec<_> = schemas.iter().map(|(name, _)| name.as_str()).collect();
        names.dedup();
        match names.len() {
            0 => summary,
            1 => format!("{summary}; schema `{}`", names[0]),
            2..=NAMED_SCHEMAS => format!("{summary}; schemas `{}`", names.join("`, `")),
            many => format!("{summary}; {many} schemas"),
        }
    }
}

fn not_checked(count: usize) -> String {
    if count == 0 {
        String::new()
    } else {
        format!("; {} not checked", counted(count, "constraint"))
    }
}
