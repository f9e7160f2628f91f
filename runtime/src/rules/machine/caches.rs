//! What is looked up once and kept, since the model cannot change under a machine.

use std::rc::Rc;

use express_dictionary::code::{Named, Op, Simple};
use express_dictionary::defs::{AttributeKind, Code, Type};
use express_dictionary::{Base, Layout, Tables, TypeWalks};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Role;
use crate::rules::values::{Tag, Value};
use crate::{AttributeId, Dictionary, EntityId, Model, TypeId};

#[derive(Default)]
pub(crate) struct Caches<'m> {
    // Facts of the schema, which the plain machine keeps too.
    pub(crate) access: FxHashMap<(u32, AttributeId), Access<'m>>,
    pub(crate) access_by_name: FxHashMap<(u32, *const u8), Access<'m>>,
    pub(crate) recent_access: RecentAccess<'m>,
    pub(crate) names: FxHashMap<Rc<str>, Option<Named>>,
    /// The combinations of entities that `||` made. Their shapes follow those of the model.
    pub(crate) layouts: Vec<Layout>,
    pub(crate) first_own_shape: u32,
    pub(crate) unions: FxHashMap<(u32, u32), Rc<Union>>,
    pub(crate) type_sets: FxHashMap<Sort, Value<'m>>,
    pub(crate) populations: FxHashMap<EntityId, Value<'m>>,
    /// An empty bag.
    pub(crate) nobody: Option<Value<'m>>,

    // Results, which are kept only with `Optimisation::Caches`.
    /// Large stored aggregates, by record and slot.
    pub(crate) lists: FxHashMap<(u32, u32), Value<'m>>,
    /// The users of instances that have many.
    pub(crate) users: FxHashMap<(u32, Option<Role>), Value<'m>>,
    pub(crate) inverses: FxHashMap<(u32, AttributeId), Value<'m>>,
    pub(crate) is_absent: FxHashMap<EntityId, bool>,
    pub(crate) type_members: FxHashMap<(Sort, TypeId), bool>,
    /// By the address of the instruction's names.
    pub(crate) type_counts: FxHashMap<(Sort, *const Named), usize>,
    /// Integers that meet all rules of a type, such as the 3 of every point's `dim`.
    pub(crate) good_integers: FxHashSet<(TypeId, i64)>,
}

impl Caches<'_> {
    pub(super) fn new(model: &Model) -> Self {
        Caches { first_own_shape: model.shape_count() as u32, ..Caches::default() }
    }
}

/// What `||` makes of two shapes.
pub(crate) struct Union {
    pub(crate) shape: u32,
    pub(crate) slot_count: usize,
    /// For each operand, the slot in the result of each of its own.
    pub(crate) targets: [Vec<u32>; 2],
}

/// The last access for each of some instructions and shapes, in a table without chains. Reading an
/// attribute is the commonest instruction, and this takes a third of the time of a hash map.
#[derive(Default)]
pub(crate) struct RecentAccess<'m> {
    /// Its length is a power of two.
    entries: Vec<Recent<'m>>,
    misses: usize,
}

#[derive(Clone, Copy)]
struct Recent<'m> {
    op: *const Op,
    shape: u32,
    access: Access<'m>,
}

impl<'m> RecentAccess<'m> {
    /// It starts small and grows with its misses, since many machines run only one short rule.
    const FEWEST: usize = 16;
    const MOST: usize = 4096;

    #[inline]
    fn position(&self, op: &Op, shape: u32) -> usize {
        // An odd factor spreads the shapes that one instruction meets.
        let key = std::ptr::from_ref(op).addr() / size_of::<Op>() + shape as usize * 61;
        key & self.entries.len().wrapping_sub(1)
    }

    #[inline]
    pub(crate) fn get(&self, op: &Op, shape: u32) -> Option<Access<'m>> {
        let entry = self.entries.get(self.position(op, shape))?;
        (std::ptr::eq(entry.op, op) && entry.shape == shape).then_some(entry.access)
    }

    pub(crate) fn insert(&mut self, op: &'m Op, shape: u32, access: Access<'m>) {
        self.misses += 1;
        if self.misses > self.entries.len() && self.entries.len() < Self::MOST {
            let empty = Recent { op: std::ptr::null(), shape: 0, access: Access::Absent };
            self.entries = vec![empty; Self::FEWEST.max(4 * self.entries.len())];
            self.misses = 0;
        }
        let position = self.position(op, shape);
        self.entries[position] = Recent { op, shape, access };
    }
}

/// All of a value that its types depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Shape(u32),
    Other(Option<Simple>, Option<TypeId>),
}

/// What an attribute is to the instances of one shape.
#[derive(Clone, Copy)]
pub(crate) enum Access<'m> {
    Slot(u32, Declared<'m>),
    Derived(Code),
    /// By its latest declaration.
    Inverse(AttributeId),
    Absent,
}

/// A type with its defined types seen through.
#[derive(Clone, Copy)]
pub(crate) struct Declared<'m> {
    /// `GENERIC` for a select or an enumeration.
    pub(crate) plain: &'m Type,
    pub(crate) tag: Tag,
    pub(crate) is_select: bool,
}

impl<'m> Declared<'m> {
    #[inline]
    pub(crate) fn new(dictionary: &'m Dictionary, ty: &'m Type) -> Declared<'m> {
        match *ty {
            Type::Defined(id) => Declared::defined(dictionary, id),
            _ => Declared { plain: ty, tag: Tag::NONE, is_select: false },
        }
    }

    pub(crate) fn defined(dictionary: &'m Dictionary, id: TypeId) -> Declared<'m> {
        let (plain, tag) = match dictionary.base_of(id) {
            Base::Plain(plain) => (plain, Tag::of(id)),
            Base::Enumeration(..) => (&Type::Generic, Tag::of(id)),
            Base::Select(_) => (&Type::Generic, Tag::NONE),
        };
        Declared { plain, tag, is_select: tag == Tag::NONE }
    }
}

impl<'m> Access<'m> {
    pub(crate) fn new(dictionary: &'m Dictionary, layout: &Layout, attribute: AttributeId) -> Self {
        let Some(latest) = layout.latest(dictionary, attribute) else { return Access::Absent };
        let def = dictionary.attribute_def(latest);
        match def.kind {
            AttributeKind::Derived(code) => Access::Derived(code),
            AttributeKind::Inverse(_) => Access::Inverse(latest),
            AttributeKind::Explicit => match layout.slot_of(dictionary, latest) {
                Some(slot) => Access::Slot(slot as u32, Declared::new(dictionary, &def.ty)),
                None => Access::Absent,
            },
        }
    }
}
