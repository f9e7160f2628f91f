//! Changes of an entity's place among others, and of its constraints.

use std::collections::BTreeSet;

use super::{BOTH, Breaks, Differ, FILES, NEITHER, RUST, Side, listed};
use crate::model::schema::Role;
use crate::model::{
    AttributeId, Entity, EntityId, Name, SubtypeConstraintId, SupertypeExpr, Target,
};

/// One limit on how subtypes combine: its operator, and its operands in canonical form.
type Limit = (&'static str, BTreeSet<String>);

impl Side<'_> {
    /// The limits on an entity's subtypes, with those subtypes left out that `keep` refuses. How
    /// they are spread over `SUPERTYPE OF` and subtype constraints does not show.
    fn limits(&self, entity: EntityId, keep: &dyn Fn(EntityId) -> bool) -> BTreeSet<Limit> {
        let mut limits = BTreeSet::new();
        for rule in self.root.subtype_rules(entity) {
            if self.is_own && rule.declared_by.is_some() {
                continue;
            }
            if let Some(expression) = &rule.expression {
                self.operand(expression, keep, &mut limits);
            }
            limits.extend(rule.total_over.map(|all| {
                (
                    "TOTAL_OVER",
                    all.into_iter().filter(|&one| keep(one)).map(|one| self.key(one)).collect(),
                )
            }));
        }
        limits
    }

    /// The same for one `SUBTYPE_CONSTRAINT`.
    fn limits_of(
        &self,
        id: SubtypeConstraintId,
        keep: &dyn Fn(EntityId) -> bool,
    ) -> BTreeSet<Limit> {
        let (constraint, mut limits) = (&self.library[id], BTreeSet::new());
        if let Some(expression) = &constraint.expression {
            self.operand(expression, keep, &mut limits);
        }
        if !constraint.total_over.is_empty() {
            let kept = constraint.total_over.iter().filter(|&&one| keep(one));
            limits.insert(("TOTAL_OVER", kept.map(|&one| self.key(one)).collect()));
        }
        limits
    }

    /// Whether being of an entity can make an instance invalid, or change what a rule says of it.
    fn is_constrained(&self, id: EntityId) -> bool {
        let (library, entity) = (self.library, &self.library[id]);
        let is_computed = |&attribute: &AttributeId| !library[attribute].is_explicit();
        let mut references = self.root.declarations().iter().flat_map(|&owner| {
            let is_algorithm = owner.as_algorithm().is_some();
            let is_in_rule =
                move |role| is_algorithm || matches!(role, Role::Evaluates | Role::Text);
            library[owner].references.iter().filter(move |reference| is_in_rule(reference.role))
        });
        !entity.where_rules.is_empty()
            || !entity.unique_rules.is_empty()
            || entity.attributes.iter().any(is_computed)
            || !self.root.subtype_rules(id).is_empty()
            || references.any(|reference| reference.target == Target::Declaration(id.into()))
    }

    /// The canonical form of an operand, whose own limits go to `limits`.
    fn operand(
        &self,
        expression: &SupertypeExpr,
        keep: &dyn Fn(EntityId) -> bool,
        limits: &mut BTreeSet<Limit>,
    ) -> String {
        let (operator, operands) = match expression {
            SupertypeExpr::Entity(entity) => {
                return if keep(*entity) { self.key(*entity) } else { String::new() };
            }
            SupertypeExpr::OneOf(operands) => ("ONEOF", operands),
            SupertypeExpr::And(operands) => ("AND", operands),
            SupertypeExpr::AndOr(operands) => ("ANDOR", operands),
        };
        let mut operands: BTreeSet<_> =
            operands.iter().map(|operand| self.operand(operand, keep, limits)).collect();
        // An `AND` with an operand that cannot be there still forbids the others.
        operands.retain(|operand| !operand.is_empty() || operator == "AND");
        if operands.len() < 2 {
            return operands.pop_first().unwrap_or_default();
        }
        let text = format!("{operator}{operands:?}");
        if operator != "ANDOR" {
            limits.insert((operator, operands));
        }
        text
    }
}

