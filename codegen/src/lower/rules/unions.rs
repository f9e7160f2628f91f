//! Reads a function as a union, if it does nothing else. There are two forms:
//!
//! ```express
//! found := [];                      IF <term> THEN RETURN (TRUE); END_IF;
//! found := found + <term>;          IF <term> THEN RETURN (TRUE); END_IF;
//! RETURN (found);                   RETURN (FALSE);
//! ```
//!
//! The first *gathers* and the second *searches*. A line may stand in counted loops, and in
//! `IF NOT (x IN a)`. Other variables give way to their values, so functions that differ only in those
//! have the same [`Term`]s. Each statement must be accounted for in a term: any other could change the
//! result or stop the function, and then the function is no union.

use express_dictionary::code::Named;
use express_parser::model::{
    AggregateKind, Algorithm, AlgorithmId, BinaryOp, BuiltIn, Expr, ExprKind, Qualifier, Repeat,
    Stmt, StmtKind, Type,
};

use super::Rules;
use super::conversions::is_computed;
use super::terms::Term;
use super::trees;

/// How deep loops may nest. Each is read twice.
const LOOPS: usize = 3;
/// How many values a function may name. A variable's term is copied to each use, so they could double.
const TERMS: u32 = 200;

pub(super) struct Union<'a> {
    /// What is added, or what makes the function TRUE.
    pub(super) terms: Vec<Term>,
    /// The type of the variable that is added to. `None` for a search.
    pub(super) gathers_into: Option<&'a Type>,
    /// The `other` of [`Term::Meets`]: attributes of a parameter other than the first.
    pub(super) other: Option<&'a Expr>,
}

/// The checker's position of a variable: parameters, then locals, then the counters of loops.
type Position = u32;

/// The variable that a gathering function returns.
#[derive(Clone, Copy, PartialEq)]
struct Found {
    position: Position,
    /// Whether `[]` has been assigned to it.
    is_started: bool,
}

struct OpenLoop {
    counter: Position,
    source: Term,
}

struct Reader<'r, 'a> {
    rules: &'r Rules<'a>,
    function: &'a Algorithm,
    found: Option<Found>,
    /// Of the parameters and locals. `None` is unknown.
    values: Vec<Option<Term>>,
    assigned: Vec<Position>,
    /// Those not read since. A value that is in no term could still stop the function.
    unread: Vec<Position>,
    loops: Vec<OpenLoop>,
    other: Option<&'a Expr>,
    terms_left: u32,
}

pub(super) fn of<'a>(rules: &Rules<'a>, id: AlgorithmId) -> Option<Union<'a>> {
    let function = &rules.library[id];
    let (last, body) = function.body.split_last()?;
    let StmtKind::Return(Some(result)) = &last.kind else { return None };
    let mut reader = Reader::new(rules, function);
    let gathers_into = match (&result.kind, function.result.as_ref()?) {
        (ExprKind::Logical(Some(false)), Type::Boolean | Type::Logical) => None,
        (&ExprKind::Variable(position), ty) if reader.holds_instances(ty) => {
            reader.found = Some(Found { position, is_started: false });
            Some(reader.local_type(position)?)
        }
        _ => return None,
    };
    let is_passed_unchanged = |ty: &Type| !reader.is_aggregate(ty) || reader.holds_instances(ty);
    let mut parameters = function.parameters.iter();
    if !function.declarations.is_empty() || !parameters.all(|it| is_passed_unchanged(&it.ty)) {
        return None;
    }
    let mut terms = Vec::new();
    for (position, local) in (function.parameters.len() as Position..).zip(&function.locals) {
        if let Some(initial) = &local.initial {
            reader.assignment(position, initial, &mut terms)?;
        }
    }
    reader.statements(body, true, &mut terms)?;
    if reader.found.is_some_and(|found| !found.is_started) || !reader.unread.is_empty() {
        return None;
    }
    let terms = terms.into_iter().map(Term::with_repeats).collect();
    Some(Union { terms, gathers_into, other: reader.other })
}

impl<'r, 'a> Reader<'r, 'a> {
    fn new(rules: &'r Rules<'a>, function: &'a Algorithm) -> Self {
        let parameters = (0..function.parameters.len() as u32).map(Term::Parameter).map(Some);
        Reader {
            rules,
            function,
            found: None,
            values: parameters.chain(function.locals.iter().map(|_| None)).collect(),
            assigned: Vec::new(),
            unread: Vec::new(),
            loops: Vec::new(),
            other: None,
            terms_left: TERMS,
        }
    }

