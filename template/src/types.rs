//! Which values fit which types. Every value is written as text, and read by the type it goes to.

use express_dictionary::defs::{AggregateKind, AggregateType, Bound, Type};
use express_dictionary::{Base, Layout, Slot, Tables, TypeWalks};
use express_runtime::{Bits, Dictionary, EntityId, Instance, Logical, TypeId, Value};

/// Whether `text` is one of PLCS's marks for a value that carries no meaning. A string attribute
/// stores it as it is, and any other is left unset.
pub(crate) fn is_placeholder(text: &str) -> bool {
    matches!(text, "/IGNORE" | "/NULL")
}

/// The dictionary, as templates ask about it.
#[derive(Clone, Copy)]
pub(crate) struct Types<'d> {
    pub(crate) dictionary: &'d Dictionary,
}

impl<'d> Types<'d> {
    pub(crate) fn text(self, ty: &Type) -> String {
        self.dictionary.type_text(ty)
    }

    /// `Entity.attribute`
    pub(crate) fn slot_name(self, entity: EntityId, slot: &Slot) -> String {
        format!(
            "{}.{}",
            self.dictionary.entity_def(entity).name,
            self.dictionary.attribute_def(slot.latest()).name
        )
    }

    pub(crate) fn slot_type(self, slot: &Slot) -> &'d Type {
        &self.dictionary.attribute_def(slot.declarations[slot.declarations.len() - 1]).ty
    }

    pub(crate) fn aggregate(self, ty: &'d Type) -> Option<&'d AggregateType> {
        match self.dictionary.base(ty) {
            Base::Plain(Type::Aggregate(aggregate)) => Some(aggregate),
            _ => None,
        }
    }

    /// The type of what one assignment gives: an element, if `ty` is an aggregate.
    pub(crate) fn element(self, ty: &'d Type) -> &'d Type {
        self.aggregate(ty).map_or(ty, |aggregate| &aggregate.element)
    }

    /// The least and the greatest number of values that an attribute takes, once it has any.
    pub(crate) fn bounds(self, ty: &'d Type) -> (usize, usize) {
        let Some(aggregate) = self.aggregate(ty) else { return (1, 1) };
        let size = |number: i64| usize::try_from(number).unwrap_or(0);
        match (aggregate.kind, aggregate.lower, aggregate.upper) {
            (AggregateKind::Array, Bound::Fixed(first), Bound::Fixed(last)) => {
                let length = size(last.saturating_sub(first).saturating_add(1));
                (length, length)
            }
            (AggregateKind::Array, ..) => (1, usize::MAX),
            (_, lower, upper) => (
                if let Bound::Fixed(lower) = lower { size(lower) } else { 0 },
                if let Bound::Fixed(upper) = upper { size(upper) } else { usize::MAX },
            ),
        }
    }

    /// Whether a path may leave the slot alone. An aggregate that may be empty then starts empty.
    pub(crate) fn may_be_left(self, slot: &Slot) -> bool {
        slot.optional || slot.derived.is_some() || self.bounds(self.slot_type(slot)).0 == 0
    }

    pub(crate) fn takes_instances(self, ty: &Type) -> bool {
        match self.dictionary.base(ty) {
            Base::Plain(plain) => matches!(plain, Type::Entity(_) | Type::GenericEntity),
            Base::Select(select) => {
                let domain = self.dictionary.select_domain(select);
                !domain.entities.is_empty() || domain.types.is_empty()
            }
            Base::Enumeration(..) => false,
        }
    }

    pub(crate) fn is_string(self, ty: &Type) -> bool {
        matches!(self.dictionary.base(ty), Base::Plain(Type::String(_)))
    }

    pub(crate) fn admits(self, ty: &Type, instance: &Layout) -> bool {
        match self.dictionary.base(ty) {
            Base::Plain(Type::Entity(entity)) => instance.is(*entity),
            Base::Plain(plain) => matches!(plain, Type::GenericEntity | Type::Generic),
            Base::Select(select) => self.dictionary.select_domain(select).admits_instance(instance),
            Base::Enumeration(..) => false,
        }
    }

    /// The same, for an instance of a model. One of no known entity is admitted only where any is.
    pub(crate) fn admits_instance(self, ty: &Type, instance: Instance<'_>) -> bool {
        instance.entities().any(|entity| self.admits(ty, self.dictionary.layout(entity.id())))
            || self.admits(ty, &Layout::default())
    }

    /// Whether some value of `from` is a value of `to`. Which ones are is known only in a call.
    pub(crate) fn may_fit(self, from: &Type, to: &Type) -> bool {
        let is_generic = |ty: &Type| *ty == Type::Generic;
        let ((from_entities, from_types), (to_entities, to_types)) =
            (self.leaves(from), self.leaves(to));
        let admits_any = |ty: &Type, entities: &[EntityId]| {
            entities.iter().any(|&entity| self.admits(ty, self.dictionary.layout(entity)))
        };
        is_generic(from)
            || is_generic(to)
            || from == to
            || admits_any(to, &from_entities)
            || admits_any(from, &to_entities)
            || from_entities.iter().any(|&entity| self.has_subtype_in(entity, to))
            || from_types.iter().any(|from| to_types.iter().any(|to| self.converts(from, to)))
    }

    fn has_subtype_in(self, entity: EntityId, ty: &Type) -> bool {
        let (mut pending, mut seen) = (vec![entity], rustc_hash::FxHashSet::default());
        while let Some(next) = pending.pop() {
            if self.admits(ty, self.dictionary.layout(next)) {
                return true;
            }
            pending.extend(
                self.dictionary.subtypes(next).iter().filter(|&&subtype| seen.insert(subtype)),
            );
        }
        false
    }

    /// The entities and the other types that a value of `ty` can have.
    fn leaves(self, ty: &Type) -> (Vec<EntityId>, Vec<Type>) {
        match self.dictionary.base(ty) {
            Base::Plain(Type::Entity(entity)) => (vec![*entity], Vec::new()),
            Base::Select(select) => {
                let domain = self.dictionary.select_domain(select);
                (
                    domain.entities.clone(),
                    domain.types.iter().map(|&id| Type::Defined(id)).collect(),
                )
            }
            _ => (Vec::new(), vec![ty.clone()]),
        }
    }

    fn converts(self, from: &Type, to: &Type) -> bool {
        use Type::{Binary, Boolean, Integer, Logical, Number, Real, String};
        match (self.dictionary.base(from), self.dictionary.base(to)) {
            (Base::Plain(from), Base::Plain(to)) => matches!(
                (from, to),
                (String(_), String(_))
                    | (Binary(_), Binary(_))
                    | (Integer | Number, Integer)
                    | (Integer | Real | Number, Real | Number)
                    | (Boolean | Logical, Boolean | Logical)
            ),
            (Base::Enumeration(_, from), Base::Enumeration(_, to)) => {
                from.iter().any(|item| to.contains(item))
            }
            (Base::Plain(String(_)), Base::Enumeration(..)) => true,
            _ => false,
        }
    }

    /// `text` as a value of `ty`. In a select it is of the type `hint`, if that is a member.
    pub(crate) fn read(self, text: &str, ty: &Type, hint: Option<TypeId>) -> Result<Value, String> {
        let value = match self.dictionary.base(ty) {
            _ if is_placeholder(text) && !self.is_string(ty) => Some(Value::Unset),
            Base::Select(select) => return self.read_choice(text, select, hint),
            _ => self.read_plain(text, ty),
        };
        value.ok_or_else(|| match self.dictionary.base(ty) {
            Base::Enumeration(_, items) => format!("expected one of {}", listed(items)),
            Base::Plain(Type::Entity(_)) => format!("expected an instance of `{}`", self.text(ty)),
            Base::Plain(plain) => format!("expected a value of type `{}`", self.text(plain)),
            Base::Select(_) => String::new(),
        })
    }

    fn read_plain(self, text: &str, ty: &Type) -> Option<Value> {
        let word = text.trim();
        let item = word.strip_prefix('.').and_then(|rest| rest.strip_suffix('.')).unwrap_or(word);
        let is = |names: [&str; 2]| names.iter().any(|name| name.eq_ignore_ascii_case(item));
        let real = || word.parse().ok().filter(|real: &f64| real.is_finite()).map(Value::Real);
        let plain = match self.dictionary.base(ty) {
            Base::Enumeration(_, items) => {
                return items
                    .iter()
                    .any(|each| each.eq_ignore_ascii_case(item))
                    .then(|| Value::item(item));
            }
            Base::Plain(plain) => plain,
            Base::Select(_) => return None,
        };
        match plain {
            Type::String(Some(width)) => match (width.bound, text.chars().count() as i64) {
                (Bound::Fixed(most), length) if length > most || width.fixed && length < most => {
                    None
                }
                _ => Some(text.into()),
            },
            Type::String(None) | Type::Generic => Some(text.into()),
            Type::Integer => word.parse().ok().map(Value::Integer),
            Type::Real => real(),
            Type::Number => word.parse().ok().map(Value::Integer).or_else(real),
            Type::Boolean | Type::Logical if is(["T", "TRUE"]) => Some(true.into()),
            Type::Boolean | Type::Logical if is(["F", "FALSE"]) => Some(false.into()),
            Type::Logical if is(["U", "UNKNOWN"]) => Some(Logical::Unknown.into()),
            Type::Binary(_) => {
                let bits = word.chars().map(|digit| digit.to_digit(2).map(|bit| bit == 1));
                bits.collect::<Option<Bits>>().map(Value::Binary)
            }
            _ => None,
        }
    }

    /// A value in a select: `TYPE(value)`, or a bare value that only one member takes.
    fn read_choice(
        self,
        text: &str,
        select: TypeId,
        hint: Option<TypeId>,
    ) -> Result<Value, String> {
        let domain = self.dictionary.select_domain(select);
        let as_member = |(id, text)| Some((domain.member_for(self.dictionary, id)?, text));
        let typed =
            |id, text| Some(Value::Typed(id, Box::new(self.read_plain(text, &Type::Defined(id))?)));
        let spelt = text.trim().strip_suffix(')').and_then(|rest| rest.split_once('(')).and_then(
            |(name, value)| {
                Some((
                    self.dictionary.defined_type(name.trim())?.id(),
                    value.trim().trim_matches('\''),
                ))
            },
        );
        let chosen = spelt.or(hint.map(|id| (id, text))).and_then(as_member);
        let mut fitting: Vec<_> = match chosen {
            Some((id, text)) => typed(id, text).into_iter().collect(),
            None => domain.types.iter().filter_map(|&id| typed(id, text)).take(2).collect(),
        };
        let name = &self.dictionary.type_def(select).name;
        match (fitting.pop(), fitting.pop()) {
            (Some(only), None) => Ok(only),
            (_, Some(Value::Typed(first, _))) => Err(format!(
                "several members of `{name}` take it, so name one, as in `{}(…)`",
                self.dictionary.type_keyword(first)
            )),
            _ if domain.types.is_empty() => {
                Err(format!("expected an instance that `{name}` selects"))
            }
            _ => Err(format!("no member of `{name}` takes it")),
        }
    }
}

/// The first few of `names`, quoted.
pub(crate) fn listed(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const SHOWN: usize = 24;
    let mut names: Vec<_> =
        names.into_iter().take(SHOWN + 1).map(|name| format!("`{name}`")).collect();
    if let Some(last) = names.get_mut(SHOWN) {
        *last = "…".to_owned();
    }
    names.join(", ")
}

/// What to say of `count` values in an attribute of these `bounds`, if they do not fit.
pub(crate) fn size_fault(
    name: &str,
    count: usize,
    (least, most): (usize, usize),
) -> Option<String> {
    let (limit, bound) = match count {
        _ if count < least => ("needs at least", least),
        _ if count > most => ("takes at most", most),
        _ => return None,
    };
    let noun = if bound == 1 { "value" } else { "values" };
    Some(format!("`{name}` {limit} {bound} {noun}, and gets {count}"))
}
