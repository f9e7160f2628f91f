//! Inverse attributes, read from the index of references.

use express_dictionary::defs::{AggregateKind, AggregateType, AttributeKind, Type};
use express_dictionary::{
    AttributeId, AttributeInfo, Base, Dictionary, EntityId, Tables, TypeWalks, attribute_id,
};

use super::indexes::{Use, Uses};
use super::{Instance, Model};

/// An attribute, in the instances of an entity that has it.
pub(crate) type Role = (EntityId, AttributeId);

/// The instances that an inverse attribute holds, in the model's order: see [`Instance::inverse`].
#[derive(Clone, Debug)]
pub struct Inverse<'m> {
    model: &'m Model,
    uses: Uses<'m>,
    /// The one before those in `uses`.
    last: Option<Use>,
    /// `None` for any.
    role: Option<Role>,
    /// Whether a user counts once for each reference in the attribute's value, as in a `BAG`.
    repeats: bool,
}

impl<'m> Inverse<'m> {
    /// The users among `uses` that play `role`, or any role, each once for each attribute.
    #[inline]
    pub(crate) fn among(model: &'m Model, uses: Uses<'m>, role: Option<Role>) -> Inverse<'m> {
        Inverse { model, uses, last: None, role, repeats: false }
    }

    /// By this very declaration, whatever redeclares it.
    #[inline]
    pub(crate) fn declared(instance: Instance<'m>, attribute: AttributeId) -> Inverse<'m> {
        let dictionary = instance.model.dictionary();
        Inverse::playing(instance, role_of(dictionary, attribute), is_bag(dictionary, attribute))
    }

    /// By a declaration in the dictionary of admitted bindings. The model's schema need not have it.
    pub(crate) fn declared_in(
        instance: Instance<'m>,
        bindings: &Dictionary,
        attribute: AttributeId,
    ) -> Inverse<'m> {
        let role = role_of(bindings, attribute).and_then(|(entity, of)| {
            let stamped = (bindings.entity_info(entity).id(), bindings.attribute_info(of).id());
            own_role(instance.model.dictionary(), stamped)
        });
        Inverse::playing(instance, role, is_bag(bindings, attribute))
    }

    /// The users that play `role`. Without one, there are none.
    #[inline]
    pub(crate) fn playing(instance: Instance<'m>, role: Option<Role>, repeats: bool) -> Self {
        let model = instance.model;
        let uses = role.map_or(Uses::of(&[]), |_| model.uses(instance.index));
        Inverse { model, uses, last: None, role, repeats }
    }

    /// The next user whose reference [is sure](Instance::is_placed) to be in this attribute.
    pub(crate) fn next_placed(&mut self) -> Option<Instance<'m>> {
        loop {
            let user = self.next()?;
            if self.last.is_some_and(|at| user.is_placed(at.slot as usize)) {
                return Some(user);
            }
        }
    }
}

/// The entity and the attribute after `FOR`, if `attribute` is an inverse one.
#[inline]
pub(crate) fn role_of(dictionary: &Dictionary, attribute: AttributeId) -> Option<Role> {
    let def = dictionary.attribute_def(attribute);
    let aggregate = aggregate_of(dictionary, attribute);
    let element = dictionary.base(aggregate.map_or(&def.ty, |def| &def.element));
    match (def.kind, element) {
        (AttributeKind::Inverse(of), Base::Plain(Type::Entity(entity))) => Some((*entity, of)),
        _ => None,
    }
}

/// A role whose ids may be those of admitted bindings, as `dictionary` has it.
pub(crate) fn own_role(dictionary: &Dictionary, (entity, attribute): Role) -> Option<Role> {
    Some((dictionary.own_entity(entity)?, dictionary.own_attribute(attribute)?))
}

#[inline]
fn is_bag(dictionary: &Dictionary, attribute: AttributeId) -> bool {
    aggregate_of(dictionary, attribute).is_some_and(|def| def.kind == AggregateKind::Bag)
}

/// The `SET` or `BAG` that an inverse attribute is declared as, if it is one.
pub(crate) fn aggregate_of(
    dictionary: &Dictionary,
    attribute: AttributeId,
) -> Option<&AggregateType> {
    match &dictionary.attribute_def(attribute).ty {
        Type::Aggregate(def) => Some(def),
        _ => None,
    }
}

impl<'m> Iterator for Inverse<'m> {
    type Item = Instance<'m>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Instance<'m>> {
        loop {
            let at = self.uses.next()?;
            if self.last.replace(at) == Some(at) && !self.repeats {
                continue;
            }
            let user = Instance { model: self.model, index: at.user };
            let plays = |(entity, attribute): Role| {
                let layout = user.layout();
                layout.slots()[at.slot as usize].origin()
                    == self.model.dictionary().origin(attribute)
                    && layout.is(entity)
            };
            if self.role.is_none_or(plays) {
                return Some(user);
            }
        }
    }
}

impl<'m> Instance<'m> {
    /// The instances that an inverse attribute holds now, by any of its declarations. Empty if it
    /// is no inverse attribute of this instance.
    pub fn inverse(self, attribute: AttributeId) -> Inverse<'m> {
        match self.declaration(attribute) {
            Some(latest) => Inverse::declared(self, latest),
            None => Inverse::among(self.model, Uses::of(&[]), None),
        }
    }

    /// Each of its inverse attributes, as last redeclared, with the instances that it holds now.
    pub fn inverses(self) -> Vec<(AttributeInfo<'m>, Inverse<'m>)> {
        let dictionary = self.model.dictionary();
        let mut inverses = Vec::new();
        for &entity in self.layout().entities() {
            for (index, def) in dictionary.entity_def(entity).attributes.iter().enumerate() {
                if matches!(def.kind, AttributeKind::Inverse(_))
                    && def.redeclares.is_none()
                    && let Some(latest) = self.declaration(attribute_id(entity, index as u32))
                {
                    inverses.push((dictionary.attribute_info(latest), self.inverse(latest)));
                }
            }
        }
        inverses
    }

    /// The declaration that holds here of an attribute, whose id may be of another dictionary.
    pub(crate) fn declaration(self, attribute: AttributeId) -> Option<AttributeId> {
        let dictionary = self.model.dictionary();
        self.layout().latest(dictionary, dictionary.own_attribute(attribute)?)
    }
}
