//! Makes instances and values that suit their types.

use std::sync::Arc;

use express_runtime::EntityId;
use fastrand::Rng;

use crate::domain::{Domain, Form, Shape, Size};
use crate::existence::EXPENSIVE;
use crate::hints::{Hints, Literal, any, weighted};
use crate::kind::{Kind, Slot};
use crate::plain;
use crate::space::{NESTING, Space};
use crate::world::{Node, Val, World};

/// The most instances and values that one change may make.
const FUEL: u32 = 20_000;
/// From this many instances within each other on, any that is there will do.
const DEPTH: usize = 8;
/// How often a value is made again because an aggregate has it already.
const REPEATS: usize = 30;

/// The best sample of an entity that has been found so far.
pub(crate) struct Example<'d> {
    pub(crate) world: World<'d>,
    /// The weight of what is wrong with it.
    pub(crate) score: u32,
}

/// By entity.
pub(crate) type Examples<'d> = [Option<Example<'d>>];

/// What a new value is to be.
enum Choice<'f, 'd> {
    Form(&'f Form<'d>),
    Instance(EntityId),
}

/// Each method gives `None` where it finds no way, and the world is then of no use.
pub(crate) struct Maker<'a, 'd> {
    pub(crate) space: &'a Space<'d>,
    pub(crate) examples: &'a Examples<'d>,
    pub(crate) world: World<'d>,
    pub(crate) random: &'a mut Rng,
    /// Those of the rule that is to be met.
    pub(crate) hints: Arc<Hints>,
    /// How often a hint is followed, out of 100.
    pub(crate) zeal: u8,
    /// Whether any instance that is there will do.
    pub(crate) is_thrifty: bool,
    /// The nodes whose values are being made, and how many aggregates.
    path: Vec<usize>,
    nesting: u32,
    fuel: u32,
}

impl<'a, 'd> Maker<'a, 'd> {
    pub(crate) fn new(
        space: &'a Space<'d>,
        examples: &'a Examples<'d>,
        world: World<'d>,
        random: &'a mut Rng,
    ) -> Self {
        Maker {
            space,
            examples,
            world,
            random,
            hints: Arc::default(),
            zeal: 0,
            is_thrifty: false,
            path: Vec::new(),
            nesting: 0,
            fuel: FUEL,
        }
    }

    pub(crate) fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    /// Deep in a change, hints are more likely to be about something else.
    fn heeds(&mut self) -> bool {
        self.path.len() < 4 && self.chance(self.zeal)
    }

    fn spend(&mut self, amount: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(amount.try_into().ok()?)?;
        Some(())
    }

    /// A new instance: a copy of the entity's example if there is one, changed as the hints say.
    pub(crate) fn instance(&mut self, entity: EntityId) -> Option<usize> {
        let example = if self.is_thrifty { None } else { self.examples[entity.index()].as_ref() };
        let Some(example) = example else {
            return self.fresh(Arc::clone(self.space.own_kind(entity)?));
        };
        self.spend(example.world.nodes.len())?;
        let node = self.world.include(&example.world);
        let kind = Arc::clone(&self.world.nodes[node].kind);
        for (at, slot) in kind.slots.iter().enumerate() {
            if self.hints.weight(slot) > 0 && self.heeds() {
                self.fill(node, at)?;
            }
        }
        Some(node)
    }

    pub(crate) fn fresh(&mut self, kind: Arc<Kind<'d>>) -> Option<usize> {
        let (node, values) = (self.world.nodes.len(), vec![Val::Unset; kind.slots.len()]);
        self.world.nodes.push(Node { kind: Arc::clone(&kind), values, serves: None });
        for (at, slot) in kind.slots.iter().enumerate().filter(|(_, slot)| !slot.is_derived) {
            if !slot.is_optional || self.hints.weight(slot) > 0 && self.heeds() {
                self.fill(node, at)?;
            }
        }
        Some(node)
    }

    /// Gives a slot a new value.
    pub(crate) fn fill(&mut self, node: usize, at: usize) -> Option<()> {
        let kind = Arc::clone(&self.world.nodes[node].kind);
        let slot = &kind.slots[at];
        self.world.nodes[node].values[at] =
            self.within(node, |maker| maker.value(maker.space.domain_of(slot), slot, &[]))?;
        Some(())
    }

