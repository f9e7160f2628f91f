//! The walks over defined types: through renames, and down through aggregates.

use super::{Dictionary, Tables};
use crate::defs::{AggregateKind, Bound, Definitions, Text, Type, TypeDef, Underlying, Width};
use crate::{DictionaryError, TypeId, type_id};

/// The end of a chain of defined types.
#[derive(Clone, Copy, Debug)]
pub enum Base<'d> {
    /// Never [`Type::Defined`].
    Plain(&'d Type),
    /// The enumeration, with its items.
    Enumeration(TypeId, &'d [Text]),
    /// The select.
    Select(TypeId),
}

impl<'d> Base<'d> {
    /// The type of the elements, or `GENERIC` if it is no aggregate.
    #[inline]
    pub fn element(self) -> &'d Type {
        if let Base::Plain(Type::Aggregate(def)) = self { &def.element } else { &Type::Generic }
    }
}

/// What the project's crates ask a [`Dictionary`] about a type.
pub trait TypeWalks {
    /// `id`, the defined type that it renames, and so on.
    fn type_chain(&self, id: TypeId) -> impl Iterator<Item = TypeId>;

    /// The defined types that a value of `id` is of: those of its [chain](Self::type_chain), and
    /// those that an enumeration at its end is `BASED_ON`.
    fn generalizations(&self, id: TypeId) -> impl Iterator<Item = TypeId>;

    /// Whether one is among the [generalizations](Self::generalizations) of the other. In a select,
    /// only values of such types can be the same: a width of 1.0 is not a height of 1.0.
    fn are_related(&self, a: TypeId, b: TypeId) -> bool;

    /// Sees through defined types.
    fn base<'d>(&'d self, ty: &'d Type) -> Base<'d>;

    /// Sees through defined types, starting at one.
    fn base_of(&self, id: TypeId) -> Base<'_>;

    /// `ty`, and then the type of the elements for as long as it is an aggregate. A type can be an
    /// aggregate of itself, so this ends before any defined type would come twice.
    fn layers<'d>(&'d self, ty: &'d Type) -> impl Iterator<Item = &'d Type>;

    /// What a type is made of, below any aggregates.
    fn innermost<'d>(&'d self, ty: &'d Type) -> Base<'d>;

    /// A type as EXPRESS writes it, with `…` for a computed bound.
    fn type_text(&self, ty: &Type) -> String;
}

fn renamed(def: &TypeDef) -> Option<TypeId> {
    match def.underlying {
        Underlying::Type(Type::Defined(next)) => Some(next),
        _ => None,
    }
}

/// For each defined type, the last of its chain of renames. Since a cycle is refused here, no
/// walk along a chain needs a guard.
pub(super) fn chain_ends(defs: &Definitions) -> Result<Vec<TypeId>, DictionaryError> {
    let mut ends: Vec<Option<TypeId>> = vec![None; defs.types.len()];
    let mut is_visited = vec![false; defs.types.len()];
    let mut path = Vec::new();
    for start in 0..defs.types.len() as u32 {
        let mut at = type_id(start);
        let end = loop {
            let def = &defs.types[at.index()];
            if let Some(end) = ends[at.index()] {
                break end;
            } else if std::mem::replace(&mut is_visited[at.index()], true) {
                return Err(DictionaryError(format!("`{}` is defined by itself", def.name)));
            }
            path.push(at);
            match renamed(def) {
                Some(next) => at = next,
                None => break at,
            }
        };
        for step in path.drain(..) {
            ends[step.index()] = Some(end);
        }
    }
    Ok(ends.into_iter().flatten().collect())
}

impl TypeWalks for Dictionary {
    #[inline]
    fn type_chain(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| renamed(self.type_def(id)))
    }

    fn generalizations(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        let above = |&id: &TypeId| renamed(self.type_def(id)).or(self.type_def(id).based_on);
        // Only a damaged image has a cycle of bases. Once round it, every type has come.
        std::iter::successors(Some(id), above).take(self.defs().types.len())
    }

    fn are_related(&self, a: TypeId, b: TypeId) -> bool {
        self.generalizations(a).any(|id| id == b) || self.generalizations(b).any(|id| id == a)
    }

    #[inline]
    fn base<'d>(&'d self, ty: &'d Type) -> Base<'d> {
        match ty {
            Type::Defined(id) => self.base_of(*id),
            _ => Base::Plain(ty),
        }
    }

    #[inline]
    fn base_of(&self, id: TypeId) -> Base<'_> {
        let last = self.0.chain_ends[id.index()];
        match &self.type_def(last).underlying {
            Underlying::Type(ty) => Base::Plain(ty),
            Underlying::Enumeration(items) => Base::Enumeration(last, items),
            Underlying::Select { .. } => Base::Select(last),
        }
    }

    fn layers<'d>(&'d self, ty: &'d Type) -> impl Iterator<Item = &'d Type> {
        let mut opened: Vec<TypeId> = Vec::new();
        std::iter::successors(Some(ty), move |&outer| {
            let Base::Plain(Type::Aggregate(def)) = self.base(outer) else { return None };
            if let Type::Defined(id) = outer {
                opened.push(*id);
            }
            let is_back = matches!(&def.element, Type::Defined(id) if opened.contains(id));
            (!is_back).then_some(&def.element)
        })
    }

    fn innermost<'d>(&'d self, ty: &'d Type) -> Base<'d> {
        self.base(self.layers(ty).fold(ty, |_, inner| inner))
    }

    fn type_text(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "INTEGER".into(),
            Type::Real => "REAL".into(),
            Type::Number => "NUMBER".into(),
            Type::Boolean => "BOOLEAN".into(),
            Type::Logical => "LOGICAL".into(),
            Type::Generic => "GENERIC".into(),
            Type::GenericEntity => "GENERIC_ENTITY".into(),
            Type::String(width) => sized_text("STRING", *width),
            Type::Binary(width) => sized_text("BINARY", *width),
            Type::Entity(id) => self.entity_def(*id).name.to_string(),
            Type::Defined(id) => self.type_def(*id).name.to_string(),
            Type::Aggregate(def) => {
                let element = self.type_text(&def.element);
                let kind = match def.kind {
                    AggregateKind::Array => "ARRAY",
                    AggregateKind::List => "LIST",
                    AggregateKind::Set => "SET",
                    AggregateKind::Bag => "BAG",
                    AggregateKind::General => return format!("AGGREGATE OF {element}"),
                };
                let (lower, upper) = (bound_text(def.lower), bound_text(def.upper));
                let optional = if def.optional { "OPTIONAL " } else { "" };
                let unique = if def.unique { "UNIQUE " } else { "" };
                format!("{kind} [{lower}:{upper}] OF {optional}{unique}{element}")
            }
        }
    }
}

fn sized_text(name: &str, width: Option<Width>) -> String {
    match width {
        None => name.into(),
        Some(Width { bound, fixed: false }) => format!("{name}({})", bound_text(bound)),
        Some(Width { bound, fixed: true }) => format!("{name}({}) FIXED", bound_text(bound)),
    }
}

fn bound_text(bound: Bound) -> String {
    match bound {
        Bound::Fixed(value) => value.to_string(),
        Bound::Unbounded => "?".into(),
        Bound::Computed(_) => "…".into(),
    }
}
