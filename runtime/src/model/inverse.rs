//! Inverse attributes, read from the index of references.

use express_dictionary::defs::{AggregateKind, AggregateType, AttributeKind, Type};
use express_dictionary::{AttributeId, Base, Dictionary, EntityId, Tables, TypeWalks};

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
        let (model, dictionary) = (instance.model, instance.model.dictionary());
        let def = dictionary.attribute_def(attribute);
        let aggregate = aggregate_of(dictionary, attribute);
        let element = dictionary.base(aggregate.map_or(&def.ty, |def| &def.element));
        let role = match (def.kind, element) {
            (AttributeKind::Inverse(of), Base::Plain(Type::Entity(entity))) => Some((*entity, of)),
            _ => None,
        };
        let repeats = aggregate.is_some_and(|def| def.kind == AggregateKind::Bag);
        let uses = role.map_or(Uses::of(&[]), |_| model.uses(instance.index));
        Inverse { model, uses, last: None, role, repeats }
    }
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

    /// The declaration that holds here of an attribute, whose id may be of another dictionary.
    pub(crate) fn declaration(self, attribute: AttributeId) -> Option<AttributeId> {
        let dictionary = self.model.dictionary();
        dictionary.has_attribute(attribute).then(|| self.layout().latest(dictionary, attribute))?
    }
}
