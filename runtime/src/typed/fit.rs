//! Decides whether the bindings of one schema can read and write the instances of another.
//!
//! They fit if no valid instance makes an accessor give a stand-in, and no field of a struct lacks a
//! place. So the model's schema may have more: subtypes, attributes, members of selects, items. It
//! may narrow a type, and it may lack whole entities, as a long form does that has pruned them.

use express_dictionary::defs::{AttributeKind, Type};
use express_dictionary::{Base, Counterparts, Tables, TypeWalks, attribute_id, entity_id};
use rustc_hash::FxHashSet;

use crate::model::role_of;
use crate::{AttributeId, Dictionary, EntityId, TypeId};

/// The entities that bindings have types for, as [`Schema`](super::Schema) states them.
#[derive(Clone, Copy)]
pub(super) struct Generated {
    pub(super) entities: Option<&'static [u32]>,
    pub(super) markers: &'static [u32],
}

/// All that does not fit, in the order of the bindings' entities.
pub(super) fn mismatches(
    bindings: &Dictionary,
    generated: Generated,
    model: &Dictionary,
    table: &Counterparts,
) -> Vec<String> {
    let full: Vec<EntityId> = match generated.entities {
        Some(indices) => indices.iter().copied().map(entity_id).collect(),
        None => (0..bindings.defs().entities.len() as u32).map(entity_id).collect(),
    };
    let markers = generated.markers.iter().copied().map(entity_id);
    let typed = full.iter().copied().chain(markers.clone()).collect();
    let mut fit = Fit { bindings, model, table, typed, mismatches: Vec::new() };
    if let Some(mismatch) = fit.lacks_the_module(&full) {
        return vec![mismatch];
    }
    for &entity in &full {
        if let Some(own) = table.entity(entity) {
            fit.supertypes(entity, own);
            fit.attributes(entity, own);
        }
    }
    for marker in markers {
        if let Some(own) = table.entity(marker) {
            fit.supertypes(marker, own);
        }
    }
    fit.mismatches
}

struct Fit<'a> {
    bindings: &'a Dictionary,
    model: &'a Dictionary,
    table: &'a Counterparts,
    /// The entities that have a type, full or marker.
    typed: FxHashSet<EntityId>,
    mismatches: Vec<String>,
}

impl<'a> Fit<'a> {
    /// A model that has only what the module imports does not hold the module.
    fn lacks_the_module(&self, full: &[EntityId]) -> Option<String> {
        const ROOT_SCHEMA: u32 = 0;
        let mut wanted = full.to_vec();
        wanted.retain(|&entity| self.bindings.entity_def(entity).schema == ROOT_SCHEMA);
        // Many modules only extend the selects of others.
        if wanted.is_empty() {
            wanted = full.to_vec();
        }
        let example = self.bindings.entity_info(*wanted.first()?).name();
        if wanted.iter().any(|&entity| self.table.entity(entity).is_some()) {
            return None;
        }
        Some(format!("the model's schema has none of their entities, such as `{example}`"))
    }

    fn supertypes(&mut self, entity: EntityId, own: EntityId) {
        let is_kept = |above: EntityId| {
            self.table.entity(above).is_some_and(|above| self.model.layout(own).is(above))
        };
        // Supertypes come first, so this is the nearest one. Those above it would repeat the fault.
        let mut lineage = self.bindings.layout(entity).entities().iter().copied();
        let lost = lineage.rfind(|above| self.typed.contains(above) && !is_kept(*above));
        if let Some(above) = lost {
            let name = self.bindings.entity_info(entity).name();
            let above = self.bindings.entity_info(above).name();
            self.mismatches.push(format!("`{name}` is no subtype of `{above}` in the model"));
        }
    }

