//! Finds, by their names, what the declarations of one dictionary are in another.
//!
//! The two may be a module and a schema that imports it, a short form and its long form, or two
//! versions of one schema. `import` and the bindings of another schema both go by this.

use express_dictionary::code::Named;
use express_dictionary::{Layout, Tables, entity_id, type_id};

use crate::{AttributeId, Dictionary, EntityId, TypeId};

/// What a long form puts between a schema's name and a declaration's, where the plain name is taken.
const DOT: &str = "_dot_";

#[derive(Clone, Copy)]
pub(crate) struct Matching<'d> {
    pub(crate) from: &'d Dictionary,
    pub(crate) to: &'d Dictionary,
}

impl Matching<'_> {
    pub(crate) fn entity(self, id: EntityId) -> Option<EntityId> {
        self.counterpart(Kind::Entity, id.index() as u32).map(entity_id)
    }

    pub(crate) fn ty(self, id: TypeId) -> Option<TypeId> {
        self.counterpart(Kind::Type, id.index() as u32).map(type_id)
    }

    /// What an attribute of an instance with the layout `source` is in one with the layout `target`.
    ///
    /// The first declaration is tried first. So an attribute that is `RENAMED` finds the stored
    /// value, and not the derived attribute of the new name that a long form adds.
    pub(crate) fn attribute(
        self,
        id: AttributeId,
        source: &Layout,
        target: &Layout,
    ) -> Option<AttributeId> {
        let Matching { from, to } = self;
        let origin = from.origin(id);
        let first_name = &from.attribute_def(origin).name;
        if let Some(owner) = self.entity(origin.entity())
            && target.is(owner)
            && let Ok(found) = to.layout(owner).find(to, first_name)
        {
            return Some(found);
        }
        // The attribute may have moved to another entity. Its name alone must then be enough to
        // find it on both sides, or two attributes of one name would get one counterpart.
        let by_name_alone = |name: &str| {
            let own = source.find(from, name).ok()?;
            if from.origin(own) == origin { target.find(to, name).ok() } else { None }
        };
        by_name_alone(&from.attribute_def(id).name).or_else(|| by_name_alone(first_name))
    }

    /// No two declarations get one counterpart.
    fn counterpart(self, kind: Kind, index: u32) -> Option<u32> {
        if self.from.stamp().fits(self.to.stamp()) {
            return Some(index);
        }
        let from = Declarations { dictionary: self.from, kind };
        let to = Declarations { dictionary: self.to, kind };
        if let Some(same) = from.same_in(to, index) {
            return Some(same);
        }
        let namesake = to.find(from.name(index)).or_else(|| to.find(from.own_name(index)))?;
        if to.same_in(from, namesake).is_some() {
            return None;
        }
        // Of two declarations that want one namesake, the one that the root means by the name wins.
        match from.find(to.name(namesake)) {
            Some(rival) if rival != index && from.same_in(to, rival).is_none() => None,
            _ => Some(namesake),
        }
    }
}

#[derive(Clone, Copy)]
enum Kind {
    Entity,
    Type,
}

/// The entities or the defined types of a dictionary, by their indices.
#[derive(Clone, Copy)]
struct Declarations<'d> {
    dictionary: &'d Dictionary,
    kind: Kind,
}

impl<'d> Declarations<'d> {
    /// The declaration in `other` that is known to be this very one, and no mere namesake.
    fn same_in(self, other: Declarations<'_>, index: u32) -> Option<u32> {
        let (schema, name) = (self.schema(index), self.own_name(index));
        if let Some(found) = other.declared(schema, name) {
            return Some(found);
        }
        if let Some(flattened) = other.find(&format!("{schema}{DOT}{name}")) {
            return Some(flattened);
        }
        let name = name.to_ascii_lowercase();
        let (schema, name) = name.split_once(DOT)?;
        other.declared(schema, name)
    }

    /// What `schema` declares as `name`, whatever the root calls it.
    fn declared(self, schema: &str, name: &str) -> Option<u32> {
        let is_it = |&index: &u32| {
            self.schema(index).eq_ignore_ascii_case(schema)
                && self.own_name(index).eq_ignore_ascii_case(name)
        };
        let plain = self.find(&format!("{schema}.{name}"));
        let renamed = self.renamed().map(|(index, _)| index);
        plain.into_iter().chain(renamed).find(is_it)
    }

    /// The declarations that the root knows by a name from `AS`, each with its own name.
    fn renamed(self) -> impl Iterator<Item = (u32, &'d str)> {
        let declared = self.dictionary.program().spellings().declared.iter();
        declared.filter_map(move |(name, named)| match (self.kind, named) {
            (Kind::Entity, Named::Entity(id)) => Some((id.index() as u32, &**name)),
            (Kind::Type, Named::Type(id)) => Some((id.index() as u32, &**name)),
            _ => None,
        })
    }

    /// The name in the schema that declares it.
    fn own_name(self, index: u32) -> &'d str {
        let renamed = self.renamed().find(|&(renamed, _)| renamed == index);
        renamed.map_or_else(|| self.name(index), |(_, name)| name)
    }

    /// The name in the root schema.
    fn name(self, index: u32) -> &'d str {
        match self.kind {
            Kind::Entity => self.dictionary.entity_info(entity_id(index)).name(),
            Kind::Type => self.dictionary.type_info(type_id(index)).name(),
        }
    }

    fn schema(self, index: u32) -> &'d str {
        match self.kind {
            Kind::Entity => self.dictionary.entity_info(entity_id(index)).schema(),
            Kind::Type => self.dictionary.type_info(type_id(index)).schema(),
        }
    }

    fn find(self, name: &str) -> Option<u32> {
        let index = match self.kind {
            Kind::Entity => self.dictionary.entity(name)?.id().index(),
            Kind::Type => self.dictionary.defined_type(name)?.id().index(),
        };
        Some(index as u32)
    }
}