    /// Does some work for the values of `node`.
    pub(crate) fn within<T>(&mut self, node: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let nesting = std::mem::take(&mut self.nesting);
        self.path.push(node);
        let result = work(self);
        self.path.pop();
        self.nesting = nesting;
        result
    }

    /// A value for `slot` or a part of one, which is none of `taken`.
    pub(crate) fn value(
        &mut self,
        domain: &Domain<'d>,
        slot: &Slot<'d>,
        taken: &[Val],
    ) -> Option<Val> {
        for repeat in 0..REPEATS {
            self.spend(1)?;
            let value = match self.choose(domain, slot)? {
                Choice::Form(form) => self.of_form(form, slot, repeat + taken.len())?,
                Choice::Instance(entity) => Val::Node(self.reference(domain, entity, taken)?),
            };
            if !taken.contains(&value) {
                return Some(value);
            }
        }
        None
    }

    /// A form of the domain, or else an entity in it.
    fn choose<'f>(&mut self, domain: &'f Domain<'d>, slot: &Slot<'d>) -> Option<Choice<'f, 'd>> {
        let space = self.space;
        if self.heeds() {
            let is_below =
                |it: EntityId, above| space.own_kind(it).is_some_and(|kind| kind.layout.is(above));
            let hinted = self.hints.pick(self.random, Some(slot), |literal| match *literal {
                Literal::Type(ty) => {
                    domain.forms.iter().find(|form| form.keyword == Some(ty)).map(Choice::Form)
                }
                Literal::Entity(above) => domain
                    .entities
                    .iter()
                    .any(|&it| is_below(it, above))
                    .then_some(Choice::Instance(above)),
                _ => None,
            });
            match hinted {
                Some(Choice::Instance(above)) => {
                    return self
                        .cheap(domain.entities.iter().copied().filter(|&it| is_below(it, above)))
                        .map(Choice::Instance);
                }
                Some(form) => return Some(form),
                None => {}
            }
        }
        let is_flat = |form: &&Form<'_>| !matches!(form.shape, Shape::Aggregate { .. });
        let wanders = self.chance(self.zeal / 4);
        if !wanders && let Some(form) = any(self.random, domain.forms.iter().filter(is_flat)) {
            return Some(Choice::Form(form));
        }
        let entity = self.cheap(domain.entities.iter().copied());
        match any(self.random, &domain.forms) {
            Some(form) if entity.is_none() || wanders && self.random.bool() => {
                Some(Choice::Form(form))
            }
            _ => entity.map(Choice::Instance),
        }
    }

    /// One of `entities` that can exist: most often that with the best and smallest example.
    pub(crate) fn cheap(
        &mut self,
        entities: impl IntoIterator<Item = EntityId>,
    ) -> Option<EntityId> {
        let (space, examples) = (self.space, self.examples);
        let cost = |entity: EntityId| match &examples[entity.index()] {
            Some(example) => example.world.nodes.len() as u32 + example.score * 10,
            None => space.costs[entity.index()] + 20,
        };
        let all = entities.into_iter().filter(|&it| space.own_kind(it).is_some());
        if self.chance(self.zeal / 4) {
            return weighted(self.random, all.map(|it| (it, 1 + 1000 / (cost(it) + 1))));
        }
        all.min_by_key(|&it| cost(it))
    }

    /// A new instance of `entity`, unless one that is there must do to close a cycle.
    fn reference(&mut self, domain: &Domain<'d>, entity: EntityId, taken: &[Val]) -> Option<usize> {
        let (nodes, dictionary) = (&self.world.nodes, self.space.dictionary);
        let suits = |&at: &usize| {
            domain.admits(dictionary, &nodes[at].kind.layout) && !taken.contains(&Val::Node(at))
        };
        let is_cyclic = self.space.costs[entity.index()] >= EXPENSIVE
            && self.examples[entity.index()].is_none();
        let mut old = self.path.iter().copied().filter(suits).find(|_| is_cyclic);
        if old.is_none() && (self.is_thrifty || self.path.len() > DEPTH) {
            old = any(self.random, (0..nodes.len()).filter(suits));
        }
        old.or_else(|| self.instance(entity))
    }

    /// Values with another `nth` differ, as far as the form allows.
    fn of_form(&mut self, form: &Form<'d>, slot: &Slot<'d>, nth: usize) -> Option<Val> {
        let hints = match form.codes.is_empty() {
            false if self.zeal == 0 || self.random.bool() => {
                Some(self.space.rules.hints(&form.codes))
            }
            _ => self.heeds().then(|| Arc::clone(&self.hints)),
        };
        let value = match &form.shape {
            Shape::Aggregate { size, has_gaps, element, .. } => {
                let count = self.count(*size, slot, hints.as_deref());
                let is_void = || {
                    let element = self.space.domain(element);
                    element.forms.is_empty()
                        && element.entities.iter().all(|&it| self.space.own_kind(it).is_none())
                };
                match (*has_gaps, size.least) {
                    (true, _) if is_void() => Val::List(vec![Val::Unset; count.min(FUEL as usize)]),
                    (_, 0)
                        if is_void() || self.nesting >= NESTING / 2 && form.keyword.is_some() =>
                    {
                        Val::List(Vec::new())
                    }
                    _ => Val::List(self.resized(Vec::new(), count, form, slot)?),
                }
            }
            shape => {
                if let Shape::Text(size) | Shape::Bits(size) = shape {
                    self.spend(size.least / 16)?;
                }
                let is_ruled = self.hints.weight(slot) > 0 && hints.is_some();
                let is_serial = slot.is_key && self.nesting == 0 && !is_ruled;
                match plain::serial(shape) {
                    Some(serial) if is_serial => serial,
                    _ => plain::value(shape, slot, nth, hints.as_deref(), self.random)?,
                }
            }
        };
        Some(if let Some(keyword) = form.keyword {
            Val::Typed(keyword, Box::new(value))
        } else {
            value
        })
    }

    fn count(&mut self, size: Size, slot: &Slot<'d>, hints: Option<&Hints>) -> usize {
        // Coordinates and the like are most alike when each has all that it may.
        let usual = if size.most <= 3 {
            size.most
        } else {
            usize::from(self.path.len() < 2 && self.zeal > 0)
        };
        let hinted =
            hints.and_then(|hints| plain::count(hints, slot, size.is_computed, self.random));
        size.nearest(hinted.unwrap_or(usual))
    }

    /// `items` of an aggregate, cut or filled up to `count`.
    pub(crate) fn resized(
        &mut self,
        mut items: Vec<Val>,
        count: usize,
        form: &Form<'d>,
        slot: &Slot<'d>,
    ) -> Option<Vec<Val>> {
        let Shape::Aggregate { is_unique, element, .. } = &form.shape else { return None };
        let element = self.space.domain(element);
        items.truncate(count);
        self.nesting += 1;
        while items.len() < count && (self.nesting < NESTING || form.keyword.is_none()) {
            let item = self.value(&element, slot, if *is_unique { &items } else { &[] })?;
            items.push(item);
        }
        self.nesting -= 1;
        (items.len() == count).then_some(items)
    }

    /// Whether a value suits a domain, as far as that needs no rule.
    pub(crate) fn fits(&self, value: &Val, domain: &Domain<'d>) -> bool {
        let (keyword, inner) = match value {
            Val::Node(node) => {
                return domain.admits(self.space.dictionary, &self.world.nodes[*node].kind.layout);
            }
            Val::Typed(keyword, inner) => (Some(*keyword), &**inner),
            other => (None, other),
        };
        domain.forms.iter().filter(|form| form.keyword == keyword).any(|form| {
            match (&form.shape, inner) {
                (Shape::Aggregate { size, has_gaps, element, .. }, Val::List(items)) => {
                    let element = self.space.domain(element);
                    size.holds(items.len())
                        && items.iter().all(|item| {
                            *has_gaps && *item == Val::Unset || self.fits(item, &element)
                        })
                }
                (shape, value) => plain::fits(shape, value),
            }
        })
    }
}
