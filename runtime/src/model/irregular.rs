//! Records that parsed, but do not fit the schema's entities.

use express_dictionary::Tables;

use super::record::{Record, State};
use super::{Instance, ListRef, Model, Value, ValueRef};

impl<'m> Instance<'m> {
    /// The keywords and values of an irregular instance, as written.
    pub(crate) fn parts_as_written(self) -> impl Iterator<Item = (&'m str, ListRef<'m>)> {
        let written = self.as_written();
        let complex = if let Some(ValueRef::List(parts)) = written { Some(parts) } else { None };
        written.into_iter().chain(complex.into_iter().flatten()).filter_map(|part| match part {
            ValueRef::Typed(part) => Some((part.keyword(), part.value().as_list()?)),
            _ => None,
        })
    }

    /// Whether the value in a slot is sure to be that attribute's. Part 21 gives values by position
    /// alone, so where a record has too few or too many, any of them may be another attribute's.
    /// Each part of a complex instance is counted by itself.
    #[inline]
    pub(crate) fn is_placed(self, slot: usize) -> bool {
        self.is_well_formed() || self.is_in_counted_part(slot)
    }

    /// Whether every slot [is placed](Self::is_placed).
    pub(crate) fn is_all_placed(self) -> bool {
        self.is_well_formed() || (0..self.layout().slots().len()).all(|slot| self.is_placed(slot))
    }

    #[cold]
    fn is_in_counted_part(self, slot: usize) -> bool {
        let (dictionary, layout) = (self.model.dictionary(), self.layout());
        let Some(ValueRef::List(_)) = self.as_written() else {
            let only = self.parts_as_written().next();
            return only.is_some_and(|(_, values)| values.len() == layout.slots().len());
        };
        let owner = layout.slots()[slot].origin().entity();
        let keyword = dictionary.entity_keyword(owner);
        let part = self.parts_as_written().find(|(own, _)| own.eq_ignore_ascii_case(keyword));
        match (part, layout.own_slots(owner)) {
            (Some((_, values)), Some(slots)) => values.len() == slots.len(),
            _ => false,
        }
    }
}

impl Model {
    /// The keyword of each record, and of each part of a complex one, that names no entity of the
    /// schema. User-defined keywords, which start with `!`, are not among them.
    pub fn unknown_keywords(&self) -> impl Iterator<Item = &str> {
        let irregular = self.instances().filter(|it| it.record().state == State::Irregular);
        let keywords = irregular.flat_map(Instance::parts_as_written).map(|(keyword, _)| keyword);
        keywords.filter(|it| !it.starts_with('!') && self.dictionary().entity(it).is_none())
    }

    /// Adds a record of an entity that the schema lacks, as reading one from a file would. It is
    /// written out again, and validation reports it.
    pub(crate) fn insert_unknown(&mut self, keyword: &str, values: Vec<Value>) -> u32 {
        let name = self.unused_name();
        let index = self.add_record(Record::new(name, State::Reserved));
        let written = Value::named(keyword, Value::List(values));
        self.put_as_written(index, self.shapes.unknown, &[], Some(&written));
        index
    }
}
