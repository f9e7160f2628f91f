//! What generated code states about a schema and its entities.

use express_dictionary::entity_id;

use super::v1::Accessors;
use crate::{Dictionary, EntityId, Value};

/// A root schema. Each generated module has one, which keeps its types apart from those of others.
pub trait Schema: 'static {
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
    const ID: EntityId = entity_id(Self::INDEX);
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
    fn values(&self) -> Vec<Value>;
}
