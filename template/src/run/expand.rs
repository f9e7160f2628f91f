//! Expands a call to a plan, and checks each value on the way.

use std::sync::Arc;

use express_dictionary::defs::{AggregateKind, Type};
use express_dictionary::{Base, Layout, Slot, Tables, TypeWalks};
use express_runtime::{AttributeId, Model, TypeId, Value};
use rustc_hash::FxHashSet;

use super::index::Key;
use super::plan::{
    Assignment, Datum, Fault, Frame, Item, Node, Origin, Place, Plan, Thing, describe,
};
use crate::compile::Compiled;
use crate::compile::arguments::{is_left_out, literal_fault};
use crate::program::{Operand, Step};
use crate::types::{Types, size_fault};
use crate::{code, limits};

/// A value on its way.
#[derive(Clone, Default)]
struct Flow {
    datum: Datum,
    trail: Option<usize>,
    /// The last defined type that it was passed as, which says what it is in a select.
    hint: Option<TypeId>,
}

impl Plan {
    pub(super) fn new(
        compiled: &Compiled<'_>,
        model: &Model,
        template: usize,
        arguments: Vec<(usize, Datum)>,
    ) -> Result<Self, Fault> {
        let mut planner =
            Planner { compiled, types: compiled.types(), model, plan: Self::default(), spent: 0 };
        let arguments = arguments
            .into_iter()
            .map(|(position, datum)| (position, Flow { datum, ..Flow::default() }));
        let inputs = planner.inputs(template, arguments.collect()).map_err(|position| {
            let name = &compiled.page(template).inputs[position].name;
            let message = format!("`{name}` needs a value");
            Fault {
                code: code::MISSING_ARGUMENT,
                message,
                place: (template, name.span),
                input: Some(position),
            }
        })?;
        let references = planner.expand(template, inputs)?;
        planner.plan.nodes.iter().try_for_each(|node| planner.check_complete(node))?;
        Ok(Self {
            references: references.into_iter().map(|flow| flow.datum).collect(),
            ..planner.plan
        })
    }
}

struct Planner<'a> {
    compiled: &'a Compiled<'a>,
    types: Types<'a>,
    model: &'a Model,
    plan: Plan,
    /// Towards [`limits::VALUES`].
    spent: usize,
}

/// The values that the operands of one frame stand for.
struct Scope {
    frame: usize,
    inputs: Vec<Flow>,
    /// The reference parameters of each call; empty for one that was left out.
    results: Vec<Vec<Flow>>,
}

impl<'a> Planner<'a> {
    /// The inputs of a call with defaults filled in, or the position of one that it needs and lacks.
    fn inputs(&self, template: usize, arguments: Vec<(usize, Flow)>) -> Result<Vec<Flow>, usize> {
        let declared = &self.compiled.signatures[template].inputs;
        let mut inputs = vec![Flow::default(); declared.len()];
        for (position, flow) in arguments {
            inputs[position] = flow;
        }
        for (position, (flow, input)) in inputs.iter_mut().zip(declared).enumerate() {
            if let (Datum::Absent, Some(default)) = (&flow.datum, &input.default) {
                flow.datum = Datum::Text(Arc::clone(default));
            }
            if matches!(&flow.datum, Datum::Text(text) if is_left_out(text, &input.ty, self.types))
            {
                flow.datum = Datum::Absent;
            }
            if flow.datum == Datum::Absent && input.default.is_none() && !input.is_optional {
                return Err(position);
            }
            if let Type::Defined(id) = input.ty
                && !matches!(self.types.dictionary.base_of(id), Base::Select(_))
            {
                flow.hint = Some(id);
            }
        }
        Ok(inputs)
    }

