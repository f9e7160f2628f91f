//! What generated code states about a schema and its entities.

use express_dictionary::{Stamp, stamped_entity_id};

use super::v1::{Accessors, Field, Fields, values};
use crate::{Dictionary, EntityId, Value};

/// A root schema. Each generated module has one, which keeps its types apart from those of others.
pub trait Schema: 'static {
    /// What tells the ids of this schema from those of others. Generated code of format 1 has none.
    #[doc(hidden)]
    const STAMP: u32 = Stamp::NONE.0;

    /// The indices of the entities that have full types, where the option `only` has left some out.
    #[doc(hidden)]
    const ENTITIES: Option<&'static [u32]> = None;

    /// The indices of the entities that have marker types.
    #[doc(hidden)]
    const MARKERS: &'static [u32] = &[];

    /// The dictionary, decoded on first use.
    fn dictionary() -> &'static Dictionary;
}

/// An entity: a struct of its attributes, or an enum without values if it is abstract.
pub trait Entity: Sized + 'static {
    /// The schema that it was generated for.
    type Schema: Schema;

    /// The methods that read its attributes. A [`View`](super::View) dereferences to them.
    type Accessors<'m>: Accessors<'m>;

    /// Its position among [`Dictionary::entities`].
    const INDEX: u32;

    /// Its id in the schema's dictionary, for the methods of the untyped [`Model`](crate::Model).
    const ID: EntityId = stamped_entity_id(Self::INDEX, Stamp(Self::Schema::STAMP));
}

/// Every instance of this entity is also one of `E`: it is `E` or a subtype of it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a subtype of `{E}`",
    label = "this needs an instance of `{E}`"
)]
pub trait Is<E>: Entity {}

#[diagnostic::do_not_recommend]
impl<E: Entity> Is<E> for E {}

/// An entity that is not abstract, and so can be inserted.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an entity that can be inserted",
    note = "an ABSTRACT entity has instances only through its subtypes"
)]
pub trait Concrete: Entity {
    /// Its fields in Part 21 order, which leaves out the attributes that it derives.
    fn values(&self) -> Vec<Value> {
        values(&self.fields())
    }

    /// Generated code of format 1 has `values` in its place.
    #[doc(hidden)]
    fn fields(&self) -> Vec<&dyn Field> {
        Vec::new()
    }
}

/// An entity whose struct can be filled from an instance.
///
/// `Name` is `()`, unless the entity has an attribute called `to_struct`. Its accessor then keeps
/// that name, and [`Model::edit`](super::Model::edit) still works.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no struct to edit",
    note = "for an ABSTRACT entity use `model.set`, or `downcast` to a subtype first"
)]
pub trait Editable<Name = ()>: Concrete {
    #[doc(hidden)]
    fn from_fields(fields: &mut Fields<'_>) -> Option<Self>;
}

/// The entity is a member of the select `S`, so its [`Handle`](super::Handle) converts with `into()`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not listed in the select `{S}`",
    note = "for a subtype of a member, call `.upcast::<Member>()` first"
)]
pub trait In<S>: Entity {}
