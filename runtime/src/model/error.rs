//! Why a model refuses a change.

use std::fmt;

/// A change that a [`Model`](super::Model) cannot make. The model is then as it was.
///
/// A value of the wrong type is no such error: the model holds it, and validation reports it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelError {
    /// The id is from another model, or its instance was removed or is only reserved.
    NoSuchInstance,
    /// The schema has no entity of this name.
    NoSuchEntity(String),
    /// The instance has no explicit attribute of this name.
    NoSuchAttribute(String),
    /// Two of the instance's entities have an attribute of this name.
    AmbiguousAttribute(String),
    /// The number of values is not the number of explicit attributes.
    ValueCount {
        /// The number of explicit attributes.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// The instance with this name is not [well formed](super::Instance::is_well_formed), so it
    /// can only be replaced as a whole.
    Malformed(u64),
    /// Another instance has, or had, this name; or it is 0, which Part 21 does not allow.
    NameTaken(u64),
    /// Two parts of a complex instance give this attribute different values.
    ConflictingValues(String),
    /// This attribute's value is not of its type, so it can only be replaced as a whole.
    Unreadable(String),
    /// A [`Value::Typed`](super::Value::Typed) or an id is from the dictionary of another schema.
    OtherSchema,
    /// The instance cannot go, since an attribute that is not `OPTIONAL` refers to it.
    Required {
        /// The name of the instance that has the attribute.
        user: u64,
        /// The attribute.
        attribute: String,
    },
    /// The instance cannot go, since this anchor of the file refers to it.
    Anchored(String),
    /// This attribute holds a select's member or an item that the bindings of
    /// [another schema](super::Model::as_schema) do not have, and a struct has no place for it.
    UnknownToBindings(String),
    /// A [rename](crate::Migration::rename) does not fit the two schemas. It has the names, and why.
    Rename(String),
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rename(why) => write!(f, "cannot rename {why}"),
            Self::NoSuchInstance => f.write_str("the model has no instance with this id"),
            Self::NoSuchEntity(name) => write!(f, "the schema has no entity `{name}`"),
            Self::NoSuchAttribute(name) => {
                write!(f, "the instance has no explicit attribute `{name}`")
            }
            Self::AmbiguousAttribute(name) => {
                write!(f, "the instance has two attributes `{name}`: write `entity.{name}`")
            }
            Self::ValueCount { expected, found } => {
                write!(f, "the number of values is {found}, and of attributes {expected}")
            }
            Self::Malformed(name) => {
                write!(f, "#{name} does not fit the schema's entities: replace it as a whole")
            }
            Self::OtherSchema => f.write_str(
                "an id is from another schema: name a type with `Value::named`, or copy instances with `import`",
            ),
            Self::Required { user, attribute } => {
                write!(f, "#{user} needs the instance as its `{attribute}`: change or delete that first")
            }
            Self::Anchored(anchor) => write!(f, "the anchor {anchor} refers to the instance"),
            Self::UnknownToBindings(name) => write!(
                f,
                "`{name}` holds a value that these bindings have no type for: read it by name, and use `set` or `push`"
            ),
            Self::NameTaken(name) => write!(f, "the name #{name} is not available"),
            Self::ConflictingValues(name) => write!(f, "two parts give `{name}` different values"),
            Self::Unreadable(name) => {
                write!(f, "`{name}` holds no value of its type: set a new one")
            }
        }
    }
}

impl std::error::Error for ModelError {}
