//! Turns a query that is repeated over one large source into an index lookup.
//!
//! The condition is run once on a *probe*: a stand-in for an element that matches nothing. Where the
//! code compares a path from the probe with a known value, the answer is "no", and an index of the
//! source tells which real elements would have answered otherwise. Every other element takes the
//! same way through the code as the probe did. So if the probe is not kept, only those candidates
//! need to be tried. Any other use of the probe gives up, and all elements are tried.
//!
//! This works through calls and recursion, since it looks at what runs and not at the text.

use std::rc::Rc;

use express_dictionary::code::{Op, Operator};
use express_dictionary::defs::AggregateKind;
use express_host::order;
use rustc_hash::FxHashMap;

use super::aggregate::Aggregate;
use super::collections::intersection_kind;
use super::digest::identity;
use super::machine::Machine;
use super::stop::{Outcome, Stop, damaged};
use super::value::Value;
use crate::Logical;

/// The most qualifiers in a path. A recursion down a chain would otherwise make ever longer ones.
const LONGEST_PATH: usize = 8;
/// The most indexes on one source, each of which costs a pass over it.
const MOST_INDEXES: usize = 8;
/// How many operands of a condition's `AND`s are tried.
const MOST_PROBED: usize = 6;
/// So few candidates that another operand of the condition is not worth probing.
const FEW_ENOUGH: usize = 8;

pub(super) struct Probe<'m> {
    source: Rc<Aggregate<'m>>,
    /// Where the condition ends: the number of frames, and the position in the last one's code.
    end: (usize, usize),
    /// The qualifiers that lead from an element to each [`Value::Probe`].
    paths: Vec<Vec<&'m Op>>,
    /// The lookups so far.
    lookups: Vec<(Rc<PathIndex<'m>>, Key)>,
}

/// What the machine is to do after a look at its next instruction.
pub(super) enum Probed {
    /// Carry it out as usual.
    Untouched,
    /// Go on to the next.
    Done,
    Finished,
}

/// What the elements of a source are looked up by.
#[derive(Clone, Copy, PartialEq)]
enum By {
    Identity,
    Value,
    /// The identity of each element of the aggregate at the path's end.
    Member,
}

/// Stands for some elements of a source.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Key {
    /// Those whose path leads to this digest.
    Digest(u64),
    /// Those that the index cannot speak for.
    Unknown,
    /// Those whose path reads a faulty value. They are tried so that the run meets that doubt.
    Doubtful,
}

pub(super) struct PathIndex<'m> {
    path: Vec<&'m Op>,
    by: By,
    positions: FxHashMap<Key, Vec<u32>>,
    /// The kind of the aggregates that the index speaks for.
    kind: Option<AggregateKind>,
}

impl PathIndex<'_> {
    fn find(&self, key: Key) -> &[u32] {
        self.positions.get(&key).map_or(&[], Vec::as_slice)
    }
}

/// Ends the run of a probe. Nobody sees this stop: the query then tries every element.
pub(super) fn give_up() -> Stop {
    Stop::fault(String::new())
}

