//! Changes of an entity's place among others, and of its constraints.

use std::collections::BTreeSet;

use super::{BOTH, Breaks, Differ, FILES, NEITHER, RUST, Side, listed};
use crate::model::{Entity, EntityId, SupertypeExpr};

/// One limit on how subtypes combine: its operator, and its operands in canonical form.
type Limit = (&'static str, BTreeSet<String>);

impl Side<'_> {
    /// The limits on an entity's subtypes, with those subtypes left out that `keep` refuses. How
    /// they are spread over `SUPERTYPE OF` and subtype constraints does not show.
    fn limits(&self, entity: EntityId, keep: &dyn Fn(EntityId) -> bool) -> BTreeSet<Limit> {
        let mut limits = BTreeSet::new();
        for rule in self.root.subtype_rules(entity) {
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
        match (self.old.root.is_abstract(old), self.new.root.is_abstract(new)) {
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
        if keys(&self.old, before) == keys(&self.new, after) {
            return;
        }
        let (was, is) =
            (keys(&self.old, &self.old.library.lineage(old)), self.new.library.lineage(new));
        let brings_rules = |&gained: &EntityId| {
            let entity = &self.new.library[gained];
            let has_rules = !entity.where_rules.is_empty() || !entity.unique_rules.is_empty();
            has_rules && !was.contains(&self.new.key(gained))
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
            self.changed(
                self.new.root.name(new),
                breaks,
                format!("allows {how} combinations of its subtypes"),
            );
        }
    }
}
