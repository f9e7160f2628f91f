//! Expressions. The code of each leaves one value on the stack.

use express_dictionary::Logical;
use express_dictionary::code::{Function, Op, Operator};
use express_host::order;
use express_parser::model::{
    AggregateKind, BinaryOp, Bound, BuiltIn, Declaration, EntityId, Expr, ExprKind, Qualifier,
    Type, UnaryOp,
};

use super::builder::Builder;
use super::trees::type_of_operand;
use super::{trees, visited};
use crate::lower::declarations::on_one_line;

impl<'a> Builder<'_, 'a> {
    pub(super) fn expression(&mut self, expr: &'a Expr) {
        self.unwatched(expr);
        // A finding shows the values that come from the model, since the reader can see the others.
        let is_data = match expr.kind {
            ExprKind::SelfValue => matches!(self.owner, Declaration::Type(_)),
            ExprKind::BuiltIn(function, _) => function == BuiltIn::UsedIn,
            ExprKind::Attribute(_) | ExprKind::Variable(_) | ExprKind::Qualified(..) => true,
            ExprKind::Call(..) | ExprKind::Query(..) | ExprKind::Population(_) => true,
            _ => false,
        };
        if is_data {
            self.watch(expr);
        }
    }

    /// Lets a finding show the value of `expr`, which is on the stack.
    fn watch(&mut self, expr: &Expr) {
        let Some(text) = self.rule_text else { return };
        let source = &self.library[self.library[self.owner].name.place().file];
        let part = on_one_line(source.slice(expr.span));
        if let Some(start) = text.find(&part) {
            self.emit(Op::Watch(start as u32, part.len() as u32));
        }
    }

    fn unwatched(&mut self, expr: &'a Expr) {
        let ids = self.rules.ids;
        let op = match &expr.kind {
            ExprKind::Integer(value) => Op::Integer(*value),
            ExprKind::Real(value) => Op::Real(*value),
            ExprKind::String(text) => Op::String(text.clone()),
            ExprKind::Binary(bits) => Op::Binary(bits.clone()),
            ExprKind::Logical(value) => Op::Logical((*value).into()),
            ExprKind::Indeterminate => Op::Unset,
            ExprKind::SelfValue => Op::Load(0),
            ExprKind::Attribute(id) => {
                self.emit(Op::Load(0));
                return self.emit_known(ids.attribute(*id).map(Op::Attribute));
            }
            ExprKind::Constant(id) => Op::Call(self.rules.constant(*id)),
            ExprKind::Variable(_) | ExprKind::OuterVariable(..) => {
                let place = self.place(expr);
                return self.load(&place);
            }
            ExprKind::EnumerationItem(ty, position) => {
                let item = self.library.enumeration_item(*ty, *position);
                let item = item.map(|item| Box::new(item.to_ascii_uppercase().into()));
                return self.emit_known(item.map(|item| Op::Item(item, ids.ty(*ty))));
            }
            ExprKind::Population(id) => {
                return self.emit_known(ids.entity(*id).map(Op::Population));
            }
            ExprKind::Call(id, arguments) => {
                for argument in arguments {
                    self.expression(argument);
                }
                Op::Call(self.rules.algorithm(*id))
            }
            ExprKind::BuiltIn(function, arguments) => return self.built_in(*function, arguments),
            ExprKind::Construct(id, arguments) => {
                for argument in arguments {
                    self.expression(argument);
                }
                let count = arguments.len() as u32;
                return self.emit_known(ids.entity(*id).map(|id| Op::Construct(id, count)));
            }
            ExprKind::Qualified(base, qualifiers) => return self.qualified(base, qualifiers),
            ExprKind::Unary(operator, operand) => return self.unary(*operator, operand),
            ExprKind::Chain(first, rest) => return self.chain(expr, first, rest),
            ExprKind::Aggregate(elements) => return self.aggregate(elements),
            ExprKind::Interval([low, high], parts) => {
                for part in parts.iter() {
                    self.expression(part);
                }
                Op::Interval(*low, *high)
            }
            ExprKind::Query(..) => return self.query(expr, false),
            ExprKind::Fault(message) => {
                Op::Fault(format!("the schema has a fault: {message}").into())
            }
            _ => Op::Fault("it has an expression of an unknown kind".into()),
        };
        self.emit(op);
    }

    fn unary(&mut self, operator: UnaryOp, operand: &'a Expr) {
        match (operator, &operand.kind) {
            (UnaryOp::Minus, ExprKind::Real(value)) => _ = self.emit(Op::Real(-value)),
            (UnaryOp::Plus, _) => self.expression(operand),
            _ => {
                self.expression(operand);
                self.emit(if operator == UnaryOp::Not { Op::Not } else { Op::Negate });
            }
        }
    }

    pub(super) fn qualified(&mut self, base: &'a Expr, qualifiers: &'a [Qualifier]) {
        self.unwatched(base);
        for qualifier in qualifiers {
            match qualifier {
                Qualifier::Index(index) => self.expression(index),
                Qualifier::Range(ends) => ends.iter().for_each(|end| self.expression(end)),
                _ => {}
            }
            self.emit_known(self.reader(qualifier));
        }
    }

    /// The instruction that applies a qualifier, after any indices.
    pub(super) fn reader(&self, qualifier: &Qualifier) -> Option<Op> {
        match qualifier {
            Qualifier::Attribute(id) => self.rules.ids.attribute(*id).map(Op::Attribute),
            Qualifier::AttributeNamed(name) => Some(Op::AttributeNamed(name.clone())),
            Qualifier::Group(id) => self.rules.ids.entity(*id).map(Op::Group),
            Qualifier::Index(_) => Some(Op::Index),
            Qualifier::Range(_) => Some(Op::Range),
            _ => None,
        }
    }

    /// Like [`Self::expression`], but `x\entity` is only that part of `x`, and not `x` seen as one.
    fn partial(&mut self, expr: &'a Expr) {
        self.expression(expr);
        if let Some(entity) = final_group(expr) {
            self.emit_known(self.rules.ids.entity(entity).map(Op::Part));
        }
    }

    fn chain(&mut self, whole: &'a Expr, first: &'a Expr, rest: &'a [(BinaryOp, Expr)]) {
        if let Some(text) = self.rules.fixed_string(whole) {
            self.emit(Op::String(text.into()));
            return;
        }
        if let [(BinaryOp::In, types)] = rest
            && let Some(value) = type_of_operand(types)
        {
            return self.type_test(first, value);
        }
        match rest {
            // `a\entity = b\entity` compares those parts alone.
            [(operator @ (BinaryOp::Equal | BinaryOp::NotEqual), second)]
                if final_group(first).is_some() && final_group(second).is_some() =>
            {
                self.partial(first);
                self.partial(second);
                return self.emit_known(Operator::find(operator.name()).map(Op::Operate));
            }
            // `TYPEOF(a) = TYPEOF(b)`
            [(operator @ (BinaryOp::Equal | BinaryOp::NotEqual), second)]
                if type_of_operand(first).is_some() && type_of_operand(second).is_some() =>
            {
                for value in [first, second].into_iter().filter_map(type_of_operand) {
                    self.types_if_any(value);
                }
                return self.emit_known(Operator::find(operator.name()).map(Op::Operate));
            }
            [(BinaryOp::Combine, _), ..] => self.partial(first),
            _ => self.expression(first),
        }
        self.operations(rest);
    }

    /// Applies operators to the value on the stack. `AND` and `OR` skip an operand that cannot matter.
    pub(super) fn operations(&mut self, rest: &'a [(BinaryOp, Expr)]) {
        // `x IN seen`, in a function that hands down what it has visited.
        let is_visit = visited::searched(rest).is_some_and(|set| self.visited.contains(&set));
        for (operator, operand) in rest {
            let decided = match operator {
                BinaryOp::And => Some(self.emit(Op::Decide(Logical::False, 0))),
                BinaryOp::Or => Some(self.emit(Op::Decide(Logical::True, 0))),
                _ => None,
            };
            if *operator == BinaryOp::Combine {
                self.partial(operand)
            } else {
                self.expression(operand)
            }
            let op = if is_visit {
                Some(Op::Visited)
            } else {
                Operator::find(operator.name()).map(Op::Operate)
            };
            self.emit_known(op);
            self.land(decided);
        }
    }

    /// `TYPEOF(value)`, but `?` for `?`. Published rules count on that where they compare two.
    fn types_if_any(&mut self, value: &'a Expr) {
        self.partial(value);
        self.ops.extend([Op::Duplicate, Op::Apply(Function::Exists)]);
        let is_unset = self.emit(Op::JumpUnless(0));
        self.emit(Op::Apply(Function::TypeOf));
        self.land([is_unset]);
    }

    /// `name IN TYPEOF(value)`
    fn type_test(&mut self, name: &'a Expr, value: &'a Expr) {
        let Some(text) = self.rules.fixed_string(name) else {
            self.expression(name);
            self.expression(value);
            self.ops.extend([Op::Apply(Function::TypeOf), Op::Operate(Operator::In)]);
            return;
        };
        self.expression(value);
        match self.rules.type_name(&text) {
            Some(named) => self.ops.push(Op::Is(named)),
            // The string names nothing. The value is evaluated all the same, as that may stop the rule.
            None => self.ops.extend([Op::Pop, Op::Logical(Logical::False)]),
        }
    }

    /// Writes `SIZEOF(operand)`, if `operand` is `['S.A', 'S.B'] * TYPEOF(value)` in either order.
    /// Otherwise it writes nothing, and gives `None`.
    fn type_count(&mut self, operand: &'a Expr) -> Option<()> {
        let (left, BinaryOp::Multiply, right) = trees::binary(operand)? else { return None };
        let (names, value) = match type_of_operand(right) {
            Some(value) => (left, value),
            None => (right, type_of_operand(left)?),
        };
        let ExprKind::Aggregate(elements) = &names.kind else { return None };
        let mut names = Vec::new();
        for (element, repetition) in elements {
            if repetition.is_some() {
                return None;
            }
            let text = self.rules.fixed_string(element)?;
            // A string that names nothing is in no `TYPEOF`, and adds nothing to the count.
            names.extend(self.rules.type_name(&text));
        }
        order::sort(&mut names);
        names.dedup();
        self.expression(value);
        self.emit(Op::CountTypes(names.into()));
        Some(())
    }

    fn built_in(&mut self, function: BuiltIn, arguments: &'a [Expr]) {
        match (function, arguments) {
            (BuiltIn::SizeOf, [all]) if matches!(all.kind, ExprKind::Query(..)) => {
                self.query(all, true);
                self.watch(all);
                self.emit(Op::Size);
                return;
            }
            // The guards of the next two arms write the code, where they hold.
            (BuiltIn::SizeOf, [all]) if self.type_count(all).is_some() => return,
            (BuiltIn::HiBound | BuiltIn::LoBound, [all])
                if self.local_bound(function, all).is_some() =>
            {
                return;
            }
            (BuiltIn::Nvl, [value, substitute]) => {
                self.expression(value);
                let exists = self.emit(Op::KeepExisting(0));
                self.expression(substitute);
                return self.land([exists]);
            }
            (BuiltIn::UsedIn, [value, role]) => {
                self.expression(value);
                if let Some((entity, attribute)) =
                    self.rules.fixed_string(role).and_then(|text| self.rules.role(&text))
                {
                    self.emit(Op::UsedIn(entity, attribute));
                    return;
                }
                self.expression(role);
            }
            (BuiltIn::TypeOf, [value]) => self.partial(value),
            _ => arguments.iter().for_each(|argument| self.expression(argument)),
        }
        self.emit_known(Function::find(function.name()).map(Op::Apply));
    }

    /// Writes the bound that a local variable is declared with, if `all` is one and no array.
    fn local_bound(&mut self, which: BuiltIn, all: &Expr) -> Option<()> {
        let ExprKind::Variable(position) = all.kind else { return None };
        let algorithm = self.algorithm()?;
        let among_locals = (position as usize).checked_sub(algorithm.parameters.len())?;
        let Type::Aggregate(declared) = &algorithm.locals.get(among_locals)?.ty else {
            return None;
        };
        if matches!(declared.kind, AggregateKind::Array | AggregateKind::Any) {
            return None;
        }
        let bound = if which == BuiltIn::LoBound { &declared.lower } else { &declared.upper };
        // To write the bound of `x : LIST [0:HIBOUND(x)]` in its place would never end.
        let mut asks_for_bound = |kind: &ExprKind| {
            matches!(kind, ExprKind::BuiltIn(BuiltIn::HiBound | BuiltIn::LoBound, _))
        };
        if let Bound::Computed(value, _) = bound
            && trees::any(value, &mut asks_for_bound)
        {
            return None;
        }
        self.bound(bound);
        Some(())
    }

    /// `[a, b, c : n, d]`. One instruction takes the elements before the first repetition, and each
    /// later one is appended.
    fn aggregate(&mut self, elements: &'a [(Expr, Option<Expr>)]) {
        let plain = elements.iter().take_while(|(_, count)| count.is_none()).count();
        for (element, _) in &elements[..plain] {
            self.expression(element);
        }
        self.emit(Op::Aggregate(plain as u32));
        for (element, count) in &elements[plain..] {
            self.expression(element);
            match count {
                Some(count) => self.expression(count),
                None => _ = self.emit(Op::Integer(1)),
            }
            self.emit(Op::Repeat);
        }
    }
}

/// The entity of `x\entity`.
fn final_group(expr: &Expr) -> Option<EntityId> {
    let ExprKind::Qualified(_, qualifiers) = &expr.kind else { return None };
    if let Qualifier::Group(entity) = qualifiers.last()? { Some(*entity) } else { None }
}
