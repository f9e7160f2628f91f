//! What the code of a rule speaks of: the attributes that it reads, the roles that it follows back,
//! and the literals and types that it compares with. Nothing here knows what the rule wants of them.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use express_dictionary::code::{Function, Named, Op, Operator};
use express_dictionary::defs::{AttributeKind, Code, Type};
use express_dictionary::{Base, Tables, TypeWalks, attribute_id};
use express_runtime::{AttributeId, Dictionary, EntityId, Logical, TypeId};
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cache::Cache;
use crate::kind::{Role, Slot};

/// How much a hint counts, by the number of calls between it and the rule. Deeper code is not read.
const WEIGHTS: [u32; 5] = [12, 6, 3, 1, 1];

/// How much more a literal counts for the attribute that the code reads just before it.
const PAIRED: u32 = 12;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    Number(f64),
    /// A number that the size of something is compared with.
    Size(usize),
    Logical(Logical),
    Text(String),
    Item(String),
    Entity(EntityId),
    Type(TypeId),
}

#[derive(Debug)]
struct Clue {
    literal: Literal,
    /// The attribute that was read last before it.
    after: Option<String>,
    weight: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Hints {
    /// By name in lower case, with their weights.
    attributes: BTreeMap<String, u32>,
    clues: Vec<Clue>,
    pub(crate) roles: BTreeMap<Role, u32>,
    /// It asks for the users of something in any role.
    pub(crate) has_any_role: bool,
}

/// One of `choices`, each as often as its weight says.
pub(crate) fn weighted<T>(
    random: &mut Rng,
    choices: impl IntoIterator<Item = (T, u32)>,
) -> Option<T> {
    // In one pass: each choice takes the place of the one so far by its share of the weights so far.
    let (mut total, mut chosen) = (0, None);
    for (choice, weight) in choices.into_iter().filter(|&(_, weight)| weight > 0) {
        total += u64::from(weight);
        if random.u64(..total) < u64::from(weight) {
            chosen = Some(choice);
        }
    }
    chosen
}

pub(crate) fn any<T>(random: &mut Rng, choices: impl IntoIterator<Item = T>) -> Option<T> {
    weighted(random, choices.into_iter().map(|choice| (choice, 1)))
}

impl Hints {
    /// How much the rule cares for a slot.
    pub(crate) fn weight(&self, slot: &Slot<'_>) -> u32 {
        if slot.is_derived {
            return 0;
        }
        let weights = slot.names.iter().filter_map(|name| self.attributes.get(name));
        weights.copied().max().unwrap_or(0)
    }

    pub(crate) fn add_attribute(&mut self, name: &str, weight: u32) {
        let own = self.attributes.entry(name.to_ascii_lowercase()).or_default();
        *own = weight.max(*own);
    }

    /// One of the literals that `suits` makes something of, most likely one that goes with `slot`.
    pub(crate) fn pick<T>(
        &self,
        random: &mut Rng,
        slot: Option<&Slot<'_>>,
        mut suits: impl FnMut(&Literal) -> Option<T>,
    ) -> Option<T> {
        let choices = self.clues.iter().filter_map(|clue| {
            let is_paired =
                slot.zip(clue.after.as_ref()).is_some_and(|(slot, name)| slot.names.contains(name));
            Some((suits(&clue.literal)?, clue.weight * if is_paired { PAIRED } else { 1 }))
        });
        weighted(random, choices)
    }
}

/// Reads hints from the code of a dictionary.
pub(crate) struct Reader<'d> {
    dictionary: &'d Dictionary,
    /// The derived and inverse attributes, by name in lower case.
    computed: FxHashMap<String, Vec<AttributeId>>,
    read: Cache<Vec<Code>, Arc<Hints>>,
}

/// The state of reading some units and all that they call.
struct Pass<'r, 'd> {
    reader: &'r Reader<'d>,
    hints: Hints,
    pending: VecDeque<(Code, usize)>,
    calls: usize,
    last_attribute: Option<String>,
}

impl<'d> Reader<'d> {
    pub(crate) fn new(dictionary: &'d Dictionary) -> Self {
        let mut computed: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for entity in dictionary.entities().map(|entity| entity.id()) {
            for (index, def) in (0..).zip(&dictionary.entity_def(entity).attributes) {
                if def.kind != AttributeKind::Explicit {
                    computed
                        .entry(def.name.to_ascii_lowercase())
                        .or_default()
                        .push(attribute_id(entity, index));
                }
            }
        }
        Reader { dictionary, computed, read: Cache::default() }
    }

    pub(crate) fn hints(&self, codes: &[Code]) -> Arc<Hints> {
        self.read.get(codes.to_vec(), || Arc::new(self.read(codes, &[])))
    }

    /// The hints of some units, and of a rule that reads some attributes.
    pub(crate) fn read(&self, codes: &[Code], attributes: &[AttributeId]) -> Hints {
        let pending = codes.iter().map(|&code| (code, 0)).collect();
        let mut pass =
            Pass { reader: self, hints: Hints::default(), pending, calls: 0, last_attribute: None };
        for &id in attributes {
            let def = self.dictionary.attribute_def(id);
            pass.attribute(&def.name, Some(id));
            if let Base::Plain(&Type::Entity(entity)) = self.dictionary.innermost(&def.ty) {
                pass.clue(Literal::Entity(entity));
            }
        }
        let mut seen = FxHashSet::default();
        while let Some((code, calls)) = pass.pending.pop_front() {
            if calls < WEIGHTS.len()
                && seen.insert(code)
                && let Ok(unit) = self.dictionary.program().unit(self.dictionary.defs(), code)
            {
                (pass.calls, pass.last_attribute) = (calls, None);
                pass.unit(&unit.ops);
            }
        }
        pass.hints
    }
}