    /// Expands a template, and gives its reference parameters. The depth was checked beforehand.
    fn expand(&mut self, template: usize, inputs: Vec<Flow>) -> Result<Vec<Flow>, Fault> {
        let program = &self.compiled.programs[template];
        let (frame, nodes, assignments) =
            (self.plan.frames.len(), self.plan.nodes.len(), self.plan.assignments.len());
        let data = inputs.iter().map(|flow| flow.datum.clone()).collect();
        self.plan.frames.push(Frame { template, inputs: data, ..Frame::default() });
        let mut scope = Scope { frame, inputs, results: Vec::new() };
        for (nth, step) in program.steps.iter().enumerate() {
            match step {
                Step::Create(entity, span) => {
                    let slots =
                        vec![Vec::new(); self.types.dictionary.layout(*entity).slots().len()];
                    self.plan.frames[frame].created.push(self.plan.nodes.len());
                    self.plan.nodes.push(Node {
                        entity: *entity,
                        slots,
                        is_unique: false,
                        place: (template, *span),
                    });
                }
                Step::Assign { target, attribute, value, span } => {
                    let (target, value) =
                        (self.flow(target, &scope, nth), self.flow(value, &scope, nth));
                    self.assign(&target.datum, *attribute, &value, (template, *span))?;
                }
                Step::Call { template: callee, arguments, span } => {
                    let result = self.call(*callee, arguments, &scope, nth, (template, *span))?;
                    scope.results.push(result);
                }
            }
        }
        for constraint in &program.constraints {
            let subject = only_node(&self.flow(&constraint.subject, &scope, 0).datum)
                .filter(|&node| node >= nodes);
            if let Some(node) = subject {
                self.plan.nodes[node].is_unique = true;
            }
            self.plan.frames[frame].subjects.push(subject);
        }
        self.plan.frames[frame].nodes = nodes..self.plan.nodes.len();
        self.plan.frames[frame].assignments = assignments..self.plan.assignments.len();
        Ok(program
            .references
            .iter()
            .flatten()
            .map(|operand| self.flow(operand, &scope, 0))
            .collect())
    }

    fn flow(&mut self, operand: &Operand, scope: &Scope, step: usize) -> Flow {
        let (flow, origin) = match operand {
            Operand::Literal(text) => (
                Flow { datum: Datum::Text(Arc::clone(text)), ..Flow::default() },
                Origin::Literal(step),
            ),
            Operand::Input(position) => (scope.inputs[*position].clone(), Origin::Input(*position)),
            Operand::Created(nth) => {
                let node = Thing::Planned(self.plan.frames[scope.frame].created[*nth]);
                return Flow { datum: Datum::Things([node].into()), ..Flow::default() };
            }
            Operand::Result { call, reference } => {
                return scope.results[*call].get(*reference).cloned().unwrap_or_default();
            }
        };
        self.plan.marks.push((scope.frame, origin, flow.trail));
        Flow { trail: Some(self.plan.marks.len() - 1), ..flow }
    }

    /// A call within a path. It is left out where an optional input that it needs was not given.
    fn call(
        &mut self,
        template: usize,
        arguments: &[(usize, Operand)],
        scope: &Scope,
        step: usize,
        place: Place,
    ) -> Result<Vec<Flow>, Fault> {
        let mut flows = Vec::new();
        for (position, operand) in arguments {
            let (flow, input) = (
                self.flow(operand, scope, step),
                &self.compiled.signatures[template].inputs[*position],
            );
            self.spend(&flow, place)?;
            let fault = match &flow.datum {
                Datum::Things(things) => {
                    things.iter().find_map(|&thing| self.misfit(thing, &input.ty))
                }
                Datum::Text(text) if flow.hint.is_none() => literal_fault(text, input, self.types),
                _ => None,
            };
            if let Some(why) = fault {
                let message = format!(
                    "`{}` cannot take this value: {why}",
                    self.compiled.page(template).inputs[*position].name
                );
                return Err(self.plan.fault(code::TYPE_MISMATCH, message, place, flow.trail));
            }
            flows.push((*position, flow));
        }
        let Ok(inputs) = self.inputs(template, flows) else { return Ok(Vec::new()) };
        let callee = self.plan.frames.len();
        self.plan.frames[scope.frame].calls.push(callee);
        self.expand(template, inputs)
    }

    fn spend(&mut self, flow: &Flow, place: Place) -> Result<(), Fault> {
        self.spent += match &flow.datum {
            Datum::Absent => 0,
            Datum::Text(text) => text.len(),
            Datum::Things(things) => things.len(),
        };
        if self.spent > limits::VALUES {
            let message =
                format!("this call passes on more than {} bytes and references", limits::VALUES);
            return Err(self.plan.fault(code::LIMIT, message, place, None));
        }
        Ok(())
    }