    fn local_type(&self, position: Position) -> Option<&'a Type> {
        let among_locals = (position as usize).checked_sub(self.function.parameters.len())?;
        Some(&self.function.locals.get(among_locals)?.ty)
    }

    fn is_aggregate(&self, ty: &Type) -> bool {
        matches!(self.rules.library.underlying(ty), Type::Aggregate(_))
    }

    /// Whether assigning instances to it keeps their order, starts at index 1, and cannot stop.
    fn holds_instances(&self, ty: &Type) -> bool {
        let Type::Aggregate(all) = ty else { return false };
        let is_flat = match all.element {
            Type::Defined(id) => self.rules.library.is_select(id),
            Type::Entity(_) | Type::Generic | Type::GenericEntity => true,
            _ => false,
        };
        is_flat && all.kind != AggregateKind::Array && !is_computed(ty)
    }

    /// `always` says that they run once, unless the function has returned.
    fn statements(&mut self, all: &'a [Stmt], always: bool, terms: &mut Vec<Term>) -> Option<()> {
        for statement in all {
            match &statement.kind {
                &StmtKind::Assign(Expr { kind: ExprKind::Variable(position), .. }, ref value) => {
                    // `found := []` must run, and only once.
                    if !always && self.found == Some(Found { position, is_started: false }) {
                        return None;
                    }
                    self.assignment(position, value, terms)?;
                }
                StmtKind::Block(body) => self.statements(body, always, terms)?,
                StmtKind::Repeat(repeat) => terms.push(self.repeat(repeat)?),
                StmtKind::If(condition, then, otherwise)
                    if self.found.is_none() && returns_true(then) =>
                {
                    terms.push(self.hit(condition)?);
                    self.statements(otherwise, always, terms)?;
                }
                StmtKind::If(condition, then, otherwise) if otherwise.is_empty() => {
                    self.guarded(condition, then, terms)?
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// `found := []`, then `found := found + a + b`; or any value for another variable.
    fn assignment(&mut self, to: Position, value: &'a Expr, terms: &mut Vec<Term>) -> Option<()> {
        let ty = self.local_type(to)?;
        if !self.holds_instances(ty) {
            return None;
        }
        let Some(found) = self.found.as_mut().filter(|found| found.position == to) else {
            return self.name_value(to, ty, value);
        };
        match &value.kind {
            ExprKind::Aggregate(none) if none.is_empty() && !found.is_started => {
                found.is_started = true
            }
            ExprKind::Chain(first, rest) if found.is_started && is_variable(first, to) => {
                terms.extend(self.added(rest)?)
            }
            _ => return None,
        }
        Some(())
    }

    /// `variable := value`, where the variable is an aggregate of the type `ty`.
    fn name_value(&mut self, variable: Position, ty: &Type, value: &'a Expr) -> Option<()> {
        let term = self.term(value)?;
        // One instance is no aggregate: to assign it may stop the function.
        let may_be_single = match term {
            Term::Parameter(at) => !self.is_aggregate(&self.function.parameters[at as usize].ty),
            Term::Element { .. } => true,
            _ => false,
        };
        if may_be_single || self.unread.contains(&variable) {
            return None;
        }
        let is_set = matches!(ty, Type::Aggregate(all) if all.kind == AggregateKind::Set);
        let held = if is_set { Term::Distinct(Box::new(term)) } else { term };
        self.values[variable as usize] = Some(held);
        self.assigned.push(variable);
        self.unread.push(variable);
        Some(())
    }

    /// `+ a + b`
    fn added(&mut self, rest: &[(BinaryOp, Expr)]) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for (operator, operand) in rest {
            if *operator != BinaryOp::Add {
                return None;
            }
            terms.push(self.term(operand)?);
        }
        Some(terms)
    }

    /// Statements that may not run, or run again. What they assign is unknown afterwards.
    fn block(&mut self, body: &'a [Stmt]) -> Option<Vec<Term>> {
        let assigned_before = self.assigned.len();
        let mut terms = Vec::new();
        self.statements(body, false, &mut terms)?;
        for &position in &self.assigned[assigned_before..] {
            self.values[position as usize] = None;
        }
        Some(terms)
    }

    /// `IF SIZEOF(a) > 0` around loops over `a`, which changes nothing; or `IF NOT (x IN a)`.
    fn guarded(&mut self, test: &'a Expr, then: &'a [Stmt], terms: &mut Vec<Term>) -> Option<()> {
        if let Some(all) = trees::nonempty(test) {
            let all = self.term(all)?;
            let inner = self.block(then)?;
            let is_loop =
                |term: &Term| matches!(term, Term::Each { source, .. } if **source == all);
            if inner.is_empty() || !inner.iter().all(is_loop) {
                return None;
            }
            terms.extend(inner);
            return Some(());
        }
        let (item, BinaryOp::In, among) = trees::binary(trees::negated(test)?)? else {
            return None;
        };
        let item = Box::new(self.term(item)?);
        let among = Box::new(self.term(among)?);
        terms.push(Term::Unless { item, among, adds: self.block(then)? });
        Some(())
    }

    /// `REPEAT i := 1 TO HIINDEX(source)`
    fn repeat(&mut self, repeat: &'a Repeat) -> Option<Term> {
        let counter = repeat.counter.as_ref()?;
        let ExprKind::BuiltIn(BuiltIn::HiIndex | BuiltIn::SizeOf, all) = &counter.last.kind else {
            return None;
        };
        let is_one = |expr: &Expr| matches!(expr.kind, ExprKind::Integer(1));
        let counts_from_one = is_one(&counter.first) && counter.step.iter().all(is_one);
        let has_condition = repeat.while_condition.is_some() || repeat.until_condition.is_some();
        if !counts_from_one || has_condition || self.loops.len() == LOOPS {
            return None;
        }
        let source = self.term(all.first()?)?;
        self.loops.push(OpenLoop { counter: counter.variable, source: source.clone() });
        // The second reading fails if a turn uses what the one before has left.
        self.block(&repeat.body)?;
        let adds = self.block(&repeat.body)?;
        self.loops.pop();
        Some(Term::Each { source: Box::new(source), adds })
    }

    /// A condition on which a search returns TRUE: `SIZEOF(own * other) > 0`, or a call.
    fn hit(&mut self, condition: &'a Expr) -> Option<Term> {
        let Some(common) = trees::nonempty(condition) else { return self.term(condition) };
        let (left, BinaryOp::Multiply, right) = trees::binary(common)? else { return None };
        let (own, other) = if self.is_other(right) { (left, right) } else { (right, left) };
        if !self.is_other(other) || self.other.replace(other).is_some() {
            return None;
        }
        Some(Term::Meets(Box::new(self.term(own)?)))
    }

    /// Whether it is `parameter.a.b`, with instances in `b`, for a parameter other than the first.
    fn is_other(&self, expr: &Expr) -> bool {
        let ExprKind::Qualified(base, path) = &expr.kind else { return false };
        let ExprKind::Variable(position) = base.kind else { return false };
        let Some(&Qualifier::Attribute(last)) = path.last() else { return false };
        (1..self.function.parameters.len()).contains(&(position as usize))
            && path.iter().all(|it| matches!(it, Qualifier::Attribute(_) | Qualifier::Group(_)))
            && self.holds_instances(&self.rules.library[last].ty)
    }

    fn term(&mut self, expr: &Expr) -> Option<Term> {
        self.terms_left = self.terms_left.checked_sub(1)?;
        Some(match &expr.kind {
            &ExprKind::Variable(position) => {
                let value = self.values.get(position as usize)?.clone()?;
                self.unread.retain(|&other| other != position);
                self.terms_left = self.terms_left.checked_sub(value.size())?;
                value
            }
            ExprKind::Aggregate(none) if none.is_empty() => Term::Sum(Vec::new()),
            ExprKind::Chain(first, rest) => {
                Term::Sum([vec![self.term(first)?], self.added(rest)?].concat())
            }
            &ExprKind::Call(function, ref arguments) => {
                let arguments = arguments.iter().map(|it| self.term(it)).collect::<Option<_>>()?;
                Term::Call { function, arguments }
            }
            ExprKind::BuiltIn(BuiltIn::UsedIn, arguments) => {
                let role = self.rules.fixed_string(arguments.get(1)?)?;
                let role = if role.is_empty() { None } else { Some(self.rules.role(&role)?) };
                Term::Users { of: Box::new(self.term(&arguments[0])?), role }
            }
            ExprKind::Query(variable, parts) => {
                let [source, condition] = &**parts;
                let types = self.type_tests(condition, *variable)?;
                Term::OfTypes { source: Box::new(self.term(source)?), types }
            }
            ExprKind::Qualified(indexed, path) => self.element(indexed, path)?,
            _ => return None,
        })
    }

    /// `source[i]`, where `i` counts through that very source. A SET and the BAG that it was made from
    /// are different sources: a loop over the one may miss the last elements of the other.
    fn element(&mut self, indexed: &Expr, path: &[Qualifier]) -> Option<Term> {
        let [Qualifier::Index(index)] = path else { return None };
        let source = self.term(indexed)?;
        let is_own = |open: &OpenLoop| is_variable(index, open.counter) && open.source == source;
        Some(Term::Element { depth: self.loops.iter().position(is_own)? as u32 })
    }

    /// `('A' IN TYPEOF(variable)) OR …`. A string that names nothing is never TRUE.
    fn type_tests(&self, condition: &Expr, variable: Position) -> Option<Vec<Named>> {
        let mut tests = Vec::new();
        trees::operands(condition, BinaryOp::Or, &mut tests);
        let mut names = Vec::new();
        for test in tests {
            let (name, BinaryOp::In, types) = trees::binary(test)? else { return None };
            if !is_variable(trees::type_of_operand(types)?, variable) {
                return None;
            }
            names.extend(self.rules.type_name(&self.rules.fixed_string(name)?));
        }
        Some(names)
    }
}

fn is_variable(expr: &Expr, position: Position) -> bool {
    matches!(expr.kind, ExprKind::Variable(own) if own == position)
}

fn returns_true(statements: &[Stmt]) -> bool {
    let [Stmt { kind: StmtKind::Return(Some(value)), .. }] = statements else { return false };
    matches!(value.kind, ExprKind::Logical(Some(true)))
}
