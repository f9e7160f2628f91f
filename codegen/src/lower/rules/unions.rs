//! Reads a function as a union, if it does nothing else: one that adds to a set and returns it, or
//! one that returns TRUE at the first hit and else FALSE.
//!
//! Variables give way to their values, and counted loops to the elements that they go through, so
//! functions that differ only in those have one [`Term`]. The kind of an aggregate is left out, since
//! a repeat adds nothing to a union.

use express_dictionary::code::{Named, UserRole};
use express_parser::model::{
    AggregateKind, Algorithm, AlgorithmId, BinaryOp, BuiltIn, Expr, ExprKind, Qualifier, Repeat,
    Stmt, StmtKind, Type,
};

use super::Rules;
use super::trees;
use super::visited::is_computed;

/// How deep loops may nest. Each is read twice.
const LOOPS: u32 = 3;
/// How many values a function may name. A variable's term is copied to each use, so they could double.
const TERMS: u32 = 200;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Parameter(u32),
    /// That of the loop at this depth, from 0.
    Element(u32),
    /// `USEDIN`
    Users(Box<Term>, UserRole),
    /// A query for the elements that are of any of these types.
    OfTypes(Box<Term>, Vec<Named>),
    Call(AlgorithmId, Vec<Term>),
    /// In order. `[]` has none.
    Sum(Vec<Term>),
    /// What a loop over an aggregate adds for each element.
    Each(Box<Term>, Vec<Term>),
    /// What is added if an element is not `IN` an aggregate.
    Unless(Box<[Term; 2]>, Vec<Term>),
    /// `SIZEOF(term * other) > 0`, where the other is [`Union::other`].
    Meets(Box<Term>),
}

pub(super) struct Union<'a> {
    /// What is added, or what makes the function TRUE.
    pub(super) terms: Vec<Term>,
    /// The type of the variable that is added to. `None` for a search.
    pub(super) sum: Option<&'a Type>,
    /// Attributes of a parameter other than the first.
    pub(super) other: Option<&'a Expr>,
}

/// The checker's position of a variable, which for a loop's counter follows those of the locals.
type Position = u32;

struct Reader<'r, 'a> {
    rules: &'r Rules<'a>,
    function: &'a Algorithm,
    /// The variable that is returned, and whether it has been emptied yet.
    sum: Option<(Position, bool)>,
    /// Of the parameters and locals. `None` is unknown.
    values: Vec<Option<Term>>,
    assigned: Vec<usize>,
    /// Those not read since. A value that is in no term could still stop the function.
    unread: Vec<usize>,
    /// The counter and the aggregate of each loop that is open.
    loops: Vec<(Position, Term)>,
    other: Option<&'a Expr>,
    terms_left: u32,
}

pub(super) fn of<'a>(rules: &Rules<'a>, id: AlgorithmId) -> Option<Union<'a>> {
    let function = &rules.library[id];
    let (Stmt { kind: StmtKind::Return(Some(result)), .. }, body) = function.body.split_last()?
    else {
        return None;
    };
    let count = function.parameters.len() as u32;
    let values = (0..count)
        .map(|at| Some(Term::Parameter(at)))
        .chain(function.locals.iter().map(|_| None))
        .collect();
    let (assigned, unread, loops, other) = Default::default();
    let mut reader = Reader {
        rules,
        function,
        sum: None,
        values,
        assigned,
        unread,
        loops,
        other,
        terms_left: TERMS,
    };
    let sum = match (&result.kind, function.result.as_ref()?) {
        (ExprKind::Logical(Some(false)), Type::Boolean | Type::Logical) => None,
        (&ExprKind::Variable(position), ty) if reader.holds_instances(ty) => {
            reader.sum = Some((position, false));
            Some(&function.locals.get(position.checked_sub(count)? as usize)?.ty)
        }
        _ => return None,
    };
    let is_sound = |ty: &Type| {
        !matches!(rules.library.underlying(ty), Type::Aggregate(_)) || reader.holds_instances(ty)
    };
    if !function.declarations.is_empty() || !function.parameters.iter().all(|it| is_sound(&it.ty)) {
        return None;
    }
    let mut terms = Vec::new();
    for (position, local) in (count..).zip(&function.locals) {
        if let Some(initial) = &local.initial {
            reader.assignment(position, initial, &mut terms)?;
        }
    }
    reader.statements(body, true, &mut terms)?;
    let is_whole = reader.sum.is_none_or(|sum| sum.1) && reader.unread.is_empty();
    is_whole.then_some(Union { terms, sum, other: reader.other })
}

