//! A schema as the search sees it. All is worked out once, and shared between threads.

use std::sync::Arc;

use express_dictionary::defs::Type;
use express_dictionary::{Layout, Tables};
use express_runtime::{Dictionary, EntityId, TypeId};

use crate::cache::Cache;
use crate::combination::{self, Obstacle};
use crate::domain::{Domain, Shape};
use crate::hints::Reader;
use crate::kind::{Kind, Role, Slot};

/// How deep a walk goes into aggregates. A select can hold an aggregate of itself.
pub(crate) const NESTING: u32 = 12;

/// The cost of an entity that cannot exist.
pub(crate) const NEVER: u32 = u32::MAX;

pub(crate) struct Space<'d> {
    pub(crate) dictionary: &'d Dictionary,
    pub(crate) rules: Reader<'d>,
    /// By entity: its least combination, or why it can have no instance of its own.
    pub(crate) own_kinds: Vec<Result<Arc<Kind<'d>>, Obstacle>>,
    /// By entity: about how many instances it takes to have one of it.
    pub(crate) costs: Vec<u32>,
    kinds: Cache<Vec<EntityId>, Option<Arc<Kind<'d>>>>,
    domains: Cache<Vec<TypeKey>, Arc<Domain<'d>>>,
    players: Cache<Role, Arc<[EntityId]>>,
}

#[derive(PartialEq, Eq, Hash)]
enum TypeKey {
    Entity(EntityId),
    Defined(TypeId),
    /// By where it is in the dictionary.
    Other(usize),
}

impl<'d> Space<'d> {
    /// Every entity with an allowed combination is taken to exist, until it is weighed.
    pub(crate) fn new(dictionary: &'d Dictionary) -> Self {
        let own_kind = |entity: EntityId| {
            let reason = match dictionary.entity_def(entity) {
                def if def.local => "it is declared within an algorithm, so no file can hold it",
                def if def.is_abstract => "it is abstract, and no subtype of it can",
                _ => {
                    let layout = combination::complete(dictionary, &[entity])?;
                    return Ok(Arc::new(Kind::new(dictionary, layout)));
                }
            };
            Err(Obstacle { reason: reason.to_owned(), is_proof: true })
        };
        let own_kinds: Vec<_> = dictionary.entities().map(|entity| own_kind(entity.id())).collect();
        let costs = own_kinds.iter().map(|kind| if kind.is_ok() { 1 } else { NEVER }).collect();
        Space {
            dictionary,
            rules: Reader::new(dictionary),
            own_kinds,
            costs,
            kinds: Default::default(),
            domains: Default::default(),
            players: Default::default(),
        }
    }

    pub(crate) fn entities(&self) -> impl Iterator<Item = EntityId> + use<'d> {
        self.dictionary.entities().map(|entity| entity.id())
    }

    /// The kind of an entity's own instances, if it can have any.
    pub(crate) fn own_kind(&self, entity: EntityId) -> Option<&Arc<Kind<'d>>> {
        self.own_kinds[entity.index()].as_ref().ok()
    }

    /// The least kind that is all of `entities`.
    pub(crate) fn kind(&self, entities: &[EntityId]) -> Option<Arc<Kind<'d>>> {
        self.kinds.get(entities.to_vec(), || {
            let layout = combination::complete(self.dictionary, entities).ok()?;
            Some(Arc::new(Kind::new(self.dictionary, layout)))
        })
    }

    /// The entities that can exist and whose own instances pass a test.
    pub(crate) fn those(&self, passes: impl Fn(&Kind<'d>) -> bool) -> Vec<EntityId> {
        self.entities().filter(|&it| self.own_kind(it).is_some_and(|kind| passes(kind))).collect()
    }

    pub(crate) fn domain(&self, types: &[&'d Type]) -> Arc<Domain<'d>> {
        let key = types.iter().map(|&ty| match *ty {
            Type::Entity(entity) => TypeKey::Entity(entity),
            Type::Defined(id) => TypeKey::Defined(id),
            _ => TypeKey::Other(std::ptr::from_ref(ty) as usize),
        });
        self.domains.get(key.collect(), || {
            let mut domain = Domain::new(self.dictionary, types);
            domain.entities = self.those(|kind| domain.admits(self.dictionary, &kind.layout));
            Arc::new(domain)
        })
    }

    pub(crate) fn domain_of<'s>(&self, slot: &'s Slot<'d>) -> &'s Arc<Domain<'d>> {
        slot.domain.get_or_init(|| self.domain(&slot.types))
    }

    /// Whether a value of a domain can be such an instance, or hold one.
    pub(crate) fn can_hold(&self, domain: &Domain<'d>, layout: &Layout) -> bool {
        self.holds_within(domain, layout, NESTING / 4)
    }

    fn holds_within(&self, domain: &Domain<'d>, layout: &Layout, levels: u32) -> bool {
        domain.admits(self.dictionary, layout)
            || domain.forms.iter().any(|form| match &form.shape {
                Shape::Aggregate { element, size, .. } if levels > 0 && size.most > 0 => {
                    self.holds_within(&self.domain(element), layout, levels - 1)
                }
                _ => false,
            })
    }

    /// The entities that can exist and refer to such an instance in a role.
    pub(crate) fn users(&self, role: Role, layout: &Layout) -> Vec<EntityId> {
        let players =
            self.players.get(role, || self.those(|kind| kind.slot_for(role).is_some()).into());
        let can = |&id: &EntityId| {
            let slot = self.own_kind(id).and_then(|kind| Some(&kind.slots[kind.slot_for(role)?]));
            slot.is_some_and(|slot| self.can_hold(self.domain_of(slot), layout))
        };
        players.iter().copied().filter(can).collect()
    }
}
