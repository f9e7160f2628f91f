//! Whether one type is a specialization of another (ISO 10303-11, 9.2.7).
//!
//! Types can hold themselves, but only by way of an aggregate. So a comparison never follows the
//! elements of aggregates at once: it assumes that they narrow, and notes that to be compared in
//! its turn. Where an assumption proves false, what rested on it is compared again. The assumptions
//! that stand at the end support each other, which is what narrowing means for recursive types.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::holdings::Holdings;
use crate::model::{
    Aggregate, AggregateKind, Bound, EntityId, Library, SchemaId, Type, TypeId, Underlying,
    WhereRule, Width,
};

/// Compares types as one schema sees them.
pub(super) struct Narrowing<'a> {
    pub(super) library: &'a Library,
    pub(super) schema: SchemaId,
    pub(super) known: &'a KnownSelects,
}

pub(super) type KnownSelects = RefCell<FxHashMap<(SchemaId, TypeId), Rc<Holdings>>>;

/// A type as it is compared. A member of a select is written nowhere as a [`Type`].
#[derive(Clone, Copy)]
enum Operand<'a> {
    Entity(EntityId),
    Defined(TypeId),
    Other(&'a Type),
}

impl<'a> From<&'a Type> for Operand<'a> {
    fn from(ty: &'a Type) -> Self {
        match *ty {
            Type::Entity(id) => Self::Entity(id),
            Type::Defined(id) => Self::Defined(id),
            _ => Self::Other(ty),
        }
    }
}

/// That `new` narrows `old`.
struct Assumption<'a> {
    new: &'a Type,
    old: &'a Type,
    is_refuted: bool,
    /// The assumptions whose comparison has relied on this one.
    dependents: Vec<usize>,
}

/// The state of one call of [`Narrowing::narrows`].
#[derive(Default)]
struct Assumptions<'a> {
    all: Vec<Assumption<'a>>,
    /// The position in `all`, by the addresses of the two types.
    positions: FxHashMap<(*const Type, *const Type), usize>,
    /// Those that are still to be compared, and the one that is being compared.
    pending: Vec<usize>,
    current: usize,
}

impl<'a> Assumptions<'a> {
    /// Whether `new` narrows `old`, for all that is known so far.
    fn assume(&mut self, new: &'a Type, old: &'a Type) -> bool {
        let at = *self.positions.entry((new, old)).or_insert_with(|| {
            self.pending.push(self.all.len());
            self.all.push(Assumption { new, old, is_refuted: false, dependents: Vec::new() });
            self.all.len() - 1
        });
        self.all[at].dependents.push(self.current);
        !self.all[at].is_refuted
    }
}

impl<'a> Narrowing<'a> {
    pub(super) fn narrows(&self, new: &'a Type, old: &'a Type) -> bool {
        let mut assumed = Assumptions::default();
        assumed.assume(new, old);
        while let Some(at) = assumed.pending.pop() {
            let Assumption { new, old, is_refuted, .. } = assumed.all[at];
            assumed.current = at;
            if !is_refuted && !self.compare(new.into(), old.into(), &mut assumed) {
                assumed.all[at].is_refuted = true;
                assumed.pending.append(&mut assumed.all[at].dependents);
            }
        }
        !assumed.all[0].is_refuted
    }

    fn compare(&self, new: Operand<'a>, old: Operand<'a>, assumed: &mut Assumptions<'a>) -> bool {
        use Operand::{Defined, Entity, Other};
        let library = self.library;
        match (new, old) {
            (Other(Type::Unresolved), _) | (_, Other(Type::Unresolved | Type::Generic)) => true,
            (Defined(new), Defined(old)) if library.renames(new).any(|ty| ty == old) => true,
            (Defined(new), _) if library.is_select(new) => {
                self.select_narrows(library.unaliased(new), old, assumed)
            }
            (_, Defined(old)) if library.is_select(old) => {
                let holdings = self.holdings(old);
                holdings.is_damaged
                    || matches!(new, Entity(new) if holdings.admits(library, new))
                    || leaves(&holdings).any(|leaf| self.compare(new, leaf, assumed))
            }
            (Defined(new), _) => match (library.aliased(new), old) {
                (Some(inner), _) => self.compare(inner.into(), old, assumed),
                (None, Defined(old)) => library
                    .bases(library.unaliased(new))
                    .any(|base| base == old || library[base].damaged),
                _ => false,
            },
            // A narrower aggregate is accepted for a named one, as ISO's own modules need.
            (_, Defined(old)) => match library.aliased(old) {
                Some(inner @ (Type::Aggregate(_) | Type::Entity(_))) => {
                    self.compare(new, inner.into(), assumed)
                }
                other => matches!(other, Some(Type::Unresolved)),
            },
            (Entity(new), Entity(old)) => {
                library.is_subtype(new, old) || library.has_damaged_lineage(new)
            }
            (Entity(_) | Other(Type::GenericEntity), Other(Type::GenericEntity)) => true,
            (Other(Type::Aggregate(new)), Other(Type::Aggregate(old))) => {
                shape_narrows(new, old) && assumed.assume(&new.element, &old.element)
            }
            (Other(new), Other(old)) => simple_narrows(new, old),
            _ => false,
        }
    }

