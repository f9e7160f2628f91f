//! Follows `SIZEOF`, by which EXPRESS says "none" and "some": to the elements that are too many, or
//! to the one that came nearest to being counted.

use std::rc::Rc;

use express_host::wording::counted;
use express_parser::model::{BinaryOp, BuiltIn, ExprKind};
use express_runtime::{Held, Logical};

use super::comparisons::{listed, size_operand};
use super::logic::{CONDITION_MET, alternatives_of, nearest};
use super::scope::{History, Scope, Within, is_literal};
use super::sets::size;
use super::{Cause, Tracer};

/// Among how many elements the nearest miss is looked for.
const CANDIDATES: usize = 40;

/// `QUERY(variable <* source | condition)`
struct Query<'m> {
    variable: u32,
    source: Within<'m>,
    condition: Within<'m>,
}

impl<'m> Query<'m> {
    fn of(within: &Within<'m>) -> Option<Query<'m>> {
        let ExprKind::Query(variable, parts) = &within.expr.kind else { return None };
        let [source, condition] = &**parts;
        Some(Query {
            variable: *variable,
            source: within.part(source),
            condition: within.part(condition),
        })
    }

    fn condition_on(&self, element: Held<'m>) -> Within<'m> {
        let mut scope = Scope::clone(&self.condition.scope);
        let history = History { element_of: Some(self.source.clone()), ..History::default() };
        scope.bind(self.variable, element, history);
        Within { expr: self.condition.expr, scope: Rc::new(scope) }
    }
}

impl<'m> Tracer<'m> {
    /// Why `left operator right` does not hold, if that is a matter of how many elements there are.
    pub(super) fn count(
        &mut self,
        left: &Within<'m>,
        operator: BinaryOp,
        right: &Within<'m>,
    ) -> Option<Vec<Cause>> {
        use BinaryOp::*;
        if !is_literal(right.expr)
            && let Some(repeats) =
                self.absorbed_repeats(left).or_else(|| self.absorbed_repeats(right))
        {
            return Some(repeats);
        }
        let counted: Vec<_> =
            terms(&left.resolved()).iter().map(size_operand).collect::<Option<_>>()?;
        let limit = usize::try_from(self.value(right)?.as_integer()?).ok()?;
        if let [all] = &counted[..]
            && let Some(causes) = self.count_of_types(&all.resolved(), operator, limit)
        {
            return Some(causes);
        }
        // Two sizes are best shown side by side, unless one is a selection from the other.
        if !is_literal(right.expr) && Query::of(&counted[0].resolved()).is_none() {
            return None;
        }
        let wanted = match operator {
            // To count would run a large query once more.
            Equal if limit == 0 => Wanted::AtMost(0),
            Equal if self.value(left)?.as_integer()? > limit as i64 => Wanted::AtMost(limit),
            Equal | GreaterEqual => Wanted::AtLeast(limit),
            NotEqual if limit == 0 => Wanted::AtLeast(1),
            NotEqual => Wanted::AtMost(0),
            Less => Wanted::AtMost(limit.checked_sub(1)?),
            LessEqual => Wanted::AtMost(limit),
            Greater => Wanted::AtLeast(limit + 1),
            _ => return None,
        };
        match (wanted, &counted[..]) {
            (Wanted::AtMost(most), [all]) => Some(self.too_many(all, most)),
            (Wanted::AtLeast(least), _) => {
                Some(alternatives_of(counted.iter().map(|all| self.too_few(all, least)).collect()))
            }
            (Wanted::AtMost(most), _) => self.too_many_together(&counted, most),
        }
    }

    /// For `SIZEOF(a) + SIZEOF(b) <= most`.
    fn too_many_together(&mut self, counted: &[Within<'m>], most: usize) -> Option<Vec<Cause>> {
        let mut elements = Vec::new();
        for all in counted {
            elements.extend(self.value(all)?.elements()?.map(|element| self.show(&element)));
        }
        let says =
            format!("and its like give {}, and at most {most} may be there", listed(elements));
        Some(vec![self.subject(&counted[0]).cause(says)])
    }

    /// The repeats that a SET has absorbed, whose size is in this sum.
    fn absorbed_repeats(&mut self, sum: &Within<'m>) -> Option<Vec<Cause>> {
        terms(sum).iter().find_map(|term| {
            let mut set = size_operand(term)?;
            loop {
                let history = match set.history() {
                    Some(history) => history.clone(),
                    None => self.run_call(&set)?,
                };
                if !history.repeats.is_empty() {
                    return Some(history.repeats);
                }
                set = history.assigned?;
            }
        })
    }

    /// Why an aggregate has more than `most` elements.
    fn too_many(&mut self, all: &Within<'m>, most: usize) -> Vec<Cause> {
        let all = all.resolved();
        let causes = self.deeper(|tracer| match (&all.expr.kind, all.history()) {
            _ if most > 0 => None,
            (ExprKind::Query(..), _) => tracer.kept_elements(&Query::of(&all)?),
            (ExprKind::Call(..), _) => {
                let result = tracer.run_call(&all)?.assigned?;
                Some(tracer.too_many(&result, 0))
            }
            (ExprKind::Chain(first, rest), _) => match &rest[..] {
                [(BinaryOp::Multiply, second)] => {
                    tracer.element_in_common(&all, &all.part(first), &all.part(second))
                }
                _ => None,
            },
            // It gathers what is wrong, under a condition that says what that is.
            (_, Some(history)) => tracer.why_guarded(&history.guards),
            _ => None,
        });
        let demand =
            if most == 0 { "must be empty".into() } else { format!("may have at most {most}") };
        if causes.is_empty() { self.has_size(&all, &demand) } else { causes }
    }

    /// Why a query that must keep nothing keeps something.
    fn kept_elements(&mut self, query: &Query<'m>) -> Option<Vec<Cause>> {
        let source = self.value(&query.source)?;
        let is_whole_population = self.holder.is_none() && !self.is_within_element;
        let mut elements: Vec<Held<'m>> = source.elements()?.collect();
        let is_suspect = |element: &Held<'m>| {
            self.session.instance(element).is_some_and(|instance| self.suspects.contains(&instance))
        };
        let mut wanted = 1;
        if is_whole_population && elements.iter().any(is_suspect) {
            elements.retain(is_suspect);
            wanted = elements.len();
        }
        let mut causes = Vec::new();
        for element in elements.into_iter().filter(|element| !element.is_unset()) {
            let condition = query.condition_on(element.clone());
            match self.truth(&condition) {
                Some(Logical::True) => {}
                Some(_) => continue,
                None => break,
            }
            let was_within = std::mem::replace(&mut self.is_within_element, true);
            let mut own = self.why_not(&condition, Logical::False);
            self.is_within_element = was_within;
            if is_whole_population {
                self.lead_with(&element, &mut own);
            }
            causes.extend(own);
            wanted -= 1;
            if wanted == 0 {
                break;
            }
        }
        Some(causes)
    }

    /// Says which of a population the first cause is for, unless that names it anyway.
    fn lead_with(&self, element: &Held<'m>, causes: &mut [Cause]) {
        let (Some(instance), [first, ..]) = (self.session.instance(element), causes) else {
            return;
        };
        let name = self.named(instance);
        if !first.text.contains(&name) {
            first.text = format!("for {name}, {}", first.text);
        }
    }

    /// Why an aggregate has fewer than `least` elements.
    pub(super) fn too_few(&mut self, all: &Within<'m>, least: usize) -> Vec<Cause> {
        let all = all.resolved();
        let causes = self.deeper(|tracer| tracer.follow_lack(&all, least));
        let demand = format!("must have at least {}", counted(least, "element"));
        if causes.is_empty() { self.has_size(&all, &demand) } else { causes }
    }

    fn follow_lack(&mut self, all: &Within<'m>, least: usize) -> Option<Vec<Cause>> {
        if let Some(query) = Query::of(all) {
            return self.nearest_miss(&query, least);
        }
        // Of an aggregate that is not empty, its elements say the most.
        if self.value(all)?.elements()?.len() > 0 {
            return None;
        }
        match &all.expr.kind {
            ExprKind::Population(entity) => {
                let text =
                    format!("the file has no `{}`, and needs one", self.causes.root.name(*entity));
                Some(vec![Cause { text, instance: None, nearness: 0 }])
            }
            ExprKind::BuiltIn(BuiltIn::UsedIn, arguments) => {
                let [used, role] = &arguments[..] else { return None };
                self.no_user(&all.part(used), &all.part(role))
            }
            ExprKind::Call(..) => {
                let history = self.run_call(all)?;
                self.why_empty(&history)
            }
            ExprKind::Attribute(_) | ExprKind::Qualified(..) => {
                let derivation = self.derivation(all)?;
                Some(self.too_few(&derivation, least))
            }
            ExprKind::Variable(_) => self.why_empty(all.history()?),
            ExprKind::Chain(first, rest) => match (&rest[..], &terms(all)[..]) {
                ([(BinaryOp::Multiply, second)], _) => {
                    self.nothing_in_common(&all.part(first), &all.part(second))
                }
                (_, [_]) => None,
                (_, terms) => Some(nearest(terms.iter().map(|term| self.too_few(term, 1)))),
            },
            _ => None,
        }
    }

    fn why_empty(&mut self, history: &History<'m>) -> Option<Vec<Cause>> {
        let assigned = history.assigned.iter().filter(|value| !is_literal(value.expr));
        let mut all: Vec<_> =
            assigned.chain(&history.added).map(|it| self.too_few(it, 1)).collect();
        all.push(self.nearest_chance(&history.missed));
        if all.iter().all(Vec::is_empty) {
            return self.why_guarded(&history.guards);
        }
        Some(nearest(all.into_iter()))
    }

    /// The element that a query came nearest to keeping.
    fn nearest_miss(&mut self, query: &Query<'m>, least: usize) -> Option<Vec<Cause>> {
        let source = self.value(&query.source)?;
        // An instance of another entity is no near miss.
        if least == 1
            && source.elements()?.len() > 0
            && let Some(types) = self.types_of_filter(&query.condition, query.variable)
        {
            return Some(self.none_of_types(&query.source, &source, &types));
        }
        let mut misses = Vec::new();
        for element in source.elements()?.filter(|element| !element.is_unset()) {
            let condition = query.condition_on(element);
            match self.truth(&condition) {
                Some(Logical::True) => {}
                Some(_) => misses.push(self.why_not(&condition, Logical::True)),
                None => break,
            }
            if misses.len() == CANDIDATES {
                break;
            }
        }
        if misses.is_empty() {
            return Some(self.too_few(&query.source, least));
        }
        let count = misses.len();
        let mut causes = nearest(misses.into_iter());
        // To have an element at all is one condition met.
        causes.iter_mut().for_each(|cause| cause.nearness += CONDITION_MET);
        if let [first, ..] = &mut causes[..]
            && count > 1
            && least == 1
            && !first.text.ends_with(')')
        {
            first.text += " (this or another one must)";
        }
        Some(causes)
    }

    fn no_user(&mut self, used: &Within<'m>, role: &Within<'m>) -> Option<Vec<Cause>> {
        let (value, role) = (self.value(used)?, self.value(role)?);
        let Some(instance) = self.session.instance(&value) else {
            return self.existence(used, Logical::True);
        };
        let role = self.session.text(&role)?.to_ascii_lowercase();
        let name = self.named(instance);
        let text = match role.split('.').collect::<Vec<_>>()[..] {
            [_, entity, attribute] => {
                let entity =
                    self.causes.root.find(entity).map_or(entity, |it| self.causes.root.name(it));
                format!("no `{entity}` has {name} in its `{attribute}`, and one must")
            }
            _ => format!("nothing refers to {name}, and something must"),
        };
        Some(vec![Cause { text, instance: Some(instance.name()), nearness: 0 }])
    }

    /// Why the intersection `both`, which must be empty, is not. Its operands are usually long walks
    /// through the data, so each is told by the attribute at which it starts.
    fn element_in_common(
        &mut self,
        both: &Within<'m>,
        first: &Within<'m>,
        second: &Within<'m>,
    ) -> Option<Vec<Cause>> {
        let element = self.value(both)?.elements()?.next()?;
        let (start, other_start) = (self.start_of_walk(first)?, self.start_of_walk(second)?);
        let says = format!(
            "leads to {}, and so does {}; they must lead to different ones",
            self.show(&element),
            other_start.phrase()
        );
        Some(vec![Cause { nearness: CONDITION_MET, ..start.cause(says) }])
    }

    fn nothing_in_common(&mut self, first: &Within<'m>, second: &Within<'m>) -> Option<Vec<Cause>> {
        let (own, other) = (self.value(first)?, self.value(second)?);
        for (operand, value) in [(first, &own), (second, &other)] {
            if size(value) == Some(0) {
                return Some(self.too_few(operand, 1));
            }
        }
        let other = self.with_source(second, &other);
        let says = format!("is {}, and must share an element with {other}", self.show(&own));
        Some(vec![Cause { nearness: 1, ..self.subject(first).cause(says) }])
    }

    /// For an aggregate that is followed no further.
    fn has_size(&mut self, all: &Within<'m>, demand: &str) -> Vec<Cause> {
        // A literal is the schema's, so it is nothing that a file could change.
        if is_literal(all.expr) {
            return Vec::new();
        }
        let Some(value) = self.value(all) else { return Vec::new() };
        let state = match size(&value) {
            None => "is unset".to_owned(),
            Some(0) => "is empty".to_owned(),
            Some(count) => format!("has {}, {}", counted(count, "element"), self.show(&value)),
        };
        vec![self.subject(all).cause(format!("{state}, and {demand}"))]
    }
}

/// How many elements there would have to be.
#[derive(Clone, Copy)]
enum Wanted {
    AtMost(usize),
    AtLeast(usize),
}

/// The operands of `a + b + c`, or the expression itself.
fn terms<'m>(sum: &Within<'m>) -> Vec<Within<'m>> {
    match &sum.expr.kind {
        ExprKind::Chain(first, rest) if rest.iter().all(|(sign, _)| *sign == BinaryOp::Add) => {
            [&**first]
                .into_iter()
                .chain(rest.iter().map(|(_, term)| term))
                .map(|it| sum.part(it))
                .collect()
        }
        _ => vec![sum.clone()],
    }
}
