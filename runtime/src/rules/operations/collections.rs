//! The operators on aggregates. All of them compare elements as `:=:` does.

use std::rc::Rc;

use express_dictionary::code::Operator;
use express_dictionary::defs::AggregateKind::{self, Bag, General, List, Set};
use express_dictionary::defs::Type;
use express_dictionary::{Base, TypeWalks};
use rustc_hash::FxHashSet;

use super::fit::Strictness;
use crate::Logical;
use crate::rules::machine::{Machine, Optimisation};
use crate::rules::values::cost::{MOVED_PER_STEP, SCANNED_PER_STEP};
use crate::rules::values::{Aggregate, Outcome, SCANNED, Tag, Value};

/// Each element of one aggregate with an element of another that is the same, as far as that goes.
#[derive(Default)]
pub(crate) struct Pairing {
    /// Positions in the first.
    pub(crate) unpaired: Vec<usize>,
    /// Positions in the second.
    pub(crate) taken: FxHashSet<usize>,
}

impl<'m> Machine<'m> {
    /// The position of an element that is `item` and not `taken`; else whether there may be one.
    fn search(
        &mut self,
        all: &Aggregate<'m>,
        item: &Value<'m>,
        taken: &dyn Fn(usize) -> bool,
    ) -> Outcome<Result<usize, Logical>> {
        if self.may_use(Optimisation::Indexes) && all.is_searched_often() {
            self.fired(Optimisation::Indexes);
            self.spend(if all.is_indexed() { 0 } else { all.bulk.size as usize / 2 })?;
            let index = all.index();
            if !(matches!(item, Value::Name(_)) && index.has_strings) {
                // A string is also equal to the name from `TYPEOF` that it spells.
                let name = match item.as_str() {
                    Some(text) if index.has_names => self.resolve(text),
                    _ => None,
                };
                let spelled = name.into_iter().flat_map(|name| index.positions(&Value::Name(name)));
                self.spend(item.bulk().size as usize)?;
                for at in index.positions(item).chain(spelled) {
                    self.spend(1)?;
                    if !taken(at) && self.same(&all.items()[at], item)? == Logical::True {
                        return Ok(Ok(at));
                    }
                }
                if !index.has_gaps && !item.has_gaps() {
                    return Ok(Err(Logical::False));
                }
            }
        }
        self.spend(all.len() / SCANNED_PER_STEP)?;
        let mut verdict = Logical::False;
        for (at, other) in all.items().iter().enumerate() {
            match self.same(other, item)? {
                Logical::True if !taken(at) => return Ok(Ok(at)),
                Logical::Unknown => verdict = Logical::Unknown,
                _ => {}
            }
        }
        Ok(Err(verdict))
    }

    /// `item IN all`
    pub(crate) fn contains(&mut self, all: &Aggregate<'m>, item: &Value<'m>) -> Outcome<Logical> {
        if item.is_unset() {
            return Ok(Logical::Unknown);
        }
        Ok(self.search(all, item, &|_| false)?.err().unwrap_or(Logical::True))
    }

    pub(crate) fn pair_off(&mut self, a: &Aggregate<'m>, b: &Aggregate<'m>) -> Outcome<Pairing> {
        let mut pairing = Pairing::default();
        self.spend(a.len())?;
        for (at, item) in a.items().iter().enumerate() {
            match self.search(b, item, &|at| pairing.taken.contains(&at))? {
                Ok(other) => _ = pairing.taken.insert(other),
                Err(_) => pairing.unpaired.push(at),
            }
        }
        Ok(pairing)
    }

    /// `part <= whole`
    pub(crate) fn is_subset(
        &mut self,
        part: &Aggregate<'m>,
        whole: &Aggregate<'m>,
    ) -> Outcome<Logical> {
        if part.len() > whole.len() {
            return Ok(Logical::False);
        }
        let pairing = self.pair_off(part, whole)?;
        let mut verdict = Logical::True;
        for &at in &pairing.unpaired {
            let found = self.search(whole, &part.items()[at], &|at| pairing.taken.contains(&at))?;
            verdict = verdict & found.err().unwrap_or(Logical::True);
            if verdict == Logical::False {
                break;
            }
        }
        Ok(verdict)
    }

