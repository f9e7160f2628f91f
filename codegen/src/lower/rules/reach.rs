//! Finds the functions that walk up from an instance through its users, to gather or to look for
//! those in one role. The engine can work that set out once for each instance, from its users' sets.
//!
//! In the patterns below, `step(x)` is `USEDIN(x, …)`, perhaps without repeats and perhaps narrowed to
//! some types. They are sound where the walk meets no cycle, and the engine falls back on the
//! function's own code where it does.

use express_dictionary::Logical;
use express_dictionary::code::{Function, Op, Operator, Reach, UserRole};
use express_dictionary::defs;
use express_parser::model::{AggregateKind, Algorithm, AlgorithmId, Type};

use super::Rules;
use super::builder::Builder;
use super::terms::Term;
use super::unions::{self, Union};

/// The first parameter, from which the walk starts.
const START: Term = Term::Parameter(0);

/// What a function that matches a pattern does.
struct Walk {
    /// What it goes on to from [`START`].
    step: Term,
    /// The role of the users that it gathers or looks for.
    gathered: UserRole,
}

impl<'a> Builder<'_, 'a> {
    /// Writes code that returns the function's result if the engine knows the set. The function's own
    /// code follows, and stays the specification.
    pub(super) fn shortcut(&mut self, id: AlgorithmId, function: &'a Algorithm) -> Option<()> {
        let Union { terms, gathers_into, other } = unions::of(self.rules, id)?;
        let Walk { step, gathered } = match gathers_into {
            Some(Type::Aggregate(all)) if all.kind == AggregateKind::Set => {
                gathering(self.rules, &terms)?
            }
            Some(_) => return None,
            None => search(id, function, &terms)?,
        };
        let (step, types) = match step {
            Term::OfTypes { source, types } => (*source, Some(types.into())),
            users => (users, None),
        };
        let step = role_of(without_repeats(self.rules, &step), &START)?;
        // In a search, any set will do.
        let set = match gathers_into.map(|ty| self.lower_type(ty)) {
            Some(defs::Type::Aggregate(set)) => *set,
            _ => defs::AggregateType {
                kind: defs::AggregateKind::Set,
                lower: defs::Bound::Fixed(0),
                upper: defs::Bound::Unbounded,
                unique: false,
                optional: false,
                element: defs::Type::GenericEntity,
            },
        };
        // Where `Reach` cannot give the set of the first parameter, it jumps to the function's code.
        self.emit(Op::Load(0));
        let unknown = self.emit(Op::Reach(Box::new(Reach { step, types, gathered, set }), 0));
        if let Some(other) = other {
            // `IF SIZEOF(set * other) > 0 THEN RETURN (TRUE); END_IF; RETURN (FALSE);`
            self.expression(other);
            self.ops.extend([
                Op::Operate(Operator::Multiply),
                Op::Apply(Function::SizeOf),
                Op::Integer(0),
                Op::Operate(Operator::Greater),
            ]);
            let missed = self.emit(Op::JumpUnless(0));
            self.ops.extend([Op::Logical(Logical::True), Op::Return]);
            self.land([missed]);
            self.emit(Op::Logical(Logical::False));
        } else if let Some(result) = &function.result {
            self.conform(result);
        }
        self.emit(Op::Return);
        self.land([unknown]);
        Some(())
    }
}

/// The role in `USEDIN(used, role)`.
fn role_of(term: &Term, used: &Term) -> Option<UserRole> {
    let Term::Users { of, role } = term else { return None };
    (**of == *used).then_some(*role)
}

/// The aggregate that a term adds: whole, or element by element in a loop at `depth`.
fn whole(term: &Term, depth: u32) -> &Term {
    match term {
        Term::Each { source, adds } if *adds == [Term::Element { depth }] => source,
        _ => term,
    }
}