impl<'a> Differ<'a> {
    pub(super) fn entity(&mut self, old: EntityId, new: EntityId) {
        let (before, after, name) =
            (&self.old.library[old], &self.new.library[new], self.new.root.name(new));
        match (self.old.is_abstract(old), self.new.is_abstract(new)) {
            (false, true) => self.changed(name, BOTH, "is now ABSTRACT"),
            (true, false) => self.changed(name, RUST, "is no longer ABSTRACT"),
            _ => {}
        }
        self.supertypes(old, new);
        self.subtype_limits(old, new);
        self.attributes(old, new);
        let unique = |side: &Side<'a>, entity: &'a Entity| {
            let attributes =
                |ids: &[_]| ids.iter().map(|&id| side.attribute_key(id)).collect::<BTreeSet<_>>();
            entity
                .unique_rules
                .iter()
                .map(|rule| (rule.label.as_ref(), format!("{:?}", attributes(&rule.attributes))))
                .collect()
        };
        self.rules(
            "UNIQUE rule",
            (old.into(), unique(&self.old, before)),
            (new.into(), unique(&self.new, after)),
        );
        self.where_rules((old.into(), &before.where_rules), (new.into(), &after.where_rules));
    }

    fn supertypes(&mut self, old: EntityId, new: EntityId) {
        let keys = |side: &Side<'_>, entities: &[EntityId]| {
            entities.iter().map(|&entity| side.key(entity)).collect::<BTreeSet<_>>()
        };
        let (before, after) =
            (&self.old.library[old].supertypes, &self.new.library[new].supertypes);
        // Their order counts too: generated accessors are reached by way of the first.
        let old_order = before.iter().map(|&it| self.old.key(it));
        if old_order.eq(after.iter().map(|&it| self.new.key(it))) {
            return;
        }
        let (was, is) =
            (keys(&self.old, &self.old.library.lineage(old)), self.new.library.lineage(new));
        let brings_rules = |&gained: &EntityId| {
            !was.contains(&self.new.key(gained)) && self.new.is_constrained(gained)
        };
        let files = !was.is_subset(&keys(&self.new, &is)) || is.iter().any(brings_rules);
        let names = |side: &Side<'_>, all: &[EntityId]| {
            if all.is_empty() {
                "nothing".to_owned()
            } else {
                listed(all.iter().map(|&one| side.root.name(one).as_str()))
            }
        };
        let what = format!(
            "is now a subtype of {}; it was one of {}",
            names(&self.new, after),
            names(&self.old, before)
        );
        self.changed(self.new.root.name(new), Breaks { files, rust: true }, what);
    }

    /// A subtype that comes or goes is a change of its own, so only the lasting ones count here.
    fn subtype_limits(&mut self, old: EntityId, new: EntityId) {
        let before =
            self.old.limits(old, &|entity| self.new.counterpart(&self.old, entity).is_some());
        let after =
            self.new.limits(new, &|entity| self.old.counterpart(&self.new, entity).is_some());
        self.compare_limits(self.new.root.name(new), &before, &after);
    }

    pub(super) fn subtype_constraint(
        &mut self,
        old: SubtypeConstraintId,
        new: SubtypeConstraintId,
    ) {
        let (was, is) = (&self.old.library[old], &self.new.library[new]);
        if was.entity.map(|it| self.old.key(it)) != is.entity.map(|it| self.new.key(it)) {
            return self.changed(&is.name, BOTH, "is for another entity");
        }
        match (was.is_abstract, is.is_abstract) {
            (false, true) => self.changed(&is.name, BOTH, "now makes its entity ABSTRACT"),
            (true, false) => self.changed(&is.name, RUST, "no longer makes its entity ABSTRACT"),
            _ => {}
        }
        let before = self.old.limits_of(old, &|it| self.new.counterpart(&self.old, it).is_some());
        let after = self.new.limits_of(new, &|it| self.old.counterpart(&self.new, it).is_some());
        self.compare_limits(&is.name, &before, &after);
    }

    /// What a constraint breaks that the old schema did not have. One on new entities breaks nothing.
    pub(super) fn new_constraint(&self, id: SubtypeConstraintId) -> Breaks {
        let is_old = |entity| self.old.counterpart(&self.new, entity).is_some();
        let constraint = &self.new.library[id];
        if !constraint.entity.is_some_and(is_old) {
            return NEITHER;
        }
        let files = constraint.is_abstract || !self.new.limits_of(id, &is_old).is_empty();
        Breaks { files, rust: constraint.is_abstract }
    }

    fn compare_limits(&mut self, name: &Name, before: &BTreeSet<Limit>, after: &BTreeSet<Limit>) {
        let is_implied = |(operator, operands): &Limit| {
            before.iter().filter(|known| known.0 == *operator).any(|(_, known)| match *operator {
                "ONEOF" => operands.is_subset(known),
                "TOTAL_OVER" => operands.is_superset(known),
                _ => operands == known,
            })
        };
        if before != after {
            let (breaks, how) =
                if after.iter().all(is_implied) { (NEITHER, "more") } else { (FILES, "other") };
            self.changed(name, breaks, format!("allows {how} combinations of its subtypes"));
        }
    }
}