impl Pass<'_, '_> {
    fn unit(&mut self, ops: &[Op]) {
        let ops: Vec<_> = ops.iter().filter(|op| !matches!(op, Op::Watch(..))).collect();
        let is_size = |op: &&Op| {
            matches!(
                op,
                Op::Size | Op::Apply(Function::SizeOf | Function::HiIndex | Function::Length)
            )
        };
        let dictionary = self.reader.dictionary;
        for (at, &op) in ops.iter().enumerate() {
            let (before, after) = (at.checked_sub(1).map(|at| &ops[at]), ops.get(at + 1).copied());
            let sign = if after == Some(&Op::Negate) { -1.0 } else { 1.0 };
            match op {
                Op::Integer(value) if before.is_some_and(is_size) => {
                    self.clue(Literal::Size(value.unsigned_abs() as usize))
                }
                // An index says that there is such an element.
                Op::Integer(value) if after == Some(&Op::Index) => {
                    self.clue(Literal::Size(value.unsigned_abs() as usize))
                }
                Op::Integer(value) => self.clue(Literal::Number(sign * *value as f64)),
                Op::Real(value) => self.clue(Literal::Number(sign * value)),
                Op::Logical(value) => self.clue(Literal::Logical(*value)),
                Op::String(text) if after == Some(&Op::Operate(Operator::Like)) => {
                    self.clue(Literal::Text(matching(text)))
                }
                Op::String(text) => self.string(text),
                Op::Item(item, _) => self.clue(Literal::Item(item.to_string())),
                Op::Attribute(id) => self.attribute(&dictionary.attribute_def(*id).name, Some(*id)),
                Op::AttributeNamed(name) => self.attribute(name, None),
                Op::Group(entity) | Op::Population(entity) => self.clue(Literal::Entity(*entity)),
                Op::Is(named) => self.named(*named),
                Op::CountTypes(all) => all.iter().for_each(|named| self.named(*named)),
                Op::UsedIn(entity, attribute) => self.role(*entity, *attribute),
                Op::Apply(Function::UsedIn | Function::RolesOf) => self.hints.has_any_role = true,
                Op::Call(code) => self.pending.push_back((*code, self.calls + 1)),
                _ => {}
            }
        }
    }

    fn clue(&mut self, literal: Literal) {
        let (after, weight) = (self.last_attribute.clone(), WEIGHTS[self.calls]);
        self.hints.clues.push(Clue { literal, after, weight });
    }

    fn named(&mut self, named: Named) {
        match self.reader.dictionary.program().spellings().original(named) {
            Named::Entity(entity) => self.clue(Literal::Entity(entity)),
            Named::Type(ty) => self.clue(Literal::Type(ty)),
            _ => {}
        }
    }

    /// It may be the name of a type or of a role.
    fn string(&mut self, text: &str) {
        let (dictionary, mut parts) = (self.reader.dictionary, text.split('.').skip(1));
        let (name, attribute) = (parts.next().unwrap_or_default(), parts.next());
        match (dictionary.entity(name).map(|it| it.id()), attribute, dictionary.defined_type(name))
        {
            (Some(entity), Some(attribute), _) => {
                if let Ok(id) = dictionary.layout(entity).find(dictionary, attribute) {
                    self.role(entity, id);
                }
            }
            (Some(entity), None, _) => self.clue(Literal::Entity(entity)),
            (None, _, Some(ty)) => self.clue(Literal::Type(ty.id())),
            (None, _, None) => self.clue(Literal::Text(text.to_owned())),
        }
    }

    fn role(&mut self, entity: EntityId, attribute: AttributeId) {
        let role = Role { entity, attribute: self.reader.dictionary.origin(attribute) };
        self.hints.roles.entry(role).or_insert(WEIGHTS[self.calls]);
        self.last_attribute = None;
    }

    /// An instance may derive the attribute, or have it as an inverse.
    fn attribute(&mut self, name: &str, declared: Option<AttributeId>) {
        let (reader, name) = (self.reader, name.to_ascii_lowercase());
        let origin = |id| reader.dictionary.origin(id);
        for &id in reader.computed.get(&name).into_iter().flatten() {
            if declared.is_some_and(|declared| origin(declared) != origin(id)) {
                continue;
            }
            if let AttributeKind::Derived(code) = reader.dictionary.attribute_def(id).kind {
                self.pending.push_back((code, self.calls + 1));
            } else if let Some(role) = Role::of(reader.dictionary, id) {
                self.role(role.entity, role.attribute);
            }
        }
        self.hints.add_attribute(&name, WEIGHTS[self.calls]);
        self.last_attribute = Some(name);
    }
}

/// A string that a pattern of LIKE matches.
fn matching(pattern: &str) -> String {
    let (mut text, mut signs) = (String::new(), pattern.chars());
    while let Some(sign) = signs.next() {
        match sign {
            '@' | '?' | '$' => text.push('a'),
            '^' => text.push('A'),
            '#' => text.push('1'),
            '*' | '&' => {}
            '\\' => text.extend(signs.next()),
            '!' => text.push(if signs.next() == Some('-') { '+' } else { '-' }),
            other => text.push(other),
        }
    }
    text
}
