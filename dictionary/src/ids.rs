//! The ids of a dictionary's declarations.
//!
//! An id that a program gets carries the [`Stamp`] of its dictionary, so that another dictionary
//! can refuse it or find its counterpart. Those within a dictionary's own tables, and in generated code of format 1, have
//! none and fit any. The functions that make one are no methods, so that the runtime's users do not
//! get them.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use express_host::text::fnv1a_32;

/// A hash of all names in a dictionary, in order. Two that have one stamp can share ids.
#[derive(Clone, Copy, Debug)]
pub struct Stamp(pub u32);

impl Stamp {
    /// Fits any dictionary.
    pub const NONE: Stamp = Stamp(0);

    /// FNV-1a of the names in lower case. Generated code holds its result, so it may never change.
    pub(crate) fn of<'a>(names: impl Iterator<Item = &'a str>) -> Stamp {
        let bytes = names.flat_map(|name| name.bytes().chain([b' ']));
        let hash = fnv1a_32(bytes.map(|byte| byte.to_ascii_lowercase()));
        // Zero is `NONE`.
        Stamp(hash.max(1))
    }

    /// Whether ids with the two stamps mean the same declarations.
    #[inline]
    pub fn fits(self, other: Stamp) -> bool {
        self.0 == other.0 || self.0 == 0 || other.0 == 0
    }
}

/// Names an entity of a [`Dictionary`](crate::Dictionary), and none of another schema's.
#[derive(Clone, Copy)]
pub struct EntityId(pub(crate) u32, pub(crate) Stamp);

/// Names a defined type of a [`Dictionary`](crate::Dictionary), and none of another schema's.
#[derive(Clone, Copy)]
pub struct TypeId(pub(crate) u32, pub(crate) Stamp);

macro_rules! comparisons {
    ($($id:ident)*) => {$(
        impl PartialEq for $id {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.0 == other.0 && self.1.fits(other.1)
            }
        }

        impl Eq for $id {}

        impl Ord for $id {
            #[inline]
            fn cmp(&self, other: &Self) -> Ordering {
                match self.0.cmp(&other.0) {
                    Ordering::Equal if !self.1.fits(other.1) => self.1.0.cmp(&other.1.0),
                    order => order,
                }
            }
        }

        impl PartialOrd for $id {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Hash for $id {
            #[inline]
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.0.hash(state);
            }
        }

        impl fmt::Debug for $id {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($id)).field(&self.0).finish()
            }
        }
    )*};
}

comparisons!(EntityId TypeId);

/// Names one declaration or redeclaration of an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AttributeId {
    pub(crate) entity: EntityId,
    pub(crate) index: u32,
}

/// The entity at `index` of [`Definitions::entities`](crate::defs::Definitions::entities).
#[inline]
pub const fn entity_id(index: u32) -> EntityId {
    EntityId(index, Stamp::NONE)
}

/// The same, of the dictionary with this stamp alone.
#[inline]
pub const fn stamped_entity_id(index: u32, stamp: Stamp) -> EntityId {
    EntityId(index, stamp)
}

/// The type at `index` of [`Definitions::types`](crate::defs::Definitions::types).
#[inline]
pub const fn type_id(index: u32) -> TypeId {
    TypeId(index, Stamp::NONE)
}

/// The attribute at `index` of an entity's [`attributes`](crate::defs::EntityDef::attributes).
#[inline]
pub const fn attribute_id(entity: EntityId, index: u32) -> AttributeId {
    AttributeId { entity, index }
}

impl EntityId {
    /// Its position among [`Dictionary::entities`](crate::Dictionary::entities).
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl TypeId {
    /// Its position among [`Dictionary::defined_types`](crate::Dictionary::defined_types).
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl AttributeId {
    /// The entity that holds this declaration.
    #[inline]
    pub const fn entity(self) -> EntityId {
        self.entity
    }

    /// Its position among the attributes of all kinds that its entity itself declares.
    #[inline]
    pub const fn index(self) -> usize {
        self.index as usize
    }
}
