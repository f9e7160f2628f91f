//! `Source`, against the parts of ISO 10303 that the schemas say they are.

use express_parser::identifier::part_of;
use express_parser::model::Declaration;

use super::position::Position;
use super::schema::Schema;
use crate::clause::Alternative;
use crate::code;
use crate::findings::Findings;

/// Each part that is given must declare one of the elements, or its attribute, or a constraint.
pub(super) fn check(
    alternative: &Alternative,
    elements: &[Position],
    constraints: &[Declaration],
    mim: &Schema<'_>,
    findings: &mut Findings,
) {
    // Beside `PATH` and the like, a source says nothing of the constraints.
    if alternative.sources.is_empty() || elements.is_empty() && alternative.element.is_some() {
        return;
    }
    let library = mim.library;
    let mut named = Vec::new();
    for element in elements {
        named.push(element.declaration);
        for id in std::iter::successors(element.attribute, |&id| library[id].redeclares) {
            named.push(library[id].owner.into());
        }
    }
    named.extend(constraints);
    let parts: Option<Vec<_>> =
        named.iter().map(|&it| part_of(library, library[it].scope.schema)).collect();
    let Some(parts @ [own, ..]) = parts.as_deref() else { return };
    for &(given, span) in alternative.sources.iter().filter(|it| !parts.contains(&it.0)) {
        let message = format!(
            "`{}` is declared in ISO 10303-{own}, not in ISO 10303-{given}",
            mim.name(named[0])
        );
        let warning = findings.warning(code::SOURCE, span, message);
        findings.push(mim.point(library[named[0]].name.place(), "declared here", warning));
    }
}
