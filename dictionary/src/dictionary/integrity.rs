//! Checks that every id in a set of definitions names something, so that the rest of the crate
//! can index with them.

use crate::defs::*;
use crate::{AttributeId, DictionaryError, EntityId, TypeId};

pub(super) fn check(defs: &Definitions) -> Result<(), DictionaryError> {
    let ids = Ids(defs);
    let faulty = (defs.entities.iter().find(|def| !ids.entity_def(def)).map(|def| &def.name))
        .or_else(|| defs.types.iter().find(|def| !ids.type_def(def)).map(|def| &def.name))
        .or_else(|| defs.subtype_constraints.iter().find(|c| !ids.constraint(c)).map(|c| &c.name))
        .or_else(|| defs.constants.iter().find(|def| !ids.ty(&def.ty)).map(|def| &def.name))
        .or_else(|| defs.global_rules.iter().find(|r| !ids.entities(&r.entities)).map(|r| &r.name));
    match faulty {
        Some(name) => Err(crate::dangling(name)),
        None if defs.schemas.is_empty() => {
            Err(DictionaryError("the dictionary has no schema".into()))
        }
        None => Ok(()),
    }
}

struct Ids<'a>(&'a Definitions);

impl Ids<'_> {
    fn entity_def(&self, def: &EntityDef) -> bool {
        (def.schema as usize) < self.0.schemas.len()
            && self.entities(&def.supertypes)
            && def.unique_rules.iter().flat_map(|u| &u.attributes).all(|&a| self.attribute(a))
            && def.attributes.iter().all(|a| {
                self.ty(&a.ty)
                    && a.redeclares.is_none_or(|redeclared| self.attribute(redeclared))
                    && !matches!(a.kind, AttributeKind::Inverse(of) if !self.attribute(of))
            })
    }

    fn type_def(&self, def: &TypeDef) -> bool {
        (def.schema as usize) < self.0.schemas.len()
            && def.based_on.is_none_or(|base| self.defined(base))
            && match &def.underlying {
                Underlying::Type(ty) => self.ty(ty),
                Underlying::Enumeration(_) => true,
                Underlying::Select { entities, types } => {
                    self.entities(entities) && types.iter().all(|&id| self.defined(id))
                }
            }
    }

    fn constraint(&self, def: &SubtypeConstraintDef) -> bool {
        self.entities(&[def.entity])
            && def.total_over.iter().all(|subtypes| self.entities(subtypes))
            && def.expression.iter().all(|expression| self.expression(expression))
    }

    fn expression(&self, expression: &SupertypeExpr) -> bool {
        match expression {
            SupertypeExpr::Entity(id) => self.entities(&[*id]),
            SupertypeExpr::OneOf(all) | SupertypeExpr::And(all) | SupertypeExpr::AndOr(all) => {
                all.iter().all(|operand| self.expression(operand))
            }
        }
    }

    fn ty(&self, ty: &Type) -> bool {
        match ty {
            Type::Entity(id) => self.entities(&[*id]),
            Type::Defined(id) => self.defined(*id),
            Type::Aggregate(aggregate) => self.ty(&aggregate.element),
            _ => true,
        }
    }

    fn entities(&self, ids: &[EntityId]) -> bool {
        ids.iter().all(|id| id.index() < self.0.entities.len())
    }

    fn defined(&self, id: TypeId) -> bool {
        id.index() < self.0.types.len()
    }

    fn attribute(&self, id: AttributeId) -> bool {
        self.0.entities.get(id.entity.index()).is_some_and(|e| id.index() < e.attributes.len())
    }
}