impl<'m> Machine<'m> {
    /// The positions of the only elements for which the condition can be `TRUE`, if that is known.
    pub(super) fn candidates(
        &mut self,
        source: &Rc<Aggregate<'m>>,
        conjuncts: &[(u32, u32)],
        next: usize,
    ) -> Outcome<Option<Vec<u32>>> {
        // An element is kept only if every operand of the `AND`s is TRUE, so any one may rule it out.
        let mut best: Option<(usize, Box<Probe<'m>>)> = None;
        for &range in conjuncts.iter().take(MOST_PROBED) {
            let Some(probe) = self.run_probe(source, range, next)? else { continue };
            let count = probe.lookups.iter().map(|(index, key)| index.find(*key).len()).sum();
            if best.as_ref().map_or(source.len(), |best| best.0) > count {
                best = Some((count, probe));
            }
            if count <= FEW_ENOUGH {
                break;
            }
        }
        let Some((count, probe)) = best else { return Ok(None) };
        self.spend(count)?;
        let found = probe.lookups.iter().flat_map(|(index, key)| index.find(*key));
        let mut positions: Vec<u32> = found.copied().collect();
        positions.sort_unstable();
        positions.dedup();
        Ok(Some(positions))
    }

    /// Runs one operand of the condition in the current frame. Gives the probe if it is not kept.
    fn run_probe(
        &mut self,
        source: &Rc<Aggregate<'m>>,
        (start, end): (u32, u32),
        next: usize,
    ) -> Outcome<Option<Box<Probe<'m>>>> {
        let (height, frames, queries) = (self.stack.len(), self.frames.len(), self.queries.len());
        let frame = self.frames.last_mut().ok_or_else(damaged)?;
        let Some(&Op::Next(slot, ..)) = frame.unit.ops.get(next) else { return Err(damaged()) };
        frame.next = start as usize;
        let base = frame.base;
        *self.variable(base, slot)? = Value::Probe(0);
        let (source, end, paths) = (source.clone(), (frames, end as usize), vec![Vec::new()]);
        self.probe = Some(Box::new(Probe { source, end, paths, lookups: Vec::new() }));
        let outcome = self.execute(frames - 1);
        let is_refused = outcome.is_ok()
            && matches!(
                self.stack.last(),
                Some(Value::Unset | Value::Logical(Logical::False | Logical::Unknown, _))
            );
        self.unwind(height, frames, queries);
        *self.variable(base, slot)? = Value::Unset;
        let mut probe = self.probe.take().filter(|_| is_refused);
        if let Some(probe) = &mut probe {
            // Only the first doubt is noted.
            probe.lookups.retain(|(_, key)| *key != Key::Doubtful || self.doubt.is_none());
            order::sort_by_key(&mut probe.lookups, |(index, key)| (Rc::as_ptr(index), *key));
            probe.lookups.dedup_by_key(|(index, key)| (Rc::as_ptr(index), *key));
        }
        self.spend(0).map(|()| probe)
    }

    /// Carries out the instruction at position `at` if a probe is among its operands.
    pub(super) fn probe_step(&mut self, op: &'m Op, at: usize) -> Outcome<Probed> {
        let Some(probe) = &self.probe else { return Ok(Probed::Untouched) };
        if probe.end == (self.frames.len(), at) {
            return Ok(Probed::Finished);
        }
        let operands = &self.stack[self.stack.len().saturating_sub(inspected(op))..];
        if !operands.iter().any(|operand| matches!(operand, Value::Probe(_))) {
            return match op {
                // It would outlast the probe.
                Op::StoreOuter(..) => Err(give_up()),
                _ => Ok(Probed::Untouched),
            };
        }
        let value = match (op, self.pop()?) {
            (Op::Attribute(_) | Op::AttributeNamed(_) | Op::Group(_), Value::Probe(from)) => {
                let paths = &mut self.probe.as_mut().ok_or_else(give_up)?.paths;
                let path = [&paths[from as usize][..], &[op]].concat();
                if path.len() > LONGEST_PATH {
                    return Err(give_up());
                }
                let known = paths.iter().position(|other| *other == path);
                Value::Probe(known.unwrap_or_else(|| {
                    paths.push(path);
                    paths.len() - 1
                }) as u32)
            }
            (Op::Visited, right) => {
                // Notes that the trail does not tell how this call went.
                self.is_visited(&Value::Unset, &Value::Unset)?;
                let left = self.pop()?;
                self.probe_operate(Operator::In, &left, &right)?
            }
            (Op::Operate(operator), right) => {
                let left = self.pop()?;
                self.probe_operate(*operator, &left, &right)?
            }
            _ => return Err(give_up()),
        };
        self.stack.push(value);
        Ok(Probed::Done)
    }

