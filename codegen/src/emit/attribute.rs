//! What an attribute's field, constant and accessor have in common.

use express_parser::model::{AttributeId, AttributeKind, EntityId};
use proc_macro2::Ident;

use super::doc::{self, Doc};
use super::types::ident;
use crate::plan::{Member, Plan};

/// An attribute's remark and declaration, as `entity` has it.
pub(super) fn attribute_doc(plan: &Plan<'_>, entity: EntityId, id: AttributeId) -> Doc {
    let library = plan.library;
    let attribute = &library[id];
    let (name, ty) = (&attribute.name, library.type_text(&attribute.ty));
    let mut text = doc::code(&match attribute.kind {
        AttributeKind::Explicit { optional: true } => format!("{name} : OPTIONAL {ty}"),
        AttributeKind::Explicit { optional: false } => format!("{name} : {ty}"),
        AttributeKind::Derived(_) => format!("DERIVE {name} : {ty}"),
        AttributeKind::Inverse { target } => {
            let target = target.map_or("?", |target| &library[target].name);
            format!("INVERSE {name} : {ty} FOR {target}")
        }
    });
    if attribute.owner != entity {
        text += &format!(", from {}", plan.link(attribute.owner));
    } else if let Some(above) = attribute.redeclares.map(|above| &library[above]) {
        text += &format!(", which redeclares `{}` of {}", above.name, plan.link(above.owner));
    }
    Doc::remark(plan, attribute.owner, attribute.doc.as_deref()).text(&(text + "."))
}

/// The name of a stored member's constant, in the entity that declares it.
pub(super) fn constant_name(member: &Member) -> Ident {
    ident(&member.name.trim_start_matches("r#").to_ascii_uppercase())
}