    fn layout(&self, node: usize) -> &'a Layout {
        self.types.dictionary.layout(self.plan.nodes[node].entity)
    }

    /// Why `thing` is no `ty`, if it is not.
    fn misfit(&self, thing: Thing, ty: &Type) -> Option<String> {
        let found = match thing {
            Thing::Existing(id) => describe(
                self.model.get(id).filter(|found| !self.types.admits_instance(ty, *found))?,
            ),
            Thing::Planned(node) if self.types.admits(ty, self.layout(node)) => return None,
            Thing::Planned(node) => {
                format!("`{}`", self.types.dictionary.entity_def(self.plan.nodes[node].entity).name)
            }
        };
        Some(format!("expected `{}`, found {found}", self.types.text(ty)))
    }

    fn assign(
        &mut self,
        target: &Datum,
        attribute: AttributeId,
        value: &Flow,
        place: Place,
    ) -> Result<(), Fault> {
        if *target == Datum::Absent {
            return Ok(());
        }
        self.spend(value, place)?;
        let found = only_node(target).and_then(|node| {
            Some((node, self.layout(node).slot_of(self.types.dictionary, attribute)?))
        });
        let Some((node, position)) = found else {
            let message = "the path would change an instance that it did not make".to_owned();
            return Err(self.plan.fault(code::NOT_ASSIGNABLE, message, place, None));
        };
        let slot = &self.layout(node).slots()[position];
        let items = self.items(value, slot).map_err(|why| {
            let message = format!(
                "`{}` cannot take this value: {why}",
                self.types.slot_name(self.plan.nodes[node].entity, slot)
            );
            self.plan.fault(code::TYPE_MISMATCH, message, place, value.trail)
        })?;
        let assignments = &mut self.plan.nodes[node].slots[position];
        if self.types.aggregate(self.types.slot_type(slot)).is_none() {
            assignments.clear();
        }
        assignments.push(self.plan.assignments.len());
        self.plan.assignments.push(Assignment {
            node,
            slot: position,
            attribute,
            items,
            trail: value.trail,
            place,
        });
        Ok(())
    }

    fn items(&self, value: &Flow, slot: &Slot) -> Result<Vec<Item>, String> {
        let ty = self.types.element(self.types.slot_type(slot));
        match &value.datum {
            Datum::Absent => Ok(Vec::new()),
            Datum::Text(text) => match self.types.read(text, ty, value.hint)? {
                Value::Unset => Ok(Vec::new()),
                value => Ok(vec![Item::Value(value)]),
            },
            Datum::Things(things) => (things.iter())
                .map(|&thing| match (self.misfit(thing, ty), thing) {
                    (Some(why), _) => Err(why),
                    (None, Thing::Existing(id)) => Ok(Item::Value(id.into())),
                    (None, Thing::Planned(node)) => Ok(Item::Planned(node)),
                })
                .collect(),
        }
    }

    fn check_complete(&self, node: &Node) -> Result<(), Fault> {
        for (slot, assignments) in
            self.types.dictionary.layout(node.entity).slots().iter().zip(&node.slots)
        {
            let assignments = assignments.iter().map(|&each| &self.plan.assignments[each]);
            let (items, ty) =
                (assignments.clone().flat_map(|each| &each.items), self.types.slot_type(slot));
            let (count, name) = (items.clone().count(), || self.types.slot_name(node.entity, slot));
            let (least, most) = self.types.bounds(ty);
            let is_set = self
                .types
                .aggregate(ty)
                .is_some_and(|each| each.unique || each.kind == AggregateKind::Set);
            let (code, message) = match count {
                0 if self.types.may_be_left(slot) => continue,
                0 => (code::MISSING_VALUE, format!("`{}` is mandatory, and gets no value", name())),
                _ if count < least || count > most => (
                    code::AGGREGATE_SIZE,
                    size_fault(&name(), count, (least, most)).unwrap_or_default(),
                ),
                _ if is_set && count > 1 && has_repeat(items) => (
                    code::DUPLICATE_ELEMENT,
                    format!("`{}` cannot hold the same value twice", name()),
                ),
                _ => continue,
            };
            let last = assignments.clone().next_back();
            return Err(self.plan.fault(
                code,
                message,
                last.map_or(node.place, |last| last.place),
                last.and_then(|last| last.trail),
            ));
        }
        Ok(())
    }
}

fn only_node(datum: &Datum) -> Option<usize> {
    match datum {
        Datum::Things(things) => {
            if let [Thing::Planned(node)] = **things {
                Some(node)
            } else {
                None
            }
        }
        _ => None,
    }
}

fn has_repeat<'a>(mut items: impl Iterator<Item = &'a Item>) -> bool {
    let mut seen = FxHashSet::default();
    !items.all(|item| {
        seen.insert(match item {
            Item::Value(value) => Ok(Key::of(value.clone())),
            Item::Planned(node) => Err(*node),
        })
    })
}