    fn select_narrows(&self, new: TypeId, old: Operand<'a>, assumed: &mut Assumptions<'a>) -> bool {
        let library = self.library;
        if let Operand::Defined(old) = old {
            let old = library.unaliased(old);
            if library.bases(new).any(|base| base == old) {
                return true;
            }
        }
        // A member with the rule FALSE stands in for the members of an empty select.
        let has_no_value = |leaf: Operand<'a>| {
            let is_false = |ty, rule: &WhereRule| {
                library
                    .text(library.place_in(ty, rule.condition.span))
                    .eq_ignore_ascii_case("FALSE")
            };
            matches!(leaf, Operand::Defined(ty) if library[ty].where_rules.iter().any(|rule| is_false(ty, rule)))
        };
        leaves(&self.holdings(new))
            .all(|leaf| has_no_value(leaf) || self.compare(leaf, old, assumed))
    }

    fn holdings(&self, select: TypeId) -> Rc<Holdings> {
        let holdings = || Rc::new(Holdings::of_select(self.library, self.schema, select));
        Rc::clone(self.known.borrow_mut().entry((self.schema, select)).or_insert_with(holdings))
    }

    /// Whether a value of `ty`, or an element of it, can be an instance of `entity`.
    pub(super) fn may_refer_to(&self, ty: &'a Type, entity: EntityId) -> bool {
        let library = self.library;
        let (mut seen, mut pending) = (FxHashSet::default(), vec![Operand::from(ty.innermost())]);
        while let Some(next) = pending.pop() {
            match next {
                Operand::Entity(other) if library.may_overlap(self.schema, entity, other) => {
                    return true;
                }
                Operand::Other(Type::Generic | Type::GenericEntity | Type::Unresolved) => {
                    return true;
                }
                Operand::Defined(ty) if seen.insert(ty) => match &library[ty].underlying {
                    Underlying::Alias(inner) => pending.push(inner.innermost().into()),
                    Underlying::Select(_) => {
                        let holdings = self.holdings(ty);
                        if holdings.is_damaged
                            || holdings.takes_entities
                            || holdings.is_related_to(library, entity)
                        {
                            return true;
                        }
                        pending.extend(leaves(&holdings));
                    }
                    Underlying::Enumeration(_) => {}
                },
                _ => {}
            }
        }
        false
    }
}

fn leaves<'a>(holdings: &Holdings) -> impl Iterator<Item = Operand<'a>> {
    let entities = holdings.entities.iter().copied().map(Operand::Entity);
    entities.chain(holdings.types.iter().copied().map(Operand::Defined))
}

fn simple_narrows(new: &Type, old: &Type) -> bool {
    match (new, old) {
        (Type::Integer, Type::Integer | Type::Real(_) | Type::Number)
        | (Type::Real(_), Type::Real(_) | Type::Number)
        | (Type::Number, Type::Number)
        | (Type::Boolean, Type::Boolean | Type::Logical)
        | (Type::Logical, Type::Logical) => true,
        (Type::String(new), Type::String(old)) | (Type::Binary(new), Type::Binary(old)) => {
            width_narrows(new, old)
        }
        _ => false,
    }
}

fn shape_narrows(new: &Aggregate, old: &Aggregate) -> bool {
    let kind_fits = new.kind == old.kind
        || old.kind == AggregateKind::Any
        || (new.kind, old.kind) == (AggregateKind::Set, AggregateKind::Bag);
    let is_array = old.kind == AggregateKind::Array;
    let lower_fits = match (&new.lower, &old.lower) {
        (Bound::Fixed(new), Bound::Fixed(old)) => new == old || new > old && !is_array,
        _ => true,
    };
    let upper_fits = match (&new.upper, &old.upper) {
        (Bound::Fixed(new), Bound::Fixed(old)) => new == old || new < old && !is_array,
        (Bound::Indeterminate, Bound::Fixed(_)) => false,
        _ => true,
    };
    kind_fits
        && lower_fits
        && upper_fits
        && (new.unique || !old.unique)
        && (old.optional || !new.optional)
}

fn width_narrows(new: &Option<Width>, old: &Option<Width>) -> bool {
    match (new, old) {
        (_, None) => true,
        (None, Some(_)) => false,
        (Some(new), Some(old)) => match (&new.size, &old.size) {
            (Bound::Fixed(a), Bound::Fixed(b)) if old.fixed => new.fixed && a == b,
            (Bound::Fixed(a), Bound::Fixed(b)) => a <= b,
            _ => true,
        },
    }
}
