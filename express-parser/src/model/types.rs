//! Data types.

use super::{AggregateKind, Declaration, EntityId, Expr, Header, Name, TypeId, WhereRule};

/// A `TYPE`.
#[derive(Debug)]
#[non_exhaustive]
pub struct DefinedType {
    /// Its name and place.
    pub header: Header,
    /// What follows the `=`.
    pub underlying: Underlying,
    /// Its `WHERE` clause.
    pub where_rules: Vec<WhereRule>,
    /// The types that are directly `BASED_ON` it in the whole library.
    pub(crate) extensions: Vec<TypeId>,
    /// The end of the chain of renames that starts here, if this is a rename.
    pub(crate) renames: Option<TypeId>,
}

impl DefinedType {
    /// The type after `BASED_ON`. Such links never form a cycle.
    pub fn based_on(&self) -> Option<TypeId> {
        match &self.underlying {
            Underlying::Select(select) => select.based_on,
            Underlying::Enumeration(enumeration) => enumeration.based_on,
            Underlying::Alias(_) => None,
        }
    }

    /// The `b` of `TYPE a = b;`, if that is a defined type.
    pub(crate) fn renamed(&self) -> Option<TypeId> {
        match self.underlying {
            Underlying::Alias(Type::Defined(next)) => Some(next),
            _ => None,
        }
    }

    /// Whether it is an `EXTENSIBLE` select or enumeration.
    pub fn is_extensible(&self) -> bool {
        match &self.underlying {
            Underlying::Select(select) => select.extensible,
            Underlying::Enumeration(enumeration) => enumeration.extensible,
            Underlying::Alias(_) => false,
        }
    }
}

/// What a [`DefinedType`] is made of.
#[derive(Debug)]
pub enum Underlying {
    /// Another type. A chain of these comes back to its start only through a select or through an
    /// aggregate that may be empty.
    Alias(Type),
    /// A `SELECT`.
    Select(Select),
    /// An `ENUMERATION`.
    Enumeration(Enumeration),
}

/// A `SELECT` as declared. [`Root::select_members`](super::Root::select_members) gives its whole domain.
#[derive(Debug)]
#[non_exhaustive]
pub struct Select {
    /// Whether it is `EXTENSIBLE`.
    pub extensible: bool,
    /// Whether it says `GENERIC_ENTITY`.
    pub generic_entity: bool,
    /// The select it extends.
    pub based_on: Option<TypeId>,
    /// The entities and types it lists itself, without repeats. Selects may hold each other.
    pub members: Vec<Declaration>,
}

/// An `ENUMERATION` as declared. [`Root::enumeration_items`](super::Root::enumeration_items) gives
/// its whole domain.
#[derive(Debug)]
#[non_exhaustive]
pub struct Enumeration {
    /// Whether it is `EXTENSIBLE`.
    pub extensible: bool,
    /// The enumeration it extends.
    pub based_on: Option<TypeId>,
    /// The items it lists itself, without repeats.
    pub items: Vec<EnumerationItem>,
}

/// A value of an [`Enumeration`].
#[derive(Debug)]
#[non_exhaustive]
pub struct EnumerationItem {
    /// Its name.
    pub name: Name,
    /// The text of the remarks that describe it.
    pub doc: Option<String>,
}

/// The type of an attribute, a variable, a constant or an aggregate's elements.
#[derive(Clone, Debug)]
pub enum Type {
    /// `INTEGER`
    Integer,
    /// `REAL`, with its precision.
    Real(Option<Bound>),
    /// `NUMBER`
    Number,
    /// `BOOLEAN`
    Boolean,
    /// `LOGICAL`
    Logical,
    /// `STRING`, with its width in characters.
    String(Option<Width>),
    /// `BINARY`, with its width in bits.
    Binary(Option<Width>),
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Defined(TypeId),
    /// An aggregate.
    Aggregate(Box<Aggregate>),
    /// `GENERIC`
    Generic,
    /// `GENERIC_ENTITY`
    GenericEntity,
    /// Unknown because of an error that has been reported.
    Unresolved,
}

impl Type {
    /// The type that is left when all aggregates are taken off.
    pub fn innermost(&self) -> &Self {
        let mut ty = self;
        while let Self::Aggregate(aggregate) = ty {
            ty = &aggregate.element;
        }
        ty
    }

    /// Whether it leaves something open: `GENERIC`, `GENERIC_ENTITY`, `AGGREGATE` or an array's bounds.
    pub(crate) fn is_generalized(&self) -> bool {
        let mut ty = self;
        while let Self::Aggregate(aggregate) = ty {
            let is_open_array = aggregate.kind == AggregateKind::Array
                && matches!(
                    (&aggregate.lower, &aggregate.upper),
                    (Bound::Indeterminate, Bound::Indeterminate)
                );
            if aggregate.kind == AggregateKind::Any || is_open_array {
                return true;
            }
            ty = &aggregate.element;
        }
        matches!(ty, Self::Generic | Self::GenericEntity)
    }

    /// The entity or the defined type that it names, inside any aggregates.
    pub fn declaration(&self) -> Option<Declaration> {
        match *self.innermost() {
            Self::Entity(entity) => Some(entity.into()),
            Self::Defined(defined) => Some(defined.into()),
            _ => None,
        }
    }
}

/// An `ARRAY`, `BAG`, `LIST`, `SET` or `AGGREGATE`.
#[non_exhaustive]
pub struct Aggregate {
    /// Which of them.
    pub kind: AggregateKind,
    /// The least size, or an array's first index. Where no bounds are written: 0, and
    /// [`Bound::Indeterminate`] for an array.
    pub lower: Bound,
    /// The greatest size, or an array's last index.
    pub upper: Bound,
    /// `ARRAY OF OPTIONAL`
    pub optional: bool,
    /// `OF UNIQUE`
    pub unique: bool,
    /// The type of the elements.
    pub element: Type,
}

/// A bound, a width or a precision.
#[derive(Clone, Debug)]
pub enum Bound {
    /// A literal number.
    Fixed(i64),
    /// `?`
    Indeterminate,
    /// Any other expression, evaluated in the scope where the type is written, and the file it is in.
    Computed(Box<Expr>, super::FileId),
}

impl Bound {
    pub(crate) fn literal(&self) -> Option<i64> {
        if let Self::Fixed(number) = self { Some(*number) } else { None }
    }
}

/// The width of a `STRING` or a `BINARY`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Width {
    /// The greatest length.
    pub size: Bound,
    /// Whether the length must be exactly that.
    pub fixed: bool,
}