/// The argument, if `term` calls a function that only gathers the elements of that:
///
/// ```express
/// REPEAT i := 1 TO HIINDEX(all); found := found + all[i]; END_REPEAT;
/// ```
///
/// The elements keep the order in which they first occur, and to go on to a user twice adds nothing.
fn without_repeats<'t>(rules: &Rules<'_>, term: &'t Term) -> &'t Term {
    if let Term::Call { function, arguments } = term
        && let [all] = &arguments[..]
        && let Some(Union { terms, gathers_into: Some(_), .. }) = unions::of(rules, *function)
        && matches!(&terms[..], [only] if *whole(only, 0) == START)
    {
        return all;
    }
    term
}

/// Matches a function of `x` that gathers the users of `x` and of all above it:
///
/// ```express
/// found := found + USEDIN(x, role);
/// ys := above(x, []);
/// REPEAT i := 1 TO HIINDEX(ys); found := found + USEDIN(ys[i], role); END_REPEAT;
/// ```
///
/// `above` lists each `y` of the step, and then all above that `y`. So the result is the users of `x`,
/// and then the function's own result for each `y` in turn.
fn gathering(rules: &Rules<'_>, terms: &[Term]) -> Option<Walk> {
    let [own, Term::Each { source, adds }] = terms else { return None };
    let Term::Call { function: above, arguments } = &**source else { return None };
    let [theirs] = &adds[..] else { return None };
    let gathered = role_of(whole(own, 0), &START)?;
    let has_same_role = role_of(whole(theirs, 1), &Term::Element { depth: 0 })? == gathered;
    if !has_same_role || *arguments != [START, Term::Sum(Vec::new())] {
        return None;
    }
    Some(Walk { step: step_of_above(rules, *above)?, gathered })
}

/// Matches `above(x, seen)`, and gives its step:
///
/// ```express
/// ys := step(x);
/// REPEAT i := 1 TO HIINDEX(ys);
///   IF NOT (ys[i] IN seen + x) THEN found := found + ys[i] + above(ys[i], seen + x); END_IF;
/// END_REPEAT;
/// ```
///
/// `seen` holds the path from the start. Without a cycle no `y` is on it, so the test always passes.
fn step_of_above(rules: &Rules<'_>, above: AlgorithmId) -> Option<Term> {
    let Union { terms, gathers_into: Some(_), .. } = unions::of(rules, above)? else { return None };
    let [Term::Each { source: step, adds }] = &terms[..] else { return None };
    let next = Term::Element { depth: 0 };
    let seen = Term::Sum(vec![Term::Parameter(1), START]);
    let again = Term::Call { function: above, arguments: vec![next.clone(), seen.clone()] };
    let expected = Term::Unless {
        item: Box::new(next.clone()),
        among: Box::new(seen),
        adds: vec![next, again],
    };
    (*adds == [expected]).then(|| (**step).clone())
}

/// Matches `f(x, rest)`, which looks among the users of `x` and of all above it:
///
/// ```express
/// IF SIZEOF(USEDIN(x, role) * rest.others) > 0 THEN RETURN (TRUE); END_IF;
/// ys := step(x);
/// REPEAT i := 1 TO HIINDEX(ys); IF f(ys[i], rest) THEN RETURN (TRUE); END_IF; END_REPEAT;
/// ```
///
/// `rest` is handed on unchanged, so every call tests against the same others. One of the calls finds
/// a common instance exactly if the union of their users has one.
fn search(id: AlgorithmId, function: &Algorithm, terms: &[Term]) -> Option<Walk> {
    let [Term::Meets(own), Term::Each { source: step, adds }] = terms else { return None };
    let mut arguments = vec![Term::Element { depth: 0 }];
    arguments.extend((1..function.parameters.len() as u32).map(Term::Parameter));
    if *adds != [Term::Call { function: id, arguments }] {
        return None;
    }
    Some(Walk { step: (**step).clone(), gathered: role_of(own, &START)? })
}