    fn probe_operate(
        &mut self,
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
            (Same | NotSame | Equal | NotEqual | In, Value::Unset) => return Ok(Value::UNKNOWN),
            (Same | NotSame, _) => (By::Identity, one),
            (Equal | NotEqual, _) => (By::Value, one),
            (In, Value::Aggregate(all, _)) if is_left => (By::Identity, all.items()),
            (In, _) if !is_left => (By::Member, one),
            (Multiply, Value::Aggregate(all, _)) => (By::Member, all.items()),
            _ => return Err(give_up()),
        };
        let index = self.path_index(path, by)?;
        self.spend(keys.len())?;
        // Whatever the keys, the elements that have none of their own may answer otherwise.
        self.look_up(&index, Key::Unknown);
        self.look_up(&index, Key::Doubtful);
        for key in keys {
            let key = if by == By::Value { self.digest(key)? } else { identity(key) };
            self.look_up(&index, Key::Digest(key.ok_or_else(give_up)?));
        }
        // The answer of an element that matches no key.
        Ok(match (operator, known) {
            (Multiply, Value::Aggregate(all, _)) => {
                let kind = intersection_kind(all.kind, index.kind.unwrap_or(all.kind));
                Aggregate::new(kind, Vec::new()).into_value()
            }
            _ => Value::logical(matches!(operator, NotSame | NotEqual)),
        })
    }

    fn look_up(&mut self, index: &Rc<PathIndex<'m>>, key: Key) {
        if let Some(probe) = self.probe.as_mut().filter(|_| !index.find(key).is_empty()) {
            probe.lookups.push((index.clone(), key));
        }
    }

    fn path_index(&mut self, path: u32, by: By) -> Outcome<Rc<PathIndex<'m>>> {
        // Following the path from real elements may run code, which must not see the probe.
        let probe = self.probe.take().ok_or_else(give_up)?;
        let (known, path) = (&probe.source.indexes().paths, &probe.paths[path as usize]);
        let found =
            known.borrow().iter().find(|index| index.by == by && index.path == *path).cloned();
        let count = known.borrow().len();
        let index = match found {
            Some(index) => Ok(index),
            None if count >= MOST_INDEXES => Err(give_up()),
            None => self.build_index(&probe.source, path, by).map(Rc::new).inspect(|index| {
                known.borrow_mut().push(index.clone());
            }),
        };
        self.probe = Some(probe);
        index
    }

    fn build_index(
        &mut self,
        source: &Aggregate<'m>,
        path: &[&'m Op],
        by: By,
    ) -> Outcome<PathIndex<'m>> {
        let mut index =
            PathIndex { path: path.into(), by, positions: FxHashMap::default(), kind: None };
        let doubt = self.doubt.take();
        for (at, element) in (0..).zip(source.items()) {
            let add =
                |index: &mut PathIndex<'m>, key| index.positions.entry(key).or_default().push(at);
            match self.keys(element, &mut index).ok().flatten() {
                Some(keys) => keys.into_iter().for_each(|key| add(&mut index, Key::Digest(key))),
                // If its path stops, the query must meet that as it would without an index.
                None => add(&mut index, Key::Unknown),
            }
            if self.doubt.take().is_some() {
                add(&mut index, Key::Doubtful);
            }
        }
        self.doubt = doubt;
        self.spend(source.len()).map(|()| index)
    }

    /// What an element is to be found by, unless it must always be tried.
    fn keys(
        &mut self,
        element: &Value<'m>,
        index: &mut PathIndex<'m>,
    ) -> Outcome<Option<Vec<u64>>> {
        let mut value = element.clone();
        for &op in &index.path {
            value = match *op {
                Op::Group(entity) => self.group(value, entity),
                _ => {
                    let access = self.access(self.shape(&value), op);
                    self.read(&value, access)?
                }
            };
        }
        Ok(match (index.by, &value) {
            (By::Identity, _) => identity(&value).map(|key| vec![key]),
            (By::Value, _) => self.digest(&value)?.map(|key| vec![key]),
            (By::Member, Value::Aggregate(all, _))
                if *index.kind.get_or_insert(all.kind) == all.kind =>
            {
                self.spend(all.len())?;
                all.items().iter().map(identity).collect()
            }
            _ => None,
        })
    }
}

/// How many operands an instruction looks into. One that only moves a value looks into none.
pub(super) fn inspected(op: &Op) -> usize {
    use Op::*;
    match op {
        Unset | Integer(_) | Real(_) | Logical(_) | String(_) | Binary(_) | Item(..) => 0,
        Population(_) | Load(_) | Take(_) | Store(_) | LoadOuter(..) | StoreOuter(..) | Pop => 0,
        Duplicate | Jump(_) | Call(_) | Return | Leave(_) | Fault(_) | Watch(..) | Next(..) => 0,
        // The controls of a loop pass through `Conform` before they are stored.
        CountTest(..) | CountStep(..) => 0,
        JumpIf(_) | JumpUnless(_) | Decide(..) | KeepExisting(_) | Keep(_) | Query(_) => 1,
        Attribute(_) | AttributeNamed(_) | Group(_) | Part(_) | Not | Negate | Conform(_) => 1,
        Reach(..) | Is(_) | Size | CountTypes(_) | UsedIn(..) | Pass(_) | Admit(_) => 1,
        Apply(function) => 1 + usize::from(function.is_binary()),
        Index | SetAttribute(_) | SetAttributeNamed(_) | Operate(_) | Remove | Visited => 2,
        Range | SetIndex | Interval(..) | Repeat | Rebase | Insert => 3,
        SetRange => 4,
        Aggregate(count) | Construct(_, count) => *count as usize,
    }
}
