//! `TYPEOF`: a value's entities or its chain of defined types, its simple types, and the selects
//! that admit it. A test for one name is a lookup, and builds no set.

use express_dictionary::code::{Named, Simple};
use express_dictionary::defs::{AggregateKind, Type};
use express_dictionary::{Base, Tables, TypeWalks};

use crate::TypeId;
use crate::rules::machine::{Machine, Optimisation, Sort};
use crate::rules::values::{Aggregate, Value};

/// A simple type and those that it specialises.
fn generalised(simple: Option<Simple>) -> impl Iterator<Item = Simple> {
    std::iter::successors(simple, |simple| match simple {
        Simple::Integer => Some(Simple::Real),
        Simple::Real => Some(Simple::Number),
        Simple::Boolean => Some(Simple::Logical),
        Simple::Set => Some(Simple::Bag),
        _ => None,
    })
}

impl<'m> Machine<'m> {
    fn sort(&self, value: &Value<'m>) -> Sort {
        if let Some(shape) = self.shape(value) {
            return Sort::Shape(shape);
        }
        let ty = value.tag().id();
        let is_logical = |id| matches!(self.dictionary.base_of(id), Base::Plain(Type::Logical));
        let simple = match value {
            Value::Integer(..) => Some(Simple::Integer),
            Value::Real(..) => Some(Simple::Real),
            Value::Logical(truth, _) if truth.to_bool().is_none() || ty.is_some_and(is_logical) => {
                Some(Simple::Logical)
            }
            Value::Logical(..) => Some(Simple::Boolean),
            Value::Str(..) | Value::String(..) | Value::Name(_) => Some(Simple::String),
            Value::Binary(..) => Some(Simple::Binary),
            Value::Aggregate(all, _) => Some(match all.kind {
                AggregateKind::Array => Simple::Array,
                AggregateKind::Set => Simple::Set,
                AggregateKind::Bag if all.was_set => Simple::Set,
                AggregateKind::Bag => Simple::Bag,
                AggregateKind::List | AggregateKind::General => Simple::List,
            }),
            _ => None,
        };
        Sort::Other(simple, ty)
    }

    /// `name IN TYPEOF(value)`
    #[inline]
    pub(crate) fn is(&mut self, value: &Value<'m>, name: Named) -> bool {
        match name {
            _ if !self.may_use(Optimisation::Caches) => self.is_listed(value, name),
            Named::Entity(entity) => self.is_entity(value, entity),
            _ => self.is_other(self.sort(value), self.program.spellings().original(name)),
        }
    }

    #[cold]
    fn is_listed(&mut self, value: &Value<'m>, name: Named) -> bool {
        let Value::Aggregate(all, _) = self.type_of(value) else { return false };
        all.items().iter().any(|item| matches!(*item, Value::Name(other) if other == name))
    }

    fn is_other(&mut self, sort: Sort, name: Named) -> bool {
        match (name, sort) {
            (Named::Entity(entity), Sort::Shape(shape)) => self.layout(shape).is(entity),
            (Named::Simple(name), Sort::Other(simple, _)) => generalised(simple).any(|s| s == name),
            (Named::Type(id), _) => {
                if let Some(&known) = self.caches.type_members.get(&(sort, id)) {
                    return known;
                }
                let is_member = self.is_of_type(sort, id);
                self.caches.type_members.insert((sort, id), is_member);
                is_member
            }
            _ => false,
        }
    }

    fn is_of_type(&self, sort: Sort, id: TypeId) -> bool {
        let dictionary = self.dictionary;
        match (dictionary.base_of(id), sort) {
            (Base::Select(select), Sort::Shape(shape)) => {
                dictionary.select_domain(select).admits_instance(self.layout(shape))
            }
            (Base::Select(select), Sort::Other(_, Some(own))) => {
                dictionary.select_domain(select).admits_type(dictionary, own)
            }
            (Base::Plain(Type::Entity(entity)), Sort::Shape(shape)) => {
                self.layout(shape).is(*entity)
            }
            (_, Sort::Other(_, Some(own))) => {
                dictionary.generalizations(own).any(|link| link == id)
            }
            _ => false,
        }
    }

    pub(crate) fn count_types(&mut self, value: &Value<'m>, names: &'m [Named]) -> Value<'m> {
        let key = (self.sort(value), names.as_ptr());
        if self.may_use(Optimisation::Caches)
            && let Some(&known) = self.caches.type_counts.get(&key)
        {
            return Value::count(known);
        }
        let count = names.iter().filter(|&&name| self.is(value, name)).count();
        self.caches.type_counts.insert(key, count);
        Value::count(count)
    }

    pub(crate) fn type_of(&mut self, value: &Value<'m>) -> Value<'m> {
        let sort = self.sort(value);
        if let Some(known) = self.caches.type_sets.get(&sort) {
            return known.clone();
        }
        let mut names: Vec<Named> = match sort {
            Sort::Shape(shape) => {
                self.layout(shape).entities().iter().rev().map(|&id| Named::Entity(id)).collect()
            }
            Sort::Other(simple, _) => generalised(simple).map(Named::Simple).collect(),
        };
        let types = self.dictionary.defined_types().map(|ty| ty.id());
        names.extend(types.filter(|&id| self.is_of_type(sort, id)).map(Named::Type));
        for (at, rename) in (0..).zip(&self.program.spellings().renames) {
            if names.contains(&rename.1) {
                names.push(Named::Renamed(at));
            }
        }
        let names = names.into_iter().map(Value::Name).collect();
        let set = Aggregate::new(AggregateKind::Set, names).into_value();
        self.caches.type_sets.insert(sort, set.clone());
        set
    }
}