    /// Makes an aggregate safe to change, which copies it if it is shared.
    #[inline]
    pub(crate) fn own<'a>(
        &mut self,
        all: &'a mut Rc<Aggregate<'m>>,
    ) -> Outcome<&'a mut Aggregate<'m>> {
        if Rc::strong_count(all) > 1 {
            self.spend(all.len())?;
        }
        Ok(Rc::make_mut(all))
    }

    /// An operand as the aggregate's type wants it. With one that the type would not take, the
    /// result has no declared type, and so is checked if it is assigned.
    #[inline]
    fn fitted(&mut self, all: &mut Aggregate<'m>, item: Value<'m>) -> Outcome<Value<'m>> {
        let Some(def) = all.declared else { return Ok(item) };
        if self.objection(&item, &def.element, Strictness::Widths)?.is_some() {
            all.declared = None;
            return Ok(item);
        }
        self.conform(item, &def.element)
    }

    #[inline]
    fn append(&mut self, all: &mut Aggregate<'m>, item: Value<'m>) -> Outcome<()> {
        let item = self.fitted(all, item)?;
        self.add(all, item)
    }

    /// Adds an element at the end, unless this is a set that has it.
    #[inline]
    pub(crate) fn add(&mut self, all: &mut Aggregate<'m>, item: Value<'m>) -> Outcome<()> {
        let is_new = match item {
            _ if all.kind != Set => true,
            Value::Instance(index) if self.may_use(Optimisation::Quick) && all.len() < SCANNED => {
                !all.has_instance(index)
            }
            _ => self.contains(all, &item)? != Logical::True,
        };
        if is_new {
            all.push(item);
        }
        self.admit(all.bulk)
    }

    pub(crate) fn operate_on_aggregate(
        &mut self,
        operator: Operator,
        left: Value<'m>,
        right: Value<'m>,
    ) -> Outcome<Value<'m>> {
        let (left_rank, right_rank) = (self.rank(&left), self.rank(&right));
        let result = match (operator, left, right) {
            (Operator::Add, Value::Aggregate(mut all, _), item)
                if is_element(&item, right_rank, left_rank) =>
            {
                let own = self.own(&mut all)?;
                self.append(own, item)?;
                all
            }
            (Operator::Add, item, Value::Aggregate(mut all, _))
                if is_element(&item, left_rank, right_rank) =>
            {
                self.prepend(&mut all, item)?;
                all
            }
            (Operator::Add, Value::Aggregate(a, _), Value::Aggregate(b, _)) => self.unite(a, &b)?,
            (Operator::Subtract, Value::Aggregate(mut all, _), item)
                if is_element(&item, right_rank, left_rank) =>
            {
                if let Ok(at) = self.search(&all, &item, &|_| false)? {
                    self.spend((all.len() - at) / MOVED_PER_STEP)?;
                    self.own(&mut all)?.remove(at);
                }
                all
            }
            (Operator::Subtract, Value::Aggregate(a, _), Value::Aggregate(b, _)) => {
                let rest = self.pair_off(&a, &b)?.unpaired;
                Rc::new(a.with(rest.into_iter().map(|at| a.items()[at].clone()).collect()))
            }
            (Operator::Multiply, Value::Aggregate(a, _), Value::Aggregate(b, _)) => {
                Rc::new(self.intersect(&a, &b)?)
            }
            (_, left, right) => return self.inapplicable(operator.name(), &[&left, &right]),
        };
        Ok(Value::Aggregate(result, Tag::NONE))
    }

    /// How many aggregates lie within one another in a value: by its type, or else by its first
    /// element. `None` if it is empty and has no type, and so fits any.
    #[inline]
    fn rank(&self, value: &Value<'m>) -> Option<u32> {
        let Value::Aggregate(all, _) = value else { return Some(0) };
        if let Some(def) = all.declared {
            let layers = self.dictionary.layers(&def.element);
            let (count, last) =
                layers.fold((0, &def.element), |(count, _), layer| (count + 1, layer));
            // A generic or a recursive type leaves the rank open.
            if !matches!(
                self.dictionary.base(last),
                Base::Plain(Type::Aggregate(_) | Type::Generic)
            ) {
                return Some(count);
            }
        }
        all.items().first().map(|first| self.rank(first).unwrap_or(1) + 1)
    }

    fn prepend(&mut self, all: &mut Rc<Aggregate<'m>>, item: Value<'m>) -> Outcome<()> {
        let all = self.own(all)?;
        if all.is_unordered() {
            return self.append(all, item);
        }
        self.spend(all.len() / MOVED_PER_STEP)?;
        let item = self.fitted(all, item)?;
        all.insert(0, item);
        self.admit(all.bulk)
    }

    /// The left operand gives the kind, unless it is an initializer.
    fn unite(&mut self, mut a: Rc<Aggregate<'m>>, b: &Aggregate<'m>) -> Outcome<Rc<Aggregate<'m>>> {
        self.spend(b.len())?;
        if a.kind == General && b.kind != General {
            self.spend(a.len())?;
            let mut all = Aggregate::new(if b.is_unordered() { b.kind } else { List }, Vec::new());
            for item in a.items().iter().chain(b.items()) {
                self.append(&mut all, item.clone())?;
            }
            return Ok(Rc::new(all));
        }
        if b.len() > 0 {
            let all = self.own(&mut a)?;
            b.items().iter().try_for_each(|item| self.append(all, item.clone()))?;
        }
        Ok(a)
    }

    /// Goes through the smaller operand, so that a large one costs only its index.
    fn intersect(&mut self, a: &Aggregate<'m>, b: &Aggregate<'m>) -> Outcome<Aggregate<'m>> {
        let (few, many) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let mut unpaired = self.pair_off(few, many)?.unpaired.into_iter().peekable();
        let common =
            few.items().iter().enumerate().filter(|(at, _)| unpaired.next_if_eq(at).is_none());
        let common = common.map(|(_, item)| item.clone()).collect();
        Ok(Aggregate::new(intersection_kind(a.kind, b.kind), common))
    }
}

pub(crate) fn intersection_kind(a: AggregateKind, b: AggregateKind) -> AggregateKind {
    if a == Set || b == Set { Set } else { Bag }
}

/// Whether an operand is one element of the other, as a list is of a list of lists.
fn is_element(operand: &Value<'_>, rank: Option<u32>, other: Option<u32>) -> bool {
    !matches!(operand, Value::Aggregate(..)) || rank.zip(other).is_some_and(|(a, b)| a < b)
}
