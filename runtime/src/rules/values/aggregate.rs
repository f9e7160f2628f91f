//! An aggregate value, which indexes its elements once it is large and has been searched before.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use express_dictionary::defs::{AggregateKind, AggregateType};
use rustc_hash::FxHashMap;

use super::path_index::PathIndex;
use super::value::{Bulk, Tag, Value, mix};

/// Up to this many elements, a search goes through them all.
pub(crate) const FEW: usize = 16;
/// The same for a search for an instance, which is quicker.
pub(crate) const SCANNED: usize = 64;
/// An index costs about as much as this many searches, so it is built for the one after them.
const PLAIN_SEARCHES: u32 = 2;

pub(crate) struct Aggregate<'m> {
    /// `General` for an initializer that nothing has given a kind yet.
    pub(crate) kind: AggregateKind,
    /// The index of the first element.
    pub(crate) first: i64,
    /// The type that it was read or assigned as.
    pub(crate) declared: Option<&'m AggregateType>,
    /// The record that it was read from, which is `SELF` to the bounds of `declared`.
    pub(crate) holder: Option<u32>,
    /// It is a set in the place of a bag parameter, and still a set to `TYPEOF`.
    pub(crate) was_set: bool,
    /// It comes from a query, so the lower bound of `declared` does not apply.
    pub(crate) is_filtered: bool,
    pub(crate) bulk: Bulk,
    items: Vec<Value<'m>>,
    searches: Cell<u32>,
    indexes: OnceCell<Box<Indexes<'m>>>,
}

#[derive(Default)]
pub(crate) struct Indexes<'m> {
    elements: OnceCell<Index>,
    pub(crate) paths: RefCell<Vec<Rc<PathIndex<'m>>>>,
}

/// Chains the positions of the elements that have one fingerprint, from the last to the first.
#[derive(Default)]
pub(crate) struct Index {
    last: FxHashMap<u64, u32>,
    earlier: Vec<Option<u32>>,
    pub(crate) has_names: bool,
    pub(crate) has_strings: bool,
    /// Whether an element is `?` or may hold one, so that a failed search is not the answer.
    pub(crate) has_gaps: bool,
}

impl Index {
    fn add(&mut self, item: &Value<'_>) {
        self.earlier.push(self.last.insert(item.fingerprint(), self.earlier.len() as u32));
        self.has_names |= matches!(item, Value::Name(_));
        self.has_strings |= item.as_str().is_some();
        self.has_gaps |= item.has_gaps();
    }

    pub(crate) fn positions(&self, item: &Value<'_>) -> impl Iterator<Item = usize> + use<'_> {
        let last = self.last.get(&item.fingerprint()).copied();
        std::iter::successors(last, |&at| self.earlier[at as usize]).map(|at| at as usize)
    }
}

impl<'m> Aggregate<'m> {
    #[inline]
    pub(crate) fn new(kind: AggregateKind, items: Vec<Value<'m>>) -> Aggregate<'m> {
        Aggregate {
            kind,
            first: 1,
            declared: None,
            holder: None,
            was_set: false,
            is_filtered: false,
            bulk: Bulk::of(&items),
            items,
            searches: Cell::new(0),
            indexes: OnceCell::new(),
        }
    }

    /// One of the same type with other elements.
    pub(crate) fn with(&self, items: Vec<Value<'m>>) -> Aggregate<'m> {
        let Aggregate { kind, first, declared, holder, is_filtered, .. } = *self;
        Aggregate { first, declared, holder, is_filtered, ..Aggregate::new(kind, items) }
    }

    #[inline]
    pub(crate) fn into_value(self) -> Value<'m> {
        Value::Aggregate(Rc::new(self), Tag::NONE)
    }

    #[inline]
    pub(crate) fn items(&self) -> &[Value<'m>] {
        &self.items
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether assignment would leave its elements alone: it has been through one, or came from the model.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.declared.is_some()
            || matches!(self.kind, AggregateKind::Set | AggregateKind::Bag)
                && matches!(self.items.first(), Some(Value::Instance(_)))
    }

    #[inline]
    pub(crate) fn has_instance(&self, index: u32) -> bool {
        self.items.iter().any(|item| matches!(*item, Value::Instance(other) if other == index))
    }

    pub(crate) fn is_unordered(&self) -> bool {
        matches!(self.kind, AggregateKind::Set | AggregateKind::Bag)
    }

    /// The position of the element that EXPRESS indexes so, or would.
    #[inline]
    pub(crate) fn position(&self, index: i64) -> Option<usize> {
        usize::try_from(index.checked_sub(self.first)?).ok()
    }

    #[inline]
    pub(crate) fn push(&mut self, item: Value<'m>) {
        if let Some(indexes) = self.indexes.get_mut() {
            indexes.paths.get_mut().clear();
            if let Some(index) = indexes.elements.get_mut() {
                index.add(&item);
            }
        }
        self.was_set = false;
        self.bulk.add(&item);
        self.items.push(item);
    }

    pub(crate) fn insert(&mut self, position: usize, item: Value<'m>) {
        self.forget();
        self.bulk.add(&item);
        self.items.insert(position, item);
    }

    pub(crate) fn replace(&mut self, position: usize, item: Value<'m>) {
        self.forget();
        self.bulk.remove(&self.items[position]);
        self.bulk.add(&item);
        self.items[position] = item;
    }

    pub(crate) fn remove(&mut self, position: usize) {
        self.forget();
        self.bulk.remove(&self.items.remove(position));
    }

    fn forget(&mut self) {
        self.was_set = false;
        self.indexes.take();
        self.searches.set(0);
    }

    /// Counts a search, and says whether it is worth an index.
    #[inline]
    pub(crate) fn is_searched_often(&self) -> bool {
        self.len() > FEW
            && self.searches.replace(self.searches.get().saturating_add(1)) >= PLAIN_SEARCHES
    }

    pub(crate) fn indexes(&self) -> &Indexes<'m> {
        self.indexes.get_or_init(Box::default)
    }

    pub(crate) fn is_indexed(&self) -> bool {
        self.indexes.get().is_some_and(|indexes| indexes.elements.get().is_some())
    }

    pub(crate) fn index(&self) -> &Index {
        self.indexes().elements.get_or_init(|| {
            let mut index = Index::default();
            index.last.reserve(self.len());
            for item in &self.items {
                index.add(item);
            }
            index
        })
    }

    /// The same in any order of the elements, since a list can equal a set.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.items
            .iter()
            .map(|item| mix(item.fingerprint()))
            .fold(self.len() as u64, u64::wrapping_add)
    }
}

/// A copy is made to be changed, so it has room to grow and no index.
impl Clone for Aggregate<'_> {
    fn clone(&self) -> Self {
        let mut items = Vec::with_capacity(self.len() + 2);
        items.extend_from_slice(&self.items);
        Aggregate { items, searches: Cell::new(0), indexes: OnceCell::new(), ..*self }
    }
}
