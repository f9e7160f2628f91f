//! Changes of defined types, and whether a new type takes every value of an old one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::side::has_other_words;
use super::{BOTH, Breaks, Differ, FILES, RUST, Side, listed};
use crate::model::{
    Aggregate, AggregateKind, Bound, Declaration, Name, Type, TypeId, Underlying, Width,
};

/// The members or items of a type, each with its key.
type Domain<'a> = Vec<(String, &'a Name)>;

impl<'a> Side<'a> {
    /// Whether a type adds members or items to a base, and is compared apart from it.
    pub(super) fn extends_base(&self, ty: TypeId) -> bool {
        let has_own = !self.members(ty).is_empty() || !self.items(ty).is_empty();
        self.is_own && self.library[ty].based_on().is_some() && has_own
    }

    fn members(&self, ty: TypeId) -> Domain<'a> {
        let members = match &self.library[ty].underlying {
            Underlying::Select(select) if self.is_own => select.members.clone(),
            _ => self.root.select_members(ty).iter().map(|each| each.member).collect(),
        };
        members.into_iter().map(|member| (self.key(member), self.root.name(member))).collect()
    }

    fn items(&self, ty: TypeId) -> Domain<'a> {
        let mut items = self.root.enumeration_items(ty);
        items.retain(|&(_, listed_by)| !self.is_own || listed_by == ty);
        items.iter().map(|(item, _)| (item.name.to_ascii_lowercase(), &item.name)).collect()
    }

    /// What decides a type's spelling in Rust.
    fn rust_shape(&self, ty: &Type) -> String {
        match ty {
            Type::Aggregate(aggregate) => {
                format!("[{} {}]", self.rust_shape(&aggregate.element), aggregate.optional)
            }
            Type::Real(_) | Type::Number => "f64".to_owned(),
            Type::String(_) => "String".to_owned(),
            Type::Binary(_) => "Bits".to_owned(),
            other => self.ty(other),
        }
    }
}

