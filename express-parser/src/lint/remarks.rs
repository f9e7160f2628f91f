//! Remark tags, and `express:` cross-references in tagged remarks, that name nothing.

use super::IsFindable;
use crate::diagnostic::{Diagnostic, code};
use crate::model::{FileId, Library, Place, SchemaId};
use crate::resolve::remarks::{Subject, annotation, split};
use crate::source::Span;
use crate::syntax::lexer::{self, Strings};

const LINK: &str = "express:";

/// The path of each cross-reference in the `body` of a remark.
pub(crate) fn links(text: &str, body: Span) -> impl Iterator<Item = Span> {
    text[body.range()].match_indices(LINK).map(move |(at, _)| {
        let start = body.start as usize + at + LINK.len();
        let rest = &text[start..body.end as usize];
        let length = rest
            .find(|c: char| !c.is_ascii_alphanumeric() && !"_.:".contains(c))
            .unwrap_or(rest.len());
        Span::new(start..start + rest[..length].trim_end_matches(['.', ':']).len())
    })
}

pub(super) fn lint(
    library: &Library,
    file: FileId,
    schemas: &[SchemaId],
    is_findable: &mut IsFindable<'_>,
    warnings: &mut Vec<Diagnostic>,
) {
    let parsed = &library.files[file.index()];
    let text = parsed.source.text();
    for &remark in parsed.remarks.iter().filter(|_| parsed.diagnostics.is_empty()) {
        let (Some(tag), body) = split(text, remark) else { continue };
        let links = links(text, body).map(|span| (code::REMARK_LINK, "cross-reference", span));
        for (code, what, span) in
            std::iter::once((code::REMARK_TAG, "remark tag", tag)).chain(links)
        {
            let path = &text[span.range()];
            let (within, rest) = library.described(schemas, remark.span, path);
            let step = rest.split('.').next().unwrap_or(rest);
            if rest.is_empty() || annotation(step).is_some() {
                continue;
            }
            if code == code::REMARK_TAG && is_inner_variable(library, schemas, remark.span, path) {
                continue;
            }
            let is_other_schema = path.split('.').next() == Some(step)
                && code == code::REMARK_LINK
                && is_findable(library, file, step);
            if is_other_schema {
                continue;
            }
            let names: Vec<&str> = match within {
                Some(Subject::Schema(schema)) => library
                    .visible(schema)
                    .map(|pair| pair.0.as_str())
                    .chain([library[schema].name.as_str()])
                    .collect(),
                other => other
                    .into_iter()
                    .flat_map(|subject| library.parts(subject))
                    .map(|part| part.0.as_str())
                    .collect(),
            };
            let warning = library.warning_at(
                code,
                Place { file, span },
                format!("the {what} `{path}` names nothing"),
            );
            warnings.push(
                warning.with_label(format!("cannot find `{step}`")).with_suggestion(step, names),
            );
        }
    }
}

/// Whether a REPEAT, an ALIAS or a QUERY of the declaration around a remark has a variable of that name.
fn is_inner_variable(library: &Library, schemas: &[SchemaId], remark: Span, name: &str) -> bool {
    let mut declarations = schemas.iter().flat_map(|&schema| &library[schema].declarations);
    let Some(&around) = declarations.find(|&&it| library[it].span.contains(remark)) else {
        return false;
    };
    let text = library.text(library.place_in(around, library[around].span));
    let tokens = lexer::lex(text, &library.symbols, Strings::MultiLine).tokens;
    tokens.windows(3).any(|three| {
        let [before, word, after] = [0, 1, 2].map(|at| &text[three[at].span.range()]);
        let is_declared = before.eq_ignore_ascii_case("ALIAS")
            || before.eq_ignore_ascii_case("REPEAT") && after == ":="
            || after == "<*";
        is_declared && word.eq_ignore_ascii_case(name)
    })
}