    fn attributes(&mut self, entity: EntityId, own: EntityId) {
        for (index, def) in self.bindings.entity_def(entity).attributes.iter().enumerate() {
            let attribute = attribute_id(entity, index as u32);
            let mismatch = match def.kind {
                AttributeKind::Explicit => self.explicit(attribute, own),
                AttributeKind::Inverse(_) => self.inverse(attribute),
                // Its accessor gives a `Result`, which says what is wrong.
                AttributeKind::Derived(_) => None,
            };
            if let Some(mismatch) = mismatch {
                let attribute = self.bindings.attribute_info(attribute);
                self.mismatches.push(format!("`{attribute:?}` {mismatch}"));
            }
        }
        self.fields(entity, own);
    }

    /// A value that is inserted for an attribute which the model derives would be lost.
    fn fields(&mut self, entity: EntityId, own: EntityId) {
        let layout = self.model.layout(own);
        for slot in self.bindings.layout(entity).slots() {
            let Some(found) = self.table.attribute(slot.origin()) else { continue };
            let Some(at) = layout.slot_of(self.model, found) else { continue };
            if slot.derived.is_none() && layout.slots()[at].derived.is_some() {
                let name = self.bindings.entity_info(entity).name();
                let attribute = self.bindings.attribute_info(slot.latest()).name();
                self.mismatches.push(format!("`{name}.{attribute}` is derived in the model"));
            }
        }
    }

    fn explicit(&self, attribute: AttributeId, owner: EntityId) -> Option<String> {
        let (def, layout) = (self.bindings.attribute_def(attribute), self.model.layout(owner));
        let Some(found) = self.table.attribute(attribute) else {
            return Some("is missing in the model".into());
        };
        let Some(slot) = layout.slot_of(self.model, found) else {
            return Some("is no explicit attribute in the model".into());
        };
        // A value suits all declarations of its attribute, so any one of them may vouch for it.
        let mut declarations = layout.slots()[slot].declarations.clone();
        let latest = self.model.attribute_def(*declarations.last()?);
        // `SELF\method.purpose RENAMED text : STRING` may have become no more than
        // `DERIVE text : STRING := SELF\method.purpose` in a long form.
        if def.redeclares.is_some() {
            declarations.extend(layout.find(self.model, &def.name));
        }
        let mut declared = declarations.iter().map(|&id| self.model.attribute_def(id));
        if !declared.clone().any(|own| self.holds(&def.ty, &own.ty)) {
            let (wanted, own) =
                (self.bindings.type_text(&def.ty), self.model.type_text(&latest.ty));
            return Some(match wanted.eq_ignore_ascii_case(&own) {
                true => format!("is of the type `{wanted}`, which the model defines otherwise"),
                false => format!("is `{wanted}`, but `{own}` in the model"),
            });
        }
        if !def.optional && declared.all(|own| own.optional) {
            return Some("is mandatory, but OPTIONAL in the model".into());
        }
        None
    }

    /// An inverse attribute is read from its role, so the model's schema need not declare it.
    fn inverse(&self, attribute: AttributeId) -> Option<String> {
        let (user, role) = role_of(self.bindings, attribute)?;
        let has_users = self.typed.contains(&user) && self.table.entity(user).is_some();
        if !has_users || self.table.attribute(role).is_some() {
            return None;
        }
        let role = self.bindings.attribute_info(role);
        Some(format!("is the inverse of `{role:?}`, which is missing in the model"))
    }

