//! Settles the values whose reading depends on their attribute's type.
//!
//! An integer where the schema wants a `REAL` becomes that real, and `.T.`, `.F.` or `.U.` becomes
//! an item where it wants an enumeration. Whatever else is wrong is left for validation to report.

use std::mem::discriminant;

use express_dictionary::defs::{AggregateKind, Bound, Type};
use express_dictionary::{Base, Slot, Tables, TypeWalks};

use super::cell::{Cell, Chunk, Tag};
use crate::model::letter;
use crate::{Dictionary, TypeId, ValueRef};

/// The advice where integers stand side by side and there are too many of them.
pub(crate) const DECIMAL_COMMA: &str =
    "if a comma stands for a decimal point here, write `2.05` for `2,05`";

/// The gravest place of an integer in a value, where Part 21 would have a real.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum IntegerFor {
    Nothing,
    /// It stays an integer.
    Number,
    /// It became a real.
    Real,
}

/// Settles the cell at `at`, which is in `slot`.
pub(crate) fn conform(
    dictionary: &Dictionary,
    chunk: &mut Chunk,
    at: usize,
    slot: &Slot,
) -> IntegerFor {
    settle(dictionary, chunk, at, base_of_slot(dictionary, slot))
}

/// The type that a slot's value is read as.
///
/// A redeclaration may narrow REAL to INTEGER, so the last declaration decides. But where it widens
/// INTEGER to REAL, both types hold, and an integer must stay one.
#[inline]
pub(crate) fn base_of_slot<'d>(dictionary: &'d Dictionary, slot: &Slot) -> Base<'d> {
    let ty = |id| &dictionary.attribute_def(id).ty;
    let first = ty(slot.origin());
    let deciding = match slot.declarations[..] {
        [_, .., last] if !matches!(dictionary.innermost(first), Base::Plain(Type::Integer)) => {
            ty(last)
        }
        _ => first,
    };
    dictionary.base(deciding)
}

fn settle(dictionary: &Dictionary, chunk: &mut Chunk, at: usize, base: Base<'_>) -> IntegerFor {
    let cell = chunk.cells[at];
    let element = match (cell.tag(), base) {
        (Tag::Integer | Tag::WideInteger, Base::Plain(Type::Real)) => {
            chunk.cells[at] = Cell::real(chunk.integer_of(cell) as f64);
            return IntegerFor::Real;
        }
        (Tag::Integer | Tag::WideInteger, Base::Plain(Type::Number)) => return IntegerFor::Number,
        (Tag::Logical, Base::Enumeration(..)) => {
            chunk.cells[at] = chunk.text(Tag::Enumeration, letter(cell.as_logical()));
            return IntegerFor::Nothing;
        }
        (Tag::Typed, _) => {
            let Some(ty) = chunk.pair_of(cell).0.as_type() else { return IntegerFor::Nothing };
            return settle(dictionary, chunk, cell.offset() + 1, dictionary.base_of(ty));
        }
        (Tag::List, Base::Plain(Type::Aggregate(def))) => dictionary.base(&def.element),
        (Tag::List, Base::Plain(Type::Generic)) => base,
        _ => return IntegerFor::Nothing,
    };
    let mut gravest = IntegerFor::Nothing;
    if !matches!(element, Base::Plain(Type::Integer | Type::Entity(_))) {
        for at in chunk.range(cell) {
            gravest = gravest.max(settle(dictionary, chunk, at, element));
        }
    }
    gravest
}

/// Whether an aggregate in a value has more elements than its type `ty` allows.
pub(crate) fn is_overfull(dictionary: &Dictionary, chunk: &Chunk, cell: Cell, ty: &Type) -> bool {
    let (Tag::List, Base::Plain(Type::Aggregate(def))) = (cell.tag(), dictionary.base(ty)) else {
        return false;
    };
    let elements = chunk.items_of(cell);
    let most = match (def.kind, def.lower, def.upper) {
        (AggregateKind::Array, Bound::Fixed(first), Bound::Fixed(last)) => {
            last.saturating_sub(first).saturating_add(1)
        }
        (AggregateKind::Array, ..) => i64::MAX,
        (_, _, Bound::Fixed(most)) => most,
        _ => i64::MAX,
    };
    elements.len() as i64 > most
        || elements.iter().any(|&element| is_overfull(dictionary, chunk, element, &def.element))
}

/// Gives a value its keyword where a redeclaration narrows a select to one of its types. The value
/// is still one of the select, to Part 21 and to the supertype. For the same reason, a whole real
/// becomes an integer where a redeclaration widens an `INTEGER`.
pub(crate) fn add_keywords(dictionary: &Dictionary, chunk: &mut Chunk, at: usize, slot: &Slot) {
    let ty = |id| &dictionary.attribute_def(id).ty;
    for &narrowed in slot.declarations[1..].iter().rev() {
        add_keyword(dictionary, chunk, at, ty(slot.origin()), ty(narrowed));
    }
}

fn add_keyword(
    dictionary: &Dictionary,
    chunk: &mut Chunk,
    at: usize,
    origin: &Type,
    narrowed: &Type,
) {
    let cell = chunk.cells[at];
    match (dictionary.base(origin), dictionary.base(narrowed), narrowed) {
        _ if matches!(cell.tag(), Tag::Typed | Tag::Reference | Tag::Unset | Tag::Derived) => {}
        (_, Base::Select(_), _) => {}
        (Base::Select(select), ..) => {
            if let Some(keyword) = keyword_in(dictionary, select, narrowed) {
                chunk.cells[at] = chunk.typed(keyword, cell);
            }
        }
        (Base::Plain(Type::Integer), Base::Plain(Type::Real | Type::Number), _)
            if cell.tag() == Tag::Real =>
        {
            if let Some(whole) = ValueRef::Real(cell.as_real()).as_integer() {
                chunk.cells[at] = chunk.integer(whole);
            }
        }
        (Base::Plain(Type::Aggregate(origin)), Base::Plain(Type::Aggregate(narrowed)), _)
            if cell.is(Tag::List) =>
        {
            for at in chunk.range(cell) {
                add_keyword(dictionary, chunk, at, &origin.element, &narrowed.element);
            }
        }
        _ => {}
    }
}

/// The keyword that a value of `ty` has in `select`: the member that `ty` is defined in terms of, or
/// else one that is built like it. Where that leaves none or a guess, it is `ty`'s own name, if any.
pub(crate) fn keyword_in(dictionary: &Dictionary, select: TypeId, ty: &Type) -> Option<TypeId> {
    let domain = dictionary.select_domain(select);
    let named = match *ty {
        Type::Defined(id) => Some(id),
        _ => None,
    };
    if let Some(member) = named.and_then(|id| domain.member_for(dictionary, id)) {
        return Some(member);
    }
    let Base::Plain(own) = dictionary.base(ty) else { return named };
    let is_alike = |&member: &TypeId| match (own, dictionary.base_of(member)) {
        (Type::Aggregate(own), Base::Plain(Type::Aggregate(other))) => own.kind == other.kind,
        (_, Base::Plain(other)) => discriminant(own) == discriminant(other),
        _ => false,
    };
    let mut alike = domain.types.iter().copied().filter(is_alike);
    let first = alike.next();
    // Of two reals, one may be a mass and the other a length.
    let is_guess = !matches!(own, Type::Aggregate(_)) && alike.next().is_some();
    if is_guess { named } else { first.or(named) }
}
