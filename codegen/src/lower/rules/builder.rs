//! One unit while it is being written: its instructions and its frame.
//!
//! The code is for a stack machine, whose frame has a slot for each variable and each value that is
//! put aside. A jump forwards is written with the target 0, and [`Builder::land`] fills that in later.

use express_dictionary::code::{Op, Unit};
use express_parser::Library;
use express_parser::model::{Algorithm, Declaration, ExprKind, Type};

use super::Rules;
use super::places::Place;

/// The jumps out of the body of one `REPEAT`, which wait for their targets.
#[derive(Default)]
pub(super) struct LoopExits {
    pub(super) escapes: Vec<usize>,
    pub(super) skips: Vec<usize>,
}

pub(super) struct Builder<'r, 'a> {
    pub(super) rules: &'r mut Rules<'a>,
    pub(super) library: &'a Library,
    pub(super) owner: Declaration,
    pub(super) ops: Vec<Op>,
    /// What each variable in scope stands for, by its position as the checker counts.
    pub(super) variables: Vec<Place<'a>>,
    pub(super) parameters: u32,
    slots: u32,
    /// For each enclosing `REPEAT`, the innermost last.
    pub(super) loops: Vec<LoopExits>,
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

    /// Whether this runs something that is declared within an algorithm, and so can read and
    /// change that one's variables.
    pub(super) fn is_nested(&self, kind: &ExprKind) -> bool {
        match *kind {
            ExprKind::Call(id, _) => self.library[id].scope.algorithm.is_some(),
            ExprKind::Constant(id) => self.library[id].scope.algorithm.is_some(),
            _ => false,
        }
    }

    /// Ends a unit that gives the value on the stack.
    pub(super) fn into_expression(mut self, name: &str, is_remembered: bool) -> Unit {
        self.emit(Op::Return);
        self.into_unit(name, is_remembered)
    }

    pub(super) fn into_unit(self, name: &str, is_remembered: bool) -> Unit {
        // What is declared within an algorithm finds that one's frame by its scope.
        let scope = match self.owner.as_algorithm() {
            Some(id) if !self.library[id].declarations.is_empty() && !self.variables.is_empty() => {
                Some(self.rules.algorithm(id))
            }
            _ => None,
        };
        // Only a function that gives a verdict keeps the names of its variables.
        let variables = match self.algorithm() {
            Some(own) if matches!(own.result, Some(Type::Boolean | Type::Logical)) => {
                let all = own.parameters.iter().chain(&own.locals);
                all.map(|variable| variable.name.as_str().into()).collect()
            }
            _ => Default::default(),
        };
        Unit {
            name: name.into(),
            variables,
            parameters: self.parameters,
            slots: self.slots,
            scope,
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
            | Op::Reach(_, to)
            | Op::Next(_, to, _) = &mut self.ops[at]
            {
                *to = here;
            }
        }
    }
}
