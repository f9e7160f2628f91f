//! The links and the further names that XML and YAML have.

use express_parser::model::Declaration;

use super::schema::Schema;
use crate::clause::{Mention, Side};
use crate::findings::Findings;
use crate::word::Word;

pub(super) fn check(
    mentions: &[Mention],
    arm: &Schema<'_>,
    mim: &Schema<'_>,
    findings: &mut Findings,
) {
    let is_select =
        |found: Declaration| found.as_type().is_some_and(|ty| arm.library.is_select(ty));
    for mention in mentions {
        match mention {
            Mention::Link { side: Side::Arm, schema, name } => link(arm, schema, name, findings),
            Mention::Link { side: Side::Mim, schema, name } => link(mim, schema, name, findings),
            Mention::Entity(name) => _ = arm.resolve_entity(name, findings),
            Mention::Select(name) => _ = arm.resolve(name, "select", is_select, findings),
        }
    }
}

/// The schema of a link declares its name, or imports it. A name that is unknown has its own finding.
fn link(side: &Schema<'_>, schema: &Word, name: &Word, findings: &mut Findings) {
    let (library, Some(found)) = (side.library, side.find(&name.text)) else { return };
    let named = library.find_schema(&schema.text);
    let is_right = side.home(found).eq_ignore_ascii_case(&schema.text)
        || side.root.find_qualified(&schema.text, &name.text) == Some(found)
        || named.is_some_and(|id| library.lookup(id, &name.text) == Some(found));
    if !is_right {
        let message = format!(
            "this link names `{schema}`, but `{name}` is declared in `{}`",
            side.home(found)
        );
        let error = findings.error(side.code, schema.span, message);
        findings.push(side.point(library[found].name.place(), "declared here", error));
    }
}
