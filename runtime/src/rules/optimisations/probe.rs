//! Turns a query that is repeated over one large source into an index lookup.
//!
//! ```text
//! QUERY(part <* stock.parts | part.owner :=: SELF)
//! ```
//!
//! The condition is run once on a *probe*: a stand-in for an element that matches nothing. Where the
//! code compares a path from the probe with a known value, the answer is "no", and an index of the
//! source tells which real elements would have answered otherwise. Every other element takes the
//! same way through the code as the probe did. So if the probe is not kept, only those candidates
//! need to be tried. Any other use of the probe gives up, and all elements are tried.
//!
//! This works through calls and recursion, since it looks at what runs and not at the text.

use std::cell::RefCell;
use std::rc::Rc;

use express_dictionary::code::{Op, Operator};
use rustc_hash::FxHashMap;

use super::operands::inspected;
use crate::Logical;
use crate::rules::machine::{Machine, Optimisation, QueryPlan, Step};
use crate::rules::operations::{identity, intersection_kind};
use crate::rules::values::{Aggregate, By, Outcome, PathIndex, PathKey, Value, give_up};

/// The most qualifiers in a path. A recursion down a chain would otherwise make ever longer ones.
const LONGEST_PATH: usize = 8;
/// The most indexes on one source, each of which costs a pass over it.
const MOST_INDEXES: usize = 8;
/// How many operands of a condition's `AND`s are tried.
const MOST_PROBED: usize = 6;
/// So few candidates that another operand of the condition is not worth probing.
const FEW_ENOUGH: usize = 8;

#[derive(Default)]
pub(super) struct Probes<'m> {
    /// It is taken out while one of its instructions is carried out. That may build an index, and so
    /// run code, which must not be taken for the probe's.
    running: RefCell<Option<Probe<'m>>>,
}

struct Probe<'m> {
    source: Rc<Aggregate<'m>>,
    /// The qualifiers that lead from an element to each [`Value::Probe`] but the first, which is the
    /// element itself.
    paths: Vec<Vec<&'m Op>>,
    /// The elements that would have got another answer so far, with repeats.
    found: Vec<Found<'m>>,
}

struct Found<'m> {
    index: Rc<PathIndex<'m>>,
    key: PathKey,
}

impl Found<'_> {
    fn positions(&self) -> &[u32] {
        self.index.find(self.key)
    }
}

impl<'m> Probes<'m> {
    pub(super) fn is_running(&self) -> bool {
        self.running.borrow().is_some()
    }

    /// Leaves to be tried only the elements for which the condition can be `TRUE`, if that is known.
    pub(super) fn plan(
        &self,
        machine: &mut Machine<'m>,
        source: &Rc<Aggregate<'m>>,
        conjuncts: &[(u32, u32)],
        next: usize,
    ) -> Outcome<Option<QueryPlan>> {
        if !machine.may_use(Optimisation::Probes) || !source.is_searched_often() {
            return Ok(None);
        }
        // An element is kept only if every operand of the `AND`s is TRUE, so any one may rule it out.
        let mut best = None;
        let mut fewest = source.len();
        for (at, &operand) in conjuncts.iter().take(MOST_PROBED).enumerate() {
            let doubt_before = machine.first_doubt();
            let Some(found) = self.candidates(machine, source, operand, next)? else { continue };
            // No element may get as far as a later operand, and then its doubt would never be met.
            if at > 0 && machine.replace_doubt(doubt_before) != doubt_before {
                continue;
            }
            let count = found.iter().map(|found| found.positions().len()).sum();
            if count < fewest {
                (best, fewest) = (Some(found), count);
            }
            if count <= FEW_ENOUGH {
                break;
            }
        }
        let Some(found) = best else { return Ok(None) };
        machine.spend(fewest)?;
        machine.fired(Optimisation::Probes);
        let mut to_try: Vec<u32> = found.iter().flat_map(Found::positions).copied().collect();
        to_try.sort_unstable();
        to_try.dedup();
        Ok(Some(QueryPlan { to_try, kept: Vec::new() }))
    }

