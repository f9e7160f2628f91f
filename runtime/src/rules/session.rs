//! One machine for many small runs, with values that go from one run to the next. `express-eval`
//! follows a rule through its parts with it.

use express_dictionary::Tables;
use express_dictionary::code::Unit;

use super::machine::{Limits, Machine, Switches};
use super::machine_with;
use super::values::Value;
use crate::{Instance, Logical, Model};

/// A value of a [`Session`]. The default is `?`.
#[derive(Clone, Default)]
pub struct Held<'m>(Value<'m>);

impl<'m> Held<'m> {
    pub fn of(instance: Instance<'m>) -> Self {
        Held(Value::Instance(instance.index))
    }

    pub fn integer(value: i64) -> Self {
        Held(Value::integer(value))
    }

    pub fn is_unset(&self) -> bool {
        self.0.is_unset()
    }

    pub fn truth(&self) -> Logical {
        self.0.truth()
    }

    pub fn is_logical(&self) -> bool {
        matches!(self.0, Value::Logical(..))
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.0.as_integer()
    }

    /// `None` if it is no aggregate.
    pub fn elements(&self) -> Option<impl ExactSizeIterator<Item = Held<'m>>> {
        let Value::Aggregate(all, _) = &self.0 else { return None };
        Some(all.items().iter().cloned().map(Held))
    }
}

pub struct Session<'m> {
    machine: Machine<'m>,
}

impl<'m> Session<'m> {
    pub fn new(model: &'m Model) -> Self {
        Session { machine: machine_with(Switches::default(), model, None, Limits::of(model)) }
    }

    /// Gives the runs from now on one budget to share.
    pub fn renew_budget(&mut self) {
        self.machine.reset();
    }

    /// What the unit leaves: its value, or its variables. `None` if it stops.
    pub fn run(
        &mut self,
        unit: &'m Unit,
        arguments: impl Iterator<Item = Held<'m>>,
    ) -> Option<Vec<Held<'m>>> {
        let left = self.machine.run_unit(unit, arguments.map(|held| held.0)).ok()?;
        Some(left.into_iter().map(Held).collect())
    }

    pub fn instance(&self, value: &Held<'m>) -> Option<Instance<'m>> {
        if let Value::Instance(index) = value.0 { self.machine.model.at(index) } else { None }
    }

    pub fn text(&self, value: &Held<'m>) -> Option<String> {
        Some(self.machine.text(&value.0)?.into_owned())
    }

    /// As a message shows it.
    pub fn show(&self, value: &Held<'m>) -> String {
        self.machine.show(&value.0)
    }

    /// `left :=: right`
    pub fn are_same(&mut self, left: &Held<'m>, right: &Held<'m>) -> bool {
        matches!(self.machine.same(&left.0, &right.0), Ok(Logical::True))
    }

    /// For a constructed entity and another of its kind, the first attribute in which they differ.
    pub fn first_difference(
        &mut self,
        found: &Held<'m>,
        needed: &Held<'m>,
    ) -> Option<(&'m str, [Held<'m>; 2])> {
        let shape = self.machine.shape(&found.0)?;
        if !matches!(needed.0, Value::Built(_)) || self.machine.shape(&needed.0) != Some(shape) {
            return None;
        }
        for slot in 0..self.machine.layout(shape).slots().len() {
            let own = self.machine.stored_slot(&found.0, slot).ok()?;
            let other = self.machine.stored_slot(&needed.0, slot).ok()?;
            if self.machine.equal(&own, &other).ok()? == Logical::False {
                let attribute = self.machine.layout(shape).slots()[slot].origin();
                return Some((
                    &self.machine.dictionary.attribute_def(attribute).name,
                    [Held(own), Held(other)],
                ));
            }
        }
        None
    }

    /// The values of the defined type `ty` within an attribute.
    pub fn values_of_type(
        &mut self,
        holder: Instance<'m>,
        attribute: &str,
        ty: &str,
    ) -> Vec<Held<'m>> {
        let (dictionary, mut found) = (self.machine.dictionary, Vec::new());
        if let Ok(id) = holder.layout().find(dictionary, attribute)
            && let Some(latest) = holder.declaration(id)
            && let Ok(value) = self.machine.attribute(holder.index, latest)
        {
            self.machine.typed_parts(
                &value,
                &dictionary.attribute_def(latest).ty,
                &mut |id, part| {
                    if dictionary.type_def(id).name.eq_ignore_ascii_case(ty) {
                        found.push(Held(part.clone()));
                    }
                },
            );
        }
        found
    }
}
