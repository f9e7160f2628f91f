//! Variables and their parts, as the targets of assignment, `ALIAS` and `VAR` parameters.

use express_dictionary::code::{Op, Operator};
use express_dictionary::defs::Code;
use express_parser::model::{self, AggregateKind, Expr, ExprKind, Qualifier, Type};

use super::builder::Builder;
use super::conversions::has_computed_bound;

/// A variable with any qualifiers. Their indices are evaluated once, when the place is made.
#[derive(Clone)]
pub(super) struct Place<'a> {
    slot: u32,
    /// The algorithm whose frame has the slot, if not the current one.
    outer: Option<Code>,
    ty: Option<&'a Type>,
    steps: Vec<Step<'a>>,
}

/// One qualifier of a place.
#[derive(Clone)]
struct Step<'a> {
    qualifier: &'a Qualifier,
    /// The slots that hold its indices: one for `[i]`, and two for `[i:j]`.
    indices: Vec<u32>,
}

impl<'a> Place<'a> {
    pub(super) fn slot(slot: u32, ty: Option<&'a Type>) -> Place<'a> {
        Place { slot, outer: None, ty, steps: Vec::new() }
    }

    /// Whether both are in one variable.
    pub(super) fn overlaps(&self, other: &Place<'_>) -> bool {
        (self.slot, self.outer) == (other.slot, other.outer)
    }

    pub(super) fn is_whole(&self) -> bool {
        self.steps.is_empty()
    }
}

impl<'a> Builder<'_, 'a> {
    /// Writes `scope` with the variable at `position` standing for `place`: that of an `ALIAS`, a
    /// `QUERY` or a `REPEAT`.
    pub(super) fn with_variable(
        &mut self,
        position: u32,
        place: Place<'a>,
        scope: impl FnOnce(&mut Self),
    ) {
        let (position, count) = (position as usize, self.variables.len());
        // A bound of a variable's type is written wherever that is assigned, within other scopes.
        let hidden = self.variables.split_off(position.min(count));
        self.variables.resize(position + 1, place);
        scope(self);
        self.variables.truncate(position.min(count));
        self.variables.extend(hidden);
    }

    /// Any other expression is evaluated, and its place is a variable of its own.
    pub(super) fn place(&mut self, expr: &'a Expr) -> Place<'a> {
        match &expr.kind {
            ExprKind::Variable(position) => {
                self.variables.get(*position as usize).cloned().unwrap_or_else(|| {
                    self.emit(Op::Fault("a variable is used outside its algorithm".into()));
                    Place::slot(0, None)
                })
            }
            ExprKind::OuterVariable(id, slot) => {
                let algorithm = &self.library[*id];
                let variable =
                    algorithm.parameters.iter().chain(&algorithm.locals).nth(*slot as usize);
                let ty = variable.map(|variable| &variable.ty).filter(|ty| !needs_its_scope(ty));
                Place { outer: Some(self.rules.algorithm(*id)), ..Place::slot(*slot, ty) }
            }
            ExprKind::Qualified(base, qualifiers) => {
                let mut place = self.place(base);
                for qualifier in qualifiers {
                    let indices = match qualifier {
                        Qualifier::Index(index) => std::slice::from_ref(&**index),
                        Qualifier::Range(ends) => &ends[..],
                        _ => &[],
                    };
                    let stash = |index| {
                        self.expression(index);
                        self.stash()
                    };
                    let indices = indices.iter().map(stash).collect();
                    place.steps.push(Step { qualifier, indices });
                }
                place
            }
            _ => {
                self.expression(expr);
                Place::slot(self.stash(), None)
            }
        }
    }

    pub(super) fn load(&mut self, place: &Place<'a>) {
        self.emit(
            place.outer.map_or(Op::Load(place.slot), |scope| Op::LoadOuter(scope, place.slot)),
        );
        for step in &place.steps {
            self.descend(step);
        }
    }

    /// Like [`Self::load`], for a place that is not read again before it is assigned.
    pub(super) fn take(&mut self, place: &Place<'a>) {
        match place.outer {
            None if place.is_whole() => _ = self.emit(Op::Take(place.slot)),
            _ => self.load(place),
        }
    }

    /// Replaces the top of the stack with the part of it that `step` picks.
    fn descend(&mut self, step: &Step<'a>) {
        self.load_indices(step);
        self.emit_known(self.reader(step.qualifier));
    }

    fn load_indices(&mut self, step: &Step<'a>) {
        self.ops.extend(step.indices.iter().map(|&index| Op::Load(index)));
    }

    /// Assigns the top of the stack.
    pub(super) fn assign(&mut self, place: &Place<'a>) {
        // `x\entity.a` is the same place as `x.a`.
        let is_group = |step: &Step<'_>| matches!(step.qualifier, Qualifier::Group(_));
        let steps: Vec<_> = place.steps.iter().filter(|step| !is_group(step)).collect();
        if !steps.is_empty() {
            self.whole_with_part(place, &steps);
        } else if let Some(ty) = place.ty {
            self.admit(ty);
            self.conform(ty);
        }
        self.emit(
            place.outer.map_or(Op::Store(place.slot), |scope| Op::StoreOuter(scope, place.slot)),
        );
    }

    /// Replaces the top of the stack, a new part, with the whole variable that has it at `steps`.
    ///
    /// An instruction changes one level only. So `x.a[i] := v` first stacks `x` and `x.a`, then makes
    /// an `x.a` with `v` at `i`, and then an `x` with that as its `a`.
    fn whole_with_part(&mut self, place: &Place<'a>, steps: &[&Step<'a>]) {
        let part = self.stash();
        self.take(&Place { steps: Vec::new(), ..*place });
        let mut ty = place.ty;
        self.or_blank(ty);
        for step in &steps[..steps.len() - 1] {
            self.emit(Op::Duplicate);
            self.descend(step);
            ty = self.type_of_part(ty, step.qualifier);
            self.or_blank(ty);
        }
        for (at, step) in steps.iter().enumerate().rev() {
            self.load_indices(step);
            self.emit(Op::Take(part));
            self.emit_known(self.writer(step.qualifier));
            // What has just been changed is the new part of the level above.
            if at > 0 {
                self.emit(Op::Store(part));
            }
        }
    }

