//! The schema that a data file gets, and the words on why.

use std::rc::Rc;

use express_host::codes::data::SCHEMA_CHOICE;
use express_runtime::{Finding, Model, Severity};

use super::compiled::Compiled;
use crate::catalogue::Entry;

pub struct Choice {
    pub schema: Rc<Compiled>,
    pub reason: Option<Finding>,
    /// The file under that schema, if it had to be read for the choice.
    pub model: Option<Model>,
    /// Whether the schema is right although FILE_SCHEMA does not name it.
    pub is_meant: bool,
    /// Whether the schema has the entities of most of the file's instances, as far as that was tried.
    pub(super) is_plausible: bool,
}

impl Choice {
    /// Where there was nothing to choose.
    pub(super) fn plain(schema: Rc<Compiled>) -> Choice {
        Choice { schema, reason: None, model: None, is_meant: false, is_plausible: true }
    }

    pub(super) fn because(schema: Rc<Compiled>, why: &str) -> Choice {
        let message = format!("`{}` is taken as the schema: {why}", schema.file.display());
        let reason = Finding::new(Severity::Note, SCHEMA_CHOICE, message);
        Choice { reason: Some(reason), ..Choice::plain(schema) }
    }

    /// `named` is the edition in the header.
    pub(super) fn by_edition(schema: Rc<Compiled>, named: &str) -> Choice {
        let why = match schema.entry() {
            Some(Entry { edition, document: Some(document), .. }) if *edition == named => {
                format!("FILE_SCHEMA names {named}, which is the document {document}")
            }
            Some(entry) if entry.edition == named => format!("FILE_SCHEMA names {named}"),
            _ => format!("FILE_SCHEMA names {named}, and this is the nearest to that"),
        };
        Choice::because(schema, &why)
    }

    pub(super) fn alias(schema: Rc<Compiled>, entry: &Entry) -> Choice {
        let why = format!("FILE_SCHEMA has another name for {}", entry.edition);
        Choice { is_meant: true, ..Choice::because(schema, &why) }
    }

    /// `keyword` is that of a record which only the `later` edition has.
    pub(super) fn extension(schema: Rc<Compiled>, later: &Entry, keyword: Option<&str>) -> Choice {
        let why = match keyword {
            Some(keyword) => {
                format!("the file has records of {}, such as `{keyword}`", later.edition)
            }
            None => format!("{} holds all that FILE_SCHEMA names", later.edition),
        };
        Choice { is_meant: true, ..Choice::because(schema, &why) }
    }
}
