//! Algorithms and their statements. The code of a statement leaves the stack as it was.

use express_dictionary::code::{Op, Operator, Unit};
use express_dictionary::defs;
use express_parser::model::{
    Algorithm, AlgorithmId, AlgorithmKind, Expr, ExprKind, Repeat, Stmt, StmtKind,
};

use super::builder::{Builder, LoopExits};
use super::places::Place;
use super::{trees, visited};

impl<'a> Builder<'_, 'a> {
    pub(super) fn into_algorithm(mut self, algorithm: &'a Algorithm) -> Unit {
        self.parameters = algorithm.parameters.len() as u32;
        self.visited = self
            .owner
            .as_algorithm()
            .and_then(|id| visited::carriers(id, algorithm))
            .unwrap_or_default();
        self.start(algorithm, true);
        self.statements(&algorithm.body);
        self.leave(None);
        self.into_unit(&algorithm.name, algorithm.kind == AlgorithmKind::Function)
    }

    /// Receives the arguments, and gives the locals their first values. If the function `may_return`
    /// here, it does so where the engine has a shortcut for all of it.
    pub(super) fn start(&mut self, algorithm: &'a Algorithm, may_return: bool) {
        let variables = self.variables.clone();
        for (slot, parameter) in (0..).zip(&algorithm.parameters) {
            self.receive(slot, &parameter.ty);
        }
        if may_return && let Some(id) = self.owner.as_algorithm() {
            self.shortcut(id, algorithm);
        }
        for (local, place) in algorithm.locals.iter().zip(&variables[algorithm.parameters.len()..])
        {
            if let Some(initial) = &local.initial {
                self.expression(initial);
                self.assign(place);
            }
        }
    }

    /// A function that ends without `RETURN` gives `?`.
    fn leave(&mut self, value: Option<&'a Expr>) {
        let Some(algorithm) = self.algorithm() else { return };
        match (algorithm.kind, value.zip(algorithm.result.as_ref())) {
            (AlgorithmKind::Function, Some((value, ty))) => {
                self.expression(value);
                self.conform(ty);
                self.emit(Op::Return);
            }
            (AlgorithmKind::Function, None) => self.ops.extend([Op::Unset, Op::Return]),
            (AlgorithmKind::Procedure, _) => {
                self.ops.push(Op::Leave(algorithm.parameters.len() as u32))
            }
            (AlgorithmKind::Rule, _) => self.ops.push(Op::Leave(algorithm.locals.len() as u32)),
        }
    }

    fn statements(&mut self, statements: &'a [Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    pub(super) fn statement(&mut self, statement: &'a Stmt) {
        match &statement.kind {
            StmtKind::Assign(target, value) => self.assignment(target, value),
            StmtKind::Call(id, arguments) => self.procedure_call(*id, arguments),
            StmtKind::Insert(parts) => self.change(&parts[0], &parts[1..], Op::Insert),
            StmtKind::Remove(parts) => self.change(&parts[0], &parts[1..], Op::Remove),
            StmtKind::Alias(position, target, body) => {
                let place = self.place(target);
                self.with_variable(*position, place, |builder| builder.statements(body));
            }
            StmtKind::If(condition, then, otherwise) => {
                self.expression(condition);
                let refused = self.emit(Op::JumpUnless(0));
                self.statements(then);
                let done = (!otherwise.is_empty()).then(|| self.emit(Op::Jump(0)));
                self.land([refused]);
                self.statements(otherwise);
                self.land(done);
            }
            StmtKind::Case(selector, arms, otherwise) => {
                self.case(selector, arms, otherwise.as_deref())
            }
            StmtKind::Repeat(repeat) => self.repeat(repeat),
            StmtKind::Block(body) => self.statements(body),
            StmtKind::Return(value) => self.leave(value.as_ref()),
            StmtKind::Escape | StmtKind::Skip => {
                let jump = self.emit(Op::Jump(0));
                if let Some(exits) = self.loops.last_mut() {
                    match statement.kind {
                        StmtKind::Skip => exits.skips.push(jump),
                        _ => exits.escapes.push(jump),
                    }
                }
            }
            StmtKind::Fault(message) => {
                self.emit(Op::Fault(format!("the schema has a fault: {message}").into()));
            }
            _ => self.ops.push(Op::Fault("it has a statement of an unknown kind".into())),
        }
    }

    /// `x := x + y` changes `x` in place, where nothing reads it meanwhile.
    fn assignment(&mut self, target: &'a Expr, value: &'a Expr) {
        let place = self.place(target);
        match (&target.kind, &value.kind) {
            (ExprKind::Variable(position), ExprKind::Chain(first, rest))
                if matches!(first.kind, ExprKind::Variable(read) if read == *position)
                    && !rest.iter().any(|(_, operand)| self.may_read(operand, &place)) =>
            {
                self.take(&place);
                self.operations(rest);
            }
            _ => self.expression(value),
        }
        self.assign(&place);
    }

    fn may_read(&self, expr: &Expr, place: &Place<'a>) -> bool {
        trees::any(expr, &mut |kind| match *kind {
            ExprKind::Variable(position) => {
                self.variables.get(position as usize).is_some_and(|other| other.overlaps(place))
            }
            _ => self.is_nested(kind),
        })
    }

    /// `INSERT` or `REMOVE`.
    fn change(&mut self, list: &'a Expr, arguments: &'a [Expr], op: Op) {
        let place = self.place(list);
        let stash = |argument| {
            self.expression(argument);
            self.stash()
        };
        // The arguments may read the list, so they are evaluated before it is taken from its place.
        let arguments: Vec<u32> = arguments.iter().map(stash).collect();
        self.take(&place);
        if op == Op::Insert {
            self.or_blank(self.type_of_place(&place));
        }
        self.ops.extend(arguments.into_iter().map(Op::Take));
        self.emit(op);
        self.assign(&place);
    }

    /// The procedure leaves its parameters on the stack, and those that are `VAR` are assigned back.
    fn procedure_call(&mut self, id: AlgorithmId, arguments: &'a [Expr]) {
        let mut targets = Vec::new();
        for (argument, parameter) in arguments.iter().zip(&self.library[id].parameters) {
            let target = parameter.is_var.then(|| self.place(argument));
            match &target {
                Some(place) => self.load(place),
                None => self.expression(argument),
            }
            targets.push(target);
        }
        let code = self.rules.algorithm(id);
        self.emit(Op::Call(code));
        for target in targets.iter().rev() {
            match target {
                Some(place) => self.assign(place),
                None => self.ops.push(Op::Pop),
            }
        }
    }

    /// All the tests come first, then the action of `OTHERWISE`, and then those of the labels.
    fn case(
        &mut self,
        selector: &'a Expr,
        arms: &'a [(Vec<Expr>, Stmt)],
        otherwise: Option<&'a Stmt>,
    ) {
        self.expression(selector);
        let selector = self.stash();
        let mut test = |label| {
            self.emit(Op::Load(selector));
            self.expression(label);
            self.emit(Op::Operate(Operator::Equal));
            self.emit(Op::JumpIf(0))
        };
        let chosen: Vec<Vec<usize>> =
            arms.iter().map(|(labels, _)| labels.iter().map(&mut test).collect()).collect();
        if let Some(action) = otherwise {
            self.statement(action);
        }
        let mut done = Vec::new();
        for (jumps, (_, action)) in chosen.into_iter().zip(arms) {
            // This ends the action before, so the last needs no jump.
            done.push(self.emit(Op::Jump(0)));
            self.land(jumps);
            self.statement(action);
        }
        self.land(done);
    }

    fn repeat(&mut self, repeat: &'a Repeat) {
        let Some(counter) = &repeat.counter else { return self.iterations(repeat, None) };
        // `CountTest` and `CountStep` name the counter's slot, and find the other two after it.
        let counter_slot = self.slot();
        let last_slot = self.slot();
        let step_slot = self.slot();
        let controls = [
            (Some(&counter.first), counter_slot),
            (Some(&counter.last), last_slot),
            (counter.step.as_ref(), step_slot),
        ];
        for (control, slot) in controls {
            match control {
                Some(control) => self.expression(control),
                None => self.ops.push(Op::Integer(1)),
            }
            if !matches!(self.ops.last(), Some(Op::Integer(_))) {
                self.emit(Op::Conform(Box::new(defs::Type::Integer)));
            }
            self.emit(Op::Store(slot));
        }
        let variable = Place::slot(counter_slot, None);
        self.with_variable(counter.variable, variable, |builder| {
            builder.iterations(repeat, Some(counter_slot))
        });
    }

    /// The loop itself. `counter` is the slot of its variable, if it has one.
    fn iterations(&mut self, repeat: &'a Repeat, counter: Option<u32>) {
        let start = self.here();
        let mut done = Vec::new();
        if let Some(slot) = counter {
            done.push(self.emit(Op::CountTest(slot, 0)));
        }
        self.loops.push(LoopExits::default());
        if let Some(condition) = &repeat.while_condition {
            self.expression(condition);
            done.push(self.emit(Op::JumpUnless(0)));
        }
        self.statements(&repeat.body);
        let LoopExits { escapes, skips } = self.loops.pop().unwrap_or_default();
        // `SKIP` goes to the end of the body, so `UNTIL` is still tested.
        self.land(skips);
        if let Some(condition) = &repeat.until_condition {
            self.expression(condition);
            done.push(self.emit(Op::JumpIf(0)));
        }
        self.emit(counter.map_or(Op::Jump(start), |slot| Op::CountStep(slot, start)));
        self.land(done.into_iter().chain(escapes));
    }
}