    /// The instruction that changes what a qualifier picks.
    fn writer(&self, qualifier: &Qualifier) -> Option<Op> {
        Some(match self.reader(qualifier)? {
            Op::Attribute(id) => Op::SetAttribute(id),
            Op::AttributeNamed(name) => Op::SetAttributeNamed(name),
            Op::Index => Op::SetIndex,
            _ => Op::SetRange,
        })
    }

    /// The declared type of what a qualifier picks from a value of type `whole`, where it is known.
    fn type_of_part(&self, whole: Option<&'a Type>, qualifier: &Qualifier) -> Option<&'a Type> {
        let is_anonymous = matches!(whole, Some(Type::Aggregate(_)));
        let part = match qualifier {
            Qualifier::Index(_) => &self.library.aggregate(whole?)?.element,
            Qualifier::Attribute(id) => &self.library[*id].ty,
            Qualifier::Group(_) => return whole,
            _ => return None,
        };
        // A type that is written elsewhere has its bounds in another scope.
        (is_anonymous || !needs_its_scope(part)).then_some(part)
    }

    pub(super) fn type_of_place(&self, place: &Place<'a>) -> Option<&'a Type> {
        place.steps.iter().fold(place.ty, |whole, step| self.type_of_part(whole, step.qualifier))
    }

    /// If the top of the stack is `?`, puts a value of `ty` there that a part can be assigned in.
    pub(super) fn or_blank(&mut self, ty: Option<&'a Type>) {
        let Some(ty) = ty else { return };
        let exists = self.emit(Op::KeepExisting(0));
        self.blank(ty);
        self.conform(ty);
        self.land([exists]);
    }

    /// The value that a variable has once a part of it is assigned before the whole ever was.
    fn blank(&mut self, ty: &'a Type) {
        match ty {
            Type::Aggregate(aggregate) => self.blank_aggregate(aggregate),
            Type::Entity(id) => {
                self.emit_known(self.rules.ids.entity(*id).map(|id| Op::Construct(id, 0)))
            }
            Type::Defined(id) => match self.library.aliased(*id) {
                Some(ty) if !needs_its_scope(ty) => self.blank(ty),
                _ => _ = self.emit(Op::Unset),
            },
            _ => _ = self.emit(Op::Unset),
        }
    }

    /// An array has all its elements from the start. Any other aggregate is empty.
    fn blank_aggregate(&mut self, aggregate: &'a model::Aggregate) {
        self.emit(Op::Aggregate(0));
        if aggregate.kind == AggregateKind::Array {
            match aggregate.element {
                Type::Aggregate(_) => self.blank(&aggregate.element),
                _ => _ = self.emit(Op::Unset),
            }
            // `[element : upper - lower + 1]`
            self.bound(&aggregate.upper);
            self.bound(&aggregate.lower);
            let (add, subtract) = (Op::Operate(Operator::Add), Op::Operate(Operator::Subtract));
            self.ops.extend([subtract, Op::Integer(1), add, Op::Repeat]);
        }
    }
}

/// Whether an array in the type has a computed bound, which only the declaring scope can evaluate.
fn needs_its_scope(ty: &Type) -> bool {
    let Type::Aggregate(aggregate) = ty else { return false };
    aggregate.kind == AggregateKind::Array && has_computed_bound(aggregate)
        || needs_its_scope(&aggregate.element)
}
