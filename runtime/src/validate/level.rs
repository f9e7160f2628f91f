//! Checks a file against the implementation level that its header states (clause 8.2.2 of Part 21).

use express_host::codes::data::IMPLEMENTATION_LEVEL;

use crate::model::envelope::Feature;
use crate::{Finding, Model};

/// The levels, each of which allows all that the one before does.
const LEVELS: [&str; 5] = ["2;1", "3;1", "4;1", "4;2", "4;3"];

/// A position in [`LEVELS`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Level(usize);

impl Level {
    const SECTIONS: Level = Level(1);
    const THIRD_EDITION: Level = Level(2);
    const REFERENCES: Level = Level(3);
    pub(super) const CONSTANTS: Level = Level(4);

    fn of(model: &Model) -> Option<Level> {
        // Before edition 3, a 2 after the semicolon only says how subtypes are written.
        let stated = match model.header().implementation_level() {
            // The drafts before edition 1 had `1`, and some exporters still write it.
            "1" | "2;2" => "2;1",
            "3;2" => "3;1",
            other => other,
        };
        LEVELS.iter().position(|&level| level == stated).map(Level)
    }
}

/// The warning on `what`, if the file states a level below `needed`.
pub(super) fn refusal(model: &Model, needed: Level, what: &str) -> Option<Finding> {
    (Level::of(model)? < needed).then(|| {
        let (stated, needed) = (model.header().implementation_level(), LEVELS[needed.0]);
        let message =
            format!("{what} needs implementation level `{needed}`, but the header says `{stated}`");
        Finding::warning(IMPLEMENTATION_LEVEL, message)
    })
}

pub(super) fn check(model: &Model) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut report = |finding: Option<Finding>, line| {
        findings.extend(finding.map(|finding| Finding { line, ..finding }));
    };
    let mut seen = Vec::new();
    for entry in model.header().entries() {
        let keyword = entry.keyword.as_str();
        let finding = match keyword {
            _ if seen.contains(&keyword) => continue,
            "FILE_DESCRIPTION" if matches!(entry.values[..], [_, crate::Value::String(_)]) => {
                unknown(model)
            }
            "FILE_POPULATION" | "SECTION_LANGUAGE" | "SECTION_CONTEXT" => {
                refusal(model, Level::SECTIONS, keyword)
            }
            "SCHEMA_POPULATION" => refusal(model, Level::THIRD_EDITION, keyword),
            _ => continue,
        };
        seen.push(keyword);
        report(finding, entry.line);
    }
    for &(feature, line) in &model.envelope.features {
        let (needed, what) = match feature {
            Feature::NamedSections => (Level::SECTIONS, "a named or second DATA section"),
            Feature::NoData => (Level::THIRD_EDITION, "a file without a DATA section"),
            Feature::Utf8 => (Level::THIRD_EDITION, "a character beyond ASCII without `\\X2\\`"),
            Feature::Anchors => (Level::THIRD_EDITION, "an ANCHOR section"),
            Feature::Signature => (Level::THIRD_EDITION, "a SIGNATURE section"),
            Feature::References => (Level::REFERENCES, "a REFERENCE section"),
            Feature::ValueNames => (Level::CONSTANTS, "a name with `@`"),
        };
        report(refusal(model, needed, what), Some(line));
    }
    findings
}

fn unknown(model: &Model) -> Option<Finding> {
    Level::of(model).is_none().then(|| {
        let stated = express_host::wording::shortened(model.header().implementation_level(), 20);
        let message =
            format!("`{stated}` is no implementation level of Part 21: most files have `2;1`");
        Finding::warning(IMPLEMENTATION_LEVEL, message)
    })
}