    /// Whether the Rust type for `wanted` holds the values of the model's type `own`. Names, widths,
    /// bounds and kinds of aggregate make no difference to it.
    fn holds(&self, wanted: &'a Type, own: &'a Type) -> bool {
        let mut pending = vec![(self.bindings.base(wanted), self.model.base(own))];
        // Types can be aggregates of themselves, directly or through a select.
        let mut seen: FxHashSet<(TypeId, TypeId)> = FxHashSet::default();
        while let Some(pair) = pending.pop() {
            let holds = match pair {
                (Base::Plain(Type::Aggregate(wanted)), Base::Plain(Type::Aggregate(own))) => {
                    let is_new = match (&wanted.element, &own.element) {
                        (Type::Defined(wanted), Type::Defined(own)) => seen.insert((*wanted, *own)),
                        _ => true,
                    };
                    if is_new {
                        let wanted = self.bindings.base(&wanted.element);
                        pending.push((wanted, self.model.base(&own.element)));
                    }
                    wanted.optional || !own.optional
                }
                (Base::Select(wanted), Base::Select(own)) => {
                    for &member in &self.bindings.select_domain(wanted).types {
                        if let Some(found) = self.table.ty(member)
                            && self.model.select_domain(own).admits_type(self.model, found)
                            && seen.insert((member, found))
                        {
                            pending
                                .push((self.bindings.base_of(member), self.model.base_of(found)));
                        }
                    }
                    self.are_akin(wanted, own)
                }
                (wanted, own) => self.holds_simple(wanted, own),
            };
            if !holds {
                return false;
            }
        }
        true
    }

    fn holds_simple(&self, wanted: Base<'_>, own: Base<'_>) -> bool {
        match (wanted, own) {
            (Base::Plain(Type::Generic), _) => true,
            (Base::Plain(Type::GenericEntity), Base::Select(own)) => {
                self.model.select_domain(own).types.is_empty()
            }
            (Base::Plain(Type::Entity(wanted)), Base::Plain(Type::Entity(own))) => {
                self.is_always(*own, *wanted)
            }
            (Base::Plain(Type::Entity(wanted)), Base::Select(own)) => {
                let domain = self.model.select_domain(own);
                domain.types.is_empty()
                    && domain.entities.iter().all(|&own| self.is_always(own, *wanted))
            }
            (Base::Select(wanted), Base::Plain(Type::Entity(own))) => {
                let members = &self.bindings.select_domain(wanted).entities;
                members.is_empty() || members.iter().any(|&member| self.is_always(*own, member))
            }
            (Base::Enumeration(wanted, items), Base::Enumeration(own, own_items)) => {
                let is_shared =
                    |item: &str| own_items.iter().any(|it| it.eq_ignore_ascii_case(item));
                self.table.ty(wanted) == Some(own)
                    || items.is_empty()
                    || items.iter().any(|item| is_shared(item))
            }
            (Base::Plain(wanted), Base::Plain(own)) => matches!(
                (wanted, own),
                (Type::Integer, Type::Integer)
                    | (Type::Real | Type::Number, Type::Integer | Type::Real | Type::Number)
                    | (Type::Boolean, Type::Boolean)
                    | (Type::Logical, Type::Boolean | Type::Logical)
                    | (Type::String(_), Type::String(_))
                    | (Type::Binary(_), Type::Binary(_))
                    | (Type::GenericEntity, Type::Entity(_) | Type::GenericEntity)
            ),
            _ => false,
        }
    }

    /// Whether each instance of the model's entity `own` is one of the bindings' entity `wanted`.
    fn is_always(&self, own: EntityId, wanted: EntityId) -> bool {
        self.table.entity(wanted).is_some_and(|wanted| self.model.layout(own).is(wanted))
    }

    /// Whether two selects are one that was extended or pruned, and not two of different things.
    fn are_akin(&self, wanted: TypeId, own: TypeId) -> bool {
        let (theirs, domain) = (self.bindings.select_domain(wanted), self.model.select_domain(own));
        let mut entities = theirs.entities.iter().filter_map(|&member| self.table.entity(member));
        let mut types = theirs.types.iter().filter_map(|&member| self.table.ty(member));
        let is_related = |member: EntityId| {
            domain.admits_instance(self.model.layout(member))
                || domain.entities.iter().any(|&own| self.model.layout(own).is(member))
        };
        self.table.ty(wanted) == Some(own)
            || (entities.clone().next().is_none() && theirs.types.is_empty())
            || entities.any(is_related)
            || types.any(|member| domain.admits_type(self.model, member))
    }
}
