//! Derived attributes and constants as a program reads them: like stored values.
//!
//! A value with a constructed entity is kept in a model of its own, with copies of the instances
//! that it leads to.

use std::fmt;
use std::rc::Rc;

use express_dictionary::defs::{AttributeKind, Type};
use express_dictionary::{Base, Tables, TypeWalks, Unmatched};
use rustc_hash::FxHashMap;

use super::machine::{Limits, Machine, Switches};
use super::machine_with;
use super::values::{self, Built, EvaluationError, Outcome, Value, damaged};
use crate::model::cell::{Cell, Chunk, Tag};
use crate::model::computed::{Entry, Key};
use crate::model::conform::keyword_in;
use crate::model::record::{Record, State};
use crate::{AttributeId, Dictionary, Instance, Model, ModelError, ValueRef};

/// Why [`Instance::attribute`] has no value. An attribute that is unset is no such case.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AttributeError {
    /// The instance has no attribute of this name.
    NoSuchAttribute {
        /// The instance's entity, or its entities joined with `+`.
        entity: String,
        /// The name that was asked for.
        name: String,
    },
    /// Two of the instance's entities have an attribute of this name.
    Ambiguous(String),
    /// It is derived, and its expression could not be evaluated.
    NotEvaluated(EvaluationError),
}

impl fmt::Display for AttributeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSuchAttribute { entity, name } => {
                write!(f, "`{entity}` has no attribute `{name}`")
            }
            Self::Ambiguous(name) => ModelError::AmbiguousAttribute(name.clone()).fmt(f),
            Self::NotEvaluated(cause) => cause.fmt(f),
        }
    }
}

impl std::error::Error for AttributeError {}

impl<'m> Instance<'m> {
    /// The value of an explicit, derived or inverse attribute, by `name` or `entity.name`, in any
    /// case. One without a value is [`ValueRef::Unset`]. See also [`Instance::evaluate`].
    ///
    /// # Errors
    /// If the name finds no attribute or two, or a derivation cannot be evaluated.
    pub fn attribute(self, name: &str) -> Result<ValueRef<'m>, AttributeError> {
        let (dictionary, layout) = (self.model.dictionary(), self.layout());
        match layout.find(dictionary, name) {
            Ok(attribute) => self.evaluate(attribute).map_err(AttributeError::NotEvaluated),
            Err(Unmatched::Ambiguous) => Err(AttributeError::Ambiguous(name.into())),
            Err(Unmatched::Absent) => Err(AttributeError::NoSuchAttribute {
                entity: layout.name(dictionary),
                name: name.into(),
            }),
        }
    }

    /// The value of an attribute of any kind, by any of its declarations. It is what rules see: a
    /// derivation is evaluated, also one that redeclares an explicit attribute, and `?` is unset.
    ///
    /// An entity that a constructor builds is an instance of a model of its own, which also has
    /// copies of all that the value refers to.
    ///
    /// # Errors
    /// If the derivation has a fault or uses up a budget, or the instance has no such attribute.
    pub fn evaluate(self, attribute: AttributeId) -> Result<ValueRef<'m>, EvaluationError> {
        let Some(latest) = self.declaration(attribute) else {
            let cause = format!("#{} has no such attribute", self.name());
            return Err(EvaluationError::new(&format!("{attribute:?}"), &cause));
        };
        let dictionary = self.model.dictionary();
        let def = dictionary.attribute_def(latest);
        if let (AttributeKind::Explicit, Some(stored)) = (def.kind, self.value(latest)) {
            return Ok(stored);
        }
        // The first declaration says whether the value carries its type, as it does in Part 21.
        let ty = &dictionary.attribute_def(dictionary.origin(latest)).ty;
        let key = Key::Attribute(self.index, latest);
        let value = self.model.computed_value(key, ty, |machine| {
            let value = machine.attribute(self.index, latest)?;
            Ok(as_member(dictionary, value, &def.ty, ty))
        });
        value.map_err(|stop| EvaluationError::new(&def.name, stop.cause()))
    }
}

