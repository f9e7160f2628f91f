//! EXPRESS 1994 has no generalized attributes. Such a type is closed to what its subtypes make it.
//!
//! That is sound only where every record is written as before. A select of simple types would ask for
//! a keyword on each value, and no aggregate is both a LIST and a SET, so those types stay as they are.

use super::{TYPES, Writer};
use crate::diagnostic::code;
use crate::model::{Aggregate, AggregateKind, AttributeId, Bound, Declaration, Type};

impl<'a> Writer<'a> {
    pub(super) fn closed_type(&self, id: AttributeId) -> String {
        let (library, attribute) = (self.library, &self.library[id]);
        let (mut concrete, mut is_left_open) = (Vec::new(), false);
        for entity in self.root.entities().filter(|&it| library.is_subtype(it, attribute.owner)) {
            let before = concrete.len();
            for above in library.lineage(entity) {
                let own = library[above].attributes.iter().map(|&other| &library[other]);
                let closing =
                    own.filter(|it| it.origin == attribute.origin && !it.ty.is_generalized());
                concrete.extend(closing.map(|it| &it.ty));
            }
            is_left_open |= concrete.len() == before && !self.root.is_abstract(entity);
        }
        // No instance has it, so it need only narrow what it redeclares.
        if let Some(above) = attribute.redeclares.filter(|_| concrete.is_empty() && !is_left_open) {
            return self.closed_type(above);
        }
        self.close(id, concrete, is_left_open).unwrap_or_else(|| {
            let (name, ty) = (&attribute.name, self.type_text(&attribute.ty));
            let message = format!("`{name}` stays `{ty}`, which needs EXPRESS 2004");
            let warning = library.warning_at(code::GENERALIZED, name.place, message);
            let note = "no type of EXPRESS 1994 holds all its values as files write them";
            self.warnings.borrow_mut().push(warning.with_note(note));
            ty
        })
    }

    /// The type of 1994 that all of `concrete` narrow, and any other value too if `is_left_open`.
    fn close(
        &self,
        id: AttributeId,
        mut concrete: Vec<&'a Type>,
        is_left_open: bool,
    ) -> Option<String> {
        let (library, attribute) = (self.library, &self.library[id]);
        let (mut ty, mut text) = (&attribute.ty, String::new());
        while let Type::Aggregate(aggregate) = ty {
            let inner = concrete.iter().map(|&each| library.aggregate(each));
            let inner: Vec<&'a Aggregate> = inner.collect::<Option<_>>()?;
            text += &self.head(&self.common_shape(aggregate, &inner, is_left_open)?);
            (ty, concrete) = (&aggregate.element, inner.iter().map(|it| &it.element).collect());
        }
        if !matches!(ty, Type::Generic | Type::GenericEntity) {
            return Some(text + &self.type_text(ty));
        }
        let is_any_entity =
            matches!(ty, Type::GenericEntity) && (is_left_open || concrete.is_empty());
        let members: Option<Vec<_>> = match is_any_entity {
            true => Some(
                self.root
                    .entities()
                    .filter(|&it| library[it].supertypes.is_empty())
                    .map(Declaration::from)
                    .collect(),
            ),
            false if is_left_open => return None,
            false => concrete.iter().map(|ty| self.as_member(ty)).collect(),
        };
        let Some(members) = members else {
            let first = self.type_text(concrete.first()?);
            return concrete.iter().all(|ty| self.type_text(ty) == first).then(|| text + &first);
        };
        let name = self.names.invent(&format!(
            "{}_{}_select",
            self.names.of(attribute.owner),
            attribute.name
        ));
        let select = format!("TYPE {name} = {}; END_TYPE;", self.select_of(members.into_iter()));
        self.added.borrow_mut().push((TYPES, name.clone(), select));
        Some(text + &name)
    }

    /// An entity or a select: its values are written the same as a member of a select.
    fn as_member(&self, ty: &Type) -> Option<Declaration> {
        match *ty {
            Type::Entity(entity) => Some(entity.into()),
            Type::Defined(defined) if self.library.is_select(defined) => Some(defined.into()),
            _ => None,
        }
    }

    fn common_shape(
        &self,
        general: &Aggregate,
        concrete: &[&Aggregate],
        is_left_open: bool,
    ) -> Option<Aggregate> {
        use AggregateKind::{Any, Array, Bag, Set};
        let mut shape = general.clone();
        let lacks_bounds =
            |it: &Aggregate| it.kind == Array && matches!(it.lower, Bound::Indeterminate);
        if is_left_open && (shape.kind == Any || lacks_bounds(&shape)) {
            return None;
        }
        if shape.kind == Any {
            shape.kind = concrete.first().map_or(Bag, |first| first.kind);
            if concrete.iter().any(|it| it.kind != shape.kind) {
                // A SET narrows a BAG.
                shape.kind =
                    concrete.iter().all(|it| matches!(it.kind, Set | Bag)).then_some(Bag)?;
            }
            if shape.kind == Array {
                shape.lower = Bound::Indeterminate;
            }
        }
        if lacks_bounds(&shape) {
            let bounds = |it: &Aggregate| {
                self.library.bound_value(&it.lower).zip(self.library.bound_value(&it.upper))
            };
            let (lower, upper) = concrete.first().map_or(Some((1, 1)), |first| bounds(first))?;
            if concrete.iter().any(|it| bounds(it) != Some((lower, upper))) {
                return None;
            }
            (shape.lower, shape.upper) = (Bound::Fixed(lower), Bound::Fixed(upper));
            shape.optional |= concrete.iter().any(|it| it.optional);
        }
        Some(shape)
    }

    /// An aggregate up to its element, as in `LIST [1:?] OF `.
    fn head(&self, aggregate: &Aggregate) -> String {
        let bare = Aggregate { element: Type::Unresolved, ..aggregate.clone() };
        self.library.type_text(&Type::Aggregate(bare.into())).trim_end_matches('?').to_owned()
    }

    /// A type under the long form's names.
    pub(super) fn type_text(&self, mut ty: &Type) -> String {
        let mut text = String::new();
        while let Type::Aggregate(aggregate) = ty {
            text += &self.head(aggregate);
            ty = &aggregate.element;
        }
        match *ty {
            Type::Entity(entity) => text + self.names.of(entity),
            Type::Defined(defined) => text + self.names.of(defined),
            _ => text + &self.library.type_text(ty),
        }
    }
}
