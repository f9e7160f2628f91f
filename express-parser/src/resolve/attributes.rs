//! What attributes refer to: redeclarations, `RENAMED`, and the targets of INVERSE and UNIQUE.

use super::Resolver;
use crate::diagnostic::{Effect, code};
use crate::model::lookup::Lookup;
use crate::model::{AttributeId, AttributeKind, Declaration, EntityId, Role, Target, Type};
use crate::syntax::ast::{self, AttributeRef, DeclarationKind};

impl Resolver<'_> {
    pub(super) fn attributes(&mut self, supertypes_first: &[EntityId]) {
        for &entity in supertypes_first {
            let attributes = self.library[entity].attributes.clone();
            for &id in &attributes {
                self.redeclaration(id);
            }
            for &id in &attributes {
                self.name_clash(id);
            }
        }
        for id in (0..self.library.attributes.len()).map(AttributeId::new) {
            if let ast::AttributeKind::Inverse(target) = self.syntax.attributes[id.index()].kind {
                self.library.attributes[id.index()].kind =
                    AttributeKind::Inverse { target: self.inverse_target(id, target) };
            }
            self.check_narrowing(id);
        }
        for &entity in supertypes_first {
            self.unique_rules(entity);
        }
    }

    /// Resolves `[ entity . ] name` among the attributes of `within`, in the declaration of `owner`.
    fn attribute_ref(
        &mut self,
        owner: EntityId,
        within: EntityId,
        target: AttributeRef,
        code: &'static str,
    ) -> Option<AttributeId> {
        let mut entity = within;
        if let Some(name) = target.entity {
            entity =
                self.resolve_name(owner, name, ("an entity", Role::Needs), Declaration::as_entity)?;
            if !self.library.is_subtype(within, entity) {
                let (sub, sup) = (&self.library[within].name, &self.library[entity].name);
                let error = self.error_in(
                    owner.into(),
                    code,
                    name.span,
                    format!("`{sup}` is not a supertype of `{sub}`"),
                );
                if !self.library.has_damaged_lineage(within) {
                    self.report(owner, error);
                }
                return None;
            }
        }
        let (library, place) = (&self.library, self.library.place_in(owner, target.name.span));
        let error = match library.lookup_attribute(entity, target.name.symbol) {
            Lookup::Found(attribute) => {
                self.refer(owner, place.span, Target::Attribute(attribute), Role::Needs);
                return Some(attribute);
            }
            Lookup::Ambiguous(first, second) => library.ambiguous_attribute(place, first, second),
            Lookup::Missing if library.has_damaged_lineage(entity) => return None,
            Lookup::Missing => library.no_attribute(code, place, entity),
        };
        self.report(owner, error);
        None
    }

    fn redeclaration(&mut self, id: AttributeId) {
        let (owner, declared) =
            (self.library[id].owner, self.syntax.attributes[id.index()].declared);
        let Some(supertype) = declared.entity else { return };
        let inherited = if supertype.symbol == self.library[owner].name.symbol {
            let message =
                format!("`{}` cannot redeclare an attribute of its own", self.library[owner].name);
            let error =
                self.error_in(owner.into(), code::REDECLARATION_TARGET, supertype.span, message);
            self.report(owner, error.with_help("name the supertype that declares the attribute"));
            None
        } else {
            self.attribute_ref(owner, owner, declared, code::REDECLARATION_TARGET)
        };
        let Some(inherited) = inherited else {
            self.library.entities[owner.index()].header.damaged = true;
            return;
        };
        let origin = self.library[inherited].origin;
        let attribute = &mut self.library.attributes[id.index()];
        (attribute.redeclares, attribute.origin) = (Some(inherited), origin);
    }

    /// Reports an attribute whose name the entity already has for another.
    fn name_clash(&mut self, id: AttributeId) {
        let (library, syntax) = (&self.library, self.syntax.attributes[id.index()]);
        let (attribute, owner) = (&library[id], library[id].owner);
        if syntax.declared.entity.is_some() && attribute.redeclares.is_none() {
            return;
        }
        let own = library
            .names
            .in_entity
            .get(&(owner, attribute.name.symbol))
            .copied()
            .filter(|&own| own != id);
        // Two supertypes may bring attributes of one name, and each may be redeclared.
        let is_new_name = attribute.redeclares.is_none() || attribute.is_renamed;
        let own = own.filter(|&own| {
            is_new_name
                || library[own].redeclares.is_none()
                || library[own].origin == attribute.origin
        });
        let inherited = library[owner].supertypes.iter().filter(|_| is_new_name);
        let inherited = inherited.filter_map(|&supertype| {
            library.lookup_attribute(supertype, attribute.name.symbol).first()
        });
        let Some(other) =
            own.or(inherited.into_iter().find(|&other| library[other].origin != attribute.origin))
        else {
            return;
        };
        let (name, entity, first) =
            (&attribute.name, &library[owner].name, library[other].name.place);
        let error = if attribute.is_renamed || own.is_some() && library[other].is_renamed {
            library
                .error_at(
                    code::RENAMED_CLASH,
                    name.place,
                    format!("`{entity}` already has an attribute `{name}`"),
                )
                .with_place(library, first, "the name is taken here")
                .with_help("choose another name after RENAMED")
        } else if own.is_some() {
            library.duplicate(name.place, first, &format!("`{entity}`"))
        } else {
            let supertype = &library[library[other].owner].name;
            library
                .error_at(
                    code::DUPLICATE,
                    name.place,
                    format!("`{entity}` already inherits an attribute `{name}`"),
                )
                .with_place(library, first, "inherited from here")
                .with_help(format!("to redeclare it, write `SELF\\{supertype}.{name}`"))
        };
        self.report(owner, error);
    }

    fn inverse_target(&mut self, id: AttributeId, target: AttributeRef) -> Option<AttributeId> {
        let (owner, syntax) = (self.library[id].owner, self.syntax.attributes[id.index()]);
        let referrer = match *self.library[id].ty.innermost() {
            Type::Entity(referrer) => referrer,
            Type::Defined(ty) => {
                let span = if let ast::TypeKind::Aggregate(aggregate) = &syntax.ty.kind {
                    aggregate.element.span
                } else {
                    syntax.ty.span
                };
                self.report(
                    owner,
                    self.library.wrong_kind(
                        self.library.place_in(owner, span),
                        ty.into(),
                        "an entity",
                    ),
                );
                return None;
            }
            _ => return None,
        };
        let found = self.attribute_ref(owner, referrer, target, code::INVERSE_TARGET)?;
        let (library, attribute) = (&self.library, &self.library[found]);
        let message = if !library[attribute.origin].is_explicit() {
            format!("`{}` is not an explicit attribute, so it has no inverse", attribute.name)
        } else if !self.types_seen_by(owner).may_refer_to(&attribute.ty, owner) {
            format!(
                "`{}` is of type `{}`, which cannot refer to `{}`",
                attribute.name,
                library.type_text(&attribute.ty),
                library[owner].name
            )
        } else {
            return Some(found);
        };
        let error = self.error_in(owner.into(), code::INVERSE_TARGET, target.name.span, message);
        self.report(owner, error.with_place(library, attribute.name.place, "declared here"));
        None
    }

    fn unique_rules(&mut self, entity: EntityId) {
        let DeclarationKind::Entity(syntax) = self.syntax_of(entity) else { return };
        let first_error = self.library.diagnostics.len();
        for (nth, rule) in syntax.unique_rules.iter().enumerate() {
            let resolve = |&target: &AttributeRef| {
                self.attribute_ref(entity, entity, target, code::UNIQUE_TARGET)
            };
            let attributes: Vec<_> = rule.attributes.iter().map(resolve).collect();
            self.library.entities[entity.index()].unique_rules[nth].attributes =
                attributes.into_iter().collect::<Option<_>>().unwrap_or_default();
        }
        for error in &mut self.library.diagnostics[first_error..] {
            error.effect = Effect::NotEvaluated;
        }
    }
}