impl Model {
    /// The value of one of the schema's constants, by its name in any case. See also
    /// [`Instance::evaluate`].
    ///
    /// # Errors
    /// If there is no such constant, or its expression has a fault or uses up a budget.
    pub fn constant(&self, name: &str) -> Result<ValueRef<'_>, EvaluationError> {
        let constants = &self.dictionary().defs().constants;
        let at = constants.iter().position(|def| def.name.eq_ignore_ascii_case(name));
        self.constant_at(at.unwrap_or(constants.len()), name)
    }

    /// By position, which tells apart the constants that two schemas give one name.
    pub(crate) fn constant_at(
        &self,
        at: usize,
        name: &str,
    ) -> Result<ValueRef<'_>, EvaluationError> {
        let Some(def) = self.dictionary().defs().constants.get(at) else {
            return Err(EvaluationError::new(name, "the schema has no such constant"));
        };
        let value =
            self.computed_value(Key::Constant(at), &def.ty, |machine| machine.run(def.code, &[]));
        value.map_err(|stop| EvaluationError::new(&def.name, stop.cause()))
    }

    fn computed_value<'m>(
        &'m self,
        key: Key,
        ty: &'m Type,
        compute: impl FnOnce(&mut Machine<'m>) -> Outcome<Value<'m>>,
    ) -> Outcome<ValueRef<'m>> {
        self.computed(key, || {
            let mut machine = machine_with(Switches::default(), self, None, Limits::of(self));
            let value = compute(&mut machine)?;
            Export::entry(&machine, &value, ty)
        })
    }
}

/// Says which member a value is, where a derivation of the type `own` redeclares a select. `'a'`,
/// derived as a `STRING`, is otherwise no value to a program that reads it through the supertype.
fn as_member<'m>(
    dictionary: &Dictionary,
    value: Value<'m>,
    own: &Type,
    origin: &Type,
) -> Value<'m> {
    let Base::Select(select) = dictionary.base(origin) else { return value };
    let domain = dictionary.select_domain(select);
    let is_member = value.tag().id().is_some_and(|id| domain.admits_type(dictionary, id));
    if is_member || matches!(dictionary.base(own), Base::Select(_)) {
        return value;
    }
    match keyword_in(dictionary, select, own) {
        Some(keyword) => value.tagged(values::Tag::of(keyword)),
        None => value,
    }
}

/// Writes a value of the machine as cells.
struct Export<'a, 'm> {
    machine: &'a Machine<'m>,
    side: Option<Box<Model>>,
    /// The record in `side` for each record of the model, and for each constructed entity.
    copies: FxHashMap<u32, u32>,
    built: FxHashMap<*const Built<'m>, u32>,
    /// The records in `side` that have no values yet, and where to get those.
    pending: Vec<(u32, Value<'m>)>,
}

impl<'m> Export<'_, 'm> {
    fn entry(machine: &Machine<'m>, value: &Value<'m>, ty: &Type) -> Outcome<Entry> {
        let side = value.has_built().then(|| Box::new(Model::new(machine.dictionary)));
        let mut export = Export {
            machine,
            side,
            copies: Default::default(),
            built: Default::default(),
            pending: Vec::new(),
        };
        let (mut chunk, mut held) = (Chunk::default(), Chunk::default());
        let cell = export.cell(&mut chunk, value, ty)?;
        while let Some((index, source)) = export.pending.pop() {
            export.fill(&mut held, index, &source)?;
        }
        if let Some(side) = &mut export.side {
            side.chunks = vec![held];
        }
        Ok(Entry { chunk, cell, side: export.side })
    }