    /// Runs one operand of the condition on a probe. If that is not kept, gives the elements that may be.
    fn candidates(
        &self,
        machine: &mut Machine<'m>,
        source: &Rc<Aggregate<'m>>,
        (start, end): (u32, u32),
        next: usize,
    ) -> Outcome<Option<Vec<Found<'m>>>> {
        self.running.replace(Some(Probe {
            source: source.clone(),
            paths: Vec::new(),
            found: Vec::new(),
        }));
        let doubt_before = machine.first_doubt();
        let result = machine.trial(next, start as usize..end as usize, Value::Probe(0));
        let probe = self.running.take();
        let is_refused = matches!(
            result?,
            Some(Value::Unset | Value::Logical(Logical::False | Logical::Unknown, _))
        );
        let (Some(Probe { mut found, .. }), true) = (probe, is_refused) else {
            // Every element will be tried, and meets its doubts itself.
            machine.replace_doubt(doubt_before);
            return Ok(None);
        };
        // Only the first doubt is noted.
        found.retain(|found| found.key != PathKey::Doubtful || machine.first_doubt().is_none());
        express_host::order::sort_by_key(&mut found, |found| (Rc::as_ptr(&found.index), found.key));
        found.dedup_by_key(|found| (Rc::as_ptr(&found.index), found.key));
        Ok(Some(found))
    }

    /// Carries out an instruction if a probe is among its operands.
    pub(super) fn step(&self, machine: &mut Machine<'m>, op: &'m Op) -> Outcome<Step> {
        if !machine.operands(inspected(op)).iter().any(|operand| matches!(operand, Value::Probe(_)))
        {
            return Ok(Step::Run);
        }
        let mut probe = self.running.take().ok_or_else(give_up)?;
        let value = probe.carry_out(machine, op);
        self.running.replace(Some(probe));
        machine.push(value?);
        Ok(Step::Done)
    }
}

impl<'m> Probe<'m> {
    fn carry_out(&mut self, machine: &mut Machine<'m>, op: &'m Op) -> Outcome<Value<'m>> {
        let last = machine.pop()?;
        let operator = match (op, &last) {
            (Op::Attribute(_) | Op::AttributeNamed(_) | Op::Group(_), &Value::Probe(from)) => {
                return self.qualified(from, op);
            }
            (Op::Visited, _) => Operator::In,
            (Op::Operate(operator), _) => *operator,
            _ => return Err(give_up()),
        };
        let left = machine.pop()?;
        self.operate(machine, operator, &left, &last)
    }

    fn path(&self, number: u32) -> &[&'m Op] {
        number.checked_sub(1).map_or(&[], |at| &self.paths[at as usize])
    }

    /// The probe for one more qualifier after the path `from`.
    fn qualified(&mut self, from: u32, op: &'m Op) -> Outcome<Value<'m>> {
        let path = [self.path(from), &[op]].concat();
        if path.len() > LONGEST_PATH {
            return Err(give_up());
        }
        let known = self.paths.iter().position(|other| *other == path);
        let at = known.unwrap_or_else(|| {
            self.paths.push(path);
            self.paths.len() - 1
        });
        Ok(Value::Probe(at as u32 + 1))
    }

    /// Gives the answer of an element that matches nothing, and notes those that would answer otherwise.
    fn operate(
        &mut self,
        machine: &mut Machine<'m>,
        operator: Operator,
        left: &Value<'m>,
        right: &Value<'m>,
    ) -> Outcome<Value<'m>> {
        use Operator::*;
        let (path, known, is_left) = match (left, right) {
            (Value::Probe(_), Value::Probe(_)) => return Err(give_up()),
            (Value::Probe(path), known) => (*path, known, true),
            (known, Value::Probe(path)) => (*path, known, false),
            _ => return Err(give_up()),
        };
        let one = std::slice::from_ref(known);
        let (by, keys) = match (operator, known) {
            // Nothing matches `?`, but a path that stops or has a doubt must still be met.
            (Same | NotSame | Equal | NotEqual | In, Value::Unset) => (By::Identity, &[][..]),
            (Same | NotSame, _) => (By::Identity, one),
            (Equal | NotEqual, _) => (By::Value, one),
            (In, Value::Aggregate(all, _)) if is_left => (By::Identity, all.items()),
            (In, _) if !is_left => (By::Member, one),
            (Multiply, Value::Aggregate(all, _)) => (By::Member, all.items()),
            _ => return Err(give_up()),
        };
        let index = self.index(machine, path, by)?;
        machine.spend(keys.len())?;
        // Whatever the keys, the elements that have none of their own may answer otherwise.
        self.look_up(&index, PathKey::Unknown);
        self.look_up(&index, PathKey::Doubtful);
        for key in keys {
            let key = if by == By::Value { machine.digest(key)? } else { identity(key) };
            self.look_up(&index, PathKey::Digest(key.ok_or_else(give_up)?));
        }
        Ok(match (operator, known) {
            (_, Value::Unset) => Value::UNKNOWN,
            (Multiply, Value::Aggregate(all, _)) => {
                let kind = intersection_kind(all.kind, index.kind.unwrap_or(all.kind));
                Aggregate::new(kind, Vec::new()).into_value()
            }
            _ => Value::logical(matches!(operator, NotSame | NotEqual)),
        })
    }

    fn look_up(&mut self, index: &Rc<PathIndex<'m>>, key: PathKey) {
        if !index.find(key).is_empty() {
            self.found.push(Found { index: index.clone(), key });
        }
    }

    fn index(&self, machine: &mut Machine<'m>, path: u32, by: By) -> Outcome<Rc<PathIndex<'m>>> {
        let (known, path) = (&self.source.indexes().paths, self.path(path));
        if let Some(index) =
            known.borrow().iter().find(|index| index.by == by && index.path == path)
        {
            return Ok(index.clone());
        }
        if known.borrow().len() >= MOST_INDEXES {
            return Err(give_up());
        }
        let index =
            machine.outside_trial(|machine| build_index(machine, &self.source, path, by))?;
        let index = Rc::new(index);
        known.borrow_mut().push(index.clone());
        Ok(index)
    }
}

