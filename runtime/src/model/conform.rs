//! Settles the values whose reading depends on their attribute's type.
//!
//! An integer where the schema wants a `REAL` becomes that real, and `.T.`, `.F.` or `.U.` becomes
//! an item where it wants an enumeration. Whatever else is wrong is left for validation to report.

use express_dictionary::defs::Type;
use express_dictionary::{Base, Slot, Tables, TypeWalks};

use super::cell::{Cell, Chunk, Tag};
use crate::model::letter;
use crate::{Dictionary, TypeId};

/// Settles the cell at `at`, which is in `slot`. Says whether an integer became a real.
pub(crate) fn conform(dictionary: &Dictionary, chunk: &mut Chunk, at: usize, slot: &Slot) -> bool {
    // A redeclaration may narrow REAL to INTEGER, so the last declaration decides.
    let ty = &dictionary.attribute_def(slot.declarations[slot.declarations.len() - 1]).ty;
    settle(dictionary, chunk, at, dictionary.base(ty))
}

fn settle(dictionary: &Dictionary, chunk: &mut Chunk, at: usize, base: Base<'_>) -> bool {
    let cell = chunk.cells[at];
    match (cell.tag(), base) {
        (Tag::Integer | Tag::WideInteger, Base::Plain(Type::Real)) => {
            chunk.cells[at] = Cell::real(chunk.integer_of(cell) as f64);
            true
        }
        (Tag::Logical, Base::Enumeration(..)) => {
            chunk.cells[at] = chunk.text(Tag::Enumeration, letter(cell.as_logical()));
            false
        }
        (Tag::List, Base::Plain(Type::Aggregate(aggregate))) => {
            let element = dictionary.base(&aggregate.element);
            !matches!(element, Base::Plain(Type::Integer | Type::Entity(_)))
                && chunk
                    .range(cell)
                    .fold(false, |any, at| settle(dictionary, chunk, at, element) | any)
        }
        (Tag::List, Base::Plain(Type::Generic)) => {
            chunk.range(cell).fold(false, |any, at| settle(dictionary, chunk, at, base) | any)
        }
        (Tag::Typed, _) => (chunk.pair_of(cell).0.as_type())
            .is_some_and(|ty| settle(dictionary, chunk, cell.offset() + 1, dictionary.base_of(ty))),
        _ => false,
    }
}

/// Gives a value its keyword where a redeclaration narrows a select to one of its types. The value
/// is still one of the select, to Part 21 and to the supertype.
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
        (Base::Select(select), _, Type::Defined(id)) => {
            chunk.cells[at] = chunk.typed(keyword_in(dictionary, select, *id), cell);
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

/// `ty` if the select admits it, or else the member that is the same kind of aggregate.
fn keyword_in(dictionary: &Dictionary, select: TypeId, ty: TypeId) -> TypeId {
    let kind = |id| match dictionary.base_of(id) {
        Base::Plain(Type::Aggregate(def)) => Some(def.kind),
        _ => None,
    };
    let domain = dictionary.select_domain(select);
    let alike = domain.types.iter().find(|&&member| kind(ty).is_some() && kind(member) == kind(ty));
    alike.copied().filter(|_| !domain.admits_type(dictionary, ty)).unwrap_or(ty)
}
