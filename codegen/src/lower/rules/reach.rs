//! Finds the functions that walk up from an instance through its users, to gather or to look for
//! those in one role. The engine can work that set out once for each instance, from its users' sets.

use express_dictionary::Logical;
use express_dictionary::code::{Function, Op, Operator, Reach, UserRole};
use express_dictionary::defs;
use express_parser::model::{AggregateKind, Algorithm, AlgorithmId, Type};

use super::Rules;
use super::builder::Builder;
use super::unions::Term::{
    self, Call, Each, Element, Meets, OfTypes, Parameter, Sum, Unless, Users,
};
use super::unions::{self, Union};

impl<'a> Builder<'_, 'a> {
    /// Writes code that returns the function's result if the engine knows the set. The function's own
    /// code follows, and stays the specification.
    pub(super) fn shortcut(&mut self, id: AlgorithmId, function: &'a Algorithm) -> Option<()> {
        let Union { terms, sum, other } = unions::of(self.rules, id)?;
        let (step, gathered) = match sum {
            Some(Type::Aggregate(all)) if all.kind == AggregateKind::Set => {
                gathering(self.rules, &terms)?
            }
            Some(_) => return None,
            None => search(id, function, &terms)?,
        };
        let (step, types) = match step {
            OfTypes(users, types) => (*users, Some(types.into())),
            users => (users, None),
        };
        let step = role_of(without_repeats(self.rules, &step), &Parameter(0))?;
        // In a search, any set will do.
        let set = match sum.map(|ty| self.lower_type(ty)) {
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
        self.emit(Op::Load(0));
        let unknown = self.emit(Op::Reach(Box::new(Reach { step, types, gathered, set }), 0));
        if let Some(other) = other {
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

/// The role in `USEDIN(of, role)`.
fn role_of(term: &Term, of: &Term) -> Option<UserRole> {
    let Users(own, role) = term else { return None };
    (**own == *of).then_some(*role)
}

/// The aggregate that a term adds, whole or by a loop at `depth`.
fn whole(term: &Term, depth: u32) -> &Term {
    match term {
        Each(all, each) if *each == [Element(depth)] => all,
        _ => term,
    }
}

/// The argument, if `term` calls a function that only gathers the elements of that.
fn without_repeats<'t>(rules: &Rules<'_>, term: &'t Term) -> &'t Term {
    if let Call(id, arguments) = term
        && let [all] = &arguments[..]
        && let Some(Union { terms, sum: Some(_), .. }) = unions::of(rules, *id)
        && matches!(&terms[..], [only] if *whole(only, 0) == Parameter(0))
    {
        return all;
    }
    term
}

/// `f(x) = users(x) + users(y) for each y in walk(x, [])`. Gives the walk's step, and the role.
fn gathering(rules: &Rules<'_>, terms: &[Term]) -> Option<(Term, UserRole)> {
    let [own, Each(walked, each)] = terms else { return None };
    let (Call(id, arguments), [theirs]) = (&**walked, &each[..]) else { return None };
    let role = role_of(whole(own, 0), &Parameter(0))?;
    let fits = *arguments == [Parameter(0), Sum(Vec::new())]
        && role_of(whole(theirs, 1), &Element(0))? == role;
    Some((walk(rules, *id).filter(|_| fits)?, role))
}

/// `f(x, seen) = y + f(y, seen + x) for each y in step(x) that is not in seen + x`. Gives the step.
fn walk(rules: &Rules<'_>, id: AlgorithmId) -> Option<Term> {
    let Union { terms, sum: Some(_), .. } = unions::of(rules, id)? else { return None };
    let [Each(step, each)] = &terms[..] else { return None };
    let seen = Sum(vec![Parameter(1), Parameter(0)]);
    let again = Call(id, vec![Element(0), seen.clone()]);
    (*each == [Unless(Box::new([Element(0), seen]), vec![Element(0), again])])
        .then(|| (**step).clone())
}

/// `f(x, …) = users(x) meets the other, or f(y, …) for some y in step(x)`. Gives the step, and the role.
fn search(id: AlgorithmId, function: &Algorithm, terms: &[Term]) -> Option<(Term, UserRole)> {
    let [Meets(own), Each(step, each)] = terms else { return None };
    let handed_on = (1..function.parameters.len() as u32).map(Parameter);
    let again = Call(id, std::iter::once(Element(0)).chain(handed_on).collect());
    let role = role_of(own, &Parameter(0))?;
    (*each == [again]).then(|| ((**step).clone(), role))
}