fn build_index<'m>(
    machine: &mut Machine<'m>,
    source: &Aggregate<'m>,
    path: &[&'m Op],
    by: By,
) -> Outcome<PathIndex<'m>> {
    let mut index =
        PathIndex { path: path.into(), by, positions: FxHashMap::default(), kind: None };
    let doubt_before = machine.replace_doubt(None);
    for (at, element) in (0..).zip(source.items()) {
        let mut keys = match digests(machine, element, &mut index) {
            Ok(Some(digests)) => digests.into_iter().map(PathKey::Digest).collect(),
            // If its path stops, the query must meet that as it would without an index.
            Ok(None) | Err(_) => vec![PathKey::Unknown],
        };
        if machine.replace_doubt(None).is_some() {
            keys.push(PathKey::Doubtful);
        }
        for key in keys {
            index.positions.entry(key).or_default().push(at);
        }
    }
    machine.replace_doubt(doubt_before);
    machine.spend(source.len())?;
    Ok(index)
}

/// What an element is to be found by, unless it must always be tried.
fn digests<'m>(
    machine: &mut Machine<'m>,
    element: &Value<'m>,
    index: &mut PathIndex<'m>,
) -> Outcome<Option<Vec<u64>>> {
    let mut value = element.clone();
    for &op in &index.path {
        value = match *op {
            Op::Group(entity) => machine.group(value, entity),
            _ => {
                let access = machine.access(machine.shape(&value), op);
                machine.read(&value, access)?
            }
        };
    }
    Ok(match (index.by, &value) {
        (By::Identity, _) => identity(&value).map(|key| vec![key]),
        (By::Value, _) => machine.digest(&value)?.map(|key| vec![key]),
        (By::Member, Value::Aggregate(all, _))
            if *index.kind.get_or_insert(all.kind) == all.kind =>
        {
            machine.spend(all.len())?;
            all.items().iter().map(identity).collect()
        }
        _ => None,
    })
}
