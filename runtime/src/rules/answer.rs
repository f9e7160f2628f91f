//! A value of the machine, whole and owned.

use std::fmt;

use express_dictionary::Tables;
use express_dictionary::defs::Code;

use super::machine::{Limits, Machine, Switches};
use super::machine_with;
use super::values::{EvaluationError, Value};
use crate::{Bits, Dictionary, InstanceId, Logical, Model};

/// The value of an expression. It is displayed as EXPRESS, with `#12` for an instance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// `?`
    Indeterminate,
    /// An `INTEGER`.
    Integer(i64),
    /// A `REAL`.
    Real(f64),
    /// A `BOOLEAN` or a `LOGICAL`.
    Logical(Logical),
    /// A `STRING`.
    String(String),
    /// A `BINARY`.
    Binary(Bits),
    /// An enumeration item, in upper case.
    Item(String),
    /// An instance of the model, by the number after its `#`.
    Instance(u64),
    /// An aggregate of any kind.
    Aggregate(Vec<Answer>),
    /// What constructors have made: each entity, with the attributes that it declares.
    Constructed(Vec<(String, Vec<(String, Answer)>)>),
}

impl Answer {
    /// Runs a unit of `dictionary`, which has the same declarations as that of the model.
    pub(crate) fn of(
        model: &Model,
        (dictionary, code): (&Dictionary, Code),
        arguments: &[Option<InstanceId>],
        limits: Limits,
        switches: Switches,
    ) -> Result<Answer, EvaluationError> {
        let mut machine = machine_with(switches, model, None, limits);
        (machine.dictionary, machine.program) = (dictionary, dictionary.program());
        let arguments: Vec<_> = arguments
            .iter()
            .map(|id| id.map_or(Value::Unset, |id| Value::Instance(id.index)))
            .collect();
        let value = machine.run(code, &arguments).map_err(EvaluationError::of_expression)?;
        match machine.doubt {
            Some(_) => Err(EvaluationError::of_expression(super::Stop::fault(
                "it needs an instance that the data lacks",
            ))),
            None => Ok(machine.answer(&value)),
        }
    }
}

impl<'m> Machine<'m> {
    fn answer(&self, value: &Value<'m>) -> Answer {
        match value {
            Value::Unset | Value::Probe(_) => Answer::Indeterminate,
            Value::Integer(value, _) => Answer::Integer(*value),
            Value::Real(value, _) => Answer::Real(*value),
            Value::Logical(value, _) => Answer::Logical(*value),
            Value::Item(item, _) => Answer::Item(item.to_ascii_uppercase()),
            Value::Binary(bits, _) => Answer::Binary(Bits::clone(bits)),
            Value::Str(..) | Value::String(..) | Value::Name(_) => {
                Answer::String(self.text(value).unwrap_or_default().to_string())
            }
            Value::Instance(index) => Answer::Instance(self.model.records[*index as usize].name),
            Value::Aggregate(all, _) => {
                Answer::Aggregate(all.items().iter().map(|it| self.answer(it)).collect())
            }
            Value::Built(built) => {
                let (dictionary, layout) = (self.dictionary, self.layout(built.shape));
                let attribute = |at: usize| {
                    (
                        dictionary.attribute_def(layout.slots()[at].origin()).name.to_string(),
                        self.answer(&built.values[at]),
                    )
                };
                let part = |&entity| {
                    (
                        dictionary.entity_def(entity).name.to_string(),
                        layout.own_slots(entity).unwrap_or_default().map(attribute).collect(),
                    )
                };
                Answer::Constructed(layout.entities().iter().map(part).collect())
            }
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |all: &mut dyn Iterator<Item = &Answer>| {
            all.map(Answer::to_string).collect::<Vec<_>>().join(", ")
        };
        match self {
            Self::Indeterminate => f.write_str("?"),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Real(value) => {
                let text = format!("{value:?}").to_ascii_uppercase();
                f.write_str(&if text.contains('.') { text } else { text.replace('E', ".0E") })
            }
            Self::Logical(value) => write!(f, "{value}"),
            Self::String(text) if text.contains(char::is_control) => {
                let digits: String =
                    text.chars().map(|it| format!("{:08X}", u32::from(it))).collect();
                write!(f, "\"{digits}\"")
            }
            Self::String(text) => write!(f, "'{}'", text.replace('\'', "''")),
            Self::Binary(bits) => write!(f, "{bits}"),
            Self::Item(item) => f.write_str(item),
            Self::Instance(name) => write!(f, "#{name}"),
            Self::Aggregate(all) => write!(f, "[{}]", list(&mut all.iter())),
            Self::Constructed(parts) => {
                let parts = parts.iter().map(|(entity, own)| {
                    format!("{entity}({})", list(&mut own.iter().map(|it| &it.1)))
                });
                f.write_str(&parts.collect::<Vec<_>>().join(" || "))
            }
        }
    }
}
