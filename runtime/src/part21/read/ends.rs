//! The two ends of a file: whether it starts as Part 21, and whether it is all there.

use express_host::codes::data as code;
use express_host::text::foreign_kind;

use super::ReadError;
use super::sections::{Assembler, Section};
use super::statement::flatten;
use crate::model::envelope::Feature;
use crate::{Finding, Severity};

/// The characters that tell what kind a file is.
const TELLING: usize = 24;

impl Assembler {
    /// Refuses a file that is not Part 21. `false` if it is too early to tell.
    pub(super) fn starts_well(&self, text: &str, last: bool) -> Result<bool, ReadError> {
        let start =
            flatten(&text[..text.char_indices().nth(2 * TELLING).map_or(text.len(), |it| it.0)]);
        let upper = start.to_ascii_uppercase();
        if ["/*", "ISO-10303-21", "HEADER;"].iter().any(|mark| upper.starts_with(mark)) {
            return Ok(true);
        } else if text.len() < 4 * TELLING && !last {
            return Ok(false);
        }
        // The first byte of gzip was passed over as white space.
        let cause = foreign_kind(&start).or_else(|| foreign_kind(&format!("\u{1f}{start}")));
        let cause = cause.unwrap_or(match start.is_empty() {
            true => "it is empty",
            false => "it does not start with `ISO-10303-21;`",
        });
        Err(self.fatal(&format!("this is not a Part 21 file: {cause}")))
    }

    /// Takes the text that no statement took.
    pub(super) fn end_of_file(&mut self, rest: &str) -> Result<(), ReadError> {
        if self.header_only && self.is_past_header() {
            return Ok(());
        } else if self.section != Section::Trailer {
            return self.missing_ending(rest);
        }
        let trailer = rest[self.skip_space(rest)..].trim_end_matches(|c| c <= ' ');
        if are_signatures(trailer) {
            self.model.envelope.note(Feature::Signature, self.place.line);
            let message =
                "the signature is kept and not verified; it does not hold for a rewritten file";
            self.report(self.place, Finding::new(Severity::Note, code::SIGNATURE, message));
        } else if !trailer.is_empty() {
            self.report(
                self.place,
                Finding::error(code::SYNTAX, "text follows `END-ISO-10303-21;`"),
            );
        }
        self.model.envelope.trailer = trailer.into();
        Ok(())
    }

    fn missing_ending(&mut self, rest: &str) -> Result<(), ReadError> {
        let lacks_only_semicolon =
            flatten(rest).trim_end_matches(|c| c <= ' ').eq_ignore_ascii_case("END-ISO-10303-21");
        let message = match rest {
            _ if lacks_only_semicolon => {
                "the file is cut short: `;` is missing after `END-ISO-10303-21`"
            }
            "" => "the file is cut short: it ends before `END-ISO-10303-21;`",
            _ if rest.starts_with("/*") => {
                "the file is cut short: the comment that starts here never ends"
            }
            _ => "the file is cut short: it ends within the statement that starts here",
        };
        if !self.is_partial || !self.is_past_header() {
            return Err(self.fatal(message));
        }
        let has_closed_data =
            self.section == Section::Between && !self.model.envelope.sections.is_empty();
        self.model.envelope.lacks_instances = !lacks_only_semicolon && !has_closed_data;
        self.report(self.place, Finding::error(code::SYNTAX, message));
        Ok(())
    }
}

/// Whether a text is one or more of `SIGNATURE … ENDSEC;`.
fn are_signatures(text: &str) -> bool {
    let text = flatten(text).to_ascii_uppercase();
    let Some(sections) = text.strip_suffix("ENDSEC;") else { return false };
    sections.split("ENDSEC;").all(|section| section.trim_start().starts_with("SIGNATURE"))
}
