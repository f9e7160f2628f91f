//! The remarks with which a schema's file opens. A notice of copyright or permission among them must
//! go with every copy and derivation of the schema.

use rustc_hash::FxHashSet;

use super::{Library, Root, SchemaId};
use crate::source::unix_lines;
use crate::syntax::lexer::RemarkKind;

/// A remark that has one of these is taken for a notice.
const LEGAL_WORDS: [&str; 4] = ["copyright", "permission", "licen", "©"];

impl Library {
    /// The text of each remark before the first schema of the file. `--` remarks in a row are one.
    pub(crate) fn opening_remarks(&self, schema: SchemaId) -> Vec<String> {
        let file = &self.files[self[schema].name.place.file.index()];
        let end = file.schemas.first().map_or(0, |first| first.span.start);
        let mut remarks: Vec<String> = Vec::new();
        let mut last_kind = None;
        for remark in file.remarks.iter().take_while(|remark| remark.span.start < end) {
            let written = unix_lines(file.source.slice(remark.span));
            let body = match remark.kind {
                RemarkKind::Tail => written.trim_start_matches('-'),
                RemarkKind::Embedded => written.trim_start_matches("(*").trim_end_matches("*)"),
                _ => continue,
            };
            let lines: Vec<_> = body.trim().lines().map(str::trim_end).collect();
            let continues = remark.kind == RemarkKind::Tail && last_kind == Some(remark.kind);
            match remarks.last_mut() {
                Some(last) if continues => last.extend(["\n", &lines.join("\n")]),
                _ => remarks.push(lines.join("\n")),
            }
            last_kind = Some(remark.kind);
        }
        remarks
    }
}

impl Root<'_> {
    /// The notices of copyright and permission that open the files of the root's declarations. Each is
    /// given once, however its lines are broken.
    pub fn notices(&self) -> Vec<String> {
        let library = self.library();
        let mut schemas = vec![self.schema()];
        schemas.extend(self.declarations().iter().map(|&it| library[it].scope.schema));
        schemas.dedup();
        let mut known = FxHashSet::default();
        let mut notices = Vec::new();
        for remark in schemas.into_iter().flat_map(|schema| library.opening_remarks(schema)) {
            let words = remark.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
            if LEGAL_WORDS.iter().any(|word| words.contains(word)) && known.insert(words) {
                notices.push(remark);
            }
        }
        notices
    }
}
