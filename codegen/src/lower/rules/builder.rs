//! One unit while it is being written: its instructions, its frame, and what assignment does.

use express_dictionary::code::{Op, Unit};
use express_dictionary::defs;
use express_parser::Library;
use express_parser::model::{self, AggregateKind, Algorithm, Bound, Declaration, Type};

use super::Rules;
use super::places::Place;
use crate::lower::declarations::aggregate_kind;

pub(super) struct Builder<'r, 'a> {
    pub(super) rules: &'r mut Rules<'a>,
    pub(super) library: &'a Library,
    pub(super) owner: Declaration,
    pub(super) ops: Vec<Op>,
    /// What each variable in scope stands for, by its position as the checker counts.
    pub(super) variables: Vec<Place<'a>>,
    pub(super) parameters: u32,
    slots: u32,
    /// For each enclosing `REPEAT`, the jumps of its `ESCAPE`s and of its `SKIP`s.
    pub(super) loops: Vec<[Vec<usize>; 2]>,
    /// The number of enclosing queries.
    pub(super) queries: u32,
    /// The variables that hold a recursive function's visited instances: its parameter first.
    pub(super) visited: Vec<u32>,
    /// The rule's text, while the parts being written are worth showing in a finding.
    pub(super) rule_text: Option<&'r str>,
}

impl<'r, 'a> Builder<'r, 'a> {
    /// The frame starts with `SELF`, or with the variables of the algorithm that is `owner`.
    pub(super) fn new(rules: &'r mut Rules<'a>, owner: Declaration) -> Self {
        let library = rules.library;
        let mut builder = Builder::detached(rules, owner);
        match owner {
            Declaration::Algorithm(id) => {
                for variable in library[id].parameters.iter().chain(&library[id].locals) {
                    let slot = builder.slot();
                    builder.variables.push(Place::slot(slot, Some(&variable.ty)));
                }
            }
            Declaration::Entity(_) | Declaration::Type(_) => _ = builder.slot(),
            _ => {}
        }
        builder.parameters = builder.slots;
        builder
    }

    /// For a part of `owner` that needs nothing of its frame.
    pub(super) fn detached(rules: &'r mut Rules<'a>, owner: Declaration) -> Self {
        Builder {
            library: rules.library,
            rules,
            owner,
            ops: Vec::new(),
            variables: Vec::new(),
            parameters: 0,
            slots: 0,
            loops: Vec::new(),
            queries: 0,
            visited: Vec::new(),
            rule_text: None,
        }
    }

    pub(super) fn algorithm(&self) -> Option<&'a Algorithm> {
        Some(&self.library[self.owner.as_algorithm()?])
    }

    /// Ends a unit that gives the value on the stack.
    pub(super) fn into_expression(mut self, name: &str, is_remembered: bool) -> Unit {
        self.emit(Op::Return);
        self.into_unit(name, is_remembered)
    }

    pub(super) fn into_unit(self, name: &str, is_remembered: bool) -> Unit {
        let encloses = self.algorithm().is_some_and(|own| !own.declarations.is_empty());
        let scope = self.owner.as_algorithm().filter(|_| encloses && !self.variables.is_empty());
        let decides = |own: &&Algorithm| matches!(own.result, Some(Type::Boolean | Type::Logical));
        let variables = self
            .algorithm()
            .filter(decides)
            .into_iter()
            .flat_map(|own| own.parameters.iter().chain(&own.locals));
        Unit {
            name: name.into(),
            variables: variables.map(|variable| variable.name.as_str().into()).collect(),
            parameters: self.parameters,
            slots: self.slots,
            scope: scope.map(|id| self.rules.algorithm(id)),
            // What is declared in an algorithm can read that one's variables.
            pure: is_remembered && self.library[self.owner].scope.algorithm.is_none(),
            visited: self.visited.first().copied(),
            ops: self.ops.into(),
        }
    }

    /// A new place in the frame.
    pub(super) fn slot(&mut self) -> u32 {
        self.slots += 1;
        self.slots - 1
    }

    /// Moves the top of the stack to a new place in the frame.
    pub(super) fn stash(&mut self) -> u32 {
        let slot = self.slot();
        self.emit(Op::Store(slot));
        slot
    }

    /// Gives the instruction's position.
    pub(super) fn emit(&mut self, op: Op) -> usize {
        self.ops.push(op);
        self.ops.len() - 1
    }

    /// Writes an instruction whose operand the root may lack.
    pub(super) fn emit_known(&mut self, op: Option<Op>) {
        self.emit(op.unwrap_or_else(|| Op::Fault("it names what the root schema lacks".into())));
    }

    pub(super) fn here(&self) -> u32 {
        self.ops.len() as u32
    }

    /// Makes the jumps at these positions lead to the next instruction to be written.
    pub(super) fn land(&mut self, jumps: impl IntoIterator<Item = usize>) {
        let here = self.here();
        for at in jumps {
            if let Op::Jump(to)
            | Op::JumpIf(to)
            | Op::JumpUnless(to)
            | Op::Decide(_, to)
            | Op::KeepExisting(to)
            | Op::CountTest(_, to)
            | Op::Next(_, to, _) = &mut self.ops[at]
            {
                *to = here;
            }
        }
    }

    /// Whether assignment to this type can change a value.
    pub(super) fn converts(&self, ty: &Type) -> bool {
        match ty {
            Type::Defined(id) => !self.library.is_select(*id),
            Type::Integer | Type::Real(_) | Type::Aggregate(_) => true,
            _ => false,
        }
    }

    /// Makes the top of the stack a value of `ty`.
    pub(super) fn conform(&mut self, ty: &'a Type) {
        if self.converts(ty) {
            self.emit(Op::Conform(Box::new(self.lower_type(ty))));
        }
        if let Type::Aggregate(array) = ty
            && array.kind == AggregateKind::Array
            && has_computed_bound(array)
        {
            self.bound(&array.lower);
            self.bound(&array.upper);
            self.emit(Op::Rebase);
        }
    }

    fn lower_type(&self, ty: &Type) -> defs::Type {
        let fixed = |bound: &Bound| match bound {
            Bound::Fixed(value) => defs::Bound::Fixed(*value),
            _ => defs::Bound::Unbounded,
        };
        match ty {
            Type::Integer => defs::Type::Integer,
            Type::Real(_) => defs::Type::Real,
            Type::Defined(id) => {
                self.rules.ids.ty(*id).map_or(defs::Type::Generic, defs::Type::Defined)
            }
            Type::Aggregate(aggregate) => defs::Type::Aggregate(Box::new(defs::AggregateType {
                kind: aggregate_kind(aggregate.kind),
                lower: fixed(&aggregate.lower),
                upper: fixed(&aggregate.upper),
                unique: aggregate.unique,
                optional: aggregate.optional,
                element: self.lower_type(&aggregate.element),
            })),
            Type::Generic | Type::Unresolved => defs::Type::Generic,
            _ => defs::Type::GenericEntity,
        }
    }

    pub(super) fn bound(&mut self, bound: &'a model::Bound) {
        match bound {
            Bound::Fixed(value) => _ = self.emit(Op::Integer(*value)),
            Bound::Indeterminate => _ = self.emit(Op::Unset),
            Bound::Computed(value, _) => self.expression(value),
        }
    }
}

pub(super) fn has_computed_bound(aggregate: &model::Aggregate) -> bool {
    [&aggregate.lower, &aggregate.upper].iter().any(|bound| matches!(bound, Bound::Computed(..)))
}
