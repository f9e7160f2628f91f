//! Enters and leaves units.

use express_dictionary::Tables;
use express_dictionary::code::Unit;
use express_dictionary::defs::Code;

use crate::Logical;
use crate::rules::machine::{CallPlan, Ending, Frame, Machine};
use crate::rules::values::cost::SCANNED_PER_STEP;
use crate::rules::values::{Outcome, Stop, Value, damaged};

/// How many evaluations may be under way within one another, as that of a bound is.
const REENTRIES: u32 = 16;

impl<'m> Machine<'m> {
    /// Runs a unit that gives one value.
    #[inline]
    pub(crate) fn run(&mut self, code: Code, arguments: &[Value<'m>]) -> Outcome<Value<'m>> {
        self.enter(code, arguments)?;
        self.pop()
    }

    /// Runs the statements of a global rule, and gives the variables that they leave.
    pub(crate) fn run_body(&mut self, code: Code) -> Outcome<Vec<Value<'m>>> {
        let height = self.stack.len();
        self.enter(code, &[])?;
        Ok(self.stack.split_off(height.min(self.stack.len())))
    }

    /// Runs a unit that is not of the dictionary, and gives all that it leaves on the stack.
    #[cfg(feature = "eval")]
    pub(crate) fn run_unit(
        &mut self,
        unit: &'m Unit,
        arguments: impl Iterator<Item = Value<'m>>,
    ) -> Outcome<Vec<Value<'m>>> {
        self.stack.extend(arguments);
        let outcome = self.push_frame(unit, 0, Ending::Nothing).and_then(|()| self.execute(0));
        let left = self.stack.split_off(0);
        self.unwind(0, 0, 0);
        outcome.map(|()| left)
    }

    fn enter(&mut self, code: Code, arguments: &[Value<'m>]) -> Outcome<()> {
        if self.reentries == REENTRIES {
            return Err(Stop::fault("a bound depends on itself, or the rule of a type does"));
        }
        let (height, floor, queries) = (self.stack.len(), self.frames.len(), self.queries.len());
        let unit = self.unit(code)?;
        self.spend(unit.parameters as usize / SCANNED_PER_STEP)?;
        for argument in arguments.get(..unit.parameters as usize).ok_or_else(damaged)? {
            self.push_copy(argument);
        }
        self.reentries += 1;
        let outcome = self.call_unit(code, unit).and_then(|()| self.execute(floor));
        self.reentries -= 1;
        outcome.map_err(|stop| {
            let stop = self.placed(stop, floor);
            self.unwind(height, floor, queries);
            stop
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push_copy(&mut self, value: &Value<'m>) {
        match *value {
            Value::Instance(index) => self.push_with(|| Value::Instance(index)),
            _ => self.push(value.clone()),
        }
    }

    /// Begins a call whose arguments are on the stack, unless its result is known.
    #[inline]
    pub(crate) fn call(&mut self, code: Code) -> Outcome<()> {
        self.call_unit(code, self.unit(code)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call_unit(&mut self, code: Code, unit: &'m Unit) -> Outcome<()> {
        let base = self.stack.len().checked_sub(unit.parameters as usize).ok_or_else(damaged)?;
        if unit.pure && unit.parameters == 0 {
            if let Some(value) = self.constants.get(&code) {
                self.stack.push(value.clone());
                return Ok(());
            }
            if self.dictionary.defs().constants.iter().any(|def| def.code == code) {
                return self.push_frame(unit, base, Ending::Constant(code));
            }
        }
        // The outermost call is a rule or a derivation that is being checked, which happens once.
        let is_worth_asking = unit.pure && !self.frames.is_empty();
        let plan = match &self.hooks {
            Some(hooks) if is_worth_asking => hooks.clone().before_call(self, code, unit)?,
            _ => CallPlan::Run,
        };
        match plan {
            CallPlan::Run => self.push_frame(unit, base, Ending::Nothing),
            CallPlan::RunAndTell => self.push_frame(unit, base, Ending::Tell),
            CallPlan::Known(result) => {
                self.stack.truncate(base);
                self.stack.push(result);
                Ok(())
            }
        }
    }

    /// Ends a function or an expression, whose result is the top.
    #[inline]
    pub(crate) fn return_result(&mut self) -> Outcome<()> {
        let result = self.pop()?;
        let frame = self.pop_frame()?;
        if self.is_watched_refusal(&result) {
            self.watch_refusal(&frame);
        }
        self.stack.truncate(frame.base);
        match (frame.ending, &self.hooks) {
            (Ending::Constant(code), _) => {
                mark_constant(&result);
                self.constants.insert(code, result.clone());
            }
            (Ending::Tell, Some(hooks)) => hooks.clone().after_call(self, &result),
            _ => {}
        }
        self.stack.push(result);
        Ok(())
    }

    /// Ends a procedure or the statements of a rule, and leaves the first `kept` of its variables.
    pub(crate) fn leave(&mut self, kept: usize) -> Outcome<()> {
        let frame = self.pop_frame()?;
        self.stack.truncate(frame.base + kept);
        // The hooks have no result to keep, and so close their books as after a stop.
        if let (Ending::Tell, Some(hooks)) = (frame.ending, &self.hooks) {
            hooks.clone().after_unwinding(self);
        }
        Ok(())
    }

    #[inline]
    fn pop_frame(&mut self) -> Outcome<Frame<'m>> {
        // An instruction that lacked an operand has taken one of the variables below in its place.
        let height = self.stack.len();
        let is_whole = |frame: &mut Frame<'m>| height >= frame.base + frame.unit.slots as usize;
        self.frames.pop_if(is_whole).ok_or_else(damaged)
    }

    /// `item IN visited`
    pub(crate) fn is_visited(
        &mut self,
        item: &Value<'m>,
        visited: &Value<'m>,
    ) -> Outcome<Value<'m>> {
        let verdict = match visited {
            Value::Aggregate(all, _) => self.contains(all, item)?,
            _ => Logical::Unknown,
        };
        if let Some(hooks) = &self.hooks {
            hooks.after_visited_test(item, verdict);
        }
        Ok(Value::logical(verdict))
    }
}

/// Marks the constructed instances in the value of a constant.
fn mark_constant(value: &Value<'_>) {
    let parts = match value {
        Value::Built(built) if !built.is_constant.replace(true) => &built.values[..],
        Value::Aggregate(all, _) => all.items(),
        _ => &[],
    };
    for part in parts {
        mark_constant(part);
    }
}