    fn cell(&mut self, chunk: &mut Chunk, value: &Value<'m>, ty: &Type) -> Outcome<Cell> {
        let dictionary = self.machine.dictionary;
        let base = dictionary.base(ty);
        // Only where the declared type leaves it open does Part 21 write the value's own.
        let is_open = matches!(base, Base::Select(_) | Base::Plain(Type::Generic));
        let keyword = if is_open { value.tag().id() } else { None };
        let cell = match (value, keyword.map_or(base, |id| dictionary.base_of(id))) {
            (Value::Integer(value, _), Base::Plain(Type::Real)) => Cell::real(*value as f64),
            (Value::Integer(value, _), _) => chunk.integer(*value),
            (Value::Real(value, _), _) => Cell::real(*value),
            (Value::Logical(value, _), _) => Cell::logical(*value),
            (Value::Item(item, _), _) => chunk.text(Tag::Enumeration, item),
            (Value::Binary(bits, _), _) => chunk.text(Tag::Binary, bits.as_bits().0),
            (Value::Instance(index), _) => Cell::reference(self.instance(*index)),
            (Value::Built(built), _) => Cell::reference(self.constructed(built)?),
            (Value::Aggregate(all, _), base) => {
                let element = base.element();
                let cells: Vec<Cell> = all
                    .items()
                    .iter()
                    .map(|item| self.cell(chunk, item, element))
                    .collect::<Outcome<_>>()?;
                chunk.list(&cells)
            }
            _ => {
                self.machine.text(value).map_or(Cell::UNSET, |text| chunk.text(Tag::String, &text))
            }
        };
        Ok(keyword.map_or(cell, |id| chunk.typed(id, cell)))
    }

    /// The record that stands for an instance of the model: itself, or its copy in `side`.
    fn instance(&mut self, index: u32) -> u32 {
        let Some(side) = &mut self.side else { return index };
        *self.copies.entry(index).or_insert_with(|| {
            let name = self.machine.model.records[index as usize].name;
            let copy = side.add_record(Record::new(name, State::Reserved));
            self.pending.push((copy, Value::Instance(index)));
            copy
        })
    }

    fn constructed(&mut self, built: &Rc<Built<'m>>) -> Outcome<u32> {
        let side = self.side.as_mut().ok_or_else(damaged)?;
        // Names from the top are those that a copy is least likely to have.
        let name = u64::MAX - self.built.len() as u64;
        Ok(*self.built.entry(Rc::as_ptr(built)).or_insert_with(|| {
            let record = side.add_record(Record::new(name, State::Reserved));
            self.pending.push((record, Value::Built(built.clone())));
            record
        }))
    }

    fn fill(&mut self, chunk: &mut Chunk, index: u32, source: &Value<'m>) -> Outcome<()> {
        let machine = self.machine;
        let layout = machine.layout(machine.shape(source).ok_or_else(damaged)?);
        let mut cells = Vec::with_capacity(layout.slots().len());
        if let Value::Built(built) = source {
            for (slot, value) in layout.slots().iter().zip(&built.values) {
                let ty = &machine.dictionary.attribute_def(slot.origin()).ty;
                cells.push(match slot.derived {
                    Some(_) => Cell::DERIVED,
                    None => self.cell(chunk, value, ty)?,
                });
            }
        } else if let &Value::Instance(original) = source {
            // The copy of a name without an instance stays without one.
            let Some(original) = machine.model.at(original) else { return Ok(()) };
            let (values, first) = (original.values(), chunk.cells.len());
            cells.extend(values.cells.iter().map(|&cell| chunk.copy(values.chunk, cell)));
            for cell in chunk.cells[first..].iter_mut().chain(&mut cells) {
                if cell.is(Tag::Reference) {
                    *cell = Cell::reference(self.instance(cell.payload() as u32));
                }
            }
        }
        let side = self.side.as_mut().ok_or_else(damaged)?;
        let shape = side.shapes.intern(machine.dictionary, layout.leaves());
        let record = &mut side.records[index as usize];
        (record.shape, record.offset, record.state) =
            (shape, chunk.cells.len() as u32, State::Regular);
        side.len += 1;
        chunk.cells.extend(cells);
        Ok(())
    }
}