impl<'a> Reader<'_, 'a> {
    /// Whether assigning instances to it keeps them and their order, starts at index 1, and cannot stop.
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
    fn statements(
        &mut self,
        statements: &'a [Stmt],
        always: bool,
        terms: &mut Vec<Term>,
    ) -> Option<()> {
        for statement in statements {
            match &statement.kind {
                StmtKind::Assign(Expr { kind: ExprKind::Variable(position), .. }, value)
                    if always || self.sum != Some((*position, false)) =>
                {
                    self.assignment(*position, value, terms)?;
                }
                StmtKind::Block(body) => self.statements(body, always, terms)?,
                StmtKind::Repeat(repeat) => terms.push(self.repeat(repeat)?),
                StmtKind::If(condition, then, otherwise)
                    if self.sum.is_none() && returns_true(then) =>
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

    fn assignment(
        &mut self,
        position: Position,
        value: &'a Expr,
        terms: &mut Vec<Term>,
    ) -> Option<()> {
        let local = self
            .function
            .locals
            .get((position as usize).checked_sub(self.function.parameters.len())?)?;
        if !self.holds_instances(&local.ty) {
            return None;
        }
        match (self.sum.filter(|sum| sum.0 == position), &value.kind) {
            (None, _) => {
                self.values[position as usize] = Some(self.term(value)?);
                self.assigned.push(position as usize);
                if self.unread.contains(&(position as usize)) {
                    return None;
                }
                self.unread.push(position as usize);
            }
            (Some((_, false)), ExprKind::Aggregate(none)) if none.is_empty() => {
                self.sum = Some((position, true))
            }
            (Some((_, true)), ExprKind::Chain(first, rest)) if matches!(first.kind, ExprKind::Variable(read) if read == position) =>
            {
                terms.extend(self.added(rest)?);
            }
            _ => return None,
        }
        Some(())
    }

    fn added(&mut self, rest: &[(BinaryOp, Expr)]) -> Option<Vec<Term>> {
        rest.iter()
            .map(|(operator, operand)| self.term(operand).filter(|_| *operator == BinaryOp::Add))
            .collect()
    }

    /// Statements that may not run, or run again. What they assign is unknown afterwards.
    fn block(&mut self, body: &'a [Stmt]) -> Option<Vec<Term>> {
        let (before, mut terms) = (self.assigned.len(), Vec::new());
        self.statements(body, false, &mut terms)?;
        for &position in &self.assigned[before..] {
            self.values[position] = None;
        }
        Some(terms)
    }

    /// `IF SIZEOF(a) > 0` around loops over `a`, or `IF NOT (x IN a)`.
    fn guarded(
        &mut self,
        condition: &'a Expr,
        then: &'a [Stmt],
        terms: &mut Vec<Term>,
    ) -> Option<()> {
        if let Some(all) = trees::nonempty(condition) {
            let (all, inner) = (self.term(all)?, self.block(then)?);
            let is_redundant = !inner.is_empty()
                && inner
                    .iter()
                    .all(|term| matches!(term, Term::Each(source, _) if **source == all));
            return is_redundant.then(|| terms.extend(inner));
        }
        let (item, BinaryOp::In, all) = trees::binary(trees::negated(condition)?)? else {
            return None;
        };
        let test = Box::new([self.term(item)?, self.term(all)?]);
        terms.push(Term::Unless(test, self.block(then)?));
        Some(())
    }

    /// `REPEAT i := 1 TO HIINDEX(a)`
    fn repeat(&mut self, repeat: &'a Repeat) -> Option<Term> {
        let counter = repeat.counter.as_ref()?;
        let is_one = |expr: &Expr| matches!(expr.kind, ExprKind::Integer(1));
        let ExprKind::BuiltIn(BuiltIn::HiIndex | BuiltIn::SizeOf, all) = &counter.last.kind else {
            return None;
        };
        let has_condition = repeat.while_condition.is_some() || repeat.until_condition.is_some();
        if !is_one(&counter.first)
            || !counter.step.iter().all(is_one)
            || has_condition
            || self.loops.len() as u32 == LOOPS
        {
            return None;
        }
        let all = self.term(all.first()?)?;
        self.loops.push((counter.variable, all.clone()));
        // The second reading fails if a turn uses what the one before has left.
        self.block(&repeat.body)?;
        let each = self.block(&repeat.body)?;
        self.loops.pop();
        Some(Term::Each(Box::new(all), each))
    }

    /// A condition on which a search returns TRUE.
    fn hit(&mut self, condition: &'a Expr) -> Option<Term> {
        let Some(common) = trees::nonempty(condition) else { return self.term(condition) };
        let (left, BinaryOp::Multiply, right) = trees::binary(common)? else { return None };
        let is_other = |expr: &Expr| {
            let ExprKind::Qualified(base, path) = &expr.kind else { return false };
            matches!(base.kind, ExprKind::Variable(at) if (1..self.function.parameters.len()).contains(&(at as usize)))
                && path
                    .iter()
                    .all(|step| matches!(step, Qualifier::Attribute(_) | Qualifier::Group(_)))
                && matches!(path.last(), Some(&Qualifier::Attribute(id)) if self.holds_instances(&self.rules.library[id].ty))
        };
        let (own, other) = [(left, right), (right, left)].into_iter().find(|it| is_other(it.1))?;
        self.other.replace(other).is_none().then_some(Term::Meets(Box::new(self.term(own)?)))
    }

    fn term(&mut self, expr: &Expr) -> Option<Term> {
        self.terms_left = self.terms_left.checked_sub(1)?;
        Some(match &expr.kind {
            ExprKind::Variable(position) => {
                let value = self.values.get(*position as usize)?.clone()?;
                self.unread.retain(|&other| other != *position as usize);
                self.terms_left = self.terms_left.checked_sub(value.size())?;
                value
            }
            ExprKind::Aggregate(none) if none.is_empty() => Term::Sum(Vec::new()),
            ExprKind::Chain(first, rest) => {
                Term::Sum([vec![self.term(first)?], self.added(rest)?].concat())
            }
            ExprKind::Call(id, arguments) => {
                Term::Call(*id, arguments.iter().map(|it| self.term(it)).collect::<Option<_>>()?)
            }
            ExprKind::BuiltIn(BuiltIn::UsedIn, arguments) => {
                let role = self.rules.fixed_string(arguments.get(1)?)?;
                let role = if role.is_empty() { None } else { Some(self.rules.role(&role)?) };
                Term::Users(Box::new(self.term(&arguments[0])?), role)
            }
            ExprKind::Query(variable, parts) => {
                let mut names = Vec::new();
                self.type_tests(&parts[1], *variable, &mut names)?;
                Term::OfTypes(Box::new(self.term(&parts[0])?), names)
            }
            ExprKind::Qualified(all, path) => {
                let [Qualifier::Index(index)] = &path[..] else { return None };
                let (&ExprKind::Variable(counter), all) = (&index.kind, self.term(all)?) else {
                    return None;
                };
                Term::Element(
                    self.loops.iter().position(|open| open.0 == counter && open.1 == all)? as u32,
                )
            }
            _ => return None,
        })
    }

    /// `('A' IN TYPEOF(variable)) OR …`. A string that names nothing is never TRUE.
    fn type_tests(
        &self,
        condition: &Expr,
        variable: Position,
        names: &mut Vec<Named>,
    ) -> Option<()> {
        let mut tests = Vec::new();
        trees::operands(condition, BinaryOp::Or, &mut tests);
        for test in tests {
            let (name, BinaryOp::In, types) = trees::binary(test)? else { return None };
            trees::type_of_operand(types)
                .filter(|it| matches!(it.kind, ExprKind::Variable(own) if own == variable))?;
            names.extend(self.rules.type_name(&self.rules.fixed_string(name)?));
        }
        Some(())
    }
}

impl Term {
    fn size(&self) -> u32 {
        1 + match self {
            Term::Users(of, _) | Term::OfTypes(of, _) => of.size(),
            Term::Call(_, parts) | Term::Sum(parts) => parts.iter().map(Term::size).sum(),
            _ => 0,
        }
    }
}

fn returns_true(statements: &[Stmt]) -> bool {
    matches!(
        statements,
        [Stmt {
            kind: StmtKind::Return(Some(Expr { kind: ExprKind::Logical(Some(true)), .. })),
            ..
        }]
    )
}
