//! Typed, borrowed values of selects.
//!
//! Generated code knows a member by its *tag*: an entity's index, or a type's index counted on
//! from the last entity's.

use std::fmt;
use std::marker::PhantomData;

use express_dictionary::{Tables, TypeWalks, type_id};

use super::admission::way_back;
use super::v1::{Field, Found, debug_variant};
use super::{Entity, Schema, View};
use crate::{Dictionary, Instance, InstanceId, TypeId, Value, ValueRef};

/// A `SELECT`: an enum of the entities and types that it admits, as the root schema sees it. A
/// nested select contributes its own members.
pub trait Select: Sized + 'static {
    /// The schema that it was generated for.
    type Schema: Schema;

    /// The same members, as they are read.
    type Member<'m>;

    /// Its position among [`Dictionary::defined_types`].
    const INDEX: u32;

    #[doc(hidden)]
    fn member(found: Found<'_>) -> Self::Member<'_>;

    #[doc(hidden)]
    fn owned(found: Found<'_>) -> Option<Self>;

    /// The variant's tag and its value.
    #[doc(hidden)]
    fn variant(&self) -> (u32, &dyn Field);
}

/// A value of the select `S`, borrowed from its model.
pub struct Selected<'m, S>(ValueRef<'m>, PhantomData<fn() -> S>);

impl<'m, S: Select> Selected<'m, S> {
    #[doc(hidden)]
    pub fn new(value: ValueRef<'m>) -> Self {
        Self(value, PhantomData)
    }

    #[doc(hidden)]
    pub fn of(value: ValueRef<'m>) -> Option<Self> {
        (!value.is_unset()).then(|| Self::new(value))
    }

    fn found(self) -> Found<'m> {
        let tag = member_tag(S::Schema::dictionary(), type_id(S::INDEX), self.0);
        Found::new(tag.map_or(Found::NONE, |tag| tag.number), self.0)
    }

    /// The member that it is, to `match` on. An instance of several members is given as the most
    /// specific one, and [`downcast`](Self::downcast) reaches the others. A member that only the
    /// [model's schema](crate::Model::as_schema) has is `Unreadable`, with its value.
    pub fn member(self) -> S::Member<'m> {
        S::member(self.found())
    }

    /// The instance as an `E`, if the value is an instance of `E` or of a subtype.
    pub fn downcast<E: Entity<Schema = S::Schema>>(self) -> Option<View<'m, E>> {
        View::checked(self.as_instance()?)
    }

    /// The same value as one of a select that `S` is based on, or is a member of.
    pub fn upcast<Base: Select + From<S>>(self) -> Selected<'m, Base> {
        Selected::new(self.0)
    }

    /// The untyped instance, if the value is one.
    pub fn as_instance(self) -> Option<Instance<'m>> {
        self.0.as_instance()
    }

    /// The untyped value. Its `as_real` and `as_str` read any member that is a number or a string.
    pub fn value(self) -> ValueRef<'m> {
        self.0
    }

    /// A copy that can be written to an attribute; `None` if it would need a stand-in.
    pub fn to_select(self) -> Option<S> {
        S::owned(self.found())
    }
}

impl<S> Clone for Selected<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Selected<'_, S> {}

impl<S> PartialEq for Selected<'_, S> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<S> fmt::Debug for Selected<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Tag {
    number: u32,
    /// The member, if it is a defined type.
    pub(super) ty: Option<TypeId>,
}

/// The most specific member of `select` that `value` is. `dictionary` is that of the bindings.
pub(super) fn member_tag(
    dictionary: &Dictionary,
    select: TypeId,
    value: ValueRef<'_>,
) -> Option<Tag> {
    let domain = dictionary.select_domain(select);
    if let Some(instance) = value.as_instance() {
        let table = way_back(instance.model().dictionary(), dictionary);
        let entities = instance.layout().entities().iter().rev();
        let mut known =
            entities.filter_map(|&own| table.map_or(Some(own), |it| it.entity_back(own)));
        let member = known.find(|entity| domain.entities.binary_search(entity).is_ok())?;
        return Some(Tag { number: member.index() as u32, ty: None });
    }
    let ValueRef::Typed(typed) = value else { return None };
    let (own_dictionary, own) = (typed.model.dictionary(), typed.defined_type()?.id());
    let member = match way_back(own_dictionary, dictionary) {
        None => domain.member_for(dictionary, type_id(own.index() as u32))?,
        Some(table) => (own_dictionary.generalizations(own))
            .find_map(|own| domain.member_for(dictionary, table.type_back(own)?))?,
    };
    Some(Tag {
        number: dictionary.defs().entities.len() as u32 + member.index() as u32,
        ty: Some(member),
    })
}

/// The type that a tag stands for, unless it is an entity's.
fn tagged_type(dictionary: &Dictionary, tag: u32) -> Option<TypeId> {
    tag.checked_sub(dictionary.defs().entities.len() as u32).map(type_id)
}

/// The value to store for a variant.
pub fn select_value<S: Select>(select: &S) -> Value {
    let (tag, field) = select.variant();
    match (tagged_type(S::Schema::dictionary(), tag), field.value()) {
        (_, Value::Unset) => Value::Unset,
        (Some(ty), value) => {
            Value::Typed(S::Schema::dictionary().type_info(ty).id(), Box::new(value))
        }
        (None, value) => value,
    }
}

/// The variant of the entity with this tag, which must be a member.
#[allow(clippy::panic, reason = "generated code calls it only for a member")]
pub fn select_of<S: Select>(tag: u32, id: InstanceId) -> S {
    let found = Found { id: Some(id), ..Found::new(tag, ValueRef::Unset) };
    S::owned(found)
        .unwrap_or_else(|| panic!("generate these bindings again: a select lacks a member"))
}

/// A variant that refers to nothing, to stand in a struct for a member that `S` does not know.
pub fn placeholder<S: Select>() -> Option<S> {
    let entity = S::Schema::dictionary().select_domain(type_id(S::INDEX)).entities.first()?;
    let nothing = Found::new(entity.index() as u32, ValueRef::Unset);
    S::owned(Found { id: Some(InstanceId::NONE), ..nothing })
}

/// A select of entities alone, as one that has all of its members.
pub fn widened<Narrow: Select, Wide: Select>(select: &Narrow) -> Wide {
    let (tag, field) = select.variant();
    select_of(tag, if let Value::Reference(id) = field.value() { id } else { InstanceId::NONE })
}

/// What deriving `Debug` would write. `variants` has each tag with its variant's name, as in `7 Tool`.
pub fn debug_select<S: Select>(
    select: &S,
    variants: &str,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let (tag, field) = select.variant();
    debug_variant(f, variant_name(variants, tag), &field)
}

pub(super) fn variant_name(variants: &str, tag: u32) -> &str {
    variants.split(' ').skip_while(|word| word.parse() != Ok(tag)).nth(1).unwrap_or_default()
}

/// What deriving `PartialEq` would give for a select of entities alone.
pub fn same_select<S: Select>(a: &S, b: &S) -> bool {
    let (a, b) = (a.variant(), b.variant());
    a.0 == b.0 && a.1.value() == b.1.value()
}
