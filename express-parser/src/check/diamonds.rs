//! An attribute that an entity inherits along two paths, and that each path has redeclared.

use super::Checker;
use super::ty::Ty;
use crate::diagnostic::code;
use crate::model::{AggregateKind, Attribute, AttributeKind, EntityId, Type};

impl Checker<'_, '_> {
    pub(super) fn diamonds(&mut self, id: EntityId) {
        let (library, entity) = (self.library, &self.library[id]);
        if entity.supertypes.len() < 2 || library.has_damaged_lineage(id) {
            return;
        }
        let mut redeclared: Vec<&Attribute> = Vec::new();
        // The order of ids depends on what else is loaded, and must not reach a message.
        for above in library.lineage(id) {
            redeclared.extend(
                library[above]
                    .attributes
                    .iter()
                    .map(|&it| &library[it])
                    .filter(|it| it.redeclares.is_some()),
            );
        }
        for (at, &a) in redeclared.iter().enumerate() {
            for &b in redeclared[at + 1..].iter().filter(|b| b.origin == a.origin) {
                let has_both = |holder: EntityId| {
                    library.is_subtype(holder, a.owner) && library.is_subtype(holder, b.owner)
                };
                // They meet here first, and nothing below either of them has a later word.
                let is_last = |it: &Attribute| {
                    !redeclared.iter().any(|below| {
                        below.origin == it.origin
                            && below.owner != it.owner
                            && library.is_subtype(below.owner, it.owner)
                    })
                };
                if a.owner != id
                    && b.owner != id
                    && !entity.supertypes.iter().copied().any(has_both)
                    && is_last(a)
                    && is_last(b)
                {
                    self.meeting(id, a, b);
                }
            }
        }
    }

    fn meeting(&mut self, id: EntityId, a: &Attribute, b: &Attribute) {
        let (library, name) = (self.library, &self.library[id].name);
        let is_derived = |it: &Attribute| matches!(it.kind, AttributeKind::Derived(_));
        if !self.types().fits(Ty::declared(&a.ty), Ty::declared(&b.ty))
            || !self.share_a_size(&a.ty, &b.ty)
        {
            let [first, second] = [a, b].map(|it| library.type_text(&it.ty));
            let message = format!(
                "`{name}` inherits `{}` as `{first}` and as `{second}`, and no value is both",
                a.name
            );
            let error = self.error(code::REDECLARATION_CONFLICT, name.place.span, message);
            self.remark(error.with_place(library, a.name.place, "redeclared here").with_place(
                library,
                b.name.place,
                "and here",
            ));
        } else if is_derived(a) && is_derived(b) {
            let message = format!("`{name}` inherits two derivations of `{}`", a.name);
            let error = self
                .error(code::REDECLARATION_CONFLICT, name.place.span, message)
                .with_help("redeclare it here, to say which holds");
            self.remark(error.with_place(library, a.name.place, "derived here").with_place(
                library,
                b.name.place,
                "and here",
            ));
        }
    }

    /// Whether the bounds of two aggregates, and of those within them, overlap.
    fn share_a_size(&self, a: &Type, b: &Type) -> bool {
        let library = self.library;
        library.layers(a).zip(library.layers(b)).all(|(a, b)| {
            let Some((a, b)) = library.aggregate(a).zip(library.aggregate(b)) else { return true };
            let is_below = |high: Option<i64>, low: Option<i64>| {
                high.zip(low).is_some_and(|(high, low)| high < low)
            };
            a.kind == AggregateKind::Array
                || !is_below(a.upper.literal(), b.lower.literal())
                    && !is_below(b.upper.literal(), a.lower.literal())
        })
    }
}
