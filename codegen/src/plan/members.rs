//! The attributes of an entity, inherited ones included, with their Rust names.

use express_dictionary::dangling;
use express_parser::model::{AttributeId, EntityId};
use express_parser::{Library, Root};
use heck::ToSnakeCase;
use rustc_hash::FxHashMap;

use super::spelling::{Scope, TAKEN_BY_METHODS};
use super::{Options, Target};
use crate::Error;
use crate::lower::Ids;

/// An attribute as one entity has it.
#[derive(Debug, PartialEq)]
pub(crate) struct Member {
    /// The name of its field and of its accessor.
    pub(crate) name: String,
    /// Its most specific declaration.
    pub(crate) attribute: AttributeId,
    /// The position of that declaration among those of its entity, in the dictionary.
    pub(crate) position: usize,
    /// Whether instances hold its value.
    pub(crate) is_stored: bool,
}

/// The members in the order of Part 21, so those of the first supertype come first.
pub(super) fn of(
    root: &Root<'_>,
    ids: &Ids,
    options: &Options,
    entity: EntityId,
) -> Result<Vec<Member>, Error> {
    let library = root.library();
    let slots = library.slots(entity);
    let mut scope = Scope::new(TAKEN_BY_METHODS);
    let mut given = Vec::new();
    for slot in &slots {
        let name = given_name(library, options, slot.current);
        let claim = |name| scope.claim_exactly(name, &library[slot.current].name);
        given.push(name.map(claim).transpose()?);
    }
    let mut first_owner = FxHashMap::default();
    let members = slots.iter().zip(given).map(|(slot, given)| {
        let name = given.unwrap_or_else(|| {
            let (plain, owner) =
                (library[slot.current].name.to_snake_case(), library[slot.origin].owner);
            if *first_owner.entry(plain.clone()).or_insert(owner) == owner {
                scope.claim(plain)
            } else {
                scope.claim(format!("{}_{plain}", root.name(owner).to_snake_case()))
            }
        });
        let mut declarations = std::iter::once(&slot.origin).chain(&slot.redeclarations);
        let is_stored = declarations.all(|&declaration| library[declaration].is_explicit());
        let missing = || Error::Dictionary(dangling(&library[entity].name));
        let position = ids.attribute(slot.current).ok_or_else(missing)?.index();
        Ok(Member { name, attribute: slot.current, position, is_stored })
    });
    members.collect()
}

/// The name that an option gives. Like a name in the schema, it lasts until a `RENAMED`.
fn given_name<'a>(
    library: &Library,
    options: &'a Options,
    attribute: AttributeId,
) -> Option<&'a str> {
    let above = |&id: &AttributeId| library[id].redeclares.filter(|_| !library[id].is_renamed);
    std::iter::successors(Some(attribute), above).find_map(|id| options.name(Target::Attribute(id)))
}
