//! The forms that an entity may not have. What each means is clear all the same.

use super::Resolver;
use crate::diagnostic::{Diagnostic, Severity, code};
use crate::model::{EntityId, Library};

impl Resolver<'_> {
    pub(super) fn entity_forms(&mut self) {
        let library = &self.library;
        // Nearly no schema has one, so nearly no entity needs a look at all that it inherits.
        let mut holders = crate::id_set::IdSet::default();
        for attribute in library.attributes.iter().filter(|it| it.ty.is_generalized()) {
            holders.insert(attribute.owner.0);
        }
        let mut errors = Vec::new();
        for id in (0..library.entities.len()).map(EntityId::new) {
            let mut own = Vec::new();
            labels(library, id, &mut own);
            if library[id].lineage.intersects(&holders) {
                generalized(library, id, &mut own);
            }
            errors.extend(
                own.into_iter().map(|error| Diagnostic { owner: Some(id.into()), ..error }),
            );
        }
        self.library.diagnostics.append(&mut errors);
    }
}

/// A rule's label is a name in its entity, as an attribute's is. Nothing refers to a label, so a
/// clash, which IFC4 has, is only a warning.
fn labels(library: &Library, id: EntityId, errors: &mut Vec<Diagnostic>) {
    let entity = &library[id];
    let unique = entity.unique_rules.iter().map(|rule| &rule.label);
    for label in unique.chain(entity.where_rules.iter().map(|rule| &rule.label)).flatten() {
        if let Some(attribute) = library.lookup_attribute(id, label.symbol).first() {
            let error = library.duplicate(
                label.place,
                library[attribute].name.place,
                &format!("`{}`", entity.name),
            );
            errors.push(Diagnostic {
                severity: Severity::Warning,
                ..error.with_help("give the rule another label")
            });
        }
    }
}

/// Only an abstract entity may leave an attribute's type open, and its subtypes must close it.
fn generalized(library: &Library, id: EntityId, errors: &mut Vec<Diagnostic>) {
    let is_abstract = |id: EntityId| {
        library[id].is_abstract || library[id].constraints.iter().any(|&it| library[it].is_abstract)
    };
    if is_abstract(id) || library.has_damaged_lineage(id) {
        return;
    }
    for slot in library.slots(id) {
        let (attribute, entity) = (&library[slot.current], &library[id].name);
        // It is reported at the first entity that can have instances.
        let inherits_fault = library.lineage(id).into_iter().any(|above| {
            above != id && !is_abstract(above) && library.is_subtype(above, attribute.owner)
        });
        if !slot
            .redeclarations
            .iter()
            .chain([&slot.origin])
            .all(|&it| library[it].ty.is_generalized())
            || inherits_fault
        {
            continue;
        }
        let (name, ty) = (&attribute.name, library.type_text(&attribute.ty));
        let message = format!(
            "`{entity}` can have instances, so `{name}` cannot be of the generalized type `{ty}`"
        );
        let error = match attribute.owner == id {
            true => library.error_at(code::GENERALIZED, name.place, message),
            false => library.error_at(code::GENERALIZED, entity.place, message).with_place(
                library,
                name.place,
                "inherited from here",
            ),
        };
        let help = "give it a type in full, with bounds for an ARRAY, or make the entity ABSTRACT";
        errors.push(error.with_help(help).with_plain_reading("going on with any value that fits"));
    }
}