impl<'a> Differ<'a> {
    pub(super) fn defined_type(&mut self, old: TypeId, new: TypeId) {
        let (before, after, name) =
            (&self.old.library[old], &self.new.library[new], self.new.root.name(new));
        match (&before.underlying, &after.underlying) {
            (Underlying::Alias(a), Underlying::Alias(b)) => self
                .retyped(a, b)
                .into_iter()
                .for_each(|(breaks, what)| self.changed(name, breaks, what)),
            (Underlying::Select(_), Underlying::Select(_)) => {
                let files = !self.takes_members(old, new);
                self.domain(name, "members", (self.old.members(old), self.new.members(new)), files);
                self.base(name, old, new);
            }
            (Underlying::Enumeration(_), Underlying::Enumeration(_)) => {
                self.domain(name, "items", (self.old.items(old), self.new.items(new)), true);
                self.lasting_items(name, old, new);
                self.base(name, old, new);
            }
            _ => {
                let files = !self.takes_values(&Type::Defined(old), &Type::Defined(new));
                let kind = |side: &Side<'_>, underlying: &Underlying| match underlying {
                    Underlying::Alias(ty) => format!("`{}`", side.library.type_text(ty)),
                    Underlying::Select(_) => "a select".to_owned(),
                    Underlying::Enumeration(_) => "an enumeration".to_owned(),
                };
                let what = format!(
                    "is now {}; it was {}",
                    kind(&self.new, &after.underlying),
                    kind(&self.old, &before.underlying)
                );
                self.changed(name, Breaks { files, rust: true }, what);
            }
        }
        self.where_rules((old.into(), &before.where_rules), (new.into(), &after.where_rules));
    }

    /// Where an extension is compared by its own members, another base is a change too.
    fn base(&mut self, name: &Name, old: TypeId, new: TypeId) {
        let base = |side: &Side<'_>, ty: TypeId| side.library[ty].based_on().map(|it| side.key(it));
        if self.new.is_own && base(&self.old, old) != base(&self.new, new) {
            self.changed(name, BOTH, "is BASED_ON another type");
        }
    }

    /// The spelling and the order of the items that both sides have.
    fn lasting_items(&mut self, name: &Name, old: TypeId, new: TypeId) {
        let (before, after) = (self.old.items(old), self.new.items(new));
        let old_positions: FxHashMap<_, _> = before.iter().map(|(key, _)| key).zip(0..).collect();
        let mut positions = Vec::new();
        for (key, item) in &after {
            let Some(&position) = old_positions.get(key) else { continue };
            positions.push(position);
            let (_, was): &(String, &Name) = &before[position];
            if has_other_words(was, item) {
                self.changed(name, RUST, format!("spells its item `{was}` as `{item}`"));
            }
        }
        if !positions.is_sorted() && self.old.library.is_ordered(old) {
            self.changed(name, FILES, "has its items in another order, which `<` and `>` go by");
        }
    }

    /// Reports gained and lost members or items. Either changes a Rust enum.
    fn domain(
        &mut self,
        name: &Name,
        noun: &str,
        (old, new): (Domain<'_>, Domain<'_>),
        loss_breaks_files: bool,
    ) {
        let missing = |all: &[(String, &Name)], from: &[(String, &Name)]| {
            let keys: FxHashSet<_> = from.iter().map(|each| &each.0).collect();
            listed(all.iter().filter(|each| !keys.contains(&each.0)).map(|each| each.1.as_str()))
        };
        for (names, verb, breaks) in [
            (missing(&old, &new), "loses", if loss_breaks_files { BOTH } else { RUST }),
            (missing(&new, &old), "gains", RUST),
        ] {
            if !names.is_empty() {
                self.changed(name, breaks, format!("{verb} {noun}: {names}"));
            }
        }
    }

    /// What a change of type breaks, and the words for it; `None` if the type is the same.
    pub(super) fn retyped(&self, old: &Type, new: &Type) -> Option<(Breaks, String)> {
        (self.old.ty(old) != self.new.ty(new)).then(|| {
            let breaks = Breaks {
                files: !self.takes(old, new),
                rust: self.old.rust_shape(old) != self.new.rust_shape(new),
            };
            (
                breaks,
                format!(
                    "is now `{}`; it was `{}`",
                    self.new.library.type_text(new),
                    self.old.library.type_text(old)
                ),
            )
        })
    }

    /// Whether what a file holds for `old` is valid for `new`.
    fn takes(&self, old: &Type, new: &Type) -> bool {
        self.takes_by_name(old, new).unwrap_or_else(|| self.takes_values(old, new))
    }

    /// The answer, where the names of defined types give it. Two types of one name agree, as a
    /// difference between them is reported at that name.
    fn takes_by_name(&self, old: &Type, new: &Type) -> Option<bool> {
        let (before, after) = (&self.old, &self.new);
        let Type::Defined(new) = *new else { return None };
        let own: Vec<_> = match *old {
            Type::Defined(old) => before.library.renames(old).map(|ty| before.key(ty)).collect(),
            _ => Vec::new(),
        };
        for ty in after.library.renames(new) {
            if own.contains(&after.key(ty)) {
                return Some(true);
            } else if !after.library[ty].where_rules.is_empty() {
                return Some(false);
            }
        }
        None
    }

    /// As [`takes`](Self::takes), but by the structure of the outermost types.
    fn takes_values<'t>(&'t self, mut old: &'t Type, mut new: &'t Type) -> bool {
        let mut seen = FxHashSet::default();
        while let (Some(before), Some(after)) =
            (self.old.library.aggregate(old), self.new.library.aggregate(new))
        {
            if !self.takes_shape(before, after) {
                return false;
            }
            (old, new) = (&before.element, &after.element);
            if let Some(answer) = self.takes_by_name(old, new) {
                return answer;
            }
            // Recursive types that come round to the same pair have agreed all the way.
            if !seen.insert((std::ptr::from_ref(old), std::ptr::from_ref(new))) {
                return true;
            }
        }
        self.takes_elements(old, new)
    }

    /// The same, for two types that are not both aggregates.
    fn takes_elements(&self, old: &Type, new: &Type) -> bool {
        let (before, after) = (&self.old, &self.new);
        match (before.library.underlying(old), after.library.underlying(new)) {
            (_, Type::Generic) | (Type::Entity(_) | Type::GenericEntity, Type::GenericEntity) => {
                true
            }
            (&Type::Defined(old), &Type::Defined(new)) if before.library.is_select(old) => {
                after.library.is_select(new) && self.takes_members(old, new)
            }
            (&Type::Defined(old), &Type::Defined(new)) => {
                let items = after.root.enumeration_items(new);
                before
                    .root
                    .enumeration_items(old)
                    .iter()
                    .all(|(item, _)| items.iter().any(|(other, _)| other.name.is(&item.name)))
            }
            (&Type::Defined(old), &Type::Entity(new)) => {
                before.library.is_select(old)
                    && before
                        .root
                        .select_leaves(old)
                        .iter()
                        .all(|&leaf| self.is_among(leaf, &[new.into()].into_iter().collect()))
            }
            (&Type::Entity(old), &Type::Defined(new)) => {
                self.is_among(old.into(), &after.root.select_leaves(new).into_iter().collect())
            }
            (&Type::Entity(old), &Type::Entity(new)) => {
                self.is_among(old.into(), &[new.into()].into_iter().collect())
            }

            (Type::Integer | Type::Real(_) | Type::Number, Type::Number)
            | (Type::Integer, Type::Integer)
            | (Type::Real(_), Type::Real(_)) => true,
            (Type::Boolean | Type::Logical, Type::Logical) | (Type::Boolean, Type::Boolean) => true,
            (Type::String(old), Type::String(new)) | (Type::Binary(old), Type::Binary(new)) => {
                takes_width(old.as_ref(), new.as_ref())
            }
            _ => false,
        }
    }

    fn takes_members(&self, old: TypeId, new: TypeId) -> bool {
        let leaves = self.new.root.select_leaves(new).into_iter().collect();
        self.old.root.select_leaves(old).into_iter().all(|leaf| self.is_among(leaf, &leaves))
    }

    /// Whether the new counterpart of `old` is one of `leaves`, or a subtype of one.
    fn is_among(&self, old: Declaration, leaves: &FxHashSet<Declaration>) -> bool {
        match self.new.counterpart(&self.old, old) {
            Some(Declaration::Entity(entity)) => self
                .new
                .library
                .lineage(entity)
                .into_iter()
                .any(|supertype| leaves.contains(&supertype.into())),
            other => other.is_some_and(|same| leaves.contains(&same)),
        }
    }

    fn takes_shape(&self, old: &Aggregate, new: &Aggregate) -> bool {
        let is_unique = |each: &Aggregate| each.unique || each.kind == AggregateKind::Set;
        let is_ordered =
            |each: &Aggregate| matches!(each.kind, AggregateKind::List | AggregateKind::Array);
        let sizes = |each: &Aggregate| match (each.kind, &each.lower, &each.upper) {
            (AggregateKind::Array, Bound::Fixed(low), Bound::Fixed(high)) => {
                Some(high.saturating_sub(*low).saturating_add(1)).map(|size| (size, size))
            }
            (_, Bound::Fixed(low), Bound::Fixed(high)) => Some((*low, *high)),
            (_, Bound::Fixed(low), Bound::Indeterminate) => Some((*low, i64::MAX)),
            _ => None,
        };
        let fits = match (sizes(old), sizes(new)) {
            (Some(old), Some(new)) => new.0 <= old.0 && old.1 <= new.1,
            (_, Some((0, i64::MAX))) => true,
            _ => {
                self.old.bound(&old.lower) == self.new.bound(&new.lower)
                    && self.old.bound(&old.upper) == self.new.bound(&new.upper)
            }
        };
        fits && (is_unique(old) || !is_unique(new))
            && (new.optional || !old.optional)
            && (is_ordered(new) || !is_ordered(old))
    }
}

fn takes_width(old: Option<&Width>, new: Option<&Width>) -> bool {
    match (old, new) {
        (_, None) => true,
        (
            Some(Width { size: Bound::Fixed(a), fixed }),
            Some(Width { size: Bound::Fixed(b), fixed: new_fixed }),
        ) => {
            if *new_fixed {
                *fixed && a == b
            } else {
                a <= b
            }
        }
        _ => false,
    }
}
