//! Whether one link holds between two positions, and what to say if it does not.

use express_parser::Diagnostic;
use express_parser::model::{Declaration, Type, Underlying};

use super::position::Position;
use super::schema::Schema;
use crate::code;
use crate::findings::Findings;
use crate::path::{Link, LinkKind, Value, ValueKind};

impl Schema<'_> {
    pub(super) fn link_holds(&self, from: &Position, kind: LinkKind, to: &Position) -> bool {
        let (left, right) = (from.declaration, to.declaration);
        let is_subtype = |a: Declaration, b: Declaration| {
            a != b
                && a.as_entity()
                    .zip(b.as_entity())
                    .is_some_and(|(a, b)| self.library.is_subtype(a, b))
        };
        let extends = |a: Declaration, b: Declaration| {
            a.as_type().zip(b.as_type()).is_some_and(|(a, b)| self.extends(a, b))
        };
        match kind {
            LinkKind::SubtypeOf => is_subtype(left, right),
            LinkKind::SupertypeOf => is_subtype(right, left),
            LinkKind::ExtendedInto => extends(right, left),
            LinkKind::ExtensionOf => extends(left, right),
            LinkKind::References => self.refers(from, right),
            LinkKind::ReferencedBy => self.refers(to, left),
            LinkKind::Is | LinkKind::Compares => match (from.attribute, to.attribute) {
                (Some(_), Some(_)) => true,
                (Some(_), None) => self.refers(from, right),
                (None, _) => self.are_related(left, right) || self.refers(from, right),
            },
        }
    }

    /// Whether `from` is something that can refer: an attribute, or a defined aggregate.
    fn can_refer(&self, from: &Position) -> bool {
        from.attribute.is_some() || self.library.aggregate(&self.type_at(from)).is_some()
    }

    /// Whether `from` can refer to a `target`. An instance of a supertype may be of the type it needs.
    fn refers(&self, from: &Position, target: Declaration) -> bool {
        let ty = self.type_at(from);
        let is_narrower = |layer: &Type| match (layer, target) {
            (&Type::Entity(entity), Declaration::Entity(target)) => {
                self.library.is_subtype(entity, target)
            }
            _ => false,
        };
        self.can_refer(from)
            && (self.admits(&ty, target) || self.library.layers(&ty).any(is_narrower))
    }

    pub(super) fn broken_link(
        &self,
        from: &Position,
        link: Link,
        to: &Position,
        findings: &Findings,
    ) -> Diagnostic {
        let (left, right) = (self.name(from.declaration), self.name(to.declaration));
        let relation = match link.kind {
            LinkKind::References => return self.broken_reference(from, link, to, findings),
            LinkKind::ReferencedBy => return self.broken_reference(to, link, from, findings),
            LinkKind::Is | LinkKind::Compares => {
                return self.broken_choice(from, link, to, findings);
            }
            LinkKind::SubtypeOf => "a subtype of",
            LinkKind::SupertypeOf => "a supertype of",
            LinkKind::ExtendedInto => "extended into",
            LinkKind::ExtensionOf => "an extension of",
        };
        let message = format!("`{left}` is not {relation} `{right}`");
        let error = findings.error(code::STEP, link.span, message);
        match self.link_between(from, to) {
            Some(kind) => {
                error.with_help(format!("`{} {kind} {}` holds", self.spell(from), self.spell(to)))
            }
            None => error,
        }
    }

    /// The link that would hold between two positions.
    pub(super) fn link_between(&self, from: &Position, to: &Position) -> Option<LinkKind> {
        use LinkKind::{
            ExtendedInto, ExtensionOf, Is, ReferencedBy, References, SubtypeOf, SupertypeOf,
        };
        let kinds =
            [SubtypeOf, SupertypeOf, ExtendedInto, ExtensionOf, References, ReferencedBy, Is];
        let is_plain = from.attribute.is_none() && from.declaration != to.declaration;
        kinds.into_iter().find(|&kind| (kind != Is || is_plain) && self.link_holds(from, kind, to))
    }

    fn broken_reference(
        &self,
        referrer: &Position,
        link: Link,
        target: &Position,
        findings: &Findings,
    ) -> Diagnostic {
        let (name, wanted) = (self.spell(referrer), self.name(target.declaration));
        if !self.can_refer(referrer) {
            let side = if link.kind == LinkKind::References { "before" } else { "after" };
            let message = format!(
                "`{}` needs an attribute {side} it, and `{name}` has none named",
                link.kind
            );
            let error = findings.error(code::STEP, link.span, message);
            let slots = referrer.declaration.as_entity().map(|entity| self.library.slots(entity));
            let mut fitting = slots.iter().flatten().map(|slot| &self.library[slot.current]);
            return match fitting.find(|each| self.admits(&each.ty, target.declaration)) {
                Some(attribute) => {
                    error.with_help(format!("did you mean `{name}.{}`?", attribute.name))
                }
                None => error,
            };
        }
        let message = format!("`{name}` cannot refer to `{wanted}`");
        self.with_type_of(referrer, findings.error(code::STEP, link.span, message))
    }

    fn broken_choice(
        &self,
        from: &Position,
        link: Link,
        to: &Position,
        findings: &Findings,
    ) -> Diagnostic {
        let is_reversed = from.attribute.is_none()
            && to.declaration.as_type().is_some()
            && from.declaration.as_entity().is_some();
        let (select, choice) = if is_reversed { (to, from) } else { (from, to) };
        let message =
            format!("`{}` cannot be `{}`", self.spell(select), self.name(choice.declaration));
        self.with_type_of(select, findings.error(code::STEP, link.span, message))
    }

    /// Adds to a diagnostic what the position can hold.
    fn with_type_of(&self, position: &Position, mut error: Diagnostic) -> Diagnostic {
        let ty = self.type_at(position);
        error.notes.extend(self.choices(&ty));
        match position.attribute {
            Some(attribute) => self.point_at_attribute(attribute, error),
            None => {
                self.point(self.library[position.declaration].name.place(), "declared here", error)
            }
        }
    }

    /// Whether `value` is one that the attribute or type at `position` can have.
    pub(super) fn value_fits(&self, position: &Position, value: &Value) -> bool {
        let ty = self.type_at(position);
        match self.library.layers(&ty).last() {
            Some(&Type::Defined(select)) if self.library.is_select(select) => {
                let leaves = self.root.select_leaves(select);
                let mut types = leaves.iter().filter_map(|leaf| leaf.as_type());
                types.any(|leaf| self.literal_fits(&Type::Defined(leaf), value))
            }
            _ => self.literal_fits(&ty, value),
        }
    }

    fn literal_fits(&self, ty: &Type, value: &Value) -> bool {
        let is_among =
            |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(&value.word.text));
        let is_word = matches!(value.kind, ValueKind::Item | ValueKind::String);
        match self.library.underlying(self.library.layers(ty).last().unwrap_or(ty)) {
            Type::String(_) | Type::Binary(_) => value.kind == ValueKind::String,
            Type::Integer => value.kind == ValueKind::Integer,
            Type::Real(_) | Type::Number => !is_word,
            Type::Boolean => is_word && is_among(&["TRUE", "FALSE", "T", "F"]),
            Type::Logical => is_word && is_among(&["TRUE", "FALSE", "UNKNOWN", "T", "F", "U"]),
            Type::Defined(id) => {
                let items = self.root.enumeration_items(*id);
                is_word && items.iter().any(|(item, _)| item.name.is(&value.word.text))
            }
            Type::Entity(_) | Type::GenericEntity | Type::Aggregate(_) => false,
            Type::Generic | Type::Unresolved => true,
        }
    }

    /// Whether a bare name after `position =` is an item or a truth value, and no entity or type.
    pub(super) fn takes_item(&self, position: &Position) -> bool {
        let ty = self.type_at(position);
        match self.library.underlying(self.library.layers(&ty).last().unwrap_or(&ty)) {
            Type::Boolean | Type::Logical => true,
            &Type::Defined(id) => {
                matches!(
                    self.library[self.library.unaliased(id)].underlying,
                    Underlying::Enumeration(_)
                )
            }
            _ => false,
        }
    }

    pub(super) fn unfit_value(
        &self,
        position: &Position,
        value: &Value,
        findings: &Findings,
    ) -> Diagnostic {
        let ty = self.type_at(position);
        let message = format!(
            "`{}` cannot have this value: it is `{}`",
            self.spell(position),
            self.library.type_text(self.library.underlying(&ty))
        );
        let mut error = findings.error(code::VALUE, value.word.span, message);
        if let Some(&Type::Defined(id)) = self.library.layers(&ty).last() {
            let items = self.root.enumeration_items(id);
            error = error.with_suggestion(
                &value.word.text,
                items.iter().map(|(item, _)| item.name.as_str()),
            );
        }
        self.with_type_of(position, error)
    }
}
