//! Follows `SIZEOF`, by which EXPRESS says "none" and "some": to the elements that are too many, or
//! to the one that came nearest to being counted.

use std::rc::Rc;

use express_host::wording::counted;
use express_parser::model::{BinaryOp, BuiltIn, ExprKind};
use express_runtime::{Held, Logical};

use super::comparisons::{listed, size_operand, type_of_operand};
use super::logic::{CONDITION_MET, nearest};
use super::scope::{History, Scope, Within, is_literal};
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
            && let Some(repeat) = self.absorbed_repeat(left).or_else(|| self.absorbed_repeat(right))
        {
            return Some(vec![repeat]);
        }
        let all = size_operand(left)?;
        let limit = usize::try_from(self.value(right)?.as_integer()?).ok()?;
        if let Some(causes) = self.count_of_types(&all.resolved(), operator, limit) {
            return Some(causes);
        }
        // Two sizes are best shown side by side, unless one is a selection from the other.
        if !is_literal(right.expr) && Query::of(&all.resolved()).is_none() {
            return None;
        }
        let is_too_many = match operator {
            // To count would run a large query once more.
            Equal if limit == 0 => true,
            Equal => self.value(left)?.as_integer()? > limit as i64,
            NotEqual if limit == 0 => false,
            Less | LessEqual => true,
            Greater | GreaterEqual => false,
            _ => return None,
        };
        Some(match operator {
            Less => self.too_many(&all, limit.checked_sub(1)?),
            Greater | NotEqual => self.too_few(&all, limit + 1),
            _ if is_too_many => self.too_many(&all, limit),
            _ => self.too_few(&all, limit),
        })
    }

    /// The repeat that a SET has absorbed, whose size is in this sum. Its elements alone would not
    /// show what is wrong.
    fn absorbed_repeat(&mut self, sum: &Within<'m>) -> Option<Cause> {
        if let ExprKind::Chain(first, rest) = &sum.expr.kind {
            let mut terms = [&**first].into_iter().chain(rest.iter().map(|(_, term)| term));
            return terms.find_map(|term| self.absorbed_repeat(&sum.part(term)));
        }
        let mut set = size_operand(sum)?;
        loop {
            let history = match set.history() {
                Some(history) => history.clone(),
                None => self.run_call(&set)?,
            };
            if history.repeat.is_some() {
                return history.repeat;
            }
            set = history.assigned?;
        }
    }

    /// `SIZEOF(['A', 'B'] * TYPEOF(x)) = 1`
    fn count_of_types(
        &mut self,
        all: &Within<'m>,
        operator: BinaryOp,
        limit: usize,
    ) -> Option<Vec<Cause>> {
        use BinaryOp::*;
        let ExprKind::Chain(first, rest) = &all.expr.kind else { return None };
        let [(Multiply, second)] = &rest[..] else { return None };
        let (first, second) = (all.part(first), all.part(second));
        let (names, typed) = match type_of_operand(&second) {
            Some(typed) => (first, typed),
            None => (second, type_of_operand(&first)?),
        };
        let how_many = match (operator, limit) {
            (Equal | LessEqual, 0) | (Less, 1) => "none".to_owned(),
            (Greater | NotEqual, 0) | (GreaterEqual, 1) => "one".to_owned(),
            (Equal, _) => format!("exactly {limit}"),
            (LessEqual, _) => format!("at most {limit}"),
            (Less, _) => format!("fewer than {limit}"),
            (GreaterEqual, _) => format!("at least {limit}"),
            (Greater, _) => format!("more than {limit}"),
            _ => return None,
        };
        let names = self.value(&names)?.elements()?.map(|name| self.type_name(&name)).collect();
        self.types(&typed, &format!("must be of {how_many} of the types {}", listed(names)))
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
            // It gathers what is wrong, under a condition that says what that is.
            (_, Some(History { guard: Some(guard), .. })) => tracer.why_decided(guard),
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
            ExprKind::Variable(_) => self.why_empty(all.history()?),
            ExprKind::Chain(first, rest) => {
                let operands =
                    [&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand));
                let operands: Vec<_> = operands.map(|operand| all.part(operand)).collect();
                match (&rest[..], &operands[..]) {
                    ([(BinaryOp::Multiply, _)], [first, second]) => {
                        self.nothing_in_common(first, second)
                    }
                    _ if rest.iter().all(|(operator, _)| *operator == BinaryOp::Add) => {
                        Some(nearest(operands.iter().map(|operand| self.too_few(operand, 1))))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn why_empty(&mut self, history: &History<'m>) -> Option<Vec<Cause>> {
        let assigned = history.assigned.iter().filter(|value| !is_literal(value.expr));
        let mut all: Vec<_> =
            assigned.chain(&history.added).map(|it| self.too_few(it, 1)).collect();
        all.push(self.nearest_chance(&history.missed));
        if all.iter().all(Vec::is_empty) {
            return self.why_decided(history.guard.as_ref()?);
        }
        Some(nearest(all.into_iter()))
    }

    /// The element that a query came nearest to keeping.
    fn nearest_miss(&mut self, query: &Query<'m>, least: usize) -> Option<Vec<Cause>> {
        let source = self.value(&query.source)?;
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

    fn nothing_in_common(&mut self, first: &Within<'m>, second: &Within<'m>) -> Option<Vec<Cause>> {
        let (own, other) = (self.value(first)?, self.value(second)?);
        for (operand, value) in [(first, &own), (second, &other)] {
            if value.elements().is_some_and(|elements| elements.len() == 0) {
                return Some(self.too_few(operand, 1));
            }
        }
        let other = self.with_source(second, &other);
        let says = format!("is {}, and must share an element with {other}", self.show(&own));
        Some(vec![Cause { nearness: 1, ..self.subject(first).cause(says) }])
    }

    /// For an aggregate that is followed no further.
    fn has_size(&mut self, all: &Within<'m>, demand: &str) -> Vec<Cause> {
        let Some(value) = self.value(all).filter(|_| !is_literal(all.expr)) else {
            return Vec::new();
        };
        let state = match value.elements().map(|elements| elements.len()) {
            None => "is unset".to_owned(),
            Some(0) => "is empty".to_owned(),
            Some(count) => format!("has {}, {}", counted(count, "element"), self.show(&value)),
        };
        vec![self.subject(all).cause(format!("{state}, and {demand}"))]
    }
}
